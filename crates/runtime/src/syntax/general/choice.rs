//! Chooses one parse from a full chart, as the greedy parser would among those that succeed.

use super::chart::{Chart, State, Taken};
use super::table::Take;
use crate::limits::deep;
use crate::syntax::Tree;
use crate::syntax::grammar::{Shape, Sort};
use std::cmp::Ordering;

/// Phrases in order, each with the field that it goes in.
type Parts = Vec<(usize, Tree)>;

/// The best link to an item.
#[derive(Clone, Copy)]
struct Choice {
    link: usize,
    /// How many strained steps it rests on.
    strain: usize,
    /// How many items lead up to it.
    depth: usize,
}

struct Chooser<'c, 't, 'a> {
    chart: &'c mut Chart<'t, 'a>,
    chosen: Vec<Option<Choice>>,
    /// The items being chosen for. A link that rests on one of them goes round in a circle.
    busy: Vec<bool>,
}

impl Chart<'_, '_> {
    /// The phrases that make up the whole text, unless choosing takes too much work.
    pub fn phrases(&mut self, whole: usize) -> Option<Vec<Tree>> {
        let (chosen, busy) = (vec![None; self.items.len()], vec![false; self.items.len()]);
        let mut chooser = Chooser { chart: self, chosen, busy };
        chooser.choose(whole).filter(|_| chooser.chart.spend(0))?;
        let (parts, _) = chooser.parts(chooser.before(whole)?)?;
        Some(parts.into_iter().map(|(_, tree)| tree).collect())
    }
}

