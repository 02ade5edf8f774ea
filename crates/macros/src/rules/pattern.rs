//! Compiles a rule's pattern into a sequence of tests. Every subject and every variable is a reference.

use super::expression::Expressions;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use strachey_notation::Pattern;
use syn::spanned::Spanned;
use syn::{Ident, Member};

pub struct Matcher {
    /// Leaves the rule.
    fail: TokenStream,
    /// Whether parts may be references themselves, as in the result of any expression.
    peel: bool,
    temporaries: usize,
    bound: Vec<Ident>,
    tests: TokenStream,
    /// These come last, so that they can use any variable of the pattern.
    comparisons: TokenStream,
}

impl Matcher {
    pub fn new(fail: TokenStream, peel: bool) -> Self {
        Matcher {
            fail,
            peel,
            temporaries: 0,
            bound: Vec::new(),
            tests: TokenStream::new(),
            comparisons: TokenStream::new(),
        }
    }

    pub fn finish(self) -> TokenStream {
        self.tests.into_iter().chain(self.comparisons).collect()
    }

    fn temporary(&mut self) -> Ident {
        self.temporaries += 1;
        format_ident!("__part{}", self.temporaries)
    }

    pub fn add(&mut self, pattern: &Pattern, subject: &Ident) {
        let (fail, span) = (self.fail.clone(), pattern.span());
        if self.peel {
            self.tests
                .extend(quote!(let #subject = ::strachey_runtime::support::Peel(#subject).get();));
        }
        let seen = quote_spanned!(span=> ::strachey_runtime::support::See(#subject).get());
        match pattern {
            Pattern::Any => {}
            Pattern::Variable(name, inner) => {
                if self.bound.contains(name) {
                    self.comparisons.extend(quote_spanned!(span=> if #name != #subject { #fail }));
                } else {
                    self.bound.push(name.clone());
                    self.tests.extend(quote!(let #name = #subject;));
                }
                inner.iter().for_each(|inner| self.add(inner, subject));
            }
            Pattern::Literal(literal) => {
                self.tests.extend(quote_spanned!(span=> if *#seen != #literal { #fail }))
            }
            Pattern::Equal(expression) => {
                let wanted = Expressions { on_bottom: Some(fail.clone()) }.typed(expression);
                self.comparisons.extend(quote_spanned!(span=> if !::strachey_runtime::support::same(#seen, #wanted) { #fail }));
            }
            Pattern::Tuple(parts) => {
                let names: Vec<Ident> = parts.iter().map(|_| self.temporary()).collect();
                self.tests.extend(quote_spanned!(span=> let (#(#names,)*) = #seen;));
                parts.iter().zip(&names).for_each(|(part, name)| self.add(part, name));
            }
            Pattern::Constructor { path, fields, open } => {
                let names: Vec<Ident> = fields.iter().map(|_| self.temporary()).collect();
                let (members, rest) =
                    (fields.iter().map(|(member, _)| member), open.then(|| quote!(..)));
                // Braces keep a misspelt constant from being read as a variable.
                let shape = match fields.first() {
                    Some((Member::Unnamed(_), _)) => {
                        quote_spanned!(span=> #path(#(#names,)* #rest))
                    }
                    _ => quote_spanned!(span=> #path { #(#members: #names,)* #rest }),
                };
                self.tests.extend(quote!(let #shape = #seen else { #fail };));
                fields.iter().zip(&names).for_each(|((_, field), name)| self.add(field, name));
            }
            Pattern::List(items, rest) => {
                let mut tail = subject.clone();
                for item in items {
                    let (head, next) = (self.temporary(), self.temporary());
                    self.tests.extend(quote_spanned!(span=> let ::std::option::Option::Some((#head, #next)) = #tail.uncons() else { #fail };));
                    self.add(item, &head);
                    tail = next;
                }
                match rest {
                    Some(rest) => self.add(rest, &tail),
                    None => self
                        .tests
                        .extend(quote_spanned!(span=> if #tail.uncons().is_some() { #fail })),
                }
            }
        }
    }
}
