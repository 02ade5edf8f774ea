//! Simpler phrases than a counterexample's.

use super::Small;
use super::parts::{Part, Parts, name_of};
use crate::syntax::Tree;
use crate::syntax::grammar::Shape;
use crate::{Int, int};

/// The most phrases of one kind that are tried in a place.
const TRIED: usize = 24;

/// The ways to simplify one part, the most drastic first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Simplification {
    /// A part of it, or the list without an item.
    Cut,
    /// One of the least phrases, or a lesser number or name.
    Least,
    /// A smaller part from elsewhere.
    Borrow,
    /// A part of it, with the variable that it binds replaced.
    Inline,
}

impl Parts {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// What shrinking lowers. The order is well founded.
    pub fn complexity(&self) -> (usize, usize, Vec<(Int, &'static str)>) {
        let own = |part: &Part| match part.tree.opened() {
            Tree::Node(node, _) => (Int::from(node.number), ""),
            Tree::Int(own) => (own.abs() * 2 + Int::from(usize::from(*own < int(0))), ""),
            own => match name_of(own).map(|own| own.as_str()) {
                // The usual names come first.
                Some(name) => {
                    (Int::from(name.len() + usize::from(!name.starts_with(['x', 'y', 'z']))), name)
                }
                None => (
                    Int::from(if own.inside().is_empty() && part.hole.shape == Shape::One {
                        own.text().len()
                    } else {
                        0
                    }),
                    "",
                ),
            },
        };
        (self.size(), self.all.len(), self.all.iter().map(own).collect())
    }

    /// The phrases with one part simplified, alone and together with those that are equal to it.
    pub fn simplified(&self, at: usize, how: Simplification, small: &mut Small) -> Vec<Vec<Tree>> {
        let part = &self.all[at];
        let alike = |among: std::ops::Range<usize>| {
            let mut all =
                Vec::from_iter(among.filter(|own| {
                    self.all[*own].hole == part.hole && self.all[*own].size < part.size
                }));
            all.sort_by_key(|own| (self.all[*own].size, self.all[*own].hash));
            all.dedup_by_key(|own| self.all[*own].hash);
            all.into_iter().take(TRIED)
        };
        let tree = |at: usize| self.all[at].tree.clone();
        let new: Vec<Tree> = match (how, part.tree.opened()) {
            _ if part.is_fixed => Vec::new(),
            (Simplification::Cut, Tree::Many(items))
                if items.len() > usize::from(part.hole.is_needed) =>
            {
                (0..items.len())
                    .map(|gone| Tree::Many([&items[..gone], &items[gone + 1..]].concat().into()))
                    .collect()
            }
            (Simplification::Cut, _) => alike(self.within(at)).map(tree).collect(),
            (Simplification::Least, Tree::Int(own)) => {
                let halves =
                    std::iter::successors(Some(own.clone()), |own| own.quotient(int(2)).ok());
                let steps = halves.take_while(|step| *step != int(0));
                steps.map(|step| own.clone() - step).chain([own.abs()]).map(Tree::Int).collect()
            }
            (Simplification::Least, _) => {
                let all = (0..=part.size.min(3)).flat_map(|size| {
                    small.filling(part.hole, size, false).map_or_else(Vec::new, |all| all.to_vec())
                });
                all.take(TRIED).collect()
            }
            (Simplification::Borrow, _) => alike(0..self.all.len()).map(tree).collect(),
            (Simplification::Inline, _) => {
                let is_leaf = |own: &usize| matches!(self.all[*own].tree.opened().inside(), [only] if name_of(only).is_some());
                let mut all = Vec::new();
                for body in alike(self.within(at)) {
                    for variable in self
                        .within(body)
                        .filter(is_leaf)
                        .filter(|own| self.equal(*own, body..*own).is_empty())
                    {
                        let places = self.equal(variable, self.within(body));
                        let values = self.within(at).filter(|own| {
                            self.all[*own].hole == self.all[variable].hole
                                && !(body..self.all[body].end).contains(own)
                                && !self.within(*own).contains(&body)
                        });
                        all.extend(
                            values
                                .take(3)
                                .map(|value| self.rebuilt(body, &places, &self.all[value].tree)),
                        );
                    }
                }
                all
            }
        };
        let equal = self.equal(at, 0..self.all.len());
        let together = new
            .iter()
            .filter(|_| equal.len() > 1 && equal[0] == at)
            .map(|new| self.with(&equal, new));
        together.chain(new.iter().map(|new| self.with(&[at], new))).collect()
    }
}
