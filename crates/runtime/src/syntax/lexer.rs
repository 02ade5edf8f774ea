//! Splits text into tokens, by the keywords and symbols that a grammar's forms mention.

use super::Phrase;
use super::grammar::{Element, Sort, reachable};
use crate::{Kind, Token};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// A token of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme<'a> {
    /// A keyword, name, number, string or symbol. Any character that begins nothing else is a symbol.
    pub kind: Kind,
    /// Its text, which is empty at the end.
    pub text: &'a str,
    /// The offset of its first byte.
    pub start: usize,
}

impl Lexeme<'_> {
    /// The offset after its last byte.
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens and comments of all categories of one grammar.
#[derive(Default)]
pub(super) struct Lexicon {
    keywords: FxHashSet<&'static str>,
    /// Longest first.
    symbols: Vec<&'static str>,
    comments: Vec<&'static str>,
    block_comments: Vec<(&'static str, &'static str)>,
    hyphens: bool,
    /// Whether a category with a derived parser has a plugged-in printer.
    pub has_printers: bool,
}

thread_local! {
    static LEXICONS: RefCell<FxHashMap<usize, Rc<Lexicon>>> = RefCell::default();
}

fn begins_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn continues_name(c: char) -> bool {
    // A combining accent belongs to the letter before it.
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '\u{300}'..='\u{36f}')
}

/// Whether a form's token is a word. A lone letter like `λ` is a symbol, so that `λx` is two tokens.
pub(super) fn is_keyword(token: &str) -> bool {
    token.starts_with(begins_name) && (token.is_ascii() || token.chars().nth(1).is_some())
}

impl Lexicon {
    pub fn of(root: Sort) -> Rc<Lexicon> {
        let key = if let Sort::Category(category) = root {
            category.id()
        } else {
            usize::from(root == Sort::Bool)
        };
        LEXICONS.with_borrow_mut(|known| {
            known.entry(key).or_insert_with(|| Rc::new(Lexicon::gather(root))).clone()
        })
    }

    fn gather(root: Sort) -> Lexicon {
        let mut lexicon = Lexicon::default();
        let mut has_truth_values = root == Sort::Bool;
        for category in reachable(root) {
            lexicon.comments.extend(category.comment);
            lexicon.block_comments.extend(category.block_comment);
            lexicon.hyphens |= category.hyphens;
            lexicon.has_printers |= category.printer.is_some() && category.parser.is_none();
            for form in category.forms {
                form.spellings.iter().for_each(|spelling| lexicon.add_all(spelling));
                has_truth_values |= form.fields.iter().any(|field| (field.sort)() == Sort::Bool);
            }
        }
        if has_truth_values {
            lexicon.keywords.extend(["true", "false"]);
        }
        lexicon.symbols.sort_by_key(|symbol| (std::cmp::Reverse(symbol.len()), *symbol));
        lexicon.symbols.dedup();
        lexicon
    }

    fn add_all(&mut self, elements: &'static [Element]) {
        for element in elements {
            let token = match element {
                Element::Token(token) => Some(*token),
                Element::Field(slot) => slot.separator,
                Element::Space => None,
                Element::Optional(inside) => {
                    self.add_all(inside);
                    None
                }
            };
            match token {
                Some(word) if is_keyword(word) => self.keywords.extend([word]),
                Some(symbol) if !symbol.starts_with(|c: char| c.is_ascii_digit()) => {
                    self.symbols.push(symbol)
                }
                _ => {}
            }
        }
    }

    pub fn is_reserved(&self, word: &str) -> bool {
        self.keywords.contains(word)
    }

    /// The length of the white space or comment that `rest` begins with, or `None` for a comment that is not closed.
    pub fn blank(&self, rest: &str) -> Option<(Kind, usize)> {
        if let Some((open, close)) =
            self.block_comments.iter().find(|(open, _)| rest.starts_with(open))
        {
            return rest[open.len()..]
                .find(close)
                .map(|inside| (Kind::Comment, open.len() + inside + close.len()));
        }
        if self.comments.iter().any(|comment| rest.starts_with(comment)) {
            return Some((Kind::Comment, rest.find(['\n', '\r']).unwrap_or(rest.len())));
        }
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        Some((Kind::Space, rest.len() - rest.trim_start_matches(is_blank).len()))
    }

    /// The kind and length of the token that `rest` begins with. A string that is not closed ends with its line.
    pub fn token(&self, rest: &str) -> (Kind, usize) {
        let Some(first) = rest.chars().next() else { return (Kind::Space, 0) };
        let symbol = self.symbols.iter().find(|symbol| rest.starts_with(**symbol));
        match (symbol, first) {
            (Some(symbol), _) => (Kind::Symbol, symbol.len()),
            (_, '"') => (Kind::Text, string_length(rest)),
            (_, '0'..='9') => {
                (Kind::Number, rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()))
            }
            (_, c) if begins_name(c) => {
                let length = self.word_length(rest);
                (if self.is_reserved(&rest[..length]) { Kind::Keyword } else { Kind::Name }, length)
            }
            (_, c) => (Kind::Symbol, c.len_utf8()),
        }
    }

    fn word_length(&self, rest: &str) -> usize {
        let run = |from: usize| {
            rest[from..].find(|c| !continues_name(c)).map_or(rest.len(), |end| from + end)
        };
        let plain = run(0);
        let mut joined = plain;
        while rest[joined..]
            .strip_prefix('-')
            .is_some_and(|after| after.starts_with(char::is_alphanumeric))
        {
            joined = run(joined + 1);
            // Without hyphens in names, only a keyword can go on, and looking further would be quadratic.
            if !self.hyphens
                && !self.keywords.iter().any(|keyword| keyword.starts_with(&rest[..joined]))
            {
                return plain;
            }
        }
        if self.hyphens || self.is_reserved(&rest[..joined]) { joined } else { plain }
    }

    /// Whether two tokens with no space between would be read as something else.
    pub fn would_merge(&self, left: &str, right: &str) -> bool {
        let joined = [left, right].concat();
        self.blank(&joined) != Some((Kind::Space, 0)) || self.token(&joined).1 > left.len()
    }
}

fn string_length(rest: &str) -> usize {
    let mut escaped = true;
    for (at, c) in rest.char_indices() {
        match c {
            '\n' | '\r' => return at,
            '"' if !escaped => return at + 1,
            _ => escaped = c == '\\' && !escaped,
        }
    }
    rest.len()
}

/// All of a text as tokens of `T`'s grammar, white space and comments included. The text need not parse.
pub fn highlight<T: Phrase>(mut text: &str) -> Vec<Token> {
    let (lexicon, mut tokens) = (Lexicon::of(T::sort()), Vec::new());
    while !text.is_empty() {
        let (kind, length) = match lexicon.blank(text) {
            Some((_, 0)) => lexicon.token(text),
            blank => blank.unwrap_or((Kind::Comment, text.len())),
        };
        tokens.push(Token { kind, text: text[..length].to_owned() });
        text = &text[length..];
    }
    tokens
}
