//! The parser's position and tokens: the interface for parsers that an author plugs in.

use super::error::{Expected, SyntaxError, alternatives, found};
use super::grammar::{NameSort, Sort};
use super::lexer::{Lexeme, Lexicon};
use super::memo::Memo;
use super::{Phrase, Tree};
use crate::limits::{deep, guarded, step};
use crate::{Kind, Place, Source};
use std::ops::Range;
use std::rc::Rc;

/// A backtracking parser over one source.
///
/// A method that gives `None` or `false` has recorded what it expected. The error that is reported
/// is the one furthest into the text, unless [`fail`](Self::fail) gave another.
pub struct Parser<'a> {
    source: &'a Source,
    pub(super) lexicon: Rc<Lexicon>,
    /// The end of the last token taken.
    position: usize,
    /// The token after `position`.
    next: Lexeme<'a>,
    /// The tokens after a few recent positions, as backtracking comes back to these.
    scanned: [(usize, Lexeme<'a>); 32],
    furthest: usize,
    expected: Vec<Expected>,
    fault: Option<SyntaxError>,
    /// Whether the fault holds only of the reading that was being tried.
    tentative: bool,
    /// Whether this only checks a printed text, so that it has no error to report and counts no steps.
    pub(super) checking: bool,
    pub(super) memo: Memo,
}

impl<'a> Parser<'a> {
    /// A parser at the start of a source, with the tokens and comments of `T`'s grammar.
    pub fn new<T: Phrase>(source: &'a Source) -> Self {
        Parser::with(Lexicon::of(T::sort()), source)
    }

    pub(super) fn with(lexicon: Rc<Lexicon>, source: &'a Source) -> Self {
        let next = Lexeme { kind: Kind::Space, text: "", start: 0 };
        let mut parser = Parser {
            source,
            lexicon,
            position: 0,
            next,
            scanned: [(usize::MAX, next); 32],
            furthest: 0,
            expected: Vec::new(),
            fault: None,
            tentative: false,
            checking: false,
            memo: Memo::default(),
        };
        parser.scan();
        parser
    }

    /// A parser like this one, at the start.
    pub(super) fn again(&self) -> Self {
        Parser { checking: self.checking, ..Parser::with(self.lexicon.clone(), self.source) }
    }

    /// Reads all the remaining text with `read`.
    pub fn whole<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Result<T, SyntaxError> {
        let phrase = read(self).filter(|_| self.expect_end() && self.fault.is_none());
        phrase.ok_or_else(|| self.error())
    }

    /// Reads a phrase of any category. On failure the position is unchanged.
    pub fn parse<T: Phrase>(&mut self) -> Option<T> {
        self.shaped(T::sort(), T::SHAPE).map(|tree| T::from_tree(&tree))
    }

    /// Runs `read` with enough stack, and goes back if it fails. Recursive parsers should call themselves through this.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (position, next) = (self.position, self.next);
        let result = match self.fault {
            Some(_) => None,
            None if self.checking => deep(|| read(self)),
            None => guarded(|| read(self)),
        };
        if result.is_none() {
            self.return_to(position, next);
        }
        result
    }

    /// The source being read.
    pub fn source(&self) -> &'a Source {
        self.source
    }

    /// The next token, which is not taken.
    pub fn peek(&self) -> Lexeme<'a> {
        self.next
    }

    /// The text from the next token on, for tokens of the parser's own. Take them with [`seek`](Self::seek).
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.next.start..]
    }

    /// The white space and comments before the next token.
    pub fn gap(&self) -> &'a str {
        &self.source.text()[self.position..self.next.start]
    }

    /// Whether only white space and comments remain.
    pub fn at_end(&self) -> bool {
        self.next.text.is_empty()
    }

    /// The offset after the last token taken.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Goes forward or back to an offset.
    pub fn seek(&mut self, offset: usize) {
        let offset = self.source.text().floor_char_boundary(offset);
        if std::mem::replace(&mut self.position, offset) != offset {
            self.scan();
        }
    }

    /// The place from an offset to the end of the last token taken.
    pub fn place_from(&self, start: usize) -> Place {
        self.source.place(start..self.position)
    }

    /// Takes the next token, whatever it is.
    pub fn take(&mut self) -> Lexeme<'a> {
        let token = self.next;
        self.seek(token.end());
        token
    }

    /// Takes the next token if it is this one.
    pub fn eat(&mut self, token: &'static str) -> bool {
        let matches = self.next.text == token;
        if matches {
            self.take();
        } else {
            self.note(Expected::Token(token));
        }
        matches
    }

    /// The same as [`eat`](Self::eat), for use with `?`.
    pub fn expect(&mut self, token: &'static str) -> Option<()> {
        self.eat(token).then_some(())
    }

    /// Records that something, such as "a term", could have come next.
    pub fn expected<T>(&mut self, what: &'static str) -> Option<T> {
        self.note(Expected::Described(what));
        None
    }

    /// Ends parsing with this error, whatever else might be tried.
    pub fn fail<T>(&mut self, message: impl Into<String>, place: Place) -> Option<T> {
        self.fault.get_or_insert_with(|| SyntaxError::new(message, place));
        None
    }

    /// The error to report if parsing stops now.
    pub fn error(&mut self) -> SyntaxError {
        if let Some(fault) = &self.fault {
            return fault.clone();
        }
        let position = self.position;
        self.seek(self.furthest.max(position));
        let (token, incomplete) = (self.next, self.at_end());
        let (found, bytes) = match incomplete {
            true => ("the end of the text".to_owned(), self.position..self.position),
            false => (found(token.text), token.start..token.end()),
        };
        self.seek(position);
        let after = &self.source.text()[token.end()..];
        // A plugged-in parser may have numerals of its own.
        let wants = |what| self.expected.contains(&Expected::Described(what));
        let is_ours = !self.lexicon.has_parsers || wants("a number") || wants("an integer");
        if token.kind == Kind::Number && is_ours && self.lexicon.runs_on(after) {
            let whole = token.start..token.end() + self.lexicon.token(after).1;
            let word = super::error::found(&self.source.text()[whole.clone()]);
            let message =
                format!("{word} is a numeral that runs into a letter; put a space between");
            return SyntaxError::new(message, self.source.place(whole));
        }
        let message = format!("expected {}, found {found}", alternatives(&self.expected));
        SyntaxError { message, place: self.source.place(bytes), incomplete }
    }

    /// Ends this reading with an error, though the general parser may find another.
    pub(super) fn object<T>(&mut self, message: String, place: Place) -> Option<T> {
        self.tentative |= self.fault.is_none();
        self.fail(message, place)
    }

    /// Whether there is an error that no other reading can mend.
    pub(super) fn is_refused(&self) -> bool {
        self.fault.is_some() && !self.tentative
    }

    /// The phrase that the greedy parser reads from the start of these bytes, if it ends where they do.
    pub(super) fn exactly(&mut self, sort: Sort, level: u8, bytes: Range<usize>) -> Option<Tree> {
        self.seek(bytes.start);
        let phrase = self.phrase(sort, level).filter(|_| self.position == bytes.end);
        if self.fault.take().is_some() { None } else { phrase }
    }

    pub(super) fn return_to(&mut self, position: usize, next: Lexeme<'a>) {
        (self.position, self.next) = (position, next);
    }

    pub(super) fn count(&self) {
        if !self.checking {
            step();
        }
    }

    pub(super) fn expect_end(&mut self) -> bool {
        if !self.at_end() {
            self.note(Expected::End);
        }
        self.at_end()
    }

    pub(super) fn expected_name<T>(&mut self, sort: &NameSort) -> Option<T> {
        self.note(Expected::Name(sort.name, sort.pattern));
        None
    }

    pub(super) fn missing<T>(&mut self, token: &'static str) -> Option<T> {
        self.note(Expected::Token(token));
        None
    }

    fn note(&mut self, expected: Expected) {
        if self.checking {
            return;
        }
        if self.position > self.furthest {
            self.furthest = self.position;
            self.expected.clear();
        }
        if self.position == self.furthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
    }

    fn scan(&mut self) {
        let slot = self.position % self.scanned.len();
        if self.scanned[slot].0 == self.position {
            self.next = self.scanned[slot].1;
            return;
        }
        let (text, mut start) = (self.source.text(), self.position);
        loop {
            match self.lexicon.blank(&text[start..]) {
                Some((_, 0)) => break,
                Some((_, length)) => start += length,
                None => {
                    let error = SyntaxError::new(
                        "this comment is not closed",
                        self.source.place(start..start + 1),
                    );
                    self.fault.get_or_insert(SyntaxError { incomplete: true, ..error });
                    start = text.len();
                }
            }
        }
        let (kind, length) = self.lexicon.token(&text[start..]);
        self.next = Lexeme { kind, text: &text[start..start + length], start };
        self.scanned[slot] = (self.position, self.next);
    }
}
