//! Persistent lists.

use crate::limits::{Deep, charge};
use crate::{Lift, Place, Printer, Show};
use std::borrow::Borrow;
use std::rc::Rc;

/// A list that shares its tail: `cons` and `split` take constant time.
pub struct List<T>(Option<Rc<Cell<T>>>);

type Cell<T> = Deep<(T, List<T>)>;

impl<T> List<T> {
    /// The empty list.
    pub const fn new() -> Self {
        List(None)
    }

    /// The list with one more item in front.
    #[inline]
    pub fn cons(&self, item: impl Lift<T>) -> Self {
        self.clone().push_front(item.lift())
    }

    #[inline(always)]
    pub(crate) fn push_front(self, item: T) -> Self {
        List(Some(Rc::new(Deep::new((item, self)))))
    }

    /// The first item and the rest.
    #[inline(always)]
    pub fn split(&self) -> Option<(&T, &List<T>)> {
        self.0.as_ref().map(|cell| (&cell.0, &cell.1))
    }

    /// The first item.
    pub fn first(&self) -> Option<&T> {
        self.iter().next()
    }

    /// Whether there is no item.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The number of items, found by counting.
    pub fn len(&self) -> usize {
        self.iter().count()
    }

    /// The items in order.
    #[inline]
    pub fn iter(&self) -> Items<'_, T> {
        Items(self)
    }

    /// Whether an item is in the list.
    pub fn has(&self, item: impl Borrow<T>) -> bool
    where
        T: PartialEq,
    {
        self.iter().any(|other| other == item.borrow())
    }

    /// This list followed by another, which is shared.
    pub fn append(&self, other: impl Borrow<List<T>>) -> Self
    where
        T: Clone,
    {
        if other.borrow().is_empty() {
            self.clone()
        } else {
            other.borrow().clone().after(self.iter().cloned().collect())
        }
    }

    pub(crate) fn after(self, front: Vec<T>) -> Self {
        charge(front.len() as u64);
        front.into_iter().rfold(self, List::push_front)
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

/// The items of a [`List`].
pub struct Items<'a, T>(&'a List<T>);

impl<'a, T> Iterator for Items<'a, T> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        let (first, rest) = self.0.split()?;
        self.0 = rest;
        Some(first)
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = Items<'a, T>;

    fn into_iter(self) -> Items<'a, T> {
        self.iter()
    }
}

impl<T: Clone> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter().cloned()).into_iter()
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        List::new().after(items.into_iter().collect())
    }
}

impl<T> Clone for List<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        List(self.0.clone())
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List::new()
    }
}

impl<T: Show> Show for List<T> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        let mut rest = self;
        while let Some(cell) = rest.0.as_ref().filter(|cell| names.is_new(Rc::as_ptr(cell))) {
            names.of(&cell.0);
            rest = &cell.1;
        }
    }

    fn show(&self, out: &mut Printer) {
        out.listed("[", self, "]");
    }

    fn place(&self) -> Place {
        self.first().map_or(Place::NONE, Show::place)
    }
}

super::compare_items!(List<T>);
crate::display_by_show!([T: Show] List<T>);
