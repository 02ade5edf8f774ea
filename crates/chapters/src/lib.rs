//! Reads a folder of Markdown chapters into blocks with positions, and tangles their Rust into a crate.
//!
//! [`Book::read`] and [`Book::from_files`] give the model. Every range in it counts bytes of a chapter's
//! [`Source::text`]. [`build`] is the whole of a project's build script.
//!
//! ```
//! use strachey_chapters::Book;
//!
//! let book = Book::from_files("semantics", [("01-one.md", "# One\n\n```rust\npub const N: u8 = 1;\n```\n")]);
//! assert!(book.diagnostics.is_empty());
//! assert_eq!(book.chapters[0].module, ["one"]);
//! assert_eq!(book.chapters[0].tangled.text().lines().nth(3), Some("pub const N: u8 = 1;"));
//! ```

#![warn(missing_docs)]

mod block;
mod book;
mod chapter;
mod chunk;
mod diagnostic;
mod encoding;
mod example;
mod folder;
mod info;
mod layout;
pub mod limits;
mod map;
mod markdown;
mod mdbook;
mod module;
mod output;
mod scan;
mod script;
mod source;
mod summary;
mod tangle;

pub use block::{Block, Kind};
pub use book::{Book, Entry};
pub use chapter::Chapter;
pub use chunk::{Chunk, Reference};
pub use diagnostic::{Diagnostic, Place, Severity, nearest};
pub use encoding::{Edit, Encoding, rewrite};
pub use example::{Command, Example, Listing};
pub use folder::{chapter_folder, list_files};
pub use info::Flags;
pub use layout::Unformatted;
pub use map::Tangled;
pub use markdown::{events, options};
pub use output::{OutputFolder, write_folder};
pub use script::{build, build_with};
pub use source::{Position, Source};
