//! The methods of options and of lifted values, as cases.

use super::Finisher;
use crate::expr::{Expr, Matcher, Node, Pattern, Qualifier, Tag, Variable};
use crate::primitives::{Derived, Primitive};
use crate::refusal::Attempt;
use crate::types::{Head, Type};
use crate::walk::Child;

pub(super) fn choice(holds: Vec<Qualifier>, then: Expr, otherwise: Expr, ty: Type) -> Expr {
    Node::If(holds, Box::new(then), Box::new(otherwise)).of(ty)
}

pub(super) fn made(tag: Tag, fields: impl IntoIterator<Item = Expr>, ty: &Type) -> Expr {
    Node::Construct(tag, fields.into_iter().collect()).of(ty.clone())
}

/// That an option or result has a value which matches.
pub(super) fn present(pattern: Pattern, subject: Expr) -> Qualifier {
    let tag = if subject.ty.head == Head::Option { Tag::Some } else { Tag::Ok };
    Qualifier::Matches(Matcher::Construct(tag, vec![pattern]).of(&subject.ty), subject)
}

fn absent(subject: Expr) -> Expr {
    let matcher = match subject.ty.head {
        Head::Option => Matcher::Construct(Tag::None, Vec::new()),
        _ => Matcher::Construct(Tag::Err, vec![Matcher::Any.of(subject.ty.argument(1))]),
    };
    Node::Holds(vec![Qualifier::Matches(matcher.of(&subject.ty), subject)]).of(Head::Bool)
}

fn negated(truth: Expr) -> Expr {
    Node::Primitive(Primitive::of("!", &Head::Bool), vec![truth]).of(Head::Bool)
}

/// Puts a value in the place of a variable, if that is an operand which is sure to be evaluated.
pub(super) fn substitute(expr: &mut Expr, variable: Variable, value: &mut Expr) -> bool {
    match &expr.node {
        Node::Variable(own) if *own == variable => *expr = value.take(),
        Node::Call(..)
        | Node::Construct(..)
        | Node::Primitive(..)
        | Node::Field(..)
        | Node::Convert(_) => {
            let mut done = false;
            expr.children_mut(&mut |child| {
                if let (Child::Expr(child), false) = (child, done) {
                    done = substitute(child, variable, value);
                }
            });
            return done;
        }
        _ => return false,
    }
    true
}

impl Finisher<'_, '_> {
    pub(super) fn of_option(
        &mut self,
        derived: Derived,
        mut operands: Vec<Expr>,
        ty: Type,
    ) -> Attempt {
        let mut subject = operands.remove(0);
        let last = operands.pop().unwrap_or(Expr::unit());
        let content = self.program.unfold(subject.ty.argument(0));
        let none = made(Tag::None, [], &ty);
        Ok(match derived {
            Derived::Map | Derived::AndThen => {
                let (pattern, body) = self.unary(last)?;
                let is_same = matches!((&pattern.matcher, &body.node), (Matcher::Variable(a, None), Node::Variable(b)) if a == b);
                let tag = if ty.head == Head::Option { Tag::Some } else { Tag::Ok };
                let body = if derived == Derived::Map { made(tag, [body], &ty) } else { body };
                match ty.head {
                    _ if is_same && derived == Derived::Map => subject,
                    Head::Option => choice(vec![present(pattern, subject)], body, none, ty),
                    _ => self.strictly(pattern, subject, body),
                }
            }
            Derived::And => self.eagerly(last, false, |this, second| {
                let pattern = Matcher::Any.of(&content);
                Ok(if ty.head == Head::Option {
                    choice(vec![present(pattern, subject)], second, none, ty)
                } else {
                    this.strictly(pattern, subject, second)
                })
            })?,
            Derived::Transpose => {
                let ((outer, result), option) =
                    (self.invent(&content), self.program.unfold(ty.argument(0)));
                let (inner, value) = self.invent(content.argument(0));
                let some = self.strictly(
                    inner,
                    result,
                    made(Tag::Ok, [made(Tag::Some, [value], &option)], &ty),
                );
                choice(
                    vec![present(outer, subject)],
                    some,
                    made(Tag::Ok, [made(Tag::None, [], &option)], &ty),
                    ty,
                )
            }
            Derived::MapErr
                if subject.ty.is_lifted()
                    && ty.is_lifted()
                    && !matches!(&last.node, Node::Lambda(_, _, body) if body.effects().matter()) =>
            {
                subject
            }
            Derived::MapErr => {
                let ((pattern, value), (error, body)) = (self.invent(&content), self.unary(last)?);
                both_cases(
                    subject,
                    (pattern, made(Tag::Ok, [value], &ty)),
                    (error, made(Tag::Err, [body], &ty)),
                )
            }
            Derived::Filter => {
                let (pattern, test) = self.unary(last)?;
                let (pattern, value) = self.named(pattern);
                choice(
                    vec![present(pattern, subject), Qualifier::Test(test)],
                    made(Tag::Some, [value], &ty),
                    none,
                    ty,
                )
            }
            Derived::MapOr { lazy } => {
                let (pattern, body) = self.unary(last)?;
                self.with_default(lazy, operands.remove(0), |_, error, default| match error {
                    Some(error) => both_cases(subject, (pattern, body), (error, default)),
                    None => choice(vec![present(pattern, subject)], body, default, ty),
                })?
            }
            Derived::Otherwise { lazy } => {
                self.with_default(lazy, last, |this, error, default| {
                    this.otherwise(subject, error, default, ty)
                })?
            }
            Derived::OrDefault => {
                let default = self.default(ty.clone())?;
                self.otherwise(subject, None, default, ty)
            }
            Derived::OkOr { lazy } => self.with_default(lazy, last, |this, _, error| {
                let failure = match error.node {
                    node @ Node::Bottom(_) => node.of(ty.clone()),
                    _ => made(Tag::Err, [error], &ty),
                };
                this.otherwise(subject, None, failure, ty)
            })?,
            Derived::Then { lazy } => self.with_default(lazy, last, |_, _, value| {
                choice(vec![Qualifier::Test(subject)], made(Tag::Some, [value], &ty), none, ty)
            })?,
            Derived::Ok => {
                let (pattern, value) = self.invent(subject.ty.argument(0));
                choice(vec![present(pattern, subject)], made(Tag::Some, [value], &ty), none, ty)
            }
            Derived::IsPresent | Derived::IsAbsent
                if let Node::Call(id, operands) = &mut subject.node
                    && self.program.relation(*id).is_some() =>
            {
                let holds = Node::Derivable(*id, std::mem::take(operands)).of(Head::Bool);
                if derived == Derived::IsPresent { holds } else { negated(holds) }
            }
            // Where the content may be ⊥ too, a pattern says which is meant.
            Derived::IsPresent | Derived::IsAbsent if content.is_lifted() => {
                let is_present =
                    Node::Holds(vec![present(Matcher::Any.of(&content), subject)]).of(Head::Bool);
                if derived == Derived::IsPresent { is_present } else { negated(is_present) }
            }
            Derived::IsAbsent => absent(subject),
            Derived::IsPresent => negated(absent(subject)),
            Derived::IsPresentAnd => {
                let (pattern, test) = self.unary(last)?;
                Node::Holds(vec![present(pattern, subject), Qualifier::Test(test)]).of(ty)
            }
            _ => {
                let (pattern, test) = self.unary(last)?;
                Node::Quantified(
                    crate::Quantifier::All,
                    vec![present(pattern, subject)],
                    Box::new(test),
                )
                .of(ty)
            }
        })
    }

