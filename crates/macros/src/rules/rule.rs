//! Compiles one rule into a block that returns, or is left for the next rule.

use super::expression::Expressions;
use super::facts::{Facts, polarity};
use super::pattern::Matcher;
use super::signature::Signature;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use strachey_notation::{Judgment, Pattern, Premise, Rule, Rules, free_variables, is_variable};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Type};

pub struct Compiler<'a> {
    all: &'a Rules,
    signature: &'a Signature<'a>,
    rule: &'a Rule,
    number: usize,
    /// The facts of all rules of the relation, this one's at `number`.
    facts: &'a [Facts],
}

impl<'a> Compiler<'a> {
    pub fn new(
        all: &'a Rules,
        signature: &'a Signature<'a>,
        rule: &'a Rule,
        number: usize,
        facts: &'a [Facts],
    ) -> Self {
        Compiler { all, signature, rule, number, facts }
    }

    /// `memos` lists the shared premises that earlier rules declared.
    pub fn compile(&self, memos: &mut Vec<String>) -> TokenStream {
        let (number, count) = (self.number, self.rule.premises.len());
        let mut matcher = Matcher::new(quote!(break '__rule), false);
        self.rule
            .conclusion
            .inputs
            .iter()
            .zip(self.signature.input_names())
            .for_each(|(pattern, input)| matcher.add(pattern, &input));
        let (inputs, declared) = (matcher.finish(), memos.len());
        let premises: TokenStream =
            (0..count).map(|at| self.premise(at, self.memo(at, memos))).collect();
        let cells = (declared..memos.len()).map(|key| format_ident!("__memo{key}"));
        let output = match &self.rule.conclusion.output {
            Some(output) => self.expressions(count, quote!(break '__rule)).typed(output),
            None => quote!(()),
        };
        let choice = (!self.is_last_chance(count)).then(|| {
            quote!(if !::strachey_runtime::watch::accept() {
                break '__rule;
            })
        });
        let (ty, outputs) =
            (self.signature.output(), self.signature.output_operands(&quote!(__output)));
        quote! {
            #(let #cells = ::std::cell::OnceCell::new();)*
            '__rule: {
                #inputs
                if WATCHED { __hooks::attempt(&__RULES[#number]); }
                #premises
                let __output: #ty = #output;
                if WATCHED { #choice __hooks::close(#outputs); }
                __SITES[#number].reach();
                return ::std::option::Option::Some(__output);
            }
        }
    }

    /// Whether no later rule can apply once this one has got through `stage` premises.
    fn is_last_chance(&self, stage: usize) -> bool {
        self.facts[self.number + 1..]
            .iter()
            .all(|later| self.facts[self.number].excludes(later, stage))
    }

    /// The number of the cell for a premise that another rule may evaluate too.
    fn memo(&self, at: usize, memos: &mut Vec<String>) -> Option<usize> {
        let (own, mut others) = (
            &self.facts[self.number],
            self.facts.iter().enumerate().filter(|(number, _)| *number != self.number),
        );
        others.any(|(_, other)| own.shares(at, other)).then(|| {
            memos.iter().position(|path| *path == own.premises[at]).unwrap_or_else(|| {
                memos.push(own.premises[at].clone());
                memos.len() - 1
            })
        })
    }

    /// The variables that a premise, or after the last one the output, is computed from.
    fn values(&self, at: usize) -> TokenStream {
        let expressions = self
            .rule
            .premises
            .get(at)
            .map_or(self.rule.conclusion.output.as_slice(), Premise::expressions);
        let mut names: Vec<Ident> = Vec::new();
        for name in expressions.iter().flat_map(free_variables) {
            if !names.contains(&name) && !name.to_string().starts_with("__") {
                names.push(name);
            }
        }
        let values = names.iter().map(|name| {
            let binds = |premise: &Premise| matches!(premise, Premise::Binding(pattern, _) if pattern.variables().contains(&name));
            let (label, keep) = (name.to_string(), if self.rule.premises.iter().any(binds) { quote!(excerpt) } else { quote!(shown) });
            quote!((#label, ::strachey_runtime::support::Probe(#name).#keep()))
        });
        quote!(::std::vec![#(#values),*])
    }

    fn expressions(&self, at: usize, leave: TokenStream) -> Expressions {
        let values = self.values(at);
        Expressions {
            on_bottom: Some(
                quote!(if WATCHED { __hooks::refuse(#at, #values, ::std::option::Option::None, __bottom); } #leave),
            ),
        }
    }

    fn premise(&self, at: usize, memo: Option<usize>) -> TokenStream {
        let (premise, values) = (&self.rule.premises[at], self.values(at));
        let (result, subject) = (format_ident!("__result{at}"), format_ident!("__subject{at}"));
        let mut expressions = self.expressions(
            at,
            if memo.is_some() {
                quote!(break '__premise ::std::option::Option::None)
            } else {
                quote!(break '__rule)
            },
        );
        let no_result = quote!(if WATCHED { __hooks::refuse(#at, #values, ::std::option::Option::None, ::std::option::Option::None); });
        let (setup, value) = match premise {
            Premise::Judgment(judgment) => {
                self.judgment(judgment, at, memo.is_none(), &mut expressions)
            }
            Premise::Condition(condition) => (quote!(), expressions.plain(&polarity(condition).0)),
            Premise::Binding(_, value) => (quote!(), expressions.plain(value)),
        };
        let is_judgment = matches!(premise, Premise::Judgment(_));
        let evaluate = match memo {
            None if is_judgment => quote! {
                #setup
                let #result = #value;
                let ::std::option::Option::Some(#subject) = &#result else { #no_result break '__rule };
            },
            None => quote!(let #result = #value; let #subject = &#result;),
            Some(key) => {
                let cell = format_ident!("__memo{key}");
                let value = if is_judgment {
                    quote!(let __found = #value; if __found.is_none() { #no_result } __found)
                } else {
                    quote!(::std::option::Option::Some(#value))
                };
                quote! {
                    if #cell.get().is_none() {
                        let __mark = if WATCHED { __hooks::mark() } else { 0 };
                        let _ = #cell.set('__premise: { #setup #value });
                        if WATCHED { __hooks::keep(#key, __mark); }
                    } else if WATCHED {
                        __hooks::reuse(#key);
                        if let ::std::option::Option::Some(::std::option::Option::None) = #cell.get() { #no_result }
                    }
                    let ::std::option::Option::Some(::std::option::Option::Some(#subject)) = #cell.get() else { break '__rule };
                }
            }
        };
        let keep = if is_judgment { quote!(shown) } else { quote!(excerpt) };
        let misfit = quote! {
            if WATCHED {
                let __found = ::strachey_runtime::support::Probe(#subject).#keep();
                __hooks::refuse(#at, #values, ::std::option::Option::Some(__found), ::std::option::Option::None);
            }
            break '__rule
        };
        let mut matcher = Matcher::new(misfit, !is_judgment);
        premise.pattern().into_iter().for_each(|pattern| matcher.add(pattern, &subject));
        let test = match premise {
            Premise::Condition(condition) => {
                let (wanted, truth) = (
                    polarity(condition).1,
                    quote_spanned!(condition.span()=> ::strachey_runtime::support::Peel(#subject).get()),
                );
                quote!(let __truth: &bool = #truth; if *__truth != #wanted { #no_result break '__rule })
            }
            _ => matcher.finish(),
        };
        let note = (!is_judgment).then(
            || quote!(if WATCHED && __hooks::is_recorded() { __hooks::condition(#at, #values); }),
        );
        quote!(#evaluate #test #note)
    }

    /// Statements that compute the inputs, and perhaps leave by a tail call, and then the call itself.
    fn judgment(
        &self,
        judgment: &Judgment,
        at: usize,
        may_be_tail: bool,
        expressions: &mut Expressions,
    ) -> (TokenStream, TokenStream) {
        let callee = self.all.relation(&judgment.relation).map(Signature::new);
        let (mut setup, mut arguments) = (TokenStream::new(), Vec::new());
        for (position, input) in judgment.inputs.iter().enumerate() {
            let (name, span) = (format_ident!("__argument{position}"), input.span());
            let (value, ty, passed) = match input {
                Expr::Field(_) => (
                    expressions.plain(&syn::parse_quote_spanned!(span=> &#input)),
                    None,
                    quote!(#name),
                ),
                _ if is_borrowed(input) => (expressions.plain(input), None, quote!(#name)),
                _ => (
                    expressions.typed(input),
                    callee.as_ref().map(|callee| callee.owned_input(position)),
                    quote_spanned!(span=> &#name),
                ),
            };
            let borrowed =
                callee.as_ref().map(|callee| &callee.inputs[position]).map(|ty| quote!(&#ty));
            match ty.or(borrowed) {
                Some(ty) => {
                    setup.extend(quote!(let #name: #ty = #value;));
                    arguments.push(passed);
                }
                None if is_borrowed(input) => arguments.push(value),
                None => arguments.push(quote_spanned!(span=> &#value)),
            }
        }
        let (relation, method) = (
            &judgment.relation,
            Ident::new(
                if judgment.closure { "closure" } else { "holds" },
                judgment.relation.span(),
            ),
        );
        let call = quote_spanned!(relation.span()=> #relation::#method::<WATCHED>(#(#arguments),*));
        if may_be_tail && self.is_tail(judgment, at) {
            let number = self.number;
            let same_type = callee.is_some_and(|callee| {
                callee.output().to_string() == self.signature.output().to_string()
            });
            setup.extend(match self.jump(judgment) {
                Some(jump) => quote!(if !(WATCHED && __hooks::is_recorded()) { __SITES[#number].reach(); #jump }),
                None if same_type => quote!(if !WATCHED { __SITES[#number].reach(); return #call; }),
                None => quote!(),
            });
        }
        (setup, call)
    }

    /// Whether the rule's answer is this premise's, success or failure.
    fn is_tail(&self, judgment: &Judgment, at: usize) -> bool {
        at + 1 == self.rule.premises.len()
            && passes_on(judgment.output.as_ref(), self.rule.conclusion.output.as_ref())
            && self.is_last_chance(at)
    }

    /// Whether the rule may end by jumping to the start of its relation.
    pub fn jumps(&self) -> bool {
        let Some(Premise::Judgment(last)) = self.rule.premises.last() else { return false };
        self.is_tail(last, self.rule.premises.len() - 1) && self.jump(last).is_some()
    }

    /// A last premise of the rule's own relation, as a jump to the start.
    fn jump(&self, judgment: &Judgment) -> Option<TokenStream> {
        if !judgment.relation.is_ident(&self.signature.relation.name) || judgment.closure {
            return None;
        }
        // All copies are made before any slot changes, since one input may borrow from another's slot.
        let (mut copies, mut moves) = (TokenStream::new(), TokenStream::new());
        for (position, (value, input)) in
            judgment.inputs.iter().zip(self.signature.input_names()).enumerate()
        {
            let (argument, slot) =
                (format_ident!("__argument{position}"), format_ident!("__slot{position}"));
            if variable(value)
                .is_some_and(|name| self.facts[self.number].within_input(name, position))
            {
                moves.extend(quote!(#input = #argument;));
                continue;
            }
            if is_borrowed(value) {
                if matches!(self.signature.inputs[position], Type::Slice(_)) {
                    return None;
                }
                copies.extend(quote!(let #argument = ::std::clone::Clone::clone(#argument);));
            }
            moves.extend(quote!(#slot = #argument; #input = &#slot;));
        }
        let operands = self.signature.open_operands();
        Some(
            quote!(#copies #moves ::strachey_runtime::limits::step(); if WATCHED { __hooks::reopen(&__NOTATION, #operands); } continue '__judgment;),
        )
    }
}

fn variable(expression: &Expr) -> Option<&Ident> {
    let Expr::Path(path) = expression else { return None };
    path.path.get_ident().filter(|name| is_variable(name))
}

fn is_borrowed(input: &Expr) -> bool {
    variable(input).is_some() || matches!(input, Expr::Reference(_) | Expr::Field(_))
}

/// Whether a premise's output is the conclusion's, unchanged and untested.
fn passes_on(pattern: Option<&Pattern>, output: Option<&Expr>) -> bool {
    match (pattern, output) {
        (None, None) => true,
        (Some(Pattern::Variable(name, None)), Some(output)) => variable(output) == Some(name),
        (Some(whole @ Pattern::Tuple(parts)), Some(Expr::Tuple(tuple))) => {
            let names = whole.variables();
            let distinct = (1..names.len()).all(|at| !names[..at].contains(&names[at]));
            distinct
                && parts.len() == tuple.elems.len()
                && parts.iter().zip(&tuple.elems).all(|(p, e)| passes_on(Some(p), Some(e)))
        }
        _ => false,
    }
}
