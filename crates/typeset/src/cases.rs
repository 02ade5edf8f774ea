//! `let`, `if` and `match`, and the parts of them that stand in other blocks.

use strachey_calculus::{Arm, Expr, Head, Matcher, Node, Pattern, Qualifier, Site};
use strachey_math::{Math, row};

use crate::bindings::Equated;
use crate::choice::{self, Branch};
use crate::conditions::Subject;
use crate::fragment::Fragment;
use crate::patterns::Blanks;
use crate::setter::Setter;

/// A subject wider than this is named once, by `case`, rather than in each condition.
const REPEATABLE: f32 = 6.0;

/// Whether some arm looks at each part of the subject, so that their conditions leave none of it unshown.
fn examines_all(subject: &Subject, arms: &[Arm]) -> bool {
    let examines = |arm: &Arm, part: usize| match &arm.pattern.matcher {
        Matcher::Construct(_, parts) if parts.len() == subject.parts.len() && parts.len() > 1 => {
            !matches!(parts[part].matcher, Matcher::Any)
        }
        matcher => !matches!(matcher, Matcher::Any),
    };
    (0..subject.parts.len().max(1)).all(|part| arms.iter().any(|arm| examines(arm, part)))
        && arms.first().is_some_and(|first| subject.is_shown_by(&first.pattern))
}

