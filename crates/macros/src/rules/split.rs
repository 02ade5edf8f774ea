//! Compiles the patterns that split a list or a phrase.

use super::expression::length;
use super::pattern::Matcher;
use super::place::{code, temporary};
use proc_macro2::TokenStream;
use quote::quote_spanned;
use strachey_notation::{Each, Pattern, Segment, item_of, list_of};
use syn::Ident;
use syn::spanned::Spanned;

impl<'a> Matcher<'a> {
    pub(super) fn split(&mut self, segments: &'a [Segment], subject: &Ident) {
        let (all, span) = (self.temporary(), subject.span());
        self.tests.extend(quote_spanned!(span=> let #all = #subject.__items(); let #all = &*#all;));
        match segments.iter().filter(|own| !matches!(own, Segment::Item(_))).count() {
            1 => self.segments(segments, &all),
            _ => self.defer(move |this| this.segments(segments, &all)),
        }
    }

    /// The shortest first run is tried first.
    fn segments(&mut self, segments: &'a [Segment], all: &Ident) {
        let (fail, mut rest) = (self.fail.clone(), all.clone());
        for (at, segment) in segments.iter().enumerate() {
            let (own, next, later) = (self.temporary(), self.temporary(), &segments[at + 1..]);
            let count = later.iter().filter(|own| matches!(own, Segment::Item(_))).count();
            let is_last_run = count == later.len();
            let cut = code!(let (#own, #next) = #rest.split_at(#own););
            let room = code!(let ::std::option::Option::Some(#own) = #rest.len().checked_sub(#count) else { #fail };);
            match segment {
                Segment::Item(item) => {
                    self.tests.extend(code!(let ::std::option::Option::Some((#own, #next)) = #rest.split_first() else { #fail };));
                    self.part(item, &own, code!(__way.item(#all.len() - #rest.len())));
                }
                // Items that are only tested are tested once, and not for each place where the run may end.
                Segment::Each(each)
                    if !is_last_run
                        && each.lists.is_empty()
                        && each.item.expressions().is_empty() =>
                {
                    let test = Matcher {
                        host: self.host.clone(),
                        ..Matcher::testing(code!(return false))
                    }
                    .matching(&[(&each.item, temporary!("__item"))], code!(true));
                    self.tests.extend(code!(#room let #own = #rest[..#own].iter().take_while(|&__item| { #test }).count();));
                    self.repeat(code!(for #own in 0..=#own), cut);
                    self.settle(&each.index, &own);
                }
                _ => {
                    self.tests.extend(room);
                    if is_last_run {
                        self.tests.extend(cut)
                    } else {
                        self.repeat(code!(for #own in 0..=#own), cut)
                    }
                    match segment {
                        Segment::Each(each)
                            if self.layers.is_empty() && each.item.expressions().is_empty() =>
                        {
                            self.each(each, &own)
                        }
                        Segment::Each(each) => self.defer(move |this| this.each(each, &own)),
                        run => self.add(run.pattern(), &own),
                    }
                }
            }
            rest = next;
        }
    }

    /// Gives an index the length of a run, unless it has another.
    fn settle(&mut self, index: &Ident, run: &Ident) {
        let (length, fail) = (length(index), &self.fail);
        self.comparisons.extend(code! {
            if #length.is_some_and(|known| known != #run.len()) { #fail }
            let #length = ::std::option::Option::Some(#run.len());
        });
    }

    fn each(&mut self, each: &'a Each, run: &Ident) {
        let (fail, index) = (self.fail.clone(), &each.index);
        self.settle(index, run);
        let items: Vec<Ident> = each.lists.iter().map(|list| item_of(list, index)).collect();
        let lists: Vec<Ident> = items.iter().map(|_| self.temporary()).collect();
        let (mut compared, mut picked) = (TokenStream::new(), TokenStream::new());
        for item in each.item.uses().iter().filter(|name| !items.contains(name)) {
            let Some(list) = list_of(item, index) else { continue };
            let all = self.temporary();
            compared
                .extend(code!(let #all = #list.__each(); if #all.len() != #run.len() { #fail }));
            picked.extend(code!(let #item = #all[__at];));
        }
        let inner = Matcher {
            fail: fail.clone(),
            peel: self.peel,
            opens: self.opens,
            temporaries: self.temporaries,
            host: self.host.clone(),
            exposed: self.exposed.iter().map(|list| item_of(list, index)).collect(),
            ..Matcher::default()
        };
        let (start, enter, leave, end) = match self.opens {
            true => (
                code!(let mut __opened = ::std::vec::Vec::new();),
                code!(let __around = __binding::Sealed((&__around, &__opened));),
                code!(__binding::Around::opened(&__around, &mut __new);),
                code!(let __around = (&__around, __opened);),
            ),
            false => Default::default(),
        };
        let test = inner.matching(
            &[(&each.item, temporary!("__item"))],
            code!(#(#lists.push(::std::borrow::ToOwned::to_owned(#items));)* #leave),
        );
        let round = match self.opens {
            true => {
                code!(let mut __new = ::std::vec::Vec::new(); { #enter #picked #test } __opened.append(&mut __new);)
            }
            false => code!(#picked #test),
        };
        self.tests.extend(code! {
            #compared #start
            #(let mut #lists = ::std::vec::Vec::with_capacity(#run.len());)*
            for (__at, __item) in #run.iter().enumerate() { ::strachey_runtime::limits::step(); #round }
            #(let #lists = &#lists;)*
            #end
        });
        each.lists.iter().zip(&lists).for_each(|(name, list)| self.bind(name, list));
    }

    /// In a grammar of contexts, goes on at the hole by this method of the walk, once all else has matched.
    pub(super) fn last(&mut self, subject: &Ident, method: TokenStream) {
        let (subject, turns) = (subject.clone(), self.turns.clone());
        self.ending = quote_spanned!(subject.span()=> let __way = __way.clone(); #turns __walk.#method(&::strachey_runtime::Lift::lift(#subject), &__way)?;);
    }

    pub(super) fn plugged(
        &mut self,
        context: &'a Pattern,
        grammar: &'a syn::Path,
        focus: &'a Pattern,
        subject: &Ident,
    ) {
        let (subject, span) = (subject.clone(), grammar.span());
        if matches!(focus, Pattern::Hole(_)) {
            return self.last(&subject, quote_spanned!(span=> descend::<#grammar>));
        }
        self.defer(move |this| {
            let [whole, found, own, hits] = [(); 4].map(|()| this.temporary());
            let (way, turns) = (if focus.has_hole() { code!(__way.clone()) } else { code!(::std::default::Default::default()) }, std::mem::take(&mut this.turns));
            this.tests.extend(quote_spanned!(span=> let #whole = &::strachey_runtime::Lift::lift(#subject); let __way: __context::Way = #way; #turns));
            let (mut memory, mut start) = (code!(::std::option::Option::None), TokenStream::new());
            if this.opens {
                let hits = temporary!("{hits}_{}", if this.leaves_hit { "below" } else { "above" });
                this.tests.extend(code!(let #hits = ::std::cell::Cell::new(0);));
                // A watched search must meet every failure, to explain it.
                let site = if this.host.is_some() { code!(__mutants::site(&__SITE)) } else { code!(&__SITE) };
                memory = code!((!WATCHED).then_some(({ static __SITE: u8 = 0; #site }, &#hits)));
                this.hit = Some(code!(#hits.set(#hits.get() + 1);));
                start = quote_spanned! {span=>
                    let (#own, #found, __way) = __context::split::<#grammar>(#whole, #found, __way, &__around);
                    let (#own, #found, __around) = (&#own, &#found, (&__around, __way));
                };
            }
            let (walk, focused) = (quote_spanned!(span=> __context::decompose::<#grammar>), found.clone());
            this.layer(start, move |inner| code!(#walk(#whole, &__way, #memory, &mut |#focused, __way| { #inner ::std::result::Result::Ok(()) })?;));
            if this.opens {
                this.add(context, &own);
            }
            this.add(focus, &found);
        });
    }
}
