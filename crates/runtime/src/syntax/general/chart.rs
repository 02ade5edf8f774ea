//! Follows every reading of a text at once.

use super::table::{END, Table, Take, Tokens, ahead};
use crate::Kind;
use crate::syntax::leaves::Fit;
use crate::syntax::lexer::is_keyword;
use crate::syntax::literals::{MINUS, digits};
use crate::syntax::{Parser, Tree};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The work that any text may take, and what each byte adds. Only much ambiguity uses it up.
const ALLOWANCE: usize = 200_000;
const PER_BYTE: usize = 100;

pub(super) struct Chart<'t, 'a> {
    pub table: &'t Table,
    pub parser: Parser<'a>,
    pub calls: Vec<Call>,
    pub items: Vec<Item>,
    pub links: Vec<Link>,
    /// The items at each position that is not yet passed.
    sets: BTreeMap<usize, Set>,
    position: usize,
    ahead: Tokens,
    /// The first of the calls that start at this position.
    recent: usize,
    /// A position at which nothing is ruled out by looking ahead.
    blind: Option<usize>,
    work: usize,
}

#[derive(Default)]
struct Set {
    known: FxHashMap<(usize, State), usize>,
    agenda: Vec<usize>,
}

/// The search for the phrases of one category and level that start at one position.
pub(super) struct Call {
    pub entry: usize,
    pub level: u8,
    pub start: usize,
    waiters: Vec<Way>,
    /// What may follow, besides the operators of enclosing phrases of this category that end with this one.
    follow: Tokens,
    /// The loosest of those operators. Any as tight as `level` is this call's own to take.
    floor: u8,
}

/// An edge that a call can take after an item, or at its start.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub call: usize,
    pub before: Option<usize>,
    pub edge: usize,
    /// Whether the greedy parser would never do this, as in splitting a symbol.
    pub strained: bool,
}

/// `open` is the level of a last operand of the same category: it takes all operators as tight as that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum State {
    Within { edge: usize, open: u8 },
    Formed { level: u8, open: u8 },
    Done,
}

pub(super) struct Item {
    pub call: usize,
    pub state: State,
    pub end: usize,
    /// The latest of the ways in which it was reached.
    pub link: usize,
}

pub(super) struct Link {
    pub way: Way,
    pub taken: Taken,
    /// An earlier link to the same item.
    pub other: Option<usize>,
}

pub(super) enum Taken {
    Nothing,
    Leaf(Tree),
    Phrase(usize),
}

pub(super) enum Ending {
    Parsed(usize),
    /// No reading goes past this position.
    Stuck(usize),
    Spent,
}

impl<'t, 'a> Chart<'t, 'a> {
    pub fn new(table: &'t Table, parser: Parser<'a>, blind: Option<usize>) -> Self {
        let (calls, items, links) = (Vec::new(), Vec::new(), Vec::new());
        let sets = BTreeMap::from([(0, Set::default())]);
        let (position, ahead, recent, work) = (0, 0, 0, 0);
        Chart { table, parser, calls, items, links, sets, position, ahead, recent, blind, work }
    }

