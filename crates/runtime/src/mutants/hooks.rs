//! What the mutable copy of a relation calls.

use super::{ACTIVE, Mutant, SITES, TOUCHED};
use crate::limits::Finally;
use crate::search::{self, Last, Memo, Sameness, Sink, Stop};
pub use crate::watch::is_mutating;
use std::cell::Cell;

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Whether the mutable copy stands in for the watched one.
pub fn is_watched() -> bool {
    !QUIET.get()
}

/// Makes a search in which it stands in for the quiet one.
pub fn quietly<R>(search: impl FnOnce() -> R) -> R {
    let outer = QUIET.replace(true);
    let _restore = Finally(|| QUIET.set(outer));
    search()
}

/// A condition that is being tried. A survey counts it if it is left in any way but by holding, also at a limit.
pub struct Trial(&'static Mutant);

impl Trial {
    pub fn holds(self) {
        std::mem::forget(self);
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        self.0.touch();
    }
}

impl Mutant {
    /// Begins to try what this mutant drops, unless it is dropped.
    #[doc(hidden)]
    pub fn trial(&'static self) -> Option<Trial> {
        (!self.is_active()).then(|| Trial(self))
    }

    fn is_active(&self) -> bool {
        ACTIVE.get().is_some_and(|active| std::ptr::eq(active, self))
    }

    /// Dropping it would have made a difference here.
    #[doc(hidden)]
    pub fn touch(&self) {
        TOUCHED.with_borrow_mut(|all| all.as_mut().map(|all| all.insert(self.address())));
    }
}

/// Whether these premises of a relation, by the numbers of rule and premise, are as they were written.
///
/// If so, later rules are passed over untried, and a survey counts each mutant that would have had them tried.
pub fn are_intact(mutants: &[Mutant], premises: &[(usize, usize)]) -> bool {
    let weakens = |own: &&Mutant| own.premise.is_some_and(|own| premises.contains(&own));
    let Some(active) = ACTIVE.get() else {
        mutants.iter().filter(weakens).for_each(Mutant::touch);
        return true;
    };
    !(mutants.as_ptr_range().contains(&std::ptr::from_ref(active)) && weakens(&active))
}

/// The name under which terms remember where a pattern found nothing. It is new for each mutant, which may find more.
pub fn site(pattern: &'static u8) -> &'static u8 {
    let address = std::ptr::from_ref(pattern).addr();
    SITES.with_borrow_mut(|all| *all.entry(address).or_insert_with(|| Box::leak(Box::new(0))))
}

/// The current rule fails at a premise.
pub fn refuse(stage: usize) {
    crate::watch::hooks::refuse(stage, Vec::new(), None, None);
}

type Rule<'a, T> = &'a dyn Fn(Sink<T>) -> Last<T>;

/// What a function that holds rules is called for. The quiet and the watched copy pass `()`, which costs nothing.
pub trait Errand<T>: Sized {
    const IS_MUTABLE: bool = false;

    /// Tries rules in order, but for one that its mutant drops. A rule returns a result only if no other can follow.
    fn attempt(self, _mutants: &[&'static Mutant], _rules: &[Rule<T>]) {}
}

impl<T> Errand<T> for () {}

/// Where the results of the mutable copy go.
pub struct Search<'a, T> {
    sink: Sink<'a, T>,
    last: &'a mut Last<T>,
}

impl<T> Errand<T> for Search<'_, T> {
    const IS_MUTABLE: bool = true;

    fn attempt(self, mutants: &[&'static Mutant], rules: &[Rule<T>]) {
        let kept = mutants.iter().zip(rules).filter(|(mutant, _)| !mutant.is_active());
        let last = kept.map(|(_, rule)| rule(self.sink)).find(|last| !matches!(last, Ok(None)));
        *self.last = last.unwrap_or(Ok(None));
    }
}

/// Solves the open judgment. `choose` takes the search to its rules, with a sink for the other copies that is not used.
pub fn judgment<T>(sink: Sink<T>, choose: &dyn Fn(Search<T>, Sink<T>)) -> Last<T> {
    crate::limits::step();
    let mut last = Ok(None);
    choose(Search { sink, last: &mut last }, &mut |_| Ok(()));
    if is_watched() && matches!(last, Ok(None)) {
        crate::watch::hooks::stuck();
    }
    last
}

/// Calls `rest` with the number of each distinct result, the result, and whether it is the last.
/// Gives how many there were, and what `rest` returned for the last.
pub fn premise<T, U>(
    memo: Option<(&Memo<T>, &[usize])>,
    sameness: Sameness<T>,
    solve: &mut dyn FnMut(Sink<T>) -> Last<T>,
    rest: &mut dyn FnMut(usize, &T, bool) -> Last<U>,
) -> Result<(usize, Option<U>), Stop> {
    let more = |number, result: &T| rest(number, result, false).map(drop);
    let (kept, own);
    let (count, last) = match memo {
        Some((memo, choices)) => {
            kept = memo.at::<true>(choices).premise(sameness, false, solve, more)?;
            (kept.0, kept.1.as_deref())
        }
        None => {
            own = search::premise(sameness, false, solve, more)?;
            (own.0, own.1.as_ref())
        }
    };
    match last {
        Some(last) => Ok((count + 1, rest(count, last, true)?)),
        None => Ok((count, None)),
    }
}
