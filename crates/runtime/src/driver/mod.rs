//! What runs a book's languages: the command line and the REPL, or a web page.
//!
//! An author describes each language with a [`Language`], and [`main`] does the rest. Outside WebAssembly that takes
//! the feature `terminal`, which is on by default.

mod answer;
mod console;
mod context;
mod example;
mod files;
mod graphs;
mod inputs;
mod language;
mod message;
mod options;
mod phrases;
mod problem;
mod request;
mod session;
#[cfg(terminal)]
mod terminal;
#[cfg(target_family = "wasm")]
mod web;

pub use answer::Answer;
pub use context::Context;
pub use example::Example;
pub use inputs::Inputs;
#[doc(hidden)]
pub use inventory::submit as register;
pub use language::Language;
pub use phrases::Phrases;
pub use problem::{Outcome, Problem, Severity};
pub use session::{ReplCommand, Session};
#[cfg(terminal)]
pub use terminal::main;
#[cfg(target_family = "wasm")]
pub use web::main;

/// What a chapter needs to list its language.
pub mod prelude {
    pub use super::{Answer, Inputs, Language, Problem};
}
