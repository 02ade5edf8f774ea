//! Premises that may have several results.

use super::{Flow, Last, Results, Sameness, Sink, Stop, each};
use crate::watch::Judgment;
use crate::watch::hooks::{self, Proof};
use crate::{Show, limits};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// How many results have been dealt with, and the last if it has not.
type Rest<T> = Result<(usize, Option<T>), Stop>;

/// Calls `more` with each distinct result and its number, but for the last, unless it is to have the `whole`.
///
/// A result is tried once, however many derivations it has, or a failure after n choices would take 2ⁿ tries.
#[inline]
pub fn premise<T>(
    sameness: Sameness<T>,
    whole: bool,
    solve: impl FnOnce(Sink<T>) -> Last<T>,
    mut more: impl FnMut(usize, &T) -> Flow,
) -> Rest<T> {
    let (mut seen, mut count) = (Results::new(sameness), 0);
    let last = distinct(&mut seen, sameness.is_some(), solve, |result| {
        count += 1;
        more(count - 1, result)
    })?;
    match last {
        Some(last) if whole => more(count, &last).map(|()| (count + 1, None)),
        last => Ok((count, last)),
    }
}

#[inline]
fn distinct<T>(
    seen: &mut Results<T>,
    keeps: bool,
    solve: impl FnOnce(Sink<T>) -> Last<T>,
    mut more: impl FnMut(&T) -> Flow,
) -> Last<T> {
    let last = solve(&mut |result| {
        if let Err(hash) = seen.find(&result) {
            more(&result)?;
            if keeps {
                seen.push(result, hash);
            }
        }
        Ok(())
    })?;
    Ok(last.filter(|last| seen.find(last).is_err()))
}

/// The results of a premise, for each choice among those of the premises that it depends on.
pub struct Memo<T>(RefCell<FxHashMap<Vec<usize>, Rc<Solved<T>>>>);

struct Solved<T> {
    earlier: Results<T>,
    last: Option<Rc<T>>,
    /// Where it is watched: the derivation of each earlier result, and then of the last or of the failure.
    proofs: Vec<Proof>,
}

pub struct Recall<'a, const WATCHED: bool, T>(&'a Memo<T>, &'a [usize]);

impl<T> Memo<T> {
    #[allow(clippy::new_without_default, reason = "only generated code makes one")]
    pub fn new() -> Self {
        Memo(RefCell::default())
    }

    pub fn at<'a, const WATCHED: bool>(&'a self, choices: &'a [usize]) -> Recall<'a, WATCHED, T> {
        Recall(self, choices)
    }
}

impl<const WATCHED: bool, T> Recall<'_, WATCHED, T> {
    /// As [`premise`], but it is solved only the first time. It is asked again only once all its results have been given.
    pub fn premise(
        self,
        sameness: Sameness<T>,
        whole: bool,
        solve: impl FnOnce(Sink<T>) -> Last<T>,
        mut more: impl FnMut(usize, &T) -> Flow,
    ) -> Rest<Rc<T>> {
        let (Recall(Memo(memo), choices), mark) = (self, WATCHED.then(hooks::mark));
        let known = memo.borrow().get(choices).cloned();
        let solved = match known {
            Some(solved) => {
                for at in 0..solved.earlier.len() {
                    solved.proofs.get(at).into_iter().for_each(hooks::replay);
                    limits::charge(u64::from(at > 0));
                    more(at, &solved.earlier[at])?;
                    mark.into_iter().for_each(hooks::rewind);
                }
                solved.proofs.last().into_iter().for_each(hooks::replay);
                solved
            }
            None => {
                let (mut earlier, mut proofs) = (Results::new(sameness), Vec::new());
                let mut count = 0;
                let last = distinct(&mut earlier, true, solve, |result| {
                    proofs.extend(mark.map(hooks::since));
                    count += 1;
                    more(count - 1, result)
                })?;
                proofs.extend(mark.map(hooks::since));
                let solved = Rc::new(Solved { earlier, last: last.map(Rc::new), proofs });
                memo.borrow_mut().insert(choices.to_vec(), solved.clone());
                solved
            }
        };
        match (solved.earlier.len(), &solved.last) {
            (count, Some(last)) if whole => more(count, last).map(|()| (count + 1, None)),
            (count, last) => Ok((count, last.clone())),
        }
    }
}

/// The result of a relation that is declared deterministic. It panics if there are two.
#[track_caller]
pub fn only<T>(
    sameness: Sameness<T>,
    solve: impl FnOnce(Sink<T>) -> Last<T>,
    judgment: &dyn Fn(&T) -> Judgment,
) -> Last<T> {
    let mut found = Results::new(sameness);
    let flow = each(solve, &mut |result| if found.add(result).0 == 0 { Ok(()) } else { Err(Stop) });
    if flow.is_err() {
        let [one, other] = [0, 1].map(|at| judgment(&found[at]).with_operands_cut(200));
        panic!(
            "`{}` is declared deterministic, but its rules derive both {} and {}",
            one.relation(),
            one.printed(),
            other.printed()
        );
    }
    Ok(found.get(0).zip(sameness).map(|(result, comparer)| (comparer.copy)(result)))
}
