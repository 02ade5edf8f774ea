//! The patterns of Rust and those of rules.

use strachey_notation::member_name;
use syn::ext::IdentExt;
use syn::{Ident, Lit, Pat};

use super::Lowerer;
use super::calls::Callee;
use crate::expr::{Matcher, Pattern, Tag};
use crate::refusal::{Attempt, formless, unsure};
use crate::site::ends;
use crate::types::{Head, Type};

/// The two kinds of written pattern, as far as they are lowered alike.
#[derive(Clone, Copy)]
enum Written<'a> {
    Rust(&'a Pat),
    Rule(&'a strachey_notation::Pattern),
}

fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(named) => named.subpat.as_ref().is_some_and(|(_, inner)| is_rest(inner)),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}

/// The patterns of a tuple or constructor with so many fields, where `..` stands for those that it leaves out.
fn numbered<'a>(
    patterns: impl Iterator<Item = &'a Pat>,
    count: usize,
) -> Vec<(String, Written<'a>)> {
    let all: Vec<&Pat> = patterns.collect();
    let rest = all.iter().position(|own| matches!(own, Pat::Rest(_))).unwrap_or(usize::MAX);
    let number = |at: usize| if at < rest { at } else { (count + at).saturating_sub(all.len()) };
    let given = all.iter().enumerate().filter(|(at, _)| *at != rest);
    given.map(|(at, own)| (number(at).to_string(), Written::Rust(own))).collect()
}

/// Refuses a pattern with too few fields, unless it is `open`, by `..`.
fn counted(fields: &[String], given: usize, open: bool) -> Attempt<()> {
    if open || given == fields.len() {
        return Ok(());
    }
    unsure(
        format!("a pattern has {given} of its constructor's {} fields", fields.len()),
        "give each, or write `..`",
    )
}

