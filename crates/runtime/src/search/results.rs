//! Sets of results, for types that may or may not be comparable.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;

/// How values of a type are compared and copied, if they can be.
pub type Sameness<T> = Option<Comparer<T>>;

pub struct Comparer<T> {
    hash: fn(&T) -> u32,
    pub(super) equal: fn(&T, &T) -> bool,
    pub(crate) copy: fn(&T) -> T,
}

impl<T> Clone for Comparer<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Comparer<T> {}

/// Finds a type's [`Sameness`]: by an inherent method if it has the traits, and else by [`Incomparable`].
pub struct Kind<T>(PhantomData<T>);

impl<T> Kind<T> {
    pub const NEW: Self = Kind(PhantomData);
}

impl<T: Hash + PartialEq + Clone> Kind<T> {
    #[inline(always)]
    pub fn sameness(self) -> Sameness<T> {
        Some(Comparer {
            hash: |value| FxBuildHasher.hash_one(value) as u32,
            equal: T::eq,
            copy: T::clone,
        })
    }
}

pub trait Incomparable<T>: Sized {
    #[inline(always)]
    fn sameness(self) -> Sameness<T> {
        None
    }
}

impl<T> Incomparable<T> for Kind<T> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be compared, which `tabled` and `deterministic` need",
    note = "derive `Clone`, `PartialEq` and `Hash`, as `#[domain]` does"
)]
pub trait Comparable {}

#[diagnostic::do_not_recommend]
impl<T: Hash + PartialEq + ToOwned + ?Sized> Comparable for T {}

pub fn is_comparable<T: Comparable + ?Sized>() {}

/// Distinct values, in the order in which they came. Those that cannot be compared all count as distinct.
pub(crate) struct Results<T> {
    sameness: Sameness<T>,
    items: Vec<T>,
    /// The hash and the place of each item, once there are too many to look through.
    index: HashTable<(u32, u32)>,
}

const FEW: usize = 4;

/// What the table takes for a hash, whose highest bits matter too.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl<T> Results<T> {
    pub fn new(sameness: Sameness<T>) -> Self {
        Results { sameness, items: Vec::new(), index: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_comparable(&self) -> bool {
        self.sameness.is_some()
    }

    pub fn get(&self, at: usize) -> Option<&T> {
        self.items.get(at)
    }

    /// Where a value is. If it is new, its hash instead, unless there was no need to compute that.
    #[inline]
    pub fn find(&self, value: &T) -> Result<usize, Option<u32>> {
        let Some(Comparer { hash, equal, .. }) = self.sameness else { return Err(None) };
        if self.items.len() <= FEW {
            return self.items.iter().position(|item| equal(item, value)).ok_or(None);
        }
        let hash = hash(value);
        let found = self.index.find(spread(hash), |(own, at)| {
            *own == hash && equal(&self.items[*at as usize], value)
        });
        found.map(|(_, at)| *at as usize).ok_or(Some(hash))
    }

    /// Adds a value that [`Results::find`] did not find.
    pub fn push(&mut self, value: T, hash: Option<u32>) {
        self.items.push(value);
        let Some(comparer) = self.sameness.filter(|_| self.items.len() > FEW) else { return };
        for at in self.index.len()..self.items.len() {
            let hash = hash.unwrap_or_else(|| (comparer.hash)(&self.items[at]));
            self.index.insert_unique(spread(hash), (hash, at as u32), |(hash, _)| spread(*hash));
        }
    }

    /// Where a value now is, and whether it is new.
    pub fn add(&mut self, value: T) -> (usize, bool) {
        let found = self.find(&value);
        if let Err(hash) = found {
            self.push(value, hash);
        }
        (found.unwrap_or(self.len() - 1), found.is_err())
    }
}

impl<T> std::ops::Index<usize> for Results<T> {
    type Output = T;

    fn index(&self, at: usize) -> &T {
        &self.items[at]
    }
}
