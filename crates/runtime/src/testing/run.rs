//! Tests one property: on its kept counterexamples, on all small cases, and then on larger ones.

use super::growth::Growth;
use super::kept::Kept;
use super::quality::Quality;
use super::screen::Screen;
use super::subject::Subject;
use super::trial::{Trial, Truth};
use super::{Verdict, reduce, shrink};
use crate::limits::on_large_stack;
use crate::syntax::Tree;
use crate::syntax::drawing::Small;
use crate::{Property, Random};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

/// The cases of each property under `cargo test` and in the book.
pub(crate) const QUICK_CASES: u64 = 100;
/// A property with a hypothesis gets this many times the usual cases, as each grows from earlier ones.
const GROWN: u64 = 10;
/// How many cases a property that is declared false may take to find its counterexample.
const SEARCH: u64 = 200_000;
/// The size of random cases grows to this, and then starts again.
const LARGEST: usize = 40;
/// The most small cases, and the most small candidates for a hypothesis.
const SMALL_CASES: usize = 200;
const SMALL_CANDIDATES: usize = 3000;
/// The search for cases of a hypothesis gives up after this much effort without one, and may spend a hundredth of it on each.
const PATIENCE: u64 = 2_000_000;

/// What is done with counterexamples.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Keeping {
    /// No file is used.
    Never,
    /// Those in the file are tried first.
    Reads,
    /// A new one is added to it too.
    Writes,
}

/// How a property is to be tested.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The cases that were asked for, and those of a property without a hypothesis otherwise.
    pub cases: Option<u64>,
    pub usual: u64,
    pub seed: u64,
    /// With this, the usual number does not count.
    pub deadline: Option<Instant>,
    pub keeping: Keeping,
    pub shrinks: bool,
}

impl Plan {
    pub fn quick(cases: Option<u64>, seed: u64, keeping: Keeping) -> Plan {
        Plan { cases, usual: QUICK_CASES, seed, deadline: None, keeping, shrinks: true }
    }
}

/// A verdict, and what else there is to say of the test.
pub(crate) struct Report {
    pub verdict: Verdict,
    /// The sizes and the rules reached, if it passed.
    pub quality: Vec<String>,
    /// What the verdict needs beside it.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Report {
    /// The verdict with its notes.
    pub fn message(&self) -> String {
        self.notes.iter().fold(self.verdict.to_string(), |all, note| format!("{all}\n    {note}"))
    }
}

struct Run<'a> {
    subject: &'a Subject,
    plan: Plan,
    report: Report,
    quality: Quality,
    progress: &'a AtomicU64,
}

/// A case that fails.
type Found = Result<(), Box<Trial>>;

/// `progress` is told how many cases have been tried.
pub(crate) fn run(property: &'static Property, plan: Plan, progress: &AtomicU64) -> Report {
    on_large_stack(|| {
        let subject = &Subject::new(property);
        let verdict = Verdict {
            property,
            seed: plan.seed,
            cases: 0,
            undecided: 0,
            vacuous: 0,
            counterexample: None,
        };
        let report =
            Report { verdict, quality: Vec::new(), notes: Vec::new(), warnings: Vec::new() };
        let mut run = Run { subject, plan, report, quality: Quality::default(), progress };
        let kept = Kept::of(subject).filter(|_| plan.keeping > Keeping::Never);
        let old = kept.as_ref().map_or(Ok(()), |kept| run.kept(kept));
        let is_new = old.is_ok();
        match old.and_then(|()| if subject.has_hypothesis() { run.grown() } else { run.drawn() }) {
            Err(trial) => run.refuted(*trial, is_new, kept),
            Ok(()) => {
                let [lines, warnings] = run.quality.describe(subject);
                run.report.quality = lines;
                run.report.warnings.extend(warnings);
            }
        }
        run.report
    })
}

