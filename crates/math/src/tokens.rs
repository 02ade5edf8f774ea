//! Programs and values that the prototype has printed, as mathematics.

use crate::atom::Style;
use crate::printed::{Token, TokenKind};
use crate::symbols::{Class, THICK, greek, italic, running, symbol, typographic};
use crate::tree::Math;

/// Brackets nested deeper than this no longer guide line breaking.
const DEPTH: usize = 24;

/// The tokens in a row that breaks at their spaces, outside brackets first.
pub(crate) fn phrase(tokens: &[Token]) -> Math {
    let mut rows = Rows::new();
    for Token { kind, text } in tokens {
        match kind {
            TokenKind::Space => rows.space(),
            TokenKind::Comment => {}
            TokenKind::Keyword => rows.push(Math::atom(Style::Terminal, text.clone())),
            TokenKind::Name if text.len() > 28 => rows.push(running(Style::Name, text)),
            TokenKind::Name => rows.push(italic(text)),
            TokenKind::Number => rows.push(running(Style::Number, &typographic(text))),
            TokenKind::Text => rows.push(running(Style::Roman, text)),
            TokenKind::Symbol => rows.sign(text, Math::atom(Style::Terminal, typographic(text))),
            TokenKind::Math => pieces(text).for_each(|piece| match piece.trim() {
                "" => rows.space(),
                _ => rows.sign(piece, literal(piece)),
            }),
            TokenKind::Sub | TokenKind::Sup => {
                let script = script(text);
                rows.amend(|base| {
                    if *kind == TokenKind::Sub { base.sub(script) } else { base.sup(script) }
                });
            }
        }
    }
    rows.finish()
}

/// Unstructured text, such as a side condition with its values.
pub(crate) fn plain(text: &str) -> Math {
    phrase(&[Token { kind: TokenKind::Math, text: text.to_owned() }])
}

/// Builds a row from left to right, with a row of its own for what each pair of brackets holds.
pub struct Rows {
    open: Vec<Vec<Math>>,
    /// How many brackets are open beyond [`DEPTH`].
    ignored: usize,
    /// What came last, unless that was a space or nothing.
    last: Option<Class>,
}

impl Default for Rows {
    fn default() -> Rows {
        Rows::new()
    }
}

impl Rows {
    /// An empty row.
    pub fn new() -> Rows {
        Rows { open: vec![Vec::new()], ignored: 0, last: None }
    }

    fn current(&mut self) -> &mut Vec<Math> {
        let last = self.open.len() - 1;
        &mut self.open[last]
    }

    /// Adds something that is neither a bracket nor an operator.
    pub fn push(&mut self, math: Math) {
        self.current().push(math);
        self.last = Some(Class::Ordinary);
    }

    /// Changes what came last.
    pub fn amend(&mut self, change: impl FnOnce(Math) -> Math) {
        let last = self.current().pop().unwrap_or_default();
        self.current().push(change(last));
    }

    /// A line may end before an operator, but not after one.
    pub fn space(&mut self) {
        match self.last.take() {
            None => {}
            Some(Class::Relation | Class::Operator) => self.current().push(Math::space(THICK)),
            Some(_) => self.current().push(Math::fill(THICK)),
        }
    }

    /// Adds `math`, which shows the symbol `text`.
    pub fn sign(&mut self, text: &str, math: Math) {
        let class = Class::of_text(text);
        match class {
            Class::Close if self.ignored == 0 && self.open.len() > 1 => self.close(math),
            Class::Open if self.open.len() < DEPTH => self.open.push(vec![math]),
            Class::Open | Class::Close => {
                self.ignored = if class == Class::Open {
                    self.ignored + 1
                } else {
                    self.ignored.saturating_sub(1)
                };
                self.current().extend([math, Math::fill(0.0)]);
            }
            _ => self.push(math),
        }
        self.last = Some(class);
    }

    /// The row, with any open brackets ended and no space at its end.
    pub fn finish(mut self) -> Math {
        while self.open.len() > 1 {
            self.close(Math::default());
        }
        if self.last.is_none() {
            self.current().pop();
        }
        Math::row(std::mem::take(self.current())).aligned(1.0)
    }

    fn close(&mut self, bracket: Math) {
        let mut inner = self.open.pop().unwrap_or_default();
        let opening = if inner.is_empty() { Math::default() } else { inner.remove(0) };
        self.push(Math::between(opening, Math::row(inner), bracket));
    }
}

/// Splits the literal text of a template into words, numerals, spaces and single symbols.
pub fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let is_letter =
            |c: char| c.is_ascii_alphabetic() || ('À'..='ɏ').contains(&c) && c.is_alphabetic();
        let mut rest = text.char_indices().skip(1).peekable();
        let mut end = text.len();
        while let Some((index, c)) = rest.next() {
            let hyphen = c == '-' && rest.peek().is_some_and(|&(_, next)| is_letter(next));
            let goes_on = is_letter(first) && (is_letter(c) || hyphen)
                || first.is_ascii_digit() && c.is_ascii_digit()
                || first.is_whitespace() && c.is_whitespace();
            if !goes_on {
                end = index;
                break;
            }
        }
        let piece;
        (piece, text) = text.split_at(end);
        Some(piece)
    })
}

/// One of [`pieces`]: a lone letter is italic and a word upright, as in print.
pub fn literal(piece: &str) -> Math {
    let mut letters = piece.chars();
    match (letters.next(), letters.next()) {
        (Some('0'..='9'), _) => running(Style::Number, piece),
        (Some('a'..='z' | 'A'..='Z' | 'α'..='ω'), None) => italic(piece),
        (Some(c), _) if c.is_whitespace() => Math::space(THICK),
        (Some(_), Some(_)) => running(Style::Roman, piece),
        (Some(c @ '₀'..='₉'), None) => {
            Math::default().sub(Math::atom(Style::Number, (c as u32 - '₀' as u32).to_string()))
        }
        _ => symbol(typographic(piece)),
    }
}

/// The literal text of a script, where the name of a Greek letter stands for it.
pub fn script(text: &str) -> Math {
    Math::row(pieces(text).map(|piece| literal(greek(piece))).collect())
}
