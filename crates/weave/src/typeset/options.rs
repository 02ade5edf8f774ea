//! The methods of options and of lifted values.

use super::choice::{self, Branch};
use super::pattern::{Key, Pattern};
use super::setter::{Set, Setter};
use super::term::{Grouping, OR, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::symbol;
use syn::Expr;

impl Setter<'_> {
    pub(super) fn of_options(
        &mut self,
        receiver: &Term,
        name: &str,
        arguments: &[&Expr],
        want: &Ty,
    ) -> Set<Option<Term>> {
        let lifted = matches!(receiver.ty, Ty::Lifted(_));
        let known = lifted || matches!(self.unfold(&receiver.ty), Ty::Option(_));
        let inner = if lifted { self.unfold(&receiver.ty) } else { self.item_ty(&receiver.ty) };
        let absent = || if lifted { Term::bottom("") } else { Term::none() };
        let two = |condition: Vec<Term>, value: Term, otherwise: Term| {
            choice::of(vec![Branch::when(condition, value), Branch::when(Vec::new(), otherwise)])
        };
        Ok(Some(match (name, arguments) {
            ("is_none" | "is_some", []) => {
                let none = Term::conjunction(
                    self.test(receiver, &Pattern::Constructor(vec!["None".into()], Vec::new()))?,
                );
                none.map(|none| if name == "is_none" { none } else { none.negated() })
                    .unwrap_or_else(Term::wildcard)
            }
            ("ok", []) => {
                receiver.clone().typed(Ty::option(if lifted { inner } else { receiver.ty.clone() }))
            }
            ("is_err", []) => receiver.equals(&Term::bottom("")),
            ("is_ok", []) => receiver.equals(&Term::bottom("")).negated(),
            ("unwrap", []) | ("expect", [_])
                if lifted || matches!(receiver.shape, Shape::Lookup(_)) =>
            {
                receiver.clone().shaped(Shape::Plain).typed(inner)
            }
            ("unwrap", []) | ("expect", [_]) => Term::prefixed("the", receiver).typed(inner),
            ("unwrap_or" | "or" | "ok_or", [other]) => {
                let ty = if name == "or" { receiver.ty.clone() } else { inner };
                receiver.worded("or else", &self.expression(other, &ty)?).typed(ty)
            }
            ("unwrap_or_else" | "or_else" | "ok_or_else", [other]) => {
                let ty = if name == "or_else" { receiver.ty.clone() } else { inner };
                let other = match other {
                    Expr::Closure(closure)
                        if closure
                            .inputs
                            .iter()
                            .all(|input| matches!(input, syn::Pat::Wild(_))) =>
                    {
                        self.closure_body(closure, &ty)?
                    }
                    _ => self.applied_to(other, Vec::new(), &ty)?,
                };
                receiver.worded("or else", &other).typed(ty)
            }
            ("unwrap_or_default", []) if let Some(empty) = self.empty(&inner.or(want), want) => {
                receiver.worded("or else", &empty).typed(empty.ty)
            }
            ("then", [value]) => two(
                vec![receiver.clone()],
                Term::some(self.applied_to(value, Vec::new(), &self.item_ty(want))?),
                Term::none(),
            ),
            ("then_some", [value]) => two(
                vec![receiver.clone()],
                Term::some(self.expression(value, &self.item_ty(want))?),
                Term::none(),
            ),
            ("is_some_and" | "is_ok_and", [test]) => self.exists(|this| {
                let (conditions, _, holds) =
                    this.opened(receiver, name == "is_ok_and", test, &Ty::Bool)?;
                Ok([conditions, vec![holds]].concat())
            })?,
            ("is_none_or", [test]) => {
                let none =
                    self.of_options(receiver, "is_none", &[], want)?.unwrap_or_else(Term::wildcard);
                let holds = self
                    .of_options(receiver, "is_some_and", &[test], want)?
                    .unwrap_or_else(Term::wildcard);
                Term::operation(none, symbol("∨"), OR, Grouping::Left, holds)
            }
            ("map" | "and_then" | "filter", [function]) if known => self.nested(|this| {
                let want = if name == "map" && !lifted { this.item_ty(want) } else { want.clone() };
                let (mut conditions, value, result) =
                    this.opened(receiver, lifted, function, &want)?;
                if name == "map" && result.math.text() == value.math.text() {
                    return Ok(receiver.clone());
                }
                let result = match name {
                    "filter" => {
                        conditions.push(result);
                        Term::some(value)
                    }
                    "map" if !lifted => Term::some(result),
                    _ => result,
                };
                Ok(two(conditions, result, absent()))
            })?,
            ("map_or" | "map_or_else", [other, function]) => {
                let other = if name == "map_or" {
                    self.expression(other, want)?
                } else {
                    self.applied_to(other, Vec::new(), want)?
                };
                let (conditions, _, result) =
                    self.nested(|this| this.opened(receiver, lifted, function, want))?;
                two(conditions, result, other)
            }
            _ => return Ok(None),
        }))
    }

    /// That an option or a lifted value has a value, that value, and a function's result on it.
    fn opened(
        &mut self,
        subject: &Term,
        lifted: bool,
        function: &Expr,
        want: &Ty,
    ) -> Set<(Vec<Term>, Term, Term)> {
        let closure = match function {
            Expr::Closure(closure) if closure.inputs.len() == 1 => Some(closure),
            _ => None,
        };
        let inner = match closure.map(|closure| Pattern::of(&closure.inputs[0])).transpose()? {
            Some(Pattern::Variable(name, None)) => (name, None),
            Some(pattern) => ("#".to_owned(), Some(Box::new(pattern))),
            None => (self.metavariable(&self.item_ty(&subject.ty)), None),
        };
        let name = inner.0.clone();
        let fields = vec![(Key::Name("0".into()), Pattern::Variable(inner.0, inner.1))];
        let conditions = self.test(
            subject,
            &Pattern::Constructor(vec![if lifted { "Ok" } else { "Some" }.into()], fields),
        )?;
        let value = self.local(&name).unwrap_or_else(Term::wildcard);
        let result = match closure {
            Some(closure) => self.closure_body(closure, want)?,
            None => self.applied_to(function, vec![value.clone()], want)?,
        };
        Ok((conditions, value, result))
    }
}
