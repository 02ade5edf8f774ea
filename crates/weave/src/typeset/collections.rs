//! Lists, sets and maps that are written out or by comprehension, and the other macros.

use std::sync::Arc;

use strachey_notation::{Collection, Entry, Failure, Matches, Qualifier};
use syn::punctuated::Punctuated;
use syn::{Expr, ExprArray, Lit, Macro, Token};

use super::expression::quoted;
use super::pattern::{Blanks, Pattern};
use super::read::last_name;
use super::setter::{Formless, Set, Setter, formless};
use super::streams::Stream;
use super::term::{CONS, Grouping, SUM, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{commas, symbol};

/// One list after another.
pub fn joined(front: Term, back: Term) -> Term {
    let ty = front.ty.or(&back.ty);
    match &front.shape {
        Shape::List(items, None) if items.len() < 4 || matches!(back.shape, Shape::List(..)) => {
            Term::list(items.to_vec(), Some(back))
        }
        // Concatenation is associative, so a chain on the left needs no brackets.
        Shape::Chain(_) if front.level == CONS && back.level > CONS => {
            Term::operation(front, symbol("⧺"), CONS, Grouping::Left, back)
        }
        _ => Term::operation(front, symbol("⧺"), CONS, Grouping::Right, back),
    }
    .typed(ty)
}

/// An operation on sets. Readers know no order among these, so only a repeated one goes without brackets.
pub fn set_operation(left: Term, sign: &'static str, right: Term) -> Term {
    let repeated = sign != "∖"
        && matches!(&left.shape, Shape::Chain(items) if items.iter().skip(2).step_by(4).all(|other| other.text() == sign));
    Term::operation(
        left,
        symbol(sign),
        SUM,
        if repeated { Grouping::Left } else { Grouping::Neither },
        right,
    )
}

pub fn arguments(call: &Macro) -> Set<Vec<Expr>> {
    let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
    arguments.map(Vec::from_iter).map_err(|_| unknown(call))
}

fn unknown(call: &Macro) -> Formless {
    Formless(format!("the macro `{}!`", last_name(&call.path)))
}

impl Setter<'_> {
    pub(super) fn macro_call(&mut self, call: &Macro, want: &Ty) -> Set {
        match last_name(&call.path).as_str() {
            "bottom" => Ok(Term::bottom(
                &call.parse_body::<Failure>().map_err(|_| unknown(call))?.cause.value(),
            )),
            name @ ("panic" | "unreachable" | "todo" | "unimplemented") => Ok(Term::bottom(name)),
            "matches" => {
                let Matches { subject, pattern, guard } =
                    call.parse_body().map_err(|_| unknown(call))?;
                let subject = self.operand(&subject)?;
                self.exists(|this| {
                    let mut conditions = this.test(&subject, &Pattern::of(&pattern)?)?;
                    conditions.extend(
                        guard
                            .as_ref()
                            .map(|guard| this.condition(guard))
                            .transpose()?
                            .into_iter()
                            .flatten(),
                    );
                    Ok(conditions)
                })
            }
            "format" => self.format(&arguments(call)?),
            "vec" => {
                let tokens = &call.tokens;
                self.expression(
                    &syn::parse2(quote::quote!([#tokens])).map_err(|_| unknown(call))?,
                    want,
                )
            }
            name => {
                self.collection(name, &Collection::of(call).ok_or_else(|| unknown(call))?, want)
            }
        }
    }

    /// That the conditions hold for some values of the variables that they bind.
    pub(super) fn exists(&mut self, conditions: impl FnOnce(&mut Self) -> Set<Vec<Term>>) -> Set {
        self.nested(|this| {
            let before = this.locals.len();
            let body = Term::conjunction(conditions(this)?).unwrap_or(Term::truth(true));
            let bound = this.locals[before..]
                .iter()
                .filter(|local| !local.name.is_empty() && !local.shown.is_empty());
            let bound: Vec<_> = bound.map(|local| local.term.math.clone()).collect();
            Ok(if bound.is_empty() { body } else { Term::binder("∃", commas(bound), &body) }
                .typed(Ty::Bool))
        })
    }

    /// A string with holes, as the concatenation of its parts.
    fn format(&mut self, arguments: &[Expr]) -> Set {
        let [Expr::Lit(syn::ExprLit { lit: Lit::Str(template), .. }), rest @ ..] = arguments else {
            return formless("the macro `format!`");
        };
        let (mut parts, mut text, mut rest) = (Vec::new(), String::new(), rest.iter());
        let template = template.value();
        let mut chars = template.chars().peekable();
        while let Some(c) = chars.next() {
            if c != '{' && c != '}' || chars.next_if_eq(&c).is_some() {
                text.push(c);
                continue;
            }
            parts.extend((!text.is_empty()).then(|| quoted(&std::mem::take(&mut text))));
            let hole: String = chars.by_ref().take_while(|c| *c != '}').collect();
            let value = if hole.is_empty() {
                rest.next().map(|value| self.operand(value)).transpose()?
            } else {
                self.local(&hole)
            };
            parts.push(value.ok_or_else(|| Formless("a format with options".to_owned()))?);
        }
        parts.extend((!text.is_empty()).then(|| quoted(&text)));
        Ok(Term::series(parts, "⧺", CONS).unwrap_or_else(|| quoted("")).typed(Ty::Text))
    }

    /// `[a, b]`, where in a rule `..rest` stands for the items of another list.
    pub(super) fn array(&mut self, array: &ExprArray, want: &Ty) -> Set {
        let entry = |item: &Expr| match item {
            Expr::Range(syn::ExprRange { start: None, end: Some(rest), .. }) => {
                Entry::Spread(Expr::clone(rest))
            }
            item => Entry::Item(item.clone()),
        };
        self.collection(
            "list",
            &Collection {
                entries: array.elems.iter().map(entry).collect(),
                qualifiers: Vec::new(),
            },
            want,
        )
    }

    fn collection(&mut self, name: &str, collection: &Collection, want: &Ty) -> Set {
        let item = self.item_ty(want);
        let (outside, mut qualifiers) = (self.locals.len(), Vec::new());
        for qualifier in &collection.qualifiers {
            match qualifier {
                Qualifier::Condition(condition) => qualifiers.extend(self.condition(condition)?),
                Qualifier::Generator(pattern, source) => {
                    let source = self.operand(source)?;
                    qualifiers
                        .extend(self.generator(&Pattern::of(pattern)?, &source, Blanks::Kept)?.1);
                }
            }
        }
        // Runs of items, and the collections that are spread among them.
        let mut parts: Vec<Result<Vec<Term>, Term>> = Vec::new();
        for entry in &collection.entries {
            let shown = match entry {
                Entry::Item(value) => self.expression(value, &item)?,
                Entry::Pair(key, value) => Term::tuple(vec![
                    self.expression(key, &self.part_ty(&item, 0))?,
                    self.expression(value, &self.part_ty(&item, 1))?,
                ]),
                Entry::Spread(all) if qualifiers.is_empty() => {
                    parts.push(Err(self.expression(all, want)?));
                    continue;
                }
                Entry::Spread(all) => {
                    let all = self.expression(all, want)?;
                    let (member, generator) = self.generator(&Pattern::Any, &all, Blanks::Named)?;
                    qualifiers.extend(generator);
                    member
                }
            };
            match parts.last_mut() {
                Some(Ok(run)) => run.push(shown),
                _ => parts.push(Ok(vec![shown])),
            }
        }
        let first =
            parts.iter().flatten().flatten().next().map(|item| item.ty.clone()).unwrap_or_default();
        let ty = match name {
            "set" => Ty::Set(Arc::new(first.or(&item))),
            "map" => Ty::Map(
                Arc::new(self.part_ty(&first.or(&item), 0)),
                Arc::new(self.part_ty(&first.or(&item), 1)),
            ),
            _ => Ty::list(first.or(&item)),
        };
        if let (false, [Ok(run)]) = (qualifiers.is_empty(), parts.as_slice()) {
            let taken = self.locals[outside..].iter().map(|local| local.shown.clone()).collect();
            return Ok(Stream { item: run[0].clone(), qualifiers, taken }.collected(&ty));
        }
        let parts =
            parts.into_iter().map(|part| part.map_or_else(|all| all, |run| enumerated(run, &ty)));
        let whole = match ty {
            Ty::Set(_) => parts.reduce(|left, right| set_operation(left, "∪", right)),
            Ty::Map(..) => parts.reduce(|left, right| set_operation(left, "⊕", right)),
            _ => parts.rev().reduce(|back, front| joined(front, back)),
        };
        let whole = whole.or_else(|| self.empty(&ty, &ty)).unwrap_or_else(Term::wildcard);
        Ok(if first == Ty::Unknown && whole.ty != Ty::Unknown && name != "set" {
            whole
        } else {
            whole.typed(ty)
        })
    }
}

/// An item of a collection of type `ty`: in a map, a pair is a maplet.
pub fn entry(item: &Term, ty: &Ty) -> Term {
    match (&item.shape, ty) {
        (Shape::Tuple(pair), Ty::Map(..)) if pair.len() == 2 => Term::maplet(&pair[0], &pair[1]),
        _ => item.clone(),
    }
}

/// A collection by its items.
pub fn enumerated(items: Vec<Term>, ty: &Ty) -> Term {
    match ty {
        Ty::Set(_) | Ty::Map(..) if items.is_empty() => Term::atom(symbol("∅")),
        Ty::Set(_) | Ty::Map(..) => {
            Term::enclosed("{", &items.iter().map(|item| entry(item, ty)).collect::<Vec<_>>(), "}")
        }
        _ => Term::list(items, None),
    }
    .typed(ty.clone())
}
