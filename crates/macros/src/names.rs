//! `#[name]`: a type whose values are the names of one sort.

use crate::data;
use crate::syntax::optional;
use proc_macro2::TokenStream;
use quote::quote;
use strachey_notation::NameSort;

pub fn expand(sort: &NameSort) -> TokenStream {
    let syn::ItemStruct { attrs, vis, ident: name, .. } = &sort.item;
    let item = syn::parse_quote!(#(#attrs)* #[derive(::std::marker::Copy)] #vis struct #name { atom: ::strachey_runtime::syntax::binding::Atom });
    let show = quote! {
        fn show(&self, out: &mut ::strachey_runtime::Printer) { out.name(self.as_str()); }
        fn place(&self) -> ::strachey_runtime::Place { self.atom.place() }
        fn __names(&self, names: &mut ::strachey_runtime::syntax::binding::Names) { names.add(self.atom); }
    };
    let (declaration, title, line) = (
        data::declare(&item, false, true, show),
        name.to_string(),
        name.span().start().line as u32,
    );
    let replacement = data::replacement(name);
    let (var, pattern) = (optional(sort.var.as_ref()), optional(sort.pattern.as_ref()));
    quote! {
        #declaration
        #replacement
        const _: () = {
            use ::strachey_runtime::syntax::{Tree as __Tree, binding as __binding, grammar as __grammar};
            static __SORT: __grammar::NameSort = __grammar::NameSort { name: #title, var: #var, pattern: #pattern, file: ::std::file!(), line: #line };
            ::strachey_runtime::support::inventory::submit!(&__SORT);
            #[allow(dead_code)]
            impl #name {
                /// The name with this text.
                #vis fn new(text: &str) -> Self { Self { atom: __binding::Atom::new(&__SORT, ::strachey_runtime::name(text)) } }

                /// The text.
                #vis fn as_str(&self) -> &'static str { self.atom.name().as_str() }

                /// The names of this sort that are free in a phrase, or in a value of any domain.
                #[track_caller]
                #vis fn free(value: &(impl ::strachey_runtime::Show + ?::std::marker::Sized)) -> ::strachey_runtime::Set<Self> { __binding::free(value) }
            }
            impl ::strachey_runtime::syntax::Phrase for #name {
                fn sort() -> __grammar::Sort { __grammar::Sort::Named(&__SORT) }
                fn to_tree(&self) -> __Tree { __Tree::Atom(self.atom) }
                fn from_tree(tree: &__Tree) -> Self { Self { atom: tree.as_atom() } }
            }
            impl __binding::Sorted for #name {
                fn names() -> &'static __grammar::NameSort { &__SORT }
            }
            impl __binding::Variable for #name {
                fn atom(&self) -> __binding::Atom { self.atom }
            }
            impl ::std::cmp::PartialEq<&str> for #name {
                fn eq(&self, text: &&str) -> bool { self.as_str() == *text }
            }
            impl ::std::cmp::PartialEq<str> for #name {
                fn eq(&self, text: &str) -> bool { self.as_str() == text }
            }
            #[diagnostic::do_not_recommend]
            impl ::strachey_runtime::Lift<#name> for &str {
                fn lift(self) -> #name { #name::new(self) }
            }
        };
    }
}

/// The sort without its options, so that its uses raise no further errors.
pub fn stub(item: syn::Item) -> TokenStream {
    let (vis, name) = match &item {
        syn::Item::Struct(own) => (&own.vis, &own.ident),
        syn::Item::Enum(own) => (&own.vis, &own.ident),
        syn::Item::Type(own) => (&own.vis, &own.ident),
        _ => return quote!(#item),
    };
    expand(&NameSort {
        name: name.clone(),
        var: None,
        pattern: None,
        item: syn::parse_quote!(#vis struct #name;),
    })
}
