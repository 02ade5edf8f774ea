//! Passes components between relations of different `rules!`, whose macros cannot see each other's declarations.
//!
//! The rule offers all that it has, by name, and the relation takes what it needs. The function that the rule calls
//! has the number of written inputs in its name, since the components may also be written as further inputs.

use super::place::{code, temporary};
use super::signature::Signature;
use proc_macro2::TokenStream;
use quote::{format_ident, quote_spanned};
use strachey_notation::{Access, Judgment, Operand, Passing};
use syn::Ident;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

/// A component's name as a constant. With a prime it says that the rule keeps the new value.
fn tag(name: &Ident, prime: &str) -> TokenStream {
    let text = format!("{}{prime}", name.unraw());
    code!({ __search::identity(#text) })
}

fn keeper(name: &Ident, access: Access) -> Ident {
    temporary!("__{}_{name}", if access == Access::Writes { "writes" } else { "updates" })
}

fn accessor(name: &Ident) -> Ident {
    format_ident!("component_{name}", span = name.span())
}

/// The rule's side of the call.
pub fn call(
    judgment: &Judgment,
    passing: &Passing,
    arguments: &[TokenStream],
    watched: TokenStream,
) -> TokenStream {
    let (relation, span) = (&judgment.relation, judgment.relation.span());
    let (written, given) = arguments.split_at(arguments.len() - passing.given.len());
    let mut offer = quote_spanned!(span=> ());
    for (name, value) in passing.given.iter().zip(given) {
        let own = tag(name, "");
        offer = quote_spanned!(span=> (__search::Offered::<#own, _>(#value), #offer));
        if judgment.negated || passing.kept.iter().any(|(kept, ..)| kept == name) {
            let primed = tag(name, "'");
            offer = quote_spanned!(span=> (__search::Offered::<#primed, _>(#value), #offer));
        }
    }
    let method = format_ident!("{}_with_{}_inputs", judgment.method(), written.len(), span = span);
    quote_spanned!(span=> #relation::#method(__search::Watched::<#watched>, #(#written,)* &#offer, __sink))
}

/// Binds `__viewed` to the output and the components that come back. Those that the relation lacks stay as they were.
pub fn view(judgment: &Judgment, passing: &Passing, subject: &Ident) -> TokenStream {
    let (relation, span) = (&judgment.relation, judgment.relation.span());
    let view = temporary!("__view{}", judgment.inputs.len() - passing.given.len());
    let (parts, named) =
        (temporary!("__parts{}", passing.parts), passing.named.iter().map(accessor));
    let (mut fallbacks, mut setup, mut kept) = (TokenStream::new(), TokenStream::new(), Vec::new());
    for (name, own, current) in &passing.kept {
        let Some(own) = own else {
            let accessor = accessor(name);
            kept.push(code!(__view.#accessor()));
            continue;
        };
        let (keeper, ty) = (keeper(name, own.access), &own.ty);
        fallbacks.extend(code!(fn #keeper<'a, C>(&self, current: &'a C) -> &'a C { current }));
        let current = current.clone().unwrap_or_else(|| {
            let nothing = temporary!("__no_{name}");
            setup.extend(code!(let #nothing = &::strachey_runtime::List::<#ty>::new();));
            nothing
        });
        kept.push(quote_spanned!(span=> __view.#keeper(#current)));
    }
    code! {
        #setup
        let __viewed = &{
            trait __Lacking: Sized { fn #parts(self) -> Self { self } #fallbacks }
            impl<T> __Lacking for T {}
            let __view = #relation::#view(#subject).#parts();
            #(let _ = __view.#named();)*
            (__view.output(), #(#kept,)*)
        };
    }
}

impl Signature<'_> {
    /// The relation's side: some items, and its functions that take an offer.
    pub fn offered(&self) -> (TokenStream, TokenStream) {
        let (relation, inputs, output) = (self.relation, self.input_names(), self.output());
        let (vis, declared, count) = (&relation.vis, relation.inputs.len(), inputs.len());
        let (mut indices, mut bounds, mut taken) = (Vec::new(), Vec::new(), Vec::new());
        for (_, component) in relation.incoming() {
            let (ty, index) = (&component.ty, indices.push_mut(temporary!("__At{}", bounds.len())));
            let tag =
                tag(&component.name, if component.access == Access::Updates { "'" } else { "" });
            let bound = bounds.push_mut(code!(__search::Offers<#tag, #ty, #index>));
            taken.push(code!(<__Offer as #bound>::get(__offer)));
        }
        let mut functions = TokenStream::new();
        let methods: &[&str] =
            if self.iterates() { &["solve", "closure", "reach"] } else { &["solve"] };
        for written in (count > declared).then_some(count).into_iter().chain([declared]) {
            let (names, types) = (&inputs[..written], &self.inputs[..written]);
            let [bounds, taken] =
                [&bounds, &taken].map(|all| if written == declared { &all[..] } else { &[] });
            let indices = &indices[..bounds.len()];
            for method in methods {
                let (name, method) =
                    (temporary!("{method}_with_{written}_inputs"), temporary!("{method}"));
                functions.extend(code! {
                    #[doc(hidden)]
                    #vis fn #name<const WATCHED: bool, __Offer: #(#bounds +)*, #(#indices),*>(
                        _: __search::Watched<WATCHED>, #(#names: &#types,)* __offer: &__Offer, __sink: __search::Sink<#output>
                    ) -> __search::Last<#output> {
                        Self::#method::<WATCHED>(#(#names,)* #(#taken,)* __sink)
                    }
                });
            }
            let view = temporary!("__view{written}");
            let (ty, value) = match written == declared && !relation.components.is_empty() {
                true => (code!(__Labelled<'_>), code!(__Labelled(__output))),
                false => (code!(__search::Whole<'_, #output>), code!(__search::Whole(__output))),
            };
            functions
                .extend(code!(#[doc(hidden)] #vis fn #view(__output: &#output) -> #ty { #value }));
        }
        (if relation.components.is_empty() { code!() } else { self.labelled() }, functions)
    }

    /// A type that gives the output and each component by name.
    fn labelled(&self) -> TokenStream {
        let (relation, output, whole) = (self.relation, self.output(), code!(*self.0));
        let (vis, part) = (&relation.vis, |operand| self.locate(operand, &code!((#whole))).err());
        let (ty, value) = match &relation.output {
            Some(ty) => (code!(#ty), part(Operand::Output)),
            None => (code!(()), Some(code!(()))),
        };
        let mut methods = code!(#vis fn output(&self) -> &'a #ty { &#value });
        let mut types = self.outputs[usize::from(relation.output.is_some())..].iter();
        for (number, component) in relation.components.iter().enumerate() {
            let (accessor, keeper) =
                (accessor(&component.name), keeper(&component.name, component.access));
            methods.extend(if component.access == Access::Reads {
                code!(#vis fn #accessor(&self) {})
            } else {
                let (ty, value) = (types.next(), part(Operand::After(number)));
                code! {
                    #vis fn #accessor(&self) -> &'a #ty { &#value }
                    #vis fn #keeper(&self, _: &#ty) -> &'a #ty { &#value }
                }
            });
        }
        // With nothing to pass in, only the pattern says whether the components are matched as further outputs.
        if relation.incoming().next().is_none() {
            let parts = temporary!("__parts{}", self.outputs.len());
            methods.extend(code!(#vis fn #parts(self) -> __search::Whole<'a, #output> { __search::Whole(self.0) }));
        }
        code!(#vis struct __Labelled<'a>(&'a #output); impl<'a> __Labelled<'a> { #methods })
    }
}
