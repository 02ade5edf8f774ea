//! Splits text into tokens, by the keywords and symbols that a grammar's forms mention.

use super::Phrase;
use super::grammar::{Beginning, Category, Element, Form, NameSort, Sort, reachable, solid};
use super::literals::{character_length, digits, magnitude, real_length, string_length};
use crate::{Kind, Token};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// A token of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme<'a> {
    /// A keyword, name, number, quoted text or symbol. Any character that begins nothing else is a symbol.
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
    /// What opens and closes each, and whether it nests.
    block_comments: Vec<(&'static str, &'static str, bool)>,
    hyphens: bool,
    /// The sorts of its fields, but for categories.
    leaves: Vec<Sort>,
    /// What a form writes right after a numeral, as in `{0}px`.
    suffixes: Vec<(&'static Form, &'static [Element])>,
    /// Whether a sort of names has a pattern.
    pub has_patterns: bool,
    /// Whether a form has a token that begins with a digit.
    has_numerals: bool,
    /// Whether a form begins with `-` and an operand, so that `-3` is no numeral.
    pub has_negation: bool,
    /// Whether a category with a derived parser has a plugged-in printer.
    pub has_printers: bool,
    /// Whether a category has a plugged-in parser.
    pub has_parsers: bool,
}

thread_local! {
    static LEXICONS: RefCell<FxHashMap<Sort, Rc<Lexicon>>> = RefCell::default();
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
        LEXICONS.with_borrow_mut(|known| {
            let gather = || Rc::new(Lexicon::gather(&reachable(root), Some(root)));
            known.entry(root).or_insert_with(gather).clone()
        })
    }

    pub fn gather(categories: &[&'static Category], root: Option<Sort>) -> Lexicon {
        let mut lexicon = Lexicon::default();
        for category in categories {
            lexicon.comments.extend(category.comment);
            let block = category.block_comment.map(|(open, close)| (open, close, category.nested));
            lexicon.block_comments.extend(block);
            lexicon.hyphens |= category.hyphens;
            lexicon.has_printers |= category.printer.is_some() && category.parser.is_none();
            lexicon.has_parsers |= category.parser.is_some();
            for form in category.forms {
                for spelling in form.spellings {
                    lexicon.add_all(form, spelling);
                    let mut parts = solid(spelling);
                    lexicon.has_negation |= matches!(
                        (parts.next(), parts.next()),
                        (Some(Element::Token("-")), Some(Element::Field(slot)))
                            if matches!(form.sort(slot), Sort::Category(_) | Sort::Int | Sort::Real)
                    );
                }
            }
        }
        let fields = categories.iter().flat_map(|c| c.forms).flat_map(|form| form.fields);
        for sort in fields.map(|field| (field.sort)()).chain(root) {
            if !matches!(sort, Sort::Category(_)) && !lexicon.has(sort) {
                lexicon.leaves.push(sort);
            }
        }
        lexicon.has_patterns = lexicon.patterned().count() > 0;
        if lexicon.has(Sort::Bool) {
            lexicon.keywords.extend(["true", "false"]);
        }
        // Of two declarations of one comment, that which nests holds.
        lexicon.block_comments.sort_by_key(|(.., nests)| !nests);
        lexicon.symbols.sort_by_key(|symbol| (std::cmp::Reverse(symbol.len()), *symbol));
        lexicon.symbols.dedup();
        lexicon
    }

    fn add_all(&mut self, form: &'static Form, elements: &'static [Element]) {
        for (at, element) in elements.iter().enumerate() {
            let token = match element {
                Element::Token(token) => Some(*token),
                Element::Field(slot) => {
                    let is_suffix = match (form.sort(slot), elements.get(at + 1)) {
                        (_, None | Some(Element::Space)) => false,
                        (Sort::Category(_), Some(Element::Token(word))) => is_keyword(word),
                        (sort, _) => matches!(sort, Sort::Int | Sort::Real),
                    };
                    self.suffixes.extend(is_suffix.then(|| (form, &elements[at + 1..at + 2])));
                    slot.separator
                }
                Element::Space => None,
                Element::Optional(inside) => {
                    self.add_all(form, inside);
                    None
                }
            };
            self.has_numerals |= token.is_some_and(|token| digits(token) > 0);
            match token {
                Some(numeral) if digits(numeral) == numeral.len() => {}
                Some(word) if is_keyword(word) || digits(word) > 0 => self.keywords.extend([word]),
                symbol => self.symbols.extend(symbol),
            }
        }
    }

    pub fn has(&self, leaf: Sort) -> bool {
        self.leaves.contains(&leaf)
    }

    /// Its sorts of names that have a pattern.
    pub fn patterned(&self) -> impl Iterator<Item = &'static NameSort> {
        self.leaves.iter().filter_map(|leaf| match leaf {
            Sort::Named(sort) if sort.pattern.is_some() => Some(*sort),
            _ => None,
        })
    }

    pub fn is_reserved(&self, word: &str) -> bool {
        self.keywords.contains(word)
    }

    /// The length of the white space or comment that `rest` begins with, or `None` for a comment that is not closed.
    pub fn blank(&self, rest: &str) -> Option<(Kind, usize)> {
        if let Some(&(open, close, nests)) =
            self.block_comments.iter().find(|(open, ..)| rest.starts_with(open))
        {
            let (mut inside, mut depth) = (&rest[open.len()..], 1_usize);
            while depth > 0 {
                (inside, depth) = match (inside.strip_prefix(close), inside.strip_prefix(open)) {
                    (Some(after), _) => (after, depth - 1),
                    (_, Some(after)) if nests => (after, depth + 1),
                    _ => (&inside[inside.chars().next()?.len_utf8()..], depth),
                };
            }
            return Some((Kind::Comment, rest.len() - inside.len()));
        }
        if self.comments.iter().any(|comment| rest.starts_with(comment)) {
            return Some((Kind::Comment, rest.find(['\n', '\r']).unwrap_or(rest.len())));
        }
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        Some((Kind::Space, rest.len() - rest.trim_start_matches(is_blank).len()))
    }

    /// The kind and length of the token that `rest` begins with.
    pub fn token(&self, rest: &str) -> (Kind, usize) {
        let (kind, length) = self.plain_token(rest);
        if !self.has_patterns {
            return (kind, length);
        }
        match self.patterned().filter_map(|sort| self.name_length(Some(sort), rest)).max() {
            Some(name) if name > length || (name == length && kind == Kind::Symbol) => {
                (Kind::Name, name)
            }
            _ => (kind, length),
        }
    }

    /// The same, if no sort of names had a pattern.
    pub fn plain_token(&self, rest: &str) -> (Kind, usize) {
        let Some(first) = rest.chars().next() else { return (Kind::Space, 0) };
        if let Some(length) = character_length(rest).filter(|_| self.has(Sort::Char)) {
            return (Kind::Text, length);
        }
        let lead = rest.as_bytes()[0];
        let begins = |symbol: &&&str| symbol.as_bytes()[0] == lead && rest.starts_with(**symbol);
        match (self.symbols.iter().find(begins), first) {
            (Some(symbol), _) => (Kind::Symbol, symbol.len()),
            (_, '"') => (Kind::Text, string_length(rest)),
            (_, '0'..='9') => {
                let word = &rest[..rest.find(|c| !continues_name(c)).unwrap_or(rest.len())];
                match self.is_reserved(word) {
                    true => (Kind::Keyword, word.len()),
                    false if self.has(Sort::Real) => (Kind::Number, real_length(rest)),
                    false => (Kind::Number, digits(rest)),
                }
            }
            (_, c) if begins_name(c) => {
                let length = self.word_length(rest);
                (if self.is_reserved(&rest[..length]) { Kind::Keyword } else { Kind::Name }, length)
            }
            (_, c) => (Kind::Symbol, c.len_utf8()),
        }
    }

    /// The length of the name of this sort, or the plain name, that `rest` begins with.
    pub fn name_length(&self, sort: Option<&'static NameSort>, rest: &str) -> Option<usize> {
        let Some(pattern) = sort.and_then(NameSort::automaton) else {
            let (kind, length) = self.plain_token(rest);
            return (kind == Kind::Name).then_some(length);
        };
        let (name, after) = rest.split_at(pattern.longest(rest)?);
        let is_taken = match self.plain_token(rest) {
            (Kind::Keyword | Kind::Name, length) if length > name.len() => true,
            (Kind::Keyword, length) => length == name.len(),
            (Kind::Text, length) => rest.starts_with('\'') && length >= name.len(),
            // `λx` is two tokens, even if the pattern allows any letter.
            (Kind::Symbol, length) => {
                self.symbols.contains(&name) || rest[..length].starts_with(begins_name)
            }
            _ => false,
        };
        let ends_in_a_word = name.ends_with(continues_name)
            && after.starts_with(|c| continues_name(c) && c != '\'')
            && self.plain_token(after).0 != Kind::Symbol;
        (!is_taken && !ends_in_a_word).then_some(name.len())
    }

    /// Whether this text, standing alone, is a name of the sort.
    pub fn is_name(&self, sort: Option<&'static NameSort>, text: &str) -> bool {
        self.begins_token(text) && self.name_length(sort, text) == Some(text.len())
    }

    /// Whether a literal is an integer that is read as any other such would be.
    pub fn is_plain_numeral(&self, text: &str) -> bool {
        !self.has_numerals
            && digits(text) == text.len()
            && self.patterned().all(|sort| self.name_length(Some(sort), text).is_none())
    }

    /// Whether `rest` begins with neither white space nor a comment.
    pub fn begins_token(&self, rest: &str) -> bool {
        self.blank(rest) == Some((Kind::Space, 0))
    }

    /// Whether a numeral right before `after` runs into a word that no form puts there.
    pub fn runs_on(&self, after: &str) -> bool {
        after.starts_with(begins_name) && {
            let (kind, length) = self.token(after);
            let is_suffix = |(form, suffix): &(&Form, &[Element])| {
                Beginning::new(kind, &after[..length]).of_elements(form, *suffix)
            };
            kind != Kind::Symbol && !self.suffixes.iter().any(is_suffix)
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
        let left = magnitude(left).unwrap_or(left);
        let joined = [left, right].concat();
        let (kind, length) = self.token(&joined);
        !self.begins_token(&joined)
            || length > left.len()
            || (kind == Kind::Number && self.runs_on(right))
            || (kind != Kind::Name && self.token(left).0 == Kind::Name)
    }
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
