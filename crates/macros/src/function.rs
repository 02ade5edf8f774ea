//! `#[denotation]` and `#[auxiliary]`: the author's function, wrapped in limits, tracing and its cache.

use crate::{closures, optimised_inline, pieces};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use strachey_notation::{Function, Piece, Role, type_argument};
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, FnArg, Ident, ItemFn, Pat, ReturnType, Stmt, Type, parse_quote};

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
    let mut call = quote!(|| #annotation #block);
    let mut before = TokenStream::new();
    if function.cached {
        call = match rewritten(function, &output) {
            Some(subject) => cached_rewriting(function, subject, &output, block, &mut before),
            None => cached(function, &output, call, &mut before),
        };
    }
    if traced {
        call = recorded(function, &output, call, &mut before);
    }
    let blame = terms
        .first()
        .filter(|_| type_argument(&output, "Lifted").is_some())
        .map(|term| quote!(.map_err(|bottom| bottom.at(#term.place()))));
    let is_bare = blame.is_none() && !traced && !function.cached;
    let recursive = names_itself(&function.item);
    let has_advice = attrs.iter().any(|attribute| attribute.path().is_ident("inline"));
    let advice = (!function.cached && !recursive && !has_advice).then(|| quote!(#[inline]));
    let statements = &block.stmts;
    let body = match plain_parameters(&item).filter(|_| !traced) {
        Some(_) if is_bare && !recursive && has_attribute(&item, quote!(inline(always))) => {
            quote!(#(#statements)*)
        }
        Some(names) if is_bare && has_attribute(&item, quote!(inline(never))) => {
            let name = &sig.ident;
            quote! {
                if !::strachey_runtime::limits::has_room() {
                    return ::strachey_runtime::limits::grow(move || #name(#(#names),*));
                }
                ::strachey_runtime::limits::step();
                #(#statements)*
            }
        }
        Some(names) => {
            let guarded = guarded(&names, call);
            quote!(let __result = #guarded; __result #blame)
        }
        None => quote!(::strachey_runtime::limits::guarded(#call) #blame),
    };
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

fn has_attribute(item: &ItemFn, wanted: TokenStream) -> bool {
    item.attrs.iter().any(|attribute| {
        attribute.meta.to_token_stream().to_string().replace(' ', "")
            == wanted.to_string().replace(' ', "")
    })
}

fn names_itself(item: &ItemFn) -> bool {
    let (body, name) = (item.block.to_token_stream().to_string(), item.sig.ident.to_string());
    body.split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '#')).any(|word| word == name)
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
fn guarded(names: &[&Ident], call: TokenStream) -> TokenStream {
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

fn cached(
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
fn rewritten<'a>(function: &'a Function, output: &Type) -> Option<&'a Ident> {
    let text = |ty: &Type| type_argument(ty, "Term").map(|form| form.to_token_stream().to_string());
    let (name, ty, _) = parameters(function).next()?;
    let borrows = parameters(function).all(|(_, ty, borrowed)| borrowed && ty.is_some());
    (borrows && text(ty?)? == text(output)?).then_some(name)
}

fn cached_rewriting(
    function: &Function,
    subject: &Ident,
    output: &Type,
    block: &syn::Block,
    before: &mut TokenStream,
) -> TokenStream {
    let (form, inline) = (type_argument(output, "Term"), optimised_inline());
    let (names, types): (Vec<_>, Vec<_>) =
        parameters(function).skip(1).map(|(name, ty, _)| (name, ty)).unzip();
    let numbers = (0..names.len()).map(syn::Index::from);
    before.extend(quote! {
        ::std::thread_local! {
            static __RESULTS: ::strachey_runtime::support::Rewrites<(#(<#types as ::std::borrow::ToOwned>::Owned,)*), #form> =
                const { ::strachey_runtime::support::Rewrites::new() };
        }
    });
    // A tail call with the same other arguments goes round a loop, unless a trace needs a node for it.
    let may_loop = function.role != Role::Denotation && closures::keeps_parameters(&function.item);
    let is = |expression: &Expr, name: &Ident| matches!(expression, Expr::Path(path) if path.path.is_ident(name));
    let mut body: Expr = parse_quote!(#block);
    crate::tails::rewrite(&mut body, &|result| {
        *result = match &*result {
            Expr::Call(call)
                if may_loop
                    && is(&call.func, function.name())
                    && call.args.len() == names.len() + 1
                    && call
                        .args
                        .iter()
                        .skip(1)
                        .zip(&names)
                        .all(|(argument, name)| is(argument, name)) =>
            {
                let next = &call.args[0];
                parse_quote!(::std::ops::ControlFlow::Continue(<#output as ::std::clone::Clone>::clone(#next)))
            }
            other => parse_quote!(::std::ops::ControlFlow::Break(#other)),
        }
    });
    quote! {
        || ::strachey_runtime::support::rewrite(
            &__RESULTS,
            #subject,
            move |__others| true #(&& __others.#numbers == *#names)*,
            move || (#(<#types as ::std::borrow::ToOwned>::to_owned(#names),)*),
            #inline |#subject: &#output| #body,
        )
    }
}

fn recorded(
    function: &Function,
    output: &Type,
    call: TokenStream,
    before: &mut TokenStream,
) -> TokenStream {
    let (name, count) = (function.name().unraw().to_string(), function.parameters.len());
    let mut template = function
        .template
        .as_ref()
        .map_or_else(|| pieces::application(&name, 0..count), |template| template.pieces.clone());
    template.extend([Piece::Text(" = ".to_owned()), Piece::Hole(count)]);
    let notation = pieces::notation(&name, &template, &[], count, 1);
    let keep = |value: TokenStream, ty: Option<&Type>| match ty {
        Some(ty) if !mentions(ty, &["&", "'"]) && function.item.sig.generics.params.is_empty() => {
            quote!(::std::option::Option::Some(::strachey_runtime::support::Probe(#value).shown()))
        }
        _ => {
            quote!(::std::option::Option::Some(::strachey_runtime::support::Probe(#value).excerpt()))
        }
    };
    let inputs = parameters(function).map(|(name, ty, borrowed)| {
        keep(if borrowed { quote!(&*#name) } else { quote!(&#name) }, ty)
    });
    let result = keep(quote!(__result), Some(output));
    before.extend(quote! {
        static __NOTATION: ::strachey_runtime::watch::Notation = #notation;
        let __operands = ::strachey_runtime::watch::is_recording().then(|| ::std::vec![#(#inputs),*]);
    });
    quote! {
        || {
            #[allow(unused_mut)]
            let mut __body = #call;
            match __operands {
                ::std::option::Option::None => __body(),
                ::std::option::Option::Some(mut __operands) => ::strachey_runtime::watch::hooks::call(&__NOTATION, __body, |__result| {
                    __operands.push(#result);
                    __operands
                }),
            }
        }
    }
}

/// Lets patterns see through the parameters that are terms.
struct SeeThrough<'a>(&'a [Ident]);

impl SeeThrough<'_> {
    fn subject(&self, subject: &mut Expr) {
        match subject {
            Expr::Tuple(tuple) => tuple.elems.iter_mut().for_each(|part| self.subject(part)),
            Expr::Path(path) if self.0.iter().any(|term| path.path.is_ident(term)) => {
                *subject = parse_quote!(::strachey_runtime::support::See(#path).get());
            }
            _ => {}
        }
    }
}

impl VisitMut for SeeThrough<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        visit_mut::visit_expr_mut(self, expression);
        match expression {
            Expr::Match(cases) => self.subject(&mut cases.expr),
            Expr::Let(test) => self.subject(&mut test.expr),
            _ => {}
        }
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        visit_mut::visit_local_mut(self, local);
        if let Some(init) = local.init.as_mut().filter(|init| {
            init.diverge.is_some() || matches!(local.pat, Pat::TupleStruct(_) | Pat::Struct(_))
        }) {
            self.subject(&mut init.expr);
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
