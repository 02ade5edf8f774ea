//! Typesets Strachey chapters as HTML, PDF and LaTeX.
//!
//! A [`Weaver`] takes values and gives values: it runs no program, and reads no file but the system's fonts, for a PDF that needs them. What only the
//! prototype can tell, it [asks for](Weaver::requests) and is given as a [`report::Report`].
//!
//! ```
//! use strachey_chapters::Book;
//! use strachey_weave::{Input, Weaver};
//!
//! let book = Book::from_files("semantics", [("sums.md", "# Sums\n\nSo $1 + 1 = 2$.\n")]);
//! let woven = Weaver::new().weave(&Input::new(&book));
//! assert!(woven.diagnostics.is_empty());
//! assert!(woven.files.iter().any(|file| file.path == "sums.html"));
//! ```

#![warn(missing_docs)]

mod bibliography;
mod chunks;
mod config;
mod edition;
mod formulas;
mod highlight;
mod html;
mod index;
mod latex;
pub mod math;
mod outline;
#[cfg(feature = "pdf")]
mod pdf;
mod prose;
pub mod report;
mod resolve;
mod templates;
mod url;
mod weaver;

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use strachey_chapters::{Book, Diagnostic};

pub use html::outcome_html;
pub use strachey_typeset as typeset;
pub use weaver::Weaver;

/// Appends formatted text to a string, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $out, format_args!($($format)*));
    }};
}
use put;

/// Whether this build can write a PDF, which takes the feature `pdf`.
pub const HAS_PDF: bool = cfg!(feature = "pdf");

/// All that a book is woven from.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// The chapters.
    pub book: &'a Book,
    /// `book/book.toml` or an mdBook's `book.toml`, under the path that the author sees.
    pub config: Option<&'a File>,
    /// The other files of `book/`, by their paths within it.
    pub overrides: &'a [File],
    /// What the prototype has answered. Without it, results are shown as the chapters have them.
    pub report: Option<&'a report::Report>,
    /// Reads a file that prose shows or links to, by its path within the folder of chapters.
    pub read: &'a (dyn Fn(&str) -> Option<Vec<u8>> + Sync),
    /// What to write, and how strictly to read.
    pub options: Options,
}

/// What to write, and how strictly to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Whether a broken link, reference or formula is an error, and not a warning.
    pub strict: bool,
    /// Whether to write `book.pdf`. See [`HAS_PDF`].
    pub pdf: bool,
    /// Whether to write `latex/book.sty` and `latex/paper.tex`.
    pub latex: bool,
}

/// A file, in memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct File {
    /// Its relative path, with `/` between names.
    pub path: String,
    /// Its contents.
    pub bytes: Arc<[u8]>,
}

/// A woven book.
#[derive(Clone, Debug, Default)]
pub struct Woven {
    /// Every file of the book.
    pub files: Vec<File>,
    /// What weaving found. The [`Book`]'s own diagnostics are not repeated.
    pub diagnostics: Vec<Diagnostic>,
    /// How many definitions the book has.
    pub definitions: usize,
    /// How many functions, constants, rules and properties are shown partly or wholly as Rust.
    pub fallbacks: usize,
}

impl<'a> Input<'a> {
    /// Some chapters and nothing else.
    pub fn new(book: &'a Book) -> Self {
        let options = Options::default();
        Self { book, config: None, overrides: &[], report: None, read: &|_| None, options }
    }
}

impl File {
    /// A file with these contents.
    pub fn new(path: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), bytes: bytes.into().into() }
    }
}

/// All that a book asks of the prototype. See [`Weaver::requests`].
pub fn requests(book: &Book) -> Vec<report::Request> {
    Weaver::new().requests(book)
}

/// The key under which something made from `value` is kept.
fn digest(value: &impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(value)
}
