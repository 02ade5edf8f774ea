//! Reads Markdown chapters and tangles their Rust blocks into a crate.

#![warn(missing_docs)]
