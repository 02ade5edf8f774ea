//! The domains that semantic functions work on. All are immutable and cheap to clone.

mod assoc;
mod counted;
mod env;
mod function;
mod index;
mod int;
mod lift;
mod lifted;
mod list;
mod map;
mod name;
mod net;
mod real;
mod set;
mod shared;
mod term;
mod text;

pub use assoc::Assoc;
pub use env::Env;
pub use function::{Fun, Next, fix, fun};
pub use index::Index;
pub use int::{Int, int};
pub use lift::Lift;
pub use lifted::{Bottom, Lifted, Note};
pub use list::List;
pub use map::Map;
pub use name::{Name, name};
pub use net::Net;
pub use real::Real;
pub use set::Set;
pub use shared::{Shared, shared};
pub use term::{Notes, Term, term};
pub use text::{Text, text};

/// Implements equality, order and hashing by a key that `$key` computes from `$this`.
macro_rules! compare_by {
    ([$($generics:tt)*] $ty:ty, |$this:ident| $key:expr) => {
        impl<$($generics)*> PartialEq for $ty {
            fn eq(&self, other: &Self) -> bool {
                let key = |$this: &Self| $key;
                key(self) == key(other)
            }
        }
        impl<$($generics)*> Eq for $ty {}
        impl<$($generics)*> PartialOrd for $ty {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }
        impl<$($generics)*> Ord for $ty {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                let key = |$this: &Self| $key;
                key(self).cmp(&key(other))
            }
        }
        impl<$($generics)*> std::hash::Hash for $ty {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                let key = |$this: &Self| $key;
                key(self).hash(state)
            }
        }
    };
}
use compare_by;

/// Implements equality, order and hashing by the items of `iter`, with a shortcut for `is_same`.
macro_rules! compare_items {
    ($ty:ident<$($item:ident),*> $(where $($bound:tt)*)?) => {
        impl<$($item: PartialEq),*> PartialEq for $ty<$($item),*> $(where $($bound)*)? {
            fn eq(&self, other: &Self) -> bool {
                self.is_same(other) || $crate::limits::deep(|| self.iter().eq(other.iter()))
            }
        }
        impl<$($item: Eq),*> Eq for $ty<$($item),*> $(where $($bound)*)? {}
        impl<$($item: Ord),*> PartialOrd for $ty<$($item),*> $(where $($bound)*)? {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }
        impl<$($item: Ord),*> Ord for $ty<$($item),*> $(where $($bound)*)? {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                if self.is_same(other) { std::cmp::Ordering::Equal } else { $crate::limits::deep(|| self.iter().cmp(other.iter())) }
            }
        }
        impl<$($item: std::hash::Hash),*> std::hash::Hash for $ty<$($item),*> $(where $($bound)*)? {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                let count = $crate::limits::deep(|| self.iter().fold(0, |count, item| {
                    item.hash(state);
                    count + 1
                }));
                state.write_usize(count);
            }
        }
    };
}
use compare_items;

/// The entries of a map that keeps them in no order, in that of their keys.
fn by_key<'a, K: Ord, V>(
    entries: impl Iterator<Item = (&'a K, &'a V)>,
) -> std::vec::IntoIter<(&'a K, &'a V)> {
    let mut entries = Vec::from_iter(entries);
    entries.sort_unstable_by_key(|(key, _)| *key);
    entries.into_iter()
}
