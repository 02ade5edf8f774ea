//! Compiles `for i: …`. Its premises are a rule of their own, in a closure that is called for each item.

use super::expression::{Expressions, length};
use super::place::{code, temporary};
use super::rule::Compiler;
use proc_macro2::TokenStream;
use quote::quote_spanned;
use strachey_notation::{Access, ForEach, Rule, Threaded, free_variables, item_of};
use syn::Ident;

/// What such a rule knows of the one that it stands in.
pub struct Item {
    /// The outermost `for`, among that rule's premises.
    pub stage: usize,
    /// The value of each index, for messages.
    pub positions: Vec<TokenStream>,
    /// The items that are collected, and the components.
    gives: TokenStream,
}

impl Item {
    pub fn conclusion(&self, nested: bool, is_mutable: bool) -> TokenStream {
        let gives = &self.gives;
        match nested {
            true => code!(__search::give(__sink, #gives)?;),
            false if is_mutable => code! {
                let __item = #gives;
                if __is_final { return ::std::result::Result::Ok(::std::option::Option::Some(__item)); }
                __search::give(__sink, __item)?;
            },
            false => code!(return ::std::result::Result::Ok(::std::option::Option::Some(#gives));),
        }
    }
}

fn state_type(thread: &Threaded) -> TokenStream {
    let ty = &thread.component.ty;
    if thread.component.access == Access::Writes {
        code!(::strachey_runtime::List<#ty>)
    } else {
        code!(#ty)
    }
}

impl Compiler<'_> {
    /// Settles the lengths of the indices that a premise or the output goes through.
    pub fn lengths(&self, at: usize, ranges: Vec<(Ident, Vec<Ident>)>) -> TokenStream {
        let known: Vec<Ident> = match self.rule.premises.get(at) {
            Some(premise) => premise.uses(),
            None => self.rule.conclusion.output.iter().flat_map(free_variables).collect(),
        };
        let settle = |(index, lists): &(Ident, Vec<Ident>)| {
            let lists: Vec<Ident> =
                lists.iter().filter(|list| known.contains(list)).cloned().collect();
            let (own, value) = (
                length(index),
                self.expressions(at, code!(break '__rule)).length(
                    index,
                    &lists,
                    &self.rule.indices,
                ),
            );
            (!lists.is_empty()).then(|| code!(let #own = ::std::option::Option::Some(#value);))
        };
        ranges.iter().filter_map(settle).collect()
    }

    /// A closure of the sink that solves the premises for all items.
    pub fn items(&self, each: &ForEach, at: usize) -> TokenStream {
        let (index, sources, length) = (&each.index, each.sources(), length(&each.index));
        let (position, label) = (temporary!("__at_{index}"), index.to_string());
        let outer = self.item.iter().flat_map(|item| item.positions.clone());
        let positions = outer
            .chain([code!((#label, ::strachey_runtime::support::Probe(&(#position + 1)).shown()))])
            .collect();
        let collected = each.collected().into_iter().map(|list| item_of(&list, index));
        let after = each.threads.iter().map(|own| {
            let (ty, value) = (state_type(own), Expressions::new(None).typed(&own.after));
            code!({ let __next: #ty = #value; __next })
        });
        let gives = code!(((#(::std::borrow::ToOwned::to_owned(#collected),)*), (#(#after,)*)));
        let rule = Rule { premises: each.premises.clone(), ..self.rule.clone() };
        let rule = Rule {
            conclusion: strachey_notation::Conclusion { output: None, ..rule.conclusion },
            ..rule
        };
        let mut inner = Compiler::new(self.own, &rule, self.number, self.facts);
        inner.item = Some(Item { stage: self.stage(at), positions, gives });
        let body = inner.from(0, &vec![None; rule.premises.len()], false);
        let start = each.threads.iter().map(|own| {
            let ty = state_type(own);
            own.start.as_ref().map_or(
                code!(<#ty>::new()),
                |start| code!(<#ty as ::std::clone::Clone>::clone(#start)),
            )
        });
        let (items, before) = (
            sources.iter().map(|list| item_of(list, index)).collect::<Vec<_>>(),
            each.threads.iter().map(|own| &own.before),
        );
        let all = sources.iter().map(|list| quote_spanned!(list.span()=> #list.__each()));
        let (watched, begin) =
            (self.watched(), self.is_mutable().then(|| code!(let __is_final = true;)));
        code! {
            |__sink| {
                #(let #items = #all;)*
                __search::items::<#watched, _, _>(#length.unwrap_or(0), (#(#start,)*), |#position, (#(#before,)*), __sink| {
                    #(let #items = #items[#position];)*
                    #begin
                    '__rule: { #body }
                    ::std::result::Result::Ok(::std::option::Option::None)
                }, __sink)
            }
        }
    }

    /// Binds the lists that were collected, and the components.
    pub fn collect(&self, each: &ForEach, subject: &Ident) -> TokenStream {
        let lists = each.collected().into_iter().enumerate().map(|(at, list)| {
            let at = syn::Index::from(at);
            code! {
                let #list = &#subject.0.iter().map(|own| ::std::clone::Clone::clone(&own.#at)).collect::<::std::vec::Vec<_>>();
                let __around = (&__around, ::strachey_runtime::support::Probe(#list).made());
            }
        });
        let ends = each.threads.iter().map(|own| &own.end);
        let near = ends.clone();
        code!(#(#lists)* let (#(#ends,)*) = &#subject.1; #(let __around = (&__around, ::strachey_runtime::support::Probe(#near).near());)*)
    }
}
