//! Compiles one rule into a block that returns, or is left for the next rule.
//!
//! A premise that may have several results gives all but its last to a closure, which holds a copy of the rest of the
//! rule, and returns the last. So where no choice arises a rule runs straight on, and its last premise can be a jump.

use super::Compilation;
use super::expression::Expressions;
use super::pattern::Matcher;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use strachey_notation::{Facts, Judgment, Premise, Rule, free_variables, polarity};
use syn::spanned::Spanned;
use syn::{Expr, Ident};

pub struct Compiler<'a> {
    pub own: &'a Compilation<'a>,
    pub rule: &'a Rule,
    pub number: usize,
    /// The facts of all rules of the relation, this one's at `number`.
    pub facts: &'a [&'a Facts],
}

/// Where a premise's results are kept, so that it is evaluated only once.
#[derive(Clone, Copy)]
struct Keeper {
    key: usize,
    /// Whether it holds results for each choice of earlier premises, and not just one value.
    is_memo: bool,
    /// Whether another rule has the premise too.
    is_shared: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(
        own: &'a Compilation<'a>,
        rule: &'a Rule,
        number: usize,
        facts: &'a [&'a Facts],
    ) -> Self {
        Compiler { own, rule, number, facts }
    }

    /// `kept` lists the premises that earlier rules declared keepers for.
    pub fn compile(&self, kept: &mut Vec<String>) -> TokenStream {
        let mut matcher = Matcher::new(quote!(break '__rule), false);
        for (pattern, input) in
            self.rule.conclusion.inputs.iter().zip(self.own.signature.input_names())
        {
            matcher.add(pattern, &input);
        }
        let (number, inputs, declared) = (self.number, matcher.finish(), kept.len());
        let keepers: Vec<Option<Keeper>> =
            (0..self.rule.premises.len()).map(|at| self.keeper(at, kept)).collect();
        let shared = keepers
            .iter()
            .flatten()
            .filter(|own| own.is_shared && own.key >= declared)
            .map(Keeper::declare);
        let rest = self.from(0, &keepers, false);
        quote! {
        #(#shared)*
        '__rule: {
        #inputs
        if WATCHED { __hooks::attempt(&__RULES[#number]); }
        #rest
        }
        }
    }

    /// The premises before this one that may have several results.
    pub fn choices(&self, before: usize) -> impl Iterator<Item = usize> {
        (0..before).filter(|at| self.own.analysis.is_choice(self.own.all, &self.rule.premises[*at]))
    }

    /// The test that no later rule can apply once this one has got through `stage` premises, unless one always may.
    pub fn is_last_chance(&self, stage: usize) -> Option<TokenStream> {
        let excludes = |stage| {
            self.facts[self.number + 1..]
                .iter()
                .all(|later| self.facts[self.number].excludes(later, stage))
        };
        // A later rule may fit another result of a premise.
        let choices = self
            .choices(if excludes(0) { 0 } else { stage })
            .map(|at| format_ident!("__choice{at}"));
        excludes(stage).then(|| quote!(true #(&& #choices == 0)*))
    }

    /// A premise is kept if another rule has it too, or if the rule may come back to it with nothing changed.
    fn keeper(&self, at: usize, kept: &mut Vec<String>) -> Option<Keeper> {
        let (own, premise) = (self.facts[self.number], &self.rule.premises[at]);
        let is_shared = self
            .facts
            .iter()
            .enumerate()
            .any(|(number, other)| number != self.number && own.shares(at, other));
        let is_dependent = self.choices(at).any(|choice| own.depends(at, choice));
        let is_repeated = self.choices(at).any(|choice| !own.depends(at, choice));
        let is_memo = match premise {
            _ if !is_shared && !is_repeated => return None,
            Premise::Judgment(own) if !own.negated => {
                !is_shared || is_dependent || self.choices(at + 1).any(|own| own == at)
            }
            _ if is_dependent => return None,
            // The two copies of a closure would have two types.
            Premise::Binding(_, value)
                if self.choices(at).next().is_some() && may_hold_closure(value) =>
            {
                return None;
            }
            _ => false,
        };
        let path =
            if is_shared { own.premises[at].clone() } else { format!("{} {at}", self.number) };
        let key = kept.iter().position(|other| *other == path).unwrap_or_else(|| {
            kept.push(path);
            kept.len() - 1
        });
        Some(Keeper { key, is_memo, is_shared })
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

    pub fn expressions(&self, at: usize, leave: TokenStream) -> Expressions {
        let values = self.values(at);
        Expressions {
            on_bottom: Some(
                quote!(if WATCHED { __hooks::refuse(#at, #values, ::std::option::Option::None, __bottom); } #leave),
            ),
        }
    }

    /// The rule from a premise on. It is `nested` in the closure of a premise that may have further results.
    fn from(&self, at: usize, keepers: &[Option<Keeper>], nested: bool) -> TokenStream {
        let Some(premise) = self.rule.premises.get(at) else { return self.conclusion(nested) };
        let (test, keeper) = (self.test(at), keepers[at]);
        let is_choice = self.choices(at + 1).any(|own| own == at);
        let judgment = match premise {
            Premise::Judgment(own) if is_choice || keeper.is_some_and(|own| own.is_memo) => own,
            _ => {
                let (evaluate, rest) =
                    (self.evaluate(at, keeper, nested), self.from(at + 1, keepers, nested));
                return quote!(#evaluate #test #rest);
            }
        };
        let [choice, result, subject] =
            ["choice", "result", "subject"].map(|name| format_ident!("__{name}{at}"));
        let is_first = is_choice && self.choices(at).next().is_none();
        let own =
            keepers.iter().flatten().filter(|own| is_first && !own.is_shared).map(Keeper::declare);
        let (setup, arguments) =
            self.arguments(judgment, &mut self.expressions(at, quote!(break '__rule)));
        let tail = (!nested && !keeper.is_some_and(|own| own.is_shared))
            .then(|| self.tail(judgment, at, &arguments));
        let (relation, solve) =
            (&judgment.relation, self.solver(judgment, &arguments, quote!(WATCHED)));
        let more = is_choice.then(|| {
            let rest = self.from(at + 1, keepers, true);
            quote!('__rule: { #test #rest })
        });
        let (search, view) = match keeper {
            None => (quote!(__search::premise), quote!(as_ref)),
            Some(Keeper { key, .. }) => {
                let (memo, facts) = (format_ident!("__memo{key}"), self.facts[self.number]);
                let mut earlier: Vec<usize> =
                    self.choices(at).filter(|own| facts.depends(at, *own)).collect();
                earlier.sort_by_key(|own| &facts.premises[*own]);
                let earlier = earlier.iter().map(|own| format_ident!("__choice{own}"));
                (quote!(#memo.at::<WATCHED>(&[#(#earlier),*]).premise), quote!(as_deref))
            }
        };
        let (is_whole, no_result) = (nested && is_choice, self.no_result(at));
        let rest = (!is_whole).then(|| {
            let rest = self.from(at + 1, keepers, nested);
            quote!(#test #rest)
        });
        let sameness = quote_spanned!(relation.span()=> #relation::__sameness());
        // A closure's states are distinct already.
        let sameness =
            if judgment.reflexive { quote!(#sameness.filter(|_| false)) } else { sameness };
        quote! {
        #(#own)*
        #setup
        #tail
        let (#choice, #result) = #search(#sameness, #is_whole, #solve, |#choice, #subject| { #more ::std::result::Result::Ok(()) })?;
        let ::std::option::Option::Some(#subject) = #result.#view() else {
        if #choice == 0 { #no_result }
        break '__rule
        };
        #rest
        }
    }

    fn conclusion(&self, nested: bool) -> TokenStream {
        let (number, count, signature) =
            (self.number, self.rule.premises.len(), &self.own.signature);
        let output = match &self.rule.conclusion.output {
            Some(output) => self.expressions(count, quote!(break '__rule)).typed(output),
            None => quote!(()),
        };
        let (ty, outputs) = (signature.output(), signature.output_operands(&quote!(__output)));
        let close = quote!(if WATCHED { __hooks::close(#outputs); });
        let end = if self.own.nature.is_direct {
            quote!(#close return ::std::option::Option::Some(__output);)
        } else {
            let is_last = self.is_last_chance(count).filter(|_| !nested).into_iter();
            quote! {
            #(if #is_last { #close return ::std::result::Result::Ok(::std::option::Option::Some(__output)); })*
            if WATCHED {
            __hooks::suspend(#outputs, || __search::give(__sink, __output))?;
            } else {
            __search::give(__sink, __output)?;
            }
            }
        };
        quote!(let __output: #ty = #output; __SITES[#number].reach(); #end)
    }

    fn no_result(&self, at: usize) -> TokenStream {
        let values = self.values(at);
        quote!(if WATCHED { __hooks::refuse(#at, #values, ::std::option::Option::None, ::std::option::Option::None); })
    }

    /// Evaluates a premise that has at most one result.
    fn evaluate(&self, at: usize, keeper: Option<Keeper>, nested: bool) -> TokenStream {
        let (premise, no_result) = (&self.rule.premises[at], self.no_result(at));
        let (result, subject) = (format_ident!("__result{at}"), format_ident!("__subject{at}"));
        let leave = match keeper {
            Some(_) => quote!(break '__premise ::std::option::Option::None),
            None => quote!(break '__rule),
        };
        let mut expressions = self.expressions(at, leave);
        let (setup, value) = match premise {
            Premise::Judgment(judgment) => {
                let (mut setup, arguments) = self.arguments(judgment, &mut expressions);
                setup.extend(
                    (keeper.is_none() && !nested).then(|| self.tail(judgment, at, &arguments)),
                );
                (
                    setup,
                    if judgment.negated {
                        self.absence(judgment, &arguments)
                    } else {
                        self.only(judgment, &arguments)
                    },
                )
            }
            Premise::Condition(condition) => (quote!(), expressions.plain(&polarity(condition).0)),
            Premise::Binding(_, value) => (quote!(), expressions.plain(value)),
        };
        let is_derived = derived(premise).is_some();
        let Some(Keeper { key, .. }) = keeper else {
            let view = match is_derived {
                true => {
                    quote!(let ::std::option::Option::Some(#subject) = &#result else { #no_result break '__rule };)
                }
                false => quote!(let #subject = &#result;),
            };
            return quote!(#setup let #result = #value; #view);
        };
        let cell = format_ident!("__memo{key}");
        let value = match is_derived {
            true => quote!(let __found = #value; if __found.is_none() { #no_result } __found),
            false => quote!(::std::option::Option::Some(#value)),
        };
        quote! {
        if #cell.get().is_none() {
        let __mark = WATCHED.then(__hooks::mark);
        let _ = #cell.set('__premise: { #setup #value });
        if let ::std::option::Option::Some(__mark) = __mark { __hooks::keep(#key, __mark); }
        } else if WATCHED {
        __hooks::reuse(#key);
        if let ::std::option::Option::Some(::std::option::Option::None) = #cell.get() { #no_result }
        }
        let ::std::option::Option::Some(::std::option::Option::Some(#subject)) = #cell.get() else { break '__rule };
        }
    }

    /// Leaves the rule unless the result of a premise is as it should be.
    fn test(&self, at: usize) -> TokenStream {
        let (premise, values, subject) =
            (&self.rule.premises[at], self.values(at), format_ident!("__subject{at}"));
        let keep = if derived(premise).is_some() { quote!(shown) } else { quote!(excerpt) };
        let misfit = quote! {
        if WATCHED {
        let __found = ::strachey_runtime::support::Probe(#subject).#keep();
        __hooks::refuse(#at, #values, ::std::option::Option::Some(__found), ::std::option::Option::None);
        }
        break '__rule
        };
        let no_result = self.no_result(at);
        let test = match premise {
            Premise::Judgment(own) if own.negated => {
                quote!(if !*#subject { #no_result break '__rule })
            }
            Premise::Judgment(own) => return self.fit(own, &subject, misfit),
            Premise::Condition(condition) => {
                let wanted = polarity(condition).1;
                let truth = quote_spanned!(condition.span()=> ::strachey_runtime::support::Peel(#subject).get());
                quote!(let __truth: &bool = #truth; if *__truth != #wanted { #no_result break '__rule })
            }
            Premise::Binding(pattern, _) => {
                let mut matcher = Matcher::new(misfit, true);
                matcher.add(pattern, &subject);
                matcher.finish()
            }
        };
        quote!(#test if WATCHED && __hooks::is_recorded() { __hooks::condition(#at, #values); })
    }
}

impl Keeper {
    fn declare(&self) -> TokenStream {
        let cell = format_ident!("__memo{}", self.key);
        let ty = if self.is_memo { quote!(__search::Memo) } else { quote!(::std::cell::OnceCell) };
        quote!(let #cell = #ty::new();)
    }
}

/// The judgment of a premise that has a derivation.
fn derived(premise: &Premise) -> Option<&Judgment> {
    if let Premise::Judgment(own) = premise {
        Some(&**own).filter(|own| !own.negated)
    } else {
        None
    }
}

fn may_hold_closure(value: &Expr) -> bool {
    fn has_bar(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => has_bar(group.stream()),
            token => matches!(token, TokenTree::Punct(sign) if sign.as_char() == '|'),
        })
    }
    !matches!(value, Expr::Macro(_) | Expr::Try(_)) && has_bar(value.to_token_stream())
}
