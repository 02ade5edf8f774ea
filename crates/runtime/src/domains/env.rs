//! Environments as chains of bindings.

use super::map::Maplet;
use crate::limits::{charge, deep};
use crate::{Bottom, Lift, Lifted, List, Printer, Show};
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A finite map for nested scopes. Binding takes constant time and hides any old entry, which
/// stays in memory; lookup walks outwards from the newest binding.
pub struct Env<K, V>(List<(K, V)>);

impl<K, V> Env<K, V> {
    /// The empty environment.
    pub const fn new() -> Self {
        Env(List::new())
    }

    /// The environment that differs from this one only at `key`.
    #[inline(always)]
    pub fn bind(&self, key: impl Lift<K>, value: impl Lift<V>) -> Self {
        Env(self.0.clone().push_front((key.lift(), value.lift())))
    }
}

impl<K: Ord, V> Env<K, V> {
    /// The value of a key, if it has one.
    #[inline(always)]
    pub fn find(&self, key: impl Borrow<K>) -> Option<&V> {
        self.0.iter().find(|(other, _)| other == key.borrow()).map(|(_, value)| value)
    }

    /// The value of a key, or ⊥ at the key's place.
    #[inline(always)]
    pub fn get(&self, key: impl Borrow<K>) -> Lifted<V>
    where
        K: Show,
        V: Clone,
    {
        self.at(key).cloned()
    }

    /// The same as [`get`](Self::get), but borrows the value.
    #[inline(always)]
    pub fn at(&self, key: impl Borrow<K>) -> Lifted<&V>
    where
        K: Show,
    {
        self.find(key.borrow()).ok_or_else(|| Bottom::unbound(key.borrow()))
    }

    /// Whether a key has a value.
    pub fn has(&self, key: impl Borrow<K>) -> bool {
        self.find(key).is_some()
    }

    /// The bindings that are not hidden, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let mut visible = BTreeMap::new();
        for (key, value) in &self.0 {
            charge(1);
            visible.entry(key).or_insert(value);
        }
        visible.into_iter()
    }
}

impl<K, V> Clone for Env<K, V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Env(self.0.clone())
    }
}

impl<K, V> Default for Env<K, V> {
    fn default() -> Self {
        Env::new()
    }
}

/// A later entry for a key hides an earlier one.
impl<K, V> FromIterator<(K, V)> for Env<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Env(entries.into_iter().fold(List::new(), List::push_front))
    }
}

impl<K: Ord, V: PartialEq> PartialEq for Env<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same(&other.0) || deep(|| self.iter().eq(other.iter()))
    }
}

impl<K: Ord, V: Eq> Eq for Env<K, V> {}

impl<K: Ord, V: Ord> PartialOrd for Env<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Ord, V: Ord> Ord for Env<K, V> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.0.is_same(&other.0) {
            Ordering::Equal
        } else {
            deep(|| self.iter().cmp(other.iter()))
        }
    }
}

/// Only the keys count, since the values of an environment often hold many more environments.
impl<K: Ord + std::hash::Hash, V> std::hash::Hash for Env<K, V> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.iter().for_each(|(key, _)| key.hash(state));
    }
}

impl<K: Ord + Show, V: Show> Show for Env<K, V> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        // With its hidden entries it shares its tail with other environments, which is then looked through once.
        if names.is_exact {
            self.iter().for_each(|(key, value)| _ = names.of(key).of(value))
        } else {
            names.of(&self.0);
        }
    }

    fn show(&self, out: &mut Printer) {
        out.listed("{", self.iter().map(|(key, value)| Maplet(key, value)), "}");
    }
}

crate::display_by_show!([K: Ord + Show, V: Show] Env<K, V>);
