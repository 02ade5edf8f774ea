//! Finds cases that satisfy a hypothesis, by growing them from the smallest ones with the rules as a guide.
//!
//! A case is edited at random, and the rules are run on it. Where one refuses it because two values differ, the case is
//! mended with what that rule computed. The search goes on from cases whose derivations showed something new.
//!
//! The odds here and in [`crate::syntax::drawing`] were chosen by the time that it takes to find planted bugs.

use super::corpus::{Corpus, Entry};
use super::screen::{OVERHEAD, Screen};
use super::subject::Subject;
use super::traits;
use super::trial::{Trial, Truth};
use crate::Random;
use crate::syntax::Tree;
use crate::syntax::binding::phrases;
use crate::syntax::drawing::{Editor, Hole, Parts, distance, mix};
use crate::watch::hooks::Heard;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// After this much effort without a new case, candidates that failed in a new way are edited too.
const STALLED: u64 = 30_000;
/// The fewest nodes of a large case, the percentage of cases that are to be large, and the effort for each case that those may take.
const LARGE: usize = 11;
const LARGE_SHARE: u64 = 55;
const LARGE_EFFORT: u64 = 800;
/// The names that the rules are given with so many of the first candidates are those of the hypothesis itself.
const FIRST: u64 = 20;
/// How many intents a case gets in a row, how often one is tried, and how often one try is mended.
const INTENTS: usize = 3;
const TRIES: usize = 10;
const MENDINGS: usize = 3;

/// Large cases come from editing one on and on, in turn with the search from the corpus.
#[derive(Default)]
struct Chain {
    last: Option<Rc<Entry>>,
    has_turn: bool,
    cases: u64,
    effort: u64,
}

pub(super) struct Growth<'a> {
    subject: &'a Subject,
    pub screen: Screen<'a>,
    editor: Editor,
    cases: Corpus,
    misses: Corpus,
    /// The miss whose result came nearest to what the hypothesis asks for, and how near.
    nearest: Option<(u64, Rc<Entry>)>,
    least_gap: u64,
    chain: Chain,
    /// Candidates that are tried before any edit.
    waiting: Vec<(Vec<Tree>, Rc<Entry>)>,
    /// The case that is being edited, and for how many more intents.
    current: Option<(Rc<Entry>, usize)>,
    /// For each setting, how often mending an edit there was tried and how often that helped.
    mended: FxHashMap<u64, [usize; 2]>,
    /// The relations and functions that the hypothesis uses.
    assumed: FxHashSet<&'static str>,
    /// How many cases there are, the size of the smallest, and the effort by the time of the last.
    found: u64,
    least: Option<usize>,
    effort_at_last: u64,
}

impl<'a> Growth<'a> {
    pub fn new(subject: &'a Subject, seed: u64) -> Self {
        let hints = subject.hints();
        let (screen, editor) =
            (Screen::new(subject, &hints), Editor::new(subject.generator.clone(), hints, seed));
        let (cases, misses, chain, waiting, current, mended, assumed) = Default::default();
        Growth {
            subject,
            screen,
            editor,
            cases,
            misses,
            nearest: None,
            least_gap: u64::MAX,
            chain,
            waiting,
            current,
            mended,
            assumed,
            found: 0,
            least: None,
            effort_at_last: 0,
        }
    }

    /// The effort since the last new case, or until there is one, since the search last came nearer.
    pub fn barren(&self) -> u64 {
        self.screen.effort - self.effort_at_last
    }

    fn is_stalled(&self) -> bool {
        self.barren() > STALLED || self.cases.is_empty()
    }

    /// Tries one of the smallest candidates.
    pub fn seed(&mut self, trees: Vec<Tree>) -> Option<Trial> {
        let (random, steps) = (Random::new(self.editor.rng.u64(..), 3), self.steps(None));
        let trial = self.screen.run(trees, random, steps, |_| true)?;
        self.take(trial).0
    }

    /// Goes on a little, and gives a new case if that finds one.
    pub fn next(&mut self) -> Option<Trial> {
        let (before, Chain { cases, effort, .. }) = (self.screen.effort, &self.chain);
        self.chain.has_turn = self.found > 50
            && !self.is_stalled()
            && 100 * cases < LARGE_SHARE * self.found
            && *effort < LARGE_EFFORT * self.found;
        self.screen.effort += OVERHEAD;
        if !self.chain.has_turn {
            return self.explored();
        }
        let trial = self.enlarged();
        self.chain.effort += self.screen.effort - before;
        trial
    }

