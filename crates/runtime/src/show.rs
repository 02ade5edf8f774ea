//! Printing. One pass gives plain text and, on request, tokens that a book can typeset.

use crate::Place;
use crate::limits::{deep, step};
use crate::syntax::binding::Names;
use std::rc::Rc;

/// What a piece of printed text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// A reserved word or constructor.
    Keyword,
    /// An identifier.
    Name,
    /// A numeral.
    Number,
    /// An operator or bracket.
    Symbol,
    /// A quoted string, or other plain text.
    Text,
    /// White space.
    Space,
    /// A comment.
    Comment,
    /// A literal part of a template.
    Math,
    /// A subscript on what precedes.
    Sub,
    /// A superscript on what precedes.
    Sup,
}

/// A piece of printed text.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Token {
    /// What it is.
    pub kind: Kind,
    /// Its text.
    pub text: String,
}

/// A part of a compiled template.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    /// Literal text.
    Literal(Kind, &'static str),
    /// An operand, in parentheses if its [level](Show::level) is lower than the second number.
    Operand(usize, u8),
    /// An operand as a subscript or superscript.
    Script(Kind, usize),
}

/// A value that can be printed.
pub trait Show {
    /// Prints the value.
    fn show(&self, out: &mut Printer);

    /// Where a program wrote it.
    fn place(&self) -> Place {
        Place::NONE
    }

    /// How tightly its outermost operator binds.
    fn level(&self) -> u8 {
        u8::MAX
    }

    /// Adds the names that are free in it. Unless a type knows better, each word that it prints may be one.
    #[doc(hidden)]
    fn __names(&self, names: &mut Names) {
        if names.wants_phrases() {
            return;
        }
        let mut out = Printer::new().with_tokens();
        self.show(&mut out);
        names.is_guessed = true;
        out.into_tokens().iter().for_each(|token| names.add_word(crate::name(&token.text)));
    }

    /// The whole text.
    fn printed(&self) -> String {
        let mut out = Printer::new();
        self.show(&mut out);
        out.into_text()
    }

    /// The text, cut short with `…` after about this many bytes.
    fn abridged(&self, bytes: usize) -> String {
        let mut out = Printer::new().at_most(bytes);
        self.show(&mut out);
        out.into_text()
    }
}

/// A value of any domain, kept to be printed later.
pub type Shown = Rc<dyn Show>;

/// Collects printed text.
#[derive(Debug)]
pub struct Printer {
    text: String,
    tokens: Option<Vec<Token>>,
    budget: usize,
    full: bool,
}

impl Default for Printer {
    fn default() -> Self {
        Printer::new()
    }
}

impl Printer {
    /// A printer of plain text.
    pub fn new() -> Self {
        Printer { text: String::new(), tokens: None, budget: usize::MAX, full: false }
    }

    /// Also keeps the tokens.
    pub fn with_tokens(self) -> Self {
        Printer { tokens: Some(Vec::new()), ..self }
    }

    /// Stops with `…` after about this many bytes.
    pub fn at_most(self, bytes: usize) -> Self {
        Printer { budget: bytes, ..self }
    }

    /// Whether further text is dropped.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.full
    }

    #[inline]
    pub(crate) fn room(&self) -> usize {
        self.budget.saturating_sub(self.text.len())
    }

    /// The text so far.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text.
    pub fn into_text(self) -> String {
        self.text
    }

    /// The tokens, if they were kept.
    pub fn into_tokens(self) -> Vec<Token> {
        self.tokens.unwrap_or_default()
    }

    /// Adds a piece of text.
    #[inline]
    pub fn push(&mut self, kind: Kind, text: &str) -> &mut Self {
        let is_plain = self.tokens.is_none() && !matches!(kind, Kind::Sub | Kind::Sup);
        if !is_plain || self.full || text.is_empty() || text.len() > self.room() {
            return self.push_any(kind, text);
        }
        step();
        self.text.push_str(text);
        self
    }

    #[inline(never)]
    fn push_any(&mut self, kind: Kind, text: &str) -> &mut Self {
        if self.full || text.is_empty() {
            return self;
        }
        // Shared subterms can make a small term's text enormous.
        step();
        self.full = text.len() > self.room();
        let (kind, text) = if self.full { (Kind::Symbol, "…") } else { (kind, text) };
        match kind {
            Kind::Sub => self.text.push('_'),
            Kind::Sup if text != "*" && text != "!" => self.text.push('^'),
            _ => {}
        }
        self.text.push_str(text);
        if let Some(tokens) = &mut self.tokens {
            tokens.push(Token { kind, text: text.to_owned() });
        }
        self
    }

    /// Adds a reserved word.
    pub fn keyword(&mut self, text: &str) -> &mut Self {
        self.push(Kind::Keyword, text)
    }

    /// Adds an identifier.
    #[inline]
    pub fn name(&mut self, text: &str) -> &mut Self {
        self.push(Kind::Name, text)
    }

    /// Adds an operator or bracket.
    #[inline]
    pub fn symbol(&mut self, text: &str) -> &mut Self {
        self.push(Kind::Symbol, text)
    }

    /// Adds a space.
    #[inline]
    pub fn space(&mut self) -> &mut Self {
        self.push(Kind::Space, " ")
    }

    /// Adds a value, however deep.
    pub fn show(&mut self, value: &(impl Show + ?Sized)) -> &mut Self {
        if !self.full {
            deep(|| value.show(self));
        }
        self
    }

    /// Adds a value, in parentheses if it binds less tightly than `level`.
    pub fn operand(&mut self, value: &(impl Show + ?Sized), level: u8) -> &mut Self {
        if value.level() < level {
            self.symbol("(").show(value).symbol(")")
        } else {
            self.show(value)
        }
    }

    /// Adds values apart by commas, between two brackets.
    pub fn listed<T: Show>(
        &mut self,
        open: &str,
        items: impl IntoIterator<Item = T>,
        close: &str,
    ) -> &mut Self {
        self.symbol(open);
        for (number, item) in items.into_iter().enumerate() {
            if self.full {
                break;
            }
            if number > 0 {
                self.symbol(",").space();
            }
            self.show(&item);
        }
        self.symbol(close)
    }

    /// Adds a template with its operands.
    pub fn template(&mut self, pieces: &[Piece], operands: &[&dyn Show]) -> &mut Self {
        let operand = |number: usize| operands.get(number).copied().unwrap_or(&Unknown("?"));
        for piece in pieces {
            match *piece {
                Piece::Literal(kind, text) => self.push(kind, text),
                Piece::Operand(number, level) => self.operand(operand(number), level),
                Piece::Script(kind, number) => {
                    self.push(kind, &operand(number).abridged(self.room()))
                }
            };
        }
        self
    }
}

