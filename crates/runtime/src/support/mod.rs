//! What the macros' output refers to. Authors do not name these.
//!
//! Several wrappers choose a behaviour by type: an inherent method serves the special types, and a
//! trait method of the same name, which Rust tries second, serves all others.

mod lists;

pub use crate::cache::{Table, cached, rewrites};
pub use crate::domains::Next;
pub use crate::site::Sites;
use crate::syntax::Tree;
use crate::syntax::binding::{Hidden, Near};
pub use crate::syntax::drawing::{Hints, Sketch};
pub use crate::testing::declaration::{Declaration, Drawn, Typed};
use crate::watch::Stored;
use crate::{Lifted, Shared, Show, Shown, Term};
pub use inventory;
pub use lists::*;
use std::ops::Deref;
use std::rc::Rc;

/// Every fallback trait, for `use …::*`.
pub mod fallbacks {
    pub use super::{At as _, Identity as _, Opaque as _, Total as _, Uncons as _};
    pub use crate::fitting::ways::*;
    pub use crate::search::Incomparable as _;
    pub use crate::syntax::binding::Unbinding as _;
    pub use crate::syntax::context::Unscoped as _;
    pub use crate::testing::declaration::Unphrased as _;
}

/// Looks through a handle.
pub struct See<T>(pub T);
/// Makes a reference to a reference a single one.
pub struct Peel<T>(pub T);
/// Clones what is borrowed, and moves what is not.
pub struct Own<T>(pub T);
/// Keeps a value for a trace, or tells whether it is ⊥.
pub struct Probe<'a, T: ?Sized>(pub &'a T);

pub trait Handle: Deref {}
impl<T> Handle for Term<T> {}
impl<T> Handle for Shared<T> {}
impl<T> Handle for Box<T> {}
impl<T> Handle for Rc<T> {}

// Each wrapper has one inherent method of a name. With several, rustc adds an error to any that leaves a type unknown.
impl<'a, H: Handle> See<&'a H> {
    #[inline(always)]
    pub fn get(self) -> &'a H::Target {
        self.0
    }
}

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

/// What a trace can keep.
pub trait Kept {
    fn kept(&self) -> Shown;
}

impl<T: Clone + Show + 'static> Kept for T {
    fn kept(&self) -> Shown {
        Rc::new(self.clone())
    }
}

/// The items of a slice that a trace keeps. Keeping all would copy every tail of a long one.
const KEPT_ITEMS: usize = 100;

impl<T: Clone + Show + 'static> Kept for [T] {
    fn kept(&self) -> Shown {
        let others = (self.len() > KEPT_ITEMS).then(|| Rc::new(crate::show::Unknown("…")) as Shown);
        Rc::new(self.iter().take(KEPT_ITEMS).map(T::kept).chain(others).collect::<Vec<_>>())
    }
}

impl Kept for str {
    fn kept(&self) -> Shown {
        Rc::new(self.to_owned())
    }
}

impl<T: Kept + ?Sized> Probe<'_, T> {
    pub fn shown(self) -> Shown {
        self.0.kept()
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
#[diagnostic::on_unimplemented(
    message = "`?` needs a `Lifted` value or an `Option`, and this is `{Self}`",
    label = "remove the `?`"
)]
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

/// The second argument, whose type the first fixes.
#[inline(always)]
pub fn like<T: PartialEq>(_: &T, wanted: T) -> T {
    wanted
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