impl Chooser<'_, '_, '_> {
    fn choose(&mut self, item: usize) -> Option<Choice> {
        if self.chosen[item].is_some() || self.busy[item] {
            return self.chosen[item];
        }
        self.busy[item] = true;
        let (mut best, mut next) = (None, Some(self.chart.items[item].link));
        while let Some(link) = next.filter(|_| self.chart.spend(1)) {
            next = self.chart.links[link].other;
            if let Some(choice) = deep(|| self.weigh(link))
                && best.is_none_or(|best| self.compare(item, choice, best).is_gt())
            {
                best = Some(choice);
            }
        }
        (self.busy[item], self.chosen[item]) = (false, best);
        best
    }

    fn weigh(&mut self, link: usize) -> Option<Choice> {
        let way = self.chart.links[link].way;
        let mut strain = usize::from(way.strained);
        if let Taken::Phrase(phrase) = self.chart.links[link].taken {
            strain += self.choose(phrase)?.strain;
        }
        if let Some(before) = way.before {
            strain += self.choose(before)?.strain;
        }
        let depth = self.earlier(link).map_or(0, |(_, earlier)| earlier.depth + 1);
        Some(Choice { link, strain, depth })
    }

    /// The item before a link. Where categories begin with each other, that may be in a phrase that it takes.
    fn earlier(&self, link: usize) -> Option<(usize, Choice)> {
        let (chart, link) = (&self.chart, &self.chart.links[link]);
        let entry = |call: usize| chart.calls[call].entry;
        let is_recursive =
            |inner: usize| chart.table.begins_with(entry(inner), entry(link.way.call));
        let item = link.way.before.or(match link.taken {
            Taken::Phrase(phrase) if is_recursive(chart.items[phrase].call) => Some(phrase),
            _ => None,
        })?;
        Some((item, self.chosen[item]?))
    }

    /// The less strained is better; then that whose first operand and each operator go further; then
    /// that whose parts do, as far as the two are written alike; and then the first form.
    fn compare(&mut self, item: usize, a: Choice, b: Choice) -> Ordering {
        if a.strain != b.strain {
            return b.strain.cmp(&a.strain);
        }
        let mut paths = [a, b].map(|choice| vec![(item, choice)]);
        let mut heads = [a, b].map(|choice| self.earlier(choice.link));
        while heads[0].map(|head| head.0) != heads[1].map(|head| head.0) {
            let [left, right] = heads.map(|head| head.map(|(_, choice)| choice.depth));
            let side = usize::from(right > left);
            paths[side].extend(heads[side]);
            heads[side] = heads[side].and_then(|(_, choice)| self.earlier(choice.link));
        }
        self.chart.spend(paths[0].len() + paths[1].len());
        let (items, table) = (&self.chart.items, self.chart.table);
        let fork = heads[0].map(|(fork, _)| &items[fork]);
        let formed = fork.filter(|fork| !matches!(fork.state, State::Within { .. }));
        let [left, right] = paths.each_ref().map(|path| {
            let steps = path.iter().rev().map(|(step, _)| &items[*step]);
            let phrases = steps.filter(|step| matches!(step.state, State::Formed { .. }));
            let mut ends: Vec<usize> = phrases.chain([&items[item]]).map(|step| step.end).collect();
            ends.dedup();
            ends.retain(|end| formed.is_none_or(|formed| formed.end != *end));
            ends
        });
        let mut order = Ordering::Equal;
        let is_own = |(step, _): &&(usize, Choice)| items[*step].call == items[item].call;
        let [a, b] = paths.each_ref().map(|path| path.iter().rev().filter(is_own));
        for steps in a.zip(b) {
            let [(a, a_end), (b, b_end)] = [steps.0, steps.1]
                .map(|(step, choice)| (self.chart.links[choice.link].way.edge, items[*step].end));
            order = order.then(a.cmp(&b));
            match (table.edges[a].take, table.edges[b].take) {
                (Take::Phrase { entry: a, .. }, Take::Phrase { entry: b, .. }) if a == b => {}
                (a, b) if a == b => {}
                _ => break,
            }
            if a_end != b_end {
                order = a_end.cmp(&b_end);
                break;
            }
        }
        left.cmp(&right).then(order)
    }

    fn before(&self, item: usize) -> Option<usize> {
        self.chart.links[self.chosen[item]?.link].way.before
    }

    /// The phrases of a form, and its left operand if it is infix.
    fn parts(&mut self, formed: usize) -> Option<(Parts, Option<usize>)> {
        let (mut parts, mut next) = (Vec::new(), self.before(formed));
        while let Some(item) = next
            && let State::Within { edge, .. } = self.chart.items[item].state
        {
            let field = self.chart.table.edges[edge].field;
            match self.chart.links[self.chosen[item]?.link].taken {
                Taken::Nothing => {}
                Taken::Leaf(ref leaf) => parts.push((field, leaf.clone())),
                Taken::Phrase(phrase) => parts.push((field, deep(|| self.phrase(phrase))?)),
            }
            next = self.before(item);
        }
        parts.reverse();
        Some((parts, next))
    }

    /// A phrase that the greedy parser can read alone is read so here too, whatever surrounds it.
    fn phrase(&mut self, done: usize) -> Option<Tree> {
        let item = &self.chart.items[done];
        let call = &self.chart.calls[item.call];
        let sort = Sort::Category(self.chart.table.entries[call.entry].category?);
        let greedy = self.chart.parser.exactly(sort, call.level, call.start..item.end);
        greedy.or_else(|| self.node(self.before(done)?))
    }

    fn node(&mut self, formed: usize) -> Option<Tree> {
        let (mut parts, left) = self.parts(formed)?;
        let last = &self.chart.table.edges[self.chart.links[self.chosen[formed]?.link].way.edge];
        let Take::End(Some(number)) = last.take else { return Some(parts.pop()?.1) };
        if let Some(left) = left {
            parts.push((last.field, deep(|| self.node(left))?));
        }
        let item = &self.chart.items[formed];
        let call = &self.chart.calls[item.call];
        let category = self.chart.table.entries[call.entry].category?;
        let fields = category.forms[number].fields.iter().enumerate();
        let children = fields.map(|(at, field)| {
            let own = parts.iter().filter(|(field, _)| *field == at).map(|(_, tree)| tree.clone());
            gathered(field.shape, own)
        });
        let tree = Tree::node(category, number, children.collect::<Option<_>>()?);
        self.chart.parser.seek(call.start);
        Some(tree.at(self.chart.parser.source().place(self.chart.parser.peek().start..item.end)))
    }
}

pub(super) fn gathered(shape: Shape, items: impl IntoIterator<Item = Tree>) -> Option<Tree> {
    let mut items = items.into_iter();
    if shape == Shape::One { items.next() } else { Some(Tree::Many(items.collect())) }
}
