//! Phrases for tests: random ones, all small ones, and edits of those that were found.

mod build;
mod edit;
mod generate;
mod mend;
mod pair;
mod parts;
mod small;
mod smaller;
mod stock;
mod uses;

pub(crate) use edit::{Editor, Specimen};
pub(crate) use generate::{Generator, generate};
pub(crate) use mend::distance;
pub(crate) use parts::{Hole, Parts, mix, outline};
pub(crate) use small::Small;
pub(crate) use smaller::Simplification;
pub use stock::{Hints, Sketch};
