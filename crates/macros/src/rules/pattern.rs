//! Compiles a rule's pattern into a sequence of tests. Every subject and every variable is a reference.
//!
//! Where a pattern may match in several ways, the tests that follow and the rest of the rule stand in a loop or a closure.

use super::expression::Expressions;
use super::mutants::{Host, unless};
use super::place::{self, code, temporary};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use std::collections::VecDeque;
use strachey_notation::{Pattern, Segment, is_variable, member_name};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Member};

/// Work that waits until the simple tests have passed.
pub(super) type Deferred<'a> = Box<dyn FnOnce(&mut Matcher<'a>) + 'a>;

#[derive(Default)]
pub struct Matcher<'a> {
    /// Leaves the rule, or goes on to the next way to match.
    pub(super) fail: TokenStream,
    /// Whether parts may be references themselves, as in the result of any expression.
    pub(super) peel: bool,
    /// Whether binders are renamed where they clash with `__around`.
    pub(super) opens: bool,
    /// The variables that the rule's result is made from.
    pub(super) exposed: Vec<Ident>,
    pub(super) temporaries: usize,
    pub(super) bound: Vec<Ident>,
    /// All variables of the patterns.
    pub(super) variables: Vec<Ident>,
    pub(super) tests: TokenStream,
    /// These come last, so that they can use any variable of the pattern.
    pub(super) comparisons: TokenStream,
    pub(super) deferred: VecDeque<Deferred<'a>>,
    /// Each puts the tests so far, and a loop or a closure, round what follows.
    pub(super) layers: Vec<Box<dyn FnOnce(TokenStream) -> TokenStream>>,
    /// In a grammar of contexts, the statements that take `__way` on to the subject.
    pub(super) turns: TokenStream,
    /// There, what goes on at the hole.
    pub(super) ending: TokenStream,
    /// Counts a way to split a context as one that may be of use. It is taken by whoever first depends on more than the focus.
    pub(super) hit: Option<TokenStream>,
    /// Whether the rule will do that itself, if the pattern need not.
    pub(super) leaves_hit: bool,
    /// In a relation's mutable copy, where the pattern stands.
    pub(super) host: Option<Host>,
    /// The mutants of its comparisons so far, by the address of what they drop.
    pub(super) mutants: Vec<(*const (), TokenStream)>,
}

impl<'a> Matcher<'a> {
    /// For a rule. `fail` leaves it.
    pub fn new(fail: TokenStream, peel: bool, exposed: Vec<Ident>, host: Option<Host>) -> Self {
        Matcher { fail, peel, exposed, host, opens: true, ..Matcher::default() }
    }

    /// For patterns that only test.
    pub fn testing(fail: TokenStream) -> Self {
        Matcher { fail, ..Matcher::default() }
    }

