//! A `match` within an expression, as cases.

use super::choice::{self, Branch};
use super::control::{Next, dots, is_bottom};
use super::pattern::{Blanks, Pattern};
use super::setter::{Set, Setter};
use super::term::{Shape, Term};
use super::types::Ty;
use strachey_math::{Math, row};
use syn::{Arm, Expr, ExprMatch, Pat};

/// A subject wider than this is named once, by `case`, rather than in each condition.
const REPEATABLE: f32 = 6.0;

fn guarded(arm: &Arm) -> (&Pat, Option<&Expr>) {
    match &arm.pat {
        Pat::Guard(guarded) => (&guarded.pat, Some(&guarded.guard)),
        pattern => (pattern, None),
    }
}

/// Whether the arms look at every part of the subject, so that their conditions leave none of it unshown.
fn examines_all(choice: &ExprMatch) -> bool {
    let parts = if let Expr::Tuple(tuple) = &*choice.expr { tuple.elems.len() } else { 1 };
    let examines = |pattern: &Pat, part: usize| match pattern {
        Pat::Tuple(tuple) if parts > 1 => !matches!(tuple.elems.get(part), Some(Pat::Wild(_))),
        _ => !matches!(pattern, Pat::Wild(_)),
    };
    (0..parts).all(|part| choice.arms.iter().any(|arm| examines(guarded(arm).0, part)))
}

impl Setter<'_> {
    pub(super) fn matching(&mut self, choice: &ExprMatch, want: &Ty, next: &Next) -> Set {
        let subject = self.operand(&choice.expr)?;
        let widest = match &subject.shape {
            Shape::Tuple(parts) => parts.iter().map(|part| part.math.width()).fold(0.0, f32::max),
            _ => subject.math.width(),
        };
        // A last arm that binds nothing is "otherwise", since the arms cover all cases.
        let last = choice.arms.last().map(guarded).filter(|(_, guard)| guard.is_none());
        let otherwise = last
            .is_some_and(|(pattern, _)| Pattern::of(pattern).is_ok_and(|pattern| !pattern.binds()));
        let by_conditions =
            (widest <= REPEATABLE || choice.arms.len() == 2 && otherwise) && examines_all(choice);
        let (here, mut shown) = (self.block, Vec::new());
        for (at, arm) in choice.arms.iter().enumerate() {
            let place = self.spread.then(|| self.places.of(arm.fat_arrow_token.spans[0]));
            self.block = place.map_or(here, |place| place.block);
            let branch = self.nested(|this| {
                let (pattern, guard) = guarded(arm);
                let pattern = Pattern::of(pattern)?;
                let before = this.conditions.len();
                let (head, mut conditions) = if !by_conditions {
                    (
                        this.pattern(&pattern, &subject.ty, this.manner(Blanks::Kept))?,
                        this.conditions.split_off(before),
                    )
                } else if otherwise
                    && at + 1 == choice.arms.len()
                    && (at == 1 || widest > REPEATABLE || is_bottom(&arm.body))
                    && at > 0
                {
                    (Term::wildcard(), Vec::new())
                } else {
                    (Term::wildcard(), this.test(&subject, &pattern)?)
                };
                conditions.extend(
                    guard.map(|guard| this.condition(guard)).transpose()?.into_iter().flatten(),
                );
                Ok((head, Branch::when(conditions, this.flow(&arm.body, want, next)?)))
            });
            self.block = here;
            shown.push((place.filter(|place| place.block != here), branch?));
        }
        let whole = |arms: Vec<(Term, Branch)>| {
            if by_conditions {
                return choice::of(arms.into_iter().map(|(_, branch)| branch).collect());
            }
            let arm = |(head, branch): (Term, Branch)| match branch.condition {
                Some(condition) => {
                    (row![head.math, Math::fill(0.6), Branch::said(Some(&condition))], branch.value)
                }
                None => (head.math, branch.value),
            };
            choice::case_of(&subject, arms.into_iter().map(arm).collect())
        };
        let mut own = Vec::new();
        for run in
            shown.chunk_by(|a, b| a.0.map(|place| place.block) == b.0.map(|place| place.block))
        {
            let arms = run.iter().map(|(_, arm)| arm.clone());
            let Some(place) = run[0].0 else {
                own.extend(arms);
                continue;
            };
            let name = self.places.chunk_name(place.block);
            let part = whole(arms.collect());
            let always = by_conditions && run.len() == 1 && run[0].1.1.condition.is_none();
            let math = if always {
                row![part.math, Math::fill(1.0), Branch::said(None)]
            } else {
                choice::displayed(&part)
            };
            self.show_apart(place, name.clone(), math);
            let continued = own
                .last()
                .is_some_and(|(_, branch): &(Term, Branch)| branch.value.math.text() == "⋯");
            if name.is_some() || !continued {
                let condition = by_conditions.then(dots);
                own.push((dots(), Branch { condition, value: name.map_or_else(dots, Term::atom) }));
            }
        }
        Ok(if own.is_empty() { Term::bottom("there is no case") } else { whole(own) })
    }
}
