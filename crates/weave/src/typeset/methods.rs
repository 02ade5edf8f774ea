//! Method calls: the book's own, and those of maps, sets, lists, options and integers.

use std::rc::Rc;
use std::sync::Arc;

use syn::ext::IdentExt;
use syn::{Expr, ExprMethodCall, GenericArgument};

use super::calls::function_name;
use super::choice::{self, Branch};
use super::collections::{joined, set_operation};
use super::glossary::{Entry, Kind};
use super::meaning::{Callable, Meaning};
use super::pattern::{Key, Pattern};
use super::setter::{Set, Setter};
use super::term::{ATOM, CALL, Grouping, OR, PRODUCT, Shape, Term};
use super::types::Ty;
use crate::math::symbols::{fenced, roman, symbol};
use crate::math::{Math, Style};

/// Methods that change only how a value is held.
const VIEWS: [&str; 22] = [
    "clone",
    "cloned",
    "copied",
    "form",
    "into",
    "to_owned",
    "as_ref",
    "as_deref",
    "as_str",
    "as_slice",
    "borrow",
    "deref",
    "to_vec",
    "iter",
    "into_iter",
    "by_ref",
    "peekable",
    "chars",
    "transpose",
    "into_owned",
    "as_bytes",
    "fuse",
];

impl<'a> Setter<'a> {
    pub(super) fn method(&mut self, call: &ExprMethodCall, want: &Ty) -> Set {
        let name = call.method.unraw().to_string();
        let arguments: Vec<&Expr> = call.args.iter().collect();
        let written = call.turbofish.as_ref().and_then(|types| match types.args.first() {
            Some(GenericArgument::Type(ty)) => Some(self.ty(ty)),
            _ => None,
        });
        let want = written.as_ref().unwrap_or(want);
        let passes_on =
            VIEWS.contains(&name.as_str()) || matches!(name.as_str(), "collect" | "bind" | "with");
        let receiver =
            self.expression(&call.receiver, if passes_on { want } else { &Ty::Unknown })?;
        let ty = self.unfold(&receiver.ty);
        let own = self.own_method(&name, &receiver.ty, arguments.len() + 1);
        if own.is_none() || ty == Ty::Unknown {
            if VIEWS.contains(&name.as_str()) && arguments.is_empty() {
                let iterated = name.ends_with("iter") && ty == Ty::Unknown;
                return Ok(if iterated { receiver.typed(Ty::list(Ty::Unknown)) } else { receiver });
            }
            let is_option = matches!(ty, Ty::Option(_)) || matches!(receiver.ty, Ty::Lifted(_));
            let iterable = !is_option
                && (ty != Ty::Unknown
                    || !matches!(name.as_str(), "map" | "filter" | "find" | "zip" | "flatten"));
            let is_key = name == "find" && !matches!(arguments[..], [Expr::Closure(_)]);
            if iterable
                && !is_key
                && let Some(term) = self.iteration(&receiver, &name, &arguments, want)?
            {
                return Ok(term);
            }
            if let Some(term) = self.of_options(&receiver, &name, &arguments, want)? {
                return Ok(term);
            }
            if let Some(term) = self.of_collections(&receiver, &name, &arguments)? {
                return Ok(term);
            }
        }
        let types = own.map_or(&[][..], |own| &own.parameters[1..]);
        let operands = [vec![receiver], self.arguments(arguments, types)?].concat();
        Ok(own.map_or_else(
            || Term::call(function_name(&name), &operands),
            |own| own.apply(&operands),
        ))
    }

