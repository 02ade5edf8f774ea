//! Properties, as `#[property]` declares them. [`crate::testing`] runs them.

use crate::{Random, Shown};

/// A proposition that is tested on random cases.
#[derive(Debug)]
pub struct Property {
    /// The function's name.
    pub name: &'static str,
    /// What it says, in words.
    pub title: &'static str,
    /// The module that declares it, crate first.
    pub module: &'static str,
    /// The file as the compiler saw it: see [`Property::chapter`].
    pub file: &'static str,
    /// Its line.
    pub line: u32,
    /// Whether it is declared false.
    pub refuted: bool,
    /// The step limit of one case, if the author set one.
    pub steps: Option<u64>,
    /// Draws a case.
    pub case: fn(&mut Random) -> Case,
}

inventory::collect!(&'static Property);

/// Values for a property's variables.
pub struct Case {
    /// Each variable's name and value.
    pub values: Vec<(&'static str, Shown)>,
    /// Whether the property holds of them. It may unwind with [`Vacuous`], or at a limit.
    pub holds: Box<dyn Fn() -> bool>,
}

/// What [`assume`] unwinds with.
#[derive(Debug)]
pub struct Vacuous;

/// Discards the current case of a property unless the condition holds.
pub fn assume(condition: bool) {
    if !condition {
        std::panic::resume_unwind(Box::new(Vacuous));
    }
}

impl Property {
    /// Every property of the program, in the order of the chapters' names and lines.
    pub fn all() -> Vec<&'static Property> {
        let mut properties: Vec<&Property> =
            inventory::iter::<&Property>.into_iter().copied().collect();
        properties.sort_by_key(|property| (property.file, property.line));
        properties
    }

    /// The chapter's path as its author sees it.
    pub fn chapter(&self) -> &'static str {
        crate::site::chapter_path(self.file)
    }
}
