//! Edits of two places at once, to the shapes that one rule asks of its two inputs: a pattern and the value that
//! it matches, or a type and its subtype. Either change alone would mostly be refused.

use super::Sketch;
use super::build::{Builder, form_of};
use super::edit::{Editor, Specimen};
use super::parts::{Hole, Parts};
use crate::syntax::Tree;
use crate::syntax::grammar::Shape;

/// Two places, of which neither lies in the other, each with the shape that it is to get.
pub(super) type Pair = [(usize, &'static Sketch); 2];

impl Editor {
    pub(super) fn pair(&mut self, parts: &Parts) -> Option<Pair> {
        let pairs = Vec::from_iter(self.stock.hints.iter().flat_map(|own| own.pairs));
        let sketches = self.rng.choice(pairs)?;
        let [firsts, mut seconds] = sketches.each_ref().map(|sketch| {
            let fits = |at: &usize| {
                let own = &parts.all[*at];
                own.hole.shape == Shape::One
                    && !own.is_fixed
                    && form_of(&self.generator, own.hole.sort, sketch).is_some()
            };
            Vec::from_iter((0..parts.all.len()).filter(fits))
        });
        let first = self.rng.choice(firsts)?;
        seconds.retain(|at| parts.all[*at].end <= first || parts.all[first].end <= *at);
        Some([(first, &sketches[0]), (self.rng.choice(seconds)?, &sketches[1])])
    }

    /// Each new phrase is built round the old one, and the second takes the names and numbers of the first.
    pub(super) fn edit_pair(
        &mut self,
        case: &Specimen,
        pair: Pair,
        seed: u64,
    ) -> Option<Vec<Tree>> {
        let (parts, mut shared, mut made) = (&case.parts, Vec::new(), Vec::new());
        for (place, sketch) in pair {
            let (old, mut builder) = (&parts.all[place], Builder::at(self, case, place, seed));
            builder.gifts = [old.tree.clone()].into_iter().chain(shared).collect();
            let new = builder.sketched(old.hole.sort, sketch)?;
            let is_other = |own: &&Tree| Hole::of(own) != old.hole || builder.editor.chance(50);
            shared = new.opened().inside().iter().filter(is_other).cloned().collect();
            made.push((place, new));
        }
        // The later place goes first, so that the other stays where it is.
        made.sort_by_key(|(place, _)| *place);
        let holes =
            Vec::from_iter(parts.all.iter().filter(|own| own.parent.is_none()).map(|own| own.hole));
        let half = Parts::new(parts.with(&[made[1].0], &made[1].1), &holes);
        Some(half.with(&[made[0].0], &made[0].1))
    }
}
