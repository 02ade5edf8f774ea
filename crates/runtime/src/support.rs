//! What the macros' output refers to. Authors do not name these.
//!
//! Several wrappers choose a behaviour by type: an inherent method serves the special types, and a
//! trait method of the same name, which Rust tries second, serves all others.

pub use crate::cache::{Table, cached, rewrites};
pub use crate::domains::Next;
pub use crate::site::Sites;
use crate::syntax::Tree;
use crate::syntax::binding::{Hidden, Near};
use crate::watch::Stored;
use crate::{Lifted, List, Set, Shared, Show, Shown, Term};
pub use inventory;
use std::borrow::Cow;
use std::rc::Rc;

/// Every fallback trait, for `use …::*`.
pub mod fallbacks {
    pub use super::{At as _, Identity as _, Opaque as _, Total as _, Uncons as _};
    pub use crate::fitting::ways::*;
    pub use crate::search::Incomparable as _;
    pub use crate::syntax::binding::Unbinding as _;
    pub use crate::syntax::context::Unscoped as _;
}

/// Looks through a handle.
pub struct See<T>(pub T);
/// Makes a reference to a reference a single one.
pub struct Peel<T>(pub T);
/// Clones what is borrowed, and moves what is not.
pub struct Own<T>(pub T);
/// Keeps a value for a trace, or tells whether it is ⊥.
pub struct Probe<'a, T: ?Sized>(pub &'a T);

macro_rules! see_through {
    ($($handle:ident),*) => {$(
        impl<'a, T> See<&'a $handle<T>> {
            #[inline(always)]
            pub fn get(self) -> &'a T {
                self.0
            }
        }
    )*};
}
see_through!(Term, Shared, Box, Rc);

impl<'a, T: ?Sized> Peel<&&'a T> {
    #[inline(always)]
    pub fn get(self) -> &'a T {
        self.0
    }
}

impl<T: Clone> Own<&T> {
    #[inline(always)]
    pub fn get(self) -> T {
        self.0.clone()
    }
}

pub trait Identity<T> {
    fn get(self) -> T;
}

macro_rules! identities {
    ($($wrapper:ident),*) => {$(
        impl<T> Identity<T> for $wrapper<T> {
            #[inline(always)]
            fn get(self) -> T {
                self.0
            }
        }
    )*};
}
identities!(See, Peel, Own);

impl<T: Clone + Show + 'static> Probe<'_, T> {
    pub fn shown(self) -> Shown {
        Rc::new(self.0.clone())
    }
}

/// The items of a slice that a trace keeps. Keeping all would copy every tail of a long one.
const KEPT_ITEMS: usize = 100;

impl<T: Clone + Show + 'static> Probe<'_, [T]> {
    pub fn shown(self) -> Shown {
        let kept = self.0.iter().take(KEPT_ITEMS).map(|item| Rc::new(item.clone()) as Shown);
        let others =
            (self.0.len() > KEPT_ITEMS).then(|| Rc::new(crate::show::Unknown("…")) as Shown);
        Rc::new(kept.chain(others).collect::<Vec<_>>())
    }
}

impl Probe<'_, str> {
    pub fn shown(self) -> Shown {
        Rc::new(self.0.to_owned())
    }
}

impl<'a, T: Show> Probe<'a, T> {
    pub fn visible(self) -> &'a dyn Show {
        self.0
    }
}

impl<T: crate::syntax::Phrase> Probe<'_, T> {
    pub fn tree(self) -> Option<Tree> {
        Some(crate::syntax::shallow(self.0))
    }
}

impl<'a, T: Show + ?Sized> Probe<'a, T> {
    /// For the names in it.
    #[inline(always)]
    pub fn near(self) -> Near<'a, T> {
        Near(self.0)
    }

    /// The same, for a value that is made from others that are near.
    #[inline(always)]
    pub fn made(self) -> Near<'a, T> {
        Near(self.0)
    }

    /// For a value that may borrow, and so cannot be kept.
    pub fn excerpt(self) -> Shown {
        Rc::new(self.0.abridged(200))
    }
}

impl<T: ToOwned<Owned: std::hash::Hash + PartialEq + 'static> + ?Sized> Probe<'_, T> {
    pub fn stored(self) -> Option<Stored> {
        Some(Stored::new(self.0.to_owned()))
    }
}

pub trait Opaque: Sized {
    fn tree(self) -> Option<Tree> {
        None
    }

    #[inline(always)]
    fn near(self) -> Hidden {
        Hidden
    }

    #[inline(always)]
    fn made(self) {}

    fn stored(self) -> Option<Stored> {
        None
    }

    fn shown(self) -> Shown {
        Rc::new(self.visible())
    }

    fn excerpt(self) -> Shown {
        self.shown()
    }

    fn visible(self) -> &'static dyn Show {
        &crate::show::Unknown("…")
    }
}

/// What `?` may be applied to in a rule.
pub trait Strict<T> {
    fn strict(self) -> Result<T, Option<crate::Bottom>>;
}

impl<T> Strict<T> for Lifted<T> {
    #[inline(always)]
    fn strict(self) -> Result<T, Option<crate::Bottom>> {
        self.map_err(Some)
    }
}

impl<T> Strict<T> for Option<T> {
    #[inline(always)]
    fn strict(self) -> Result<T, Option<crate::Bottom>> {
        self.ok_or(None)
    }
}

/// Gives both back, with the closure's parameter known to be of the arguments' type.
#[inline(always)]
pub fn taking<A, R, F: FnOnce(A) -> R>(arguments: A, body: F) -> (A, F) {
    (arguments, body)
}

