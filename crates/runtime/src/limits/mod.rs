//! Limits on steps, time, depth and memory, and a stack that grows on demand.
//!
//! Reaching a limit unwinds to [`Limits::run`], so it costs a semantic function nothing to pass on,
//! and neither a rule nor a cache can mistake it for ⊥. A prototype therefore needs `panic = "unwind"`.

#[cfg_attr(not(target_family = "wasm"), path = "process.rs")]
#[cfg_attr(target_family = "wasm", path = "page.rs")]
pub(crate) mod host;
mod stack;

pub(crate) use stack::{Deep, on_large_stack};
pub use stack::{deep, grow, guarded, has_room};

use host::Instant;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The most bits that an integer may have.
pub const INTEGER_BITS: u64 = 1 << 22;
/// Steps between two looks at the clock.
const BATCH: u64 = 1 << 13;
const MEMORY_INTERVAL: Duration = Duration::from_millis(10);

/// Bounds on one evaluation.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Calls of semantic functions and relations. Arithmetic on large numbers counts by their size.
    pub steps: u64,
    /// Time on the clock.
    pub time: Option<Duration>,
    /// Bytes of stack, rounded up to whole segments of 256 MiB.
    pub stack: usize,
    /// Bytes that the process holds in memory.
    pub memory: usize,
    /// Called before unwinding. A process that will exit anyway can do so here, and save unwinding a deep stack.
    pub on_exceeded: Option<fn(&Exceeded)>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            steps: 1_000_000_000,
            time: Some(Duration::from_secs(40)),
            stack: 1536 << 20,
            memory: 3 << 30,
            on_exceeded: None,
        }
    }
}

/// Which limit was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub enum Limit {
    /// [`Limits::steps`]
    Steps(u64),
    /// [`Limits::time`]
    Time(Duration),
    /// [`Limits::stack`]
    Stack(usize),
    /// [`Limits::memory`]
    Memory(usize),
    /// [`INTEGER_BITS`]
    Integer,
    /// A [`Real`](crate::Real) would not be finite.
    Real,
    /// [`interrupt`] was called.
    Interrupted,
}

/// An evaluation that was cut short.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub struct Exceeded {
    /// The limit.
    pub limit: Limit,
    /// What the language says it was doing: see [`explaining`].
    pub notes: Vec<String>,
}

impl fmt::Display for Exceeded {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.limit {
            Limit::Steps(steps) => write!(f, "the limit of {steps} steps was reached"),
            Limit::Time(time) => {
                write!(f, "the limit of {} seconds was reached", time.as_secs_f64())
            }
            Limit::Stack(_) if cfg!(target_family = "wasm") => {
                write!(f, "the limit on nesting and recursion was reached (the browser's stack)")
            }
            Limit::Stack(bytes) => write!(
                f,
                "the limit on nesting and recursion was reached ({} MiB of stack)",
                bytes >> 20
            ),
            Limit::Memory(bytes) => {
                write!(f, "the limit of {} MiB of memory was reached", bytes >> 20)
            }
            Limit::Integer => {
                write!(f, "the limit of {INTEGER_BITS} bits for an integer was reached")
            }
            Limit::Real => write!(f, "the limit of {:.1e} for a real was reached", f64::MAX),
            Limit::Interrupted => write!(f, "interrupted"),
        }
    }
}

impl std::error::Error for Exceeded {}

#[derive(Clone, Copy)]
struct Evaluation {
    limits: Limits,
    started: Instant,
    memory_checked: Instant,
    /// Steps not yet handed to `FUEL`.
    reserve: u64,
    /// The steps of all work done [`aside`] so far, or `None` if this is such work.
    spent_aside: Option<u64>,
}

type Explainer = Rc<dyn Fn() -> Vec<String>>;

