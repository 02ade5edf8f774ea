//! The memory of cached functions that take a term to a term.
//!
//! Such a function is called very often, and most calls are cheaper than a table's entry. So a
//! term that the function leaves alone is marked on its own node, and any other result is stored
//! only if it took enough steps.
//!
//! A stored result also keeps its terms alive, which slows all allocation down. So each kind of term
//! has a debt, which storing raises and the first use of a stored result lowers. As the debt rises by
//! a *level*, a result must have taken twice the steps. Repeated work thus soon pays for an entry,
//! however high the debt is, and then lowers it.
//!
//! In a chain of tail calls no single link is costly. There the term's hash picks the links to
//! store, half as many at each level, so that two chains which run into each other soon meet at one.

use super::results::Results;
use super::{ACTIVE, FILLED, FREES_LATE, HIT, OFF, with_tables};
use crate::Term;
use crate::limits::{clock, set_clock_back, step};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::thread::LocalKey;

/// The steps that make a result worth storing at level 0, not counting those of the stored results that it used.
const WORTH: i64 = 12;
/// The first use of a result pays for storing another, for each so many steps that it took.
const STEPS_PER_CREDIT: i64 = 4;
/// The debt of one level.
const LEVEL: u16 = 32;
const MOST_DEBT: u16 = 20 * LEVEL;
/// How many terms of one chain of tail calls wait for its result, so that an endless chain stays small.
const MOST_WAITING: usize = 1 << 16;
/// The mark of a call that uses no cache. No term has it.
const UNCACHED: u64 = u64::MAX;

thread_local! {
    static LAST_MARK: Cell<u64> = const { Cell::new(0) };
}

/// What one function remembers. `K` is the tuple of its other arguments, which seldom change.
///
/// It is emptied after each evaluation, and so needs no destructor, which every access would check for.
pub struct Rewrites<K, T> {
    /// The other arguments of the last call.
    others: ManuallyDrop<RefCell<Option<K>>>,
    /// Their mark.
    mark: Cell<u64>,
    memory: ManuallyDrop<RefCell<Memory<K, T>>>,
    /// By the lowest byte of a term's digest.
    debts: [Cell<u16>; 256],
}

struct Memory<K, T> {
    /// A mark is never 0, and is never given out again, so one that is left on a term does no harm.
    marks: FxHashMap<K, u64>,
    results: Results<T>,
    /// Terms of the calls under way, each with the clock at its start.
    waiting: Vec<(Term<T>, i64)>,
}

type Key<K, T> = &'static LocalKey<Rewrites<K, T>>;

/// Whether the function is known to leave a term as it is. `are_others` knows its other arguments.
#[inline(always)]
pub fn is_fixed<K, T>(
    rewrites: Key<K, T>,
    term: &Term<T>,
    are_others: impl FnOnce(&K) -> bool,
) -> bool {
    u64::from(term.mark().get()) == rewrites.with(|rewrites| rewrites.mark.get())
        && !OFF.get()
        && is_ready(rewrites, are_others)
}

/// Whether [`rewrite`] may be called with these other arguments. If not, go through [`switch`].
#[inline(always)]
pub fn is_ready<K, T>(rewrites: Key<K, T>, are_others: impl FnOnce(&K) -> bool) -> bool {
    rewrites.with(|rewrites| rewrites.others.borrow().as_ref().is_some_and(are_others)) || OFF.get()
}

/// Makes a call with other arguments than the last.
#[cold]
#[inline(never)]
pub fn switch<K: Hash + Eq + Clone, T>(
    rewrites: Key<K, T>,
    others: K,
    call: impl FnOnce() -> Term<T>,
) -> Term<T> {
    if rewrites.with(|rewrites| rewrites.others.borrow().is_none()) {
        rewrites.with(Rewrites::free);
        let end = || rewrites.with(Rewrites::end);
        FILLED.with_borrow_mut(|filled| filled.push(Box::new(end)));
    }
    rewrites.with(|rewrites| {
        let marks = &mut rewrites.memory.borrow_mut().marks;
        let fresh = || LAST_MARK.replace(LAST_MARK.get() + 1) + 1;
        rewrites.mark.set(*marks.entry(others.clone()).or_insert_with(fresh));
        rewrites.others.replace(Some(others));
    });
    if ACTIVE.get() { call() } else { with_tables(call) }
}

