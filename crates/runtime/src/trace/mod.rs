//! Derivations as text, JSON, LaTeX and HTML.
//!
//! Every writer follows one walk that keeps its own stack, and cuts each term short, so that the
//! depth of a derivation neither overflows the stack nor makes the output quadratic.

mod html;
mod json;
mod latex;
mod tex;
mod text;
mod walk;

pub(crate) use html::escaped;
pub(crate) use json::write_for_book;
pub use text::write_text;
pub(crate) use text::{listed, rules};
pub(crate) use walk::count;

use crate::watch::Recording;

/// How much of a derivation is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The most nodes to record.
    pub nodes: usize,
    /// About the most bytes of each term.
    pub width: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Bounds { nodes: 100_000, width: 200 }
    }
}

/// A trace as a whole file.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    /// What was run.
    pub title: &'a str,
    /// What it printed, or why it failed.
    pub result: &'a str,
    /// The derivations.
    pub recording: &'a Recording,
    /// The bounds that they were recorded with.
    pub bounds: Bounds,
}

impl Document<'_> {
    fn truncation(&self) -> String {
        format!("This trace is not complete: it holds only the first {} nodes.", self.bounds.nodes)
    }
}
