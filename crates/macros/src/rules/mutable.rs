//! Compiles the copy of a relation that mutants run.
//!
//! With a condition dropped, rules may overlap that the other copies take to be disjoint. So here every premise with an
//! output may have several results, and the rest of its rule is a closure. Whether a result is the last is found out as it runs.

use super::Compilation;
use super::keeper::Keeper;
use super::mutants::unless;
use super::place::{code, temporary};
use super::rule::Compiler;
use crate::with_room;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;
use strachey_notation::{Facts, Premise, Rule};
use syn::Ident;

impl Compilation<'_> {
    /// The function `__mutable`, and the list of the mutants. It finds the rules by `choose`, which takes `__errand` there.
    pub fn mutable_entry(&self, choose: TokenStream) -> TokenStream {
        let signature = &self.signature;
        let (inputs, head) = (signature.input_names(), signature.head(false));
        let call = quote!(__mutable_rules(#(#inputs,)* __sink));
        let (check, open) = (with_room(call.clone()), signature.opening(quote!(open)));
        let solve = signature.mutable_solve(self.nature, call);
        let list = self.mutants.as_ref().map(|own| own.declare());
        quote! {
            #list
            fn __mutable #head { #solve }
            fn __mutable_rules #head {
                #check
                if __mutants::is_watched() { #open }
                __mutants::judgment(__sink, &|__errand, __sink| { let _ = #choose; })
            }
        }
    }

    /// The first statement of the function that holds these groups, which runs their mutable copy if that is its errand.
    ///
    /// It stands there since rustc tells a mistake once for each function that has it.
    pub fn mutable_groups(&self, groups: &[Vec<usize>], nothing: &TokenStream) -> TokenStream {
        let Some(mutants) = &self.mutants else { return quote!() };
        let (facts, rules): (Vec<&Facts>, Vec<&Rule>) =
            self.all.of(self.number).map(|(at, rule)| (&self.analysis.facts[at], rule)).unzip();
        let (mut kept, mut keepers, mut droppers, mut attempts) =
            (Vec::new(), TokenStream::new(), Vec::new(), Vec::new());
        for group in groups {
            for at in group {
                let compiler = Compiler::new(self, rules[*at], *at, &facts);
                let dropper = droppers.push_mut(mutants.rule(rules[*at]));
                let (shared, attempt) = compiler.parts(&mut kept, quote!(#dropper.touch();));
                keepers.extend(shared);
                attempts.push(asking(attempt));
            }
            // Groups share no premise, though two may have one path.
            kept.iter_mut().for_each(String::clear);
        }
        let around = self.signature.around();
        quote! {
            if __Errand::IS_MUTABLE {
                let (__is_watched, __is_final) = (__mutants::is_watched(), true);
                let __copies = __binding::Copies::default();
                let (__around, __copied) = (#around, __copies.count());
                #keepers
                __errand.attempt(&[#(&#droppers),*], &[
                    #(&|__sink| { #attempts ::std::result::Result::Ok(::std::option::Option::None) }),*
                ]);
                return #nothing;
            }
        }
    }
}

/// The code with a variable for the constant `WATCHED`, so that one copy serves both ways.
fn asking(tokens: TokenStream) -> TokenStream {
    let replaced = |token| match token {
        TokenTree::Ident(name) if name == "WATCHED" => {
            Ident::new("__is_watched", name.span()).into()
        }
        TokenTree::Group(group) => {
            let mut new = Group::new(group.delimiter(), asking(group.stream()));
            new.set_span(group.span());
            new.into()
        }
        other => other,
    };
    tokens.into_iter().map(replaced).collect()
}

impl Compiler<'_> {
    pub fn is_mutable(&self) -> bool {
        self.own.mutants.is_some()
    }

    /// Whether this is the mutable copy, and the premise can be dropped from it.
    pub fn can_drop(&self, at: usize) -> bool {
        self.is_mutable() && self.rule.can_drop(&self.rule.premises[at])
    }

    /// The constant for a generic function. A relation's watched copy hands over to its mutable one.
    pub fn watched(&self) -> TokenStream {
        if self.is_mutable() { code!(true) } else { code!(WATCHED) }
    }

    /// A premise that can be dropped, and the rest of the rule.
    pub fn droppable(&self, at: usize, keepers: &[Option<Keeper>], nested: bool) -> TokenStream {
        let choose = keepers[at].as_ref().map(Keeper::choose);
        let (evaluate, test) = (self.evaluate(at, keepers[at], nested), self.test(at, code!()));
        let mutant = self.host(Some(at)).map(|host| host.whole());
        let (tests, rest) =
            (unless(mutant, code!(#choose #evaluate #test)), self.from(at + 1, keepers, nested));
        code!(#tests #rest)
    }

    /// A premise that may have several results, with the `rest` of the rule for each.
    pub fn choice(
        &self,
        at: usize,
        memo: Option<(Ident, TokenStream)>,
        [solve, sameness]: [TokenStream; 2],
        rest: TokenStream,
        nested: bool,
    ) -> TokenStream {
        let [choice, subject] = ["choice", "subject"].map(|name| temporary!("__{name}{at}"));
        let memo = match memo {
            Some((memo, earlier)) => code!(::std::option::Option::Some((#memo, #earlier))),
            None => code!(::std::option::Option::None),
        };
        let end = match nested {
            true => code!(let _: ::std::option::Option<()> = __last;),
            false => code!(if __last.is_some() {
                return ::std::result::Result::Ok(__last);
            }),
        };
        let no_result = self.no_result(at);
        code! {
            let (__count, __last) = __mutants::premise(#memo, #sameness, &mut #solve, &mut |#choice, #subject, __is_last| {
                let __is_final = __is_final && __is_last;
                '__rule: { #rest }
                ::std::result::Result::Ok(::std::option::Option::None)
            })?;
            #end
            if __count == 0 { #no_result }
        }
    }

    /// The test that no premise has a further result, and that the mutant spares what keeps later rules from applying.
    pub fn is_still_last(&self) -> TokenStream {
        let (own, count) = (self.facts[self.number], self.rule.premises.len());
        let mut needed = Vec::new();
        let later = self.facts.iter().enumerate().skip(self.number + 1);
        for (number, other) in later.filter(|(_, other)| !own.is_apart(other)) {
            let ours = (0..count).filter(|at| !own.without(*at).excludes(other, count));
            needed.extend(ours.map(|at| (self.number, at)));
            let theirs =
                (0..other.premises.len()).filter(|at| !own.excludes(&other.without(*at), count));
            needed.extend(theirs.map(|at| (number, at)));
        }
        if needed.is_empty() {
            return code!(__is_final);
        }
        let needed = needed.iter().map(|(rule, at)| code!((#rule, #at)));
        code!(__is_final && __mutants::are_intact(&__MUTANTS, &[#(#needed),*]))
    }

    /// Whether the mutable copy may keep a premise's result.
    pub fn may_keep(&self, at: usize, is_memo: bool) -> bool {
        match &self.rule.premises[at] {
            // Such a premise is kept with its pattern, from which a comparison may be dropped.
            Premise::Judgment(own) if own.negated => {
                own.output.iter().all(|own| own.is_irrefutable())
            }
            Premise::Judgment(own) if self.can_drop(at) => !is_memo && own.output.is_none(),
            Premise::Judgment(_) => true,
            // An expression may borrow from what lives only in the closure of an earlier premise.
            _ => self.choices(at).next().is_none(),
        }
    }
}
