//! The parser's position and tokens: the interface for parsers that an author plugs in.

use super::error::{Expected, SyntaxError, alternatives, found};
use super::lexer::{Lexeme, Lexicon};
use super::{Phrase, Tree};
use crate::limits::guarded;
use crate::{Int, Kind, Name, Place, Source, Text};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A backtracking parser over one source.
///
/// A method that gives `None` or `false` has recorded what it expected. The error that is reported
/// is the one furthest into the text, unless [`fail`](Self::fail) gave another.
pub struct Parser<'a> {
    source: &'a Source,
    lexicon: Rc<Lexicon>,
    /// The end of the last token taken.
    position: usize,
    /// The token after `position`.
    next: Lexeme<'a>,
    furthest: usize,
    expected: Vec<Expected>,
    fault: Option<SyntaxError>,
    /// What a category gave at a position and level, and where that ended.
    pub(super) memo: FxHashMap<(usize, usize, u8), Option<(Tree, usize)>>,
}

impl<'a> Parser<'a> {
    /// A parser at the start of a source, with the tokens and comments of `T`'s grammar.
    pub fn new<T: Phrase>(source: &'a Source) -> Self {
        let next = Lexeme { kind: Kind::Space, text: "", start: 0 };
        let (lexicon, memo) = (Lexicon::of(T::sort()), FxHashMap::default());
        let mut parser = Parser {
            source,
            lexicon,
            position: 0,
            next,
            furthest: 0,
            expected: Vec::new(),
            fault: None,
            memo,
        };
        parser.scan();
        parser
    }

    /// Reads all the remaining text with `read`.
    pub fn whole<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Result<T, SyntaxError> {
        match read(self) {
            Some(phrase) if self.at_end() && self.fault.is_none() => return Ok(phrase),
            Some(_) => self.note(Expected::End),
            None => {}
        }
        Err(self.error())
    }

    /// Reads a phrase of any category. On failure the position is unchanged.
    pub fn parse<T: Phrase>(&mut self) -> Option<T> {
        self.shaped(T::sort(), T::SHAPE).map(|tree| T::from_tree(&tree))
    }

    /// Runs `read` with enough stack, and goes back if it fails. Recursive parsers should call themselves through this.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (position, next) = (self.position, self.next);
        let result = if self.fault.is_some() { None } else { guarded(|| read(self)) };
        if result.is_none() {
            (self.position, self.next) = (position, next);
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

    /// Takes a name.
    pub fn name(&mut self) -> Option<Name> {
        let token = self.take_kind(Kind::Name, "a name")?;
        Some(crate::name(token.text).at(self.place_from(token.start)))
    }

    /// Takes a numeral.
    pub fn number(&mut self) -> Option<Int> {
        self.take_kind(Kind::Number, "a number")?.text.parse().ok()
    }

    /// Takes a quoted string.
    pub fn text(&mut self) -> Option<Text> {
        let token = self.take_kind(Kind::Text, "a string")?;
        match token.text[1..].strip_suffix('"').map(|inside| (inside.len(), Text::unescape(inside)))
        {
            Some((_, Ok(text))) => Some(text),
            Some((length, Err(at))) if at + 1 < length => {
                let place = self.source.place(token.start + at + 1..token.start + at + 2);
                self.fail(r#"unknown escape; a string may hold `\"`, `\\`, `\n` and `\t`"#, place)
            }
            _ => self.fail(
                "this string is not closed; end it with `\"` on the same line",
                self.place_from(token.start),
            ),
        }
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
        let message = format!("expected {}, found {found}", alternatives(&self.expected));
        SyntaxError { message, place: self.source.place(bytes), incomplete }
    }

    fn take_kind(&mut self, kind: Kind, what: &'static str) -> Option<Lexeme<'a>> {
        if self.next.kind == kind { Some(self.take()) } else { self.expected(what) }
    }

    fn note(&mut self, expected: Expected) {
        if self.position > self.furthest {
            self.furthest = self.position;
            self.expected.clear();
        }
        if self.position == self.furthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
    }

    fn scan(&mut self) {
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
    }
}
