//! The memory of `cached` functions.
//!
//! Tables are emptied when the outermost cached call returns, so no result outlives the arguments'
//! surroundings and a long session does not grow. [`free_late`] delays only the freeing.

mod results;
pub mod rewrites;

use crate::limits::{Finally, aside};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::mem::ManuallyDrop;
use std::thread::LocalKey;

/// The results of one function. A process that ends at a limit does not stay to free them.
pub type Table<K, V> = RefCell<ManuallyDrop<FxHashMap<K, V>>>;

thread_local! {
    /// Whether a cached call is under way.
    static ACTIVE: Cell<bool> = const { Cell::new(false) };
    static OFF: Cell<bool> = const { Cell::new(false) };
    static HIT: Cell<bool> = const { Cell::new(false) };
    static FREES_LATE: Cell<bool> = const { Cell::new(false) };
    /// How to empty each table that holds something.
    static FILLED: RefCell<Vec<Box<dyn FnOnce()>>> = const { RefCell::new(Vec::new()) };
}

/// Evaluates with every cache off.
pub fn uncached<R>(evaluate: impl FnOnce() -> R) -> R {
    let was_off = OFF.replace(true);
    let _restore = Finally(|| OFF.set(was_off));
    evaluate()
}

/// From now on a rewriter's results are freed when it next starts, and the last ones never. That
/// suits a process that is about to end: freeing can take half as long as the evaluation did.
pub fn free_late() {
    FREES_LATE.set(true);
}

/// Gives the remembered result for `key`, or computes and remembers it. ⊥ is not remembered.
#[inline]
pub fn cached<K: Hash + Eq, V: Clone>(
    table: &'static LocalKey<Table<K, V>>,
    key: K,
    is_bottom: fn(&V) -> bool,
    compute: impl Fn() -> V,
) -> V {
    if OFF.get() {
        return compute();
    }
    if !ACTIVE.get() {
        return outermost(is_bottom, &compute);
    }
    if let Some(known) = table.with_borrow(|table| table.get(&key).cloned()) {
        HIT.set(true);
        return known;
    }
    let result = compute();
    if !is_bottom(&result) {
        table.with_borrow_mut(|results| {
            if results.is_empty() {
                let empty = || drop(ManuallyDrop::into_inner(table.take()));
                FILLED.with_borrow_mut(|filled| filled.push(Box::new(empty)));
            }
            results.insert(key, result.clone());
        });
    }
    result
}

/// Makes the outermost cached call, and then empties the tables.
fn with_tables<R>(call: impl FnOnce() -> R) -> R {
    ACTIVE.set(true);
    HIT.set(false);
    let _empty = Finally(|| {
        ACTIVE.set(false);
        FILLED.take().into_iter().for_each(|empty| empty());
    });
    call()
}

#[cold]
fn outermost<V>(is_bottom: fn(&V) -> bool, compute: &dyn Fn() -> V) -> V {
    with_tables(|| {
        let result = compute();
        // A remembered term has the places of its first occurrence, which need not be the one that failed.
        if is_bottom(&result) && HIT.get() {
            aside(|| uncached(compute)).unwrap_or(result)
        } else {
            result
        }
    })
}
