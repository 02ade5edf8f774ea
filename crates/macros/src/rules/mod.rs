//! `rules!`: each relation becomes a function, and a type of the same name that holds its compiled rules.

mod dispatch;
mod expression;
mod facts;
mod pattern;
mod rule;
mod signature;
mod text;

use crate::pieces;
use proc_macro2::TokenStream;
use quote::quote;
use signature::Signature;
use strachey_notation::{Premise, Relation, Rule, Rules};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, Result};

pub fn expand(rules: &Rules) -> Result<TokenStream> {
    for premise in rules.plain.iter().flat_map(|rule| &rule.premises) {
        if let Premise::Judgment(judgment) = premise
            && let Some(relation) = rules.relation(&judgment.relation).filter(|_| judgment.closure)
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
    let relations = rules.relations.iter().enumerate().map(|(number, relation)| {
        let own: Vec<&Rule> =
            rules.plain.iter().filter(|rule| rule.conclusion.relation == number).collect();
        let (statics, body) = derivation(rules, relation, &own);
        Signature::new(relation).declare(statics, body)
    });
    Ok(relations.collect())
}

pub fn stub(relation: &Relation) -> TokenStream {
    Signature::new(relation).declare(TokenStream::new(), quote!(::std::unreachable!()))
}

/// The items that hold a relation's rules, and the body of its entry point.
fn derivation(all: &Rules, relation: &Relation, rules: &[&Rule]) -> (TokenStream, TokenStream) {
    let signature = Signature::new(relation);
    let names: Vec<_> =
        rules.iter().map(|rule| (rule.name.unraw().to_string(), rule.name.span())).collect();
    let sites = pieces::sites(&relation.name.unraw().to_string(), &names);
    let texts = rules.iter().enumerate().map(|(number, rule)| {
        let premises = text::premises(all, rule);
        quote!(::strachey_runtime::watch::RuleText { site: &__SITES[#number], premises: &[#(#premises),*] })
    });
    let count = rules.len();
    let statics = quote!(#sites static __RULES: [::strachey_runtime::watch::RuleText; #count] = [#(#texts),*];);

    let (functions, body) = dispatch::compile(all, &signature, rules);
    (quote!(#statics #functions), body)
}
