//! The rules with one thing dropped, as `semantics test --mutants` runs them.
//!
//! Each relation has a mutable copy, which asks before each rule, condition and comparison whether to leave it out. That
//! copy assumes no two rules to be disjoint that a mutant could make overlap, so it searches as the edited rules would.

mod harmless;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod hooks;

#[doc(hidden)]
pub use harmless::Harmless;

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
    /// The place of what is dropped, as the compiler saw it.
    line: u32,
    column: u32,
    file: &'static str,
    /// The numbers of the rule and of the premise that is weakened, if one is.
    premise: Option<(usize, usize)>,
}

/// The mutants of one relation.
#[doc(hidden)]
pub struct Mutants(pub &'static [Mutant]);

inventory::collect!(Mutants);

/// A chapter whose chunks were joined into lines: from each line and column on, the text is from another line.
#[doc(hidden)]
pub struct Joined(pub &'static str, pub &'static [((u32, u32), u32)]);

inventory::collect!(Joined);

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
        all.sort_by_cached_key(|own| (own.file, own.line(), own.line, own.column));
        all
    }

    /// The chapter's path as its author sees it.
    pub fn file(&self) -> &'static str {
        chapter_path(self.file)
    }

    /// The line in the chapter of what is dropped. In a chunk that takes [`examples!`](crate::examples).
    pub fn line(&self) -> u32 {
        let chapter = inventory::iter::<Joined>.into_iter().find(|own| own.0 == self.file());
        let mut starts = chapter.into_iter().flat_map(|own| own.1);
        let start =
            starts.rfind(|((line, column), _)| *line == self.line && *column <= self.column);
        start.map_or(self.line, |(_, line)| *line)
    }

    /// If it lies in a chunk, the line that uses the chunk. Each use has mutants of its own.
    pub fn used_at(&self) -> Option<u32> {
        Some(self.line).filter(|line| *line != self.line())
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
