//! Inputs that are kept to be compared, whatever their types.

use std::any::Any;
use std::hash::{BuildHasher, Hash, Hasher};

/// A copy of an input.
pub struct Stored {
    value: Box<dyn Any>,
    hash: u64,
    equal: fn(&dyn Any, &dyn Any) -> bool,
}

impl Stored {
    pub(crate) fn new<T: Hash + PartialEq + 'static>(value: T) -> Stored {
        Stored {
            hash: rustc_hash::FxBuildHasher.hash_one(&value),
            value: Box::new(value),
            equal: |one, other| one.downcast_ref::<T>() == other.downcast_ref::<T>(),
        }
    }
}

impl PartialEq for Stored {
    fn eq(&self, other: &Stored) -> bool {
        self.hash == other.hash && (self.equal)(&*self.value, &*other.value)
    }
}

impl Eq for Stored {}

impl Hash for Stored {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}
