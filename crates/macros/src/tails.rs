//! Finds the expressions that give a body its result.

use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Stmt, parse_quote};

/// Changes each expression in tail position, the operands of `return` included.
pub fn rewrite(body: &mut Expr, change: &dyn Fn(&mut Expr)) {
    let mut tails = Tails(change);
    tails.visit_expr_mut(body);
    tails.expression(body);
}

struct Tails<'a>(&'a dyn Fn(&mut Expr));

impl Tails<'_> {
    fn expression(&self, expression: &mut Expr) {
        match expression {
            Expr::If(choice) => {
                self.block(&mut choice.then_branch);
                choice.else_branch.iter_mut().for_each(|(_, otherwise)| self.expression(otherwise));
            }
            Expr::Match(cases) => {
                cases.arms.iter_mut().for_each(|arm| self.expression(&mut arm.body))
            }
            Expr::Block(block) if block.label.is_none() => self.block(&mut block.block),
            Expr::Paren(inner) => self.expression(&mut inner.expr),
            Expr::Return(_) => {}
            result => self.0(result),
        }
    }

    fn block(&self, block: &mut Block) {
        match block.stmts.last_mut() {
            Some(Stmt::Expr(last, None)) => self.expression(last),
            Some(statement @ Stmt::Macro(syn::StmtMacro { semi_token: None, .. })) => {
                let mut last: Expr = parse_quote!(#statement);
                self.expression(&mut last);
                *statement = Stmt::Expr(last, None);
            }
            _ => {}
        }
    }
}

impl VisitMut for Tails<'_> {
    fn visit_expr_return_mut(&mut self, early: &mut syn::ExprReturn) {
        visit_mut::visit_expr_return_mut(self, early);
        early.expr.iter_mut().for_each(|result| self.expression(result));
    }

    fn visit_expr_closure_mut(&mut self, _: &mut syn::ExprClosure) {}

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
