//! The expressions of rules, where values are cloned and wrapped as their place needs, and `?` fails the rule.

use crate::collection::{self, Container};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use strachey_notation::{Collection, Entry, Qualifier, is_variable};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Stmt};

/// Compiles expressions. `on_bottom` leaves the rule, and may use `__bottom`.
pub struct Expressions {
    pub on_bottom: Option<TokenStream>,
}

fn constructor(callee: &Expr) -> Option<&syn::Ident> {
    let Expr::Path(path) = callee else { return None };
    path.path.segments.last().map(|last| &last.ident).filter(|name| !is_variable(name))
}

/// `Some`, `Ok` and `Err` say nothing of their argument's type.
fn is_generic(constructor: &syn::Ident) -> bool {
    ["Some", "Ok", "Err"].iter().any(|name| constructor == name)
}

fn entries(array: &syn::ExprArray) -> Vec<Entry> {
    let entry = |element: &Expr| match element {
        Expr::Range(range) if let (None, Some(rest)) = (&range.start, &range.end) => {
            Entry::Spread((**rest).clone())
        }
        item => Entry::Item(item.clone()),
    };
    array.elems.iter().map(entry).collect()
}

impl Expressions {
    /// The expression as a value of its own type.
    pub fn plain(&mut self, expression: &Expr) -> TokenStream {
        let mut expression = expression.clone();
        self.visit_expr_mut(&mut expression);
        quote!(#expression)
    }

    /// The expression as a value of whatever type its place has.
    pub fn typed(&mut self, expression: &Expr) -> TokenStream {
        let span = expression.span();
        match expression {
            Expr::Paren(inner) => self.typed(&inner.expr),
            Expr::Tuple(tuple) => {
                let parts = tuple.elems.iter().map(|part| self.typed(part));
                quote_spanned!(span=> (#(#parts,)*))
            }
            Expr::Array(array) => {
                let mut entries = entries(array);
                for entry in &mut entries {
                    match entry {
                        Entry::Item(item) => *item = Expr::Verbatim(self.typed(item)),
                        Entry::Spread(other) | Entry::Pair(_, other) => self.visit_expr_mut(other),
                    }
                }
                collection::sequence(
                    quote_spanned!(span=> ::std::default::Default::default()),
                    &entries,
                    &|item| quote!(#item),
                )
            }
            Expr::Call(call) if constructor(&call.func).is_some_and(is_generic) => {
                let (callee, arguments) =
                    (&call.func, call.args.iter().map(|argument| self.typed(argument)));
                quote_spanned!(span=> #callee(#(#arguments),*))
            }
            Expr::Path(path) if path.path.is_ident("None") => quote!(#path),
            Expr::If(choice)
                if let (Some((_, otherwise)), [Stmt::Expr(then, None)]) =
                    (&choice.else_branch, &choice.then_branch.stmts[..]) =>
            {
                let (test, then, otherwise) =
                    (self.plain(&choice.cond), self.typed(then), self.typed(otherwise));
                quote_spanned!(span=> if #test { #then } else { #otherwise })
            }
            Expr::Block(block) if let [Stmt::Expr(only, None)] = &block.block.stmts[..] => {
                self.typed(only)
            }
            other => {
                let value = self.plain(other);
                quote_spanned!(span=> ::strachey_runtime::Lift::lift(#value))
            }
        }
    }

    fn collection(&mut self, kind: Container, mut collection: Collection) -> Expr {
        for entry in &mut collection.entries {
            if let Entry::Pair(key, _) = entry {
                self.visit_expr_mut(key);
            }
            let (Entry::Item(value) | Entry::Spread(value) | Entry::Pair(_, value)) = entry;
            self.visit_expr_mut(value);
        }
        for Qualifier::Generator(_, expression) | Qualifier::Condition(expression) in
            &mut collection.qualifiers
        {
            self.visit_expr_mut(expression);
        }
        Expr::Verbatim(collection::expand(kind, &collection))
    }
}

impl VisitMut for Expressions {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        match expression {
            Expr::Call(call) if constructor(&call.func).is_some_and(|name| !is_generic(name)) => {
                call.args
                    .iter_mut()
                    .for_each(|argument| *argument = Expr::Verbatim(self.typed(argument)));
            }
            Expr::Struct(record) => {
                for field in &mut record.fields {
                    field.colon_token.get_or_insert_default();
                    field.expr = Expr::Verbatim(self.typed(&field.expr));
                }
                if let Some(rest) = &mut record.rest {
                    **rest = Expr::Verbatim(self.typed(rest));
                }
            }
            Expr::Array(array)
                if entries(array).iter().any(|entry| matches!(entry, Entry::Spread(_))) =>
            {
                *expression = self.collection(
                    Container::List,
                    Collection { entries: entries(array), qualifiers: Vec::new() },
                );
            }
            Expr::Macro(call)
                if let (Some(kind), Some(collection)) =
                    (Container::of(&call.mac), Collection::of(&call.mac)) =>
            {
                *expression = self.collection(kind, collection);
            }
            Expr::Try(strict) if let Some(on_bottom) = self.on_bottom.clone() => {
                let (span, operand) = (strict.question_token.span, self.plain(&strict.expr));
                let tried =
                    quote_spanned!(span=> ::strachey_runtime::support::Strict::strict(#operand));
                *expression = Expr::Verbatim(quote! {
                    (match #tried {
                        ::std::result::Result::Ok(__value) => __value,
                        ::std::result::Result::Err(__bottom) => { #on_bottom }
                    })
                });
            }
            // Inside a closure `?` returns from the closure, as usual.
            Expr::Closure(closure) => {
                Expressions { on_bottom: None }.visit_expr_mut(&mut closure.body)
            }
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }
}