    /// Matches some subjects, and then goes on with `rest`, once for each way.
    pub fn matching(self, patterns: &[(&'a Pattern, Ident)], rest: TokenStream) -> TokenStream {
        self.with_hit(patterns, false, |_| rest)
    }

    /// The same for the items of a collection.
    pub fn among(
        mut self,
        pattern: &'a Pattern,
        subject: &Ident,
        rest: TokenStream,
    ) -> TokenStream {
        let (item, fail) = (self.temporary(), self.branch());
        self.repeat(
            quote_spanned!(subject.span()=> for #item in #subject.iter()),
            code!(let #item = &#item;),
        );
        self.variables.extend(pattern.variables().into_iter().cloned());
        self.add(pattern, &item);
        self.finish(Some(fail), |_| rest)
    }

    /// As [`matching`](Self::matching). If it `leaves` the [hit](Self::hit) of a last context to `rest`, that gets it.
    pub fn with_hit(
        mut self,
        patterns: &[(&'a Pattern, Ident)],
        leaves: bool,
        rest: impl FnOnce(Option<TokenStream>) -> TokenStream,
    ) -> TokenStream {
        let fail = patterns.iter().any(|(pattern, _)| pattern.is_choice()).then(|| self.branch());
        self.leaves_hit = leaves;
        self.variables
            .extend(patterns.iter().flat_map(|(pattern, _)| pattern.variables()).cloned());
        // A binder can take a name that is known, so lone variables come first.
        let (lone, others): (Vec<_>, Vec<_>) =
            patterns.iter().partition(|(pattern, _)| matches!(pattern, Pattern::Variable(_, None)));
        lone.into_iter().chain(others).for_each(|(pattern, subject)| self.add(pattern, subject));
        self.finish(fail, rest)
    }

    /// From now on a failure only ends one way to match. Gives what is done if all fail.
    fn branch(&mut self) -> TokenStream {
        std::mem::replace(&mut self.fail, code!(break '__rule))
    }

    fn finish(
        mut self,
        fail: Option<TokenStream>,
        rest: impl FnOnce(Option<TokenStream>) -> TokenStream,
    ) -> TokenStream {
        while let Some(deferred) = self.deferred.pop_front() {
            self.tests.extend(self.hit.take());
            deferred(&mut self);
        }
        if !self.leaves_hit || !self.comparisons.is_empty() {
            self.tests.extend(self.hit.take());
        }
        let (tests, comparisons, ending, rest) =
            (self.tests, self.comparisons, self.ending, rest(self.hit));
        let rest = code!(#ending #rest);
        let Some(fail) = fail else { return code!(#tests #comparisons #rest) };
        let all = self
            .layers
            .into_iter()
            .rfold(code!(#tests #comparisons __fits = true; #rest), |inner, layer| layer(inner));
        code!(let mut __fits = false; '__rule: { #all } if __fits { break '__rule } #fail;)
    }

    /// Puts what follows into a loop. Each round begins with the trace as it was before the first.
    pub(super) fn repeat(&mut self, head: TokenStream, start: TokenStream) {
        self.layer(start, move |inner| code!(#head { #inner }));
    }

    pub(super) fn layer(
        &mut self,
        start: TokenStream,
        wrap: impl FnOnce(TokenStream) -> TokenStream + 'static,
    ) {
        let before = std::mem::replace(&mut self.tests, start);
        let (mark, rewind) = match self.opens {
            true => (
                code!(let __start = WATCHED.then(__hooks::mark);),
                code!(__start.into_iter().for_each(__hooks::rewind);),
            ),
            false => Default::default(),
        };
        self.layers.push(Box::new(move |inner| {
            let whole =
                wrap(code!(::strachey_runtime::limits::step(); #rewind '__rule: { #inner }));
            code!(#before #mark #whole)
        }));
    }

    pub(super) fn temporary(&mut self) -> Ident {
        self.temporaries += 1;
        temporary!("__part{}", self.temporaries)
    }

    /// Does some work later, with the way to the subject as it is now.
    pub(super) fn defer(&mut self, work: impl FnOnce(&mut Self) + 'a) {
        let (turns, span) = (self.turns.clone(), place::current());
        self.deferred.push_back(Box::new(move |this| {
            let _place = place::at(span);
            this.turns = turns;
            work(this);
        }));
    }

    /// Matches a part of the subject, to which `turn` takes `__way`.
    pub(super) fn part(&mut self, pattern: &'a Pattern, subject: &Ident, turn: TokenStream) {
        let outer = self.turns.clone();
        self.turns.extend(pattern.has_hole().then(|| code!(let __way = #turn;)));
        self.add(pattern, subject);
        self.turns = outer;
    }

    /// Fails because two values differ, which tells the search for a property's cases what to mend.
    fn differ(&self, found: TokenStream, wanted: TokenStream) -> TokenStream {
        let probe = code!(::strachey_runtime::support::Probe);
        let told = code!(if WATCHED { __hooks::differ(#probe(#found).visible(), #probe(#wanted).visible()); });
        self.opens.then_some(told).into_iter().chain([self.fail.clone()]).collect()
    }

    /// In the mutable copy, the mutant that drops a comparison. A binder asks for it before the comparison does.
    fn mutant<T: ToTokens>(&mut self, before: &str, part: &T, span: Span) -> Option<TokenStream> {
        let (host, address) = (self.host.as_ref()?, std::ptr::from_ref(part).cast());
        let known = self.mutants.iter().find(|(own, _)| *own == address);
        let mutant = known.map_or_else(|| host.part(before, part, span), |(_, own)| own.clone());
        self.mutants.push((address, mutant.clone()));
        Some(mutant)
    }

    fn repetition(&mut self, name: &Ident) -> Option<TokenStream> {
        self.mutant("the repeated ", name, name.span())
    }

    fn comparison(&mut self, pattern: &Pattern) -> Option<TokenStream> {
        self.mutant("", pattern, pattern.start().unwrap_or_else(place::current))
    }

    pub(super) fn bind(&mut self, name: &Ident, subject: &Ident) {
        if self.bound.contains(name) {
            let fail = self.differ(code!(#subject), code!(#name));
            let test = quote_spanned!(name.span()=> if #name != #subject { #fail });
            let test = unless(self.repetition(name), test);
            self.comparisons.extend(test);
        } else {
            self.bound.push(name.clone());
            self.tests.extend(code!(let #name = #subject;));
        }
    }

    pub(super) fn add(&mut self, pattern: &'a Pattern, subject: &Ident) {
        // In a conclusion a constant says which phrases the rule is about, and rules are chosen by it.
        if !self.host.as_ref().is_some_and(Host::is_premise) || !pattern.is_constant() {
            return self.take_apart(pattern, subject);
        }
        let before = std::mem::take(&mut self.tests);
        self.take_apart(pattern, subject);
        let tests = std::mem::replace(&mut self.tests, before);
        let tests = unless(self.comparison(pattern), tests);
        self.tests.extend(tests);
    }

    fn take_apart(&mut self, pattern: &'a Pattern, subject: &Ident) {
        let (fail, span) = (self.fail.clone(), pattern.start().unwrap_or_else(place::current));
        let _place = place::at(span);
        let subject = &Ident::new(&subject.to_string(), span);
        if self.peel {
            self.tests
                .extend(code!(let #subject = ::strachey_runtime::support::Peel(#subject).get();));
        }
        let seen = quote_spanned!(span=> ::strachey_runtime::support::See(#subject).get());
        match pattern {
            Pattern::Any => {}
            Pattern::Variable(name, inner) => {
                self.bind(name, subject);
                inner.iter().for_each(|inner| self.add(inner, subject));
            }
            Pattern::Literal(literal) => {
                self.tests.extend(quote_spanned!(span=> if *#seen != #literal { #fail }))
            }
            Pattern::Equal(expression) => {
                let wanted = Expressions::new(Some(fail.clone())).typed(expression);
                let (found, other) = (temporary!("__found"), temporary!("__wanted"));
                let fail = self.differ(code!(#found), code!(&#other));
                let test = quote_spanned! {span=>
                    {
                        let #found = #seen;
                        let #other = ::strachey_runtime::support::like(#found, #wanted);
                        if *#found != #other { #fail }
                    }
                };
                let test = unless(self.comparison(pattern), test);
                self.comparisons.extend(test);
            }
            Pattern::Tuple(parts) => {
                let names: Vec<Ident> = parts.iter().map(|_| self.temporary()).collect();
                self.tests.extend(quote_spanned!(span=> let (#(#names,)*) = #seen;));
                parts.iter().zip(&names).for_each(|(part, name)| self.add(part, name));
            }
            Pattern::Constructor { path, fields, open } => {
                self.constructor(path, fields, *open, seen)
            }
            Pattern::List(items, rest) => {
                let mut tail = subject.clone();
                for (at, item) in items.iter().enumerate() {
                    let (head, next) = (self.temporary(), self.temporary());
                    self.tests.extend(quote_spanned!(span=> let ::std::option::Option::Some((#head, #next)) = #tail.uncons() else { #fail };));
                    self.part(item, &head, code!(__way.item(#at)));
                    tail = next;
                }
                match rest {
                    Some(rest) => self.add(rest, &tail),
                    None => self
                        .tests
                        .extend(quote_spanned!(span=> if #tail.uncons().is_some() { #fail })),
                }
            }
            Pattern::Split(segments) => self.split(segments, subject),
            Pattern::Within(subset, inner) => {
                self.add(inner, subject);
                let whole =
                    quote_spanned!(subset.span()=> &::strachey_runtime::Lift::lift(#subject));
                let test = quote_spanned!(subset.span()=> if !::strachey_runtime::syntax::context::is_member::<#subset>(#whole) { #fail });
                let test = unless(self.mutant("the subset of ", pattern, subset.span()), test);
                self.tests.extend(test);
            }
            Pattern::Plugged { context, grammar, focus } => {
                self.plugged(context, grammar, focus, subject)
            }
            Pattern::Hole(_) => self.last(subject, quote_spanned!(span=> hole)),
        }
    }

    fn constructor(
        &mut self,
        path: &syn::Path,
        fields: &'a [(Member, Pattern)],
        open: bool,
        seen: TokenStream,
    ) {
        let (fail, span, form) = (self.fail.clone(), path.span(), self.temporary());
        let names: Vec<Ident> = fields.iter().map(|_| self.temporary()).collect();
        let (members, rest) = (fields.iter().map(|(member, _)| member), open.then(|| code!(..)));
        // Braces keep a misspelt constant from being read as a variable.
        let shape = match fields.first() {
            Some((Member::Unnamed(_), _)) => quote_spanned!(span=> #path(#(#names,)* #rest)),
            _ => quote_spanned!(span=> #path { #(#members: #names,)* #rest }),
        };
        let looked = fields.iter().filter(|(_, field)| !matches!(field, Pattern::Any));
        let looks: Vec<TokenStream> = looked
            .map(|(member, field)| {
                let (name, wanted) = (member_name(member), self.wanted(field));
                let is_exposed = field.variables().iter().any(|own| self.exposed.contains(own));
                code!(__binding::Look { field: #name, wanted: #wanted, is_exposed: #is_exposed })
            })
            .collect();
        let form = Ident::new(&form.to_string(), span);
        self.tests.extend(code!(let #form = #seen;));
        if self.opens && !looks.is_empty() {
            self.tests.extend(quote_spanned! {span=>
                let (#form, __bound) = __binding::Open(#form).opened(&__copies, &__around, |#form| {
                    let #shape = #form else { return ::std::option::Option::None };
                    ::std::option::Option::Some(::std::vec![#(#looks),*])
                });
                let __around = (&__around, __bound);
            });
        }
        self.tests.extend(code!(let #shape = #form else { #fail };));
        for ((member, field), name) in fields.iter().zip(&names) {
            let member = member_name(member);
            self.part(
                field,
                name,
                code!(::strachey_runtime::syntax::binding::Open(#form).entered(__way, #member)),
            );
        }
    }

    /// The names that a field must bind, if it is a binder. Without its comparison it may keep its own.
    fn wanted(&mut self, field: &'a Pattern) -> TokenStream {
        let Some(name) = self.known(field) else { return code!(::std::option::Option::None) };
        let tree = code!(::strachey_runtime::support::Probe(#name).tree());
        let mutant = match field {
            Pattern::Equal(_) => self.comparison(field),
            _ if self.bound.contains(name) => self.repetition(name),
            _ => None,
        };
        mutant.map_or(tree.clone(), |mutant| code!(#mutant.trial().and(#tree)))
    }

    /// The variable that a pattern must equal, if that has its value by now.
    fn known(&self, pattern: &'a Pattern) -> Option<&'a Ident> {
        let name = match pattern {
            Pattern::Variable(name, _) => name,
            Pattern::Equal(value) if let Expr::Path(path) = &**value => {
                path.path.get_ident().filter(|name| is_variable(name))?
            }
            Pattern::Split(segments)
                if let [Segment::Each(each)] = &segments[..]
                    && matches!(each.item, Pattern::Variable(_, None)) =>
            {
                each.lists.first()?
            }
            _ => return None,
        };
        Some(name).filter(|name| self.bound.contains(name) || !self.variables.contains(name))
    }
}
