//! Syntax errors.

use crate::Place;
use std::fmt;

/// Why a text is not a phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// What was found and what was expected.
    pub message: String,
    /// Where.
    pub place: Place,
    /// Whether the text merely ends too early, so that a REPL should read another line.
    pub incomplete: bool,
}

impl SyntaxError {
    /// An error that more text would not mend.
    pub fn new(message: impl Into<String>, place: Place) -> Self {
        SyntaxError { message: message.into(), place, incomplete: false }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

impl std::error::Error for SyntaxError {}

/// Something that could have come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Expected {
    Described(&'static str),
    /// A name of a sort, with its pattern.
    Name(&'static str, Option<&'static str>),
    Token(&'static str),
    End,
}

pub(super) fn alternatives(expected: &[Expected]) -> String {
    let mut expected = expected.to_vec();
    expected.sort();
    let word = |expected: &Expected| match expected {
        Expected::Described(what) => (*what).to_owned(),
        Expected::Name(sort, None) => format!("a name of sort {sort}"),
        Expected::Name(sort, Some(pattern)) => format!("a name of sort {sort} (`{pattern}`)"),
        Expected::Token(token) => format!("`{token}`"),
        Expected::End => "the end of the text".to_owned(),
    };
    match &expected.iter().map(word).collect::<Vec<_>>()[..] {
        [] => "something else".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

/// How a message names a token. A character that looks like another, or like nothing, is spelt out.
pub(super) fn found(token: &str) -> String {
    let mut characters = token.chars();
    let (Some(c), None) = (characters.next(), characters.next()) else {
        let end = token.floor_char_boundary(40);
        return format!("`{}{}`", &token[..end], if end < token.len() { "…" } else { "" });
    };
    let code = format!("U+{:04X}", u32::from(c));
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => {
            format!("`{c}` (a typographic minus or dash, {code}; type `-`)")
        }
        '“' | '”' | '„' => format!("`{c}` (a typographic quote, {code}; type `\"`)"),
        '‘' | '’' | '′' => format!("`{c}` (a typographic quote, {code}; type `'`)"),
        c if c.is_ascii_graphic() => format!("`{c}`"),
        c if unicode_width::UnicodeWidthChar::width(c).unwrap_or(0) == 0 => {
            format!("the invisible character {code}")
        }
        c => format!("`{c}` ({code})"),
    }
}
