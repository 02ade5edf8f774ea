//! The untyped trees that the parser builds and the printer reads.

use super::binding;
use super::grammar::{Category, Form, Shape, Sort};
use crate::limits::{Deep, Finally, deep, step};
use crate::{Int, List, Name, Place, Set, Term, Text};
use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

/// A phrase of any category.
#[doc(hidden)]
#[derive(Clone)]
pub enum Tree {
    Int(Int),
    Name(Name),
    Text(Text),
    Bool(bool),
    /// A list, or an option as a list of at most one.
    Many(Rc<[Tree]>),
    Node(Rc<Compound>, Place),
    /// A phrase of a category with a plugged-in parser.
    Opaque(&'static Category, Rc<dyn Any>, Place),
}

pub struct Compound {
    pub(super) category: &'static Category,
    pub number: usize,
    pub(super) children: Deep<Vec<Tree>>,
}

/// A syntactic category, or anything else that a form's field can hold.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a syntactic category",
    label = "declare it with `#[syntax]`"
)]
pub trait Phrase: Sized + 'static {
    #[doc(hidden)]
    const SHAPE: Shape = Shape::One;
    #[doc(hidden)]
    fn sort() -> Sort;
    #[doc(hidden)]
    fn to_tree(&self) -> Tree;
    #[doc(hidden)]
    fn from_tree(tree: &Tree) -> Self;

    /// The variables that no form `binds`.
    fn free(&self) -> Set<Name> {
        binding::free(&self.to_tree())
    }

    /// The phrase with `replacement` for each free `variable`. Binders are renamed so as to capture nothing.
    fn substitute(&self, variable: &Name, replacement: &impl Phrase) -> Self {
        Self::from_tree(&binding::substitute(&self.to_tree(), *variable, &replacement.to_tree()))
    }

    /// Whether the two differ only in the names of bound variables.
    fn alpha_eq(&self, other: &Self) -> bool {
        binding::alpha_eq(&self.to_tree(), &other.to_tree())
    }
}

impl Compound {
    pub(super) fn form(&self) -> &'static Form {
        &self.category.forms[self.number]
    }

    pub fn child<T: Phrase>(&self, field: usize) -> T {
        deep(|| T::from_tree(&self.children[field]))
    }
}

#[doc(hidden)]
impl Tree {
    pub fn node(category: &'static Category, number: usize, children: Vec<Tree>) -> Tree {
        Tree::Node(
            Rc::new(Compound { category, number, children: Deep::new(children) }),
            Place::NONE,
        )
    }

    pub fn opaque(category: &'static Category, phrase: impl Any) -> Tree {
        Tree::Opaque(category, Rc::new(phrase), Place::NONE)
    }

    pub fn as_node(&self) -> &Compound {
        let Tree::Node(node, _) = self else { mismatch() };
        node
    }

    pub fn as_opaque<T: Clone + 'static>(&self) -> T {
        let Tree::Opaque(_, phrase, _) = self else { mismatch() };
        phrase.downcast_ref().cloned().unwrap_or_else(|| mismatch())
    }

    /// The phrases in a field: those of a list or option, or else the one.
    pub(super) fn items(&self) -> &[Tree] {
        if let Tree::Many(items) = self { items } else { std::slice::from_ref(self) }
    }

    pub(super) fn place(&self) -> Place {
        match self {
            Tree::Name(name) => name.place(),
            Tree::Node(_, place) | Tree::Opaque(_, _, place) => *place,
            _ => Place::NONE,
        }
    }

    pub(super) fn at(mut self, new: Place) -> Tree {
        if let Tree::Node(_, place) | Tree::Opaque(_, _, place) = &mut self {
            *place = new;
        }
        self
    }
}

thread_local! {
    /// How many more handles and items a conversion for printing may enter.
    static BUDGET: Cell<usize> = const { Cell::new(usize::MAX) };
}

fn spend() -> bool {
    step();
    BUDGET.replace(BUDGET.get().saturating_sub(1)) > 0
}

/// The tree of a phrase, with `…` for all but its first parts. It is fit only to be printed.
pub(super) fn abridged(phrase: &impl Phrase, parts: usize) -> Tree {
    let outer = BUDGET.replace(parts);
    let _restore = Finally(|| BUDGET.set(outer));
    phrase.to_tree()
}

fn mismatch() -> ! {
    unreachable!("a tree is built from the same table that reads it")
}

macro_rules! leaves {
    ($($ty:ty: $variant:ident),*) => {$(
        impl Phrase for $ty {
            fn sort() -> Sort {
                Sort::$variant
            }
            fn to_tree(&self) -> Tree {
                Tree::$variant(self.to_owned())
            }
            fn from_tree(tree: &Tree) -> Self {
                let Tree::$variant(value) = tree else { mismatch() };
                value.to_owned()
            }
        }
    )*};
}
leaves!(Int: Int, Name: Name, Text: Text, bool: Bool);

impl<T: Phrase> Phrase for Term<T> {
    const SHAPE: Shape = T::SHAPE;

    fn sort() -> Sort {
        T::sort()
    }

    fn to_tree(&self) -> Tree {
        if !spend() {
            return Tree::Name(crate::name("…"));
        }
        deep(|| self.form().to_tree()).at(self.place())
    }

    fn from_tree(tree: &Tree) -> Self {
        Term::at(tree.place(), T::from_tree(tree))
    }
}

macro_rules! collections {
    ($($collection:ident: $shape:ident, |$items:ident| $collect:expr;)*) => {$(
        impl<T: Phrase> Phrase for $collection<T> {
            const SHAPE: Shape = Shape::$shape;
            fn sort() -> Sort {
                T::sort()
            }
            fn to_tree(&self) -> Tree {
                Tree::Many(deep(|| self.iter().map_while(|item| spend().then(|| item.to_tree())).collect()))
            }
            fn from_tree(tree: &Tree) -> Self {
                let $items = tree.items().iter().map(T::from_tree);
                $collect
            }
        }
    )*};
}
collections! {
    Vec: Many, |items| items.collect();
    List: Many, |items| items.collect();
    Option: Optional, |items| items.into_iter().next();
}
