//! Shrinks a failing case by editing the choices that drew it.
//!
//! An edit is kept if the case still fails in the same way, and its choices are fewer, or as many
//! and lower. That order is well founded, so shrinking ends.

use super::subject::Subject;
use super::trial::Trial;
use crate::Span;
use crate::syntax::Tree;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The most cases that are evaluated for one counterexample.
const EVALUATIONS: usize = 10_000;
/// Choices up to this are tried one by one: they are mostly forms, among which there is no order.
const SMALL: u32 = 16;

struct Shrinker<'a> {
    subject: &'a Subject,
    /// The phrases that stay as they are.
    trees: Vec<Tree>,
    best: Trial,
    evaluated: FxHashSet<Vec<u32>>,
}

/// The parameters that are known by their trees change too, if they `are_drawn` from these choices.
pub(super) fn shrink(subject: &Subject, failing: Trial, are_drawn: bool) -> Trial {
    let trees = if are_drawn { Vec::new() } else { failing.trees.clone() };
    let again = (!are_drawn && failing.choices != failing.other_choices).then(|| {
        Trial::replay(subject, &trees, failing.other_choices.clone(), failing.size)
            .evaluated(subject)
    });
    let best = again.filter(|own| own.fails_like(&failing)).unwrap_or(failing);
    let mut shrinker = Shrinker { subject, trees, best, evaluated: FxHashSet::default() };
    let passes = [
        Shrinker::lift_parts,
        Shrinker::simplify_parts,
        Shrinker::lower_equal_choices,
        Shrinker::lower_choices,
        Shrinker::delete_runs,
        Shrinker::copy_parts,
        Shrinker::change_forms,
    ];
    // The later passes cost more, so each runs only when those before it have nothing left to do.
    while passes.iter().any(|pass| shrinker.improves(*pass)) {}
    shrinker.best
}

