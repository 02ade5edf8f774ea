//! What categories and domains have in common: derived traits, variants in scope, and printing.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use strachey_notation::Field;
use syn::{Generics, Ident, Item, parse_quote};

/// By full path, since a variant in scope may well be called `Eq`.
const DERIVED: [(&str, &str); 6] = [
    ("clone", "Clone"),
    ("cmp", "PartialEq"),
    ("cmp", "Eq"),
    ("cmp", "PartialOrd"),
    ("cmp", "Ord"),
    ("hash", "Hash"),
];

/// The declaration with its derives and `use`, and `Show` with the given methods. An alias stays as it is.
///
/// Unless it `compares` its fields, the caller gives it equality, order and a hash.
pub fn declare(item: &Item, qualified: bool, compares: bool, show: TokenStream) -> TokenStream {
    let (attrs, name, generics, variants) = match item {
        Item::Enum(e) => (&e.attrs, &e.ident, &e.generics, (!qualified).then_some(&e.vis)),
        Item::Struct(s) => (&s.attrs, &s.ident, &s.generics, None),
        other => return other.to_token_stream(),
    };
    let own = attrs
        .iter()
        .filter(|attr| attr.path().is_ident("derive"))
        .filter_map(|attr| attr.meta.require_list().ok());
    let own: Vec<String> =
        own.flat_map(|list| list.tokens.clone()).map(|token| token.to_string()).collect();
    let derives = DERIVED[..if compares { DERIVED.len() } else { 1 }]
        .iter()
        .filter(|(_, name)| !own.iter().any(|own| own == name))
        .map(|(module, name)| {
            let (module, name) = (format_ident!("{module}"), format_ident!("{name}"));
            quote!(::std::#module::#name)
        });
    let variants = variants
        .map(|vis| quote!(#[allow(unused_imports, ambiguous_glob_reexports)] #vis use #name::*;));
    let showable = showable(generics);
    let (parameters, arguments, conditions) = showable.split_for_impl();
    let formats = ["Display", "Debug"]
        .iter()
        .filter(|name| !own.iter().any(|own| own == *name))
        .map(|format| {
            let format = format_ident!("{format}");
            quote! {
                impl #parameters ::std::fmt::#format for #name #arguments #conditions {
                    fn fmt(&self, f: &mut ::std::fmt::Formatter) -> ::std::fmt::Result {
                        f.pad(&::strachey_runtime::Show::printed(self))
                    }
                }
            }
        });
    quote! {
        #[derive(#(#derives),*)]
        #item
        #variants
        impl #parameters ::strachey_runtime::Show for #name #arguments #conditions { #show }
        #(#formats)*
    }
}

fn showable(generics: &Generics) -> Generics {
    let mut generics = generics.clone();
    generics
        .type_params_mut()
        .for_each(|parameter| parameter.bounds.push(parse_quote!(::strachey_runtime::Show)));
    generics
}

/// Lets a phrase be substituted without a `&`.
pub fn replacement(name: &Ident) -> TokenStream {
    quote! {
        #[diagnostic::do_not_recommend]
        impl ::strachey_runtime::syntax::Replacement for #name {
            fn tree(&self) -> ::strachey_runtime::syntax::Tree { ::strachey_runtime::syntax::shallow(self) }
        }
    }
}

/// How to name a constructor inside an `impl`.
pub fn constructor(item: &Item, name: &Ident) -> TokenStream {
    if matches!(item, Item::Enum(_)) { quote!(Self::#name) } else { quote!(Self) }
}

/// A pattern that binds every field, and the names that it binds.
pub fn destructure(item: &Item, name: &Ident, fields: &[Field]) -> (TokenStream, Vec<Ident>) {
    let names: Vec<Ident> = (0..fields.len()).map(|at| format_ident!("__field{at}")).collect();
    let (constructor, members) =
        (constructor(item, name), fields.iter().map(|field| &field.member));
    (quote!(#constructor { #(#members: #names),* }), names)
}

/// The type without its meaning, so that its uses raise no further errors.
pub fn stub(mut item: Item, is_phrase: bool) -> TokenStream {
    let strip =
        |attrs: &mut Vec<syn::Attribute>| attrs.retain(|attr| !attr.path().is_ident("form"));
    let (name, generics, fields): (_, _, Vec<&mut syn::Field>) = match &mut item {
        Item::Enum(e) => {
            e.variants.iter_mut().for_each(|variant| strip(&mut variant.attrs));
            (
                e.ident.clone(),
                e.generics.clone(),
                e.variants.iter_mut().flat_map(|variant| &mut variant.fields).collect(),
            )
        }
        Item::Struct(s) => {
            strip(&mut s.attrs);
            (s.ident.clone(), s.generics.clone(), s.fields.iter_mut().collect())
        }
        other => return other.to_token_stream(),
    };
    for field in
        fields.into_iter().filter(|field| strachey_notation::type_name(&field.ty) == Some(&name))
    {
        let ty = &field.ty;
        field.ty = parse_quote!(::strachey_runtime::Term<#ty>);
    }
    let declaration = declare(
        &item,
        false,
        true,
        quote!(
            fn show(&self, _: &mut ::strachey_runtime::Printer) {}
        ),
    );
    let phrase = (is_phrase && generics.params.is_empty()).then(|| {
        let replacement = replacement(&name);
        quote! {
            #replacement
            impl ::strachey_runtime::syntax::Phrase for #name {
                fn sort() -> ::strachey_runtime::syntax::grammar::Sort { ::std::unreachable!() }
                fn to_tree(&self) -> ::strachey_runtime::syntax::Tree { ::std::unreachable!() }
                fn from_tree(_: &::strachey_runtime::syntax::Tree) -> Self { ::std::unreachable!() }
            }
        }
    });
    quote!(#declaration #phrase)
}
