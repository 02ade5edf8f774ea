//! Where a search begins: a relation's function, `all`, and a negated premise.

use super::{Last, Sink, Stop, each, tables};
use crate::limits::{self, Finally, Limits};
use crate::mutants::hooks::quietly;
use crate::syntax::binding::Supply;
use crate::watch::{self, hooks};
use crate::{Bottom, Lifted, Set, panics};
use std::cell::Cell;

/// What the search in hand is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// There is none.
    Nothing,
    /// The first result. If there is none, the search is made again for an explanation.
    First,
    /// All results, so that no state of a closure is visited twice.
    All,
    Explanation,
}

thread_local! {
static PURPOSE: Cell<Purpose> = const { Cell::new(Purpose::Nothing) };
/// Whether a test is running, and if so whether a limit is worth a diagnosis.
static TESTING: Cell<Option<bool>> = const { Cell::new(None) };
}

/// The steps in which a relation must call itself on the same inputs, for a limit to say so.
const DIAGNOSIS_STEPS: u64 = 50_000;

pub(super) fn purpose() -> Purpose {
    PURPOSE.get()
}

/// Makes a search that shares no table with one that is under way, whose tables may still be incomplete.
#[inline]
pub(crate) fn afresh<R>(purpose: Purpose, search: impl FnOnce() -> R) -> R {
    let outer = PURPOSE.replace(purpose);
    let _restore = Finally(|| PURPOSE.set(outer));
    tables::apart(search)
}

/// Runs a test, in which relations that are declared deterministic are checked. It may show the `message` of a limit.
pub(crate) fn testing<R>(message: bool, test: impl FnOnce() -> R) -> R {
    let outer = TESTING.replace(Some(message));
    let _restore = Finally(|| TESTING.set(outer));
    test()
}

pub fn is_testing() -> bool {
    TESTING.get().is_some()
}

/// Makes a search. If that reaches a limit, `watched` is run for a while, to see whether it goes round in a circle.
#[inline]
fn diagnosed<R>(watched: &dyn Fn(), search: impl FnOnce() -> R) -> R {
    if purpose() != Purpose::Nothing || TESTING.get() == Some(false) {
        return search();
    }
    let diagnosis = || {
        let time = Some(std::time::Duration::from_secs(2));
        let limits = Limits {
            steps: DIAGNOSIS_STEPS,
            time,
            stack: usize::MAX / 2,
            memory: usize::MAX,
            on_exceeded: None,
        };
        let circle = hooks::circle(|| {
            _ = panics::catch(|| {
                limits.run(|| crate::uncached(|| afresh(Purpose::Explanation, watched)))
            })
        })?;
        Some(format!(
            "`{}` calls itself on the same inputs, in {}; to end such cycles, declare it `tabled`",
            circle.0, circle.1
        ))
    };
    limits::diagnosing(&diagnosis, search)
}

/// A relation's first result, or the reason why it has none.
#[inline]
pub fn first<T>(quiet: impl FnOnce() -> Option<T>, watched: impl Fn() -> Option<T>) -> Lifted<T> {
    diagnosed(&|| _ = watched(), || {
        if watch::is_undisturbed() && purpose() != Purpose::Explanation {
            return quiet_first(quiet, &watched);
        }
        disturbed(&watched)
    })
}

#[inline(always)]
fn quiet_first<T>(quiet: impl FnOnce() -> Option<T>, watched: &dyn Fn() -> Option<T>) -> Lifted<T> {
    let supply = Supply::now();
    match afresh(Purpose::First, quiet) {
        Some(result) => return Ok(result),
        // Only the outermost search explains itself, or a failure at depth n would be met 2ⁿ times.
        None if purpose() != Purpose::Nothing => return Err(Bottom::new("no rule applies")),
        None => supply.into_iter().for_each(Supply::rewind),
    }
    explained(watched)
}

/// A search for a trace, within an explanation, or with a mutant.
#[cold]
fn disturbed<T>(watched: &dyn Fn() -> Option<T>) -> Lifted<T> {
    if watch::records_rules() || purpose() == Purpose::Explanation {
        return explained(watched);
    }
    quiet_first(|| quietly(watched), watched)
}

#[cold]
fn explained<T>(watched: &dyn Fn() -> Option<T>) -> Lifted<T> {
    let (result, frame) = afresh(Purpose::Explanation, || hooks::within(watched));
    hooks::attach(frame.premises);
    result.ok_or_else(|| {
        frame.failure.map_or_else(|| Bottom::new("no rule applies"), |stuck| stuck.explain())
    })
}

/// All results of a relation. A trace gets one derivation for each.
pub fn all<T: Ord + Clone>(
    quiet: impl FnOnce(Sink<T>) -> Last<T>,
    watched: impl Fn(Sink<T>) -> Last<T>,
) -> Set<T> {
    let mut results = std::collections::BTreeSet::new();
    let search = || {
        let mut keep = |result| {
            results.insert(result);
            Ok(())
        };
        if watch::is_undisturbed() {
            return drop(each(quiet, &mut keep));
        }
        if !watch::records_rules() {
            return drop(quietly(|| each(&watched, &mut keep)));
        }
        let (mark, mut proofs) = (hooks::mark(), Vec::new());
        hooks::within(|| {
            let start = hooks::mark();
            each(&watched, &mut |result| {
                proofs.extend(results.insert(result).then(|| hooks::since(start)));
                Ok(())
            })
        })
        .0
        .ok();
        hooks::rewind(mark);
        proofs.iter().for_each(hooks::replay);
    };
    diagnosed(&|| _ = watched(&mut |_| Ok(())), || afresh(Purpose::All, search));
    results.into_iter().collect()
}

/// Whether some result fits.
pub fn exists<T>(solve: impl FnOnce(Sink<T>) -> Last<T>, fits: impl Fn(&T) -> bool) -> bool {
    let search =
        || each(solve, &mut |result| if fits(&result) { Err(Stop) } else { Ok(()) }).is_err();
    watch::unrecorded(|| afresh(Purpose::All, search))
}
