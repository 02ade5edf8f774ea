//! Watches rules and semantic functions as they run: to record derivations and to explain failure.
//!
//! Each relation is compiled twice from one text, and both copies make the same search. The quiet one reports nothing.
//! The watched one reports to [`hooks`], and runs only for a trace, or to explain why the quiet one found no result.

mod derivation;
#[doc(hidden)]
pub mod hooks;
mod stored;
mod stuck;
mod wording;

#[doc(hidden)]
pub use derivation::Notation;
pub(crate) use derivation::Steps;
pub use derivation::{Condition, Derivation, Inference, Judgment};
#[doc(hidden)]
pub use stored::Stored;
#[doc(hidden)]
pub use wording::{RuleText, Wording, Wordings};

use crate::limits::Finally;
use crate::{Place, Shown};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// What a trace holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Rules, clauses of `#[denotation]` functions, and reported steps.
    Everything,
    /// Only the steps that the language reports with [`step`].
    Steps,
}

/// The derivations of an evaluation.
pub struct Recording {
    /// The outermost ones, in order.
    pub roots: Vec<Rc<Derivation>>,
    /// Whether the bound on their size was reached. Nodes begun after that are left out.
    pub truncated: bool,
}

/// The bits of `MODE`. They share a byte, so that a search makes one test to know that it may be quiet.
const STEPS: u8 = 1;
const RULES: u8 = 2;
const MUTATING: u8 = 4;

thread_local! {
    static MODE: Cell<u8> = const { Cell::new(0) };
    /// How many more nodes may be recorded, and whether one was refused.
    static ROOM: Cell<(usize, bool)> = const { Cell::new((0, false)) };
    static FRAMES: RefCell<Vec<hooks::Frame>> = const { RefCell::new(Vec::new()) };
}

/// Evaluates with caches off, and records up to `most` nodes. To keep the trace of an evaluation
/// that reaches a limit, call [`Limits::run`](crate::limits::Limits::run) inside `evaluate`.
pub fn record<R>(detail: Detail, most: usize, evaluate: impl FnOnce() -> R) -> (R, Recording) {
    let recorded = if detail == Detail::Everything { STEPS | RULES } else { STEPS };
    let (outer, room) =
        (MODE.replace(MODE.get() & MUTATING | recorded), ROOM.replace((most, false)));
    let _restore = Finally(|| {
        MODE.set(outer);
        ROOM.set(room);
    });
    let (result, frame) = hooks::within(|| crate::uncached(evaluate));
    (result, Recording { roots: frame.premises, truncated: ROOM.get().1 })
}

/// Whether a trace is being recorded.
#[inline(always)]
pub fn is_recording() -> bool {
    MODE.get() & STEPS != 0
}

/// Whether a trace is being recorded that has nodes for rules.
#[inline(always)]
pub(crate) fn records_rules() -> bool {
    MODE.get() & RULES != 0
}

/// Whether relations may run their quiet copies, as far as traces and mutants go.
#[inline(always)]
pub(crate) fn is_undisturbed() -> bool {
    MODE.get() & (RULES | MUTATING) == 0
}

/// Whether the watched copy of a relation hands over to the mutable one.
#[doc(hidden)]
#[inline]
pub fn is_mutating() -> bool {
    // A page runs no mutants, and so its module has no third copy of the rules.
    !cfg!(target_family = "wasm") && MODE.get() & MUTATING != 0
}

/// Evaluates by the mutable copies.
pub(crate) fn mutating<R>(evaluate: impl FnOnce() -> R) -> R {
    let outer = MODE.replace(MODE.get() | MUTATING);
    let _restore = Finally(|| MODE.set(outer));
    evaluate()
}

/// Evaluates outside the trace.
pub(crate) fn unrecorded<R>(evaluate: impl FnOnce() -> R) -> R {
    let outer = MODE.replace(MODE.get() & MUTATING);
    let _restore = Finally(|| MODE.set(outer));
    evaluate()
}

/// Whether another node fits in the trace, which then counts it.
fn take_room(wanted: Detail) -> bool {
    let (left, _) = ROOM.get();
    let recorded = if wanted == Detail::Steps { is_recording() } else { records_rules() };
    if recorded {
        ROOM.set((left.saturating_sub(1), left == 0));
    }
    recorded && left > 0
}

/// An event that a language reports itself, such as the use of an equation.
pub struct Step {
    /// What was used.
    pub rule: String,
    /// Where a program wrote that.
    pub place: Place,
    /// What happened.
    pub conclusion: Shown,
}

/// Adds a step to the trace. `describe` is called only when there is one.
#[inline(always)]
pub fn step(describe: impl FnOnce() -> Step) {
    if is_recording() {
        step_around(|| (), |()| Some(describe()));
    }
}

/// Adds a step whose premises are the steps that `evaluate` takes. If `describe` gives none, those stand alone.
#[inline(always)]
pub fn step_around<R>(
    evaluate: impl FnOnce() -> R,
    describe: impl FnOnce(&R) -> Option<Step>,
) -> R {
    if is_recording() { recorded_step(evaluate, describe) } else { evaluate() }
}

#[cold]
#[inline(never)]
fn recorded_step<R>(evaluate: impl FnOnce() -> R, describe: impl FnOnce(&R) -> Option<Step>) -> R {
    if !take_room(Detail::Steps) {
        return evaluate();
    }
    let (result, frame) = hooks::within(evaluate);
    match describe(&result) {
        Some(step) => hooks::attach([Derivation::of_step(step, frame.premises)]),
        None => hooks::attach(frame.premises),
    }
    result
}
