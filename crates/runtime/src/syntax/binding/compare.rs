//! Order, equality and hashing up to the renaming of bound names.
//!
//! Phrases are compared as if each bound name were the number of its binder.

use super::{Atom, summary};
use crate::limits::guarded;
use crate::syntax::Phrase;
use crate::syntax::tree::{Compound, Tree, shallow};
use std::cmp::Ordering;
use std::hash::Hasher;

/// The order of two phrases, which ignores the names of bound variables of declared sorts.
pub fn compare<T: Phrase>(a: &T, b: &T) -> Ordering {
    order(&shallow(a), &shallow(b))
}

pub(in crate::syntax) fn order(a: &Tree, b: &Tree) -> Ordering {
    Comparison::default().trees([a, b], None)
}

/// A hash that agrees with it.
pub fn hash<T: Phrase>(phrase: &T, state: &mut impl Hasher) {
    digest(&shallow(phrase), state);
}

pub(in crate::syntax) fn digest(tree: &Tree, state: &mut impl Hasher) {
    let names = summary(tree);
    state.write_u64(names.shape);
    names
        .free()
        .iter()
        .chain(&names.exports)
        .for_each(|atom| state.write_u64(atom.name().index() as u64));
}

/// Whether two phrases differ only in bound names, plain ones too.
pub(in crate::syntax) fn alike(a: &Tree, b: &Tree) -> bool {
    Comparison { renames_plain: true, ..Comparison::default() }.trees([a, b], None).is_eq()
}

#[derive(Default)]
struct Comparison {
    /// The names in scope on each side, innermost last, with the numbers of their binders.
    bound: [Vec<(Atom, usize)>; 2],
    renames_plain: bool,
}

/// The group that a pattern's binding occurrences belong to, on each side.
type Groups<'a> = Option<[&'a [Atom]; 2]>;

/// Where a name first stands in its group. So a pattern that repeats a name differs from one that does not.
fn position(group: &[Atom], atom: &Atom) -> Option<usize> {
    group.iter().position(|own| own == atom)
}

impl Comparison {
    fn meaning(&self, side: usize, atom: Atom) -> Result<usize, Atom> {
        self.bound[side]
            .iter()
            .rfind(|(own, _)| *own == atom)
            .map(|(_, number)| *number)
            .ok_or(atom)
    }

    fn trees(&mut self, [a, b]: [&Tree; 2], groups: Groups) -> Ordering {
        if a.is_same(b) {
            let names = summary(a);
            if names.exports.is_empty()
                && names.free().iter().all(|atom| self.meaning(0, *atom) == self.meaning(1, *atom))
            {
                return Ordering::Equal;
            }
        }
        guarded(|| match (a.opened(), b.opened()) {
            (Tree::Node(a, _), Tree::Node(b, _)) => {
                a.number.cmp(&b.number).then_with(|| self.nodes([a, b], groups))
            }
            (Tree::Many(a), Tree::Many(b)) => a.len().cmp(&b.len()).then_with(|| {
                first(a.iter().zip(b.iter()).map(|(a, b)| self.trees([a, b], groups)))
            }),
            (Tree::Atom(a), Tree::Atom(b)) => a.cmp(b),
            (Tree::Int(a), Tree::Int(b)) => a.cmp(b),
            (Tree::Name(a), Tree::Name(b)) => a.cmp(b),
            (Tree::Text(a), Tree::Text(b)) => a.cmp(b),
            (Tree::Bool(a), Tree::Bool(b)) => a.cmp(b),
            (Tree::Node(..), _) => Ordering::Greater,
            (_, Tree::Node(..)) => Ordering::Less,
            (a, b) => a.text().cmp(&b.text()),
        })
    }

    fn nodes(&mut self, nodes @ [a, b]: [&Compound; 2], outer: Groups) -> Ordering {
        let sides = nodes.map(Compound::groups);
        let [lengths, others] =
            nodes.map(|node| node.children.iter().map(|child| child.items().len()));
        let [sizes, other_sizes] =
            sides.each_ref().map(|groups| groups.iter().map(|group| group.names.len()));
        lengths.cmp(others).then_with(|| sizes.cmp(other_sizes)).then_with(|| {
            first(a.parts().zip(b.parts()).map(|(left, right)| {
                let (depths, pairs) =
                    (self.bound.each_ref().map(Vec::len), sides[0].iter().zip(&sides[1]));
                for (one, other) in pairs.clone().filter(|(group, _)| a.reaches(group, left)) {
                    self.enter([&one.names, &other.names]);
                }
                let own =
                    pairs.clone().find(|(group, _)| group.holds(left) && !a.exports(left.field));
                let groups = own.map(|(one, other)| [&one.names[..], &other.names[..]]).or(outer);
                let order = match a
                    .atom(left)
                    .zip(b.atom(right))
                    .filter(|(x, _)| self.renames_plain || !x.is_plain())
                {
                    None => self.trees([left.tree, right.tree], groups),
                    Some((x, y)) if !a.declares(left.field) => {
                        self.meaning(0, x).cmp(&self.meaning(1, y))
                    }
                    Some((x, _)) if x.is_plain() => Ordering::Equal,
                    Some((x, y)) => groups.map_or(x.cmp(&y), |[one, other]| {
                        position(one, &x).cmp(&position(other, &y))
                    }),
                };
                self.bound.iter_mut().zip(depths).for_each(|(bound, depth)| bound.truncate(depth));
                order
            }))
        })
    }

    fn enter(&mut self, groups: [&[Atom]; 2]) {
        for (bound, group) in self.bound.iter_mut().zip(groups) {
            let depth = bound.len();
            let number = |(at, atom): (usize, &Atom)| {
                (*atom, depth + position(group, atom).filter(|_| !atom.is_plain()).unwrap_or(at))
            };
            bound.extend(group.iter().enumerate().map(number));
        }
    }
}

fn first(mut orders: impl Iterator<Item = Ordering>) -> Ordering {
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
