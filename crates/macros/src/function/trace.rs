//! Makes each call of a `#[denotation]` a node of a trace.

use super::{mentions, parameters};
use crate::pieces;
use proc_macro2::TokenStream;
use quote::quote;
use strachey_notation::{Function, Piece};
use syn::Type;
use syn::ext::IdentExt;

pub fn recorded(
    function: &Function,
    output: &Type,
    call: TokenStream,
    before: &mut TokenStream,
) -> TokenStream {
    let (name, count) = (function.name().unraw().to_string(), function.parameters.len());
    let mut template = function
        .template
        .as_ref()
        .map_or_else(|| pieces::application(&name, 0..count), |template| template.pieces.clone());
    template.extend([Piece::Text(" = ".to_owned()), Piece::Hole(count)]);
    let notation = pieces::notation(&name, &template, [&[], &[]], count, 1);
    let keep = |value: TokenStream, ty: Option<&Type>| match ty {
        Some(ty) if !mentions(ty, &["&", "'"]) && function.item.sig.generics.params.is_empty() => {
            quote!(::std::option::Option::Some(::strachey_runtime::support::Probe(#value).shown()))
        }
        _ => {
            quote!(::std::option::Option::Some(::strachey_runtime::support::Probe(#value).excerpt()))
        }
    };
    let inputs = parameters(function).map(|(name, ty, borrowed)| {
        keep(if borrowed { quote!(&*#name) } else { quote!(&#name) }, ty)
    });
    let result = keep(quote!(__result), Some(output));
    before.extend(quote! {
        static __NOTATION: ::strachey_runtime::watch::Notation = #notation;
        let __operands = ::strachey_runtime::watch::is_recording().then(|| ::std::vec![#(#inputs),*]);
    });
    quote! {
        || {
            #[allow(unused_mut)]
            let mut __body = #call;
            match __operands {
                ::std::option::Option::None => __body(),
                ::std::option::Option::Some(mut __operands) => ::strachey_runtime::watch::hooks::call(&__NOTATION, __body, |__result| {
                    __operands.push(#result);
                    __operands
                }),
            }
        }
    }
}
