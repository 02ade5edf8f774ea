//! Collections that are written out or by comprehension, and the other macros.

use strachey_notation::{Collection, Failure, Matches};
use syn::punctuated::Punctuated;
use syn::{ExprArray, Lit, Macro, Token};

use super::Lowerer;
use super::calls::Argument;
use crate::expr::{Entry, Expr, Literal, Matcher, Node, Qualifier, Tag};
use crate::read::last_name;
use crate::refusal::{Attempt, formless};
use crate::types::{Family, Head, Type};

pub(super) fn arguments(call: &Macro) -> Attempt<Vec<syn::Expr>> {
    let arguments = call.parse_body_with(Punctuated::<syn::Expr, Token![,]>::parse_terminated);
    arguments.map(Vec::from_iter).or_else(|_| unknown(call))
}

fn unknown<T>(call: &Macro) -> Attempt<T> {
    formless(&format!("the macro `{}!`", last_name(&call.path)))
}

impl Lowerer<'_> {
    pub(super) fn macro_call(&mut self, call: &Macro, want: &Type) -> Attempt {
        let head = match last_name(&call.path).as_str() {
            "bottom" => {
                let failure = call.parse_body::<Failure>().or_else(|_| unknown(call))?;
                return Ok(Node::Bottom(failure.cause.value()).of(self.unifier.fresh().lifted()));
            }
            name @ ("panic" | "unreachable" | "todo" | "unimplemented") => {
                return Ok(Node::Abort(name.to_owned()).of(want.clone()));
            }
            "matches" => {
                let Matches { subject, pattern, guard } =
                    call.parse_body().or_else(|_| unknown(call))?;
                let subject = self.infer(&subject)?;
                let mut holds =
                    vec![Qualifier::Matches(self.pattern(&pattern, &subject.ty)?, subject)];
                holds.extend(self.guard(guard.as_ref())?);
                return Ok(Node::Holds(holds).of(Head::Bool));
            }
            "format" => return self.format(&arguments(call)?),
            "vec" => {
                let tokens = &call.tokens;
                return self.check(
                    &syn::parse2(quote::quote!([#tokens])).or_else(|_| unknown(call))?,
                    want,
                );
            }
            "set" => Head::Set(Family::Runtime),
            "map" => Head::Map(Family::Runtime),
            _ => Head::List,
        };
        match Collection::of(call) {
            Some(collection) => self.collection(head, &collection, want),
            None => unknown(call),
        }
    }

    /// A string with holes, as the concatenation of its parts.
    fn format(&mut self, arguments: &[syn::Expr]) -> Attempt {
        let [syn::Expr::Lit(syn::ExprLit { lit: Lit::Str(template), .. }), rest @ ..] = arguments
        else {
            return formless("the macro `format!`");
        };
        let literal = |text: String| {
            (!text.is_empty())
                .then(|| Entry::Spread(Node::Literal(Literal::Text(text)).of(Head::Str)))
        };
        let (template, want) = (template.value(), Type::from(Head::Str));
        let (mut parts, mut text, mut rest) = (Vec::new(), String::new(), rest.iter());
        let mut chars = template.chars().peekable();
        while let Some(c) = chars.next() {
            if c != '{' && c != '}' || chars.next_if_eq(&c).is_some() {
                text.push(c);
                continue;
            }
            parts.extend(literal(std::mem::take(&mut text)));
            let hole: String = chars.by_ref().take_while(|c| *c != '}').collect();
            let value = match (hole.is_empty().then(|| rest.next()).flatten(), self.local(&hole, 0))
            {
                (Some(value), _) => self.infer(value)?,
                (None, Some(variable)) if !hole.is_empty() => self.variable(variable),
                _ => return formless("a format with options"),
            };
            parts.push(Entry::Spread(self.method("to_string", value, &[], Vec::new(), &want)?));
        }
        if rest.next().is_some() {
            return formless("a format with options");
        }
        parts.extend(literal(text));
        Ok(Node::Collection(parts).of(want))
    }

    /// `[a, b]`, where in a rule `..rest` stands for the items of another list.
    pub(super) fn array(&mut self, array: &ExprArray, want: &Type) -> Attempt {
        let entry = |item: &syn::Expr| match item {
            syn::Expr::Range(syn::ExprRange { start: None, end: Some(rest), .. }) => {
                strachey_notation::Entry::Spread(syn::Expr::clone(rest))
            }
            item => strachey_notation::Entry::Item(item.clone()),
        };
        let entries = array.elems.iter().map(entry).collect();
        self.collection(Head::List, &Collection { entries, qualifiers: Vec::new() }, want)
    }

    fn collection(&mut self, head: Head, written: &Collection, want: &Type) -> Attempt {
        let arity = if matches!(head, Head::Map(_)) { 2 } else { 1 };
        let ty = head.of((0..arity).map(|_| self.unifier.fresh()));
        let item = ty.item().expect("a collection has items");
        self.unifier.unify(&ty, want);
        let mut qualifiers = Vec::new();
        for (at, qualifier) in written.qualifiers.iter().enumerate() {
            match qualifier {
                strachey_notation::Qualifier::Index(index) => {
                    qualifiers.push(self.positions(index, &written.lists(at))?)
                }
                strachey_notation::Qualifier::Condition(own) => {
                    qualifiers.extend(self.condition(own)?)
                }
                strachey_notation::Qualifier::Generator(pattern, source) => {
                    let each = self.unifier.fresh();
                    let source = self.items(source, &each)?;
                    qualifiers.push(Qualifier::Generator(self.pattern(pattern, &each)?, source));
                }
            }
        }
        let mut entries = Vec::new();
        for entry in &written.entries {
            entries.push(match entry {
                strachey_notation::Entry::Item(value) => Entry::Item(self.check(value, &item)?),
                strachey_notation::Entry::Pair(key, value) => {
                    let pair = self.construct(
                        Tag::Tuple,
                        vec![Argument::Written(key), Argument::Written(value)],
                        &item,
                    )?;
                    Entry::Item(self.coerce(pair, &item)?)
                }
                strachey_notation::Entry::Spread(all) => Entry::Spread(self.items(all, &item)?),
            });
        }
        let node = match entries.pop_if(|_| !qualifiers.is_empty()) {
            None => Node::Collection(entries),
            Some(Entry::Item(each)) => Node::Comprehension(qualifiers, Box::new(each)),
            Some(Entry::Spread(all)) => {
                let each = self.bind(String::new(), &item);
                qualifiers.push(Qualifier::Generator(Matcher::Variable(each, None).of(&item), all));
                Node::Comprehension(qualifiers, Box::new(self.variable(each)))
            }
        };
        Ok(node.of(ty))
    }

    /// Anything that has items of this type, as an iterator.
    pub(super) fn items(&mut self, source: &syn::Expr, item: &Type) -> Attempt<Expr> {
        let source = match source {
            syn::Expr::Macro(call) if call.mac.path.is_ident(strachey_notation::EACH) => {
                self.check(source, &Head::List.of([item.clone()]))?
            }
            _ => self.infer(source)?,
        };
        self.known(&source.ty, || "a collection".into())?;
        self.coerce(source, &Head::Iterator.of([item.clone()]))
    }
}
