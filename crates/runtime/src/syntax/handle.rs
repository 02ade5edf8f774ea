//! A term in a tree, which is converted only if it is looked into.

use super::tree::shallow;
use super::{Phrase, Tree};
use crate::Term;
use crate::domains::Notes;
use std::any::Any;
use std::cell::OnceCell;

#[doc(hidden)]
pub struct Handle<T: ?Sized = dyn Held> {
    opened: OnceCell<Tree>,
    term: T,
}

#[doc(hidden)]
pub trait Held: Any {
    fn open(&self) -> Tree;
    fn notes(&self) -> &Notes;
    fn address(&self) -> usize;
}

impl<T: Phrase> Held for Term<T> {
    fn open(&self) -> Tree {
        shallow(self.form()).at(self.place())
    }

    fn notes(&self) -> &Notes {
        Term::notes(self)
    }

    fn address(&self) -> usize {
        std::ptr::from_ref(self.form()).addr()
    }
}

impl<T: Phrase> Handle<Term<T>> {
    pub(super) fn new(term: Term<T>) -> Self {
        Handle { opened: OnceCell::new(), term }
    }
}

impl Handle {
    pub(super) fn opened(&self) -> &Tree {
        self.opened.get_or_init(|| self.term.open()).opened()
    }

    pub(super) fn notes(&self) -> &Notes {
        self.term.notes()
    }

    pub(super) fn term<T: Phrase>(&self) -> Option<&Term<T>> {
        (&self.term as &dyn Any).downcast_ref()
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.term.address() == other.term.address()
    }
}
