//! Shrinks a failing case by editing its phrases. An edit is kept if the hypothesis still holds, the claim still fails in the
//! same way, and the phrases are simpler.

use super::subject::Subject;
use super::trial::{Trial, Truth};
use crate::Random;
use crate::syntax::Tree;
use crate::syntax::drawing::{Editor, Parts, Simplification, Small, Specimen};
use rustc_hash::FxHashSet;

/// The most candidates that are tried for one counterexample.
const CANDIDATES: usize = 10_000;
/// Random edits are tried until so many in a row, for each node, have not helped.
const PATIENCE: usize = 25;

struct Reducer<'a> {
    subject: &'a Subject,
    editor: Editor,
    small: Small,
    best: Trial,
    case: Specimen,
    tried: FxHashSet<u64>,
    /// The forms that made a hypothesis endless when they held one name twice.
    endless: Vec<u64>,
}

pub(super) fn reduce(subject: &Subject, failing: Trial) -> Trial {
    let (generator, case) = (
        &subject.generator,
        Specimen { parts: subject.parts(failing.trees.clone()), results: Parts::of(Vec::new()) },
    );
    let (editor, small) =
        (Editor::new(generator.clone(), subject.hints(), 0), Small::new(generator.clone(), 500));
    let mut reducer = Reducer {
        subject,
        editor,
        small,
        best: failing,
        case,
        tried: FxHashSet::default(),
        endless: Vec::new(),
    };
    let ways = [
        Simplification::Cut,
        Simplification::Least,
        Simplification::Inline,
        Simplification::Borrow,
    ];
    while ways.iter().any(|how| reducer.simplifies(*how)) || reducer.wanders() {}
    reducer.best
}

impl Reducer<'_> {
    fn simplifies(&mut self, how: Simplification) -> bool {
        let (mut at, mut helped) = (0, false);
        while at < self.case.parts.count() && self.tried.len() < CANDIDATES {
            let all = self.case.parts.simplified(at, how, &mut self.small);
            let mendings = if how == Simplification::Cut { 3 } else { 0 };
            let is_simpler = all.into_iter().any(|trees| self.attempt(trees, at, mendings));
            (at, helped) = (at + usize::from(!is_simpler), helped || is_simpler);
        }
        helped
    }

    /// Some counterexamples can only be made smaller by a change of two things at once.
    fn wanders(&mut self) -> bool {
        (0..PATIENCE * self.case.parts.size()).any(|_| {
            let Some(intent) = self.editor.intent(&self.case.parts) else { return false };
            self.editor
                .edit(&self.case, &intent)
                .is_some_and(|(trees, place)| self.attempt(trees, place, 1))
        })
    }

    fn attempt(&mut self, trees: Vec<Tree>, place: usize, mendings: usize) -> bool {
        let parts = self.subject.parts(trees);
        let is_simpler = |own: &Parts, best: &Parts| {
            own.size() < best.size()
                || own.size() == best.size() && own.complexity() < best.complexity()
        };
        if self.tried.len() >= CANDIDATES
            || !is_simpler(&parts, &self.case.parts)
            || !self.tried.insert(parts.hash())
        {
            return false;
        }
        let echoes = parts.echoes();
        if echoes.iter().any(|own| self.endless.contains(own)) {
            return false;
        }
        // A simpler case whose hypothesis takes far longer is most likely endless.
        let (random, steps) = (
            Random::replay(self.best.other_choices.clone(), self.best.size),
            2 * self.best.steps + 100,
        );
        let trial =
            Trial::draw(self.subject, &parts.roots, random, steps.min(self.subject.steps()));
        if trial.truth == Truth::Undecided {
            let known = self.case.parts.echoes();
            self.endless.extend(echoes.into_iter().filter(|own| !known.contains(own)));
        }
        let trial = trial.evaluated(self.subject);
        if trial.fails_like(&self.best) {
            self.case.parts = self.subject.parts(trial.trees.clone());
            self.best = trial;
            return true;
        }
        let mended = (trial.truth == Truth::Unmet && mendings > 0)
            .then(|| self.editor.mend(&parts, place, &trial.heard().differences));
        mended.flatten().is_some_and(|trees| self.attempt(trees, place, mendings - 1))
    }
}
