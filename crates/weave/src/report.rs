//! What the book asks of the prototype, and what it answers.
//!
//! These types have the shape of the JSON that `PROTOTYPE report` reads and writes.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
pub use strachey_math::{Node, NodeKind, Outcome, Token, TokenKind};

/// One question for the prototype: an example to run, or a phrase to parse.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Request {
    /// The name of the language.
    pub language: String,
    /// `run`, `trace`, `check`, `draw` or `quote`.
    pub command: String,
    /// The command's arguments.
    pub args: Vec<String>,
    /// The listings that go before the program.
    pub preamble: String,
    /// The program or phrase.
    pub text: String,
}

impl Request {
    /// The request to run an example.
    pub fn example(example: &strachey_chapters::Example) -> Self {
        Self {
            language: example.language.clone(),
            command: example.command.name().to_owned(),
            args: example.args.clone(),
            preamble: example.preamble.clone(),
            text: example.program.clone(),
        }
    }

    /// The request whose outcome has a listing's tokens, as they were typed.
    pub fn listing(block: &strachey_chapters::Block) -> Self {
        Self { command: "check".into(), ..Self::quote(&block.language, &block.text) }
    }

    /// The request to parse a phrase.
    pub fn quote(language: &str, text: &str) -> Self {
        Self {
            language: language.into(),
            command: "quote".into(),
            text: text.into(),
            ..Self::default()
        }
    }
}

/// All that the prototype has answered.
///
/// Outcomes are found by their request, so a report stays good while prose moves around it.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The outcome of each request.
    pub outcomes: HashMap<Request, Outcome>,
    /// The prototype's languages.
    pub languages: Vec<Language>,
    /// How each property fared.
    pub properties: Vec<Property>,
}

/// A language that the prototype runs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Language {
    /// The name that example blocks use.
    pub name: String,
    /// The name that readers see.
    pub title: String,
    /// The extensions of its files.
    pub extensions: Vec<String>,
    /// The names of its semantics, the default first.
    pub semantics: Vec<String>,
}

/// How a property fared on random cases.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Property {
    /// The name of its function.
    pub name: String,
    /// The chapter that states it.
    pub file: String,
    /// The line at which it stands.
    pub line: u32,
    /// Its title.
    pub title: String,
    /// Whether it is declared false.
    pub refuted: bool,
    /// Whether the test came out as declared.
    pub passed: bool,
    /// How many cases were tried.
    pub cases: u64,
    /// How many of them reached a limit.
    pub undecided: u64,
    /// How many of them were discarded by an assumption.
    pub vacuous: u64,
    /// The seed that gives the same cases again.
    pub seed: u64,
    /// The smallest case found for which it is false.
    pub counterexample: Option<Vec<Binding>>,
}

/// The value of one parameter in a counterexample.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Binding {
    /// The parameter.
    pub name: String,
    /// Its value.
    pub tokens: Vec<Token>,
}