    fn enlarged(&mut self) -> Option<Trial> {
        if self.chain.last.is_none() || self.editor.chance(1) {
            self.chain.last = self.cases.pick(&mut self.editor.rng);
        }
        let parent = self.chain.last.clone()?;
        let trial = self.edited(&parent)?;
        let (trial, entry) = self.take(trial);
        self.chain.cases += u64::from(entry.as_ref().is_some_and(|own| own.bulk >= LARGE));
        self.chain.last = entry.filter(|own| own.is_busy || !parent.is_busy).or(Some(parent));
        trial
    }

    fn explored(&mut self) -> Option<Trial> {
        if let Some((trees, parent)) = self.waiting.pop() {
            let trial = self.run(trees, parent.random(), Some(&parent))?;
            return self.take(trial).0;
        }
        let is_stalled = self.is_stalled();
        if let Some((_, nearest)) = self
            .nearest
            .clone()
            .filter(|_| is_stalled && self.editor.chance(if self.found == 0 { 70 } else { 20 }))
        {
            // It may be a dead end, so now and then the climb starts again.
            self.nearest.take_if(|_| self.editor.rng.u16(..1000) == 0);
            let trial = self.edited(&nearest)?;
            return self.take(trial).0;
        }
        if self.current.as_ref().is_none_or(|(_, left)| *left == 0) {
            let is_miss = self.cases.is_empty() || is_stalled && self.editor.rng.bool();
            let corpus = if is_miss { &mut self.misses } else { &mut self.cases };
            self.current = corpus.pick(&mut self.editor.rng).map(|own| (own, INTENTS));
        }
        let parent = self.current.as_mut().map(|(own, left)| {
            *left -= 1;
            own.clone()
        });
        let trial = match &parent {
            Some(parent) if !self.editor.chance(if is_stalled { 5 } else { 1 }) => {
                self.edited(parent)?
            }
            _ => {
                let random = Random::new(self.editor.rng.u64(..), self.editor.rng.usize(1..20));
                self.run(Vec::new(), random, None)?
            }
        };
        let (trial, entry) = self.take(trial);
        let is_no_worse =
            |own: &Rc<Entry>| own.is_busy || parent.as_ref().is_none_or(|parent| !parent.is_busy);
        if let Some(entry) = entry.filter(is_no_worse) {
            self.current = Some((entry, 2 * INTENTS));
        }
        trial
    }

    /// One intent is tried several times, so that forms that are hard to fill get their share of the cases.
    fn edited(&mut self, parent: &Entry) -> Option<Trial> {
        if self.subject.has_choices() && (parent.trees.is_empty() || self.editor.chance(25)) {
            let random = parent.rechosen(&mut self.editor.rng);
            return self.run(parent.trees.clone(), random, Some(parent));
        }
        let specimen = parent.specimen(self.subject, &self.editor);
        let intent = self.editor.intent(&specimen.parts)?;
        let (mut last, mut futile) = (None, 0);
        for _ in 0..if self.chain.has_turn { TRIES / 2 } else { TRIES } {
            let (trees, place) = self.editor.edit(specimen, &intent)?;
            let Screen { tried, endless, .. } = self.screen;
            last = self.mended(trees, place, intent.setting, parent);
            futile += usize::from(self.screen.tried == tried)
                + 2 * usize::from(self.screen.endless > endless);
            // While the search is stalled, each candidate that fails may be the way on.
            if futile > 3
                || self.is_stalled()
                || last.as_ref().is_some_and(|own| own.truth == Truth::Open || own.fails())
            {
                break;
            }
        }
        last
    }

    /// Mending costs several runs, so it is tried as often as it has helped in such a setting.
    fn mended(
        &mut self,
        trees: Vec<Tree>,
        place: usize,
        setting: u64,
        parent: &Entry,
    ) -> Option<Trial> {
        let mut trial = self.run(trees, parent.random(), Some(parent));
        let [tries, successes] = *self.mended.entry(setting).or_insert([2, 1]);
        let is = |trial: &Option<Trial>, truth: Truth| {
            trial.as_ref().is_some_and(|own| own.truth == truth)
        };
        let least = if self.is_stalled() { 20 } else { 3 };
        if is(&trial, Truth::Unmet) && self.editor.chance(least + 300 * successes / tries) {
            for _ in 0..MENDINGS {
                let Some(missed) = trial.as_ref().filter(|own| own.truth == Truth::Unmet) else {
                    break;
                };
                let (parts, heard) =
                    (self.subject.parts(missed.trees.clone()), self.screen.hear(missed));
                let Some(trees) = self.editor.mend(&parts, place, &heard.differences) else {
                    break;
                };
                trial = self.run(trees, parent.random(), Some(parent));
            }
            self.mended
                .insert(setting, [tries + 1, successes + usize::from(is(&trial, Truth::Open))]);
        }
        self.editor.learn(setting, is(&trial, Truth::Open));
        trial
    }

