//! What authors say of the mutants that survive.

use super::Mutant;
use crate::site::chapter_path;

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
