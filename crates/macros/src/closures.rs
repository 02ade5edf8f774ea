//! Function values inside semantic functions: `fun` and `fix` copy what they use, and tail calls take no stack.

use crate::tails;
use quote::quote;
use strachey_notation::{Collection, Qualifier, bound_variables, free_variables};
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprClosure, Ident, ItemFn, ReturnType, parse_quote};

pub fn rewrite(function: &mut ItemFn) {
    let mut locals = Locals(Vec::new());
    locals.visit_item_fn(function);
    locals.visit_block_mut(&mut function.block);
}

/// Whether the body binds no name of a parameter again.
pub fn keeps_parameters(function: &ItemFn) -> bool {
    let (mut parameters, mut others) = (Locals(Vec::new()), Locals(Vec::new()));
    parameters.visit_signature(&function.sig);
    others.visit_block(&function.block);
    parameters.0.iter().all(|name| !others.0.contains(name))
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
            tails::rewrite(&mut closure.body, &next);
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

/// Makes an expression in tail position give a `Next`.
fn next(result: &mut Expr) {
    match result {
        Expr::MethodCall(call) if call.method == "apply" && call.args.len() == 1 => {
            call.method = Ident::new("tail_call", call.method.span())
        }
        _ => {
            *result = parse_quote!(::std::result::Result::map(#result, ::strachey_runtime::support::Next::Done))
        }
    }
}
