//! Blocks, conditions, `if`, `match` and `return`.

use proc_macro2::Span;
use syn::{BinOp, ExprIf, ExprMatch, Item, Pat, Stmt};

use super::Lowerer;
use super::macros::arguments;
use crate::expr::{Arm, Expr, Matcher, Node, Qualifier};
use crate::names::Space;
use crate::read::{imports, last_name, names};
use crate::refusal::{Attempt, formless, unsure};
use crate::site::ends;
use crate::types::{Head, Type};

pub(super) fn guarded(pattern: &Pat) -> (&Pat, Option<&syn::Expr>) {
    match pattern {
        Pat::Guard(guarded) => (&guarded.pat, Some(&guarded.guard)),
        pattern => (pattern, None),
    }
}

fn start(statement: &Stmt) -> Span {
    match statement {
        Stmt::Local(local) => local.let_token.span,
        Stmt::Expr(syn::Expr::Match(choice), _) => choice.match_token.span,
        Stmt::Expr(syn::Expr::If(choice), _) => choice.if_token.span,
        _ => ends(statement).0,
    }
}

/// Whether nothing after it is reached.
fn diverges(expr: &Expr) -> bool {
    match &expr.node {
        Node::Return(..) | Node::Abort(_) => true,
        Node::At(_, inner) => diverges(inner),
        Node::Let(_, value, body) => diverges(value) || diverges(body),
        Node::If(_, then, otherwise) => diverges(then) && diverges(otherwise),
        Node::Match(_, arms) => arms.iter().all(|arm| diverges(&arm.body)),
        _ => false,
    }
}

