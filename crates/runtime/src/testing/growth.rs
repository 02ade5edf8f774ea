//! Finds cases that satisfy a hypothesis, by growing them from the smallest ones with the rules as a guide.
//!
//! A case is edited at random, and the rules are run on it. Where one refuses it because two values differ, the case is
//! mended with what that rule computed. The search goes on from cases whose derivations showed something new.

use super::corpus::{Corpus, Entry, traits};
use super::subject::Subject;
use super::trial::{Trial, Truth};
use crate::syntax::Tree;
use crate::syntax::drawing::{Edited, Editor, Hole, Specimen, knob, mix};
use crate::{Name, Random};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What trying a candidate costs beside the steps of its hypothesis.
const OVERHEAD: u64 = 30;
/// After this much effort without a new case, candidates that came near are edited too.
const STALLED: u64 = 30_000;
/// The most nodes of a candidate while the search is stalled.
const LARGEST: usize = 200;
/// The most cases that are remembered, so as not to test them twice.
const REMEMBERED: usize = 1 << 22;
/// How often one candidate is mended.
const MENDINGS: usize = 3;

pub(super) struct Growth<'a> {
    subject: &'a Subject,
    editor: Editor,
    special: Vec<Name>,
    /// Cases, and candidates that failed in a new way.
    cases: Corpus,
    misses: Corpus,
    seen: FxHashSet<u64>,
    /// Candidates that are tried before any edit.
    waiting: Vec<(Vec<Tree>, Rc<Entry>)>,
    /// The case that is being edited, and for how many more tries.
    current: Option<(Rc<Entry>, usize)>,
    /// For each setting, how often mending an edit there was tried and how often that helped.
    mended: FxHashMap<u64, [usize; 2]>,
    least: Option<usize>,
    /// The work done in all, and by the time of the last new case.
    pub effort: u64,
    effort_at_last: u64,
    /// How many candidates were tried, and how many of them reached the limit on steps.
    pub tried: u64,
    pub endless: u64,
    found: u64,
}

impl Drop for Growth<'_> {
    fn drop(&mut self) {
        if knob(63, 0) > 0 {
            eprintln!(
                "STAT {} effort {} tried {} endless {} niches {}",
                self.subject.property.name,
                self.effort,
                self.tried,
                self.endless,
                self.cases.len()
            );
        }
    }
}

impl<'a> Growth<'a> {
    pub fn new(subject: &'a Subject, seed: u64) -> Self {
        let literals = subject.literals();
        Growth {
            subject,
            special: literals.iter().map(|own| crate::name(own)).collect(),
            editor: Editor::new(subject.generator.clone(), literals, seed),
            cases: Corpus::default(),
            misses: Corpus::default(),
            seen: FxHashSet::default(),
            waiting: Vec::new(),
            current: None,
            mended: FxHashMap::default(),
            least: None,
            effort: 0,
            effort_at_last: 0,
            tried: 0,
            endless: 0,
            found: 0,
        }
    }

    /// The work done since the last new case.
    pub fn barren(&self) -> u64 {
        self.effort - self.effort_at_last
    }

    /// Tries one of the smallest candidates.
    pub fn seed(&mut self, trees: Vec<Tree>) -> Option<Trial> {
        let random = Random::new(self.editor.rng.u64(..), 3);
        let trial = self.draw(trees, random, None)?;
        self.take(trial).0
    }

