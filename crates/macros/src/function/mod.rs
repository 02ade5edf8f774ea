//! `#[denotation]` and `#[auxiliary]`: the author's function, wrapped in limits, tracing and its cache.

mod cache;
mod guard;
mod see_through;
mod trace;

use crate::{closures, optimised_inline, pieces};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use see_through::SeeThrough;
use strachey_notation::{Function, Role, type_argument};
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Expr, Ident, ItemFn, ReturnType, Stmt, Type, parse_quote};

pub fn expand(function: &Function) -> TokenStream {
    let mut item = function.item.clone();
    let clauses = function.clauses().map(|body| {
        body.clauses.iter().map(|clause| (clause.name(), clause.span())).collect::<Vec<_>>()
    });
    let traced = function.role == Role::Denotation;
    let sites = pieces::sites(
        &function.name().unraw().to_string(),
        clauses.as_deref().unwrap_or(&[(String::new(), function.name().span())]),
    );
    let terms = term_parameters(function);
    closures::rewrite(&mut item);
    SeeThrough(&terms).visit_block_mut(&mut item.block);
    if clauses.is_some() {
        mark_clauses(&mut item, traced);
    } else {
        item.block.stmts.insert(
            0,
            parse_quote!({
                __SITES[0].reach();
            }),
        );
    }

    let ItemFn { attrs, vis, sig, block, .. } = &item;
    let output: Type = match &sig.output {
        ReturnType::Type(_, ty) => (**ty).clone(),
        ReturnType::Default => parse_quote!(()),
    };
    let annotation = (!mentions(&output, &["impl"])).then(|| quote!(-> #output));
    let mut before = TokenStream::new();
    let rewriting = cache::rewritten(function, &output)
        .filter(|_| function.cached)
        .map(|subject| cache::rewriting(function, &item, subject, &output, &mut before));
    let mut call = quote!(|| #annotation #block);
    if let Some(body) = &rewriting {
        call = quote!(|| #body);
    } else if function.cached {
        call = cache::cached(function, &output, call, &mut before);
    }
    if traced {
        call = trace::recorded(function, &output, call, &mut before);
    }
    let blame = terms
        .first()
        .filter(|_| type_argument(&output, "Lifted").is_some())
        .map(|term| quote!(.map_err(|bottom| bottom.at(#term.place()))));
    let advice = if attrs.iter().any(|attribute| attribute.path().is_ident("inline")) {
        None
    } else if rewriting.is_some() && !traced {
        Some(optimised_inline())
    } else {
        (!function.cached && !guard::is_recursive(function)).then(|| quote!(#[inline]))
    };
    let is_bare = blame.is_none() && !function.cached;
    let direct = rewriting.or_else(|| guard::advised(function, &item).filter(|_| is_bare));
    let body = direct.filter(|_| !traced).unwrap_or_else(|| {
        let guarded = guard::guarded(&item, call);
        quote!(let __result = #guarded; __result #blame)
    });
    quote! {
        #(#attrs)* #advice #vis #sig {
            #[allow(unused_imports)]
            use ::strachey_runtime::support::fallbacks::*;
            #sites
            #before
            #body
        }
    }
}

pub fn stub(item: ItemFn) -> TokenStream {
    let ItemFn { attrs, vis, sig, .. } = item;
    quote!(#[allow(unused_variables)] #(#attrs)* #vis #sig { ::std::unreachable!() })
}

/// Whether the type's text holds one of these words or signs.
fn mentions(ty: &Type, marks: &[&str]) -> bool {
    let text = ty.to_token_stream().to_string();
    marks.iter().any(|mark| {
        if mark.len() == 1 {
            text.contains(mark)
        } else {
            text.split(|c: char| !c.is_alphanumeric()).any(|word| word == *mark)
        }
    })
}

/// Each parameter's name, its type without `&`, and whether it is borrowed. `self` has no type here.
fn parameters(function: &Function) -> impl Iterator<Item = (&Ident, Option<&Type>, bool)> {
    function.parameters.iter().filter_map(|parameter| {
        let name = parameter.name.as_ref()?;
        Some(match &parameter.ty {
            Some(Type::Reference(reference)) => (name, Some(&*reference.elem), true),
            other => (name, other.as_ref(), false),
        })
    })
}

fn term_parameters(function: &Function) -> Vec<Ident> {
    let is_term = |ty: Option<&Type>| ty.and_then(|ty| type_argument(ty, "Term")).is_some();
    parameters(function)
        .filter(|(_, ty, borrowed)| *borrowed && is_term(*ty))
        .map(|(name, ..)| name.clone())
        .collect()
}

fn mark_clauses(item: &mut ItemFn, traced: bool) {
    if let Some(Stmt::Expr(Expr::Match(body), None)) = item.block.stmts.last_mut() {
        for (number, arm) in body.arms.iter_mut().enumerate() {
            let name = traced.then(|| quote!(if ::strachey_runtime::watch::is_recording() { ::strachey_runtime::watch::hooks::clause(&__SITES[#number]); }));
            let right = &arm.body;
            arm.body = parse_quote!({ __SITES[#number].reach(); #name #right });
        }
    }
}
