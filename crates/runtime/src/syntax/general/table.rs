//! A grammar as a graph, whose paths are the spellings of its forms.

use crate::Kind;
use crate::syntax::grammar::{Category, Element, Form, Shape, Slot, Sort, reachable};
use crate::syntax::lexer::{Lexicon, is_keyword};
use crate::syntax::literals::{digits, magnitude};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::RefCell;
use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

/// A set of tokens. Several may share a bit, so it can only rule tokens out.
pub(super) type Tokens = u128;

pub(super) const END: Tokens = 1;
const ANY: Tokens = 2;
const NUMERAL: Tokens = 4;
const NAME: Tokens = 8;
const QUOTE: Tokens = 16;

pub(super) struct Table {
    /// Of two edges that compete, the later is preferred.
    pub edges: Vec<Edge>,
    /// One for each category, and a last for the whole text.
    pub entries: Vec<Entry>,
}

#[derive(Default)]
pub(super) struct Entry {
    pub category: Option<&'static Category>,
    pub operands: Vec<usize>,
    pub operators: Vec<Operator>,
    /// The entries that one of its phrases may begin with, at any depth.
    corners: Vec<usize>,
}

pub(super) struct Operator {
    pub level: u8,
    /// The loosest level of its left operand.
    pub left: u8,
    pub next: Vec<usize>,
}

impl Operator {
    /// Whether its level is in the range. One that asks for an unusually tight left operand cannot
    /// always go into the last operand before it, so the upper bound does not hold for it.
    pub fn is_among(&self, levels: &Range<u8>) -> bool {
        levels.start <= self.level && (self.level < levels.end || self.left > self.level + 1)
    }
}

