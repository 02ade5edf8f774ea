//! `rules!`: each relation becomes a function, and a type of the same name that holds its compiled rules.

mod closure;
mod dispatch;
mod entry;
mod expression;
mod items;
mod judgment;
mod keeper;
mod mutable;
mod mutants;
mod passing;
mod pattern;
pub(crate) mod place;
mod rule;
mod signature;
mod split;
mod subset;
mod text;

use crate::pieces;
use mutants::Mutants;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use signature::Signature;
use strachey_notation::{Analysis, Nature, Relation, Rules};
pub use subset::{stub as subset_stub, subset};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, Result};

/// A relation among the others of its `rules!`.
struct Compilation<'a> {
    all: &'a Rules,
    analysis: &'a Analysis,
    number: usize,
    signature: Signature<'a>,
    nature: Nature,
    /// Where the mutable copy is compiled, what can be dropped from it.
    mutants: Option<Mutants>,
}

pub fn expand(all: &Rules) -> Result<TokenStream> {
    for judgment in (0..all.relations.len()).flat_map(|number| all.judgments(number)) {
        if let Some(relation) = all.relation(&judgment.relation).filter(|_| judgment.iterates())
            && !Signature::new(relation).iterates()
        {
            let (name, inputs) =
                (&relation.name, text::tidy(Signature::new(relation).configuration()));
            let message = format!(
                "`{name}` has no closure, since its output is not its inputs; declare it `-> {inputs}`"
            );
            return Err(Error::new(judgment.relation.span(), message));
        }
    }
    let analysis = &all.analysis();
    let cautious = &all.mutable_analysis(analysis);
    let relations = all.relations.iter().enumerate().map(|(number, relation)| {
        let (own, mutants) = (Compilation::new(all, analysis, number), Mutants::new(relation));
        let mutable =
            Compilation { mutants: Some(mutants), ..Compilation::new(all, cautious, number) };
        let (functions, body) = dispatch::compile(&own, &mutable);
        let (texts, strata) = (own.texts(), own.strata());
        own.signature.declare(own.nature, quote!(#texts #strata #functions), body, own.visits())
    });
    Ok(relations.collect())
}

pub fn stub(relation: &Relation) -> TokenStream {
    let nature = Nature { is_direct: true, is_single: true, ..Nature::default() };
    let (signature, body) = (Signature::new(relation), quote!(::std::unreachable!()));
    let head = signature.head(false);
    signature.declare(nature, quote!(fn __mutable #head { #body }), body, quote!())
}

/// Generated items, with the names that they use and without the lints that they would draw.
fn scope(items: TokenStream) -> TokenStream {
    let items = numbered(items, 0);
    quote! {
        #[allow(dead_code, unused_imports, unused_labels, unused_mut, unused_parens, unused_braces, unreachable_code, unused_assignments, non_snake_case)]
        #[allow(irrefutable_let_patterns, clippy::style, clippy::complexity, clippy::perf, clippy::never_loop, clippy::overly_complex_bool_expr)]
        const _: () = {
            use ::strachey_runtime::mutants::hooks as __mutants;
            use ::strachey_runtime::search as __search;
            use ::strachey_runtime::support::fallbacks::*;
            use ::strachey_runtime::syntax::{binding as __binding, context as __context};
            use ::strachey_runtime::watch::hooks as __hooks;
            #items
        };
    }
}

/// Gives each `'__rule` its depth. A `break` means the innermost, and rustc warns of a label that hides another.
fn numbered(tokens: TokenStream, depth: usize) -> TokenStream {
    let (mut tokens, mut opens) = (tokens.into_iter().peekable(), false);
    let mut out = Vec::new();
    while let Some(token) = tokens.next() {
        out.push(match token {
            TokenTree::Ident(label) if label == "__rule" => {
                opens =
                    matches!(tokens.peek(), Some(TokenTree::Punct(sign)) if sign.as_char() == ':');
                format_ident!("__rule{}", depth + usize::from(opens), span = label.span()).into()
            }
            TokenTree::Group(group) => {
                let mut new = Group::new(
                    group.delimiter(),
                    numbered(group.stream(), depth + usize::from(std::mem::take(&mut opens))),
                );
                new.set_span(group.span());
                new.into()
            }
            other => other,
        });
    }
    out.into_iter().collect()
}

impl<'a> Compilation<'a> {
    fn new(all: &'a Rules, analysis: &'a Analysis, number: usize) -> Self {
        let (signature, nature) =
            (Signature::new(&all.relations[number]), analysis.natures[number]);
        Compilation { all, analysis, number, signature, nature, mutants: None }
    }

    /// The rules' names, places and premises, for traces and explanations.
    fn texts(&self) -> TokenStream {
        let rules = || self.all.of(self.number).map(|(_, rule)| rule);
        let names: Vec<_> = rules().map(|rule| (rule.title.clone(), rule.name.span())).collect();
        let (sites, count) =
            (pieces::sites(&self.signature.relation.name.unraw().to_string(), &names), names.len());
        let texts = rules().enumerate().map(|(number, rule)| {
let premises = text::premises(self.all, rule);
quote!(::strachey_runtime::watch::RuleText::new(&__SITES[#number], ::std::module_path!(), &[#(#premises),*]))
});
        quote!(#sites static __RULES: [::strachey_runtime::watch::RuleText; #count] = [#(#texts),*];)
    }

    /// Takes a walk over the whole book's relations on to those of the premises.
    fn visits(&self) -> TokenStream {
        let callees = self.all.judgments(self.number).map(|own| &own.relation);
        callees.map(|callee| quote_spanned!(callee.span()=> #callee::__visit(__walk);)).collect()
    }

    /// Has rustc reject negation through a recursion that passes through another `rules!`.
    fn strata(&self) -> TokenStream {
        let negated =
            self.all.judgments(self.number).filter(|own| own.negated && self.nature.is_open);
        let check = |judgment: &strachey_notation::Judgment| {
            let (callee, message) =
                (&judgment.relation, judgment.unstratified(&self.signature.relation.name));
            quote_spanned! {callee.span()=>
                const _: () = {
                    let mut __walk = __search::Tour::new(::std::option::Option::None);
                    #callee::__visit(&mut __walk);
                    ::std::assert!(!__walk.has(__ID), #message);
                };
            }
        };
        negated.map(check).collect()
    }
}
