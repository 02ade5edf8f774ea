//! How the names of a sort are spelt.

use super::grammar::NameSort;
use crate::{Name, name};

impl NameSort {
    /// Other spellings of a name, for a binder that must be renamed.
    pub(super) fn variants(&self, own: Name) -> impl Iterator<Item = Name> {
        std::iter::successors(Some(own), |own| Some(name(&format!("{own}'")))).skip(1)
    }

    /// A name for each number, for `fresh` premises.
    pub(super) fn supply(&self, number: usize) -> Name {
        name(&format!("{}{}", self.var.unwrap_or("x"), number + 1))
    }
}
