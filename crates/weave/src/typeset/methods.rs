//! Method calls: the book's own, and those of maps, sets, lists and integers.

use std::rc::Rc;
use std::sync::Arc;

use syn::ext::IdentExt;
use syn::{Expr, ExprMethodCall, GenericArgument};

use super::calls::function_name;
use super::collections::{joined, set_operation};
use super::glossary::{Entry, Kind};
use super::meaning::{Callable, Meaning};
use super::setter::{Set, Setter};
use super::term::{ATOM, CALL, Grouping, PRODUCT, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{fenced, roman, symbol};
use strachey_math::{Math, Style};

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
            ("contains", [item]) if let Shape::List(items, None) = &receiver.shape => {
                self.expression(item, &key)?.member_of(&Term::enclosed("{", items, "}"))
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
                let sign = symbol("≡").sub(strachey_math::symbols::italic("α"));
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
                receiver.postfixed(strachey_math::row![
                    phrase.at(CALL),
                    symbol("/"),
                    variable.at(CALL)
                ])
            }
            _ => return Ok(None),
        }))
    }
}
