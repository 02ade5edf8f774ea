//! The command line and the REPL of a prototype.
//!
//! An author describes each language with a [`Language`], and [`main`] does the rest.

mod answer;
mod arguments;
mod batch;
mod commands;
mod console;
mod context;
mod editor;
mod example;
mod files;
mod graphs;
mod inputs;
mod language;
mod message;
mod mutants;
mod phrases;
mod problem;
mod progress;
mod repl;
mod report;
mod request;
mod session;
mod suite;

pub use answer::Answer;
pub use commands::main;
pub use context::Context;
pub use example::Example;
pub use inputs::Inputs;
#[doc(hidden)]
pub use inventory::submit as register;
pub use language::Language;
pub use phrases::Phrases;
pub use problem::{Outcome, Problem, Severity};
pub use session::{ReplCommand, Session};

/// What a chapter needs to list its language.
pub mod prelude {
    pub use super::{Answer, Inputs, Language, Problem};
}
