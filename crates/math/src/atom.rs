//! The leaves of the tree: a piece of text in a style.

use std::sync::Arc;

use crate::metrics;

/// A word or symbol that is never broken.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Atom {
    pub text: Box<str>,
    pub style: Style,
    pub mark: Option<Box<Mark>>,
    /// How far its last glyph leans beyond its advance.
    pub slant: f32,
}

/// How an atom is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// A definition, by its number.
    Definition(DefinitionId),
    /// A chunk of the same chapter, by its name.
    Chunk(Arc<str>),
    /// Words shown on hover.
    Hint(Arc<str>),
}

/// The caller's number for something that a symbol leads to. Numbers are ordered as their indices are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefinitionId(u32);

impl DefinitionId {
    /// The number for an index, which must fit in 32 bits.
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("an index of 32 bits"))
    }

    /// The index that it was made from.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The number that is `by` places later.
    pub fn offset(self, by: usize) -> Self {
        Self::new(self.index() + by)
    }
}

impl Atom {
    pub fn new(style: Style, text: Box<str>) -> Atom {
        let upright = Atom { text, style, mark: None, slant: 0.0 };
        Atom { slant: metrics::slant(&upright), ..upright }
    }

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
