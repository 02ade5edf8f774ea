//! The rules and clauses of the chapters, and which of them have been reached.

use std::sync::atomic::{AtomicBool, Ordering};

/// A rule, or a clause of a function.
#[derive(Debug)]
pub struct Site {
    /// The relation or function.
    pub owner: &'static str,
    /// The rule's name, or the constructors that the clause matches. It is empty for a function of one equation.
    pub name: &'static str,
    /// Its line in the chapter.
    pub line: u32,
    file: &'static str,
    reached: AtomicBool,
}

/// The sites of one function or `rules!`.
#[doc(hidden)]
pub struct Sites(pub &'static [Site]);

inventory::collect!(Sites);

impl Site {
    #[doc(hidden)]
    pub const fn new(
        owner: &'static str,
        name: &'static str,
        file: &'static str,
        line: u32,
    ) -> Self {
        Site { owner, name, line, file, reached: AtomicBool::new(false) }
    }

    /// Every site of the program, in the order of the chapters' names and lines.
    pub fn all() -> Vec<&'static Site> {
        let mut sites: Vec<&Site> =
            inventory::iter::<Sites>.into_iter().flat_map(|sites| sites.0).collect();
        sites.sort_by_key(|site| (site.file, site.line));
        sites
    }

    /// The chapter's path as its author sees it.
    pub fn file(&self) -> &'static str {
        chapter_path(self.file)
    }

    /// Whether any evaluation in this process has used it.
    pub fn is_reached(&self) -> bool {
        self.reached.load(Ordering::Relaxed)
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn reach(&self) {
        self.reached.store(true, Ordering::Relaxed);
    }
}

/// The path that the compiler saw, less the build folder that tangled chapters lie in.
pub(crate) fn chapter_path(file: &str) -> &str {
    let after = |marker: &str| file.rfind(marker).map(|at| &file[at + "/out/".len()..]);
    after("/out/semantics/").or_else(|| after("\\out\\semantics\\")).unwrap_or(file)
}
