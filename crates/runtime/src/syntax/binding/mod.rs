//! Names and their binders: free names, substitution, equality up to renaming, and fresh names.
//!
//! All of it reads [shallow](super::tree::shallow) trees and what terms remember of their names. So a part of a phrase
//! that a change does not touch is neither visited nor copied.

mod atom;
mod compare;
mod fresh;
mod names;
mod open;
mod rewrite;
mod scopes;
mod summary;

pub(super) use atom::were_renamed;
pub use atom::{Atom, Sorted, Variable};
pub(super) use compare::{alike, digest, order};
pub use compare::{compare, hash};
pub(crate) use fresh::afresh;
pub use fresh::{Supply, fresh, rooted};
pub(crate) use names::phrases;
pub use names::{Around, Hidden, Names, Near, Sealed, free, note};
pub(super) use open::opened;
pub use open::{Binds, Copies, Look, Open, Unbinding};
pub use rewrite::Replacement;
pub(super) use rewrite::{restored, substitute};
pub(super) use scopes::is_injection;
pub(crate) use summary::Summary;
pub(super) use summary::summary;
