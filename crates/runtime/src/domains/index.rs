//! Finite maps that are built once and consulted often.

use super::map::Maplet;
use crate::{Printer, Show};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

/// A finite map that finds a key in constant time, and cannot be updated. Make one with `collect`.
pub struct Index<K, V>(Rc<[Option<(K, V)>]>);

/// Slots for each entry, at least. Most searches then end at their first slot, which takes half the
/// instructions of a `HashMap`'s. The number of slots is a power of two.
const SPARSENESS: usize = 4;

/// The slot that holds a key, or else the empty one where it belongs.
#[inline(always)]
fn slot_of<K: Hash + Eq, V>(slots: &[Option<(K, V)>], key: &K) -> usize {
    let mut at = FxBuildHasher.hash_one(key) as usize;
    loop {
        at &= slots.len() - 1;
        match &slots[at] {
            Some((other, _)) if other != key => at += 1,
            _ => return at,
        }
    }
}

impl<K: Hash + Eq, V> Index<K, V> {
    /// The value of a key, if it has one.
    #[inline(always)]
    pub fn find(&self, key: impl Borrow<K>) -> Option<&V> {
        self.0[slot_of(&self.0, key.borrow())].as_ref().map(|(_, value)| value)
    }

    /// Whether a key has a value.
    pub fn has(&self, key: impl Borrow<K>) -> bool {
        self.find(key).is_some()
    }
}

impl<K: Ord, V> Index<K, V> {
    /// The entries, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        super::by_key(self.0.iter().flatten().map(|(key, value)| (key, value)))
    }

    fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<K, V> Clone for Index<K, V> {
    fn clone(&self) -> Self {
        Index(self.0.clone())
    }
}

impl<K, V> Default for Index<K, V> {
    fn default() -> Self {
        Index(Rc::new([None]))
    }
}

/// A later entry for a key replaces an earlier one.
impl<K: Hash + Eq, V> FromIterator<(K, V)> for Index<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let entries = FxHashMap::from_iter(entries);
        let size = (SPARSENESS * entries.len()).next_power_of_two();
        let mut slots: Vec<_> = (0..size).map(|_| None).collect();
        for entry in entries {
            let at = slot_of(&slots, &entry.0);
            slots[at] = Some(entry);
        }
        Index(slots.into())
    }
}

impl<K: Ord + Show, V: Show> Show for Index<K, V> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        self.iter().for_each(|(key, value)| _ = names.of(key).of(value));
    }

    fn show(&self, out: &mut Printer) {
        out.listed("{", self.iter().map(|(key, value)| Maplet(key, value)), "}");
    }
}

super::compare_items!(Index<K, V> where K: Ord);
crate::display_by_show!([K: Ord + Show, V: Show] Index<K, V>);
