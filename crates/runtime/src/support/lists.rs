//! Lists, as rules take them apart and build them.

use crate::{List, Set};
use std::borrow::Cow;

/// A sequence that a list pattern can take apart.
pub trait Uncons {
    type Item;
    fn uncons(&self) -> Option<(&Self::Item, &Self)>;

    fn __each(&self) -> Vec<&Self::Item> {
        std::iter::successors(self.uncons(), |(_, rest)| rest.uncons())
            .map(|(item, _)| item)
            .collect()
    }

    fn __items(&self) -> Cow<'_, [Self::Item]>
    where
        Self::Item: Clone,
    {
        self.__each().into_iter().cloned().collect()
    }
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
