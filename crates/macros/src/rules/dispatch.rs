//! Finds the rules that can apply, by the constructors in the inputs.
//!
//! Rules whose conclusions overlap form a group, and at most one group matches. Each group is a
//! function, so that a deep derivation pays only for the frames of the rules that it uses, and the
//! choice among them is inlined at each premise. The groups that end in a jump share one loop.

use super::Compilation;
use super::pattern::Matcher;
use super::rule::Compiler;
use crate::{optimised_inline, with_room};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use strachey_notation::{Facts, Pattern, Premise, Rule};
use syn::Ident;

/// The functions that hold the rules, and the body that chooses among them. They hold the `mutable` copy too.
pub fn compile(own: &Compilation, mutable: &Compilation) -> (TokenStream, TokenStream) {
    let signature = &own.signature;
    let (facts, rules): (Vec<&Facts>, Vec<&Rule>) =
        own.all.of(own.number).map(|(at, rule)| (&own.analysis.facts[at], rule)).unzip();
    let (inputs, output) = (signature.input_names(), signature.output());
    let head = signature.head_with(own.nature.is_direct, quote!(__errand: __Errand,));
    let (sink, nothing) = match own.nature.is_direct {
        true => (quote!(), quote!(::std::option::Option::None)),
        false => (quote!(__sink), quote!(::std::result::Result::Ok(::std::option::Option::None))),
    };
    let call = |function: &Ident| quote!(#function::<WATCHED, _>(#(#inputs,)* __errand, #sink));
    let define = |function: &Ident, inline: TokenStream, body: TokenStream| quote!(#inline fn #function<const WATCHED: bool, __Errand: __mutants::Errand<#output>> #head { #body });
    let stuck = quote!(if WATCHED { __hooks::stuck(); } #nothing);
    let (copies, around) =
        (quote!(let __copies = __binding::Copies::default();), signature.around());
    let around = quote!(let (__around, __copied) = (#around, __copies.count()););
    let (looping, other) = (format_ident!("__looping"), format_ident!("__other"));
    let [mut functions, mut loop_entries, mut loop_body, mut others] =
        <[TokenStream; 4]>::default();
    let mut loop_groups = Vec::new();
    for group in groups(&facts) {
        let compilers: Vec<Compiler> =
            group.iter().map(|at| Compiler::new(own, rules[*at], *at, &facts)).collect();
        let mut memos = Vec::new();
        let attempts: TokenStream =
            compilers.iter().map(|compiler| compiler.compile(&mut memos)).collect();
        let entries = |function: &Ident| {
            group
                .iter()
                .map(|at| entry(rules[*at], &inputs, call(function)))
                .collect::<TokenStream>()
        };
        if compilers.iter().any(Compiler::jumps) {
            loop_entries.extend(entries(&looping));
            loop_body.extend(quote!({ #around #attempts }));
            loop_groups.push(group);
            continue;
        }
        let function = format_ident!("__group{}", group[0]);
        let premises =
            group.iter().flat_map(|at| &rules[*at].premises).flat_map(Premise::all_parts);
        let judgments = premises.filter(|premise| matches!(premise, Premise::Judgment(_))).count();
        let check = (judgments > 0).then(|| with_room(call(&function)));
        let inline = if judgments > 1 { quote!(#[inline(never)]) } else { quote!(#[inline]) };
        others.extend(entries(&function));
        let mutable = mutable.mutable_groups(&[group], &nothing);
        functions.extend(define(
            &function,
            inline,
            quote!(#mutable #check #copies #around #attempts #stuck),
        ));
    }
    let rest = call(&other);
    functions.extend(define(&other, optimised_inline(), quote!(#others #stuck)));
    if !loop_body.is_empty() {
        let slots = (0..inputs.len()).map(|at| {
            let (slot, ty) = (format_ident!("__slot{at}"), signature.owned_input(at));
            quote!(let mut #slot: #ty;)
        });
        let (mutable, check) =
            (mutable.mutable_groups(&loop_groups, &nothing), with_room(call(&looping)));
        let body = quote! {
            #mutable
            #check
            #copies
            #(#slots)*
            #(let mut #inputs = #inputs;)*
            '__judgment: loop {
                #loop_body
                return #rest;
            }
        };
        functions.extend(define(&looping, quote!(#[inline(never)]), body));
    }
    let (choose, watched, open) =
        (format_ident!("__choose"), format_ident!("__watched"), signature.opening(quote!(open)));
    let (chosen, observed) = (call(&choose), call(&watched));
    functions.extend(define(&choose, optimised_inline(), quote!(#loop_entries #rest)));
    functions.extend(define(&watched, quote!(#[inline(never)]), quote!(#open #chosen)));
    functions
        .extend(mutable.mutable_entry(quote!(#choose::<false, _>(#(#inputs,)* __errand, #sink))));
    (
        functions,
        quote!(let __errand = (); ::strachey_runtime::limits::step(); if WATCHED { #observed } else { #chosen }),
    )
}

/// The indices of the rules, in groups that exclude each other. Each group keeps its rules' order.
fn groups(facts: &[&Facts]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (number, own) in facts.iter().enumerate() {
        let overlapping =
            groups.extract_if(.., |group| group.iter().any(|other| !own.is_apart(facts[*other])));
        let mut group: Vec<usize> = overlapping.flatten().chain([number]).collect();
        group.sort_unstable();
        groups.push(group);
    }
    groups
}

/// Makes the call if the inputs have the constructors that the rule's conclusion asks for.
fn entry(rule: &Rule, inputs: &[Ident], call: TokenStream) -> TokenStream {
    let skeletons: Vec<Pattern> = rule.conclusion.inputs.iter().map(skeleton).collect();
    let patterns: Vec<_> = skeletons.iter().zip(inputs.iter().cloned()).collect();
    let tests = Matcher::testing(quote!(break '__entry)).matching(&patterns, quote!(return #call;));
    quote!('__entry: { #tests })
}

/// The pattern without its variables and comparisons.
fn skeleton(pattern: &Pattern) -> Pattern {
    match pattern.unnamed() {
        Pattern::Constructor { path, fields, open } => {
            let fields =
                fields.iter().map(|(member, field)| (member.clone(), skeleton(field))).collect();
            Pattern::Constructor { path: path.clone(), fields, open: *open }
        }
        Pattern::Tuple(parts) => Pattern::Tuple(parts.iter().map(skeleton).collect()),
        Pattern::List(items, rest) => Pattern::List(
            items.iter().map(skeleton).collect(),
            rest.as_ref().map(|_| Box::new(Pattern::Any)),
        ),
        Pattern::Literal(literal) => Pattern::Literal(literal.clone()),
        _ => Pattern::Any,
    }
}