    /// Counts some work, and tells whether there is room for more.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work += work;
        self.parser.count();
        self.work <= ALLOWANCE + PER_BYTE * self.position
    }

    pub fn fill(&mut self) -> Ending {
        while let Some(position) = self.sets.keys().next().copied() {
            self.parser.seek(position);
            (self.position, self.recent) = (position, self.calls.len());
            self.ahead = ahead(&self.parser.lexicon, self.parser.rest());
            if self.calls.is_empty() {
                let whole = self.call(self.table.entries.len() - 1, 0);
                self.calls[whole].follow = END;
            }
            while let Some(item) = self.sets.get_mut(&position).and_then(|set| set.agenda.pop()) {
                if !self.spend(1) {
                    return Ending::Spent;
                }
                self.process(item);
            }
            let set = self.sets.remove(&position).unwrap_or_default();
            if self.parser.is_refused() {
                break;
            }
            match set.known.get(&(0, State::Done)) {
                Some(whole) if self.parser.expect_end() => return Ending::Parsed(*whole),
                _ => while self.inherit() {},
            }
        }
        Ending::Stuck(self.position)
    }

    fn may_come(&self, tokens: Tokens) -> bool {
        self.ahead & tokens != 0 || self.blind == Some(self.position)
    }

    fn add(&mut self, end: usize, state: State, way: Way, taken: Taken) {
        let (set, link) = (self.sets.entry(end).or_default(), self.links.len());
        let mut other = None;
        let relink = |item: &mut usize| {
            other = Some(std::mem::replace(&mut self.items[*item].link, link));
        };
        set.known.entry((way.call, state)).and_modify(relink).or_insert_with(|| {
            set.agenda.push(self.items.len());
            self.items.push(Item { call: way.call, state, end, link });
            self.items.len() - 1
        });
        self.links.push(Link { way, taken, other });
        self.work += 1;
    }

    fn call(&mut self, entry: usize, level: u8) -> usize {
        let is_it = |call: &Call| call.entry == entry && call.level == level;
        if let Some(known) = self.calls[self.recent..].iter().position(is_it) {
            return self.recent + known;
        }
        let (call, start) = (self.calls.len(), self.position);
        self.calls.push(Call { entry, level, start, waiters: Vec::new(), follow: 0, floor: level });
        for &edge in &self.table.entries[entry].operands {
            self.take(Way { call, before: None, edge, strained: false }, u8::MAX);
        }
        call
    }

    fn process(&mut self, item: usize) {
        let (table, Item { call, state, link, .. }) = (self.table, &self.items[item]);
        let way = Way { call: *call, before: Some(item), edge: 0, strained: false };
        match *state {
            State::Within { edge, open } => {
                table.edges[edge].next.iter().for_each(|&edge| self.take(Way { edge, ..way }, open))
            }
            State::Formed { level, open } => {
                let last = self.links[*link].way.edge;
                self.operate(way, level, open);
                let Call { entry, level, start, follow, floor, .. } = self.calls[way.call];
                if start == self.position
                    || self.may_come(follow)
                    || self.may_come(table.operators(entry, floor..level))
                {
                    self.add(self.position, State::Done, Way { edge: last, ..way }, Taken::Nothing);
                }
            }
            State::Done => {
                // Those that come to wait later, which only an empty phrase allows, find this item themselves.
                for at in 0..self.calls[way.call].waiters.len() {
                    self.resume(self.calls[way.call].waiters[at], item);
                }
            }
        }
    }

    /// Goes on from a phrase with the operators that may take it as their left operand.
    fn operate(&mut self, way: Way, level: u8, open: u8) {
        let (table, Call { entry, level: least, .. }) = (self.table, &self.calls[way.call]);
        let (entry, levels, next) = (*entry, *least..open, self.parser.peek().text);
        let Some(category) = table.entries[entry].category else { return };
        let next = if next == MINUS && !category.has_operator(next) { "-" } else { next };
        for operator in &table.entries[entry].operators {
            if !operator.is_among(&levels) || level < operator.left {
                continue;
            }
            for &edge in &operator.next {
                let juxtaposed = matches!(table.edges[edge].take, Take::Phrase { entry: own, .. } if own == entry);
                let strained = juxtaposed && category.has_operator(next);
                if !(strained && category.has_sign(next)) {
                    self.take(Way { edge, strained, ..way }, open);
                }
            }
        }
    }

    fn take(&mut self, way: Way, open: u8) {
        let (edge, next) = (&self.table.edges[way.edge], self.parser.peek());
        if !(edge.may_end || self.may_come(edge.first))
            || (edge.at_keyword && next.kind != Kind::Keyword)
        {
            return;
        }
        let scanned = match edge.take {
            Take::End(form) => {
                let category = self.table.entries[self.calls[way.call].entry].category;
                let level = category.zip(form).and_then(|(c, number)| c.forms[number].infix);
                let state = State::Formed { level: level.unwrap_or(u8::MAX), open };
                return self.add(self.position, state, way, Taken::Nothing);
            }
            Take::Phrase { entry, level } => {
                let call = self.call(entry, level);
                self.calls[call].waiters.push(way);
                let set = &self.sets[&self.position];
                let empty = set.known.get(&(call, State::Done)).copied();
                if let Some(empty) = empty.filter(|empty| !set.agenda.contains(empty)) {
                    self.resume(way, empty);
                }
                return;
            }
            Take::Token(token) => match self.parser.literal(token) {
                Some(()) => Some((Taken::Nothing, false)),
                None => self.split(token).map(|()| (Taken::Nothing, true)),
            },
            Take::Leaf(sort) => match self.parser.leaf(sort, Fit::Exact) {
                Some(leaf) => Some((Taken::Leaf(leaf), false)),
                None => self.parser.leaf(sort, Fit::Loose).map(|leaf| (Taken::Leaf(leaf), true)),
            },
        };
        // What is left of a split token must not vanish as a comment.
        let (end, text) = (self.parser.position(), self.parser.source().text());
        if let Some((taken, strained)) = scanned
            && (end >= next.end() || !strained || self.parser.lexicon.begins_token(&text[end..]))
        {
            let way = Way { strained: way.strained || strained, ..way };
            self.add(end, State::Within { edge: way.edge, open: u8::MAX }, way, taken);
        }
        self.parser.return_to(self.position, next);
    }

    /// Takes a token that is only the first part of the next one, as `>` is of `>>`.
    fn split(&mut self, token: &str) -> Option<()> {
        let (next, rest) = (self.parser.peek(), self.parser.rest());
        let is_whole = match digits(token) {
            _ if is_keyword(token) => self.parser.lexicon.plain_token(rest).1 == token.len(),
            0 => true,
            length => digits(rest) == length,
        };
        (next.text.len() > token.len() && rest.starts_with(token) && is_whole)
            .then(|| self.parser.seek(next.start + token.len()))
    }

    fn resume(&mut self, way: Way, phrase: usize) {
        let inner = &self.calls[self.items[phrase].call];
        let open = if inner.entry == self.calls[way.call].entry { inner.level } else { u8::MAX };
        self.add(self.position, State::Within { edge: way.edge, open }, way, Taken::Phrase(phrase));
    }

    /// One round towards what may follow the calls of this position. It tells whether any changed.
    fn inherit(&mut self) -> bool {
        let (table, mut changed) = (self.table, false);
        for at in self.recent..self.calls.len() {
            let Call { entry, mut follow, mut floor, .. } = self.calls[at];
            for waiter in &self.calls[at].waiters {
                let (first, may_end) = table.start(&table.edges[waiter.edge].next);
                let outer = &self.calls[waiter.call];
                follow |= first;
                if may_end && outer.entry == entry {
                    (follow, floor) = (follow | outer.follow, floor.min(outer.floor));
                } else if may_end {
                    follow |= outer.follow | table.operators(outer.entry, outer.floor..u8::MAX);
                }
            }
            let call = &mut self.calls[at];
            changed |= (follow, floor) != (call.follow, call.floor);
            (call.follow, call.floor) = (follow, floor);
        }
        changed
    }
}
