//! The regular expression of a sort of names, as an automaton.
//!
//! A token is the longest match, and names must be made up as well as recognised. A regex engine
//! does neither, so only its parser is used.

use crate::limits::deep;
use regex_syntax::hir::{Class, Hir, HirKind};
use std::cell::RefCell;
use std::ops::RangeInclusive;

const ACCEPT: usize = 0;
/// The most characters of one class that made-up names use.
const ALPHABET: usize = 26;

pub(super) struct Pattern {
    states: Vec<State>,
    /// The states before the first character.
    start: Vec<usize>,
    /// The sets of states that texts have led to, `start` first.
    met: RefCell<Vec<Met>>,
}

struct Met {
    states: Vec<usize>,
    accepts: bool,
    /// The set that each ASCII character leads to, where that is known.
    next: [Option<u32>; 128],
}

impl Met {
    fn new(states: Vec<usize>) -> Met {
        Met { accepts: states.contains(&ACCEPT), states, next: [None; 128] }
    }
}

#[derive(Default)]
struct State {
    /// The characters that lead on. With none, the state is only a fork.
    class: Vec<RangeInclusive<char>>,
    next: Vec<usize>,
}

impl State {
    fn takes(&self, c: char) -> bool {
        let at = self.class.partition_point(|range| *range.end() < c);
        self.class.get(at).is_some_and(|range| range.contains(&c))
    }

    /// The most readable of its characters.
    fn alphabet(&self) -> impl Iterator<Item = char> {
        let plain = ('a'..='z').chain('A'..='Z').chain('0'..='9');
        let others = self.class.iter().cloned().flatten().filter(|c| !c.is_ascii_alphanumeric());
        let visible = others.filter(|c| !c.is_control() && !c.is_whitespace());
        let mut readable = plain.filter(|c| self.takes(*c)).chain(visible).peekable();
        let any = self.class.first().filter(|_| readable.peek().is_none());
        readable.take(ALPHABET).chain(any.map(|range| *range.start()))
    }
}

impl Pattern {
    /// `#[name]` has refused any expression that is not well formed. Here it would match nothing.
    pub fn new(expression: &str) -> Pattern {
        let mut pattern =
            Pattern { states: vec![State::default()], start: Vec::new(), met: RefCell::default() };
        if let Ok(expression) = regex_syntax::parse(expression) {
            let first = pattern.before(&expression, ACCEPT);
            pattern.start = pattern.closure(vec![first]);
        }
        pattern.met.get_mut().push(Met::new(pattern.start.clone()));
        pattern
    }

    fn add(&mut self, class: Vec<RangeInclusive<char>>, next: Vec<usize>) -> usize {
        self.states.push(State { class, next });
        self.states.len() - 1
    }

    /// A state that reads the expression and goes on to `next`.
    fn before(&mut self, expression: &Hir, next: usize) -> usize {
        match expression.kind() {
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
                .chars()
                .rfold(next, |next, c| self.add(vec![c..=c], vec![next])),
            HirKind::Class(class) => {
                let class = match class {
                    Class::Unicode(class) => Some(class.clone()),
                    Class::Bytes(class) => class.to_unicode_class(),
                };
                let ranges = class.iter().flat_map(|class| class.iter());
                let ranges: Vec<_> = ranges.map(|range| range.start()..=range.end()).collect();
                let next = if ranges.is_empty() { Vec::new() } else { vec![next] };
                self.add(ranges, next)
            }
            HirKind::Capture(group) => self.before(&group.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rfold(next, |next, part| self.before(part, next))
            }
            HirKind::Alternation(parts) => {
                let starts = parts.iter().map(|part| self.before(part, next)).collect();
                self.add(Vec::new(), starts)
            }
            HirKind::Repetition(repeated) => {
                let mut fork = self.add(Vec::new(), vec![next]);
                if let Some(most) = repeated.max {
                    for _ in repeated.min..most {
                        let once = self.before(&repeated.sub, fork);
                        fork = self.add(Vec::new(), vec![once, next]);
                    }
                } else {
                    let again = self.before(&repeated.sub, fork);
                    self.states[fork].next.push(again);
                }
                (0..repeated.min).fold(fork, |next, _| self.before(&repeated.sub, next))
            }
        }
    }

    fn closure(&self, mut pending: Vec<usize>) -> Vec<usize> {
        let mut reached = Vec::new();
        while let Some(state) = pending.pop() {
            if !reached.contains(&state) {
                reached.push(state);
                if self.states[state].class.is_empty() {
                    pending.extend(&self.states[state].next);
                }
            }
        }
        reached
    }

