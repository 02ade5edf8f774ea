//! The little language of `#[form("…")]` strings.

use crate::shape::{Field, Shape};
use crate::template::{hole_text, index};
use std::iter::Peekable;
use std::str::Chars;
use syn::{Error, LitStr, Result};

/// A part of one spelling of a form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Element {
    /// A keyword or symbol.
    Token(String),
    /// A space in print.
    Space,
    /// A field.
    Field(Slot),
    /// `[? … ?]`, which holds at most one field and no other optional part.
    Optional(Vec<Element>),
}

/// The place of a field in a form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The index of the field.
    pub field: usize,
    /// The loosest level admitted, where the form says `{0@n}`.
    pub level: Option<u8>,
    /// How a list is written.
    pub repetition: Option<Repetition>,
}

/// How the items of a list are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repetition {
    /// The token between items.
    pub separator: Option<String>,
    /// `+` rather than `*`.
    pub at_least_one: bool,
    /// The separator may trail, or be left out before a keyword.
    pub loose: bool,
}

type FormResult<T> = std::result::Result<T, String>;

pub(crate) fn parse(literal: &LitStr, fields: &[Field], complete: bool) -> Result<Vec<Element>> {
    let text = literal.value();
    elements(&mut text.trim().chars().peekable(), &Field::names(fields), false)
        .and_then(|elements| check(&elements, fields, complete).map(|()| elements))
        .map_err(|why| Error::new(literal.span(), why))
}

/// Every field slot of a spelling, with whether it lies in an optional part.
pub(crate) fn slots(elements: &[Element]) -> Vec<(&Slot, bool)> {
    let of = |at: usize| match &elements[at] {
        Element::Field(slot) => vec![(slot, false)],
        Element::Optional(inside) => {
            slots(inside).into_iter().map(|(slot, _)| (slot, true)).collect()
        }
        _ => Vec::new(),
    };
    (0..elements.len()).flat_map(of).collect()
}

fn elements(
    chars: &mut Peekable<Chars>,
    names: &[String],
    in_optional: bool,
) -> FormResult<Vec<Element>> {
    let mut parts = Vec::new();
    while let Some(c) = chars.next() {
        parts.push(match c {
            c if c.is_whitespace() => {
                while chars.next_if(|c| c.is_whitespace()).is_some() {}
                Element::Space
            }
            '{' | '}' if chars.next_if_eq(&c).is_some() => Element::Token(c.to_string()),
            '{' => Element::Field(slot(&hole_text(chars)?, names)?),
            '}' => return Err("this `}` closes nothing; write `}}` for a brace".to_owned()),
            '[' if chars.next_if_eq(&'?').is_some() => {
                if in_optional {
                    return Err(
                        "optional parts cannot nest; give the inner one a category of its own"
                            .to_owned(),
                    );
                }
                Element::Optional(optional(chars, names)?)
            }
            '?' if in_optional && chars.next_if_eq(&']').is_some() => return Ok(parts),
            c => Element::Token(token(c, chars)),
        });
    }
    if in_optional {
        Err("this optional part is not closed; end it with `?]`".to_owned())
    } else {
        Ok(parts)
    }
}

fn optional(chars: &mut Peekable<Chars>, names: &[String]) -> FormResult<Vec<Element>> {
    let mut inside = elements(chars, names, true)?;
    inside.pop_if(|last| *last == Element::Space);
    if inside.first() == Some(&Element::Space) {
        inside.remove(0);
    }
    match slots(&inside).len() {
        0 | 1 if !inside.is_empty() => Ok(inside),
        0 => Err("this optional part is empty; remove it".to_owned()),
        _ => Err("an optional part holds one field; make these fields a category of their own"
            .to_owned()),
    }
}

fn token(first: char, chars: &mut Peekable<Chars>) -> String {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let alone = |c: char| "()[]{},;".contains(c) || c.is_whitespace();
    let mut text = first.to_string();
    loop {
        let mut ahead = chars.clone();
        let (next, after) = (ahead.next(), ahead.next());
        let goes_on = match next {
            None => false,
            Some(c) if in_word(first) => {
                in_word(c) || c == '\'' || (c == '-' && after.is_some_and(in_word))
            }
            Some(c) => {
                !(alone(first) || alone(c) || in_word(c) || (c == '?' && after == Some(']')))
            }
        };
        if !goes_on {
            return text;
        }
        text.extend(chars.next());
    }
}

fn slot(inside: &str, names: &[String]) -> FormResult<Slot> {
    let (head, list) =
        inside.split_once(':').map_or((inside, None), |(head, list)| (head, Some(list.trim())));
    let (name, level) =
        head.split_once('@').map_or((head, None), |(name, level)| (name, Some(level.trim())));
    let bad_level = |_| format!("write a level after `@`, as in `{{{name}@2}}`");
    let level = level.map(|level| level.parse().map_err(bad_level)).transpose()?;
    let repetition = list.map(|list| repetition(name, list)).transpose()?;
    Ok(Slot { field: index(name, names)?, level, repetition })
}

fn repetition(name: &str, list: &str) -> FormResult<Repetition> {
    let Some(separator) = list.strip_suffix(['*', '+']) else {
        return Err(format!("a list ends in `*` or `+`; write `{{{name}:{list}*}}`"));
    };
    let strict = separator.strip_suffix('?').filter(|rest| !rest.is_empty());
    let separator = strict.unwrap_or(separator).trim();
    Ok(Repetition {
        separator: (!separator.is_empty()).then(|| separator.to_owned()),
        at_least_one: list.ends_with('+'),
        loose: strict.is_some(),
    })
}

fn check(elements: &[Element], fields: &[Field], complete: bool) -> FormResult<()> {
    if elements.is_empty() {
        return Err(
            "a form cannot be empty; write its keyword, or use an optional part where it is used"
                .to_owned(),
        );
    }
    let slots = slots(elements);
    for (number, field) in fields.iter().enumerate() {
        let name = field.name();
        let mut uses = slots.iter().filter(|(slot, _)| slot.field == number);
        let Some((slot, optional)) = uses.next() else {
            return Err(format!("this form leaves out the field `{name}`; add `{{{name}}}` to it"));
        };
        if !complete {
            continue;
        }
        if uses.next().is_some() {
            return Err(format!("the field `{name}` appears twice; write it once"));
        }
        match (field.shape(), &slot.repetition) {
            (Shape::Many, None) => {
                return Err(format!(
                    "the field `{name}` is a list; write `{{{name}:,*}}` for items apart by commas, or `{{{name}:*}}`"
                ));
            }
            (Shape::One | Shape::Optional, Some(_)) => {
                return Err(format!(
                    "the field `{name}` is no list; write `{{{name}}}`, or make its type a `Vec`"
                ));
            }
            (Shape::One, None) if *optional => {
                return Err(format!(
                    "the field `{name}` lies in an optional part; make its type an `Option`"
                ));
            }
            _ => {}
        }
    }
    Ok(())
}
