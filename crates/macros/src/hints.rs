//! What rules mention and cases are therefore likely to need: words, numbers, and the shapes of patterns.

use crate::pieces;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::collections::{BTreeMap, BTreeSet};
use strachey_notation::{Pattern, Premise, Rules, Segment, member_name};
use syn::Lit;

/// Registers the hints of some rules, which were read from these tokens.
pub fn of_rules(tokens: TokenStream, rules: &Rules) -> TokenStream {
    let patterns = rules.plain.iter().flat_map(|rule| {
        let premises = rule.premises.iter().flat_map(Premise::all_parts);
        rule.conclusion.inputs.iter().chain(premises.flat_map(Premise::patterns))
    });
    let pairs = rules.plain.iter().filter_map(|rule| {
        let mut sketches = rule.conclusion.inputs.iter().filter_map(sketch);
        let (first, second) = (sketches.next()?, sketches.next()?);
        Some(quote!([#first, #second]))
    });
    of(tokens, patterns, &Vec::from_iter(pairs))
}

pub fn of<'a>(
    tokens: TokenStream,
    patterns: impl Iterator<Item = &'a Pattern>,
    pairs: &[TokenStream],
) -> TokenStream {
    let mut words = BTreeSet::new();
    literals(tokens, &mut words);
    let is_form = |own: &&Pattern| matches!(own, Pattern::Constructor { .. });
    // One constructor alone is drawn often enough by chance.
    let is_nested = |own: &&Pattern| own.all_parts().iter().copied().filter(is_form).count() > 1;
    let nested = patterns.flat_map(Pattern::all_parts).filter(is_form).filter(is_nested);
    let sketches = BTreeMap::from_iter(nested.filter_map(sketch).map(|own| (own.to_string(), own)))
        .into_values();
    if words.is_empty() && sketches.len() == 0 && pairs.is_empty() {
        return TokenStream::new();
    }
    pieces::register_for_tests(quote!(::strachey_runtime::support::Hints {
        file: ::std::file!(), words: &[#(#words),*], sketches: &[#(#sketches),*], pairs: &[#(#pairs),*],
    }))
}

fn literals(tokens: TokenStream, all: &mut BTreeSet<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => literals(group.stream(), all),
            TokenTree::Literal(literal) => all.extend(match Lit::new(literal) {
                Lit::Str(own) => Some(own.value()).filter(|own| !own.contains(['{', ' '])),
                Lit::Int(own) => Some(own.base10_digits().to_owned()),
                _ => None,
            }),
            _ => {}
        }
    }
}

/// The constructors of a pattern. A list is sketched by one of its items.
fn sketch(pattern: &Pattern) -> Option<TokenStream> {
    match pattern.unnamed() {
        Pattern::Constructor { path, fields, .. } => {
            let name = path.segments.last()?.ident.to_string();
            let fields = fields.iter().filter_map(|(member, own)| {
                let (member, own) = (member_name(member), sketch(own)?);
                Some(quote!((#member, #own)))
            });
            Some(quote!(::strachey_runtime::support::Sketch(#name, &[#(#fields),*])))
        }
        Pattern::List(items, _) => items.iter().find_map(sketch),
        Pattern::Split(segments) => segments.iter().map(Segment::pattern).find_map(sketch),
        Pattern::Plugged { focus, .. } => sketch(focus),
        _ => None,
    }
}
