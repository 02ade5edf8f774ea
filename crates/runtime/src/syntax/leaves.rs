//! Reads the phrases that are one token: numerals, names, strings, characters and truth values.

use super::binding::Atom;
use super::grammar::{NameSort, Sort};
use super::literals::{character_length, digits, magnitude, real_length, unquoted};
use super::{Parser, Tree};
use crate::{Int, Kind, Name, Real, Text};

/// How closely a leaf must agree with the lexer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    /// It is the whole of the next token.
    Exact,
    /// It may also be the first part of that, or a numeral with a sign, or a real with no point.
    Loose,
}

impl Parser<'_> {
    /// Takes a name.
    pub fn name(&mut self) -> Option<Name> {
        self.spelt(None, Fit::Exact)
    }

    /// Takes a numeral.
    pub fn number(&mut self) -> Option<Int> {
        let token = self.peek();
        if token.kind == Kind::Number && digits(token.text) == token.text.len() {
            self.take().text.parse().ok()
        } else {
            self.expected("a number")
        }
    }

    /// Takes a quoted string.
    pub fn text(&mut self) -> Option<Text> {
        if self.peek().kind != Kind::Text || !self.peek().text.starts_with('"') {
            return self.expected("a string");
        }
        let token = self.take();
        match token.text[1..].strip_suffix('"').map(|inside| (inside.len(), Text::unescape(inside)))
        {
            Some((_, Ok(text))) => Some(text),
            Some((length, Err(at))) if at + 1 < length => {
                let place = self.source().place(token.start + at + 1..token.start + at + 2);
                self.fail(r#"unknown escape; a string may hold `\"`, `\\`, `\n` and `\t`"#, place)
            }
            _ => self.fail(
                "this string is not closed; end it with `\"` on the same line",
                self.place_from(token.start),
            ),
        }
    }

    /// Takes a phrase that no table describes: a leaf, or that of a plugged-in parser.
    pub(super) fn leaf(&mut self, sort: Sort, fit: Fit) -> Option<Tree> {
        match sort {
            Sort::Int => {
                let what = if self.lexicon.has(Sort::Real) { "an integer" } else { "a number" };
                self.numeral(digits, fit, what)?.parse().ok().map(Tree::Int)
            }
            Sort::Real => self.real(fit).map(Tree::Real),
            Sort::Name => self.spelt(None, fit).map(Tree::Name),
            Sort::Named(sort) => Some(Tree::Atom(Atom::new(sort, self.spelt(Some(sort), fit)?))),
            Sort::Text => self.text().map(Tree::Text),
            Sort::Char => self.character().map(Tree::Char),
            Sort::Bool => [("true", true), ("false", false)]
                .into_iter()
                .find(|(word, _)| self.eat(word))
                .map(|(_, truth)| Tree::Bool(truth)),
            Sort::Category(_) => self.phrase(sort, 0),
        }
    }

    /// Takes a token of a form. A numeral among them must not run into a letter either.
    pub(super) fn literal(&mut self, token: &'static str) -> Option<()> {
        let next = self.peek();
        if next.kind == Kind::Number && self.lexicon.runs_on(&self.rest()[next.text.len()..]) {
            return self.missing(token);
        }
        self.expect(token)
    }

    fn fits(&self, length: usize, fit: Fit) -> bool {
        length > 0 && (fit == Fit::Loose || length >= self.peek().text.len())
    }

    fn spelt(&mut self, sort: Option<&'static NameSort>, fit: Fit) -> Option<Name> {
        let (start, rest) = (self.peek().start, self.rest());
        let length = match self.peek() {
            _ if self.lexicon.has_patterns || sort.is_some() => {
                self.lexicon.name_length(sort, rest)
            }
            token => (token.kind == Kind::Name).then_some(token.text.len()),
        };
        match length.filter(|length| self.fits(*length, fit)) {
            Some(length) => {
                self.seek(start + length);
                Some(crate::name(&rest[..length]).at(self.place_from(start)))
            }
            None => match sort {
                Some(sort) => self.expected_name(sort),
                None => self.expected("a name"),
            },
        }
    }

    fn numeral(
        &mut self,
        length: fn(&str) -> usize,
        fit: Fit,
        what: &'static str,
    ) -> Option<String> {
        let (start, rest) = (self.peek().start, self.rest());
        let unsigned = if fit == Fit::Loose { magnitude(rest).unwrap_or(rest) } else { rest };
        let (numeral, after) = unsigned.split_at(length(unsigned));
        if !self.fits(numeral.len(), fit)
            || self.peek().kind == Kind::Keyword
            || self.lexicon.runs_on(after)
        {
            return self.expected(what);
        }
        self.seek(start + rest.len() - after.len());
        Some([if unsigned.len() < rest.len() { "-" } else { "" }, numeral].concat())
    }

    fn real(&mut self, fit: Fit) -> Option<Real> {
        let (start, rest) = (self.peek().start, self.rest());
        let what = if self.lexicon.has(Sort::Int) { "a real" } else { "a number" };
        if fit == Fit::Exact && self.lexicon.has(Sort::Int) && real_length(rest) == digits(rest) {
            return self.expected(what);
        }
        let value: f64 = self.numeral(real_length, fit, what)?.parse().ok()?;
        if value.is_finite() {
            Some(Real::from(value))
        } else {
            self.fail("this numeral is too large for a real", self.place_from(start))
        }
    }

    fn character(&mut self) -> Option<char> {
        let (start, rest) = (self.peek().start, self.rest());
        let Some(length) = character_length(rest) else { return self.expected("a character") };
        self.seek(start + length);
        let message =
            r"unknown escape; write `\'`, `\\`, `\n`, `\t`, `\r`, `\0` or a code like `\u{3bb}`";
        unquoted(&rest[..length]).or_else(|| self.fail(message, self.place_from(start)))
    }
}
