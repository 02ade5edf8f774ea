//! Programs, values and derivations as a prototype prints them, in the shape of its JSON.

use serde::{Deserialize, Serialize};

/// What came of running one example, or of parsing one phrase.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    /// The exit status that the command would have had.
    pub status: i32,
    /// The result as a `result` block holds it.
    pub text: String,
    /// All that the command wrote to standard error.
    pub message: String,
    /// The program, lexed, with its white space.
    pub tokens: Vec<Token>,
    /// The derivations of a `trace`.
    pub derivation: Vec<Node>,
    /// Whether part of the derivation was left out for its size.
    pub truncated: bool,
    /// The pictures of a `draw`.
    pub svg: Vec<String>,
}

/// A piece of a program or of a printed value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Token {
    /// What the piece is.
    pub kind: TokenKind,
    /// Its text.
    pub text: String,
}

/// The kinds of [`Token`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TokenKind {
    /// A reserved word.
    Keyword,
    /// An identifier.
    Name,
    /// A numeral.
    Number,
    /// An operator or a mark of punctuation.
    Symbol,
    /// A quoted string.
    Text,
    /// White space.
    #[default]
    Space,
    /// A comment.
    Comment,
    /// A literal piece of a template.
    Math,
    /// A subscript on what precedes.
    Sub,
    /// A superscript on what precedes.
    Sup,
}

/// One judgment of a derivation, with those that it rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Node {
    /// The name of the rule or clause.
    pub rule: String,
    /// What justifies the judgment.
    pub kind: NodeKind,
    /// The judgment as text.
    pub conclusion: String,
    /// The judgment in pieces.
    pub tokens: Vec<Token>,
    /// The premises, or the steps of a sequence.
    pub premises: Vec<Node>,
    /// The side conditions.
    pub conditions: Vec<String>,
    /// The chapter and line of the rule, as `semantics/a.md:12`.
    pub place: String,
    /// The configuration that a sequence starts from.
    pub from: Vec<Token>,
    /// The configuration that a step of a sequence reaches.
    pub to: Vec<Token>,
}

impl Node {
    /// Whether the judgment has no derivation, and this is how far the search got. Its last condition then says why.
    pub fn fails(&self) -> bool {
        self.kind == NodeKind::Rule
            && self.conditions.last().is_some_and(|last| last.starts_with("fails at "))
    }
}

/// The kinds of [`Node`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeKind {
    /// An inference rule.
    #[default]
    Rule,
    /// A clause of a semantic function.
    Clause,
    /// An event that a language reports itself.
    Step,
    /// A transitive closure, whose premises are its steps.
    Sequence,
}