thread_local! {
    static FUEL: Cell<i64> = const { Cell::new(0) };
    /// All that was ever added to `FUEL`, less what the clock was set back by.
    static POURED: Cell<i64> = const { Cell::new(0) };
    static RUN: Cell<Option<Evaluation>> = const { Cell::new(None) };
    static EXPLAINER: RefCell<Option<Explainer>> = const { RefCell::new(None) };
    /// The most steps that any evaluation may take, and the most that one has taken: see [`capped`].
    static CAP: Cell<(u64, u64)> = const { Cell::new((u64::MAX, 0)) };
}

scoped_tls_hkt::scoped_thread_local!(static DIAGNOSIS: for<'a> &'a (dyn Fn() -> Option<String> + 'a));

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Ends the evaluation that is running, from any thread; `interrupt(false)` withdraws the request.
pub fn interrupt(wanted: bool) {
    INTERRUPTED.store(wanted, Ordering::Relaxed);
}

/// Runs an action when dropped, also while unwinding.
pub(crate) struct Finally<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0()
    }
}

impl Limits {
    /// Evaluates within these limits. Steps inside a nested `run` do not count against the outer one.
    pub fn run<R>(&self, evaluate: impl FnOnce() -> R) -> Result<R, Exceeded> {
        let (now, steps) = (Instant::now(), self.steps.min(CAP.get().0));
        Evaluation {
            limits: Limits { steps, ..*self },
            started: now,
            memory_checked: now,
            reserve: steps,
            spent_aside: Some(0),
        }
        .evaluate(|| crate::syntax::binding::afresh(evaluate))
    }
}

impl Evaluation {
    fn aside<R>(self, work: impl FnOnce() -> R) -> Option<R> {
        let Some(spent) = self.spent_aside else { return Some(work()) };
        let allowance = self.limits.steps.clamp(20_000, 2_000_000) + steps_taken();
        let steps = allowance.checked_sub(spent).filter(|steps| *steps > 0)?;
        let inner = Evaluation {
            limits: Limits { steps, on_exceeded: None, ..self.limits },
            reserve: steps,
            spent_aside: None,
            ..self
        };
        let explainer = EXPLAINER.take();
        let result = inner.evaluate(|| (work(), steps_taken()));
        EXPLAINER.set(explainer);
        let spent = spent + result.as_ref().map_or(steps, |(_, taken)| *taken);
        RUN.set(Some(Evaluation { spent_aside: Some(spent), ..self }));
        match result {
            Err(Exceeded { limit: limit @ (Limit::Interrupted | Limit::Time(_)), .. }) => {
                exceed(limit)
            }
            result => result.ok().map(|(result, _)| result),
        }
    }

    fn evaluate<R>(self, evaluate: impl FnOnce() -> R) -> Result<R, Exceeded> {
        let (outer, fuel) = (RUN.replace(Some(self)), FUEL.replace(0));
        let _restore = Finally(|| {
            let taken = if RUN.get().is_some() { steps_taken() } else { self.limits.steps };
            CAP.set((CAP.get().0, CAP.get().1.max(taken)));
            RUN.set(outer);
            FUEL.set(fuel);
        });
        host::attempt(|| stack::roomy(evaluate))
    }
}

/// Does work in which no evaluation gets more than so many steps, and gives the most that one took.
/// One that reached a limit counts with all that it had.
pub(crate) fn capped<R>(steps: u64, work: impl FnOnce() -> R) -> (R, u64) {
    let outer = CAP.replace((steps, 0));
    let _restore = Finally(|| CAP.set(outer));
    (work(), CAP.get().1)
}

/// Does work that can only improve a message, and gives up when its steps run out.
///
/// These steps are not charged to the evaluation. All such work together may take a fixed
/// allowance, and then as many steps as the evaluation itself has taken.
pub(crate) fn aside<R>(work: impl FnOnce() -> R) -> Option<R> {
    match RUN.get() {
        Some(outer) => outer.aside(work),
        None => Limits { time: None, ..Limits::default() }.run(|| RUN.get()?.aside(work)).ok()?,
    }
}

