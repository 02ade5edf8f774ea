//! `#[property]`: the function, its hypothesis, its entry in the prototype's list, and a test.

use crate::{closures, hints, pieces, rules};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::BTreeSet;
use strachey_notation::{Pattern, Premise, Property, Quantified, Rules};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Ident, Lit, Member, Result};

pub fn expand(property: &Property) -> Result<TokenStream> {
    let mut item = property.item.clone();
    closures::rewrite(&mut item);
    let premises =
        || property.given.iter().flat_map(|own| &own.plain).flat_map(|own| &own.premises);
    for (input, own) in item.sig.inputs.iter_mut().zip(&property.variables) {
        if let syn::FnArg::Typed(input) = input
            && premises().any(|premise| premise.uses().contains(&own.name))
        {
            input.attrs.push(syn::parse_quote!(#[allow(unused_variables)]));
        }
    }
    let (function, title, refuted) = (&item.sig.ident, &property.title, property.refuted);
    let (name, line) = (function.unraw().to_string(), function.span().start().line as u32);
    let steps = property.steps.map_or_else(|| quote!(None), |steps| quote!(Some(#steps)));
    let [constant, declared] =
        ["PROPERTY", "DECLARED"].map(|own| format_ident!("__{own}_{}", name.to_uppercase()));
    let test = format_ident!("property_{name}");
    let variables: Vec<(Ident, &Quantified)> = property
        .variables
        .iter()
        .enumerate()
        .map(|(at, own)| (format_ident!("__value{at}"), own))
        .collect();
    let drawn = || variables.iter().filter(|(_, own)| !own.is_computed);
    let (draws, holes): (Vec<_>, Vec<_>) = drawn().map(|(local, own)| draw(local, own)).unzip();
    let (values, cases) = (shown(drawn()), cases(property, &variables));
    let relation = property.given.as_ref().map(|own| rules::expand(&compared(own))).transpose()?;
    let written: TokenStream = premises()
        .flat_map(Premise::all_parts)
        .flat_map(|own| {
            let relation =
                if let Premise::Judgment(own) = own { Some(&own.relation) } else { None };
            let (relation, expressions, patterns) =
                (relation.into_iter(), own.expressions(), own.patterns());
            quote!(#(#relation();)* #(#expressions;)* #(#patterns;)*)
        })
        .collect();
    let (mut calls, has_hypothesis) = (BTreeSet::new(), property.given.is_some());
    called(
        quote!(#written).into_iter().chain(property.item.block.to_token_stream()).collect(),
        &mut calls,
    );
    let entries = [
        pieces::register_for_tests(quote!(&#constant)),
        pieces::register_for_tests(quote!(&#declared)),
        property.given.iter().map(|own| hints::of_rules(written.clone(), own)).collect(),
    ];
    let fallbacks = quote!(
        #[allow(unused_imports)]
        use ::strachey_runtime::support::fallbacks::*;
    );
    Ok(quote! {
        #item
        #relation
        static #constant: ::strachey_runtime::Property = ::strachey_runtime::Property {
            name: #name,
            title: #title,
            module: ::std::module_path!(),
            file: ::std::file!(),
            line: #line,
            refuted: #refuted,
            steps: ::std::option::Option::#steps,
            case: |__random| #declared.case(__random),
        };
        #[allow(clippy::clone_on_copy, clippy::unit_arg)]
        static #declared: ::strachey_runtime::support::Declaration = ::strachey_runtime::support::Declaration {
            property: &#constant,
            root: ::std::option_env!("CARGO_MANIFEST_DIR"),
            has_hypothesis: #has_hypothesis,
            calls: &[#(#calls),*],
            parameters: || { #fallbacks ::std::vec![#(#holes),*] },
            draw: |__draw| {
                #fallbacks
                #(#draws)*
                let values = #values;
                ::strachey_runtime::support::Drawn { values, cases: ::std::boxed::Box::new(move |__is_watched| { #cases }) }
            },
        };
        #(#entries)*
        #[test]
        fn #test() {
            ::strachey_runtime::testing::assert_holds(&#constant);
        }
    })
}

/// The statement that draws a variable, and its description.
fn draw(local: &Ident, variable: &Quantified) -> (TokenStream, TokenStream) {
    let (ty, label) = (&variable.ty, variable.name.unraw().to_string());
    let owned = quote_spanned!(ty.span()=> <#ty as ::std::borrow::ToOwned>::Owned);
    let typed = quote!(::strachey_runtime::support::Typed::<#owned>::NEW);
    let (generator, phrase) = match &variable.from {
        Some(generator) => (quote!(#generator), quote!(::std::option::Option::None)),
        None => (
            quote_spanned!(ty.span()=> <#owned as ::strachey_runtime::Arbitrary>::arbitrary),
            quote!(#typed.phrase()),
        ),
    };
    let description = match &variable.from {
        Some(_) => quote!((#label, #phrase)),
        None => quote!((#label, #phrase.map(|own| own.untyped))),
    };
    (quote!(let #local: #owned = __draw.parameter(#label, #phrase, #generator);), description)
}

fn shown<'a>(variables: impl Iterator<Item = &'a (Ident, &'a Quantified)>) -> TokenStream {
    let values = variables.map(|(local, own)| {
        let label = own.name.unraw().to_string();
        quote!((#label, ::strachey_runtime::support::Probe(&#local).shown()))
    });
    quote!(::std::vec![#(#values),*])
}

/// From the drawn values, a case for each result of the hypothesis. A watched run of it gives none.
fn cases(property: &Property, variables: &[(Ident, &Quantified)]) -> TokenStream {
    let locals = |is_computed: bool| {
        Vec::from_iter(
            variables
                .iter()
                .filter(|(_, own)| own.is_computed == is_computed)
                .map(|(local, _)| local),
        )
    };
    let (drawn, computed, function, values) =
        (locals(false), locals(true), &property.item.sig.ident, shown(variables.iter()));
    let arguments = variables.iter().map(|(local, own)| {
        if own.borrowed { quote!(&#local) } else { quote!(::std::clone::Clone::clone(&#local)) }
    });
    let case = quote! {{
        #(let #drawn = ::std::clone::Clone::clone(&#drawn);)*
        ::strachey_runtime::Case { values: #values, holds: ::std::boxed::Box::new(move || #function(#(#arguments),*)) }
    }};
    let Some(given) = &property.given else { return quote!(::std::vec![#case]) };
    let relation = &given.relations[0].name;
    let results = match computed.is_empty() {
        true => quote!(#relation(#(&#drawn),*).into_iter().map(|()| #case)),
        false => quote!(#relation::all(#(&#drawn),*).iter().cloned().map(|(#(#computed,)*)| #case)),
    };
    let around = drawn.iter().fold(
        quote!(()),
        |rest, own| quote!((#rest, ::strachey_runtime::support::Probe(&#own).near())),
    );
    quote! {
        if __is_watched {
            ::strachey_runtime::syntax::binding::rooted(&#around, || #relation::holds::<true>(#(&#drawn),*));
            return ::std::vec::Vec::new();
        }
        #results.collect()
    }
}

/// The hypothesis with each pattern that has no variable as a comparison, which tells the search how near a case came.
fn compared(given: &Rules) -> Rules {
    fn is_value(pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Constructor { fields, open, .. } => {
                !open
                    && fields
                        .iter()
                        .all(|(member, own)| matches!(member, Member::Unnamed(_)) && is_value(own))
            }
            Pattern::List(items, None) => items.iter().all(is_value),
            other => matches!(other, Pattern::Literal(Lit::Int(_) | Lit::Str(_))),
        }
    }
    fn compare(pattern: &mut Pattern) {
        let is_compound =
            matches!(pattern, Pattern::Constructor { fields, .. } if !fields.is_empty());
        match syn::parse2(pattern.to_token_stream()) {
            Ok(value)
                if is_value(pattern)
                    && (is_compound || matches!(pattern, Pattern::Literal(Lit::Int(_)))) =>
            {
                *pattern = Pattern::Equal(value)
            }
            _ if matches!(pattern, Pattern::Tuple(_)) => {
                pattern.parts_mut().into_iter().for_each(compare)
            }
            _ => {}
        }
    }
    let mut given = given.clone();
    for premise in given.plain.iter_mut().flat_map(|own| &mut own.premises) {
        if let Premise::Judgment(own) = premise {
            own.output.iter_mut().for_each(compare);
        }
    }
    given
}

/// Gathers the names of the functions and relations that some code calls.
fn called(tokens: TokenStream, names: &mut BTreeSet<String>) {
    let tokens = Vec::from_iter(tokens);
    for (at, token) in tokens.iter().enumerate() {
        let is = |at: Option<usize>, sign: char| matches!(at.and_then(|at| tokens.get(at)), Some(TokenTree::Punct(own)) if own.as_char() == sign);
        let has_arguments = matches!(tokens.get(at + 1), Some(TokenTree::Group(own)) if own.delimiter() == Delimiter::Parenthesis);
        match token {
            TokenTree::Group(group) => called(group.stream(), names),
            TokenTree::Ident(name)
                if !is(at.checked_sub(1), '.')
                    && (has_arguments || is(Some(at + 1), ':') && is(Some(at + 2), ':')) =>
            {
                names.insert(name.unraw().to_string());
            }
            _ => {}
        }
    }
}
