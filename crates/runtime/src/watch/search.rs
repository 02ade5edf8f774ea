//! Backtracking by replay.
//!
//! When a rule succeeds and a later one might too, the watched code asks whether to accept it. The
//! answers form a trail. Running again with the last "yes" turned into "no" visits the next
//! derivation, so the compiled rules need no second, backtracking form.

use super::derivation::Notation;
use super::hooks::{self, Frame};
use super::{DETAIL, Detail};
use crate::limits::{Finally, aside};
use crate::{Bottom, Lifted, Place, Set, Shown};
use std::cell::RefCell;

#[derive(Default)]
struct Trail {
    answers: Vec<bool>,
    asked: usize,
    refusals: usize,
    /// The run ended a closure early by refusing a step, so its result is none of the relation's.
    abandoned: bool,
}

thread_local! {
    static TRAIL: RefCell<Trail> = RefCell::default();
}

/// Whether to take the result of a rule that is not the only one to apply.
pub fn accept() -> bool {
    TRAIL.with_borrow_mut(|trail| {
        if trail.asked == trail.answers.len() {
            trail.answers.push(true);
        }
        let answer = trail.answers[trail.asked];
        trail.asked += 1;
        trail.refusals += usize::from(!answer);
        answer
    })
}

/// The runs of a watched relation, one for each trail.
struct Search<'a, T> {
    run: &'a dyn Fn() -> Option<T>,
    next: Option<Vec<bool>>,
}

impl<'a, T> Search<'a, T> {
    fn new(run: &'a dyn Fn() -> Option<T>) -> Self {
        Search { run, next: Some(Vec::new()) }
    }

    fn success(&mut self) -> Option<(T, Frame)> {
        self.find_map(|(result, frame)| Some((result?, frame)))
    }
}

impl<T> Iterator for Search<'_, T> {
    type Item = (Option<T>, Frame);

    fn next(&mut self) -> Option<Self::Item> {
        let mut outer = TRAIL.replace(Trail { answers: self.next.take()?, ..Trail::default() });
        let _restore = Finally(|| TRAIL.set(std::mem::take(&mut outer)));
        let (result, frame) = hooks::within(self.run);
        let Trail { mut answers, abandoned, .. } = TRAIL.take();
        self.next = answers.iter().rposition(|accepted| *accepted).map(|last| {
            answers.truncate(last);
            answers.push(false);
            answers
        });
        Some((result.filter(|_| !abandoned), frame))
    }
}

/// A relation's first result, or the reason why it has none.
#[inline]
pub fn first<T>(quiet: impl FnOnce() -> Option<T>, watched: impl Fn() -> Option<T>) -> Lifted<T> {
    if DETAIL.get() != Some(Detail::Everything)
        && let Some(result) = quiet()
    {
        return Ok(result);
    }
    search(&watched)
}

#[cold]
fn search<T>(run: &dyn Fn() -> Option<T>) -> Lifted<T> {
    let mut search = Search::new(run);
    let (result, frame) = search.next().unwrap_or_default();
    let found = match result {
        Some(result) => return Ok(derived(result, frame)),
        None if search.next.is_none() => Some(None),
        None => aside(|| search.success()),
    };
    if let Some(Some((result, frame))) = found {
        return Ok(derived(result, frame));
    }
    let bottom = frame
        .failure
        .as_ref()
        .map_or_else(|| Bottom::new("no rule applies"), |stuck| stuck.explain());
    let cut_short = "the search among other choices of rules was cut short";
    Err(derived(if found.is_some() { bottom } else { bottom.note(cut_short, Place::NONE) }, frame))
}

/// Gives the outcome of a run, and hands its derivation to the trace.
fn derived<T>(outcome: T, frame: Frame) -> T {
    hooks::attach(frame.premises);
    outcome
}

/// All results of a relation. A trace gets one derivation for each.
pub fn all<T: Ord + Clone>(watched: impl Fn() -> Option<T>) -> Set<T> {
    let mut results = Set::new();
    let mut search = Search::new(&watched);
    while let Some((result, frame)) = search.success() {
        if !results.has(&result) {
            results = results.with(derived(result, frame));
        }
    }
    results
}

/// Takes steps until no rule applies. `step` is the relation as it runs now, `watched` its watched copy.
#[inline]
pub fn closure<const WATCHED: bool, T>(
    notation: &'static Notation,
    start: T,
    step: impl Fn(&T) -> Option<T>,
    watched: impl Fn(&T) -> Option<T>,
    operands: impl FnOnce(&T) -> (Vec<Option<Shown>>, Vec<Shown>),
) -> T {
    // A step that fails after committing to one rule of a premise might succeed with another.
    let other_step = |current: &T| {
        aside(|| Search::new(&|| watched(current)).success()).flatten().map(|(next, _)| next)
    };
    let mut current = start;
    if !WATCHED {
        while let Some(next) = step(&current).or_else(|| other_step(&current)) {
            current = next;
        }
        return current;
    }
    let ((), frame) = hooks::within(|| {
        loop {
            hooks::forget_failure();
            let mark = hooks::mark();
            let (asked, refusals) = TRAIL.with_borrow(|trail| (trail.asked, trail.refusals));
            let Some(next) = step(&current) else {
                hooks::rewind(mark);
                let (chose, refused) =
                    TRAIL.with_borrow(|trail| (trail.asked > asked, trail.refusals > refusals));
                if refused || (chose && other_step(&current).is_some()) {
                    TRAIL.with_borrow_mut(|trail| trail.abandoned = true);
                }
                return;
            };
            current = next;
        }
    });
    hooks::sequence(notation, operands(&current), frame);
    current
}
