//! The command line and the REPL of a prototype.

/// What a chapter needs to list its language.
pub mod prelude {}
