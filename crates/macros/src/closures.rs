//! Function values inside semantic functions: `fun` and `fix` copy what they use, and tail calls take no stack.

use quote::quote;
use strachey_notation::{Collection, Qualifier, bound_variables, free_variables};
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprClosure, Ident, ItemFn, ReturnType, Stmt, parse_quote};

pub fn rewrite(function: &mut ItemFn) {
    let mut locals = Locals(Vec::new());
    locals.visit_item_fn(function);
    locals.visit_block_mut(&mut function.block);
}

/// The names that the function binds anywhere. A closure's other free names are items, which need no copy.
struct Locals(Vec<Ident>);

impl Visit<'_> for Locals {
    fn visit_pat(&mut self, pattern: &syn::Pat) {
        self.0.extend(bound_variables(pattern));
        syn::visit::visit_pat(self, pattern);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        for qualifier in Collection::of(call).iter().flat_map(|collection| &collection.qualifiers) {
            if let Qualifier::Generator(pattern, _) = qualifier {
                self.visit_pat(pattern);
            }
        }
    }
}

impl VisitMut for Locals {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let Some((is_fun, closure)) = function_value(expression) else {
            return visit_mut::visit_expr_mut(self, expression);
        };
        let mut used = free_variables(&Expr::Closure(closure.clone()));
        used.retain(|name| self.0.contains(name) && closure.capture.is_none());
        self.visit_expr_mut(&mut closure.body);
        if is_fun {
            closure.output = ReturnType::Default;
            Returns.visit_expr_mut(&mut closure.body);
            tail(&mut closure.body);
        }
        let ExprClosure { inputs, output, body, .. } = closure;
        let constructor = if is_fun {
            quote!(::strachey_runtime::Fun::with_tail_calls)
        } else {
            quote!(::strachey_runtime::fix)
        };
        *expression = parse_quote! {
            #constructor({
                #(let #used = #used.to_owned();)*
                move |#inputs| #output { #(let #used = &#used;)* #body }
            })
        };
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

/// The closure in `fun(|x| …)` or `fix(|f| …)`, and whether it is the former.
fn function_value(expression: &mut Expr) -> Option<(bool, &mut ExprClosure)> {
    let Expr::Call(call) = expression else { return None };
    let Expr::Path(callee) = &*call.func else { return None };
    let is_fun = callee.path.is_ident("fun");
    let is_ours = (is_fun || callee.path.is_ident("fix")) && call.args.len() == 1;
    match call.args.first_mut() {
        Some(Expr::Closure(closure)) if is_ours => Some((is_fun, closure)),
        _ => None,
    }
}

/// Rewrites an expression in tail position to give a `Next`.
fn tail(expression: &mut Expr) {
    match expression {
        Expr::If(choice) => {
            tail_of_block(&mut choice.then_branch);
            choice.else_branch.iter_mut().for_each(|(_, otherwise)| tail(otherwise));
        }
        Expr::Match(cases) => cases.arms.iter_mut().for_each(|arm| tail(&mut arm.body)),
        Expr::Block(block) if block.label.is_none() => tail_of_block(&mut block.block),
        Expr::Paren(inner) => tail(&mut inner.expr),
        Expr::Return(_) => {}
        Expr::MethodCall(call) if call.method == "apply" && call.args.len() == 1 => {
            call.method = Ident::new("tail_call", call.method.span())
        }
        result => {
            *result = parse_quote!(::std::result::Result::map(#result, ::strachey_runtime::support::Next::Done))
        }
    }
}

fn tail_of_block(block: &mut Block) {
    match block.stmts.last_mut() {
        Some(Stmt::Expr(last, None)) => tail(last),
        Some(statement @ Stmt::Macro(syn::StmtMacro { semi_token: None, .. })) => {
            let mut last: Expr = parse_quote!(#statement);
            tail(&mut last);
            *statement = Stmt::Expr(last, None);
        }
        _ => {}
    }
}

/// The operand of a `return` is in tail position too.
struct Returns;

impl VisitMut for Returns {
    fn visit_expr_return_mut(&mut self, early: &mut syn::ExprReturn) {
        visit_mut::visit_expr_return_mut(self, early);
        early.expr.iter_mut().for_each(|result| tail(result));
    }

    fn visit_expr_closure_mut(&mut self, _: &mut ExprClosure) {}

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
