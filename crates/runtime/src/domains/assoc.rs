//! Small finite maps that are built up and soon thrown away.

use super::map::Maplet;
use crate::{Lift, Printer, Show};
use arrayvec::ArrayVec;
use std::borrow::Borrow;
use std::collections::BTreeMap;

/// A finite map of a few entries, such as the bindings of a pattern.
///
/// [`bind`](Self::bind) uses the old map up, so several entries share one allocation. Lookup and
/// cloning take time in proportion to their number.
#[derive(Clone)]
pub struct Assoc<K, V>(Option<Box<Chunk<K, V>>>);

#[derive(Clone)]
struct Chunk<K, V> {
    entries: ArrayVec<(K, V), 6>,
    older: Vec<(K, V)>,
}

impl<K, V> Chunk<K, V> {
    #[cold]
    #[inline(never)]
    fn make_room(&mut self) {
        self.older.extend(self.entries.drain(..));
    }
}

impl<K, V> Assoc<K, V> {
    /// The empty map, which allocates nothing.
    pub const fn new() -> Self {
        Assoc(None)
    }

    /// The map that differs from this one only at `key`.
    #[inline(always)]
    pub fn bind(self, key: impl Lift<K>, value: impl Lift<V>) -> Self {
        let empty = || Box::new(Chunk { entries: ArrayVec::new(), older: Vec::new() });
        let mut chunk = self.0.unwrap_or_else(empty);
        if chunk.entries.is_full() {
            chunk.make_room();
        }
        chunk.entries.push((key.lift(), value.lift()));
        Assoc(Some(chunk))
    }
}

impl<K: Ord, V> Assoc<K, V> {
    /// The value of a key, if it has one.
    #[inline(always)]
    pub fn find(&self, key: impl Borrow<K>) -> Option<&V> {
        let Chunk { entries, older } = self.0.as_deref()?;
        let is_it = |(other, _): &&(K, V)| other == key.borrow();
        entries.iter().rfind(is_it).or_else(|| older.iter().rfind(is_it)).map(|(_, value)| value)
    }

    /// Whether a key has a value.
    pub fn has(&self, key: impl Borrow<K>) -> bool {
        self.find(key).is_some()
    }

    /// The entries, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let entries = self.0.iter().flat_map(|chunk| chunk.older.iter().chain(&chunk.entries));
        BTreeMap::from_iter(entries.map(|(key, value)| (key, value))).into_iter()
    }
}

impl<K, V> Default for Assoc<K, V> {
    fn default() -> Self {
        Assoc::new()
    }
}

impl<K: Ord, V: PartialEq> PartialEq for Assoc<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<K: Ord, V: Eq> Eq for Assoc<K, V> {}

impl<K: Ord + Show, V: Show> Show for Assoc<K, V> {
    fn show(&self, out: &mut Printer) {
        out.listed("{", self.iter().map(|(key, value)| Maplet(key, value)), "}");
    }
}

crate::display_by_show!([K: Ord + Show, V: Show] Assoc<K, V>);
