//! Phrases for tests: random ones, all small ones, and edits of those that were found.

mod build;
mod edit;
mod generate;
mod mend;
mod parts;
mod small;
mod smaller;

pub(crate) use edit::{Edited, Editor, Specimen};
pub(crate) use generate::{Generator, generate};
pub(crate) use mend::distance;
pub(crate) use parts::{Hole, Parts, mix, outline};
pub(crate) use small::Small;
pub(crate) use smaller::Simplification;

pub(crate) fn knob(at: usize, usual: usize) -> usize {
    static ALL: std::sync::LazyLock<Vec<Option<usize>>> = std::sync::LazyLock::new(|| {
        (0..64).map(|at| std::env::var(format!("K{at}")).ok()?.parse().ok()).collect()
    });
    ALL[at].unwrap_or(usual)
}
