//! The memory of cached functions that take a term to a term.
//!
//! Such a function is called very often, and most calls are cheaper than a table's entry. So a
//! term that the function leaves alone is marked on its own node, and any other result is stored
//! only if it took enough steps. A stored result also keeps its terms alive, which slows all
//! allocation down. So each kind of term has a debt, which storing raises and a hit lowers, and the
//! higher it is, the fewer of that kind are stored or even looked for. The term's hash picks them, so
//! two evaluations that run into each other soon meet at one, and the kind recovers.

use super::{ACTIVE, FILLED, HIT, OFF, close, open};
use crate::Term;
use crate::limits::{clock, step};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::ops::ControlFlow;
use std::thread::LocalKey;

/// The steps that make a result worth storing, not counting those of the stored results that it used.
const WORTH: i64 = 12;
/// How many stored results one hit pays for.
const PAYS_FOR: u16 = 8;
/// The debt that halves the share of results that are stored.
const HALVING: u16 = 32;
/// At the worst, one result in 256 is stored.
const MOST_DEBT: u16 = 8 * HALVING;
/// A table that reaches this many results starts afresh, so that a long evaluation does not fill the memory.
const MOST: usize = 1 << 21;
/// How many terms of one chain of tail calls wait for its result, so that an endless chain stays small.
const MOST_WAITING: usize = 1 << 16;

thread_local! {
    static LAST_MARK: Cell<u64> = const { Cell::new(0) };
    /// The steps that stored results stand for.
    static STORED: Cell<i64> = const { Cell::new(0) };
}

/// The results of one function. `K` is the tuple of its other arguments, which seldom change.
pub struct Rewrites<K, T> {
    memory: RefCell<Memory<K, T>>,
    /// By the lowest byte of a term's digest.
    debts: [Cell<u16>; 256],
}

struct Memory<K, T> {
    /// The other arguments of the last call, and their mark.
    last: Option<(K, u64)>,
    /// A mark is never 0, and is never given out again, so one that is left on a term does no harm.
    marks: FxHashMap<K, u64>,
    results: HashTable<Entry<T>>,
}

struct Entry<T> {
    hash: u64,
    mark: u64,
    term: Term<T>,
    result: Term<T>,
}

impl<K, T> Memory<K, T> {
    const fn new() -> Self {
        let marks = FxHashMap::with_hasher(FxBuildHasher);
        Memory { last: None, marks, results: HashTable::new() }
    }
}

impl<K, T> Rewrites<K, T> {
    /// No results.
    #[allow(clippy::new_without_default, reason = "only a constant initialiser calls it")]
    pub const fn new() -> Self {
        Rewrites { memory: RefCell::new(Memory::new()), debts: [const { Cell::new(0) }; 256] }
    }

    fn empty(&self) {
        self.debts.iter().for_each(|debt| debt.set(0));
        drop(self.memory.replace(Memory::new()));
    }

    #[inline(always)]
    fn debt(&self, digest: u64) -> &Cell<u16> {
        &self.debts[usize::from(digest as u8)]
    }

    /// Whether a term is among the share of its kind that the table takes.
    #[inline(always)]
    fn picks(&self, digest: u64) -> bool {
        ((digest >> 32) as u32).trailing_zeros() >= u32::from(self.debt(digest).get() / HALVING)
    }
}

/// A call whose result is not known yet.
struct Pending {
    /// 0 if caches are off.
    mark: u64,
    since: i64,
    is_picked: bool,
    outermost: bool,
}

/// A count of the steps that no stored result stands for.
#[inline(always)]
fn unstored_steps() -> i64 {
    clock().wrapping_sub(STORED.get())
}

/// Where the table keeps a term. The lowest byte of a digest varies too little to choose a bucket.
fn table_hash(digest: u64, mark: u64) -> u64 {
    digest ^ (digest >> 8) ^ mark
}

/// Applies the function to a term and the other arguments, which `are_others` knows and `others` copies.
/// `body` gives the result, or the term of a tail call. Most terms of such a chain are freed at once.
#[inline(always)]
pub fn rewrite<K: Hash + Eq + Clone, T: Hash + Eq>(
    rewrites: &'static LocalKey<Rewrites<K, T>>,
    term: &Term<T>,
    are_others: impl Fn(&K) -> bool + Copy,
    others: impl Fn() -> K + Copy,
    body: impl Fn(&Term<T>) -> ControlFlow<Term<T>, Term<T>>,
) -> Term<T> {
    let first = match recall(rewrites, term, are_others, others) {
        Ok(known) => return known,
        Err(pending) => pending,
    };
    let mut waiting = Vec::new();
    let mut last: Option<(Pending, Term<T>)> = None;
    let mut result = loop {
        let next = match body(last.as_ref().map_or(term, |(_, current)| current)) {
            ControlFlow::Break(result) => break result,
            ControlFlow::Continue(next) => next,
        };
        if let Some(call) =
            last.take().filter(|(pending, _)| pending.is_picked && waiting.len() < MOST_WAITING)
        {
            waiting.push(call);
        }
        step();
        match recall(rewrites, &next, are_others, others) {
            Ok(known) => break known,
            Err(pending) => last = Some((pending, next)),
        }
    };
    while let Some((pending, current)) = last.take().or_else(|| waiting.pop()) {
        result = pending.keep(rewrites, &current, result);
    }
    first.keep(rewrites, term, result)
}

