//! Names for `fresh` premises.
//!
//! A name must be new to the whole derivation, and not just to its rule, or algorithm W would confuse the variables of
//! two operands. So each is numbered after all that were given before.

use super::{Around, Atom, Names, Sorted};
use crate::limits::Finally;
use crate::syntax::Tree;
use crate::syntax::grammar::NameSort;
use std::cell::Cell;

thread_local! {
    static NEXT: Cell<usize> = const { Cell::new(0) };
}

inventory::collect!(&'static NameSort);

scoped_tls_hkt::scoped_thread_local!(static ROOTS: for<'a> &'a (dyn Around + 'a));

/// A name that is not in what a rule has met, nor in the judgment that the search began with, and was not given before.
pub fn fresh<N: Sorted>(around: &dyn Around) -> N {
    let names = with_roots(around);
    N::from_tree(&Tree::Atom(unused(N::names(), &|atom| names.has(atom))))
}

/// The names that a rule has met, and those of the judgment that the search began with.
pub(super) fn with_roots(around: &dyn Around) -> Names {
    let mut names = Names::around(around);
    if ROOTS.is_set() {
        ROOTS.with(|roots| roots.names(&mut names));
    }
    names
}

pub(super) fn unused(sort: &'static NameSort, is_taken: &dyn Fn(&Atom) -> bool) -> Atom {
    loop {
        crate::limits::step();
        let atom = Atom::new(sort, sort.supply(NEXT.replace(NEXT.get() + 1)));
        if !is_taken(&atom) {
            return atom;
        }
    }
}

/// Makes a search whose fresh names keep clear of its inputs.
#[inline]
pub fn rooted<R>(inputs: &dyn Around, search: impl FnOnce() -> R) -> R {
    match ROOTS.is_set() {
        true => ROOTS.with(|outer| ROOTS.set(&(outer, inputs), search)),
        false => ROOTS.set(inputs, search),
    }
}

/// Evaluates with no name given yet, so that a program's result does not depend on what ran before it.
pub(crate) fn afresh<R>(evaluate: impl FnOnce() -> R) -> R {
    let outer = NEXT.take();
    let _restore = Finally(|| NEXT.set(outer));
    evaluate()
}

/// The names that had not been given at some time.
#[derive(Clone, Copy)]
pub struct Supply(usize);

impl Supply {
    /// There is none if the program declares no sort of names, and then a step need not keep its state at hand.
    #[inline]
    pub fn now() -> Option<Self> {
        inventory::iter::<&NameSort>.into_iter().next().map(|_| Supply(NEXT.get()))
    }

    /// Gives those again, for a search that repeats another.
    pub(crate) fn rewind(self) {
        NEXT.set(self.0);
    }

    /// Takes a step whose fresh names depend on its state alone, so that two ways to one state meet.
    #[inline(never)]
    pub fn step<R>(self, state: &dyn Around, step: impl FnOnce() -> R) -> R {
        let outer = NEXT.replace(self.0);
        let result = rooted(state, step);
        NEXT.set(NEXT.get().max(outer));
        result
    }
}
