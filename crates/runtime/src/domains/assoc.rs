//! Small finite maps that are built up and soon thrown away.

use super::map::Maplet;
use crate::{Lift, Printer, Show};
use rustc_hash::FxHashMap;
use std::borrow::Borrow;
use std::hash::{Hash, Hasher};

/// A finite map of a few entries, such as the bindings of a pattern.
///
/// [`bind`](Self::bind) uses the old map up, so eight entries share one allocation. Cloning copies them all.
#[derive(Clone)]
pub struct Assoc<K, V>(Box<Slots<K, V>>);

const SLOTS: usize = 8;

/// An entry is in the first slot from its key's [`home`] on that was free, or else among the others.
#[derive(Clone)]
struct Slots<K, V> {
    slots: [Option<(K, V)>; SLOTS],
    others: Option<Box<FxHashMap<K, V>>>,
}

/// Leaves a name's number as it is, so that names which were first seen together have different homes.
struct Unhashed(usize);

impl Hasher for Unhashed {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |sum, byte| sum.wrapping_add(usize::from(*byte)));
    }

    #[inline(always)]
    fn write_u32(&mut self, number: u32) {
        self.0 = self.0.wrapping_add(number as usize);
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0 as u64
    }
}

#[inline(always)]
fn home(key: &impl Hash) -> usize {
    let mut sum = Unhashed(0);
    key.hash(&mut sum);
    sum.0 % SLOTS
}

impl<K: Hash + Eq, V> Slots<K, V> {
    /// The slot that holds a key, or else the free one where it belongs.
    fn slot_of(&self, key: &K) -> Option<usize> {
        let suits = |at: &usize| self.slots[*at].as_ref().is_none_or(|(other, _)| other == key);
        (home(key)..).take(SLOTS).map(|at| at % SLOTS).find(suits)
    }

    #[cold]
    #[inline(never)]
    fn search(&self, key: &K) -> Option<&V> {
        match self.slot_of(key) {
            Some(at) => self.slots[at].as_ref().map(|(_, value)| value),
            None => self.others.as_ref()?.get(key),
        }
    }

    #[cold]
    #[inline(never)]
    fn insert(&mut self, key: K, value: V) {
        match self.slot_of(&key) {
            Some(at) => self.slots[at] = Some((key, value)),
            None => drop(self.others.get_or_insert_default().insert(key, value)),
        }
    }
}

impl<K, V> Assoc<K, V> {
    /// The empty map.
    #[inline(always)]
    pub fn new() -> Self {
        let room = Box::new_uninit();
        Assoc(Box::write(room, Slots { slots: [const { None }; SLOTS], others: None }))
    }
}

impl<K: Hash + Eq, V> Assoc<K, V> {
    /// The map that differs from this one only at `key`.
    #[inline(always)]
    pub fn bind(mut self, key: impl Lift<K>, value: impl Lift<V>) -> Self {
        let (key, value) = (key.lift(), value.lift());
        match &mut self.0.slots[home(&key)] {
            free @ None => *free = Some((key, value)),
            Some(_) => self.0.insert(key, value),
        }
        self
    }

    /// The value of a key, if it has one.
    #[inline(always)]
    pub fn find(&self, key: impl Borrow<K>) -> Option<&V> {
        let (other, value) = self.0.slots[home(key.borrow())].as_ref()?;
        if other == key.borrow() { Some(value) } else { self.0.search(key.borrow()) }
    }

    /// Whether a key has a value.
    pub fn has(&self, key: impl Borrow<K>) -> bool {
        self.find(key).is_some()
    }
}

impl<K: Ord, V> Assoc<K, V> {
    /// The entries, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let slots = self.0.slots.iter().flatten().map(|(key, value)| (key, value));
        super::by_key(slots.chain(self.0.others.iter().flat_map(|map| &**map)))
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
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        self.iter().for_each(|(key, value)| _ = names.of(key).of(value));
    }

    fn show(&self, out: &mut Printer) {
        out.listed("{", self.iter().map(|(key, value)| Maplet(key, value)), "}");
    }
}

crate::display_by_show!([K: Ord + Show, V: Show] Assoc<K, V>);