/// The remembered result, or else the call that is to find it.
#[inline(always)]
fn recall<K: Hash + Eq + Clone, T: Hash + Eq>(
    rewrites: &'static LocalKey<Rewrites<K, T>>,
    term: &Term<T>,
    are_others: impl FnOnce(&K) -> bool,
    others: impl FnOnce() -> K,
) -> Result<Term<T>, Pending> {
    if OFF.get() {
        return Err(Pending { mark: 0, since: 0, is_picked: false, outermost: false });
    }
    let last = rewrites.with(|rewrites| match &rewrites.memory.borrow().last {
        Some((key, mark)) if are_others(key) => Some(*mark),
        _ => None,
    });
    let (mark, outermost) = last.map_or_else(|| switch(rewrites, others), |mark| (mark, false));
    // The outermost call has a new mark, and so finds nothing.
    if term.mark().get() == mark {
        return Ok(term.clone());
    }
    let digest = term.digest();
    let is_picked = rewrites.with(|rewrites| rewrites.picks(digest));
    let known = if is_picked { find(rewrites, term, mark) } else { None };
    known.ok_or_else(|| Pending { mark, since: unstored_steps(), is_picked, outermost })
}

/// The mark for other arguments than the last, and whether this is the outermost cached call.
#[cold]
#[inline(never)]
fn switch<K: Hash + Eq + Clone, T>(
    rewrites: &'static LocalKey<Rewrites<K, T>>,
    others: impl FnOnce() -> K,
) -> (u64, bool) {
    let (key, outermost) = (others(), !ACTIVE.get());
    let mark = rewrites.with(|Rewrites { memory, .. }| {
        let memory = &mut *memory.borrow_mut();
        if memory.last.is_none() {
            let empty = || rewrites.with(Rewrites::empty);
            FILLED.with_borrow_mut(|filled| filled.push(Box::new(empty)));
        }
        let fresh = || LAST_MARK.replace(LAST_MARK.get() + 1) + 1;
        let mark = *memory.marks.entry(key.clone()).or_insert_with(fresh);
        memory.last = Some((key, mark));
        mark
    });
    if outermost {
        open();
    }
    (mark, outermost)
}

#[inline(never)]
fn find<K, T: Hash + Eq>(
    rewrites: &'static LocalKey<Rewrites<K, T>>,
    term: &Term<T>,
    mark: u64,
) -> Option<Term<T>> {
    let (digest, hash) = (term.digest(), table_hash(term.digest(), mark));
    let is_it = |entry: &Entry<T>| entry.hash == hash && entry.mark == mark && entry.term == *term;
    rewrites.with(|rewrites| {
        let result = rewrites.memory.borrow().results.find(hash, is_it)?.result.clone();
        rewrites.debt(digest).update(|debt| debt.saturating_sub(PAYS_FOR));
        HIT.set(true);
        Some(result)
    })
}

impl Pending {
    /// Gives the call's result back, and remembers it if that pays.
    #[inline(always)]
    fn keep<K, T: Hash>(
        self,
        rewrites: &'static LocalKey<Rewrites<K, T>>,
        term: &Term<T>,
        result: Term<T>,
    ) -> Term<T> {
        if self.mark != 0 && result.is_same(term) {
            term.mark().set(self.mark);
        }
        let steps = unstored_steps().wrapping_sub(self.since);
        if self.is_picked && steps >= WORTH {
            store(rewrites, self.mark, term, &result, steps);
        }
        result
    }
}

#[inline(never)]
fn store<K, T: Hash>(
    rewrites: &'static LocalKey<Rewrites<K, T>>,
    mark: u64,
    term: &Term<T>,
    result: &Term<T>,
    steps: i64,
) {
    let (digest, hash) = (term.digest(), table_hash(term.digest(), mark));
    rewrites.with(|rewrites| {
        // The debt may have risen since the call began.
        if !rewrites.picks(digest) {
            return;
        }
        rewrites.debt(digest).update(|debt| MOST_DEBT.min(debt + 1));
        STORED.set(STORED.get().wrapping_add(steps));
        let results = &mut rewrites.memory.borrow_mut().results;
        if results.len() >= MOST {
            results.clear();
        }
        let entry = Entry { hash, mark, term: term.clone(), result: result.clone() };
        results.insert_unique(hash, entry, |entry| entry.hash);
    });
}

impl Drop for Pending {
    #[inline(always)]
    fn drop(&mut self) {
        if self.outermost {
            close();
        }
    }
}
