//! The rules with one thing dropped, as `semantics test --mutants` runs them.
//!
//! Each relation has a mutable copy, which asks before each rule, condition and comparison whether to leave it out. That
//! copy assumes no two rules to be disjoint that a mutant could make overlap, so it searches as the edited rules would.

#[doc(hidden)]
#[allow(missing_docs)]
pub mod hooks;

use crate::limits::Finally;
use crate::site::chapter_path;
use crate::watch;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};

/// A rule, premise or comparison that can be dropped.
#[derive(Debug)]
pub struct Mutant {
    /// The change in words, with the relation and the rule.
    pub change: &'static str,
    /// The module that holds the rule, crate first.
    pub module: &'static str,
    /// The line in the chapter of what is dropped.
    pub line: u32,
    column: u32,
    file: &'static str,
    /// The numbers of the rule and of the premise that is weakened, if one is.
    premise: Option<(usize, usize)>,
}

/// The mutants of one relation.
#[doc(hidden)]
pub struct Mutants(pub &'static [Mutant]);

inventory::collect!(Mutants);

thread_local! {
    static ACTIVE: Cell<Option<&'static Mutant>> = const { Cell::new(None) };
    /// In a survey, the addresses of the mutants that would have made a difference so far.
    static TOUCHED: RefCell<Option<FxHashSet<usize>>> = const { RefCell::new(None) };
    /// See [`hooks::site`].
    static SITES: RefCell<FxHashMap<usize, &'static u8>> = RefCell::default();
}

fn with_mutant<R>(mutant: Option<&'static Mutant>, evaluate: impl FnOnce() -> R) -> R {
    let (outer, mut sites) = (ACTIVE.replace(mutant), SITES.take());
    let _restore = Finally(|| {
        ACTIVE.set(outer);
        SITES.set(std::mem::take(&mut sites));
    });
    watch::mutating(evaluate)
}

impl Mutant {
    #[doc(hidden)]
    pub const fn new(
        change: &'static str,
        (module, file): (&'static str, &'static str),
        (line, column): (u32, u32),
        premise: Option<(usize, usize)>,
    ) -> Self {
        Mutant { change, module, line, column, file, premise }
    }

    /// Every mutant of the program, in the order of the chapters' names and lines.
    pub fn all() -> Vec<&'static Mutant> {
        let mut all: Vec<&Mutant> =
            inventory::iter::<Mutants>.into_iter().flat_map(|own| own.0).collect();
        all.sort_by_key(|own| (own.file, own.line, own.column));
        all
    }

    /// The chapter's path as its author sees it.
    pub fn file(&self) -> &'static str {
        chapter_path(self.file)
    }

    /// Evaluates on this thread as if the chapter had been changed so.
    pub fn apply<R>(&'static self, evaluate: impl FnOnce() -> R) -> R {
        with_mutant(Some(self), evaluate)
    }

    fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

/// The mutants under which an evaluation may go another way.
pub struct Touched(FxHashSet<usize>);

impl Touched {
    /// Whether it is one of them.
    pub fn has(&self, mutant: &Mutant) -> bool {
        self.0.contains(&mutant.address())
    }
}

/// Evaluates with nothing dropped, and notes each rule that is tried and each condition that fails.
pub fn survey<R>(evaluate: impl FnOnce() -> R) -> (R, Touched) {
    let mut outer = TOUCHED.replace(Some(FxHashSet::default()));
    let _restore = Finally(|| TOUCHED.set(outer.take()));
    let result = with_mutant(None, evaluate);
    (result, Touched(TOUCHED.take().unwrap_or_default()))
}

/// An author's claim that no test can notice a mutant, as [`harmless!`](crate::harmless) registers it.
#[doc(hidden)]
pub struct Harmless {
    pub change: &'static str,
    pub reason: &'static str,
    pub file: &'static str,
    pub line: u32,
}

inventory::collect!(Harmless);

impl Harmless {
    pub(crate) fn all() -> Vec<&'static Harmless> {
        let mut all: Vec<&Harmless> = inventory::iter::<Harmless>.into_iter().collect();
        all.sort_by_key(|own| (own.file, own.line));
        all
    }

    pub(crate) fn chapter(&self) -> &'static str {
        chapter_path(self.file)
    }

    pub(crate) fn covers(&self, mutant: &Mutant) -> bool {
        self.file == mutant.file && self.change == mutant.change
    }
}

/// Says why a mutant of this chapter changes no result. The change is written as `semantics test --mutants` lists it.
///
/// ```
/// strachey_runtime::harmless!("max right without `if m != n`", "for equal numbers both rules agree");
/// ```
#[macro_export]
macro_rules! harmless {
    ($change:literal, $reason:literal $(,)?) => {
        $crate::driver::register!($crate::mutants::Harmless {
            change: $change,
            reason: $reason,
            file: ::std::file!(),
            line: ::std::line!(),
        });
    };
}
