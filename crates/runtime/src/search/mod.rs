//! The search for a relation's results, as compiled rules call on it. Authors do not name these.
//!
//! A relation gives each result but its last to a [`Sink`], which goes on with the rest of the derivation, and returns
//! the last. So backtracking is a return from the sink, and a run that has no choice to make keeps nothing on the stack.

mod items;
mod machine;
mod offers;
mod premises;
mod results;
mod roots;
mod tables;
mod tour;

pub use crate::watch::Stored;
pub use items::{items, length, succeeds};
pub use machine::Machine;
pub use offers::{Offered, Offers, Watched, Whole};
pub use premises::{Memo, only, premise};
pub(crate) use results::Results;
pub use results::{Comparable, Incomparable, Kind, Sameness, is_comparable};
pub(crate) use roots::{Purpose, afresh, testing};
pub use roots::{all, exists, first, is_testing};
pub use tables::tabled;
pub use tour::{Tour, identity};

/// Whoever asked for results wants no more.
pub struct Stop;

/// Whether the search goes on.
pub type Flow = Result<(), Stop>;

/// Takes a result that may not be the last.
pub type Sink<'a, T> = &'a mut dyn FnMut(T) -> Flow;

/// The result that was not given to the sink, if there is one.
pub type Last<T> = Result<Option<T>, Stop>;

/// Gives a result, within the limit on depth.
#[inline]
pub fn give<T>(sink: Sink<T>, result: T) -> Flow {
    if crate::limits::has_room() { sink(result) } else { crate::limits::grow(|| sink(result)) }
}

/// Gives the sink the last result too.
pub(crate) fn each<T>(solve: impl FnOnce(Sink<T>) -> Last<T>, sink: Sink<T>) -> Flow {
    solve(sink)?.map_or(Ok(()), sink)
}

/// The first result, and whether there may be more.
#[inline(always)]
fn foremost<T>(solve: impl FnOnce(Sink<T>) -> Last<T>) -> Option<(T, bool)> {
    let mut found = None;
    let last = solve(&mut |result| {
        found = Some(result);
        Err(Stop)
    });
    match last {
        Ok(last) => Some((last?, false)),
        Err(Stop) => Some((found?, true)),
    }
}

/// The first result.
#[inline(always)]
pub fn first_of<T>(solve: impl FnOnce(Sink<T>) -> Last<T>) -> Option<T> {
    foremost(solve).map(|(result, _)| result)
}
