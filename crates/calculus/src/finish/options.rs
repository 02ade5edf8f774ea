//! The methods of options and of lifted values, as cases.

use super::Finisher;
use crate::expr::{Expr, Matcher, Node, Pattern, Qualifier, Tag, Variable};
use crate::lower::Attempt;
use crate::primitives::{Derived, Primitive};
use crate::types::{Head, Type};
use crate::walk::Child;

fn choice(holds: Vec<Qualifier>, then: Expr, otherwise: Expr, ty: Type) -> Expr {
    Node::If(holds, Box::new(then), Box::new(otherwise)).of(ty)
}

fn made(tag: Tag, fields: impl IntoIterator<Item = Expr>, ty: &Type) -> Expr {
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
        let subject = operands.remove(0);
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
                    _ if ty.is_lifted() => self.strictly(pattern, subject, body),
                    _ => {
                        let (error, same) = self.invent(subject.ty.argument(1));
                        both_cases(subject, (pattern, body), (error, made(Tag::Err, [same], &ty)))
                    }
                }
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
                self.with_default(lazy, last, |this, error, default| match error {
                    Some(error) if !subject.ty.is_lifted() => {
                        let (pattern, value) = this.invent(&content);
                        let value = if ty == content { value } else { made(Tag::Ok, [value], &ty) };
                        both_cases(subject, (pattern, value), (error, default))
                    }
                    _ => Node::Otherwise(Box::new(subject), Box::new(default)).of(ty),
                })?
            }
            Derived::OrDefault => {
                Node::Otherwise(Box::new(subject), Box::new(self.default(ty.clone())?)).of(ty)
            }
            Derived::OkOr { lazy } => {
                self.with_default(lazy, last, |this, _, error| match error.node {
                    Node::Bottom(cause) => Node::Otherwise(
                        Box::new(subject),
                        Box::new(Node::Bottom(cause).of(ty.clone())),
                    )
                    .of(ty),
                    _ => {
                        let (pattern, value) = this.invent(&content);
                        choice(
                            vec![present(pattern, subject)],
                            made(Tag::Ok, [value], &ty),
                            made(Tag::Err, [error], &ty),
                            ty,
                        )
                    }
                })?
            }
            Derived::Then { lazy } => self.with_default(lazy, last, |_, _, value| {
                choice(vec![Qualifier::Test(subject)], made(Tag::Some, [value], &ty), none, ty)
            })?,
            Derived::Ok => {
                let (pattern, value) = self.invent(subject.ty.argument(0));
                choice(vec![present(pattern, subject)], made(Tag::Some, [value], &ty), none, ty)
            }
            Derived::IsAbsent => absent(subject),
            Derived::IsPresent => {
                Node::Primitive(Primitive::of("!", &Head::Bool), vec![absent(subject)]).of(ty)
            }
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
        Ok(build(self, patterns.pop().filter(|own| !matches!(own.matcher, Matcher::Any)), default))
    }

    /// A lifted body, in which a pattern stands for the content of a lifted subject.
    fn strictly(&mut self, pattern: Pattern, subject: Expr, mut body: Expr) -> Expr {
        let (exit, ty) = (self.new_exit(), body.ty.clone());
        let content = self.program.unfold(subject.ty.argument(0));
        let mut content = Node::Strict(exit, Box::new(subject)).of(content);
        let is_placed = matches!(pattern.matcher, Matcher::Variable(own, None)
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