    /// Tries one more candidate, and gives it if it is a new case.
    pub fn next(&mut self) -> Option<Trial> {
        self.effort += OVERHEAD;
        if let Some((trees, parent)) = self.waiting.pop() {
            let trial = self.draw(trees, replay(&parent), Some(&parent))?;
            return self.take(trial).0;
        }
        let is_stalled = self.barren() > STALLED;
        if self.current.as_ref().is_none_or(|(_, left)| *left == 0) {
            let corpus = if self.cases.is_empty() || is_stalled && self.editor.rng.bool() {
                &mut self.misses
            } else {
                &mut self.cases
            };
            self.current = corpus.pick(&mut self.editor.rng).map(|own| (own, knob(30, 8)));
        }
        let parent = self.current.as_mut().map(|(own, left)| {
            *left -= 1;
            own.clone()
        });
        let trial = match &parent {
            Some(parent) if !self.editor.chance(if is_stalled { 20 } else { 2 }) => {
                self.edited(parent)?
            }
            _ => {
                let random = Random::new(self.editor.rng.u64(..), self.editor.rng.usize(1..20));
                self.draw(Vec::new(), random, None)?
            }
        };
        let (trial, entry) = self.take(trial);
        // Going on from a new case makes for larger ones than the corpus keeps.
        let is_better =
            |own: &Rc<Entry>| own.is_busy || parent.as_ref().is_none_or(|parent| !parent.is_busy);
        if let Some(entry) = entry.filter(is_better).filter(|_| self.editor.chance(knob(31, 50))) {
            self.current = Some((entry, knob(30, 8)));
        }
        trial
    }

