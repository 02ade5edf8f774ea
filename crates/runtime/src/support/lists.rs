//! Lists, as rules take them apart and build them.

use crate::{List, Set};
use std::borrow::Cow;

/// A sequence that a list pattern can take apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list",
    label = "only a `Vec`, a slice or a `List` has items in order"
)]
pub trait Listed {
    type Item;
    fn divided(&self) -> Option<(&Self::Item, &Self)>;
    fn as_items(&self) -> Option<&[Self::Item]>;
}

impl<T> Listed for [T] {
    type Item = T;

    #[inline(always)]
    fn divided(&self) -> Option<(&T, &[T])> {
        self.split_first()
    }

    fn as_items(&self) -> Option<&[T]> {
        Some(self)
    }
}

impl<T> Listed for List<T> {
    type Item = T;

    #[inline(always)]
    fn divided(&self) -> Option<(&T, &List<T>)> {
        self.split()
    }

    fn as_items(&self) -> Option<&[T]> {
        None
    }
}

/// Its methods, which are found through a `Vec` or a handle. They are apart from it so that rustc gives its message.
pub trait Uncons: Listed {
    #[inline(always)]
    fn uncons(&self) -> Option<(&Self::Item, &Self)> {
        self.divided()
    }

    fn __each(&self) -> Vec<&Self::Item> {
        std::iter::successors(self.divided(), |(_, rest)| rest.divided())
            .map(|(item, _)| item)
            .collect()
    }

    fn __items(&self) -> Cow<'_, [Self::Item]>
    where
        Self::Item: Clone,
    {
        self.as_items().map_or_else(|| self.__each().into_iter().cloned().collect(), Cow::Borrowed)
    }
}

impl<T: Listed + ?Sized> Uncons for T {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a context to be filled nor a list to be indexed by `{I}`",
    label = "this has no hole"
)]
pub trait Indexed<I>: std::ops::Index<I> {}

#[diagnostic::do_not_recommend]
impl<I, T: std::ops::Index<I> + ?Sized> Indexed<I> for T {}

/// `xs[i]` for all but a context, which has an inherent method of this name.
pub trait At<I>: Indexed<I> {
    #[inline(always)]
    #[track_caller]
    fn __at(&self, index: I) -> &Self::Output {
        &self[index]
    }
}

impl<I, T: Indexed<I> + ?Sized> At<I> for T {}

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
