//! Chains of iterator methods, as comprehensions and quantifiers.

use std::rc::Rc;
use std::sync::Arc;

use syn::Expr;

use super::collections::{entry, enumerated, joined};
use super::pattern::{Blanks, Pattern};
use super::setter::{Local, Set, Setter};
use super::term::{IMPLICATION, SUM, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{THICK, commas, fenced, symbol};
use strachey_math::{Math, row};

/// A comprehension that later methods may add to.
#[derive(Clone)]
pub struct Stream {
    pub item: Term,
    /// Its generators and conditions.
    pub qualifiers: Vec<Term>,
    /// The names of its variables, which later ones must avoid.
    pub taken: Vec<String>,
}

impl Stream {
    fn qualifiers(&self) -> Math {
        commas(self.qualifiers.iter().map(|qualifier| qualifier.at(IMPLICATION)))
    }

    /// What stands between the brackets.
    pub fn inside(&self, ty: &Ty) -> Math {
        row![
            entry(&self.item, ty).math,
            Math::fill(THICK + 0.05),
            symbol("∣"),
            Math::space(THICK + 0.05),
            self.qualifiers().aligned(0.0)
        ]
    }

    /// The comprehension as a collection of this type.
    pub fn collected(&self, ty: &Ty) -> Term {
        let body = self.inside(ty);
        match ty {
            Ty::Set(_) | Ty::Map(..) => Term::atom(fenced("{", body, "}")).typed(ty.clone()),
            _ => Term::atom(fenced("[", body, "]"))
                .typed(Ty::list(self.item.ty.clone()))
                .shaped(Shape::Stream(Rc::new(self.clone()))),
        }
    }

    fn term(self) -> Term {
        self.collected(&Ty::Unknown)
    }
}

impl Setter<'_> {
    /// `pattern ∈ source`: the pattern as a term, and the qualifiers.
    pub(super) fn generator(
        &mut self,
        pattern: &Pattern,
        source: &Term,
        blanks: Blanks,
    ) -> Set<(Term, Vec<Term>)> {
        let before = self.conditions.len();
        let item = self.pattern(pattern, &self.item_ty(&source.ty), self.manner(blanks))?;
        let shown = entry(&item, &self.unfold(&source.ty));
        let shown = if shown.level < item.level { Term::atom(shown.at(item.level)) } else { shown };
        let first = match source.shape {
            Shape::Lookup(_) => source.equals(&item),
            _ if matches!(self.unfold(&source.ty), Ty::Option(_)) => {
                source.equals(&Term::some(item.clone()))
            }
            _ => shown.member_of(source),
        };
        let qualifiers = [first].into_iter().chain(self.conditions.split_off(before)).collect();
        Ok((item, qualifiers))
    }

    /// Applies a closure or function to each item of `source`. The stream is of the items, not of the results.
    fn each(
        &mut self,
        source: &Term,
        function: Option<&Expr>,
        blanks: Blanks,
        want: &Ty,
    ) -> Set<(Stream, Term)> {
        self.nested(|this| {
            let before = this.locals.len();
            let closure = match function {
                Some(Expr::Closure(closure)) if closure.inputs.len() == 1 => Some(closure),
                _ => None,
            };
            let pattern = closure.map(|closure| Pattern::of(&closure.inputs[0])).transpose()?;
            let mut stream = if let Shape::Stream(stream) = &source.shape {
                let mut stream = Stream::clone(stream);
                let hidden = |shown: &String| Local {
                    name: String::new(),
                    shown: shown.clone(),
                    term: Term::wildcard(),
                };
                this.locals.extend(stream.taken.iter().map(hidden));
                if let Some(pattern) = &pattern {
                    this.name_item(&mut stream, pattern, blanks)?;
                }
                stream
            } else {
                let blanks = if pattern.is_some() { blanks } else { Blanks::Named };
                let (item, qualifiers) =
                    this.generator(pattern.as_ref().unwrap_or(&Pattern::Any), source, blanks)?;
                Stream { item, qualifiers, taken: Vec::new() }
            };
            let result = match (closure, function) {
                (Some(closure), _) => this.closure_body(closure, want)?,
                (None, Some(function)) => {
                    this.applied_to(function, vec![stream.item.clone()], want)?
                }
                (None, None) => stream.item.clone(),
            };
            stream.taken = this.locals[before..].iter().map(|local| local.shown.clone()).collect();
            Ok((stream, result))
        })
    }

    /// Binds a later closure's parameter to the item that the stream has by then.
    fn name_item(&mut self, stream: &mut Stream, pattern: &Pattern, blanks: Blanks) -> Set<()> {
        let small = stream.item.math.width() < 8.0;
        match (pattern, &stream.item.shape) {
            (Pattern::Variable(name, None), _) if small => self.alias(name, stream.item.clone()),
            (Pattern::Tuple(_), Shape::Tuple(_)) if small => {
                stream.qualifiers.extend(self.test(&stream.item, pattern)?)
            }
            _ => {
                let shown = self.pattern(pattern, &stream.item.ty, self.manner(blanks))?;
                stream.qualifiers.push(shown.equals(&stream.item));
                stream.item = shown;
            }
        }
        Ok(())
    }

    /// A closure, or the name of a function, applied to terms.
    pub(super) fn applied_to(&mut self, function: &Expr, arguments: Vec<Term>, want: &Ty) -> Set {
        match function {
            Expr::Path(path)
                if path
                    .path
                    .get_ident()
                    .is_none_or(|name| self.local(&name.to_string()).is_none()) =>
            {
                Ok(self.apply_path(&path.path, arguments, want))
            }
            Expr::Closure(closure) if closure.inputs.is_empty() => self.closure_body(closure, want),
            _ => Ok(self.operand(function)?.applied(&arguments)),
        }
    }

    /// Lets the stream go on with each member of `inner`, or with its value if it is an option.
    fn flatten(&mut self, mut stream: Stream, inner: Term, optional: bool) -> Set<Stream> {
        let optional = optional || matches!(self.unfold(&inner.ty), Ty::Option(_));
        match &inner.shape {
            Shape::Stream(inner) => {
                stream.qualifiers.extend(inner.qualifiers.iter().cloned());
                stream.taken.extend(inner.taken.iter().cloned());
                stream.item = inner.item.clone();
            }
            Shape::Some(item) => stream.item = Term::clone(item),
            Shape::Choice(branches)
                if let [first, second] = &branches[..]
                    && let (Shape::Some(item), Some(condition), Shape::None) =
                        (&first.value.shape, &first.condition, &second.value.shape) =>
            {
                stream.qualifiers.push(condition.clone());
                stream.item = Term::clone(item);
            }
            _ => self.nested(|this| {
                let hidden = |shown: &String| Local {
                    name: String::new(),
                    shown: shown.clone(),
                    term: Term::wildcard(),
                };
                this.locals.extend(stream.taken.iter().map(hidden));
                stream.item = this.fresh(&this.item_ty(&inner.ty));
                stream.taken.extend(this.locals.last().map(|local| local.shown.clone()));
                stream.qualifiers.push(match inner.shape {
                    Shape::Lookup(_) => inner.equals(&stream.item),
                    _ if optional => inner.equals(&Term::some(stream.item.clone())),
                    _ => stream.item.member_of(&inner),
                });
                Ok(())
            })?,
        }
        Ok(stream)
    }

    pub(super) fn zipped(&self, left: Term, right: Term) -> Term {
        let pair = Ty::Tuple([self.item_ty(&left.ty), self.item_ty(&right.ty)].into());
        Term::standard("zip", &[left, right]).typed(Ty::list(pair))
    }

    /// A method of iterators, unless `name` is none.
    pub(super) fn iteration(
        &mut self,
        source: &Term,
        name: &str,
        arguments: &[&Expr],
        want: &Ty,
    ) -> Set<Option<Term>> {
        let item = self.item_ty(&source.ty);
        let list = Ty::list(item.clone());
        let first = |stream: Stream| {
            let ty = Ty::option(stream.item.ty.clone());
            Term::prefixed("first", &stream.term()).typed(ty)
        };
        Ok(Some(match (name, arguments) {
            ("map", [function]) => {
                let (stream, item) =
                    self.each(source, Some(function), Blanks::Kept, &self.item_ty(want))?;
                // Copying each item changes nothing.
                if item.math.text() == stream.item.math.text() {
                    return Ok(Some(source.clone()));
                }
                Stream { item, ..stream }.term()
            }
            ("filter" | "find", [test]) => {
                let (mut stream, condition) =
                    self.each(source, Some(test), Blanks::Named, &Ty::Bool)?;
                stream.qualifiers.push(condition);
                if name == "find" { first(stream) } else { stream.term() }
            }
            ("filter_map" | "find_map" | "flat_map", [_]) | ("flatten", []) => {
                let (stream, inner) =
                    self.each(source, arguments.first().copied(), Blanks::Kept, &Ty::Unknown)?;
                let stream = self.flatten(stream, inner, name.starts_with("fi"))?;
                if name == "find_map" { first(stream) } else { stream.term() }
            }
            ("all" | "any", [test]) => {
                let (stream, body) = self.each(source, Some(test), Blanks::Kept, &Ty::Bool)?;
                Term::binder(if name == "all" { "∀" } else { "∃" }, stream.qualifiers(), &body)
                    .typed(Ty::Bool)
            }
            ("sum" | "product", []) => {
                let sign = symbol(if name == "sum" { "∑" } else { "∏" });
                Term::new(row![sign, Math::space(0.1), source.at(super::term::CALL)], SUM)
                    .typed(item)
            }
            ("fold" | "try_fold" | "rfold" | "try_rfold", [start, step]) => {
                let start = self.expression(start, want)?;
                let ty = start.ty.or(want);
                let step = self.expression(
                    step,
                    &Ty::Function([ty.clone(), item].into(), Arc::new(ty.clone())),
                )?;
                let source = if name.ends_with("rfold") {
                    Term::standard("reverse", std::slice::from_ref(source))
                } else {
                    source.clone()
                };
                Term::standard("fold", &[step, start, source]).typed(ty)
            }
            ("collect", []) => match (&source.shape, self.collected_ty(want)) {
                (Shape::Stream(stream), ty @ (Ty::Set(_) | Ty::Map(..))) => stream.collected(&ty),
                (Shape::List(items, None), ty) => enumerated(items.to_vec(), &ty),
                (_, ty @ Ty::Set(_)) if !matches!(self.unfold(&source.ty), Ty::Set(_)) => {
                    Term::prefixed("set", source).typed(ty)
                }
                (_, ty @ Ty::Map(..)) if !matches!(self.unfold(&source.ty), Ty::Map(..)) => {
                    Term::prefixed("map", source).typed(ty)
                }
                (_, ty @ (Ty::Set(_) | Ty::Map(..))) => source.clone().typed(ty),
                _ => source.clone().typed(list),
            },
            ("chain", [more]) => joined(source.clone(), self.expression(more, &list)?).typed(list),
            ("zip", [other]) => {
                let other = self.operand(other)?;
                self.zipped(source.clone(), other)
            }
            ("enumerate", []) => Term::standard("enumerate", std::slice::from_ref(source))
                .typed(Ty::list(Ty::Tuple([Ty::Natural, item].into()))),
            ("rev" | "reversed", []) => {
                Term::standard("reverse", std::slice::from_ref(source)).typed(list)
            }
            ("skip", [count]) => {
                Term::standard("drop", &[self.operand(count)?, source.clone()]).typed(list)
            }
            ("take", [count]) => {
                Term::standard("take", &[self.operand(count)?, source.clone()]).typed(list)
            }
            ("take_while" | "skip_while" | "position", [test]) => {
                let test =
                    self.expression(test, &Ty::Function([item].into(), Arc::new(Ty::Bool)))?;
                let (name, ty) = match name {
                    "take_while" => ("take-while", list),
                    "skip_while" => ("drop-while", list),
                    _ => ("position", Ty::option(Ty::Natural)),
                };
                Term::standard(name, &[test, source.clone()]).typed(ty)
            }
            ("next" | "first", []) => Term::prefixed("first", source).typed(Ty::option(item)),
            ("last" | "next_back", []) => Term::prefixed("last", source).typed(Ty::option(item)),
            ("max", []) => Term::prefixed("max", source).typed(Ty::option(item)),
            ("min", []) => Term::prefixed("min", source).typed(Ty::option(item)),
            _ => return Ok(None),
        }))
    }

    /// The collection that `collect` makes where `want` is asked for.
    fn collected_ty(&self, want: &Ty) -> Ty {
        match self.unfold(want) {
            Ty::Option(inner) => self.unfold(&inner),
            ty => ty,
        }
    }
}
