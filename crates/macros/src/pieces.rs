//! Templates as the runtime prints them.

use proc_macro2::TokenStream;
use quote::quote;
use std::ops::Range;
use strachey_notation::{Associativity, Level, Piece};

/// `name(a, b)` over the given operands, for what has no template.
pub fn application(name: &str, operands: Range<usize>) -> Vec<Piece> {
    let mut pieces = vec![Piece::Text(name.to_owned())];
    for operand in operands.clone() {
        pieces.extend([
            Piece::Text(if operand == operands.start { "(" } else { ", " }.to_owned()),
            Piece::Hole(operand),
        ]);
    }
    pieces.extend((!operands.is_empty()).then(|| Piece::Text(")".to_owned())));
    pieces
}

/// A `&'static [Piece]`. With a level, the operands at the two ends get the brackets that it calls for.
pub fn compile(pieces: &[Piece], level: Option<Level>) -> TokenStream {
    let compiled = pieces.iter().enumerate().map(|(at, piece)| {
        let (kind, inner) = match piece {
            Piece::Sub(inner) => (quote!(Sub), &**inner),
            Piece::Sup(inner) => (quote!(Sup), &**inner),
            Piece::Hole(operand) => {
                let tighter = |level: Level, sides: &[Associativity]| {
                    level.number + u8::from(!sides.contains(&level.associativity))
                };
                let least = match level {
                    Some(level) if at == 0 => tighter(level, &[Associativity::Left]),
                    Some(level) if at + 1 == pieces.len() => {
                        tighter(level, &[Associativity::Right, Associativity::Prefix])
                    }
                    _ => 0,
                };
                return quote!(::strachey_runtime::Piece::Operand(#operand, #least));
            }
            text => (quote!(Math), text),
        };
        match inner {
            Piece::Text(text) => {
                quote!(::strachey_runtime::Piece::Literal(::strachey_runtime::Kind::#kind, #text))
            }
            Piece::Hole(operand) => {
                quote!(::strachey_runtime::Piece::Script(::strachey_runtime::Kind::#kind, #operand))
            }
            Piece::Sub(_) | Piece::Sup(_) => unreachable!("scripts do not nest"),
        }
    });
    quote!(&[#(#compiled),*])
}

/// A `Notation`, whose first operands are the inputs and whose next are the output.
pub fn notation(
    name: &str,
    pieces: &[Piece],
    closures: [&[Piece]; 2],
    inputs: usize,
    outputs: usize,
) -> TokenStream {
    let (pieces, [normal, starred], end) =
        (compile(pieces, None), closures.map(|own| compile(own, None)), inputs + outputs);
    quote!(::strachey_runtime::watch::Notation { name: #name, pieces: #pieces, starred: #starred, normal: #normal, sides: (0..#inputs, #inputs..#end) })
}

/// A static `__SITES` of named lines, registered for the coverage report.
pub fn sites(owner: &str, sites: &[(String, proc_macro2::Span)]) -> TokenStream {
    // A property's hypothesis is compiled as a rule, but is none of the book's.
    let entry = (!owner.starts_with("__given_"))
        .then(|| register(quote!(::strachey_runtime::support::Sites(&__SITES))));
    let count = sites.len();
    let sites = sites.iter().map(|(name, span)| {
        let line = span.start().line as u32;
        quote!(::strachey_runtime::Site::new(#owner, #name, ::std::file!(), #line))
    });
    quote! {
        static __SITES: [::strachey_runtime::Site; #count] = [#(#sites),*];
        #entry
    }
}

/// Registers what only testing reads, which a web page's module leaves out.
pub fn register_for_tests(value: TokenStream) -> TokenStream {
    let entry = register(value.clone());
    // There it is only mentioned, so that rustc does not warn of what it uses.
    quote! {
        #[cfg(not(target_family = "wasm"))]
        #entry
        #[cfg(target_family = "wasm")]
        const _: fn() = || _ = #value;
    }
}

/// Adds a value to the program's list of those of its type.
pub fn register(value: TokenStream) -> TokenStream {
    quote!(::strachey_runtime::support::inventory::submit!(#value);)
}
