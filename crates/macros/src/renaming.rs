//! Equality, order and hashing up to renaming, for a category that binds names of a declared sort.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use strachey_notation::{Category, Form};

/// Only a binding form needs the runtime. The others compare their fields, as a derived comparison would.
pub fn expand(category: &Category) -> TokenStream {
    let (name, mut arms) = (&category.name, <[TokenStream; 5]>::default());
    for (number, form) in category.forms.iter().enumerate() {
        let constructor = crate::data::constructor(&category.item, &form.name);
        let members: Vec<_> = form.fields.iter().map(|field| &field.member).collect();
        let [a, b] = ["a", "b"].map(|side| {
            (0..members.len()).map(|at| format_ident!("__{side}{at}")).collect::<Vec<_>>()
        });
        let (any, left, right) = (
            quote!(#constructor { .. }),
            quote!(#constructor { #(#members: #a),* }),
            quote!(#constructor { #(#members: #b),* }),
        );
        let is_nominal = form.is_nominal();
        let [equal, order, hash] = match is_nominal {
            true => [
                quote!((#any, #any) => __binding::compare(self, other).is_eq(),),
                quote!((#any, #any) => __binding::compare(self, other),),
                quote!(#any => __binding::hash(self, state),),
            ],
            false => [
                quote!((#left, #right) => true #(&& #a == #b)*,),
                quote!((#left, #right) => ::std::cmp::Ordering::Equal #(.then_with(|| ::std::cmp::Ord::cmp(#a, #b)))*,),
                quote!(#left => { state.write_usize(#number); #(::std::hash::Hash::hash(#a, state);)* }),
            ],
        };
        let own = [equal, order, hash, quote!(#any => #number,), quote!(#any => #is_nominal,)];
        arms.iter_mut().zip(own).for_each(|(all, own)| all.extend(own));
    }
    let [equal, order, hash, numbers, binds] = arms;
    quote! {
        #[allow(unreachable_patterns, clippy::all)]
        const _: () = {
            use ::strachey_runtime::syntax::binding as __binding;
            impl ::std::cmp::PartialEq for #name {
                fn eq(&self, other: &Self) -> bool { match (self, other) { #equal _ => false } }
            }
            impl ::std::cmp::Eq for #name {}
            impl ::std::cmp::PartialOrd for #name {
                fn partial_cmp(&self, other: &Self) -> ::std::option::Option<::std::cmp::Ordering> { ::std::option::Option::Some(::std::cmp::Ord::cmp(self, other)) }
            }
            impl ::std::cmp::Ord for #name {
                fn cmp(&self, other: &Self) -> ::std::cmp::Ordering {
                    let number = |form: &Self| match form { #numbers };
                    match (self, other) { #order _ => ::std::cmp::Ord::cmp(&number(self), &number(other)) }
                }
            }
            impl ::std::hash::Hash for #name {
                fn hash<__H: ::std::hash::Hasher>(&self, state: &mut __H) { match self { #hash } }
            }
            impl __binding::Binds for #name {
                fn binds(&self) -> bool { match self { #binds } }
            }
        };
    }
}

pub fn is_needed(category: &Category) -> bool {
    category.parser.is_none() && category.forms.iter().any(Form::is_nominal)
}
