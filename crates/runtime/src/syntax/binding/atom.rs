//! A name with its sort.

use crate::syntax::grammar::NameSort;
use crate::syntax::{Phrase, Tree};
use crate::{Name, Term};
use std::cmp::Ordering;

/// The one name space of all plain names.
static PLAIN: NameSort = NameSort { name: "Name", var: None, pattern: None, file: "", line: 0 };

thread_local! {
    static RENAMED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Whether any name of a declared sort was ever renamed. Until then, printing has none to restore.
pub(in crate::syntax) fn were_renamed() -> bool {
    RENAMED.get()
}

/// A name of some sort.
#[derive(Clone, Copy)]
pub struct Atom {
    sort: &'static NameSort,
    name: Name,
    /// What it was called before it was renamed, and where.
    written: Name,
}

/// A sort of names, as `#[name]` declares one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a sort of names",
    label = "declare one with `#[name]`"
)]
pub trait Sorted: Phrase + Ord + Clone + crate::Show {
    fn names() -> &'static NameSort;
}

/// A name that something can be substituted for: one of a declared sort, or a plain [`Name`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a name",
    label = "only a name can be replaced"
)]
pub trait Variable {
    #[doc(hidden)]
    fn atom(&self) -> Atom;
}

impl Variable for Name {
    fn atom(&self) -> Atom {
        Atom::new(&PLAIN, *self)
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Variable> Variable for $pointer {
            fn atom(&self) -> Atom {
                (**self).atom()
            }
        }
    )*};
}
pointers!(&T, &mut T, Term<T>, Box<T>, std::rc::Rc<T>, crate::Shared<T>);

impl Atom {
    pub fn new(sort: &'static NameSort, name: Name) -> Self {
        Atom { sort, name, written: name }
    }

    pub fn name(&self) -> Name {
        self.name
    }

    pub fn sort(&self) -> &'static NameSort {
        self.sort
    }

    pub fn place(&self) -> crate::Place {
        self.written.place()
    }

    pub(super) fn is_plain(&self) -> bool {
        std::ptr::eq(self.sort, &PLAIN)
    }

    pub(in crate::syntax) fn is_as_written(&self) -> bool {
        self.name == self.written
    }

    /// The name as the program has it.
    pub(super) fn original(&self) -> Atom {
        Atom::new(self.sort, self.written)
    }

    /// The first other spelling that is not taken.
    pub(super) fn renamed(&self, taken: impl Fn(&Atom) -> bool) -> Atom {
        if self.is_plain() {
            return self.name.fresh(|name| *name == self.name || taken(&name.atom())).atom();
        }
        let mut spellings = self.sort.variants(self.written).map(|name| self.spelt(name));
        let found = spellings.find(|own| {
            crate::limits::step();
            own != self && !taken(own)
        });
        found.unwrap_or_else(|| {
            panic!(
                "the sort `{}` has no name left to rename `{}` to; give it a wider `pattern`",
                self.sort.name, self.name
            )
        })
    }

    pub(super) fn spelt(&self, name: Name) -> Atom {
        RENAMED.set(true);
        Atom { name, ..*self }
    }

    pub(super) fn to_tree(self) -> Tree {
        if self.is_plain() { Tree::Name(self.name) } else { Tree::Atom(self) }
    }

    /// An order that is quick, and means nothing.
    pub(super) fn key(&self) -> (usize, usize) {
        (self.name.index(), std::ptr::from_ref(self.sort).addr())
    }
}

impl PartialEq for Atom {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.sort == other.sort
    }
}

impl Eq for Atom {}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Self) -> Ordering {
        self.name.cmp(&other.name).then_with(|| self.key().cmp(&other.key()))
    }
}

impl std::hash::Hash for Atom {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