impl Setter<'_> {
    pub fn binding(&mut self, pattern: &Pattern, value: &Expr, body: &Expr) -> Fragment {
        // There is no line for what only renames a variable.
        if let (Matcher::Variable(variable, None), Node::Variable(same)) =
            (&pattern.matcher, &value.node)
        {
            let same = self.bind(*same);
            self.alias(*variable, same);
            return self.expr(body);
        }
        let effects = value.effects();
        let shown = match &value.node {
            // The sign says that it is strict.
            Node::Strict(exit, inner) if !inner.effects().exits && !self.seems_caught(*exit) => {
                self.expr(inner)
            }
            _ if value.ty.head == Head::Iterator && effects.matter() => {
                self.expr(value).after("lazy", "its items are computed only as they are asked for")
            }
            _ => self.expr(value),
        };
        let is_needed = || pattern.variables().into_iter().any(|own| body.demands(own));
        let may_follow = !effects.fails() && (!effects.calls || is_needed());
        let line = Equated::new(
            &self.pattern(pattern, Blanks::Kept.into()),
            &shown,
            effects.exits,
            may_follow,
        );
        line.before(self.expr(body))
    }

    pub fn conditional(&mut self, holds: &[Qualifier], then: &Expr, otherwise: &Expr) -> Fragment {
        let first = self.nested(|this| {
            let condition =
                Fragment::conjunction(this.qualifiers(holds)).unwrap_or(Fragment::truth(true));
            Branch { condition: Some(condition), value: this.expr(then) }
        });
        choice::of(vec![first, Branch { condition: None, value: self.expr(otherwise) }])
    }

    pub fn cases(&mut self, subject: &Expr, arms: &[Arm]) -> Fragment {
        let subject = self.subject(subject);
        let widest = subject.parts.iter().map(|part| part.whole.math.width()).reduce(f32::max);
        let widest =
            widest.unwrap_or_else(|| subject.bare.as_ref().unwrap_or(&subject.whole).math.width());
        // A last arm that binds nothing is "otherwise", since rustc has checked that the arms cover all cases.
        let otherwise = arms
            .last()
            .is_some_and(|last| last.guard.is_empty() && last.pattern.variables().is_empty());
        let by_conditions =
            (widest <= REPEATABLE || arms.len() == 2 && otherwise) && examines_all(&subject, arms);
        let (here, mut shown) = (self.block, Vec::new());
        for (at, arm) in arms.iter().enumerate() {
            let is_last = otherwise && at > 0 && at + 1 == arms.len();
            let is_plain =
                at == 1 || widest > REPEATABLE || matches!(arm.body.node, Node::Bottom(_));
            self.block = arm.site.map_or(here, |site| site.block);
            let branch = self.nested(|this| {
                let before = this.unsaid.len();
                let (head, mut conditions) = match by_conditions {
                    false => (
                        this.pattern(&arm.pattern, Blanks::Kept.into()),
                        this.unsaid.split_off(before),
                    ),
                    true if is_last && is_plain => (Fragment::wildcard(), Vec::new()),
                    true => (Fragment::wildcard(), this.test(&subject, &arm.pattern, at > 0)),
                };
                if let Some(first) = conditions.first_mut() {
                    first.sequel = by_conditions && subject.matters;
                }
                conditions.extend(this.qualifiers(&arm.guard));
                (head, Branch::when(conditions, this.expr(&arm.body)))
            });
            self.block = here;
            shown.push((arm.site.filter(|site| site.block != here), branch));
        }
        self.in_blocks(shown, (!by_conditions).then_some(&subject.whole))
    }

    /// Shows each run of arms in the block where it stands. With a `subject` they are a `case`.
    fn in_blocks(
        &mut self,
        arms: Vec<(Option<Site>, (Fragment, Branch))>,
        subject: Option<&Fragment>,
    ) -> Fragment {
        let whole = |arms: Vec<(Fragment, Branch)>| {
            let Some(subject) = subject else {
                return choice::of(arms.into_iter().map(|(_, branch)| branch).collect());
            };
            let arm = |(head, branch): (Fragment, Branch)| match branch.condition {
                Some(condition) => {
                    (row![head.math, Math::fill(0.6), Branch::said(Some(&condition))], branch.value)
                }
                None => (head.math, branch.value),
            };
            choice::case_of(subject, arms.into_iter().map(arm).collect())
        };
        let mut own: Vec<(Fragment, Branch)> = Vec::new();
        for run in arms.chunk_by(|a, b| a.0.map(|site| site.block) == b.0.map(|site| site.block)) {
            let arms = run.iter().map(|(_, arm)| arm.clone());
            let Some(site) = run[0].0 else {
                own.extend(arms);
                continue;
            };
            let (name, part) = (self.chunk(site.block), whole(arms.collect()));
            let always = subject.is_none() && run.len() == 1 && run[0].1.1.condition.is_none();
            self.show_apart(
                site,
                if always {
                    row![part.math, Math::fill(1.0), Branch::said(None)]
                } else {
                    choice::displayed(&part)
                },
            );
            if name.is_some()
                || own.last().is_none_or(|(_, branch)| branch.value.math.text() != "⋯")
            {
                let condition = subject.is_none().then(Fragment::dots);
                own.push((
                    Fragment::dots(),
                    Branch { condition, value: name.map_or_else(Fragment::dots, Fragment::atom) },
                ));
            }
        }
        if own.is_empty() { Fragment::bottom("there is no case") } else { whole(own) }
    }

    /// What begins in another block is shown there, and here by the chunk's name or by dots.
    pub fn at(&mut self, site: Site, inner: &Expr) -> Fragment {
        let here = self.block;
        if site.block == here {
            return self.expr(inner);
        }
        let resumed = self.suspended.iter().rposition(|(block, _)| *block == site.block);
        self.suspended.push((here, None));
        self.block = site.block;
        let shown = self.expr(inner);
        self.block = here;
        let rest = self.suspended.pop().and_then(|(_, rest)| rest);
        if let Some(waiting) =
            resumed.map(|at| &mut self.suspended[at].1).filter(|_| rest.is_none())
            && waiting.get_or_insert(shown.clone()).math.text() == shown.math.text()
        {
            return Fragment::dots();
        }
        self.show_apart(site, choice::displayed(&shown));
        let name = self.chunk(site.block).map_or_else(Fragment::dots, Fragment::atom);
        rest.map_or(name.clone(), |rest| {
            Equated { math: name.math, may_follow: false }.before(rest)
        })
    }
}
