//! Compiles a judgment above the bar: its arguments, its call, and the jump that a last premise may be.

use super::expression::Expressions;
use super::passing;
use super::place::{code, temporary};
use super::rule::Compiler;
use super::signature::Signature;
use proc_macro2::TokenStream;
use quote::quote_spanned;
use strachey_notation::{Judgment, Pattern, Premise, is_variable, type_name};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Type};

impl Compiler<'_> {
    fn callee(&self, judgment: &Judgment) -> Option<Signature<'_>> {
        self.own.all.relation(&judgment.relation).map(Signature::new)
    }

    /// Whether an input is the rest of a list, which is a slice where the relation may want a `Vec`.
    fn is_rest(&self, judgment: &Judgment, at: usize) -> bool {
        let is_split = self
            .rule
            .conclusion
            .inputs
            .iter()
            .chain(self.rule.premises.iter().filter_map(Premise::pattern))
            .flat_map(Pattern::all_parts)
            .any(|own| matches!(own, Pattern::Split(_)));
        let fits = |ty: &Type| {
            matches!(ty, Type::Slice(_))
                || !is_split && type_name(ty).is_some_and(|name| name == "List")
        };
        variable(&judgment.inputs[at]).is_some_and(|name| self.facts[self.number].is_rest(name))
            && !self.callee(judgment).is_some_and(|callee| fits(&callee.inputs[at]))
    }

    /// Statements that compute the inputs, and then the arguments of the call.
    pub fn arguments(
        &self,
        judgment: &Judgment,
        expressions: &mut Expressions,
    ) -> (TokenStream, Vec<TokenStream>) {
        let (callee, mut setup, mut arguments) =
            (self.callee(judgment), TokenStream::new(), Vec::new());
        let written =
            judgment.inputs.len() - judgment.passing.as_ref().map_or(0, |own| own.given.len());
        for (position, input) in judgment.inputs.iter().enumerate() {
            let (name, span) = (temporary!("__argument{position}"), input.span());
            let is_component = position >= written
                && !variable(input).is_some_and(|own| own.to_string().starts_with("__"));
            let is_lent = is_borrowed(input) && !is_component;
            let ty = callee.as_ref().map(|callee| {
                let ty = &callee.inputs[position];
                if is_lent {
                    code!(: &#ty)
                } else {
                    let ty = callee.owned_input(position);
                    code!(: #ty)
                }
            });
            let value = match input {
                _ if !is_lent => expressions.typed(input),
                Expr::Field(_) => expressions.plain(&syn::parse_quote_spanned!(span=> &#input)),
                _ if self.is_rest(judgment, position) => {
                    let held = temporary!("__held{position}");
                    setup.extend(quote_spanned!(span=> let #held = ::strachey_runtime::support::lend(#input);));
                    quote_spanned!(span=> ::strachey_runtime::support::Lent::get(&#held))
                }
                _ => expressions.plain(input),
            };
            setup.extend(code!(let #name #ty = #value;));
            let name = Ident::new(&name.to_string(), span);
            arguments.push(if is_lent { code!(#name) } else { quote_spanned!(span=> &#name) });
        }
        (setup, arguments)
    }

    /// A call that gives the judgment's results to `__sink`, and returns the last.
    fn call(
        &self,
        judgment: &Judgment,
        arguments: &[TokenStream],
        watched: TokenStream,
    ) -> TokenStream {
        let (relation, span) = (&judgment.relation, judgment.relation.span());
        match &judgment.passing {
            Some(own) => passing::call(judgment, own, arguments, watched),
            None => {
                let method = Ident::new(judgment.method(), span);
                quote_spanned!(span=> #relation::#method::<#watched>(#(#arguments,)* __sink))
            }
        }
    }

    /// The same as a closure of the sink.
    pub fn solver(
        &self,
        judgment: &Judgment,
        arguments: &[TokenStream],
        watched: TokenStream,
    ) -> TokenStream {
        let call = self.call(judgment, arguments, watched);
        code!(|__sink| #call)
    }

    /// The result of a judgment that has at most one that matters.
    pub fn only(&self, judgment: &Judgment, arguments: &[TokenStream]) -> TokenStream {
        let relation = &judgment.relation;
        if !judgment.iterates() && !self.is_mutable() {
            return quote_spanned!(relation.span()=> #relation::holds::<WATCHED>(#(#arguments),*));
        }
        let solve = self.solver(judgment, arguments, self.watched());
        code!(__search::first_of(#solve))
    }

    /// Whether a judgment has no derivation.
    pub fn absence(
        &self,
        judgment: &Judgment,
        at: usize,
        arguments: &[TokenStream],
    ) -> TokenStream {
        let (subject, is_mutable) = (temporary!("__found"), self.is_mutable());
        let (solve, fit) = (
            self.solver(judgment, arguments, code!(#is_mutable)),
            self.fit(
                judgment,
                at,
                &subject,
                code!(break '__rule),
                code!(return ::std::result::Result::Err(__search::Stop);),
            ),
        );
        let absence = code!(!__search::exists(#solve, |#subject| __search::succeeds(|| { '__rule: { #fit } ::std::result::Result::Ok(()) })));
        if is_mutable { code!(__mutants::quietly(|| #absence)) } else { absence }
    }

    /// Matches a result with the judgment's pattern, and goes on with the `rest`.
    pub fn fit(
        &self,
        judgment: &Judgment,
        at: usize,
        subject: &Ident,
        misfit: TokenStream,
        rest: TokenStream,
    ) -> TokenStream {
        let matcher = self.matcher(Some(at), misfit, judgment.passing.is_some());
        let (view, subject) = match &judgment.passing {
            Some(own) => (passing::view(judgment, own, subject), &temporary!("__viewed")),
            None => (code!(), subject),
        };
        let patterns: Vec<_> =
            judgment.output.iter().map(|pattern| (pattern, subject.clone())).collect();
        view.into_iter().chain(matcher.matching(&patterns, rest)).collect()
    }

    /// The test that the rule's results are just this premise's.
    fn is_tail(&self, judgment: &Judgment, at: usize) -> Option<TokenStream> {
        if self.item.is_some() || self.rule.branches() || self.is_mutable() {
            return None;
        }
        let is_passed = at + 1 == self.rule.premises.len()
            && !judgment.negated
            && passes_on(judgment.output.as_ref(), self.rule.conclusion.output.as_ref());
        self.is_last_chance(at).filter(|_| is_passed)
    }

    /// Leaves by a jump or a tail call, if the premise allows one.
    pub fn tail(&self, judgment: &Judgment, at: usize, arguments: &[TokenStream]) -> TokenStream {
        let (Some(is_tail), number) = (self.is_tail(judgment, at), self.number) else {
            return code!();
        };
        if let Some(jump) = self.jump(judgment) {
            return code!(if #is_tail && !__TABLED && !(WATCHED && __hooks::is_recorded()) { __SITES[#number].reach(); #jump });
        }
        let own = self.own.signature.output().to_string();
        let call = match self.own.nature.is_direct {
            true => self.only(judgment, arguments),
            false => self.call(judgment, arguments, code!(WATCHED)),
        };
        let is_alike =
            self.callee(judgment).is_some_and(|callee| callee.output().to_string() == own);
        if !is_alike {
            return code!();
        }
        code!(if #is_tail && !WATCHED { __SITES[#number].reach(); return #call; })
    }

    /// Whether the rule may end by jumping to the start of its relation.
    pub fn jumps(&self) -> bool {
        let Some(Premise::Judgment(last)) = self.rule.premises.last() else { return false };
        self.is_tail(last, self.rule.premises.len() - 1).is_some() && self.jump(last).is_some()
    }

    /// A last premise of the rule's own relation, as a jump to the start.
    fn jump(&self, judgment: &Judgment) -> Option<TokenStream> {
        let signature = &self.own.signature;
        if !judgment.relation.is_ident(&signature.relation.name) || judgment.iterates() {
            return None;
        }
        // All copies are made before any slot changes, since one input may borrow from another's slot.
        let (mut copies, mut moves) = (TokenStream::new(), TokenStream::new());
        for (position, (value, input)) in
            judgment.inputs.iter().zip(signature.input_names()).enumerate()
        {
            let (argument, slot) =
                (temporary!("__argument{position}"), temporary!("__slot{position}"));
            if variable(value)
                .is_some_and(|name| self.facts[self.number].within_input(name, position))
                && !self.is_rest(judgment, position)
            {
                moves.extend(code!(#input = #argument;));
                continue;
            }
            if is_borrowed(value) {
                if matches!(signature.inputs[position], Type::Slice(_)) {
                    return None;
                }
                copies.extend(code!(let #argument = ::std::clone::Clone::clone(#argument);));
            }
            moves.extend(code!(#slot = #argument; #input = &#slot;));
        }
        let reopen = signature.opening(code!(reopen));
        Some(
            code!(#copies #moves ::strachey_runtime::limits::step(); if WATCHED { #reopen } continue '__judgment;),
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
