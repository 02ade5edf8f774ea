//! One model for the patterns of Rust and those of rules.

use strachey_notation::is_variable;
use syn::ext::IdentExt;
use syn::{Expr, Lit, Member, Pat};

use super::read::names;
use super::setter::{Set, formless};

pub enum Pattern<'a> {
    Any,
    Variable(String, Option<Box<Pattern<'a>>>),
    Constructor(Vec<String>, Vec<(Key, Pattern<'a>)>),
    Tuple(Vec<Pattern<'a>>),
    /// The first items, and perhaps the middle and the last items.
    List(Vec<Pattern<'a>>, Option<(Box<Pattern<'a>>, Vec<Pattern<'a>>)>),
    Literal(&'a Lit),
    Equal(&'a Expr),
    Range(&'a syn::PatRange),
    Or(Vec<Pattern<'a>>),
}

/// Which field a pattern is for.
pub enum Key {
    Name(String),
    FromEnd(usize),
}

pub fn key(member: &Member) -> String {
    match member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(number) => number.index.to_string(),
    }
}

/// What becomes of `_`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blanks {
    Kept,
    /// It is given a metavariable within a phrase, where a reader expects one.
    InPhrases,
    /// It is always given one, because the whole pattern is to be used as a value.
    Named,
}

fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(named) => named.subpat.as_ref().is_some_and(|(_, inner)| is_rest(inner)),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}

impl<'a> Pattern<'a> {
    pub fn of(pattern: &'a Pat) -> Set<Pattern<'a>> {
        let all = |patterns: &mut dyn Iterator<Item = &'a Pat>| {
            patterns.map(Pattern::of).collect::<Set<Vec<_>>>()
        };
        Ok(match pattern {
            Pat::Wild(_) | Pat::Rest(_) => Pattern::Any,
            Pat::Ident(named) if named.mutability.is_some() => {
                return formless("a mutable variable");
            }
            Pat::Ident(named) if !is_variable(&named.ident) && named.subpat.is_none() => {
                Pattern::Constructor(vec![named.ident.unraw().to_string()], Vec::new())
            }
            Pat::Ident(named) => {
                let inner = named.subpat.as_ref().filter(|(_, inner)| !is_rest(inner));
                let inner = inner.map(|(_, inner)| Pattern::of(inner).map(Box::new)).transpose()?;
                Pattern::Variable(named.ident.unraw().to_string(), inner)
            }
            Pat::Lit(literal) => Pattern::Literal(&literal.lit),
            Pat::Range(range) => Pattern::Range(range),
            Pat::Or(cases) => Pattern::Or(all(&mut cases.cases.iter())?),
            Pat::Paren(inner) => Pattern::of(&inner.pat)?,
            Pat::Reference(inner) => Pattern::of(&inner.pat)?,
            Pat::Type(inner) => Pattern::of(&inner.pat)?,
            Pat::Path(path) => Pattern::Constructor(names(&path.path), Vec::new()),
            Pat::Tuple(tuple) if tuple.elems.iter().any(is_rest) => {
                return formless("`..` in a tuple");
            }
            Pat::Tuple(tuple) => Pattern::Tuple(all(&mut tuple.elems.iter())?),
            Pat::TupleStruct(tuple) => {
                let rest = tuple.elems.iter().position(is_rest).unwrap_or(usize::MAX);
                let field = |(at, pattern): (usize, &'a Pat)| {
                    let key = if at < rest {
                        Key::Name(at.to_string())
                    } else {
                        Key::FromEnd(tuple.elems.len() - at)
                    };
                    Ok((key, Pattern::of(pattern)?))
                };
                let fields =
                    tuple.elems.iter().enumerate().filter(|(at, _)| *at != rest).map(field);
                Pattern::Constructor(names(&tuple.path), fields.collect::<Set<_>>()?)
            }
            Pat::Struct(record) => {
                let field = |field: &'a syn::FieldPat| {
                    Ok((Key::Name(key(&field.member)), Pattern::of(&field.pat)?))
                };
                Pattern::Constructor(
                    names(&record.path),
                    record.fields.iter().map(field).collect::<Set<_>>()?,
                )
            }
            Pat::Slice(slice) => {
                let mut items = all(&mut slice.elems.iter())?;
                let rest = slice.elems.iter().position(is_rest).map(|at| {
                    let last = items.split_off(at + 1);
                    (Box::new(items.remove(at)), last)
                });
                Pattern::List(items, rest)
            }
            _ => return formless("this kind of pattern"),
        })
    }

    pub fn of_rule(pattern: &'a strachey_notation::Pattern) -> Pattern<'a> {
        use strachey_notation::Pattern as Rule;
        let all = |patterns: &'a [Rule]| patterns.iter().map(Pattern::of_rule).collect();
        let boxed = |pattern: &'a Rule| Box::new(Pattern::of_rule(pattern));
        match pattern {
            Rule::Any => Pattern::Any,
            Rule::Variable(name, inner) => {
                Pattern::Variable(name.unraw().to_string(), inner.as_deref().map(boxed))
            }
            Rule::Constructor { path, fields, .. } => {
                let fields = fields
                    .iter()
                    .map(|(member, field)| (Key::Name(key(member)), Pattern::of_rule(field)));
                Pattern::Constructor(names(path), fields.collect())
            }
            Rule::Tuple(parts) => Pattern::Tuple(all(parts)),
            Rule::List(items, rest) => {
                Pattern::List(all(items), rest.as_deref().map(|rest| (boxed(rest), Vec::new())))
            }
            Rule::Literal(literal) => Pattern::Literal(literal),
            Rule::Equal(expression) => Pattern::Equal(expression),
        }
    }

    /// Whether this or any pattern inside passes a test.
    pub fn any(&self, test: &impl Fn(&Pattern) -> bool) -> bool {
        test(self)
            || match self {
                Pattern::Variable(_, inner) => inner.iter().any(|inner| inner.any(test)),
                Pattern::Constructor(_, fields) => fields.iter().any(|(_, field)| field.any(test)),
                Pattern::Tuple(parts) | Pattern::Or(parts) => {
                    parts.iter().any(|part| part.any(test))
                }
                Pattern::List(first, rest) => {
                    let rest =
                        rest.iter().flat_map(|(middle, last)| last.iter().chain([&**middle]));
                    first.iter().chain(rest).any(|item| item.any(test))
                }
                _ => false,
            }
    }

    pub fn binds(&self) -> bool {
        self.any(&|pattern| matches!(pattern, Pattern::Variable(..)))
    }

    /// Whether, with names for its blanks, it can stand for the value that it matches.
    pub fn is_value(&self) -> bool {
        !self.any(&|pattern| matches!(pattern, Pattern::Or(_) | Pattern::Range(_)))
    }
}
