//! The leaves of the tree: a piece of text in a style.

use std::borrow::Cow;
use std::sync::Arc;

use crate::typeset::DefinitionId;

/// A word or symbol that is never broken.
#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub text: Cow<'static, str>,
    pub style: Style,
    pub mark: Option<Mark>,
}

/// How an atom is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// One letter in mathematical italic.
    Letter,
    /// A name of several letters in text italic.
    Name,
    /// Upright text: domains, standard functions, the words of conditions, strings.
    Roman,
    /// A numeral.
    Number,
    /// A bold word of the metalanguage, such as **let**.
    Keyword,
    /// A constructor, in sans serif.
    Constructor,
    /// A keyword or symbol of an object language, with letters in sans serif.
    Terminal,
    /// An operator, a bracket or a letter that carries its own style, such as ℤ.
    Symbol,
}

/// What an atom leads to.
#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Definition(DefinitionId),
    Chunk(Arc<str>),
    /// Words shown on hover.
    Hint(Arc<str>),
}

impl Atom {
    /// The characters that show the atom in its font.
    pub fn glyphs(&self) -> impl DoubleEndedIterator<Item = char> + '_ {
        self.text.chars().map(|c| match self.style {
            _ if c.is_whitespace() => '\u{a0}',
            _ if c.is_control() => char::REPLACEMENT_CHARACTER,
            Style::Letter => italic(c),
            Style::Constructor | Style::Terminal => sans(c),
            _ => c,
        })
    }
}

fn shifted(c: char, from: char, to: char) -> char {
    char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c)
}

fn italic(c: char) -> char {
    match c {
        'h' => 'ℎ',
        'a'..='z' => shifted(c, 'a', '𝑎'),
        'A'..='Z' => shifted(c, 'A', '𝐴'),
        'α'..='ω' => shifted(c, 'α', '𝛼'),
        _ => c,
    }
}

fn sans(c: char) -> char {
    match c {
        'a'..='z' => shifted(c, 'a', '𝖺'),
        'A'..='Z' => shifted(c, 'A', '𝖠'),
        _ => c,
    }
}