/// Calls a closure, which keeps a `return` or `?` inside it.
#[inline(always)]
pub fn now<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Equality where the first argument fixes the type of the second.
#[inline(always)]
pub fn same<T: PartialEq>(found: &T, wanted: T) -> bool {
    *found == wanted
}

impl<T: ?Sized> Opaque for Probe<'_, T> {}

impl<T> Probe<'_, Lifted<T>> {
    #[inline(always)]
    pub fn is_bottom(self) -> bool {
        self.0.is_err()
    }
}

pub trait Total: Sized {
    #[inline(always)]
    #[allow(clippy::wrong_self_convention, reason = "it must match the inherent method's receiver")]
    fn is_bottom(self) -> bool {
        false
    }
}

impl<T: ?Sized> Total for Probe<'_, T> {}

/// A sequence that a list pattern can take apart.
pub trait Uncons {
    type Item;
    fn uncons(&self) -> Option<(&Self::Item, &Self)>;
    fn __items(&self) -> Cow<'_, [Self::Item]>
    where
        Self::Item: Clone;
}

impl<T> Uncons for [T] {
    type Item = T;

    #[inline(always)]
    fn uncons(&self) -> Option<(&T, &[T])> {
        self.split_first()
    }

    fn __items(&self) -> Cow<'_, [T]>
    where
        T: Clone,
    {
        self.into()
    }
}

impl<T> Uncons for List<T> {
    type Item = T;

    #[inline(always)]
    fn uncons(&self) -> Option<(&T, &List<T>)> {
        self.split()
    }

    fn __items(&self) -> Cow<'_, [T]>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }
}

/// `xs[i]` for all but a context, which has an inherent method of this name.
pub trait At<I>: std::ops::Index<I> {
    #[inline(always)]
    #[track_caller]
    fn __at(&self, index: I) -> &Self::Output {
        &self[index]
    }
}

impl<I, T: std::ops::Index<I> + ?Sized> At<I> for T {}

/// The rest of a list, as the type that a premise takes. That of a `Vec` is a slice, and must be copied.
pub trait Rest<T: ?Sized> {
    type Lent: std::ops::Deref<Target = T>;
    fn lend(self) -> Self::Lent;
}

impl<'a, T: ?Sized> Rest<T> for &'a T {
    type Lent = &'a T;

    #[inline(always)]
    fn lend(self) -> &'a T {
        self
    }
}

impl<T: Clone> Rest<Vec<T>> for &[T] {
    type Lent = Box<Vec<T>>;

    fn lend(self) -> Box<Vec<T>> {
        crate::limits::charge(self.len() as u64 / 4);
        Box::new(self.to_vec())
    }
}

impl<T: Clone> Rest<List<T>> for &[T] {
    type Lent = Box<List<T>>;

    fn lend(self) -> Box<List<T>> {
        Box::new(crate::Lift::lift(self))
    }
}

/// Lends it as the type that is wanted.
#[inline(always)]
pub fn lend<T: ?Sized, R: Rest<T>>(rest: R) -> Lent<T, R> {
    Lent(rest.lend())
}

pub struct Lent<T: ?Sized, R: Rest<T>>(R::Lent);

impl<T: ?Sized, R: Rest<T>> Lent<T, R> {
    #[inline(always)]
    pub fn get(&self) -> &T {
        &self.0
    }
}

/// A collection that `..` can spread.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a list or set of `{T}`")]
pub trait Spread<T>: Sized {
    fn vector(self) -> Vec<T>;

    fn list(self) -> List<T> {
        self.vector().into_iter().collect()
    }
}

macro_rules! spreads {
    ($($collection:ty),*) => {$(
        impl<T: Clone> Spread<T> for $collection {
            fn vector(self) -> Vec<T> {
                self.iter().cloned().collect()
            }
        }
    )*};
}
spreads!(&Vec<T>, &[T], Set<T>, &Set<T>, &Option<T>, Option<T>);

impl<T> Spread<T> for Vec<T> {
    fn vector(self) -> Vec<T> {
        self
    }
}

impl<T: Clone> Spread<T> for &List<T> {
    fn vector(self) -> Vec<T> {
        self.iter().cloned().collect()
    }

    #[inline(always)]
    fn list(self) -> List<T> {
        self.clone()
    }
}

impl<T: Clone> Spread<T> for List<T> {
    fn vector(self) -> Vec<T> {
        (&self).vector()
    }

    #[inline(always)]
    fn list(self) -> List<T> {
        self
    }
}

/// A sequence that `[a, b, ..rest]` can build, from its end.
#[diagnostic::on_unimplemented(message = "expected `{Self}`, found a list")]
pub trait Sequence: Default {
    type Item;
    fn prepend(self, item: Self::Item) -> Self;
    fn prepend_all(self, items: impl Spread<Self::Item>) -> Self;
}

impl<T> Sequence for List<T> {
    type Item = T;

    #[inline(always)]
    fn prepend(self, item: T) -> Self {
        self.push_front(item)
    }

    #[inline]
    fn prepend_all(self, items: impl Spread<T>) -> Self {
        if self.is_empty() { items.list() } else { self.after(items.vector()) }
    }
}

impl<T> Sequence for Vec<T> {
    type Item = T;

    fn prepend(mut self, item: T) -> Self {
        self.insert(0, item);
        self
    }

    fn prepend_all(self, items: impl Spread<T>) -> Self {
        let mut items = items.vector();
        crate::limits::charge((items.len() + self.len()) as u64 / 4);
        items.extend(self);
        items
    }
}