/// Stands for a value that cannot be shown.
#[derive(Clone, Copy)]
pub(crate) struct Unknown(pub &'static str);

impl Show for Unknown {
    fn __names(&self, names: &mut Names) {
        names.add_unknown();
    }

    fn show(&self, out: &mut Printer) {
        out.symbol(self.0);
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T: Show + ?Sized> Show for $pointer {
    fn __names(&self, names: &mut Names) {names.of(&**self);}

            fn show(&self, out: &mut Printer) {
                out.show(&**self);
            }
            fn place(&self) -> Place {
                (**self).place()
            }
            fn level(&self) -> u8 {
                (**self).level()
            }
        }
    )*};
}
pointers!(&T, Box<T>, Rc<T>);

macro_rules! displayed {
    ($kind:ident: $($ty:ty),*) => {$(
        impl Show for $ty {
    fn __names(&self, _: &mut Names) {}

            fn show(&self, out: &mut Printer) {
                out.push(Kind::$kind, &self.to_string());
            }
        }
    )*};
}
displayed!(Number: u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
displayed!(Text: str, String, char);
displayed!(Keyword: bool);

macro_rules! tuples {
    ($(($($part:ident $at:tt),*))*) => {$(
        impl<$($part: Show),*> Show for ($($part,)*) {
    fn __names(&self, names: &mut Names) {let _ = names$(.of(&self.$at))*;}

            fn show(&self, out: &mut Printer) {
                out.listed::<&dyn Show>("⟨", [$(&self.$at as &dyn Show),*], "⟩");
            }
            fn place(&self) -> Place {
                Place::NONE$(.or(self.$at.place()))*
            }
        }
    )*};
}
tuples!(() (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4));

impl<T: Show> Show for [T] {
    fn __names(&self, names: &mut Names) {
        self.iter().for_each(|item| _ = names.of(item));
    }

    fn show(&self, out: &mut Printer) {
        out.listed("[", self, "]");
    }

    fn place(&self) -> Place {
        self.first().map_or(Place::NONE, Show::place)
    }
}

impl<T: Show> Show for Vec<T> {
    fn __names(&self, names: &mut Names) {
        names.of(&self[..]);
    }

    fn show(&self, out: &mut Printer) {
        self[..].show(out);
    }

    fn place(&self) -> Place {
        self[..].place()
    }
}

impl<T: Show> Show for Option<T> {
    fn __names(&self, names: &mut Names) {
        self.iter().for_each(|item| _ = names.of(item));
    }

    fn show(&self, out: &mut Printer) {
        match self {
            Some(value) => out.show(value),
            None => out.keyword("none"),
        };
    }
}

/// A place prints as nothing, so that a domain may carry one.
impl Show for Place {
    fn __names(&self, _: &mut crate::syntax::binding::Names) {}

    fn show(&self, _: &mut Printer) {}

    fn place(&self) -> Place {
        *self
    }
}

/// Implements `Display` and `Debug` through [`Show`].
#[doc(hidden)]
#[macro_export]
macro_rules! display_by_show {
    ([$($generics:tt)*] $ty:ty) => {
        impl<$($generics)*> ::std::fmt::Display for $ty {
            fn fmt(&self, f: &mut ::std::fmt::Formatter) -> ::std::fmt::Result {
                f.pad(&$crate::Show::printed(self))
            }
        }
        impl<$($generics)*> ::std::fmt::Debug for $ty {
            fn fmt(&self, f: &mut ::std::fmt::Formatter) -> ::std::fmt::Result {
                f.pad(&$crate::Show::printed(self))
            }
        }
    };
}
