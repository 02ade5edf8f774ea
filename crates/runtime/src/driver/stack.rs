//! One large stack for many small evaluations.

use crate::limits::{Limits, exceed};

/// Does work that calls [`Limits::run`] many times. Each outermost call would map a stack of its own.
pub(crate) fn on_large_stack<R>(work: impl FnOnce() -> R) -> R {
    let unbounded = Limits { steps: u64::MAX, time: None, memory: usize::MAX, ..Limits::default() };
    unbounded.run(work).unwrap_or_else(|exceeded| exceed(exceeded.limit))
}