    /// The book's method of this name for a receiver: its type's, or else a trait's.
    fn own_method(&self, name: &str, receiver: &Ty, arity: usize) -> Option<&'a Callable> {
        let glossary = self.glossary;
        let fits = |entry: &Entry| {
            entry.owner.is_some()
                && matches!(&entry.meaning, Meaning::Function(function) if function.parameters.len() == arity)
        };
        let on = |entry: &Entry, test: &dyn Fn(&Ty) -> bool| {
            fits(entry)
                && matches!(&entry.meaning, Meaning::Function(function) if test(&function.parameters[0]))
        };
        let is_trait =
            |ty: &Ty| matches!(ty, Ty::Defined(id, _) if glossary[*id].kind == Kind::Trait);
        let ty = self.unfold(receiver);
        let same = |own: &Ty| match (self.unfold(own), &ty) {
            (Ty::Defined(own, _), Ty::Defined(id, _)) => own == *id,
            (own, ty) => own == *ty,
        };
        let open =
            matches!(ty, Ty::Unknown | Ty::Other(..) | Ty::Defined(..)) && !VIEWS.contains(&name);
        let id = (glossary.members(self.scope, name, |entry| on(entry, &same)))
            .or_else(|| glossary.members(self.scope, name, |entry| open && on(entry, &is_trait)))
            .or_else(|| {
                glossary.members(self.scope, name, |entry| ty == Ty::Unknown && fits(entry))
            })?;
        if let Meaning::Function(function) = &glossary.entry(id).meaning {
            Some(function)
        } else {
            None
        }
    }

    fn of_collections(
        &mut self,
        receiver: &Term,
        name: &str,
        arguments: &[&Expr],
    ) -> Set<Option<Term>> {
        let (ty, this) = (self.unfold(&receiver.ty), receiver.clone());
        let (key, value) = match &ty {
            Ty::Map(key, value) => (Ty::clone(key), Ty::clone(value)),
            _ => (self.item_ty(&ty), self.item_ty(&ty)),
        };
        let singleton = |item: Term| Term::enclosed("{", &[item], "}");
        let size = || Term::atom(fenced("|", receiver.math.clone(), "|")).typed(Ty::Natural);
        let zero = || Term::atom(Math::atom(Style::Number, "0"));
        Ok(Some(match (name, arguments) {
            ("apply", [_]) => self.application(receiver, arguments.iter().copied())?,
            ("at", [_]) if ty == Ty::Name => this,
            ("get" | "at" | "find" | "nth", [at]) => {
                let at = self.expression(at, &key)?;
                let term = Term::call(receiver.at(CALL), std::slice::from_ref(&at));
                if name == "at" || name == "get" && !matches!(ty, Ty::List(_)) {
                    term.typed(Ty::Lifted(Arc::new(value)))
                } else {
                    term.typed(Ty::option(value)).shaped(Shape::Lookup(Rc::new((this, at))))
                }
            }
            ("bind", [at, new]) => receiver.postfixed(
                Term::maplet(&self.expression(at, &key)?, &self.expression(new, &value)?).math,
            ),
            ("has" | "contains_key", [at]) if name != "has" || matches!(ty, Ty::Map(..)) => {
                self.expression(at, &key)?.member_of(&Term::prefixed("dom", receiver))
            }
            ("has" | "contains", [item]) if ty != Ty::Text && ty != Ty::Name => {
                self.expression(item, &key)?.member_of(receiver)
            }
            ("domain" | "keys", []) => {
                Term::prefixed("dom", receiver).typed(Ty::Set(Arc::new(key)))
            }
            ("values", []) => Term::prefixed("values", receiver).typed(Ty::list(value)),
            ("with", [item]) => set_operation(this, "∪", singleton(self.expression(item, &key)?)),
            ("without", [item]) => {
                set_operation(this, "∖", singleton(self.expression(item, &key)?))
            }
            ("union", [other]) => set_operation(this, "∪", self.expression(other, &ty)?),
            ("intersection", [other]) => set_operation(this, "∩", self.expression(other, &ty)?),
            ("difference", [other]) => set_operation(this, "∖", self.expression(other, &ty)?),
            ("overridden_by", [other]) => set_operation(this, "⊕", self.expression(other, &ty)?),
            ("is_subset", [other]) => {
                Term::relation(receiver, ["⊆", "⊈"], &self.expression(other, &ty)?)
            }
            ("is_superset", [other]) => {
                Term::relation(receiver, ["⊇", ""], &self.expression(other, &ty)?)
            }
            ("is_disjoint", [other]) => set_operation(this, "∩", self.expression(other, &ty)?)
                .equals(&Term::atom(symbol("∅"))),
            ("len" | "count", []) => size(),
            ("is_empty", []) => self
                .empty(&ty, &ty)
                .map_or_else(|| size().equals(&zero()), |empty| receiver.equals(&empty)),
            ("cons", [item]) => Term::list(vec![self.expression(item, &key)?], Some(this)),
            ("append", [more]) => joined(this, self.expression(more, &ty)?),
            ("concat", []) => match &receiver.shape {
                Shape::List(parts, None)
                    if let Some(all) = parts.iter().cloned().reduce(joined) =>
                {
                    all
                }
                _ => Term::prefixed("concat", receiver).typed(key),
            },
            ("split" | "split_first", []) => Term::standard("uncons", &[this])
                .typed(Ty::option(Ty::Tuple([key, receiver.ty.clone()].into()))),
            ("abs", []) => size().typed(ty),
            ("is_zero", []) => receiver.equals(&zero()),
            ("is_negative", []) => Term::relation(receiver, ["<", "≥"], &zero()),
            ("is_positive", []) => Term::relation(receiver, [">", "≤"], &zero()),
            ("pow", [exponent]) => {
                Term::new(receiver.at(ATOM).sup(self.operand(exponent)?.math), CALL).typed(ty)
            }
            ("quotient", [by]) => {
                Term::operation(this, roman("div"), PRODUCT, Grouping::Left, self.operand(by)?)
            }
            ("remainder", [by]) => {
                Term::operation(this, roman("rem"), PRODUCT, Grouping::Left, self.operand(by)?)
            }
            ("gcd", [other]) => Term::standard("gcd", &[this, self.operand(other)?]).typed(ty),
            ("min", [other]) => Term::standard("min", &[this, self.operand(other)?]).typed(ty),
            ("max", [other]) => Term::standard("max", &[this, self.operand(other)?]).typed(ty),
            ("eq", [other]) => receiver.equals(&self.expression(other, &ty)?),
            ("ne", [other]) => receiver.equals(&self.expression(other, &ty)?).negated(),
            ("to_string", []) if matches!(ty, Ty::Text | Ty::Name) => this,
            ("free", []) => Term::standard("FV", &[this]).typed(Ty::Set(Arc::new(Ty::Name))),
            ("alpha_eq", [other]) => {
                let sign = symbol("≡").sub(crate::math::symbols::italic("α"));
                Term::operation(
                    this,
                    sign,
                    super::term::RELATION,
                    Grouping::Neither,
                    self.expression(other, &ty)?,
                )
                .typed(Ty::Bool)
            }
            ("substitute", [variable, phrase]) => {
                let (variable, phrase) = (self.operand(variable)?, self.expression(phrase, &ty)?);
                receiver.postfixed(crate::math::row![
                    phrase.at(CALL),
                    symbol("/"),
                    variable.at(CALL)
                ])
            }
            _ => return Ok(None),
        }))
    }

    fn of_options(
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
