//! A relation whose output is its inputs, as the steps of a machine.

use super::signature::{Signature, bundle, field};
use proc_macro2::TokenStream;
use quote::quote;
use strachey_notation::Access;

impl Signature<'_> {
    /// The state is the relation's output. Output components gather in reverse, and are turned round at the end.
    pub fn closures(&self, is_single: bool) -> TokenStream {
        let (relation, output, inputs) = (self.relation, self.output(), self.input_names());
        let (vis, name, declared) = (&relation.vis, &relation.name, relation.inputs.len());
        let part = |state: TokenStream, at: usize| {
            if self.outputs.len() == 1 { state } else { field(&state, at) }
        };
        let configuration = part(quote!(__state), 0);
        let mut arguments: Vec<TokenStream> = (0..declared)
            .map(|at| if declared == 1 { configuration.clone() } else { field(&configuration, at) })
            .map(|a| quote!(&#a))
            .collect();
        let mut read = Vec::new();
        let mut start = vec![bundle(
            &inputs[..declared].iter().map(|input| quote!(#input.clone())).collect::<Vec<_>>(),
        )];
        let (mut gather, mut turn, mut incoming) =
            (Vec::new(), Vec::new(), inputs[declared..].iter());
        for component in &relation.components {
            let (old, new) =
                (part(quote!(__state), start.len()), part(quote!(__next), start.len()));
            let input = (component.access != Access::Writes).then(|| incoming.next()).flatten();
            match component.access {
                Access::Reads => {
                    arguments.push(quote!(#input));
                    read.push((input, &component.ty));
                }
                Access::Updates => {
                    arguments.push(quote!(&#old));
                    start.push(quote!(#input.clone()));
                }
                Access::Writes => {
                    start.push(quote!(::strachey_runtime::List::new()));
                    gather.push(
                        quote!(#new = #new.iter().fold(#old.clone(), |all, item| all.cons(item));),
                    );
                    turn.push(quote!(#new = #new.iter().fold(::strachey_runtime::List::new(), |all, item| all.cons(item));));
                }
            }
        }

        let step = |watched: TokenStream| {
            let call = |sink: TokenStream| {
                let solve = quote!(#name::solve::<#watched>(#(#arguments,)* #sink));
                quote!(match __supply {
                    ::std::option::Option::Some(__supply) => __supply.step(&::strachey_runtime::support::Probe(__state).near(), || #solve),
                    ::std::option::Option::None => #solve,
                })
            };
            if gather.is_empty() {
                return call(quote!(__sink));
            }
            let call = call(quote!(&mut |__next| __sink(__gather(__next))));
            quote!(let __gather = |mut __next: #output| { #(#gather)* __next }; (#call).map(|__last| __last.map(__gather)))
        };
        let (start, now, watched) = (bundle(&start), step(quote!(WATCHED)), step(quote!(true)));
        let (operands, outputs) = (self.open_operands(), self.output_operands(&quote!((*__next))));
        let (head, parameters, finish) = (
            self.head(false),
            self.parameters(),
            quote!(|mut __next: #output| { #(#turn)* __next }),
        );
        let machine = quote! {
            __search::Machine::<WATCHED, #output, _>::new(&__NOTATION, Self::__sameness(), #is_single && !(WATCHED && __mutants::is_mutating()), #finish, &|__next| (#operands, #outputs), |__state, __sink| { #now })
        };
        let supply = quote!(let __supply = __binding::Supply::now(););
        let (read, types): (Vec<_>, Vec<_>) = read.into_iter().unzip();
        quote! {
            #[doc(hidden)]
            #vis fn closure<const WATCHED: bool> #head { #supply #machine.normal_forms(#start, __sink) }

            #[doc(hidden)]
            #vis fn reach<const WATCHED: bool> #head { #supply #machine.reachable(#start, __sink) }

            /// The configurations that these inputs lead to, for a language's graph.
            #vis fn transitions(#parameters) -> ::strachey_runtime::graph::Transitions<#output> where #(for<'any> #types: ::std::clone::Clone,)* {
                #supply
                let __start = #start;
                #(let #read: #types = ::std::clone::Clone::clone(#read);)*
                ::strachey_runtime::graph::Transitions::new(__start, Self::__sameness(), #finish, |__state| ::strachey_runtime::support::Probe(__state).shown(), move |__state, __sink| {
                    #(let #read = &#read;)*
                    #watched
                })
            }
        }
    }
}