    /// The content of a subject, or the subject again as `ty` has it, or else a default.
    fn otherwise(
        &mut self,
        subject: Expr,
        error: Option<Pattern>,
        default: Expr,
        ty: Type,
    ) -> Expr {
        let content = self.program.unfold(subject.ty.argument(0));
        // One sign serves for both only where the content cannot be taken for the whole.
        if error.is_none() && !matches!(content.head, Head::Option | Head::Result) {
            return Node::Otherwise(Box::new(subject), Box::new(default)).of(ty);
        }
        let (pattern, value) = self.invent(&content);
        let tag = if ty.head == Head::Option { Tag::Some } else { Tag::Ok };
        let value =
            if self.program.overlap(&ty, &content) { value } else { made(tag, [value], &ty) };
        match error {
            Some(error) => both_cases(subject, (pattern, value), (error, default)),
            None => choice(vec![present(pattern, subject)], value, default, ty),
        }
    }

    /// Builds from a default, which is a closure if it is `lazy`. That may have a pattern for an error.
    fn with_default(
        &mut self,
        lazy: bool,
        default: Expr,
        build: impl FnOnce(&mut Self, Option<Pattern>, Expr) -> Expr,
    ) -> Attempt {
        if !lazy {
            return self.eagerly(default, false, |this, default| Ok(build(this, None, default)));
        }
        let (mut patterns, default) = self.inlined(default)?;
        let error = patterns
            .pop()
            .filter(|own| own.variables().into_iter().any(|own| default.uses(own) > 0));
        Ok(build(self, error, default))
    }

    /// A body in which a pattern stands for the content of a subject. Both are lifted, or both are results.
    pub(super) fn strictly(&mut self, pattern: Pattern, subject: Expr, mut body: Expr) -> Expr {
        let (exit, ty) = (self.new_exit(), body.ty.clone());
        let content = self.program.unfold(subject.ty.argument(0));
        let mut content = Node::Strict(exit, Box::new(subject)).of(content);
        let is_placed = ty.is_lifted()
            && matches!(pattern.matcher, Matcher::Variable(own, None)
            if body.uses(own) == 1 && substitute(&mut body, own, &mut content));
        if !is_placed {
            body = Node::Let(Box::new(pattern), Box::new(content), Box::new(body)).of(ty.clone());
        }
        Node::Scope(exit, Box::new(body)).of(ty)
    }
}

/// Cases on a result.
fn both_cases(subject: Expr, value: (Pattern, Expr), error: (Pattern, Expr)) -> Expr {
    let ty = value.1.ty.clone();
    let arms = [(Tag::Ok, value), (Tag::Err, error)].map(|(tag, (pattern, body))| crate::Arm {
        site: None,
        pattern: Matcher::Construct(tag, vec![pattern]).of(&subject.ty),
        guard: Vec::new(),
        body,
    });
    Node::Match(Box::new(subject), arms.into()).of(ty)
}