impl Shrinker<'_> {
    fn improves(&mut self, pass: fn(&mut Self)) -> bool {
        let before = self.best.choices.clone();
        pass(self);
        self.best.choices != before
    }

    fn attempt(&mut self, choices: Vec<u32>) -> bool {
        if self.evaluated.len() >= EVALUATIONS || choices == self.best.choices {
            return false;
        }
        let (best, trial) =
            (&self.best.choices, Trial::replay(self.subject, &self.trees, choices, self.best.size));
        if (trial.choices.len(), &trial.choices) >= (best.len(), best)
            || !self.evaluated.insert(trial.choices.clone())
        {
            return false;
        }
        let trial = trial.evaluated(self.subject);
        let kept = trial.fails_like(&self.best);
        if kept {
            self.best = trial;
        }
        kept
    }

    fn replace(&mut self, range: Range<usize>, with: &[u32]) -> bool {
        let choices = &self.best.choices;
        self.attempt([&choices[..range.start], with, &choices[range.end..]].concat())
    }

    /// Edits each part, outermost first, for as long as that succeeds.
    fn each_part(&mut self, edit: impl Fn(&mut Self, &Span) -> bool) {
        let mut done = 0;
        while let Some(part) = self.best.spans.iter().rev().nth(done).cloned() {
            done += usize::from(!edit(self, &part));
        }
    }

    /// The choices of the other parts with the same label, shortest first.
    fn like(&self, part: &Span, keep: impl Fn(&Range<usize>) -> bool) -> Vec<Vec<u32>> {
        let others = self.best.spans.iter().filter(|other| {
            other.label == part.label && other.choices != part.choices && keep(&other.choices)
        });
        let mut all: Vec<Vec<u32>> =
            others.map(|other| self.best.choices[other.choices.clone()].to_vec()).collect();
        all.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        all.dedup();
        all
    }

    /// Puts a part in place of one that holds it.
    fn lift_parts(&mut self) {
        self.each_part(|this, part| {
            let Range { start, end } = part.choices;
            let inner = this.like(part, |other| start <= other.start && other.end <= end);
            inner.iter().any(|inner| this.replace(start..end, inner))
        });
    }

    /// Deletes a part, or puts the simplest one in its place, however many choices that takes.
    fn simplify_parts(&mut self) {
        self.each_part(|this, part| {
            let length = part.choices.len();
            let mut lengths = (0..length.min(6)).chain([length]);
            lengths.any(|zeros| this.replace(part.choices.clone(), &vec![0; zeros]))
        });
    }

    /// Puts a smaller part from elsewhere in a part's place.
    fn copy_parts(&mut self) {
        self.each_part(|this, part| {
            let others = this.like(part, |other| other.len() <= part.choices.len());
            others.iter().take(8).any(|other| this.replace(part.choices.clone(), other))
        });
    }

    /// Gives a part another form, over up to two of its own parts and otherwise the simplest ones.
    fn change_forms(&mut self) {
        self.each_part(|this, part| {
            let Range { start, end } = part.choices;
            let inside = |other: &&Span| start < other.choices.start && other.choices.end <= end;
            let inner = this.best.spans.iter().rev().filter(inside).take(8);
            let mut parts: Vec<&[u32]> =
                inner.map(|other| &this.best.choices[other.choices.clone()]).collect();
            parts.extend([&[][..], &[0], &[0, 0]]);
            let pairs = parts.iter().flat_map(|a| parts.iter().map(|b| [*a, *b].concat()));
            let mut operands: Vec<Vec<u32>> =
                pairs.filter(|both| both.len() + 1 < end - start).collect();
            operands.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
            operands.dedup();
            operands.iter().any(|operands| {
                (0..SMALL).any(|form| this.replace(start..end, &[&[form], &operands[..]].concat()))
            })
        });
    }

    fn delete_runs(&mut self) {
        for length in (1..=4).rev() {
            let mut start = 0;
            while start + length <= self.best.choices.len() {
                start += usize::from(!self.delete(start..start + length));
            }
        }
    }

    /// Deletes choices, and if need be lowers an earlier one, which may have counted them.
    fn delete(&mut self, range: Range<usize>) -> bool {
        self.replace(range.clone(), &[])
            || (range.start.saturating_sub(4)..range.start).any(|at| {
                let mut before = self.best.choices[at..range.start].to_vec();
                before[0] = before[0].saturating_sub(1);
                self.replace(at..range.end, &before)
            })
    }

    /// Lowers two equal choices together, such as two uses of one name, or else all that are equal.
    fn lower_equal_choices(&mut self) {
        let mut values = self.best.choices.clone();
        values.sort_unstable();
        values.dedup();
        for value in values.into_iter().filter(|value| *value > 0) {
            let choices = &self.best.choices;
            let all: Vec<usize> = (0..choices.len()).filter(|at| choices[*at] == value).collect();
            self.lower(&all, value);
            for (number, first) in all.iter().enumerate().take(8) {
                all[number + 1..]
                    .iter()
                    .take(8)
                    .for_each(|second| self.lower(&[*first, *second], value));
            }
        }
    }

    fn lower_choices(&mut self) {
        let mut at = 0;
        while let Some(&value) = self.best.choices.get(at) {
            self.lower(&[at], value);
            at += 1;
        }
    }

    /// Makes the choices at these positions, which all have this value, as low as it can.
    fn lower(&mut self, positions: &[usize], value: u32) {
        if positions.iter().any(|at| self.best.choices.get(*at) != Some(&value)) {
            return;
        }
        let mut set = |new: u32| {
            let mut choices = self.best.choices.clone();
            positions
                .iter()
                .for_each(|at| choices.get_mut(*at).into_iter().for_each(|old| *old = new));
            self.attempt(choices)
        };
        if (0..value.min(SMALL)).any(&mut set) {
            return;
        }
        let (mut low, mut high) = (SMALL, value);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if set(middle) { (low, middle) } else { (middle + 1, high) };
        }
    }
}
