//! Typesets Strachey chapters as HTML, PDF and LaTeX.

#![warn(missing_docs)]

pub mod math;
pub mod report;
pub mod typeset;