/// Applies the function to a term that is not [fixed](is_fixed). `body` gives the result, or the
/// term of a tail call. Most terms of such a chain are freed at once.
#[inline(always)]
pub fn rewrite<K, T: Hash + Eq>(
    rewrites: Key<K, T>,
    term: &Term<T>,
    body: impl Fn(&Term<T>) -> ControlFlow<Term<T>, Term<T>>,
) -> Term<T> {
    let mark = if OFF.get() { UNCACHED } else { rewrites.with(|rewrites| rewrites.mark.get()) };
    let mut chain = Chain { rewrites, waiting: 0 };
    let mut current = term.clone();
    let result = loop {
        if mark != UNCACHED
            && let digest = current.digest_here()
            && rewrites.with(|rewrites| rewrites.memory.borrow().results.may_hold(digest))
            && let Some(known) = rewrites.with(|rewrites| rewrites.find(&current, mark))
        {
            break known;
        }
        let since = clock();
        let (next, is_result) = match body(&current) {
            ControlFlow::Break(result) => (result, true),
            ControlFlow::Continue(next) => (next, false),
        };
        // A term has room for the first four billion marks. Later ones only miss this shortcut.
        if is_result
            && next.is_same(&current)
            && let Ok(mark) = mark.try_into()
        {
            current.mark().set(mark);
        }
        if mark != UNCACHED
            && let (digest, steps) = (current.digest(), clock().wrapping_sub(since))
            && rewrites.with(|it| it.is_costly(digest, steps) || !is_result && it.picks(digest))
            && chain.waiting < MOST_WAITING
        {
            rewrites.with(|rewrites| rewrites.wait(current, since));
            chain.waiting += 1;
        }
        if is_result || u64::from(next.mark().get()) == mark {
            break next;
        }
        current = next;
        step();
    };
    let waiting = ManuallyDrop::new(chain).waiting;
    if waiting > 0 {
        rewrites.with(|rewrites| rewrites.settle(waiting, mark, &result));
    }
    result
}

/// How many terms of one chain of tail calls are waiting. They are forgotten if it is cut short.
struct Chain<K: 'static, T: 'static> {
    rewrites: Key<K, T>,
    waiting: usize,
}

impl<K, T> Drop for Chain<K, T> {
    #[inline(always)]
    fn drop(&mut self) {
        let count = self.waiting;
        self.rewrites.with(|rewrites| rewrites.abandon(count));
    }
}

impl<K, T> Memory<K, T> {
    const fn new() -> Self {
        let marks = FxHashMap::with_hasher(FxBuildHasher);
        Memory { marks, results: Results::new(), waiting: Vec::new() }
    }
}

impl<K, T> Rewrites<K, T> {
    /// No results.
    #[allow(clippy::new_without_default, reason = "only a constant initialiser calls it")]
    pub const fn new() -> Self {
        Rewrites {
            others: ManuallyDrop::new(RefCell::new(None)),
            mark: Cell::new(UNCACHED),
            memory: ManuallyDrop::new(RefCell::new(Memory::new())),
            debts: [const { Cell::new(0) }; 256],
        }
    }

    /// Ends an evaluation. The next call goes through [`switch`], which frees what this leaves.
    fn end(&self) {
        self.debts.iter().for_each(|debt| debt.set(0));
        self.mark.set(UNCACHED);
        self.others.take();
        if !FREES_LATE.get() {
            self.free();
        }
    }

    fn free(&self) {
        self.memory.replace(Memory::new());
    }

    #[inline(always)]
    fn debt(&self, digest: u64) -> &Cell<u16> {
        &self.debts[usize::from(digest as u8)]
    }

    #[inline(always)]
    fn level(&self, digest: u64) -> u32 {
        u32::from(self.debt(digest).get() / LEVEL)
    }

    #[inline(always)]
    fn is_costly(&self, digest: u64, steps: i64) -> bool {
        steps >= WORTH << self.level(digest)
    }

    #[inline(always)]
    fn picks(&self, digest: u64) -> bool {
        ((digest >> 32) as u32).trailing_zeros() >= self.level(digest)
    }

    #[inline(never)]
    fn wait(&self, term: Term<T>, since: i64) {
        self.memory.borrow_mut().waiting.push((term, since));
    }

    #[inline(never)]
    fn abandon(&self, count: usize) {
        let waiting = &mut self.memory.borrow_mut().waiting;
        waiting.truncate(waiting.len() - count);
    }
}

impl<K, T: Hash + Eq> Rewrites<K, T> {
    #[inline(never)]
    fn find(&self, term: &Term<T>, mark: u64) -> Option<Term<T>> {
        let (result, credit) = self.memory.borrow_mut().results.find(term, mark)?;
        self.debt(term.digest()).update(|debt| debt.saturating_sub(credit));
        HIT.set(true);
        Some(result)
    }

    /// Stores the result for those of the last waiting terms where that pays.
    #[inline(never)]
    fn settle(&self, count: usize, mark: u64, result: &Term<T>) {
        let Memory { waiting, results, .. } = &mut *self.memory.borrow_mut();
        for (term, since) in std::iter::from_fn(|| waiting.pop()).take(count) {
            // The debt may have risen since the term began to wait.
            let (digest, steps) = (term.digest(), clock().wrapping_sub(since));
            if self.is_costly(digest, steps) || steps >= WORTH && self.picks(digest) {
                self.debt(digest).update(|debt| MOST_DEBT.min(debt + 1));
                set_clock_back(steps);
                let credit = (steps / STEPS_PER_CREDIT).min(LEVEL.into()) as u16;
                results.insert(term, mark, result.clone(), credit);
            }
        }
    }
}
