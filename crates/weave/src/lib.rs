//! Typesets Strachey chapters as HTML, PDF and LaTeX.

#![warn(missing_docs)]
