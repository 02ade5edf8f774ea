//! Runs a hypothesis on the candidates that are worth it, and counts the effort.

use super::subject::Subject;
use super::trial::{Trial, Truth};
use crate::syntax::Tree;
use crate::syntax::drawing::{Hints, Parts, mix};
use crate::watch::hooks::Heard;
use crate::{Name, Random};
use rustc_hash::{FxHashMap, FxHashSet};

/// What making a candidate costs, in steps.
pub(super) const OVERHEAD: u64 = 30;
/// The most candidates that are remembered, so as not to try them twice.
const REMEMBERED: usize = 1 << 22;

pub(super) struct Screen<'a> {
    subject: &'a Subject,
    /// The names that the rules mention.
    special: Vec<Name>,
    seen: FxHashSet<u64>,
    /// A form with one name twice may be a cycle, as a class that extends itself is. For each such form, how many
    /// candidates with it satisfied the hypothesis, and how many did not end.
    echoes: FxHashMap<u64, [u32; 2]>,
    /// The work done, in steps.
    pub effort: u64,
    /// How many candidates were tried, and how many of them reached their limit.
    pub tried: u64,
    pub endless: u64,
}

impl<'a> Screen<'a> {
    pub fn new(subject: &'a Subject, hints: &[&Hints]) -> Self {
        let special = hints.iter().flat_map(|own| own.words).map(|own| crate::name(own)).collect();
        let (seen, echoes) = Default::default();
        Screen { subject, special, seen, echoes, effort: 0, tried: 0, endless: 0 }
    }

    /// Runs the hypothesis on some phrases, or without any on random ones, unless they are not `wanted` or were tried before.
    pub fn run(
        &mut self,
        trees: Vec<Tree>,
        random: Random,
        steps: u64,
        wanted: impl FnOnce(&Parts) -> bool,
    ) -> Option<Trial> {
        if self.seen.len() > REMEMBERED {
            self.seen.clear();
        }
        // Names may be exchanged only if no other parameter holds some.
        let is_known = !self.subject.has_choices() && !trees.is_empty();
        let parts = self.subject.parts(trees);
        let echoes = parts.echoes();
        let is_cycle =
            |own: &u64| self.echoes.get(own).is_some_and(|[ends, endless]| *endless > 2 + *ends);
        let is_doubted = self.tried.is_multiple_of(128);
        if echoes.iter().any(is_cycle) && !is_doubted
            || !parts.roots.is_empty() && !wanted(&parts)
            || is_known && !self.seen.insert(parts.pattern(&self.special))
        {
            return None;
        }
        let trial =
            Trial::draw(self.subject, &parts.roots, random, steps.min(self.subject.steps()));
        let is_endless = trial.truth == Truth::Undecided;
        // To leave a deep recursion costs many times what it does to enter it.
        self.effort += OVERHEAD + trial.steps * if is_endless { 8 } else { 1 };
        (self.tried, self.endless) = (self.tried + 1, self.endless + u64::from(is_endless));
        for own in echoes.into_iter().filter(|_| trial.truth != Truth::Unmet) {
            self.echoes.entry(own).or_default()[usize::from(is_endless)] += 1;
        }
        let key = || match self.subject.parts(trial.trees.clone()) {
            parts if self.subject.has_choices() => {
                trial.other_choices.iter().fold(parts.hash(), |all, own| mix(all, (*own).into()))
            }
            parts => parts.pattern(&self.special),
        };
        (is_known || self.seen.insert(key())).then_some(trial)
    }

    pub fn hear(&mut self, trial: &Trial) -> Heard {
        self.effort += 3 * trial.steps;
        trial.heard()
    }
}
