//! The untyped trees that the parser builds and the printer reads.

use super::binding::{self, Atom, Replacement, Variable};
use super::grammar::{Category, Form, Shape, Sort};
use super::handle::Handle;
use crate::limits::{Deep, Finally, deep, step};
use crate::{Int, List, Name, Place, Real, Set, Term, Text};
use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

/// A phrase of any category.
#[doc(hidden)]
#[derive(Clone)]
pub enum Tree {
    Int(Int),
    Real(Real),
    Name(Name),
    /// A name of a declared sort.
    Atom(Atom),
    Text(Text),
    Char(char),
    Bool(bool),
    /// A list, or an option as a list of at most one.
    Many(Rc<[Tree]>),
    Node(Rc<Compound>, Place),
    /// A phrase of a category with a plugged-in parser.
    Opaque(&'static Category, Rc<dyn Any>, Place),
    /// A term in a [`shallow`] tree.
    Handle(Rc<Handle>),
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

    /// The variables that no form `binds`, of any sort. For one sort, call its own `free`.
    fn free(&self) -> Set<Name> {
        let names = binding::summary(&shallow(self));
        names.free().iter().chain(&names.exports).map(Atom::name).collect()
    }

    /// The phrase with `replacement` for each free `variable`. Binders are renamed so as to capture nothing.
    ///
    /// Where only a name can stand, as in an assignment, the replacement must be a variable.
    #[track_caller]
    fn substitute(&self, variable: impl Variable, replacement: impl Replacement) -> Self {
        Self::from_tree(&binding::substitute(
            &shallow(self),
            [(variable.atom(), replacement.tree())],
        ))
    }

    /// The phrase with each value of a map for its key, all at once.
    #[track_caller]
    fn substitute_all<X: Variable, U: Phrase>(
        &self,
        replacements: impl std::borrow::Borrow<crate::Map<X, U>>,
    ) -> Self {
        let pairs =
            replacements.borrow().iter().map(|(variable, new)| (variable.atom(), shallow(new)));
        Self::from_tree(&binding::substitute(&shallow(self), pairs))
    }

    /// Whether the two differ only in the names of bound variables. For declared sorts of names, `==` says the same.
    fn alpha_eq(&self, other: &Self) -> bool {
        binding::alike(&shallow(self), &shallow(other))
    }
}

impl Compound {
    pub(super) fn form(&self) -> &'static Form {
        &self.category.forms[self.number]
    }

    /// The number of a field.
    pub(super) fn field(&self, name: &str) -> usize {
        self.form().fields.iter().position(|field| field.name == name).unwrap_or_else(|| mismatch())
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
        let Tree::Node(node, _) = self.opened() else { mismatch() };
        node
    }

    pub fn as_opaque<T: Clone + 'static>(&self) -> T {
        let Tree::Opaque(_, phrase, _) = self.opened() else { mismatch() };
        phrase.downcast_ref().cloned().unwrap_or_else(|| mismatch())
    }

    pub fn as_atom(&self) -> Atom {
        let Tree::Atom(atom) = self else { mismatch() };
        *atom
    }

    /// The tree with its root converted.
    pub(super) fn opened(&self) -> &Tree {
        if let Tree::Handle(handle) = self { handle.opened() } else { self }
    }

    /// The tree with all of it converted.
    pub(super) fn expanded(&self) -> Tree {
        step();
        deep(|| self.opened().of(self.opened().inside().iter().map(Tree::expanded).collect()))
    }

    /// Whether both are one term.
    pub(super) fn is_same(&self, other: &Tree) -> bool {
        matches!((self, other), (Tree::Handle(a), Tree::Handle(b)) if a.is_same(b))
    }

    /// The fields of a node, or the items of a list.
    pub(super) fn inside(&self) -> &[Tree] {
        match self {
            Tree::Node(node, _) => &node.children,
            Tree::Many(items) => items,
            _ => &[],
        }
    }

    /// The same tree with others inside it.
    pub(super) fn of(&self, inside: Vec<Tree>) -> Tree {
        match self {
            Tree::Node(node, place) => Tree::node(node.category, node.number, inside).at(*place),
            Tree::Many(_) => Tree::Many(inside.into()),
            leaf => leaf.clone(),
        }
    }

    /// The same with just one changed.
    pub(super) fn with(&self, at: usize, new: Tree) -> Tree {
        let mut inside = self.inside().to_vec();
        inside[at] = new;
        self.of(inside)
    }

    pub(crate) fn text(&self) -> String {
        let mut out = crate::Printer::new();
        super::printer::print(&self.expanded(), &mut out);
        out.into_text()
    }

    /// The phrases in a field: those of a list or option, or else the one.
    pub(crate) fn items(&self) -> &[Tree] {
        if let Tree::Many(items) = self { items } else { std::slice::from_ref(self) }
    }

    pub(super) fn place(&self) -> Place {
        match self {
            Tree::Name(name) => name.place(),
            Tree::Atom(atom) => atom.place(),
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
    /// Whether a conversion stops at terms.
    static SHALLOW: Cell<bool> = const { Cell::new(false) };
}

/// The tree of a phrase, with a handle for each term in it.
#[doc(hidden)]
pub fn shallow(phrase: &impl Phrase) -> Tree {
    let (outer, budget) = (SHALLOW.replace(true), BUDGET.replace(usize::MAX));
    let _restore = Finally(|| {
        SHALLOW.set(outer);
        BUDGET.set(budget);
    });
    phrase.to_tree()
}

fn spend() -> bool {
    step();
    BUDGET.replace(BUDGET.get().saturating_sub(1)) > 0
}

/// The tree of a phrase, with `…` for all but its first parts. Its binders have the program's names where
/// those do not clash. It is fit only to be printed.
pub(super) fn abridged<T: Phrase>(phrase: &T, parts: usize) -> Tree {
    let tree = binding::were_renamed()
        .then(|| shallow(phrase))
        .filter(|tree| binding::summary(tree).is_renamed);
    let restored = tree.map(|tree| T::from_tree(&binding::restored(&tree)));
    let (outer, was_shallow) = (BUDGET.replace(parts), SHALLOW.take());
    let _restore = Finally(|| {
        BUDGET.set(outer);
        SHALLOW.set(was_shallow);
    });
    restored.as_ref().unwrap_or(phrase).to_tree()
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
leaves!(Int: Int, Real: Real, Name: Name, Text: Text, char: Char, bool: Bool);

impl<T: Phrase> Phrase for Term<T> {
    const SHAPE: Shape = T::SHAPE;

    fn sort() -> Sort {
        T::sort()
    }

    fn to_tree(&self) -> Tree {
        if SHALLOW.get() && T::SHAPE == Shape::One && matches!(T::sort(), Sort::Category(_)) {
            return Tree::Handle(Rc::new(Handle::new(self.clone())));
        }
        if !spend() {
            return Tree::Name(crate::name("…"));
        }
        deep(|| self.form().to_tree()).at(self.place())
    }

    fn from_tree(tree: &Tree) -> Self {
        match tree {
            Tree::Handle(handle) if let Some(term) = handle.term::<T>() => term.clone(),
            _ => Term::at(tree.place(), T::from_tree(tree)),
        }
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