pub(crate) fn steps_taken() -> u64 {
    RUN.get()
        .map_or(0, |run| (run.limits.steps - run.reserve).saturating_sub(FUEL.get().unsigned_abs()))
}

/// Evaluates, and if a limit is reached meanwhile, adds the line that `diagnose` may give, before anything is unwound.
#[inline]
pub(crate) fn diagnosing<R>(
    diagnose: &dyn Fn() -> Option<String>,
    evaluate: impl FnOnce() -> R,
) -> R {
    DIAGNOSIS.set(diagnose, evaluate)
}

/// Evaluates, and if a limit is reached meanwhile, adds the lines that `explain` gives to the message.
pub fn explaining<R>(
    explain: impl Fn() -> Vec<String> + 'static,
    evaluate: impl FnOnce() -> R,
) -> R {
    let mut outer = EXPLAINER.replace(Some(Rc::new(explain)));
    let _restore = Finally(|| EXPLAINER.set(outer.take()));
    evaluate()
}

/// Ends the evaluation because of a limit.
#[cold]
pub fn exceed(limit: Limit) -> ! {
    // The explanation prints terms, which must not reach the limit again.
    let run = RUN.take();
    // With no room left, each of the calls that these make would map a segment of its own.
    let mut exceeded = Exceeded {
        limit,
        notes: EXPLAINER.take().map(|explain| deep(&*explain)).unwrap_or_default(),
    };
    let Some(run) = run else { panic!("{exceeded}, outside `Limits::run`") };
    // A diagnosis learns from an evaluation that is cut short, and in a page nothing is left of such a one.
    let may_diagnose = DIAGNOSIS.is_set() && !cfg!(target_family = "wasm");
    if may_diagnose && !matches!(limit, Limit::Interrupted | Limit::Integer | Limit::Real) {
        exceeded.notes.extend(DIAGNOSIS.with(|diagnose| deep(diagnose)));
    }
    run.limits.on_exceeded.inspect(|hook| deep(|| hook(&exceeded)));
    host::cut(exceeded)
}

/// Counts steps for work whose cost grows with its input.
#[inline]
pub fn charge(steps: u64) {
    let fuel = FUEL.get().saturating_sub_unsigned(steps);
    FUEL.set(fuel);
    if fuel < 0 {
        refuel();
    }
}

/// A count that rises by one with each step. Only the difference of two readings in one evaluation means anything.
#[inline(always)]
pub(crate) fn clock() -> i64 {
    POURED.get().wrapping_sub(FUEL.get())
}

/// Takes steps off the [`clock`], though not off the limit.
pub(crate) fn set_clock_back(steps: i64) {
    POURED.set(POURED.get().wrapping_sub(steps));
}

#[cold]
fn refuel() {
    let before = FUEL.get();
    let _count = Finally(|| POURED.set(POURED.get().wrapping_add(FUEL.get().wrapping_sub(before))));
    let Some(mut run) = RUN.get() else { return FUEL.set(BATCH as i64) };
    let Some(reserve) = run.reserve.checked_sub(FUEL.get().unsigned_abs()) else {
        exceed(Limit::Steps(run.limits.steps))
    };
    let batch = reserve.min(BATCH);
    run.reserve = reserve - batch;
    FUEL.set(batch as i64);
    if INTERRUPTED.swap(false, Ordering::Relaxed) {
        exceed(Limit::Interrupted);
    }
    let now = Instant::now();
    if let Some(time) = run.limits.time.filter(|time| now - run.started > *time) {
        exceed(Limit::Time(time));
    }
    if now - run.memory_checked > MEMORY_INTERVAL {
        run.memory_checked = now;
        if host::memory() > run.limits.memory {
            exceed(Limit::Memory(run.limits.memory));
        }
    }
    RUN.set(Some(run));
}

/// Counts one step.
#[inline(always)]
pub fn step() {
    let fuel = FUEL.get().wrapping_sub(1);
    FUEL.set(fuel);
    if fuel < 0 {
        refuel();
    }
}
