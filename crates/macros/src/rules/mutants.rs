//! The list of what can be dropped from a relation's rules. It is made while their mutable copy is compiled.

use super::place::{self, code};
use super::text;
use crate::pieces;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use std::cell::RefCell;
use std::rc::Rc;
use strachey_notation::{Relation, Rule};
use syn::Ident;
use syn::ext::IdentExt;

/// The mutants of one relation.
#[derive(Clone)]
pub struct Mutants {
    relation: String,
    entries: Rc<RefCell<Vec<TokenStream>>>,
}

/// A premise or a conclusion, whose comparisons can be dropped.
#[derive(Clone)]
pub struct Host {
    mutants: Mutants,
    title: String,
    indices: Vec<Ident>,
    /// The numbers of the rule and of the premise, and the premise's text.
    premise: Option<((usize, usize), String)>,
}

impl Mutants {
    pub fn new(relation: &Relation) -> Self {
        Mutants { relation: relation.name.unraw().to_string(), entries: Rc::default() }
    }

    /// Adds one, and gives the expression for it.
    fn add(&self, change: String, span: Span, premise: Option<(usize, usize)>) -> TokenStream {
        // A comparison is written `{x}`, with no spaces.
        let change = format!("{} {change}", self.relation).replace("{ ", "{").replace(" }", "}");
        let (line, column) = (span.start().line as u32, span.start().column as u32);
        let premise = match premise {
            Some((rule, at)) => quote!(::std::option::Option::Some((#rule, #at))),
            None => quote!(::std::option::Option::None),
        };
        let mut entries = self.entries.borrow_mut();
        let number = entries.len();
        entries.push(quote!(::strachey_runtime::mutants::Mutant::new(#change, __HOME, (#line, #column), #premise)));
        code!(__MUTANTS[#number])
    }

    pub fn rule(&self, rule: &Rule) -> TokenStream {
        self.add(format!("without its rule {}", rule.title), rule.name.span(), None)
    }

    pub fn host(&self, rule: &Rule, premise: Option<((usize, usize), String)>) -> Host {
        let (title, indices) = (rule.title.clone(), rule.indices.clone());
        Host { mutants: self.clone(), title, indices, premise }
    }

    pub fn declare(&self) -> TokenStream {
        let entries = self.entries.borrow();
        // A property's hypothesis is compiled as a rule, but is none of the book's.
        let registration = (!self.relation.starts_with("__")).then(|| {
            pieces::register_for_tests(quote!(::strachey_runtime::mutants::Mutants(&__MUTANTS)))
        });
        let count = entries.len();
        quote! {
            const __HOME: (&str, &str) = (::std::module_path!(), ::std::file!());
            static __MUTANTS: [::strachey_runtime::mutants::Mutant; #count] = [#(#entries),*];
            #registration
        }
    }
}

impl Host {
    pub fn is_premise(&self) -> bool {
        self.premise.is_some()
    }

    fn add(&self, what: String, span: Span) -> TokenStream {
        let numbers = self.premise.as_ref().map(|(numbers, _)| *numbers);
        self.mutants.add(format!("{} without {what}", self.title), span, numbers)
    }

    fn text(&self) -> String {
        self.premise.as_ref().map_or("its conclusion".to_owned(), |(_, text)| format!("`{text}`"))
    }

    /// The mutant that drops the whole premise.
    pub fn whole(&self) -> TokenStream {
        self.add(self.text(), place::current())
    }

    /// The mutant that drops a comparison, which the words `before` introduce.
    pub fn part(&self, before: &str, part: &dyn ToTokens, span: Span) -> TokenStream {
        let part = text::written(part.to_token_stream(), &self.indices);
        self.add(format!("{before}`{part}` in {}", self.text()), span)
    }
}

/// Makes tests that leave the rule if they fail, unless the mutant drops them.
pub fn unless(mutant: Option<TokenStream>, tests: TokenStream) -> TokenStream {
    let Some(mutant) = mutant else { return tests };
    code!(if let ::std::option::Option::Some(__trial) = #mutant.trial() { #tests __trial.holds(); })
}