    fn specimen<'e>(&self, entry: &'e Entry) -> &'e Specimen {
        entry.specimen.get_or_init(|| Specimen {
            parts: self.subject.parts(entry.trees.clone()),
            results: self.editor.usable(&entry.results),
        })
    }

    fn edited(&mut self, parent: &Entry) -> Option<Trial> {
        if self.subject.has_choices() && (parent.trees.is_empty() || self.editor.chance(25)) {
            let random = self.rechosen(parent);
            return self.draw(parent.trees.clone(), random, Some(parent));
        }
        let specimen = self.specimen(parent);
        let Edited { trees, place, setting } = self.editor.edit(specimen)?;
        let mut trial = self.draw(trees, replay(parent), Some(parent));
        let [tries, successes] = *self.mended.entry(setting).or_insert([2, 1]);
        let is = |trial: &Option<Trial>, truth: Truth| {
            trial.as_ref().is_some_and(|own| own.truth == truth)
        };
        if is(&trial, Truth::Unmet)
            && self.editor.chance(knob(32, 3) + knob(33, 300) * successes / tries)
        {
            for _ in 0..MENDINGS {
                let Some(missed) = trial.as_ref().filter(|own| own.truth == Truth::Unmet) else {
                    break;
                };
                self.effort += 3 * missed.steps;
                let parts = self.subject.parts(missed.trees.clone());
                let Some(trees) = self.editor.mend(&parts, place, &missed.heard().differences)
                else {
                    break;
                };
                trial = self.draw(trees, replay(parent), Some(parent));
            }
            self.mended
                .insert(setting, [tries + 1, successes + usize::from(is(&trial, Truth::Open))]);
        }
        self.editor.learn(setting, is(&trial, Truth::Open));
        trial
    }

    /// Other choices for the parameters that are no trees.
    fn rechosen(&mut self, parent: &Entry) -> Random {
        let ((mut choices, size), rng) = (parent.choices.clone(), &mut self.editor.rng);
        let (start, length) = (rng.usize(..=choices.len()), rng.usize(..4));
        let end = choices.len().min(start + if rng.bool() { length } else { rng.usize(..4) });
        choices.splice(start..end, Vec::from_iter((0..length).map(|_| rng.u32(..6))));
        if rng.bool() {
            Random::replay(choices, size)
        } else {
            Random::new(rng.u64(..), rng.usize(1..20))
        }
    }

    /// The most nodes of the next case. Small cases are quick and find most bugs, so this rises slowly.
    fn room(&mut self) -> usize {
        let Some(least) = self.least.filter(|_| self.barren() <= STALLED) else { return LARGEST };
        let most =
            2 * least + knob(34, 10) + knob(37, 40) * (self.found.isqrt().isqrt() as usize) / 10;
        self.editor.rng.usize(most * knob(38, 50) / 100..=most)
    }

    /// Runs the hypothesis on a candidate, unless that is too large or was tried before.
    fn draw(&mut self, trees: Vec<Tree>, random: Random, parent: Option<&Entry>) -> Option<Trial> {
        if self.seen.len() > REMEMBERED {
            self.seen.clear();
        }
        // Names may be exchanged only if no other parameter holds some.
        let is_known = !self.subject.has_choices() && !trees.is_empty();
        if !trees.is_empty() {
            let parts = self.subject.parts(trees.clone());
            if parts.size() > self.room()
                || is_known && !self.seen.insert(parts.pattern(&self.special))
            {
                return None;
            }
        }
        // An edit seldom makes a derivation much longer, so one that does is taken to be endless until the search stalls.
        let usual = parent.map_or(300, |own| knob(39, 3) as u64 * own.steps + 150);
        let is_patient = self.barren() > STALLED && self.editor.chance(5);
        let steps = if is_patient { self.subject.steps() } else { usual.min(self.subject.steps()) };
        let trial = Trial::draw(self.subject, &trees, random, steps);
        self.effort += OVERHEAD + trial.steps;
        self.tried += 1;
        self.endless += u64::from(trial.truth == Truth::Undecided);
        let key = || match self.subject.parts(trial.trees.clone()) {
            parts if self.subject.has_choices() => {
                trial.other_choices.iter().fold(parts.hash(), |all, own| mix(all, (*own).into()))
            }
            parts => parts.pattern(&self.special),
        };
        (is_known || self.seen.insert(key())).then_some(trial)
    }

    /// Tests a candidate if it is a case, and learns from it. Gives the case, and an entry to go on from.
    fn take(&mut self, trial: Trial) -> (Option<Trial>, Option<Rc<Entry>>) {
        let is_miss =
            trial.truth == Truth::Unmet && (self.cases.is_empty() || self.barren() > STALLED);
        let is_case = trial.truth == Truth::Open;
        let trial = trial.evaluated(self.subject);
        if !is_miss && !is_case || trial.truth == Truth::Unwritten || trial.fails() {
            return (trial.fails().then_some(trial), None);
        }
        self.effort += 3 * trial.steps;
        let parts = self.subject.parts(trial.trees.clone());
        let size = (parts.size() + trial.other_choices.len() / 2).max(1);
        let (mut traits, results) = traits(
            &trial,
            &if knob(29, 1) > 0 || is_miss { trial.heard() } else { Default::default() },
        );
        if knob(35, 1) > 0 || is_miss {
            traits.extend(parts.joints());
        }
        traits.push(mix(0, size.ilog2().into()));
        let [hypothesis, claim] = &trial.trails;
        let is_busy = claim
            .counts
            .iter()
            .any(|(site, _)| hypothesis.counts.iter().all(|(other, _)| other != site));
        let (trees, choices) = (trial.trees.clone(), (trial.other_choices.clone(), trial.size));
        let entry = Rc::new(Entry {
            trees,
            results,
            specimen: Default::default(),
            choices,
            size,
            steps: trial.steps,
            is_busy,
        });
        let corpus = if is_miss { &mut self.misses } else { &mut self.cases };
        // Edits of a case that is set aside or never ends would mostly fare the same.
        let is_fertile =
            is_miss || trial.truth == Truth::Holds || corpus.is_empty() || self.editor.chance(5);
        let is_kept = is_fertile && corpus.offer(&entry, &traits, &mut self.editor.rng);
        if is_kept {
            let specimen = self.specimen(&entry);
            self.editor.stock(&specimen.parts);
            self.editor.stock(&specimen.results);
        }
        if is_miss {
            return (None, is_kept.then_some(entry));
        }
        (self.effort_at_last, self.found) = (self.effort, self.found + 1);
        self.least = Some(self.least.map_or(size, |least| least.min(size)));
        if is_kept || knob(36, 0) > 0 {
            self.follow(&trial, &entry);
        }
        (Some(trial), is_fertile.then_some(entry))
    }

    /// What a hypothesis computes, such as the next state of a program, may be a case in its turn.
    fn follow(&mut self, trial: &Trial, entry: &Rc<Entry>) {
        for tree in trial.computed() {
            let fits = |own: &Hole| own.can_grow() && self.subject.generator.admits(*own, &tree);
            if let Some(at) = self.subject.holes.iter().position(fits) {
                let mut trees = trial.trees.clone();
                trees[at] = tree;
                self.waiting.push((trees, entry.clone()));
            }
        }
    }
}

fn replay(parent: &Entry) -> Random {
    Random::replay(parent.choices.0.clone(), parent.choices.1)
}
