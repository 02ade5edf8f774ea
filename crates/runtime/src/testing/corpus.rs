//! The cases that the search goes on from: for each trait that it has seen, a smallest case that has it.

use super::trial::Trial;
use crate::site::Trail;
use crate::syntax::Tree;
use crate::syntax::binding::phrases;
use crate::syntax::drawing::{Specimen, distance, knob, mix, outline};
use crate::watch::hooks::Heard;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Further traits are not kept, which bounds the memory of a long run.
const MOST: usize = 50_000;

pub(super) struct Entry {
    pub trees: Vec<Tree>,
    /// What the rules computed from it.
    pub results: Vec<Tree>,
    /// Both with their parts, once those are needed.
    pub specimen: std::cell::OnceCell<Specimen>,
    /// The choices of the parameters that are no trees, and the size that they were drawn with.
    pub choices: (Vec<u32>, usize),
    pub size: usize,
    /// The steps of its hypothesis.
    pub steps: u64,
    /// Whether the claim used a rule or clause that the hypothesis did not.
    pub is_busy: bool,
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

    pub fn len(&self) -> usize {
        self.niches.len()
    }

    /// Says whether the case is the first or the smallest to have some trait.
    pub fn offer(&mut self, entry: &Rc<Entry>, traits: &[u64], rng: &mut fastrand::Rng) -> bool {
        let mut is_kept = false;
        for own in traits {
            match self.places.get(own).map(|at| &mut self.niches[*at]) {
                Some(niche) => {
                    niche.uses += knob(20, 1) as u64;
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
    pub fn pick(&mut self, rng: &mut fastrand::Rng) -> Option<Rc<Entry>> {
        let drawn = (0..knob(21, 3)).filter_map(|_| rng.choice(0..self.niches.len()));
        let cost = |own: &Niche| {
            (own.uses + knob(23, 2) as u64)
                * if own.entry.is_busy { 1 } else { knob(24, 4) as u64 }
                * (own.entry.size as u64).pow(knob(25, 1) as u32)
        };
        let at = drawn.min_by_key(|at| cost(&self.niches[*at]))?;
        self.niches[at].uses += knob(22, 1) as u64;
        Some(self.niches[at].entry.clone())
    }
}

/// What tells one case from another, as hashes: how rules meet in its derivation, with what results, and what its claim runs.
///
/// The results are given too.
pub(super) fn traits(trial: &Trial, heard: &Heard) -> (Vec<u64>, Vec<Tree>) {
    let (mut all, mut results) = (Vec::new(), Vec::new());
    let on = |bit: usize| knob(26, 0b0110_1011) >> bit & 1 == 1;
    // The derivations that await their conclusion: the depth, the rule, its result's form, and the rule of its first premise.
    let mut open: Vec<(usize, u64, u64, u64)> = Vec::new();
    for (depth, site, outputs) in &heard.conclusions {
        let outputs = Vec::from_iter(outputs.iter().filter_map(|own| phrases(&**own).pop()));
        let [form, shape] =
            [1, 2].map(|depth| outputs.iter().fold(0, |all, own| mix(all, outline(own, depth))));
        let premises =
            open.split_off(open.iter().rposition(|own| own.0 <= *depth).map_or(0, |at| at + 1));
        let rule = site.number();
        if on(0) {
            all.push(mix(mix(1, rule), shape));
        }
        for (at, (_, premise, result, below)) in premises.iter().enumerate() {
            let edge = mix(mix(rule, at.min(3) as u64), *premise);
            if on(1) {
                all.push(mix(mix(2, edge), *result));
            }
            if on(2) {
                all.push(mix(mix(3, edge), *below));
            }
        }
        if on(3) {
            all.push(premises.iter().take(4).fold(mix(4, rule), |all, own| mix(all, own.1)));
        }
        open.push((*depth, rule, form, premises.first().map_or(0, |own| own.1)));
        results.extend(outputs);
    }
    all.extend(
        heard
            .differences
            .iter()
            .rev()
            .take(1)
            .filter(|_| trial.truth == super::trial::Truth::Unmet)
            .map(|own| mix(5, distance(own))),
    );
    for (kind, Trail { order, counts }) in (6..).zip(&trial.trails) {
        if on(5) {
            all.extend(counts.iter().map(|(site, count)| {
                mix(mix(kind, (*site).into()), count.ilog2().min(knob(27, 2) as u32).into())
            }));
        }
        let runs = order.windows(knob(28, 2)).filter(|_| kind == 7 && on(6) || on(7));
        all.extend(runs.map(|own| own.iter().fold(kind + 2, |all, site| mix(all, (*site).into()))));
    }
    all.sort_unstable();
    all.dedup();
    (all, results)
}
