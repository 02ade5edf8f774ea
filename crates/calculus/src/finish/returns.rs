//! Removes `return`. An early one becomes one branch of a conditional, and the rest of the block the other.

use super::Finisher;
use crate::expr::{Expr, Matcher, Node, Pattern, Tag};
use crate::refusal::{Attempt, formless};
use crate::walk::Child;

impl Expr {
    /// The parts whose value is the value of the whole.
    pub(super) fn branches(&mut self) -> Vec<&mut Expr> {
        match &mut self.node {
            Node::At(_, last) | Node::Let(_, _, last) | Node::Assume(_, last) => vec![last],
            Node::If(_, then, otherwise) => vec![then, otherwise],
            Node::Match(_, arms) => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            _ => Vec::new(),
        }
    }

    fn is_bottom(&self) -> bool {
        matches!(self.node, Node::Bottom(_))
    }
}

impl Finisher<'_, '_> {
    /// The body of a function or closure, whose own closures have no `return` left.
    pub(super) fn without_returns(&mut self, mut body: Expr) -> Attempt {
        if self.outcome.is_ok() && body.count(|own| matches!(own.node, Node::Return(..))) > 0 {
            self.settle(&mut body, 0)?;
            stray(&mut body)?;
        }
        Ok(body)
    }

    /// Rewrites an expression whose value is the result.
    fn settle(&mut self, expr: &mut Expr, depth: usize) -> Attempt<()> {
        if depth > 400 {
            return formless("its size");
        }
        match &mut expr.node {
            Node::Return(_, value) => *expr = value.take(),
            Node::Let(pattern, value, rest) if leaves(pattern, value) => {
                self.go_on(value, pattern, rest)?;
                *expr = value.take();
            }
            _ => {
                return expr.branches().into_iter().try_for_each(|own| self.settle(own, depth + 1));
            }
        }
        self.settle(expr, depth + 1)
    }

    /// Puts what follows a value after each of its branches that does not leave.
    fn go_on(&mut self, value: &mut Expr, pattern: &Pattern, rest: &Expr) -> Attempt<()> {
        if !matches!(value.node, Node::Return(..) | Node::Abort(_)) && value.branches().is_empty() {
            let Some(room) = self.room.checked_sub(rest.count(|_| true)) else {
                return formless("its size");
            };
            self.room = room;
            value.node = match &value.node {
                Node::Construct(Tag::Tuple, parts)
                    if parts.is_empty() && pattern.variables().is_empty() =>
                {
                    rest.node.clone()
                }
                _ => Node::Let(
                    Box::new(pattern.clone()),
                    Box::new(value.take()),
                    Box::new(rest.clone()),
                ),
            };
        } else {
            value.branches().into_iter().try_for_each(|own| self.go_on(own, pattern, rest))?;
        }
        value.ty = rest.ty.clone();
        Ok(())
    }
}

/// Whether a value may return. Where it is bound and only returns ⊥, a strict `let` says that more briefly.
fn leaves(pattern: &Pattern, value: &Expr) -> bool {
    let is_statement = matches!(pattern.matcher, Matcher::Any);
    let returns = |own: &Expr| matches!(&own.node, Node::Return(_, value) if is_statement || !value.is_bottom());
    let has_branches =
        matches!(value.node, Node::At(..) | Node::Let(..) | Node::If(..) | Node::Match(..));
    returns(value) || has_branches && value.count(returns) > 0
}

/// Rewrites the `return`s within operands. That of ⊥ is a strict use of it, and no other has a form.
fn stray(expr: &mut Expr) -> Attempt<()> {
    if let Node::Return(exit, value) = &mut expr.node {
        if !value.is_bottom() {
            return formless("a `return` within an expression");
        }
        expr.node = Node::Strict(*exit, Box::new(value.take()));
    }
    let mut outcome = Ok(());
    expr.children_mut(&mut |child| {
        if let (Child::Expr(child), Ok(())) = (child, &outcome) {
            outcome = stray(child);
        }
    });
    outcome
}
