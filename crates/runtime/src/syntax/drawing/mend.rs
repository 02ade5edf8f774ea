//! Mends a case that a rule refused because two values differ: where the case holds one, it gets the other.

use super::Editor;
use super::parts::{Parts, label};
use crate::syntax::Tree;

/// So many of the last differences are considered.
const RECENT: usize = 12;

fn joined(phrases: &[Tree]) -> Tree {
    if let [only] = phrases { only.clone() } else { Tree::Many(phrases.into()) }
}

/// How far two values are from being equal.
pub(crate) fn distance([left, right]: &[Vec<Tree>; 2]) -> u64 {
    fn between(left: &Tree, right: &Tree) -> u64 {
        let size = |own: &Tree| Parts::of(vec![own.clone()]).size() as u64;
        match (left.opened(), right.opened()) {
            (Tree::Int(a), Tree::Int(b)) => {
                let gap = (a.clone() - b.clone()).to_i64().map_or(u64::MAX, i64::unsigned_abs);
                if gap < 16 { gap } else { 4 * u64::from(gap.ilog2()) }
            }
            (a, b) if label(a) == label(b) => a
                .inside()
                .iter()
                .zip(b.inside())
                .map(|(a, b)| crate::limits::deep(|| between(a, b)))
                .sum(),
            (Tree::Many(a), Tree::Many(b)) => {
                let rest = a.iter().skip(b.len()).chain(b.iter().skip(a.len()));
                a.iter().zip(&**b).map(|(a, b)| between(a, b)).chain(rest.map(size)).sum()
            }
            (a, b) => size(a).max(size(b)),
        }
    }
    between(&joined(left), &joined(right))
}

impl Editor {
    /// The phrases with one of the differences made good. The last edit was at `place`, and is the first suspect.
    pub fn mend(
        &mut self,
        case: &Parts,
        place: usize,
        differences: &[[Vec<Tree>; 2]],
    ) -> Option<Vec<Tree>> {
        let mut ways: Vec<(Vec<usize>, Tree)> = Vec::new();
        for [left, right] in differences.iter().rev().take(RECENT) {
            let both = Parts::of(vec![joined(left), joined(right)]);
            let pair = [0, both.all[0].end];
            if pair[1] < both.all.len() {
                self.ways(case, &both, pair, &mut ways);
            }
            if !ways.is_empty() && self.chance(60) {
                break;
            }
        }
        let (places, new) = self.rng.choice(&ways)?;
        let edited = case.all.get(place).map_or(0..0, |own| place..own.end);
        let suspects = Vec::from_iter(places.iter().copied().filter(|at| edited.contains(at)));
        Some(match self.rng.u8(..10) {
            0..6 if !suspects.is_empty() => case.with(&[self.rng.choice(suspects)?], new),
            0..8 => case.with(&[*self.rng.choice(places)?], new),
            _ => case.with(places, new),
        })
    }

    /// Adds the places of either value with the other, or else those of parts in which the two differ.
    fn ways(
        &mut self,
        case: &Parts,
        both: &Parts,
        pair: [usize; 2],
        ways: &mut Vec<(Vec<usize>, Tree)>,
    ) {
        let ([left, right], before) = (pair.map(|at| &both.all[at]), ways.len());
        if left.hash == right.hash {
            return;
        }
        for (old, new) in [(left, right), (right, left)] {
            let mut places = Vec::from_iter(
                (0..case.all.len())
                    .filter(|at| case.all[*at].hash == old.hash && !case.all[*at].is_fixed),
            );
            let hole = places
                .first()
                .map(|at| case.all[*at].hole)
                .filter(|hole| self.generator.admits(*hole, &new.tree));
            places.retain(|at| Some(case.all[*at].hole) == hole);
            ways.extend((!places.is_empty()).then(|| (places, new.tree.clone())));
        }
        if label(left.tree.opened()) == label(right.tree.opened())
            && (ways.len() == before || self.chance(15))
        {
            let mut inner = pair.map(|at| at + 1);
            while inner[0] < left.end && inner[1] < right.end {
                crate::limits::deep(|| self.ways(case, both, inner, ways));
                inner = inner.map(|at| both.all[at].end);
            }
        }
    }
}