pub(super) struct Edge {
    pub take: Take,
    pub next: Vec<usize>,
    /// The field that it fills, if it takes a phrase. At the end of an infix form, that of the left operand.
    pub field: usize,
    /// Whether it is an item that lacks its separator, and so must begin with a keyword.
    pub at_keyword: bool,
    /// What the rest of the form, from here on, may begin with.
    pub first: Tokens,
    /// Whether that may be nothing.
    pub may_end: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Take {
    Token(&'static str),
    Leaf(Sort),
    Phrase {
        entry: usize,
        level: u8,
    },
    /// The end of the form with this number, or else of a group or of the text.
    End(Option<usize>),
}

thread_local! {
    static TABLES: RefCell<FxHashMap<(Sort, Shape), Rc<Table>>> = RefCell::default();
}

/// A symbol counts by its first character, since it may be split from a longer one.
fn bit(token: &str) -> Tokens {
    match token.chars().next() {
        _ if is_keyword(token) => 1 << (64 + FxBuildHasher.hash_one(token) % 64),
        Some('0'..='9') => NUMERAL,
        first => 1 << (5 + first.map_or(0, u32::from) % 59),
    }
}

/// All that `rest` could be taken to begin with.
pub(super) fn ahead(lexicon: &Lexicon, rest: &str) -> Tokens {
    let (kind, length) = lexicon.plain_token(rest);
    let is_name = || {
        lexicon.has_patterns
            && lexicon.patterned().any(|sort| lexicon.name_length(Some(sort), rest).is_some())
    };
    let when = |holds: bool, tokens: Tokens| if holds { tokens } else { 0 };
    ANY | if rest.is_empty() { END } else { bit(&rest[..length]) }
        | when(kind == Kind::Name || is_name(), NAME)
        | when(digits(rest) > 0 || magnitude(rest).is_some(), NUMERAL)
        | when(kind == Kind::Text, QUOTE)
}

impl Table {
    pub fn of(sort: Sort, shape: Shape) -> Rc<Table> {
        TABLES.with_borrow_mut(|known| {
            known.entry((sort, shape)).or_insert_with(|| Rc::new(Table::new(sort, shape))).clone()
        })
    }

    fn new(sort: Sort, shape: Shape) -> Table {
        let mut categories = reachable(sort);
        categories.retain(|category| category.parser.is_none());
        let entries = categories.iter().map(|c| Entry { category: Some(c), ..Entry::default() });
        let mut table = Table { edges: Vec::new(), entries: entries.collect() };
        for (entry, category) in categories.into_iter().enumerate() {
            table.category(entry, category);
        }
        let end = table.edge(Take::End(None), 0, Vec::new());
        let operands = table.field(sort, shape, &Slot::PLAIN, false, end);
        table.entries.push(Entry { operands, ..Entry::default() });
        while table.spread() {}
        table
    }

    fn edge(&mut self, take: Take, field: usize, next: Vec<usize>) -> Vec<usize> {
        self.edges.push(Edge { take, next, field, at_keyword: false, first: 0, may_end: false });
        vec![self.edges.len() - 1]
    }

    fn category(&mut self, entry: usize, category: &'static Category) {
        for (number, form) in category.forms.iter().enumerate().rev() {
            for spelling in form.spellings.iter().rev() {
                if let (Some(level), [Element::Field(left), rest @ ..]) = (form.infix, spelling) {
                    let end = self.edge(Take::End(Some(number)), left.field, Vec::new());
                    let next = self.elements(form, rest, false, end);
                    self.entries[entry].operators.push(Operator { level, left: left.level, next });
                    continue;
                }
                let end = self.edge(Take::End(Some(number)), 0, Vec::new());
                if let Some((slot, separator)) = category.tuple(spelling) {
                    let close = self.edge(Take::Token(")"), 0, end.clone());
                    let trailing = self.edge(Take::Token(separator), 0, close);
                    let start = self.parenthesis(form.sort(slot), slot, trailing);
                    self.entries[entry].operands.extend(start);
                }
                let start = self.elements(form, spelling, false, end);
                self.entries[entry].operands.extend(start);
            }
        }
        if category.grouped {
            let end = self.edge(Take::End(None), 0, Vec::new());
            let close = self.edge(Take::Token(")"), 0, end);
            let start = self.parenthesis(Sort::Category(category), &Slot::PLAIN, close);
            self.entries[entry].operands.extend(start);
        }
    }

    fn parenthesis(&mut self, sort: Sort, slot: &Slot, next: Vec<usize>) -> Vec<usize> {
        let inside = self.field(sort, Shape::One, slot, false, next);
        self.edge(Take::Token("("), 0, inside)
    }

    /// The edges that begin these elements, which lead on to `next`.
    fn elements(
        &mut self,
        form: &Form,
        elements: &[Element],
        in_optional: bool,
        next: Vec<usize>,
    ) -> Vec<usize> {
        elements.iter().rfold(next, |next, element| match element {
            Element::Space => next,
            Element::Token(token) => self.edge(Take::Token(token), 0, next),
            Element::Field(slot) => {
                self.field(form.sort(slot), form.shape(slot), slot, in_optional, next)
            }
            Element::Optional(inside) => {
                let mut either = self.elements(form, inside, true, next.clone());
                either.retain(|edge| !next.contains(edge));
                [either, next].concat()
            }
        })
    }

    fn field(
        &mut self,
        sort: Sort,
        shape: Shape,
        slot: &Slot,
        in_optional: bool,
        next: Vec<usize>,
    ) -> Vec<usize> {
        let entry = self.entries.iter().position(|e| e.category.map(Sort::Category) == Some(sort));
        let take =
            entry.map_or(Take::Leaf(sort), |entry| Take::Phrase { entry, level: slot.level });
        let item = self.edge(take, slot.field, next.clone());
        if shape == Shape::Many {
            let trailing = if slot.loose { next.clone() } else { Vec::new() };
            let mut more = match slot.separator {
                Some(token) => self.edge(Take::Token(token), 0, [item.clone(), trailing].concat()),
                None => item.clone(),
            };
            if slot.loose {
                let bare = self.edge(take, slot.field, next.clone())[0];
                more.push(bare);
                self.edges[bare].at_keyword = true;
                self.edges[bare].next.extend(&more);
            }
            self.edges[item[0]].next.extend(more);
        }
        match shape {
            Shape::Many if !slot.at_least_one => [item, next].concat(),
            Shape::Optional if !in_optional => [item, next].concat(),
            _ => item,
        }
    }

    /// What these edges may begin with, and whether they may end their form at once.
    pub fn start(&self, edges: &[usize]) -> (Tokens, bool) {
        let edges = edges.iter().map(|edge| &self.edges[*edge]);
        edges.fold((0, false), |(first, ends), edge| (first | edge.first, ends || edge.may_end))
    }

    /// What the operators of an entry at these levels may begin with.
    pub fn operators(&self, entry: usize, levels: Range<u8>) -> Tokens {
        let operators = self.entries[entry].operators.iter();
        let admitted = operators.filter(|operator| operator.is_among(&levels));
        admitted.fold(0, |first, operator| first | self.start(&operator.next).0)
    }

    /// Whether a phrase of `inner` may begin with one of `outer`.
    pub fn begins_with(&self, inner: usize, outer: usize) -> bool {
        self.entries[inner].corners.contains(&outer)
    }

    /// One round towards the least `first`, `may_end` and `corners`. It tells whether any grew.
    fn spread(&mut self) -> bool {
        let mut grew = false;
        for at in 0..self.edges.len() {
            let (first, may_be_empty) = match self.edges[at].take {
                Take::End(_) => (0, true),
                Take::Token(token) => (bit(token), false),
                Take::Leaf(Sort::Int | Sort::Real) => (NUMERAL, false),
                Take::Leaf(Sort::Name | Sort::Named(_)) => (NAME, false),
                Take::Leaf(Sort::Text | Sort::Char) => (QUOTE, false),
                Take::Leaf(Sort::Bool) => (bit("true") | bit("false"), false),
                Take::Leaf(Sort::Category(_)) => (ANY, false),
                Take::Phrase { entry, .. } => match self.start(&self.entries[entry].operands) {
                    (first, true) => (first | self.operators(entry, 0..u8::MAX), true),
                    start => start,
                },
            };
            let (after, ends) = self.start(&self.edges[at].next);
            let edge = &mut self.edges[at];
            let new = match may_be_empty {
                true => (first | after, ends || edge.next.is_empty()),
                false => (first, false),
            };
            grew |= new != (edge.first, edge.may_end);
            (edge.first, edge.may_end) = new;
        }
        for at in 0..self.entries.len() {
            let mut corners = Vec::new();
            for edge in &self.entries[at].operands {
                if let Take::Phrase { entry, .. } = self.edges[*edge].take {
                    corners.extend(self.entries[entry].corners.iter().chain([&entry]));
                }
            }
            corners.sort_unstable();
            corners.dedup();
            grew |= corners != self.entries[at].corners;
            self.entries[at].corners = corners;
        }
        grew
    }
}
