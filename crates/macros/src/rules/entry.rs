//! The ways into a relation: its function, and what the rules of other relations call.

use super::signature::Signature;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use strachey_notation::{Nature, Relation};
use syn::spanned::Spanned;

impl Signature<'_> {
    /// `body` tries the rules, which `items` hold, and `visits` takes a tour on to the relations of their premises.
    pub fn declare(
        &self,
        nature: Nature,
        items: TokenStream,
        body: TokenStream,
        visits: TokenStream,
    ) -> TokenStream {
        let Relation { attrs, vis, name, .. } = self.relation;
        let (inputs, parameters, output, notation) =
            (self.input_names(), self.parameters(), self.output(), self.notation());
        let closures = self.iterates().then(|| self.closures(nature.is_single));
        let (inline, about) = (crate::optimised_inline(), format!("The rules of [`{name}()`]."));
        let (own, head, (labelled, offered)) =
            (self.head(nature.is_direct), self.head(false), self.offered());
        let (solve, bounds) = (self.solve(nature), self.bounds(nature));
        let first = quote!(__search::first_of(|__sink| __solve::<WATCHED>(#(#inputs,)* __sink)));
        let holds = match nature.is_direct {
            true => quote!(if __TABLED { #first } else { __rules::<WATCHED>(#(#inputs),*) }),
            false => first,
        };
        let export = match nature.is_single {
            true => quote!(::std::result::Result::Ok(Self::holds::<WATCHED>(#(#inputs),*))),
            false => quote!(__solve::<WATCHED>(#(#inputs,)* __sink)),
        };
        let (is_tabled, label) =
            (nature.is_tabled, format!("::{name}:{}", name.span().start().line));
        let is_tabled = match nature.is_open && !is_tabled {
            true => {
                quote!({ let mut __walk = __search::Tour::new(::std::option::Option::Some(__ID)); #name::__visit(&mut __walk); __walk.is_tabled })
            }
            false => quote!(#is_tabled),
        };
        let returns = self.relation.tabled.then(|| quote!(let mut __back = __walk.branch(); if __back.1 { Self::__visit(&mut __back.0); __walk.meet(&__back.0); }));
        let (around, mutable) = (self.around(), quote!(__mutable(#(#inputs,)* __sink)));
        let items = super::scope(quote! {
            static __NOTATION: ::strachey_runtime::watch::Notation = #notation;
            const __ID: u64 = __search::identity(::std::concat!(::std::module_path!(), #label));
            const __TABLED: bool = #is_tabled;
            #bounds
            #items
            #labelled
            #inline fn __rules<const WATCHED: bool> #own { #body }
            #inline fn __solve<const WATCHED: bool> #head { #solve }
            impl #name {
                /// Every result that the rules allow.
                #vis fn all(#parameters) -> ::strachey_runtime::Set<#output> where for<'any> #output: ::std::cmp::Ord {
                    __binding::rooted(&#around, || __search::all(|__sink| Self::solve::<false>(#(#inputs,)* __sink), |__sink| Self::solve::<true>(#(#inputs,)* __sink)))
                }

                #[doc(hidden)]
                #inline
                fn __first(#parameters) -> ::strachey_runtime::Lifted<#output> {
                    __binding::rooted(&#around, || __search::first(|| Self::holds::<false>(#(#inputs),*), || Self::holds::<true>(#(#inputs),*)))
                }

                #[doc(hidden)]
                #inline
                #vis fn holds<const WATCHED: bool>(#parameters) -> ::std::option::Option<#output> {
                    if WATCHED && __mutants::is_mutating() { return __search::first_of(|__sink| #mutable) }
                    #holds
                }

                #[doc(hidden)]
                #inline
                #vis fn solve<const WATCHED: bool> #head {
                    if WATCHED && __mutants::is_mutating() { return #mutable }
                    #export
                }

                #[doc(hidden)]
                #inline
                #vis fn __sameness() -> __search::Sameness<#output> { __search::Kind::<#output>::NEW.sameness() }

                #[doc(hidden)]
                #vis const fn __visit(__walk: &mut __search::Tour) {
                    if __walk.enter(__ID) { #returns #visits __walk.leave(); }
                }

                #offered
                #closures
            }
        });
        quote! {
            #(#attrs)*
            #[allow(dead_code, clippy::ptr_arg, clippy::too_many_arguments)]
            #vis fn #name(#parameters) -> ::strachey_runtime::Lifted<#output> {
                #name::__first(#(#inputs),*)
            }

            #[doc = #about]
            #[allow(non_camel_case_types, dead_code)]
            #vis enum #name {}

            #items
        }
    }

    /// The rules, within their table and the check that they are deterministic.
    fn solve(&self, nature: Nature) -> TokenStream {
        let inputs = self.input_names();
        let rules = match nature.is_direct {
            true => quote!(::std::result::Result::Ok(__rules::<WATCHED>(#(#inputs),*))),
            false => quote!(__rules::<WATCHED>(#(#inputs,)* __sink)),
        };
        self.wrapped(nature, rules, quote!(WATCHED), quote!(!WATCHED))
    }

    /// The same for the mutable copy. Its results need not be comparable, if the rules as written are disjoint.
    pub fn mutable_solve(&self, nature: Nature, rules: TokenStream) -> TokenStream {
        let name = &self.relation.name;
        let is_checked = quote!(!__mutants::is_watched() && #name::__sameness().is_some());
        let solve = self.wrapped(nature, rules, quote!(true), is_checked);
        match nature.is_single {
            true => quote!(::std::result::Result::Ok(__search::first_of(|__sink| #solve))),
            false => solve,
        }
    }

    fn wrapped(
        &self,
        nature: Nature,
        mut solve: TokenStream,
        watched: TokenStream,
        is_checked: TokenStream,
    ) -> TokenStream {
        let (name, stored) = (&self.relation.name, self.stored());
        if nature.is_tabled || nature.is_open {
            let is_single = nature.is_single;
            solve = quote! {
                if __TABLED {
                    __search::tabled::<#watched, _>(__ID, #stored, #name::__sameness(), #is_single, &|__sink| #solve, __sink)
                } else { #solve }
            };
        }
        if self.relation.deterministic && !nature.is_single {
            let (operands, outputs) =
                (self.open_operands(), self.output_operands(&quote!((*__output))));
            let judgment = quote!(&|__output| __hooks::judgment(&__NOTATION, #operands, #outputs));
            let checked = quote_spanned!(name.span()=> __search::only(#name::__sameness(), |__sink| #solve, #judgment));
            solve = quote!(if #is_checked && __search::is_testing() { #checked } else { #solve });
        }
        solve
    }

    /// Says at its type that a value cannot be compared, where an option needs that.
    fn bounds(&self, nature: Nature) -> TokenStream {
        let inputs = self.inputs.iter().filter(|_| nature.is_tabled);
        let outputs = self
            .outputs
            .iter()
            .filter(|_| nature.is_tabled || self.relation.deterministic && !nature.is_single);
        let check = |ty: &syn::Type| quote_spanned!(ty.span()=> const _: fn() = __search::is_comparable::<#ty>;);
        inputs.chain(outputs).map(check).collect()
    }
}