impl Lowerer<'_> {
    /// A pattern for a value of type `ty`, whose variables come into scope.
    pub(super) fn pattern(&mut self, pattern: &Pat, ty: &Type) -> Attempt<Pattern> {
        let attempt = self.part(Written::Rust(pattern), ty, self.in_scope.len());
        self.at(|| ends(pattern).0, attempt)
    }

    /// The same in a rule, all of whose variables are in scope throughout.
    pub(super) fn rule_pattern(
        &mut self,
        pattern: &strachey_notation::Pattern,
        ty: &Type,
    ) -> Attempt<Pattern> {
        self.part(Written::Rule(pattern), ty, 0)
    }

    /// The variables from the `since`th in scope on belong to the same pattern.
    fn part(&mut self, written: Written, ty: &Type, since: usize) -> Attempt<Pattern> {
        let matcher = self.deeper(|this| match written {
            Written::Rust(pattern) => this.of_rust(pattern, ty, since),
            Written::Rule(pattern) => this.of_rule(pattern, ty),
        });
        Ok(matcher?.of(ty))
    }

    fn of_rust(&mut self, pattern: &Pat, ty: &Type, since: usize) -> Attempt<Matcher> {
        match pattern {
            Pat::Wild(_) | Pat::Rest(_) => Ok(Matcher::Any),
            Pat::Ident(named) if named.mutability.is_some() => formless("a mutable variable"),
            Pat::Ident(named)
                if named.subpat.is_none() && !strachey_notation::is_variable(&named.ident) =>
            {
                self.constant_pattern(&named.ident.clone().into(), ty)
            }
            Pat::Ident(named) => {
                let inner = named.subpat.as_ref().filter(|(_, inner)| !is_rest(inner));
                self.binder(&named.ident, inner.map(|(_, inner)| Written::Rust(inner)), ty, since)
            }
            Pat::Lit(literal) => self.literal_pattern(&literal.lit, ty),
            Pat::Range(range) => {
                let items = Head::Iterator.of([ty.clone()]);
                let range = self.range(range, &items)?;
                Ok(Matcher::Among(Box::new(self.coerce(range, &items)?)))
            }
            Pat::Or(cases) => {
                let cases =
                    cases.cases.iter().map(|case| self.part(Written::Rust(case), ty, since));
                cases.collect::<Attempt<_>>().map(Matcher::Or)
            }
            Pat::Paren(inner) => self.of_rust(&inner.pat, ty, since),
            Pat::Reference(inner) => self.of_rust(&inner.pat, ty, since),
            Pat::Type(typed) => {
                let written = self.annotation(&Type::written(&typed.ty));
                self.expect(&written, ty)?;
                self.of_rust(&typed.pat, &written, since)
            }
            Pat::Path(path) => self.constant_pattern(&path.path, ty),
            Pat::Tuple(tuple) => {
                let mut count = tuple.elems.len();
                if tuple.elems.iter().any(is_rest) {
                    self.known(ty, || "a tuple with `..`".into())?;
                    count = self.unifier.shape(ty).arguments().len();
                }
                let names: Vec<String> = (0..count).map(|at| at.to_string()).collect();
                self.constructed(
                    (Tag::Tuple, names),
                    numbered(tuple.elems.iter(), count),
                    ty,
                    since,
                )
            }
            Pat::TupleStruct(tuple) => {
                let tag = self.tag(&tuple.path)?;
                let given = numbered(tuple.elems.iter(), tag.1.len());
                counted(&tag.1, given.len(), given.len() < tuple.elems.len())?;
                self.constructed(tag, given, ty, since)
            }
            Pat::Struct(record) => {
                let given = record
                    .fields
                    .iter()
                    .map(|own| (member_name(&own.member), Written::Rust(&own.pat)));
                let tag = self.tag(&record.path)?;
                self.constructed(tag, given.collect(), ty, since)
            }
            Pat::Slice(slice) => {
                let all: Vec<_> = slice.elems.iter().map(Written::Rust).collect();
                self.list(&all, slice.elems.iter().position(is_rest), ty, since)
            }
            _ => formless("this kind of pattern"),
        }
    }

    fn of_rule(&mut self, pattern: &strachey_notation::Pattern, ty: &Type) -> Attempt<Matcher> {
        use strachey_notation::Pattern as Rule;
        match pattern {
            Rule::Any => Ok(Matcher::Any),
            Rule::Variable(name, inner) => {
                self.binder(name, inner.as_deref().map(Written::Rule), ty, 0)
            }
            Rule::Constructor { path, fields, open: false } if fields.is_empty() => {
                self.constant_pattern(path, ty)
            }
            Rule::Constructor { path, fields, open } => {
                let given =
                    fields.iter().map(|(member, own)| (member_name(member), Written::Rule(own)));
                let tag = self.tag(path)?;
                counted(&tag.1, fields.len(), *open)?;
                self.constructed(tag, given.collect(), ty, 0)
            }
            Rule::Tuple(parts) => {
                let names: Vec<String> = (0..parts.len()).map(|at| at.to_string()).collect();
                let given = names.iter().cloned().zip(parts.iter().map(Written::Rule)).collect();
                self.constructed((Tag::Tuple, names), given, ty, 0)
            }
            Rule::List(items, rest) => {
                let all: Vec<_> = items.iter().chain(rest.as_deref()).map(Written::Rule).collect();
                self.list(&all, rest.as_ref().map(|_| items.len()), ty, 0)
            }
            Rule::Split(segments) => self.split(segments, ty),
            Rule::Within(subset, inner) => self.within(subset, inner, ty),
            Rule::Plugged { context, grammar, focus } => self.plugged(grammar, context, focus, ty),
            Rule::Hole(_) => Ok(Matcher::Hole),
            Rule::Literal(literal) => self.literal_pattern(literal, ty),
            Rule::Equal(expression) => Ok(Matcher::Equal(Box::new(self.check(expression, ty)?))),
        }
    }

    pub(super) fn expect(&mut self, found: &Type, ty: &Type) -> Attempt<()> {
        if self.unifier.unify(found, ty) { Ok(()) } else { self.mismatch(found, ty) }
    }

    fn binder(
        &mut self,
        name: &Ident,
        inner: Option<Written>,
        ty: &Type,
        since: usize,
    ) -> Attempt<Matcher> {
        let name = name.unraw().to_string();
        let variable = self.local(&name, since).unwrap_or_else(|| self.bind(name, ty));
        self.expect(&self.locals[variable.0].ty.clone(), ty)?;
        let inner = inner.map(|inner| self.part(inner, ty, since)).transpose()?;
        Ok(Matcher::Variable(variable, inner.map(Box::new)))
    }

    fn literal_pattern(&mut self, literal: &Lit, ty: &Type) -> Attempt<Matcher> {
        let value = self.literal(literal, ty)?;
        Ok(Matcher::Equal(Box::new(self.coerce(value, ty)?)))
    }

    /// A constructor without fields, or a constant.
    fn constant_pattern(&mut self, path: &syn::Path, ty: &Type) -> Attempt<Matcher> {
        if let Callee::Constructor(..) = self.callee(None, path)? {
            let tag = self.tag(path)?;
            counted(&tag.1, 0, false)?;
            return self.constructed(tag, Vec::new(), ty, 0);
        }
        let value = self.path(None, path, ty)?;
        Ok(Matcher::Equal(Box::new(self.coerce(value, ty)?)))
    }

    fn constructed(
        &mut self,
        (tag, names): (Tag, Vec<String>),
        given: Vec<(String, Written)>,
        ty: &Type,
        since: usize,
    ) -> Attempt<Matcher> {
        let (made, types) = self.fields(tag, names.len());
        self.expect(&made, ty)?;
        let mut fields: Vec<Pattern> = types.iter().map(|ty| Matcher::Any.of(ty)).collect();
        for (name, written) in given {
            let Some(at) = names.iter().position(|own| *own == name) else {
                return unsure(format!("there is no field `{name}`"), "correct the pattern");
            };
            fields[at] = self.part(written, &types[at], since)?;
        }
        Ok(Matcher::Construct(tag, fields))
    }

    fn list(
        &mut self,
        all: &[Written],
        rest: Option<usize>,
        ty: &Type,
        since: usize,
    ) -> Attempt<Matcher> {
        let item = self.unifier.fresh();
        self.expect(&Head::List.of([item.clone()]), ty)?;
        let part = |(at, own): (usize, &Written)| {
            self.part(*own, if Some(at) == rest { ty } else { &item }, since)
        };
        let mut first = all.iter().enumerate().map(part).collect::<Attempt<Vec<_>>>()?;
        let rest = rest.map(|at| {
            let last = first.split_off(at + 1);
            (Box::new(first.remove(at)), last)
        });
        Ok(Matcher::List(first, rest))
    }
}
