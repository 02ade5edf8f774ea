//! Persistent finite sets.

use crate::{Lift, Map, Printer, Show};
use std::borrow::Borrow;

/// A finite set, kept in order.
pub struct Set<T>(Map<T, ()>);

impl<T> Set<T> {
    /// The empty set.
    pub const fn new() -> Self {
        Set(Map::new())
    }

    /// The members, in order.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.keys()
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn is_same(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }
}

impl<T: Ord + Clone> Set<T> {
    /// The number of members.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether a value is a member.
    pub fn has(&self, value: impl Borrow<T>) -> bool {
        self.0.has(value)
    }

    /// The set with this member too.
    pub fn with(&self, value: impl Lift<T>) -> Self {
        Set(self.0.bind(value, ()))
    }

    /// The set without this member.
    pub fn without(&self, value: impl Borrow<T>) -> Self {
        Set(self.0.without(value))
    }

    /// The members of either set.
    pub fn union(&self, other: impl Borrow<Self>) -> Self {
        let other = other.borrow();
        Set(if self.len() < other.len() {
            other.0.overridden_by(&self.0)
        } else {
            self.0.overridden_by(&other.0)
        })
    }

    /// The members of both sets.
    pub fn intersection(&self, other: impl Borrow<Self>) -> Self {
        self.iter().filter(|value| other.borrow().has(*value)).cloned().collect()
    }

    /// The members of this set that are not in the other.
    pub fn difference(&self, other: impl Borrow<Self>) -> Self {
        self.iter().filter(|value| !other.borrow().has(*value)).cloned().collect()
    }

    /// Whether every member is in the other set.
    pub fn is_subset(&self, other: impl Borrow<Self>) -> bool {
        self.iter().all(|value| other.borrow().has(value))
    }
}

impl<T> Clone for Set<T> {
    fn clone(&self) -> Self {
        Set(self.0.clone())
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set::new()
    }
}

impl<T: Ord + Clone> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Set(values.into_iter().map(|value| (value, ())).collect())
    }
}

impl<'a, T> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = Box<dyn Iterator<Item = &'a T> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl<T: Clone> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter().cloned()).into_iter()
    }
}

impl<T: Show> Show for Set<T> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        self.iter().for_each(|item| _ = names.of(item));
    }

    fn show(&self, out: &mut Printer) {
        out.listed("{", self.iter(), "}");
    }
}

super::compare_items!(Set<T>);
crate::display_by_show!([T: Show] Set<T>);