impl Lowerer<'_> {
    /// Brings in the `use` lines of a block, which hold from its beginning.
    pub(super) fn import(&mut self, block: &syn::Block) {
        for statement in &block.stmts {
            if let Stmt::Item(Item::Use(item)) = statement {
                self.imports.extend(imports(item));
            }
        }
    }

    pub(super) fn block(&mut self, block: &syn::Block, want: &Type) -> Attempt {
        self.nested(|this| {
            let before = this.imports.len();
            this.import(block);
            if let Some(name) = this.imports[before..]
                .iter()
                .flat_map(|own| &own.name)
                .find(|own| this.local(own, 0).is_some())
            {
                return unsure(
                    format!("a `use` hides the variable `{name}`"),
                    "rename one of them",
                );
            }
            this.statements(&block.stmts, want)
        })
    }

    fn statements(&mut self, statements: &[Stmt], want: &Type) -> Attempt {
        let Some((first, others)) = statements.split_first() else {
            return self.coerce(Expr::unit(), want);
        };
        let expr = self.deeper(|this| this.statement(first, others, want))?;
        if !self.spread || matches!(first, Stmt::Item(_)) {
            return Ok(expr);
        }
        Ok(Node::At(self.sites.of(start(first)), Box::new(expr)).of(want.clone()))
    }

    fn statement(&mut self, first: &Stmt, others: &[Stmt], want: &Type) -> Attempt {
        let effect = match first {
            Stmt::Item(Item::Use(_)) => return self.statements(others, want),
            Stmt::Item(_) => return formless("an item within a function"),
            Stmt::Local(local) => return self.declaration(local, others, want),
            Stmt::Expr(last, None) if others.is_empty() => return self.check(last, want),
            Stmt::Expr(syn::Expr::Call(call), _) if self.is_assume(call) => {
                let hypothesis = self.check(&call.args[0], &Head::Bool.into())?;
                let claim = self.statements(others, want)?;
                return Ok(Node::Assume(Box::new(hypothesis), Box::new(claim)).of(want.clone()));
            }
            Stmt::Expr(effect, _) => self.infer(effect)?,
            Stmt::Macro(call) if last_name(&call.mac.path) == "assert" => {
                let Some(test) = arguments(&call.mac)?.into_iter().next() else {
                    return formless("`assert!`");
                };
                let (holds, rest) = (self.condition(&test)?, self.statements(others, want)?);
                let fails = Node::Abort("an assertion fails".to_owned()).of(want.clone());
                return Ok(Node::If(holds, Box::new(rest), Box::new(fails)).of(want.clone()));
            }
            Stmt::Macro(call) if others.is_empty() && call.semi_token.is_none() => {
                let value = self.macro_call(&call.mac, want)?;
                return self.coerce(value, want);
            }
            Stmt::Macro(call) => {
                let ty = self.unifier.fresh();
                self.macro_call(&call.mac, &ty)?
            }
        };
        if matches!(effect.node, Node::Return(..) | Node::Abort(_)) {
            return Ok(Expr { ty: want.clone(), ..effect });
        }
        let rest = if others.is_empty() && diverges(&effect) {
            Node::Abort("this is not reached".to_owned()).of(want.clone())
        } else {
            self.statements(others, want)?
        };
        Ok(Node::Let(Box::new(Matcher::Any.of(&effect.ty)), Box::new(effect), Box::new(rest))
            .of(want.clone()))
    }

    fn is_assume(&self, call: &syn::ExprCall) -> bool {
        let syn::Expr::Path(function) = &*call.func else { return false };
        let named =
            || self.program.names.resolve(self.scope(), &names(&function.path), Space::Values);
        last_name(&function.path) == "assume"
            && call.args.len() == 1
            && named().is_some_and(|named| named.standard().is_some())
    }

    fn declaration(&mut self, local: &syn::Local, others: &[Stmt], want: &Type) -> Attempt {
        let Some(init) = &local.init else { return formless("a variable that is assigned later") };
        let ty = match &local.pat {
            Pat::Type(typed) => self.annotation(&Type::written(&typed.ty)),
            _ => self.unifier.fresh(),
        };
        let value = self.check(&init.expr, &ty)?;
        let otherwise = init.diverge.as_ref().map(|(_, own)| self.check(own, want)).transpose()?;
        let pattern = self.pattern(&local.pat, &ty)?;
        let rest = Box::new(self.statements(others, want)?);
        let node = match otherwise {
            Some(otherwise) => {
                Node::If(vec![Qualifier::Matches(pattern, value)], rest, Box::new(otherwise))
            }
            None => Node::Let(Box::new(pattern), Box::new(value), rest),
        };
        Ok(node.of(want.clone()))
    }

    /// The parts of a condition, whose `let`s bind variables for what follows.
    pub(super) fn condition(&mut self, condition: &syn::Expr) -> Attempt<Vec<Qualifier>> {
        match condition {
            syn::Expr::Binary(both) if matches!(both.op, BinOp::And(_)) => self.deeper(|this| {
                let mut all = this.condition(&both.left)?;
                all.extend(this.condition(&both.right)?);
                Ok(all)
            }),
            syn::Expr::Let(test) => {
                let subject = self.infer(&test.expr)?;
                Ok(vec![Qualifier::Matches(self.pattern(&test.pat, &subject.ty)?, subject)])
            }
            _ => Ok(vec![Qualifier::Test(self.check(condition, &Head::Bool.into())?)]),
        }
    }

    pub(super) fn guard(&mut self, guard: Option<&syn::Expr>) -> Attempt<Vec<Qualifier>> {
        guard.map_or(Ok(Vec::new()), |guard| self.condition(guard))
    }

    pub(super) fn conditional(&mut self, choice: &ExprIf, want: &Type) -> Attempt {
        let (holds, then) = self.nested(|this| {
            Ok((this.condition(&choice.cond)?, this.block(&choice.then_branch, want)?))
        })?;
        let otherwise = match &choice.else_branch {
            Some((_, otherwise)) => self.check(otherwise, want)?,
            None => self.coerce(Expr::unit(), want)?,
        };
        Ok(Node::If(holds, Box::new(then), Box::new(otherwise)).of(want.clone()))
    }

    pub(super) fn cases(&mut self, choice: &ExprMatch, want: &Type) -> Attempt {
        let subject = self.infer(&choice.expr)?;
        let arm = |arm: &syn::Arm| {
            self.nested(|this| {
                let (pattern, guard) = guarded(&arm.pat);
                Ok(Arm {
                    site: this.spread.then(|| this.sites.of(arm.fat_arrow_token.spans[0])),
                    pattern: this.pattern(pattern, &subject.ty)?,
                    guard: this.guard(guard)?,
                    body: this.check(&arm.body, want)?,
                })
            })
        };
        let arms = choice.arms.iter().map(arm).collect::<Attempt<_>>()?;
        Ok(Node::Match(Box::new(subject), arms).of(want.clone()))
    }

    pub(super) fn leave(&mut self, value: Option<&syn::Expr>, want: &Type) -> Attempt {
        let (exit, Some(result)) = self.exit.clone() else {
            return formless("a `return` in a rule");
        };
        let value = match value {
            Some(value) => self.check(value, &result)?,
            None => self.coerce(Expr::unit(), &result)?,
        };
        Ok(Node::Return(exit, Box::new(value)).of(want.clone()))
    }
}
