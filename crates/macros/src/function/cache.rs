//! The option `cached`.

use super::{guard, parameters};
use crate::{closures, optimised_inline, tails};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use strachey_notation::{Function, Role, type_argument};
use syn::{Expr, Ident, ItemFn, Type, parse_quote};

/// Wraps a closure in a table of all its results.
pub fn cached(
    function: &Function,
    output: &Type,
    call: TokenStream,
    before: &mut TokenStream,
) -> TokenStream {
    let types = parameters(function).map(|(_, ty, _)| ty);
    let keys = parameters(function)
        .map(|(name, ty, _)| quote!(<#ty as ::std::borrow::ToOwned>::to_owned(&#name)));
    let copies = parameters(function)
        .filter(|(.., borrowed)| !borrowed)
        .map(|(name, ..)| quote!(let #name = ::std::clone::Clone::clone(&#name);));
    before.extend(quote! {
        ::std::thread_local! {
            static __RESULTS: ::strachey_runtime::support::Table<(#(<#types as ::std::borrow::ToOwned>::Owned,)*), #output> =
                ::std::default::Default::default();
        }
    });
    quote! {
        || ::strachey_runtime::support::cached(
            &__RESULTS,
            (#(#keys,)*),
            |result| ::strachey_runtime::support::Probe(result).is_bottom(),
            || { #(#copies)* let __body = #call; __body() },
        )
    }
}

/// The first parameter, if the function takes a term to a term of the same kind and borrows all its arguments.
pub fn rewritten<'a>(function: &'a Function, output: &Type) -> Option<&'a Ident> {
    let text = |ty: &Type| type_argument(ty, "Term").map(|form| form.to_token_stream().to_string());
    let (name, ty, _) = parameters(function).next()?;
    let borrows = parameters(function).all(|(_, ty, borrowed)| borrowed && ty.is_some());
    (borrows && text(ty?)? == text(output)?).then_some(name)
}

/// The body of such a function. It is small enough to inline, and calls the rest only for a term that may change.
pub fn rewriting(
    function: &Function,
    item: &ItemFn,
    subject: &Ident,
    output: &Type,
    before: &mut TokenStream,
) -> TokenStream {
    let (form, inline) = (type_argument(output, "Term"), optimised_inline());
    let (names, types): (Vec<_>, Vec<_>) =
        parameters(function).skip(1).map(|(name, ty, _)| (name, ty)).unzip();
    let numbers = (0..names.len()).map(syn::Index::from);
    let are_others = quote!(move |__others| true #(&& __others.#numbers == *#names)*);
    let (cache, call) =
        (quote!(::strachey_runtime::support::rewrites), guard::call_apart(function));
    let body = with_tail_calls(function, item, &names, output);
    before.extend(quote! {
        ::std::thread_local! {
            static __RESULTS: #cache::Rewrites<(#(<#types as ::std::borrow::ToOwned>::Owned,)*), #form> =
                const { #cache::Rewrites::new() };
        }
    });
    before.extend(guard::apart(
        function,
        quote! {
            if !#cache::is_ready(&__RESULTS, #are_others) {
                let __others = (#(<#types as ::std::borrow::ToOwned>::to_owned(#names),)*);
                return #cache::switch(&__RESULTS, __others, move || #call);
            }
            #cache::rewrite(&__RESULTS, #subject, #inline |#subject: &#output| #body)
        },
    ));
    quote! {
        if #cache::is_fixed(&__RESULTS, #subject, #are_others) { ::std::clone::Clone::clone(#subject) } else { #call }
    }
}

/// The body as a `ControlFlow`: a tail call with the same other arguments goes round a loop, unless a
/// trace needs a node for it.
fn with_tail_calls(function: &Function, item: &ItemFn, others: &[&Ident], output: &Type) -> Expr {
    let may_loop = function.role != Role::Denotation && closures::keeps_parameters(&function.item);
    let is = |expression: &Expr, name: &Ident| matches!(expression, Expr::Path(path) if path.path.is_ident(name));
    let loops = |call: &syn::ExprCall| {
        may_loop
            && is(&call.func, function.name())
            && call.args.len() == others.len() + 1
            && call.args.iter().skip(1).zip(others).all(|(argument, name)| is(argument, name))
    };
    let block = &item.block;
    let mut body: Expr = parse_quote!(#block);
    tails::rewrite(&mut body, &|result| {
        *result = match &*result {
            Expr::Call(call) if loops(call) => {
                let next = &call.args[0];
                parse_quote!(::std::ops::ControlFlow::Continue(<#output as ::std::clone::Clone>::clone(#next)))
            }
            other => parse_quote!(::std::ops::ControlFlow::Break(#other)),
        }
    });
    body
}
