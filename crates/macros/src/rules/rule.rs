//! Compiles one rule into a block that returns, or is left for the next rule.
//!
//! A premise that may have several results gives all but its last to a closure, which holds a copy of the rest of the
//! rule, and returns the last. So where no choice arises a rule runs straight on, and its last premise can be a jump.

use super::Compilation;
use super::expression::{Expressions, length};
use super::items::Item;
use super::keeper::Keeper;
use super::mutants::Host;
use super::pattern::Matcher;
use super::place::{self, code, temporary};
use super::text;
use proc_macro2::TokenStream;
use quote::quote_spanned;
use strachey_notation::{
    Facts, Judgment, Pattern, Premise, Rule, as_written, free_variables, item_of, polarity, ranges,
};
use syn::Ident;
use syn::spanned::Spanned;

pub struct Compiler<'a> {
    pub own: &'a Compilation<'a>,
    pub rule: &'a Rule,
    pub number: usize,
    /// The facts of all rules of the relation, this one's at `number`.
    pub facts: &'a [&'a Facts],
    /// Where the premises under a `for` are compiled as a rule of their own.
    pub item: Option<Item>,
    /// The premise before which a way to split the conclusion's context counts as of use, and how to say so.
    hit: Option<(usize, TokenStream)>,
}

impl<'a> Compiler<'a> {
    pub fn new(
        own: &'a Compilation<'a>,
        rule: &'a Rule,
        number: usize,
        facts: &'a [&'a Facts],
    ) -> Self {
        Compiler { own, rule, number, facts, item: None, hit: None }
    }

    /// `kept` lists the premises that earlier rules declared keepers for.
    pub fn compile(&self, kept: &mut Vec<String>) -> TokenStream {
        <[TokenStream; 2]>::from(self.parts(kept, code!())).into_iter().collect()
    }

    /// The keepers that it is the first to share, and the block, which does `begin` where the conclusion matches.
    pub fn parts(&self, kept: &mut Vec<String>, begin: TokenStream) -> (TokenStream, TokenStream) {
        let _place = place::at(self.rule.name.span());
        let (number, declared, inputs) = (self.number, kept.len(), &self.rule.conclusion.inputs);
        let keepers: Vec<Option<Keeper>> =
            (0..self.rule.premises.len()).map(|at| self.keeper(at, kept)).collect();
        let shared = keepers
            .iter()
            .flatten()
            .filter(|own| own.is_shared && own.key >= declared)
            .map(Keeper::declare);
        let (patterns, lengths): (Vec<_>, _) = (
            inputs.iter().zip(self.own.signature.input_names()).collect(),
            self.rule.indices.iter().map(length),
        );
        let rule =
            self.matcher(None, code!(break '__rule), false).with_hit(&patterns, true, |hit| {
                // A failure within a table may not be final.
                let early =
                    hit.iter().map(|hit| code!(if __TABLED { #hit })).collect::<TokenStream>();
                let own =
                    Compiler { hit: hit.map(|hit| (self.focused(), hit)), item: None, ..*self };
                let rest = own.from(0, &keepers, inputs.iter().any(Pattern::is_choice));
                code!(#early #begin if WATCHED { __hooks::attempt(&__RULES[#number]); } #rest)
            });
        (
            shared.collect(),
            code!('__rule: { #(let #lengths = ::std::option::Option::<usize>::None;)* #rule }),
        )
    }

    /// How many of the first premises depend only on what fills the hole of the conclusion's one context.
    fn focused(&self) -> usize {
        let parts = self.rule.conclusion.inputs.iter().flat_map(Pattern::all_parts);
        let foci: Vec<&Pattern> = parts
            .filter_map(|own| {
                if let Pattern::Plugged { focus, .. } = own { Some(&**focus) } else { None }
            })
            .collect();
        let [focus] = foci[..] else { return 0 };
        let mut known: Vec<Ident> = focus.variables().into_iter().cloned().collect();
        let is_focused = |premise: &&Premise| {
            let is_own = premise.uses().iter().all(|name| known.contains(name))
                && premise.indices().is_empty()
                && !matches!(premise, Premise::Fresh(..));
            known.extend(premise.variables());
            is_own
        };
        self.rule.premises.iter().take_while(is_focused).count()
    }

    /// In the mutable copy, a premise or else the conclusion as a place of mutants.
    pub fn host(&self, at: Option<usize>) -> Option<Host> {
        let mutants = self.own.mutants.as_ref()?;
        let text =
            |at: usize| text::premise(self.own.all, &self.rule.premises[at], &self.rule.indices);
        Some(mutants.host(self.rule, at.map(|at| ((self.number, self.stage(at)), text(at)))))
    }

    /// For the pattern of a premise, or else for the conclusion's.
    pub fn matcher<'p>(&self, at: Option<usize>, fail: TokenStream, peel: bool) -> Matcher<'p> {
        let whole = self
            .own
            .all
            .of(self.own.number)
            .nth(self.number)
            .and_then(|(_, rule)| rule.conclusion.output.as_ref());
        let lists: Vec<Ident> = whole.into_iter().flat_map(free_variables).collect();
        let items = lists
            .iter()
            .flat_map(|list| self.rule.indices.iter().map(|index| item_of(list, index)));
        Matcher::new(fail, peel, items.chain(lists.clone()).collect(), self.host(at))
    }

    /// The premise that messages tell of, for one of this rule's.
    pub fn stage(&self, at: usize) -> usize {
        self.item.as_ref().map_or(at, |item| item.stage)
    }

    /// The premises before this one that may have several results.
    pub fn choices(&self, before: usize) -> impl Iterator<Item = usize> {
        (0..before).filter(|at| {
            self.own.analysis.is_choice(self.own.all, &self.rule.premises[*at])
                && !self.can_drop(*at)
        })
    }

    /// The test that no later rule can apply once this one has got through `stage` premises, unless one always may.
    pub fn is_last_chance(&self, stage: usize) -> Option<TokenStream> {
        let excludes = |stage| {
            self.facts[self.number + 1..]
                .iter()
                .all(|later| self.facts[self.number].excludes(later, stage))
        };
        // A later rule may fit another result of a premise.
        let choices =
            self.choices(if excludes(0) { 0 } else { stage }).map(|at| temporary!("__choice{at}"));
        excludes(stage).then(|| code!(true #(&& #choices == 0)*))
    }

    /// The variables that a premise, or after the last one the output, is computed from.
    pub fn values(&self, at: usize) -> TokenStream {
        // No test sees the notes of a mutant's ⊥, and they are much of the code.
        if self.is_mutable() {
            return code!(::std::vec::Vec::new());
        }
        let used: Vec<Ident> = match self.rule.premises.get(at) {
            Some(premise @ (Premise::Each(_) | Premise::Member(_))) => premise.uses(),
            Some(premise) => premise.expressions().iter().flat_map(free_variables).collect(),
            None => self.rule.conclusion.output.iter().flat_map(free_variables).collect(),
        };
        let is_fixed = |name: &Ident| {
            self.own
                .signature
                .relation
                .components
                .iter()
                .any(|own| own.is_fixed && own.name == *name)
        };
        let mut names: Vec<Ident> = Vec::new();
        for name in used {
            if !names.contains(&name) && !name.to_string().starts_with("__") && !is_fixed(&name) {
                names.push(name);
            }
        }
        let positions = self.item.iter().flat_map(|item| &item.positions);
        let values = names.iter().map(|name| {
            let binds = |premise: &Premise| {
                matches!(premise, Premise::Binding(..) | Premise::Member(_))
                    && premise.variables().contains(name)
            };
            let (label, keep) = (
                as_written(name, &self.rule.indices),
                if self.item.is_some() || self.rule.premises.iter().any(binds) {
                    code!(excerpt)
                } else {
                    code!(shown)
                },
            );
            code!((#label, ::strachey_runtime::support::Probe(#name).#keep()))
        });
        code!(::std::vec![#(#positions,)* #(#values),*])
    }

    pub fn expressions(&self, at: usize, leave: TokenStream) -> Expressions {
        let (values, at) = (self.values(at), self.stage(at));
        Expressions::new(Some(
            code!(if WATCHED { __hooks::refuse(#at, #values, ::std::option::Option::None, __bottom); } #leave),
        ))
    }

    /// The rule from a premise on. It is `nested` in the closure of a premise that may have further results.
    pub fn from(&self, at: usize, keepers: &[Option<Keeper>], nested: bool) -> TokenStream {
        let output =
            self.rule.conclusion.output.as_ref().map_or(self.rule.name.span(), Spanned::span);
        let _place = place::at(self.rule.premises.get(at).map_or(output, Premise::span));
        let hit = self.hit.as_ref().filter(|(stage, _)| *stage == at).map(|(_, hit)| hit);
        let (lengths, rest) = match self.rule.premises.get(at) {
            Some(premise) => (premise.ranges(), self.premise(premise, at, keepers, nested)),
            None => (
                self.rule.conclusion.output.iter().flat_map(ranges).collect(),
                self.conclusion(nested),
            ),
        };
        let lengths = self.lengths(at, lengths);
        code!(#hit #lengths #rest)
    }

    fn premise(
        &self,
        premise: &Premise,
        at: usize,
        keepers: &[Option<Keeper>],
        nested: bool,
    ) -> TokenStream {
        if self.can_drop(at) {
            return self.droppable(at, keepers, nested);
        }
        let (keeper, is_choice) = (keepers[at], self.choices(at + 1).any(|own| own == at));
        let go_on =
            |nested: bool| self.test(at, self.from(at + 1, keepers, nested || premise.branches()));
        let choose = keeper.as_ref().map(Keeper::choose);
        let (setup, solve, sameness) = match premise {
            Premise::Judgment(own) if is_choice || keeper.is_some_and(|own| own.is_memo) => {
                let (mut setup, arguments) =
                    self.arguments(own, &mut self.expressions(at, code!(break '__rule)));
                setup.extend(
                    (!nested && !keeper.is_some_and(|own| own.is_shared))
                        .then(|| self.tail(own, at, &arguments)),
                );
                let relation = &own.relation;
                let sameness = quote_spanned!(relation.span()=> #relation::__sameness());
                // A closure's states are distinct already.
                (
                    setup,
                    self.solver(own, &arguments, self.watched()),
                    if own.reflexive { code!(#sameness.filter(|_| false)) } else { sameness },
                )
            }
            Premise::Each(own) if is_choice => {
                (code!(), self.items(own, at), code!(::std::option::Option::None))
            }
            _ => {
                let (evaluate, rest) = (self.evaluate(at, keeper, nested), go_on(nested));
                return code!(#choose #evaluate #rest);
            }
        };
        let [choice, result, subject] =
            ["choice", "result", "subject"].map(|name| temporary!("__{name}{at}"));
        let is_first = is_choice && self.choices(at).next().is_none();
        let own =
            keepers.iter().flatten().filter(|own| is_first && !own.is_shared).map(Keeper::declare);
        let memo = keeper.map(|Keeper { key, .. }| {
            let facts = self.facts[self.number];
            let mut earlier: Vec<usize> =
                self.choices(at).filter(|own| facts.depends(at, *own)).collect();
            earlier.sort_by_key(|own| &facts.premises[*own]);
            let earlier = earlier.iter().map(|own| temporary!("__choice{own}"));
            (temporary!("__memo{key}"), code!(&[#(#earlier),*]))
        });
        if self.is_mutable() {
            let choice = self.choice(at, memo, [solve, sameness], go_on(nested), nested);
            return code!(#(#own)* #choose #setup #choice);
        }
        let more = is_choice.then(|| {
            let rest = go_on(true);
            code!('__rule: { #rest })
        });
        let (search, view) = match memo {
            None => (code!(__search::premise), code!(as_ref)),
            Some((memo, earlier)) => {
                (code!(#memo.at::<WATCHED>(#earlier).premise), code!(as_deref))
            }
        };
        let (is_whole, no_result) =
            ((nested || premise.branches()) && is_choice, self.no_result(at));
        let rest = (!is_whole).then(|| go_on(nested));
        code! {
            #(#own)*
            #choose
            #setup
            let (#choice, #result) = #search(#sameness, #is_whole, #solve, |#choice, #subject| { #more ::std::result::Result::Ok(()) })?;
            let ::std::option::Option::Some(#subject) = #result.#view() else {
                if #choice == 0 { #no_result }
                break '__rule
            };
            #rest
        }
    }

    fn conclusion(&self, nested: bool) -> TokenStream {
        if let Some(item) = &self.item {
            return item.conclusion(nested, self.is_mutable());
        }
        let (number, count, signature) =
            (self.number, self.rule.premises.len(), &self.own.signature);
        let output = match &self.rule.conclusion.output {
            Some(output) => self.expressions(count, code!(break '__rule)).typed(output),
            None => code!(()),
        };
        let (ty, outputs) = (signature.output(), signature.output_operands(&code!(__output)));
        let close = code!(if WATCHED { __hooks::close(#outputs); });
        let end = if self.own.nature.is_direct {
            code!(#close return ::std::option::Option::Some(__output);)
        } else {
            let is_last = self.is_last_chance(count).filter(|_| !nested).into_iter();
            let is_last = is_last.map(|usual| {
                let still = self.is_mutable().then(|| self.is_still_last()).into_iter();
                code!(#usual #(&& #still)*)
            });
            code! {
                #(if #is_last { #close return ::std::result::Result::Ok(::std::option::Option::Some(__output)); })*
                if WATCHED {
                    __hooks::suspend(#outputs, || __search::give(__sink, __output))?;
                } else {
                    __search::give(__sink, __output)?;
                }
            }
        };
        code!(let __output: #ty = #output; __SITES[#number].reach(); #end)
    }

    pub fn no_result(&self, at: usize) -> TokenStream {
        // An item has told why it failed.
        if let Some(Premise::Each(_)) = self.rule.premises.get(at) {
            return code!();
        }
        let (values, at) = (self.values(at), self.stage(at));
        match self.is_mutable() {
            true => code!(if WATCHED { __mutants::refuse(#at); }),
            false => {
                code!(if WATCHED { __hooks::refuse(#at, #values, ::std::option::Option::None, ::std::option::Option::None); })
            }
        }
    }

    /// Evaluates a premise that has at most one result.
    pub fn evaluate(&self, at: usize, keeper: Option<Keeper>, nested: bool) -> TokenStream {
        let (premise, no_result) = (&self.rule.premises[at], self.no_result(at));
        let (result, subject) = (temporary!("__result{at}"), temporary!("__subject{at}"));
        let leave = match keeper {
            Some(_) => code!(break '__premise ::std::option::Option::None),
            None => code!(break '__rule),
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
                        self.absence(judgment, at, &arguments)
                    } else {
                        self.only(judgment, &arguments)
                    },
                )
            }
            Premise::Condition(condition) => (code!(), expressions.plain(&polarity(condition).0)),
            Premise::Binding(_, value) => (code!(), expressions.plain(value)),
            Premise::Member(own) => (code!(), expressions.plain(&own.collection)),
            Premise::Fresh(name, sort) => {
                (code!(), quote_spanned!(name.span()=> __binding::fresh::<#sort>(&__around)))
            }
            Premise::Each(own) => {
                let solve = self.items(own, at);
                (code!(), code!(__search::first_of(#solve)))
            }
        };
        let is_derived = derived(premise).is_some() || matches!(premise, Premise::Each(_));
        let Some(Keeper { key, .. }) = keeper else {
            let view = match is_derived {
                true => {
                    code!(let ::std::option::Option::Some(#subject) = &#result else { #no_result break '__rule };)
                }
                false => code!(let #subject = &#result;),
            };
            return code!(#setup let #result = #value; #view);
        };
        let cell = temporary!("__memo{key}");
        let value = match is_derived {
            true => code!(let __found = #value; if __found.is_none() { #no_result } __found),
            false => code!(::std::option::Option::Some(#value)),
        };
        code! {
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

    /// Goes on with the rest of the rule if the result of a premise is as it should be.
    pub fn test(&self, at: usize, rest: TokenStream) -> TokenStream {
        let (premise, values, subject) =
            (&self.rule.premises[at], self.values(at), temporary!("__subject{at}"));
        let (stage, no_result) = (self.stage(at), self.no_result(at));
        let keep = if derived(premise).is_some() { code!(shown) } else { code!(excerpt) };
        let misfit = match self.is_mutable() {
            true => code!(if WATCHED { __mutants::refuse(#stage); } break '__rule),
            false => code! {
                if WATCHED {
                    let __found = ::strachey_runtime::support::Probe(#subject).#keep();
                    __hooks::refuse(#stage, #values, ::std::option::Option::Some(__found), ::std::option::Option::None);
                }
                break '__rule
            },
        };
        let (refuse, near) = (
            code!(#no_result break '__rule),
            |how: TokenStream| code!(let __around = (&__around, ::strachey_runtime::support::Probe(#subject).#how());),
        );
        let noted = |values: &TokenStream| {
            (!self.is_mutable()).then(|| code!(if WATCHED && __hooks::is_recorded() { __hooks::condition(#stage, #values); }))
        };
        let (holds, made) = (noted(&values), near(code!(made)));
        match premise {
            Premise::Judgment(own) if own.negated => code!(if !*#subject { #refuse } #holds #rest),
            Premise::Judgment(own) => {
                [near(code!(near)), self.fit(own, at, &subject, misfit, rest)].into_iter().collect()
            }
            Premise::Condition(condition) => {
                let (wanted, truth) = (
                    polarity(condition).1,
                    quote_spanned!(condition.span()=> ::strachey_runtime::support::Peel(#subject).get()),
                );
                code!(let __truth: &bool = #truth; if *__truth != #wanted { #refuse } #holds #rest)
            }
            Premise::Binding(pattern, _) => [
                made,
                self.matcher(Some(at), misfit, true)
                    .matching(&[(pattern, subject.clone())], code!(#holds #rest)),
            ]
            .into_iter()
            .collect(),
            Premise::Member(own) if own.negated || self.can_drop(at) => {
                let not = (!own.negated).then(|| code!(!));
                let search = self.matcher(Some(at), code!(break '__rule), true).among(
                    &own.pattern,
                    &Ident::new(&subject.to_string(), own.collection.span()),
                    code!(return ::std::result::Result::Err(__search::Stop);),
                );
                code!(if #not __search::succeeds(|| { '__rule: { #search } ::std::result::Result::Ok(()) }) { #refuse } #holds #rest)
            }
            Premise::Member(own) => [
                made,
                self.matcher(Some(at), refuse, true).among(
                    &own.pattern,
                    &Ident::new(&subject.to_string(), own.collection.span()),
                    code!(#holds #rest),
                ),
            ]
            .into_iter()
            .collect(),
            Premise::Fresh(name, _) => {
                let label = premise
                    .variables()
                    .iter()
                    .map(|name| as_written(name, &self.rule.indices))
                    .collect::<String>();
                let holds = noted(&code!(
                    ::std::vec![(#label, ::strachey_runtime::support::Probe(#subject).shown())]
                ));
                code!(let #name = #subject; let __around = (&__around, __binding::Near(#subject)); #holds #rest)
            }
            Premise::Each(own) => [self.collect(own, &subject), rest].into_iter().collect(),
        }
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
