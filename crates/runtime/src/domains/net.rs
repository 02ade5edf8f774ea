//! Lists that can be narrowed quickly, by a discrimination tree.

use crate::{Index, Printer, Shared, Show, shared};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::hash::Hash;
use std::rc::Rc;

/// A list whose items each have a *row* of keys, in which `None` leaves a place open. A rewriter files
/// its rules so, under the operations that their patterns demand.
///
/// The tree grows only along the paths that searches take, since the whole can be exponentially large.
pub struct Net<K, V>(Shared<Junction<K, V>>);

type Candidate<K> = Rc<[Option<K>]>;

struct Junction<K, V> {
    items: Vec<V>,
    rows: Vec<Candidate<K>>,
    /// The first place, after those that led here, that some row does not leave open.
    place: Option<usize>,
    branches: OnceCell<Branches<K, V>>,
}

/// How many branches are tried one by one. The processor can guess the outcome of a comparison and run
/// ahead, but must wait for a table's.
const FEW: usize = 4;

struct Branches<K, V> {
    first: Vec<(K, Net<K, V>)>,
    others: Index<K, Net<K, V>>,
    open: Net<K, V>,
}

impl<K: Hash + Eq + Clone, V: Clone> Net<K, V> {
    /// Files each item under its row. The places past the end of a row are open.
    pub fn new(items: Vec<V>, row: impl Fn(&V) -> Vec<Option<K>>) -> Self {
        Net::from_place(0, items.into_iter().map(|item| (row(&item).into(), item)).collect())
    }

    /// The items, in their order, whose every key is the one that `key_at` gives for its place.
    #[inline(always)]
    pub fn agreeing(&self, key_at: impl Fn(usize) -> Option<K>) -> &[V] {
        let mut node = &*self.0;
        while let Some(place) = node.place {
            let Branches { first, others, open } = node.branches.get_or_init(|| node.split(place));
            let keyed = |key: K| match first.iter().find(|(other, _)| *other == key) {
                Some((_, net)) => Some(net),
                None => others.find(key),
            };
            node = &key_at(place).and_then(keyed).unwrap_or(open).0;
        }
        &node.items
    }

    fn from_place(first: usize, filed: Vec<(Candidate<K>, V)>) -> Self {
        let (rows, items): (Vec<Candidate<K>>, _) = filed.into_iter().unzip();
        let keyed = |row: &Candidate<K>| (first..row.len()).find(|place| row[*place].is_some());
        let place = rows.iter().filter_map(keyed).min();
        Net(shared(Junction { items, rows, place, branches: OnceCell::new() }))
    }
}

impl<K: Hash + Eq + Clone, V: Clone> Junction<K, V> {
    fn split(&self, place: usize) -> Branches<K, V> {
        let (mut keyed, mut open) = (FxHashMap::<K, Vec<_>>::default(), Vec::new());
        for (row, item) in self.rows.iter().zip(&self.items) {
            let entry = || (row.clone(), item.clone());
            if let Some(Some(key)) = row.get(place) {
                keyed.entry(key.clone()).or_insert_with(|| open.clone()).push(entry());
            } else {
                keyed.values_mut().chain([&mut open]).for_each(|filed| filed.push(entry()));
            }
        }
        let branch = |filed| Net::from_place(place + 1, filed);
        let mut keyed = keyed.into_iter().map(|(key, filed)| (key, branch(filed)));
        let first = keyed.by_ref().take(FEW).collect();
        Branches { first, others: keyed.collect(), open: branch(open) }
    }
}

impl<K, V> Net<K, V> {
    fn is_same(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K, V> std::ops::Deref for Net<K, V> {
    type Target = [V];

    #[inline]
    fn deref(&self) -> &[V] {
        &self.0.items
    }
}

impl<K, V> Clone for Net<K, V> {
    fn clone(&self) -> Self {
        Net(self.0.clone())
    }
}

impl<K, V: Show> Show for Net<K, V> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        self.iter().for_each(|item| _ = names.of(item));
    }

    fn show(&self, out: &mut Printer) {
        out.show(&self.0.items);
    }
}

super::compare_items!(Net<K, V>);
crate::display_by_show!([K, V: Show] Net<K, V>);
