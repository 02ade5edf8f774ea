//! Templates: how a function, relation or domain element is written in mathematics.

use crate::options::{Level, OptionList, choices};
use proc_macro2::Span;
use std::iter::Peekable;
use std::str::Chars;
use syn::ext::IdentExt;
use syn::{Error, LitStr, Member, Result};

/// A part of a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// Literal text, spaces included.
    Text(String),
    /// The operand with this index.
    Hole(usize),
    /// A subscript on what precedes: a `Text` or a `Hole`.
    Sub(Box<Piece>),
    /// A superscript on what precedes: a `Text` or a `Hole`.
    Sup(Box<Piece>),
}

/// Text with holes, such as `𝒜⟦{a}⟧{s}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    /// The parts, in order.
    pub pieces: Vec<Piece>,
    /// The precedence, where the author gave one.
    pub level: Option<Level>,
}

impl Template {
    /// Whether the operand appears, in a script or otherwise.
    pub fn shows(&self, operand: usize) -> bool {
        self.pieces.iter().any(|piece| match piece {
            Piece::Sub(inner) | Piece::Sup(inner) => **inner == Piece::Hole(operand),
            piece => *piece == Piece::Hole(operand),
        })
    }

    /// The template among an attribute's options, checked to show every operand not in `omits`.
    pub(crate) fn of_options(options: &OptionList, operands: &[String]) -> Result<Option<Self>> {
        let Some(text) = options.single_string()? else { return Ok(None) };
        let mut template = Template::parse(text, operands)?;
        template.level = options.level()?;
        template.require(text.span(), operands, &options.omitted()?)?;
        Ok(Some(template))
    }

    pub(crate) fn require(
        &self,
        span: Span,
        operands: &[String],
        omitted: &[Member],
    ) -> Result<()> {
        let omitted: Vec<usize> =
            omitted.iter().map(|member| member_index(member, operands)).collect::<Result<_>>()?;
        match (0..operands.len()).find(|i| !self.shows(*i) && !omitted.contains(i)) {
            None => Ok(()),
            Some(missing) => {
                let name = &operands[missing];
                let message = format!(
                    "this notation leaves out `{name}`; add `{{{name}}}` to it, or `omits({name})` after it if that is meant"
                );
                Err(Error::new(span, message))
            }
        }
    }

    pub(crate) fn parse(literal: &LitStr, operands: &[String]) -> Result<Self> {
        let text = literal.value();
        let pieces = pieces(&mut text.chars().peekable(), operands)
            .map_err(|why| Error::new(literal.span(), why))?;
        Ok(Template { pieces, level: None })
    }
}

type TemplateResult<T> = std::result::Result<T, String>;

fn pieces(chars: &mut Peekable<Chars>, operands: &[String]) -> TemplateResult<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some(c) = chars.next() {
        let literal = match c {
            '{' | '}' if chars.next_if_eq(&c).is_some() => c,
            '{' => {
                pieces.push(hole(chars, operands)?);
                continue;
            }
            '}' => return Err("this `}` closes nothing; write `}}` for a brace".to_owned()),
            '\\' if let Some(escaped) = chars.next_if(|c| matches!(c, '_' | '^')) => escaped,
            '_' | '^' if !pieces.is_empty() && chars.peek().is_some_and(|c| !c.is_whitespace()) => {
                let script = Box::new(script(chars, operands)?);
                pieces.push(if c == '_' { Piece::Sub(script) } else { Piece::Sup(script) });
                continue;
            }
            c => c,
        };
        match pieces.last_mut() {
            Some(Piece::Text(text)) => text.push(literal),
            _ => pieces.push(Piece::Text(literal.to_string())),
        }
    }
    Ok(pieces)
}

fn script(chars: &mut Peekable<Chars>, operands: &[String]) -> TemplateResult<Piece> {
    if chars.next_if_eq(&'{').is_some() {
        return hole(chars, operands);
    }
    let mut word: String = std::iter::from_fn(|| chars.next_if(|c| c.is_alphanumeric())).collect();
    if word.is_empty() {
        word.extend(chars.next());
    }
    Ok(Piece::Text(word))
}

fn hole(chars: &mut Peekable<Chars>, operands: &[String]) -> TemplateResult<Piece> {
    index(&hole_text(chars)?, operands).map(Piece::Hole)
}

/// The text up to the `}` that closes a hole.
pub(crate) fn hole_text(chars: &mut Peekable<Chars>) -> TemplateResult<String> {
    let inside: String = std::iter::from_fn(|| chars.next_if(|c| *c != '}')).collect();
    match chars.next() {
        Some(_) => Ok(inside),
        None => Err(format!("`{{{inside}` is not closed; add `}}`, or write `{{{{` for a brace")),
    }
}

/// The operand that a hole names, by name or by number.
pub(crate) fn index(word: &str, operands: &[String]) -> TemplateResult<usize> {
    let word = word.trim();
    let numbered = || word.parse().ok().filter(|number| *number < operands.len());
    operands.iter().position(|name| name == word).or_else(numbered).ok_or_else(|| {
        format!(
            "there is no operand `{word}`; {}",
            choices(word, operands.iter().map(String::as_str))
        )
    })
}

pub(crate) fn member_index(member: &Member, operands: &[String]) -> Result<usize> {
    let word = match member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(number) => number.index.to_string(),
    };
    index(&word, operands).map_err(|why| Error::new_spanned(member, why))
}
