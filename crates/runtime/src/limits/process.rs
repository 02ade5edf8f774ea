//! What limits need of a process: a clock, its memory, more stack, and unwinding.

use super::Exceeded;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

pub(super) use stacker::remaining_stack;
pub(super) use std::time::Instant;

/// The bytes in use.
pub(super) fn memory() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

/// Makes a call on a new stack of this size.
pub(super) fn on_stack<R>(size: usize, call: impl FnOnce() -> R) -> R {
    stacker::grow(size, call)
}

/// Makes an evaluation that [`cut`] may end.
pub(super) fn attempt<R>(evaluate: impl FnOnce() -> R) -> Result<R, Exceeded> {
    catch_unwind(AssertUnwindSafe(evaluate)).map_err(|payload| match payload.downcast() {
        Ok(exceeded) => *exceeded,
        Err(other) => resume_unwind(other),
    })
}

pub(super) fn cut(exceeded: Exceeded) -> ! {
    resume_unwind(Box::new(exceeded))
}
