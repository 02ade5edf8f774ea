//! What a new phrase may be made from: the parts of other cases, and what the rules mention.

use super::Generator;
use super::parts::{Hole, Part, Parts, name_of, outline};
use crate::syntax::Tree;
use crate::syntax::grammar::{Shape, Sort};
use crate::{Int, int};
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// The most nodes of a part that is kept.
pub(super) const LARGEST: usize = 16;
/// So many parts are kept of those that begin alike.
const ALIKE: usize = 8;
const NAMES: usize = 32;

/// What some rules mention, with their chapter.
#[doc(hidden)]
pub struct Hints {
    pub file: &'static str,
    pub words: &'static [&'static str],
    pub sketches: &'static [Sketch],
    /// The shapes that one rule asks of two inputs at once.
    pub pairs: &'static [[Sketch; 2]],
}

inventory::collect!(Hints);

/// The constructors of a pattern: the name of the outermost, and the sketches of some of its fields.
#[doc(hidden)]
pub struct Sketch(pub &'static str, pub &'static [(&'static str, Sketch)]);

/// Parts that begin alike, with their sizes and hashes.
type Group = Vec<(Tree, usize, u64)>;

#[derive(Default)]
pub(super) struct Stock {
    parts: FxHashMap<Sort, Vec<Group>>,
    groups: FxHashMap<(Sort, u64), usize>,
    pub hints: Vec<&'static Hints>,
    literals: FxHashMap<Sort, Vec<Tree>>,
    names: FxHashMap<Sort, Vec<Tree>>,
}

impl Stock {
    pub fn add(&mut self, parts: &Parts, rng: &mut Rng) {
        let is_kept = |own: &&Part| {
            own.hole.shape == Shape::One && (1..=LARGEST).contains(&own.size) && !own.is_fixed
        };
        for Part { tree, hole, size, hash, .. } in parts.all.iter().filter(is_kept) {
            let all = self.parts.entry(hole.sort).or_default();
            let at = *self.groups.entry((hole.sort, outline(tree, 2))).or_insert_with(|| {
                all.push(Vec::new());
                all.len() - 1
            });
            let group = &mut all[at];
            if group.iter().all(|own| own.2 != *hash) {
                group.push((tree.clone(), *size, *hash));
            }
            if group.len() > ALIKE {
                let [one, other] = [(); 2].map(|()| rng.usize(..=ALIKE));
                group.swap_remove(if group[one].1 > group[other].1 { one } else { other });
            }
        }
    }

    /// A part of another case, more often a small one.
    pub fn part(&self, sort: Sort, rng: &mut Rng) -> Option<Tree> {
        let all = self.parts.get(&sort)?;
        let drawn = (0..rng.usize(1..5)).filter_map(|_| {
            let group = rng.choice(all)?;
            rng.choice(group)
        });
        drawn.min_by_key(|own| own.1).map(|own| own.0.clone())
    }

    /// A name or string that the rules mention or met, or a number within one of theirs.
    pub fn literal(&mut self, sort: Sort, generator: &Generator, rng: &mut Rng) -> Option<Tree> {
        let read = |text: &&'static str| {
            let near = |number: Int| {
                [-1, 0, 0, 1].map(|step| Tree::Int(number.clone() + int(step))).to_vec()
            };
            let all = match sort {
                Sort::Int => text.parse().map(near).unwrap_or_default(),
                Sort::Text => vec![Tree::Text(crate::text(text))],
                _ => Vec::from_iter(Generator::named(sort, crate::name(text))),
            };
            all.into_iter().filter(|own| generator.admits(Hole::new(sort, Shape::One), own))
        };
        let words = self.hints.iter().flat_map(|own| own.words);
        let written = self.literals.entry(sort).or_insert_with(|| words.flat_map(read).collect());
        let met = self.names.get(&sort).filter(|_| written.is_empty() || rng.u8(..4) > 0);
        rng.choice(met.filter(|all| !all.is_empty()).unwrap_or(written)).cloned()
    }

    /// Whether the rules know several names of a sort, so that others are unlikely to be wanted.
    pub fn has_met(&self, sort: Sort) -> bool {
        self.names.get(&sort).is_some_and(|all| all.len() > 1)
    }

    /// Keeps a name that a rule was given.
    pub fn add_name(&mut self, name: &Tree, generator: &Generator) {
        let hole = Hole::of(name);
        let is_same = |own: &Tree| name_of(own) == name_of(name);
        let all = self.names.entry(hole.sort).or_default();
        let is_new =
            all.len() < NAMES && !all.iter().chain(&*generator.names(hole.sort)).any(is_same);
        all.extend((is_new && generator.admits(hole, name)).then(|| name.clone()));
    }
}
