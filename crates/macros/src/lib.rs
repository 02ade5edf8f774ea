//! Turns Strachey's declarations of syntax, domains, functions, rules and properties into Rust.
//!
//! Use them through `strachey_runtime::prelude`. `docs/notation.md` is their manual. After a
//! mistake each macro still emits a stub, so that one mistake gives one message.

#![warn(missing_docs)]

mod closures;
mod collection;
mod data;
mod domain;
mod function;
mod hints;
mod names;
mod pieces;
mod property;
mod renaming;
mod rules;
mod syntax;
mod tails;

use collection::Container;
use proc_macro::TokenStream;
use quote::quote;
use strachey_notation::{
    Category, Collection, Domain, Failure, Function, NameSort, Property, Role, Rules, Subset,
};
use syn::{Item, ItemFn, parse_macro_input};

/// Declares a syntactic category: its type, parser, printer, random generator and typeset grammar.
#[proc_macro_attribute]
pub fn syntax(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let item = parse_macro_input!(item as Item);
    let category = Category::parse(arguments.into(), item.clone());
    or_stub(category.map(|category| syntax::expand(&category)), || data::stub(item, true))
}

/// Declares a sort of names, with a name space and a metavariable of its own.
#[proc_macro_attribute]
pub fn name(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let item = parse_macro_input!(item as Item);
    or_stub(
        NameSort::parse(arguments.into(), item.clone()).map(|sort| names::expand(&sort)),
        || names::stub(item),
    )
}

/// Declares subsets of categories, such as values, and grammars of contexts.
#[proc_macro]
pub fn subsets(input: TokenStream) -> TokenStream {
    let expansion = Subset::parse_all(input.clone().into()).map(|all| {
        let hints =
            hints::of(Default::default(), all.iter().flat_map(|own| &own.alternatives), &[]);
        all.iter().map(rules::subset).chain([hints]).collect()
    });
    or_stub(expansion, || {
        Subset::declarations(input.into()).iter().map(rules::subset_stub).collect()
    })
}

/// Declares a semantic domain: a sum, a product, or a name for another domain.
#[proc_macro_attribute]
pub fn domain(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let item = parse_macro_input!(item as Item);
    let domain = Domain::parse(arguments.into(), item.clone());
    or_stub(domain.map(|domain| domain::expand(&domain)), || data::stub(item, false))
}

/// Declares a semantic function, whose clauses appear in traces.
#[proc_macro_attribute]
pub fn denotation(arguments: TokenStream, item: TokenStream) -> TokenStream {
    semantic_function(Role::Denotation, arguments, item)
}

/// Declares a semantic function that stays out of traces.
#[proc_macro_attribute]
pub fn auxiliary(arguments: TokenStream, item: TokenStream) -> TokenStream {
    semantic_function(Role::Auxiliary, arguments, item)
}

fn semantic_function(role: Role, arguments: TokenStream, item: TokenStream) -> TokenStream {
    // A trait's method may have a notation and no body.
    if syn::parse::<syn::TraitItemFn>(item.clone()).is_ok_and(|method| method.default.is_none()) {
        return item;
    }
    let item = parse_macro_input!(item as ItemFn);
    or_stub(
        Function::parse(role, arguments.into(), item.clone())
            .map(|function| function::expand(&function)),
        || function::stub(item),
    )
}

/// Declares a proposition that `cargo test` and the prototype's `test` command try on random cases.
#[proc_macro_attribute]
pub fn property(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let item = parse_macro_input!(item as ItemFn);
    or_stub(
        Property::parse(arguments.into(), item).and_then(|property| property::expand(&property)),
        || quote!(),
    )
}

/// Declares relations and their inference rules.
#[proc_macro]
pub fn rules(input: TokenStream) -> TokenStream {
    let expansion = Rules::parse(input.clone().into()).and_then(|all| {
        Ok(FromIterator::from_iter([
            rules::expand(&all)?,
            hints::of_rules(input.clone().into(), &all),
        ]))
    });
    or_stub(expansion, || Rules::declarations(input.into()).iter().map(rules::stub).collect())
}

/// ⊥ with a cause: `bottom!(phrase, "{x} is no number")` blames the phrase's place, and `bottom!("…")` gives none.
#[proc_macro]
pub fn bottom(input: TokenStream) -> TokenStream {
    let Failure { place, cause, arguments } = parse_macro_input!(input as Failure);
    let at = place.map(|phrase| quote!(.at(::strachey_runtime::Show::place(&#phrase))));
    quote!(::std::result::Result::Err(::strachey_runtime::Bottom::new(::std::format!(#cause, #(#arguments),*)) #at)).into()
}

/// A persistent list: `list![a, b, ..rest]` or `list![f(x) for x in xs if p(x)]`.
#[proc_macro]
pub fn list(input: TokenStream) -> TokenStream {
    build(Container::List, input)
}

/// A `Vec`, written as with [`list!`].
#[proc_macro]
pub fn vector(input: TokenStream) -> TokenStream {
    build(Container::Vector, input)
}

/// A set, written as with [`list!`].
#[proc_macro]
pub fn set(input: TokenStream) -> TokenStream {
    build(Container::Set, input)
}

/// A map: `map![k => v, ..others]` or `map![k => f(v) for (k, v) in m]`.
#[proc_macro]
pub fn map(input: TokenStream) -> TokenStream {
    build(Container::Map, input)
}

fn build(kind: Container, input: TokenStream) -> TokenStream {
    collection::expand(kind, &parse_macro_input!(input as Collection), false).into()
}

fn or_stub(
    expansion: syn::Result<proc_macro2::TokenStream>,
    stub: impl FnOnce() -> proc_macro2::TokenStream,
) -> TokenStream {
    let with_stub =
        |error: syn::Error| error.into_compile_error().into_iter().chain(stub()).collect();
    expansion.unwrap_or_else(with_stub).into()
}

/// Without optimisation, inlining only makes frames larger and builds slower.
fn optimised_inline() -> proc_macro2::TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}

/// A function's first statement, which makes its own `call` anew if the stack must grow.
fn with_room(call: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
    quote! {
        if !::strachey_runtime::limits::has_room() {
            return ::strachey_runtime::limits::grow(move || #call);
        }
    }
}
