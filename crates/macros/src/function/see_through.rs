//! Lets patterns see through the parameters that are terms.

use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Ident, Pat, parse_quote};

/// Holds the names of those parameters.
pub struct SeeThrough<'a>(pub &'a [Ident]);

impl SeeThrough<'_> {
    fn subject(&self, subject: &mut Expr) {
        match subject {
            Expr::Tuple(tuple) => tuple.elems.iter_mut().for_each(|part| self.subject(part)),
            Expr::Path(path) if self.0.iter().any(|term| path.path.is_ident(term)) => {
                *subject = parse_quote!(::strachey_runtime::support::See(#path).get());
            }
            _ => {}
        }
    }
}

impl VisitMut for SeeThrough<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        visit_mut::visit_expr_mut(self, expression);
        match expression {
            Expr::Match(cases) => self.subject(&mut cases.expr),
            Expr::Let(test) => self.subject(&mut test.expr),
            _ => {}
        }
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        visit_mut::visit_local_mut(self, local);
        if let Some(init) = local.init.as_mut().filter(|init| {
            init.diverge.is_some() || matches!(local.pat, Pat::TupleStruct(_) | Pat::Struct(_))
        }) {
            self.subject(&mut init.expr);
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