    fn after(&self, states: &[usize], c: char) -> Vec<usize> {
        let taking = states.iter().map(|state| &self.states[*state]).filter(|state| state.takes(c));
        self.closure(taking.flat_map(|state| state.next.iter().copied()).collect())
    }

    /// The length of the longest match that `text` begins with.
    pub fn longest(&self, text: &str) -> Option<usize> {
        let (met, mut set, mut longest) = (&mut *self.met.borrow_mut(), 0, None);
        for (at, c) in text.char_indices() {
            let known = met[set].next.get(c as usize).copied().flatten();
            let next = known.map(|next| next as usize).unwrap_or_else(|| {
                let states = self.after(&met[set].states, c);
                let next = met.iter().position(|own| own.states == states).unwrap_or(met.len());
                met.extend((next == met.len()).then(|| Met::new(states)));
                if let Some(known) = met[set].next.get_mut(c as usize) {
                    *known = Some(next as u32);
                }
                next
            });
            set = next;
            if met[set].states.is_empty() {
                break;
            }
            if met[set].accepts {
                longest = Some(at + c.len_utf8());
            }
        }
        longest
    }

    /// Up to `most` texts that match, the shortest first.
    pub fn examples(&self, most: usize) -> Vec<String> {
        let mut found = Vec::new();
        // The states from which 0, 1, 2, … more characters can end a match.
        let mut ending = vec![Vec::from_iter((0..self.states.len()).map(|state| state == ACCEPT))];
        let onward = Vec::from_iter(self.states.iter().map(|s| self.closure(s.next.clone())));
        let mut barren = 0;
        while found.len() < most && barren <= self.states.len() {
            let shorter = &ending[ending.len() - 1];
            let leads = |(state, onward): (&State, &Vec<usize>)| {
                !state.class.is_empty() && onward.iter().any(|next| shorter[*next])
            };
            ending.push(self.states.iter().zip(&onward).map(leads).collect());
            let before = found.len();
            self.spell("", &self.start, &ending, most, &mut found);
            barren = if found.len() == before { barren + 1 } else { 0 };
        }
        found
    }

    fn spell(
        &self,
        prefix: &str,
        states: &[usize],
        ending: &[Vec<bool>],
        most: usize,
        found: &mut Vec<String>,
    ) {
        let [shorter @ .., last] = ending else { return };
        if shorter.is_empty() {
            return found.push(prefix.to_owned());
        }
        let mut tried = Vec::new();
        let useful = states.iter().rev().filter(|state| last[**state]);
        for c in useful.flat_map(|state| self.states[*state].alphabet()) {
            if found.len() < most && !tried.contains(&c) {
                tried.push(c);
                let (longer, next) = (format!("{prefix}{c}"), self.after(states, c));
                deep(|| self.spell(&longer, &next, shorter, most, found));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Pattern;
    use fastrand::Rng;

    fn expression(rng: &mut Rng, depth: u8) -> String {
        let choice = if depth == 0 { 0 } else { rng.u8(..5) };
        let repeat = ["*", "+", "?", "{2}", "{1,2}"][rng.usize(..5)];
        let leaf = ["a", "b", "é", "[ab]", "ab"][rng.usize(..5)];
        let mut part = || expression(rng, depth - 1);
        match choice {
            0 => leaf.to_owned(),
            1 | 2 => part() + &part(),
            3 => format!("({}|{})", part(), part()),
            _ => format!("({}){repeat}", part()),
        }
    }

    #[test]
    fn matches_and_examples_agree_with_a_regex_engine() {
        let mut texts = vec![String::new()];
        for at in 0..40 {
            texts.extend(['a', 'b', 'é'].map(|c| format!("{}{c}", texts[at])));
        }
        for seed in 0..200 {
            let source = expression(&mut Rng::with_seed(seed), 3);
            let (pattern, whole) = (Pattern::new(&source), format!("^(?:{source})$"));
            let engine = regex::Regex::new(&whole).unwrap();
            for text in &texts {
                let ends = (1..=text.len()).filter(|end| text.is_char_boundary(*end));
                let longest = ends.filter(|end| engine.is_match(&text[..*end])).max();
                assert_eq!(pattern.longest(text), longest, "{source} on {text}");
            }
            let mut short = pattern.examples(texts.len());
            short.retain(|example| example.chars().count() <= 4);
            let mut expected =
                Vec::from_iter(texts[1..].iter().filter(|text| engine.is_match(text)).cloned());
            short.sort();
            expected.sort();
            assert_eq!(short, expected, "{source}");
        }
    }
}
