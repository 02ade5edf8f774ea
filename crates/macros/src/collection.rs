//! `list!`, `vector!`, `set!` and `map!`. They expand to loops, not closures, so that `?` works inside.

use crate::rules::place::code;
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use strachey_notation::{Collection, Entry, Qualifier};
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    List,
    Vector,
    Set,
    Map,
}

impl Container {
    pub fn of(call: &syn::Macro) -> Option<Container> {
        let kinds = [
            ("list", Container::List),
            ("vector", Container::Vector),
            (strachey_notation::EACH, Container::Vector),
            ("set", Container::Set),
            ("map", Container::Map),
        ];
        kinds.into_iter().find(|(name, _)| call.path.is_ident(name)).map(|(_, kind)| kind)
    }
}

/// A variable that the author's code cannot see.
fn own(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site().located_at(crate::rules::place::current()))
}

/// The value, cloned if it is a reference.
fn owned(value: &Expr) -> TokenStream {
    code!(::strachey_runtime::support::Own(#value).get())
}

/// Items that are `typed` have the type that is wanted already.
pub fn expand(kind: Container, collection: &Collection, typed: bool) -> TokenStream {
    let (items, item) = (own("__items"), own("__item"));
    let mut steps = TokenStream::new();
    for entry in &collection.entries {
        steps.extend(match (entry, kind == Container::Map) {
            (Entry::Item(value), false) => {
                let value = if typed { code!(#value) } else { owned(value) };
                code!(#items.push(#value);)
            }
            (Entry::Pair(key, value), true) => {
                let (key, value) = (owned(key), owned(value));
                code!(#items.push((#key, #value));)
            }
            (Entry::Spread(other), false) => code!(#items.extend(::strachey_runtime::support::Spread::vector(#other));),
            (Entry::Spread(other), true) => code!(#items.extend((#other).iter().map(|(key, value)| (key.to_owned(), value.to_owned())));),
            (Entry::Item(value), true) => return Error::new_spanned(value, "write an entry of a map as `key => value`").into_compile_error(),
            (Entry::Pair(key, _), false) => return Error::new_spanned(key, "only `map!` has entries with `=>`").into_compile_error(),
        });
    }
    // A plain mapping has as many items as its source, and need not grow its vector.
    let reserve = matches!(collection.qualifiers[..], [Qualifier::Generator(..)]).then(
        || code!(#items = ::std::vec::Vec::with_capacity(::std::iter::Iterator::size_hint(&#item).0.min(1 << 20));),
    );
    for qualifier in collection.qualifiers.iter().rev() {
        steps = match qualifier {
            Qualifier::Index(index) => {
                return Error::new(
                    index.span(),
                    format!("only a rule has indices; write `for {index} in …`"),
                )
                .into_compile_error();
            }
            Qualifier::Condition(condition) => code!(if #condition { #steps }),
            Qualifier::Generator(pattern, source) => code! {
                match ::std::iter::IntoIterator::into_iter(#source) {
                    #item => {
                        #reserve
                        for #item in #item {
                            ::strachey_runtime::limits::step();
                            match #item {
                                #pattern => { #steps }
                                #[allow(unreachable_patterns)]
                                _ => {}
                            }
                        }
                    }
                }
            },
        };
    }
    let gathered = code!({ #[allow(unused_mut, unused_assignments)] let mut #items = ::std::vec::Vec::new(); #steps #items });
    let built = match kind {
        Container::List if collection.qualifiers.is_empty() => {
            sequence(code!(::strachey_runtime::List::new()), &collection.entries, &owned)
        }
        Container::List => code!(::strachey_runtime::List::from_iter(#gathered)),
        Container::Vector => gathered,
        Container::Set => code!(::strachey_runtime::Set::from_iter(#gathered)),
        Container::Map => code!(::strachey_runtime::Map::from_iter(#gathered)),
    };
    code!(({ #[allow(unused_imports)] use ::strachey_runtime::support::fallbacks::*; #built }))
}

/// Builds a list from its end, so that a last `..rest` is shared. The entries are still evaluated from the left.
pub fn sequence(
    empty: TokenStream,
    entries: &[Entry],
    item: &dyn Fn(&Expr) -> TokenStream,
) -> TokenStream {
    let name = |(at, entry): (usize, &Entry)| match entry {
        Entry::Spread(other) => Ident::new(&format!("__entry{at}"), other.span()),
        _ => own(&format!("__entry{at}")),
    };
    let names: Vec<Ident> = entries.iter().enumerate().map(name).collect();
    let values = entries.iter().map(|entry| match entry {
        Entry::Item(value) | Entry::Pair(_, value) => item(value),
        Entry::Spread(other) => code!(#other),
    });
    let built = entries.iter().zip(&names).rfold(empty, |rest, (entry, name)| match entry {
        Entry::Spread(other) => quote_spanned!(other.span()=> ::strachey_runtime::support::Sequence::prepend_all(#rest, #name)),
        _ => code!(::strachey_runtime::support::Sequence::prepend(#rest, #name)),
    });
    if entries.is_empty() { built } else { code!(match (#(#values,)*) { (#(#names,)*) => #built }) }
}
