//! The Rust interface of a relation, with its components as ordinary inputs and outputs.

use crate::pieces;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use strachey_notation::{Access, Operand, Piece, Relation};
use syn::ext::IdentExt;
use syn::{Ident, Type, parse_quote};

const ARROWS: [char; 12] = ['→', '⇒', '⟶', '⟹', '▷', '▹', '⊳', '↦', '⟼', '↝', '⇝', '⇓'];

pub struct Signature<'a> {
    pub relation: &'a Relation,
    pub inputs: Vec<Type>,
    pub outputs: Vec<Type>,
}

/// One value as itself, and any other number as a tuple.
pub fn bundle(parts: &[impl ToTokens]) -> TokenStream {
    if let [only] = parts { only.to_token_stream() } else { quote!((#(#parts),*)) }
}

fn keep(value: TokenStream) -> TokenStream {
    quote!(::strachey_runtime::support::Probe(#value).shown())
}

impl<'a> Signature<'a> {
    pub fn new(relation: &'a Relation) -> Self {
        let inputs = relation
            .inputs
            .iter()
            .chain(relation.incoming().map(|(_, component)| &component.ty))
            .cloned()
            .collect();
        let outgoing =
            relation.outgoing().map(|(_, component)| match (&component.ty, component.access) {
                (item, Access::Writes) => parse_quote!(::strachey_runtime::List<#item>),
                (ty, _) => ty.clone(),
            });
        Signature {
            relation,
            inputs,
            outputs: relation.output.iter().cloned().chain(outgoing).collect(),
        }
    }

    pub fn output(&self) -> TokenStream {
        bundle(&self.outputs)
    }

    pub fn input_names(&self) -> Vec<Ident> {
        (0..self.inputs.len()).map(|at| format_ident!("__input{at}")).collect()
    }

    pub fn parameters(&self) -> TokenStream {
        let (inputs, types) = (self.input_names(), &self.inputs);
        quote!(#(#inputs: &#types),*)
    }

    pub fn owned_input(&self, at: usize) -> TokenStream {
        match &self.inputs[at] {
            Type::Slice(syn::TypeSlice { elem, .. }) => quote!(::std::vec::Vec<#elem>),
            ty => ty.to_token_stream(),
        }
    }

    /// The declared inputs as one type.
    pub fn configuration(&self) -> TokenStream {
        bundle(&self.relation.inputs)
    }

    /// Whether the output can be fed back in, which a closure needs.
    pub fn iterates(&self) -> bool {
        self.relation.output.as_ref().is_some_and(|output| {
            output.to_token_stream().to_string() == self.configuration().to_string()
        })
    }

    /// Where an operand is among the inputs, or else how to reach it from `output`.
    pub fn locate(&self, operand: Operand, output: &TokenStream) -> Result<Ident, TokenStream> {
        let relation = self.relation;
        let part =
            |at: usize| if self.outputs.len() == 1 { output.clone() } else { field(output, at) };
        match operand {
            Operand::Input(at) => Ok(self.input_names().swap_remove(at)),
            Operand::Before(c) => Ok(self.input_names().swap_remove(
                relation.inputs.len() + relation.incoming().take_while(|(n, _)| *n < c).count(),
            )),
            Operand::Output => Err(part(0)),
            Operand::OutputPart(at) => Err(field(&part(0), at)),
            Operand::After(c) => Err(part(
                usize::from(relation.output.is_some())
                    + relation.outgoing().take_while(|(n, _)| *n < c).count(),
            )),
        }
    }

    /// The operands of a judgment that is still to be derived.
    pub fn open_operands(&self) -> TokenStream {
        let operands = self.relation.operands().into_iter().map(|operand| {
            match self.locate(operand, &quote!()) {
                Ok(input) => {
                    let input = keep(quote!(#input));
                    quote!(::std::option::Option::Some(#input))
                }
                Err(_) => quote!(::std::option::Option::None),
            }
        });
        quote!(::std::vec![#(#operands),*])
    }

    /// The operands that `open_operands` left out.
    pub fn output_operands(&self, output: &TokenStream) -> TokenStream {
        let operands = self
            .relation
            .operands()
            .into_iter()
            .filter_map(|operand| self.locate(operand, output).err())
            .map(|part| keep(quote!(&#part)));
        quote!(::std::vec![#(#operands),*])
    }

    pub fn notation(&self) -> TokenStream {
        let (relation, operands) = (self.relation, self.relation.operands());
        let (name, inputs) = (relation.name.unraw().to_string(), relation.inputs.len());
        let outputs = operands
            .iter()
            .filter(|operand| matches!(operand, Operand::Output | Operand::OutputPart(_)))
            .count();
        let text = |text: &str| Piece::Text(text.to_owned());
        let mut pieces =
            relation.template.as_ref().map(|template| template.pieces.clone()).unwrap_or_else(
                || {
                    let output = match outputs {
                        0 => Vec::new(),
                        1 => vec![text(" ⇒ "), Piece::Hole(inputs)],
                        _ => pieces::application(" ⇒ ", inputs..inputs + outputs),
                    };
                    [pieces::application(&name, 0..inputs), output].concat()
                },
            );
        let placed = |at: &usize| {
            relation.omitted.contains(at)
                || matches!(operands[*at], Operand::Before(c) if relation.components[c].is_fixed)
                || relation.template.as_ref().is_some_and(|template| template.shows(*at))
        };
        let mut labels = Vec::new();
        for (number, component) in relation.components.iter().enumerate() {
            let own = (0..operands.len()).filter(
                |at| matches!(operands[*at], Operand::Before(c) | Operand::After(c) if c == number),
            );
            for (nth, at) in own.filter(|at| !placed(at)).enumerate() {
                let lead = if labels.is_empty() { " [" } else { ", " };
                labels.extend([
                    if nth == 0 {
                        text(&format!("{lead}{} = ", component.name))
                    } else {
                        text(" → ")
                    },
                    Piece::Hole(at),
                ]);
            }
        }
        let closing = (!labels.is_empty()).then(|| text("]"));
        pieces.extend(labels.into_iter().chain(closing));
        pieces::notation(
            &name,
            &pieces,
            [&marked(&pieces, "!"), &marked(&pieces, "*")],
            inputs,
            outputs,
        )
    }

    /// The parameters and the result of a function that holds rules.
    pub fn head(&self, is_direct: bool) -> TokenStream {
        self.head_with(is_direct, quote!())
    }

    /// The same with `more` parameters after the inputs.
    pub fn head_with(&self, is_direct: bool, more: TokenStream) -> TokenStream {
        let (inputs, types, output) = (self.input_names(), &self.inputs, self.output());
        match is_direct {
            true => quote!((#(#inputs: &#types,)* #more) -> ::std::option::Option<#output>),
            false => {
                quote!((#(#inputs: &#types,)* #more __sink: __search::Sink<#output>) -> __search::Last<#output>)
            }
        }
    }

    /// The inputs, for the names in them.
    pub fn around(&self) -> TokenStream {
        self.input_names().iter().fold(
            quote!(()),
            |rest, input| quote!((#rest, ::strachey_runtime::support::Probe(#input).near())),
        )
    }

    /// Copies of the inputs that can be compared, where their types allow it.
    pub fn stored(&self) -> TokenStream {
        let inputs = self.input_names();
        quote!(::std::vec![#(::strachey_runtime::support::Probe(#inputs).stored()),*])
    }

    /// Tells the watcher by this hook that the judgment of the inputs is to be derived.
    pub fn opening(&self, hook: TokenStream) -> TokenStream {
        let (operands, stored) = (self.open_operands(), self.stored());
        quote!(__hooks::#hook(&__NOTATION, #operands); __hooks::probe(&|| #stored);)
    }
}

pub fn field(value: &TokenStream, at: usize) -> TokenStream {
    let at = syn::Index::from(at);
    quote!((#value).#at)
}

/// The template with a sign raised after its arrow.
fn marked(pieces: &[Piece], sign: &str) -> Vec<Piece> {
    let star = Piece::Sup(Box::new(Piece::Text(sign.to_owned())));
    for (at, piece) in pieces.iter().enumerate() {
        if let Piece::Text(text) = piece
            && let Some((start, arrow)) = text.match_indices(ARROWS).next()
        {
            let (before, after) = text.split_at(start + arrow.len());
            return [
                &pieces[..at],
                &[Piece::Text(before.to_owned()), star, Piece::Text(after.to_owned())],
                &pieces[at + 1..],
            ]
            .concat();
        }
    }
    [pieces, &[star]].concat()
}