impl Run<'_> {
    fn kept(&mut self, kept: &Kept) -> Found {
        for case in kept.cases(self.subject) {
            match case.map(|own| own.evaluated(self.subject)) {
                Ok(trial) if trial.fails() => return Err(trial.into()),
                Ok(trial) => self.quality.reach(&trial),
                Err(fault) => self.report.warnings.push(fault),
            }
        }
        Ok(())
    }

    fn refuted(&mut self, mut trial: Trial, is_new: bool, kept: Option<Kept>) {
        if self.plan.shrinks && is_new {
            // Phrases that were drawn from choices are shrunk by those, which reach forms that no edit of a part does.
            let are_drawn = !self.subject.has_hypothesis() && trial.choices != trial.other_choices;
            if self.subject.has_hypothesis() && trial.trees.len() == self.subject.holes.len() {
                trial = reduce::reduce(self.subject, trial);
            }
            trial = shrink::shrink(self.subject, trial, are_drawn);
        }
        self.report.verdict.counterexample = Some(trial.counterexample());
        let size = trial.phrases().size();
        let size = (size > 0)
            .then(|| format!("counterexample of {size} node{}", if size == 1 { "" } else { "s" }));
        let place = match kept {
            Some(kept) if !is_new => Some(format!("kept in {}", kept.name())),
            Some(kept) if self.plan.keeping == Keeping::Writes => {
                Some(match kept.add(self.subject, &trial) {
                    Ok(()) => format!("kept in {}", kept.name()),
                    Err(why) => format!("not kept, as {why}"),
                })
            }
            _ => None,
        };
        let note = Vec::from_iter(size.into_iter().chain(place)).join(", ");
        self.report
            .notes
            .extend((!note.is_empty() && !self.report.verdict.passed()).then_some(note));
    }

    fn wanted(&self) -> u64 {
        let usual = self.plan.usual * if self.subject.has_hypothesis() { GROWN } else { 1 };
        let wanted =
            self.plan.cases.unwrap_or(if self.plan.deadline.is_some() { u64::MAX } else { usual });
        if self.subject.property.refuted { wanted.max(SEARCH) } else { wanted }
    }

    fn is_late(&self) -> bool {
        let verdict = &self.report.verdict;
        let is_needed = verdict.property.refuted && verdict.cases < SEARCH || verdict.cases == 0;
        !is_needed && self.plan.deadline.is_some_and(|end| Instant::now() >= end)
    }

    fn goes_on(&self) -> bool {
        let verdict = &self.report.verdict;
        // A handful of cases could be mostly undecided by chance.
        let is_unsure = verdict.cases < QUICK_CASES && !verdict.is_mostly_decided();
        is_unsure || verdict.cases < self.wanted() && !self.is_late()
    }

    fn count(&mut self, trial: Trial) -> Found {
        let verdict = &mut self.report.verdict;
        verdict.cases += 1;
        self.progress.store(verdict.cases, Ordering::Relaxed);
        match trial.truth {
            _ if trial.fails() => return Err(trial.into()),
            Truth::Undecided => verdict.undecided += 1,
            Truth::Vacuous => verdict.vacuous += 1,
            _ => self.quality.add(&trial),
        }
        Ok(())
    }

    /// The cases of each size in turn, for as long as there are no more than so many in all.
    fn small(&self, most: usize) -> Vec<(usize, Vec<Vec<Tree>>)> {
        let (mut small, mut room) =
            (Small::new(self.subject.generator.clone(), SMALL_CANDIDATES), most);
        let sizes = (0..=LARGEST).take_while(|_| !self.subject.holes.is_empty());
        let fitting = sizes.map_while(|size| {
            let all = small.cases(&self.subject.holes, size)?;
            room = room.checked_sub(all.len())?;
            Some((size, all))
        });
        fitting.filter(|(_, all)| !all.is_empty()).collect()
    }

    /// Small cases are not counted unless one fails, so they take nothing from the random ones.
    fn drawn(&mut self) -> Found {
        let (subject, mut seeds) = (self.subject, fastrand::Rng::with_seed(self.plan.seed));
        let mut draw = |trees: &[Tree], size| {
            Trial::draw(subject, trees, Random::new(seeds.u64(..), size), subject.steps())
        };
        for (size, all) in self.small(SMALL_CASES) {
            for trees in all {
                let trial = draw(&trees, 1 + size).evaluated(subject);
                self.quality.small.0 += 1;
                if trial.fails() {
                    self.report.verdict.cases = self.quality.small.0;
                    return Err(trial.into());
                }
                self.quality.reach(&trial);
            }
            self.quality.small.1 = size;
        }
        while self.goes_on() {
            let Verdict { cases, undecided, vacuous, .. } = self.report.verdict;
            let size = 1 + cases as usize % LARGEST;
            // A phrase far below its size has been tried among the small ones. But larger ones may end less often.
            let is_bold = 4 * (undecided + vacuous) <= cases
                && subject.holes.iter().any(|own| own.can_grow());
            let is_slight = |own: &Trial| {
                own.truth == Truth::Open
                    && subject.parts(own.trees.clone()).sizes().all(|own| own <= 1 + size / 8)
            };
            let mut trial = draw(&[], size);
            for _ in 0..if is_bold { 4 } else { 0 } {
                if is_slight(&trial) {
                    trial = draw(&[], size);
                }
            }
            let trial = trial.evaluated(subject);
            if trial.truth != Truth::Unwritten {
                self.count(trial)?;
            }
        }
        Ok(())
    }

    fn grown(&mut self) -> Found {
        let mut growth = Growth::new(self.subject, self.plan.seed);
        for (size, all) in self.small(SMALL_CANDIDATES) {
            let mut left = all.len();
            for trees in all {
                if self.report.verdict.cases < self.wanted().min(SMALL_CASES as u64)
                    && growth.screen.effort < PATIENCE / 20
                {
                    left -= 1;
                    growth.seed(trees).map_or(Ok(()), |trial| self.count(trial))?;
                }
            }
            if left == 0 {
                self.quality.small = (self.report.verdict.cases, size);
            }
        }
        while self.goes_on() {
            if self.gives_up(&growth) {
                let Screen { tried, endless, .. } = growth.screen;
                let endless = if endless > 0 {
                    format!(", of which {endless} took too many steps")
                } else {
                    String::new()
                };
                let note = match self.report.verdict.cases {
                    0 => format!("{tried} candidates were tried{endless}"),
                    _ => format!("no more cases were found among {tried} candidates{endless}"),
                };
                self.report.notes.extend((!self.is_late()).then_some(note));
                break;
            }
            growth.next().map_or(Ok(()), |trial| self.count(trial))?;
        }
        Ok(())
    }

    /// A run for a time goes on to its end, and one for very many cases is more patient.
    fn gives_up(&self, growth: &Growth) -> bool {
        let Verdict { cases, property, .. } = self.report.verdict;
        let patience = PATIENCE * (self.plan.cases.unwrap_or(0) / 10_000).clamp(1, 100);
        match self.plan.deadline.filter(|_| !property.refuted) {
            Some(end) => Instant::now() >= end && (cases > 0 || growth.barren() > PATIENCE),
            None => {
                growth.barren() > patience || growth.screen.effort > patience / 100 * (400 + cases)
            }
        }
    }
}
