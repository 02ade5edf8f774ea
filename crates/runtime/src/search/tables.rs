//! Tabled relations. The goals that depend on one another are solved again and again, until none gains a result.
//!
//! They are found as Tarjan finds strongly connected components: a goal leads its cycle unless it used an earlier one.

use super::{Last, Results, Sameness, Sink, Stop, Stored, each, give};
use crate::limits::{self, Finally};
use crate::watch::hooks::{self, Frame, Proof};
use rustc_hash::FxHashMap;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A relation, whether it is watched, and its inputs.
type Question = (u64, bool, Vec<Stored>);

#[derive(Default)]
struct Tables {
    goals: RefCell<FxHashMap<Question, Rc<dyn Any>>>,
    /// The goals that have been solved in this round of a cycle that is still going on.
    members: RefCell<Vec<Rc<Cell<Progress>>>>,
    /// How many times a goal has been begun, and how many results there are.
    begun: Cell<usize>,
    found: Cell<usize>,
    /// The earliest unfinished goal that the one in hand has used.
    earliest: Cell<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Stale,
    /// It is as far as it can be in this round, and waits for the goal of this number.
    Waiting(usize),
    Complete,
}

struct Goal<T> {
    progress: Rc<Cell<Progress>>,
    results: RefCell<Results<T>>,
    /// Where it is watched: the derivation of each result, and how far the last attempt got.
    proofs: RefCell<Vec<Proof>>,
    attempt: RefCell<Option<(Proof, Frame)>>,
}

thread_local! {
static TABLES: RefCell<Option<Rc<Tables>>> = const { RefCell::new(None) };
/// Whether a goal is being solved, in these tables or in outer ones.
static SETTLING: Cell<bool> = const { Cell::new(false) };
/// Whether there are any, which is quicker to ask.
static IN_USE: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn is_settling() -> bool {
    SETTLING.get()
}

/// Makes a search with tables of its own, which are dropped at its end.
#[inline(always)]
pub(super) fn apart<R>(search: impl FnOnce() -> R) -> R {
    #[cold]
    fn exchange(tables: Option<Rc<Tables>>) -> Option<Rc<Tables>> {
        IN_USE.set(tables.is_some());
        TABLES.replace(tables)
    }
    let mut outer = if IN_USE.get() { exchange(None) } else { None };
    let _restore = Finally(|| {
        if IN_USE.get() || outer.is_some() {
            exchange(outer.take());
        }
    });
    search()
}

/// The results of a relation for some inputs, from its table. If it `is_single`, the first settles it.
pub fn tabled<const WATCHED: bool, T: 'static>(
    relation: u64,
    inputs: Vec<Option<Stored>>,
    sameness: Sameness<T>,
    is_single: bool,
    solve: &dyn Fn(Sink<T>) -> Last<T>,
    sink: Sink<T>,
) -> Last<T> {
    let (Some(inputs), Some(comparer)) = (inputs.into_iter().collect(), sameness) else {
        return solve(sink);
    };
    IN_USE.set(true);
    let tables = TABLES.with_borrow_mut(|tables| tables.get_or_insert_default().clone());
    let new = || -> Rc<dyn Any> {
        let (proofs, attempt) = Default::default();
        Rc::new(Goal {
            progress: Rc::new(Cell::new(Progress::Stale)),
            results: RefCell::new(Results::new(sameness)),
            proofs,
            attempt,
        })
    };
    let goal =
        tables.goals.borrow_mut().entry((relation, WATCHED, inputs)).or_insert_with(new).clone();
    let Some(goal) = goal.downcast_ref::<Goal<T>>() else { return solve(sink) };
    limits::guarded(|| {
        if goal.progress.get() == Progress::Stale {
            tables.settle(&goal.progress, || goal.round::<WATCHED>(&tables, is_single, solve))
        }
    });
    if let Progress::Waiting(on) = goal.progress.get() {
        tables.earliest.set(Some(tables.earliest.get().map_or(on, |earliest| earliest.min(on))));
    }
    // Results that come while these are being given are given too.
    for at in 0.. {
        let Some(result) = goal.results.borrow().get(at).map(comparer.copy) else { break };
        let mark = WATCHED.then(hooks::mark);
        goal.proofs.borrow().get(at).into_iter().for_each(hooks::replay);
        if is_single
            || goal.progress.get() == Progress::Complete && at + 1 == goal.results.borrow().len()
        {
            return Ok(Some(result));
        }
        give(sink, result)?;
        mark.into_iter().for_each(hooks::rewind);
    }
    if let Some((proof, frame)) =
        goal.attempt.borrow().as_ref().filter(|_| goal.results.borrow().len() == 0)
    {
        hooks::replay(proof);
        frame.failure.iter().cloned().for_each(hooks::blame);
    }
    Ok(None)
}

impl Tables {
    /// Solves a goal once if it is part of an earlier one's cycle, and otherwise until it is complete.
    fn settle(&self, progress: &Rc<Cell<Progress>>, round: impl Fn()) {
        let (number, outer, first) = (
            self.begun.replace(self.begun.get() + 1),
            self.earliest.get(),
            self.members.borrow().len(),
        );
        let was_settling = SETTLING.replace(true);
        let _restore = Finally(|| SETTLING.set(was_settling));
        progress.set(Progress::Waiting(number));
        while progress.get() == Progress::Waiting(number) {
            let found = self.found.get();
            self.earliest.set(None);
            round();
            let mut members = self.members.borrow_mut();
            match self.earliest.get() {
                Some(earliest) if earliest < number => {
                    progress.set(Progress::Waiting(earliest));
                    members.push(progress.clone());
                }
                Some(_) if self.found.get() > found => {
                    members.drain(first..).for_each(|member| member.set(Progress::Stale))
                }
                _ => members
                    .drain(first..)
                    .chain([progress.clone()])
                    .for_each(|member| member.set(Progress::Complete)),
            }
        }
        self.earliest.set(outer);
    }
}

impl<T> Goal<T> {
    /// Tries all the rules once.
    fn round<const WATCHED: bool>(
        &self,
        tables: &Tables,
        is_single: bool,
        solve: &dyn Fn(Sink<T>) -> Last<T>,
    ) {
        if is_single && self.results.borrow().len() > 0 {
            return;
        }
        let search = || {
            let mark = WATCHED.then(hooks::mark);
            _ = each(solve, &mut |result| {
                if self.results.borrow_mut().add(result).1 {
                    tables.found.set(tables.found.get() + 1);
                    self.proofs.borrow_mut().extend(mark.map(hooks::since));
                }
                if is_single { Err(Stop) } else { Ok(()) }
            });
            mark.map(|mark| (hooks::since(mark), hooks::rewind(mark)).0)
        };
        if WATCHED {
            let (proof, frame) = hooks::within(search);
            self.attempt.replace(proof.map(|proof| (proof, frame)));
        } else {
            search();
        }
    }
}
