//! The cases that the search goes on from: for each trait that it has seen, a smallest case that has it.

use super::subject::Subject;
use super::trial::Trial;
use crate::Random;
use crate::syntax::Tree;
use crate::syntax::drawing::{Editor, Specimen};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

/// Further traits are not kept, which bounds the memory of a long run.
const MOST: usize = 50_000;

pub(super) struct Entry {
    pub trees: Vec<Tree>,
    /// What the rules computed from it.
    results: Vec<Tree>,
    specimen: OnceCell<Specimen>,
    /// The choices of the parameters that are no trees, and the size that they were drawn with.
    choices: (Vec<u32>, usize),
    /// Its cost, and the nodes that are of the parameters' own sorts.
    pub size: usize,
    pub bulk: usize,
    /// The steps of its hypothesis.
    pub steps: u64,
    /// Whether the claim used a relation or function that the hypothesis does not, as by taking a step.
    pub is_busy: bool,
}

impl Entry {
    pub fn new(
        trial: &Trial,
        results: Vec<Tree>,
        size: usize,
        bulk: usize,
        is_busy: bool,
    ) -> Entry {
        let (trees, choices) = (trial.trees.clone(), (trial.other_choices.clone(), trial.size));
        Entry {
            trees,
            results,
            specimen: OnceCell::new(),
            choices,
            size,
            bulk,
            steps: trial.steps,
            is_busy,
        }
    }

    pub fn specimen(&self, subject: &Subject, editor: &Editor) -> &Specimen {
        self.specimen.get_or_init(|| Specimen {
            parts: subject.parts(self.trees.clone()),
            results: editor.usable(&self.results),
        })
    }

    /// Draws the parameters that are no trees as they were.
    pub fn random(&self) -> Random {
        Random::replay(self.choices.0.clone(), self.choices.1)
    }

    /// Draws them with a few choices changed, or afresh.
    pub fn rechosen(&self, rng: &mut Rng) -> Random {
        if rng.bool() {
            return Random::new(rng.u64(..), rng.usize(1..20));
        }
        let (mut choices, size) = self.choices.clone();
        let (start, length) = (rng.usize(..=choices.len()), rng.usize(..4));
        let end = choices.len().min(start + if rng.bool() { length } else { rng.usize(..4) });
        choices.splice(start..end, Vec::from_iter((0..length).map(|_| rng.u32(..6))));
        Random::replay(choices, size)
    }
}

struct Niche {
    entry: Rc<Entry>,
    /// How many cases had the trait, and how often the search went on from here.
    uses: u64,
}

#[derive(Default)]
pub(super) struct Corpus {
    places: FxHashMap<u64, usize>,
    niches: Vec<Niche>,
}

impl Corpus {
    pub fn is_empty(&self) -> bool {
        self.niches.is_empty()
    }

    /// Whether a case of this size would be the first or the smallest to have one of some traits.
    pub fn wants(&self, size: usize, traits: &[u64]) -> bool {
        traits
            .iter()
            .any(|own| self.places.get(own).is_none_or(|at| size < self.niches[*at].entry.size))
    }

    /// Says whether the case is the first or the smallest to have some trait.
    pub fn offer(&mut self, entry: &Rc<Entry>, traits: &[u64], rng: &mut Rng) -> bool {
        let mut is_kept = false;
        for own in traits {
            match self.places.get(own).map(|at| &mut self.niches[*at]) {
                Some(niche) => {
                    niche.uses += 1;
                    is_kept |= entry.size < niche.entry.size;
                    if entry.size < niche.entry.size || entry.size == niche.entry.size && rng.bool()
                    {
                        niche.entry = entry.clone();
                    }
                }
                None if self.places.len() < MOST => {
                    self.places.insert(*own, self.niches.len());
                    self.niches.push(Niche { entry: entry.clone(), uses: 0 });
                    is_kept = true;
                }
                None => {}
            }
        }
        is_kept
    }

    /// A case, more often one with a rare trait.
    pub fn pick(&mut self, rng: &mut Rng) -> Option<Rc<Entry>> {
        let drawn = (0..2).filter_map(|_| rng.choice(0..self.niches.len()));
        let cost = |own: &Niche| {
            (own.uses + 2) * if own.entry.is_busy { 1 } else { 4 } * own.entry.size as u64
        };
        let at = drawn.min_by_key(|at| cost(&self.niches[*at]))?;
        self.niches[at].uses += 1;
        Some(self.niches[at].entry.clone())
    }
}
