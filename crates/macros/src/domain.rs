//! `#[domain]`: a type that prints by its templates.

use crate::{data, pieces};
use proc_macro2::TokenStream;
use quote::quote;
use strachey_notation::{Domain, Piece};

pub fn expand(domain: &Domain) -> TokenStream {
    let (mut shows, mut levels, mut inside) = (Vec::new(), Vec::new(), Vec::new());
    for summand in domain.summands() {
        let (pattern, names) = data::destructure(&domain.item, &summand.name, &summand.fields);
        let operands: Vec<TokenStream> = names
            .iter()
            .map(|name| quote!(::strachey_runtime::support::Probe(#name).visible()))
            .collect();
        let (pieces, level) = match &summand.template {
            Some(template) => (template.pieces.clone(), template.level),
            None => (pieces::application(&summand.name.to_string(), 0..names.len()), None),
        };
        let tightness = match (&pieces[..], level.map(|level| level.number)) {
            (_, Some(number)) => quote!(#number),
            ([Piece::Hole(only)], None) => {
                let only = &operands[*only];
                quote!(::strachey_runtime::Show::level(#only))
            }
            _ => quote!(u8::MAX),
        };
        let pieces = pieces::compile(&pieces, level);
        shows.push(quote!(#pattern => { out.template(#pieces, &[#(#operands),*]); }));
        inside.push(quote!(#pattern => { #(names.of(#operands);)* }));
        levels.push(quote!(#pattern => #tightness,));
    }
    let fallbacks = quote!(
        #[allow(unused_imports)]
        use ::strachey_runtime::support::fallbacks::*;
    );
    let show = match &domain.printer {
        Some(printer) => {
            quote!(fn show(&self, out: &mut ::strachey_runtime::Printer) { #printer(self, out); })
        }
        None if shows.is_empty() => quote!(
            fn show(&self, _: &mut ::strachey_runtime::Printer) {}
        ),
        None => quote! {
            fn show(&self, out: &mut ::strachey_runtime::Printer) {
                #fallbacks
                match self { #(#shows)* }
            }
            fn level(&self) -> u8 {
                #fallbacks
                match self { #(#levels)* }
            }
        },
    };
    let names = (!inside.is_empty()).then(|| quote! {
        #[allow(unused_variables)]
        fn __names(&self, names: &mut ::strachey_runtime::syntax::binding::Names) { #fallbacks match self { #(#inside)* } }
    });
    data::declare(&domain.item, domain.qualified, true, quote!(#show #names))
}
