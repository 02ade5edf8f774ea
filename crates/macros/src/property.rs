//! `#[property]`: the function, its entry in the prototype's list, and a test.

use crate::closures;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use strachey_notation::Property;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

pub fn expand(property: &Property) -> TokenStream {
    let mut item = property.item.clone();
    closures::rewrite(&mut item);
    let (function, title, refuted) = (&item.sig.ident, &property.title, property.refuted);
    let (name, line) = (function.unraw().to_string(), function.span().start().line as u32);
    let steps = property.steps.map_or_else(|| quote!(None), |steps| quote!(Some(#steps)));
    let (constant, test) =
        (format_ident!("__PROPERTY_{}", name.to_uppercase()), format_ident!("property_{name}"));
    let (mut draws, mut values, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (number, variable) in property.variables.iter().enumerate() {
        let (ty, label, local) =
            (&variable.ty, variable.name.unraw().to_string(), format_ident!("__value{number}"));
        let draw = match &variable.from {
            Some(generator) => quote!(#generator),
            None => {
                quote_spanned!(ty.span()=> <<#ty as ::std::borrow::ToOwned>::Owned as ::strachey_runtime::Arbitrary>::arbitrary)
            }
        };
        draws.push(quote!(let #local: <#ty as ::std::borrow::ToOwned>::Owned = __random.part(#label, #draw);));
        values.push(quote!((#label, ::strachey_runtime::support::Probe(&#local).shown())));
        arguments.push(if variable.borrowed {
            quote!(&#local)
        } else {
            quote!(::std::clone::Clone::clone(&#local))
        });
    }
    let entry = crate::pieces::register(quote!(&#constant));
    quote! {
        #item
        static #constant: ::strachey_runtime::Property = ::strachey_runtime::Property {
            name: #name,
            title: #title,
            module: ::std::module_path!(),
            file: ::std::file!(),
            line: #line,
            refuted: #refuted,
            steps: ::std::option::Option::#steps,
            case: |__random| {
                #[allow(unused_imports)]
                use ::strachey_runtime::support::fallbacks::*;
                #(#draws)*
                let values = ::std::vec![#(#values),*];
                ::strachey_runtime::Case { values, holds: ::std::boxed::Box::new(move || #function(#(#arguments),*)) }
            },
        };
        #entry
        #[test]
        fn #test() {
            ::strachey_runtime::testing::assert_holds(&#constant);
        }
    }
}
