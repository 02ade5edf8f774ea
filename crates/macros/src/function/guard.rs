//! Counts a call as a step and finds it enough stack, as cheaply as the function's `#[inline]` allows.

use super::parameters;
use crate::{optimised_inline, with_room};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use strachey_notation::Function;
use syn::{Expr, FnArg, Ident, ItemFn, Pat, Stmt, parse_quote};

/// The body of a function that needs nothing else around it, if its `#[inline]` asks for a special one.
pub fn advised(function: &Function, item: &ItemFn) -> Option<TokenStream> {
    let names = plain_parameters(item)?;
    let (name, statements) = (function.name(), &item.block.stmts);
    let advice = item.attrs.iter().find(|attribute| attribute.path().is_ident("inline"))?;
    match advice.parse_args::<Ident>().ok()? {
        never if never == "never" => {
            let guard = retried(quote!(#name(#(#names),*)));
            Some(quote!(#guard #(#statements)*))
        }
        _ if is_recursive(function) => peeled(function, item),
        _ => Some(quote!(#(#statements)*)),
    }
}

pub fn is_recursive(function: &Function) -> bool {
    holds(function.item.block.to_token_stream(), function.name())
}

fn holds(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(word) => word == *name,
        TokenTree::Group(group) => holds(group.stream(), name),
        _ => false,
    })
}

/// A body whose recursive clauses only call a copy of the function, so that the others can be inlined.
fn peeled(function: &Function, item: &ItemFn) -> Option<TokenStream> {
    let (cases, mut near) = (function.clauses()?, item.block.clone());
    // The copy matches again, so matching must move nothing and repeat no work.
    let borrows = |at: &usize| parameters(function).nth(*at).is_some_and(|(.., borrowed)| borrowed);
    let is_repeatable =
        cases.subjects.iter().all(borrows) && cases.clauses.iter().all(|it| it.guard.is_none());
    let Some(Stmt::Expr(Expr::Match(body), None)) = near.stmts.last_mut().filter(|_| is_repeatable)
    else {
        return None;
    };
    let call = call_apart(function);
    for (arm, clause) in body.arms.iter_mut().zip(&cases.clauses) {
        if holds(clause.body.to_token_stream(), function.name()) {
            arm.attrs.push(parse_quote!(#[allow(unused_variables)]));
            arm.body = parse_quote!({ #call });
        }
    }
    let (whole, near) = (&item.block.stmts, &near.stmts);
    let copy = apart(function, quote!(#(#whole)*));
    Some(quote!(#copy #(#near)*))
}

/// A guarded inner function with the same signature and this body, which is never inlined.
pub fn apart(function: &Function, body: TokenStream) -> TokenStream {
    let signature = syn::Signature { ident: parse_quote!(__apart), ..function.item.sig.clone() };
    let guard = retried(call_apart(function));
    quote!(#[inline(never)] #signature { #guard #body })
}

pub fn call_apart(function: &Function) -> TokenStream {
    let names = parameters(function).map(|(name, ..)| name);
    quote!(__apart(#(#names),*))
}

/// Statements that make the call anew if the stack must grow, and otherwise count a step.
fn retried(call: TokenStream) -> TokenStream {
    let check = with_room(call);
    quote!(#check ::strachey_runtime::limits::step();)
}

/// The names of the parameters, if each is no more than a name.
fn plain_parameters(item: &ItemFn) -> Option<Vec<&Ident>> {
    let names = item.sig.inputs.iter().map(|input| match input {
        FnArg::Typed(typed) => match &*typed.pat {
            Pat::Ident(name) if name.mutability.is_none() && name.by_ref.is_none() => {
                Some(&name.ident)
            }
            _ => None,
        },
        FnArg::Receiver(_) => None,
    });
    names.collect()
}

/// What `limits::guarded` does, but the arguments go into a closure only when the stack must grow, and
/// otherwise stay in registers.
pub fn guarded(item: &ItemFn, call: TokenStream) -> TokenStream {
    let Some(names) = plain_parameters(item) else {
        return quote!(::strachey_runtime::limits::guarded(#call));
    };
    let (arguments, inline) = (quote!((#(#names,)*)), optimised_inline());
    quote! {
        {
            let (#arguments, __run) =
                ::strachey_runtime::support::taking(#arguments, #inline |#arguments| ::strachey_runtime::support::now(#inline #call));
            ::strachey_runtime::limits::step();
            if ::strachey_runtime::limits::has_room() {
                __run(#arguments)
            } else {
                ::strachey_runtime::limits::grow(move || __run(#arguments))
            }
        }
    }
}
