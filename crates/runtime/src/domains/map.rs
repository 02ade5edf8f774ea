//! Persistent finite maps.

use crate::limits::{Deep, charge};
use crate::{Bottom, Lift, Lifted, Printer, Set, Show};
use rpds::RedBlackTreeMap;
use std::borrow::Borrow;
use std::rc::Rc;

/// Up to this size, copying an array is quicker than rebuilding a path in a tree.
const SMALL: usize = 8;

/// A finite map, ordered by key. An update leaves the old map as it was.
pub struct Map<K, V>(Deep<Entries<K, V>>);

enum Entries<K, V> {
    None,
    Few(Rc<[(K, V)]>),
    Many(Rc<Balanced<K, V>>),
}

/// The tree, with a way to walk it that needs no `Ord` bound at the caller.
struct Balanced<K, V> {
    map: RedBlackTreeMap<K, V>,
    walk: for<'a> fn(&'a RedBlackTreeMap<K, V>) -> Pairs<'a, K, V>,
}

type Pairs<'a, K, V> = Box<dyn Iterator<Item = (&'a K, &'a V)> + 'a>;

impl<K, V> Map<K, V> {
    /// The empty map.
    pub const fn new() -> Self {
        Map(Deep::new(Entries::None))
    }

    /// The entries, in the order of their keys.
    pub fn iter(&self) -> Pairs<'_, K, V> {
        match &*self.0 {
            Entries::None => Box::new(std::iter::empty()),
            Entries::Few(entries) => Box::new(entries.iter().map(|(key, value)| (key, value))),
            Entries::Many(tree) => (tree.walk)(&tree.map),
        }
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.iter().map(|(_, value)| value)
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (&*self.0, &*other.0) {
            (Entries::Few(a), Entries::Few(b)) => Rc::ptr_eq(a, b),
            (Entries::Many(a), Entries::Many(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl<K: Ord + Clone, V: Clone> Map<K, V> {
    /// The number of entries.
    pub fn len(&self) -> usize {
        match &*self.0 {
            Entries::Many(tree) => tree.map.size(),
            _ => self.few().len(),
        }
    }

    /// The value of a key, if it has one.
    #[inline]
    pub fn find(&self, key: impl Borrow<K>) -> Option<&V> {
        match &*self.0 {
            Entries::Many(tree) => tree.map.get(key.borrow()),
            _ => self.few().iter().find(|(other, _)| other == key.borrow()).map(|(_, value)| value),
        }
    }

    /// The value of a key, or ⊥ at the key's place.
    #[inline]
    pub fn get(&self, key: impl Borrow<K>) -> Lifted<V>
    where
        K: Show,
    {
        self.at(key).cloned()
    }

    /// The same as [`get`](Self::get), but borrows the value.
    #[inline]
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

    /// The map that differs from this one only at `key`.
    pub fn bind(&self, key: impl Lift<K>, value: impl Lift<V>) -> Self {
        let (key, value) = (key.lift(), value.lift());
        if let Entries::Many(tree) = &*self.0 {
            return Map::many(tree.map.insert(key, value));
        }
        let few = self.few();
        let (before, after) = match few.iter().position(|(other, _)| *other == key) {
            Some(at) => (&few[..at], &few[at + 1..]),
            None if few.len() < SMALL => {
                few.split_at(few.partition_point(|(other, _)| *other < key))
            }
            None => return Map::many(few.iter().cloned().chain([(key, value)]).collect()),
        };
        Map(Deep::new(Entries::Few(
            before.iter().cloned().chain([(key, value)]).chain(after.iter().cloned()).collect(),
        )))
    }

    /// The map with no value at `key`.
    pub fn without(&self, key: impl Borrow<K>) -> Self {
        match &*self.0 {
            Entries::Many(tree) => Map::many(tree.map.remove(key.borrow())),
            _ => Map(Deep::new(Entries::Few(
                self.few().iter().filter(|(other, _)| other != key.borrow()).cloned().collect(),
            ))),
        }
    }

    /// The entries of both maps. Where both have a key, `other` wins.
    pub fn overridden_by(&self, other: impl Borrow<Self>) -> Self {
        charge(other.borrow().len() as u64);
        other.borrow().iter().fold(self.clone(), |map, (key, value)| map.bind(key, value))
    }

    /// The set of keys.
    pub fn domain(&self) -> Set<K> {
        self.keys().cloned().collect()
    }

    #[inline]
    fn few(&self) -> &[(K, V)] {
        if let Entries::Few(entries) = &*self.0 { entries } else { &[] }
    }

    fn many(map: RedBlackTreeMap<K, V>) -> Self {
        Map(Deep::new(Entries::Many(Rc::new(Balanced { map, walk: |map| Box::new(map.iter()) }))))
    }
}

impl<K, V> Clone for Map<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Map(Deep::new(match &*self.0 {
            Entries::None => Entries::None,
            Entries::Few(entries) => Entries::Few(entries.clone()),
            Entries::Many(tree) => Entries::Many(tree.clone()),
        }))
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map::new()
    }
}

/// A later entry for a key replaces an earlier one.
impl<K: Ord + Clone, V: Clone> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        entries
            .into_iter()
            .inspect(|_| charge(1))
            .fold(Map::new(), |map, (key, value)| map.bind(key, value))
    }
}

impl<'a, K, V> IntoIterator for &'a Map<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Pairs<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K: Clone, V: Clone> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter().map(|(key, value)| (key.clone(), value.clone()))).into_iter()
    }
}

pub(super) struct Maplet<'a, K, V>(pub &'a K, pub &'a V);

impl<K: Show, V: Show> Show for Maplet<'_, K, V> {
    fn show(&self, out: &mut Printer) {
        out.show(self.0).space().symbol("↦").space().show(self.1);
    }
}

impl<K: Show, V: Show> Show for Map<K, V> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        let is_new = match &*self.0 {
            Entries::None => false,
            Entries::Few(entries) => names.is_new(Rc::as_ptr(entries)),
            Entries::Many(tree) => names.is_new(Rc::as_ptr(tree)),
        };
        if is_new {
            self.iter().for_each(|(key, value)| _ = names.of(key).of(value));
        }
    }

    fn show(&self, out: &mut Printer) {
        out.listed("{", self.iter().map(|(key, value)| Maplet(key, value)), "}");
    }
}

super::compare_items!(Map<K, V>);
crate::display_by_show!([K: Show, V: Show] Map<K, V>);