    /// An edit seldom makes a derivation much longer, so one that does is taken to be endless until the search stalls.
    fn steps(&mut self, parent: Option<&Entry>) -> u64 {
        let usual = parent.map_or(200, |own| 2 * own.steps + 100);
        if self.editor.chance(2) { usual.max(self.barren() / 100) } else { usual }
    }

    /// Small cases are quick and find most bugs, so the room for a candidate rises slowly.
    fn run(&mut self, trees: Vec<Tree>, random: Random, parent: Option<&Entry>) -> Option<Trial> {
        let base = 2 * self.least.unwrap_or(0);
        let (bulk, room) = match parent {
            _ if self.is_stalled() => {
                (0, base + 20 + (self.barren().isqrt() as usize / 10).min(180))
            }
            Some(parent) if self.chain.has_turn => (LARGE.min(parent.bulk + 2), base + 40),
            _ => {
                let most = base + 6 + 4 * self.found.isqrt().isqrt() as usize;
                (0, self.editor.rng.usize(most / 2..=most))
            }
        };
        let steps = self.steps(parent);
        self.screen.run(trees, random, steps, |parts| parts.cost() <= room && parts.bulk() >= bulk)
    }

    /// Tests a candidate if it is a case, and learns from it. Gives the case, and an entry if that is to be edited next.
    fn take(&mut self, trial: Trial) -> (Option<Trial>, Option<Rc<Entry>>) {
        let (is_case, is_miss) =
            (trial.truth == Truth::Open, trial.truth == Truth::Unmet && self.is_stalled());
        let trial = trial.evaluated(self.subject);
        if !is_miss && !is_case || trial.truth == Truth::Unwritten || trial.fails() {
            return (trial.fails().then_some(trial), None);
        }
        let (entry, traits) = self.studied(&trial);
        let corpus = if is_miss { &mut self.misses } else { &mut self.cases };
        // Edits of a case that is set aside or never ends would mostly fare the same.
        let is_fertile =
            is_miss || trial.truth == Truth::Holds || corpus.is_empty() || self.editor.chance(5);
        let is_kept = is_fertile && corpus.offer(&entry, &traits, &mut self.editor.rng);
        if is_kept {
            let specimen = entry.specimen(self.subject, &self.editor);
            self.editor.keep(specimen);
        }
        if is_miss {
            return (None, is_kept.then_some(entry));
        }
        (self.effort_at_last, self.found) = (self.screen.effort, self.found + 1);
        self.least = Some(self.least.map_or(entry.size, |least| least.min(entry.size)));
        if is_kept {
            self.follow(&trial, &entry);
        }
        let goes_on =
            is_fertile && (self.chain.has_turn || self.editor.chance(if is_kept { 40 } else { 5 }));
        (Some(trial), goes_on.then_some(entry))
    }

    /// A candidate as the corpus keeps it, and its traits.
    fn studied(&mut self, trial: &Trial) -> (Rc<Entry>, Vec<u64>) {
        let (parts, is_miss) =
            (self.subject.parts(trial.trees.clone()), trial.truth == Truth::Unmet);
        let size = (parts.cost() + trial.other_choices.len() / 2).max(1);
        let mut all = Vec::from_iter(parts.joints().chain([mix(0, size.ilog2().into())]));
        let is_busy = traits::of_claim(trial, &mut self.assumed, &mut all);
        // To hear the rules costs more than all else, and mostly tells nothing new.
        let is_heard = is_miss
            || self.cases.wants(size, &all)
            || !self.chain.has_turn && self.editor.chance(25);
        let heard = if is_heard { self.screen.hear(trial) } else { Heard::default() };
        if self.screen.tried <= FIRST {
            self.editor
                .meet(&Parts::of(heard.inputs.iter().flat_map(|own| phrases(&**own)).collect()));
        }
        let results = traits::of_derivation(&heard, &mut all);
        if is_miss {
            traits::of_miss(trial, size, &heard, &mut all);
        }
        all.sort_unstable();
        all.dedup();
        let entry = Rc::new(Entry::new(trial, results, size, parts.bulk(), is_busy));
        let gap = heard.outermost.filter(|_| is_miss).map(|at| distance(&heard.differences[at]));
        let is_nearer = |gap: &u64| {
            self.nearest
                .as_ref()
                .is_none_or(|(least, own)| gap < least || gap == least && size <= own.size)
        };
        if let Some(gap) = gap.filter(is_nearer) {
            if self.cases.is_empty() && gap < self.least_gap {
                (self.least_gap, self.effort_at_last) = (gap, self.screen.effort);
            }
            self.nearest = Some((gap, entry.clone()));
        }
        (entry, all)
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
