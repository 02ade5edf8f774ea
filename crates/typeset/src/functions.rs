//! Clauses as equations.

use strachey_calculus::{Clause, Head, Id, Matcher, Pattern, Role, Site, Tag, Uses, Variable};
use strachey_chapters::Chapter;
use strachey_math::symbols::roman;
use strachey_math::{Equation, Math, Part};

use crate::bindings::Equated;
use crate::choice::{self, Branch};
use crate::conditions::Subject;
use crate::expressions::tried;
use crate::fragment::{CONS, Fragment, Look};
use crate::patterns::{Blanks, Manner, examines, is_value};
use crate::setter::Setter;
use crate::signs::Signs;

/// A clause with alternatives is repeated for each if its right side is no wider than this.
const REPEATABLE: f32 = 20.0;

/// An equation, with its local definitions after it if they may follow.
fn equation(
    left: &Fragment,
    is_predicate: bool,
    right: &Fragment,
    condition: Option<Math>,
) -> Equation {
    // A relation on either side needs brackets, or it would seem to go on with the equation.
    let side = |side: &Fragment| {
        if side.is_relation() && !is_predicate { side.at(CONS) } else { choice::displayed(side) }
    };
    let (right, local) = match &right.look {
        Look::Let(bindings, body)
            if condition.is_none() && bindings.iter().all(|own| own.may_follow) =>
        {
            (side(body), Some(Equated::listed(roman("where"), bindings)))
        }
        _ => (side(right), None),
    };
    Equation {
        left: side(left),
        sign: if is_predicate { "⟺" } else { "=" },
        right,
        condition,
        local,
    }
}

fn variable_of(parameter: &Pattern) -> Option<Variable> {
    if let Matcher::Variable(variable, None) = parameter.matcher { Some(variable) } else { None }
}

/// The equations of a clause, and its parts that stand in other blocks.
pub fn equations(
    signs: &Signs,
    chapter: &Chapter,
    id: Id,
    clause: &Clause,
    is_first: bool,
) -> Vec<(Site, Part)> {
    let attempt = |pattern: Option<&Pattern>| {
        let mut setter = Setter::of_clause(signs, chapter, id, clause);
        (setter.equation_of(id, clause, pattern, is_first), setter.apart)
    };
    let pattern = clause.matched.as_ref().map(|(_, pattern)| pattern);
    let (whole, mut parts) = attempt(pattern);
    let all = match pattern.map(|own| &own.matcher) {
        Some(Matcher::Or(cases))
            if cases.len() <= 6
                && whole.right.fits(REPEATABLE)
                && whole.local.is_none()
                && parts.is_empty() =>
        {
            cases.iter().map(|case| attempt(Some(case)).0).collect()
        }
        _ => vec![whole],
    };
    parts.push((clause.site, Part::Equations(all)));
    parts
}

impl<'a> Setter<'a> {
    pub fn of_clause(
        signs: &'a Signs<'a>,
        chapter: &'a Chapter,
        id: Id,
        clause: &'a Clause,
    ) -> Setter<'a> {
        let mut uses = Uses { named: vec![id], ..Uses::default() };
        uses.add_clause(clause);
        let parameters = clause.parameters.iter().map(|own| own.variables().len()).sum();
        Setter::new(signs, chapter, clause.site, &clause.locals, parameters, uses)
    }

    /// A parameter that is shown by its name. A receiver of a type with one element is shown as that.
    pub fn parameter(&mut self, parameter: &Pattern) -> Fragment {
        if let (Some(own), Head::Defined(id)) = (variable_of(parameter), &parameter.ty.head)
            && self.locals[own.0].name == "self"
            && self.program.constructor(*id).is_some_and(|only| only.fields.is_empty())
        {
            self.alias(own, self.built(*id, Vec::new(), &[]));
        }
        self.pattern(parameter, Blanks::Kept.into())
    }

    fn equation_of(
        &mut self,
        id: Id,
        clause: &Clause,
        pattern: Option<&Pattern>,
        is_first: bool,
    ) -> Equation {
        let subjects = clause.matched.as_ref().map_or(&[][..], |(subjects, _)| subjects);
        let is_single = matches!(&clause.matched, Some((subjects, own)) if subjects.len() == 1 && own.ty == clause.parameters[subjects[0]].ty);
        let is_distinct =
            subjects.iter().enumerate().all(|(index, at)| !subjects[..index].contains(at));
        // The pattern for each matched parameter, if the whole comes apart so.
        let parts: Option<Vec<&Pattern>> = match pattern.map(|own| (own, &own.matcher)) {
            None => Some(Vec::new()),
            Some((whole, _)) if is_single => Some(vec![whole]),
            Some((_, Matcher::Construct(Tag::Tuple, parts))) if is_distinct => {
                Some(parts.iter().collect())
            }
            Some((whole, Matcher::Any)) => Some(vec![whole; subjects.len()]),
            _ => None,
        };
        let matched: Vec<(usize, &Pattern)> =
            subjects.iter().copied().zip(parts.iter().flatten().copied()).collect();
        let is_used =
            |at: usize| variable_of(&clause.parameters[at]).is_some_and(|own| clause.uses(own));
        // A parameter is shown by name unless its pattern can take its place.
        let (replaced, tested): (Vec<_>, Vec<_>) = matched.into_iter().partition(|(at, part)| {
            self.signs.stencil(id).is_none_or(|stencil| stencil.shows(*at))
                && !matches!(part.matcher, Matcher::Any | Matcher::Among(_))
                && (is_value(part) || !is_used(*at))
        });

        let mut shown = vec![Fragment::wildcard(); clause.parameters.len()];
        let mut named: Vec<usize> =
            (0..shown.len()).filter(|at| replaced.iter().all(|own| own.0 != *at)).collect();
        // `self` comes last, so that its letter gives way to the author's.
        named.sort_by_key(|at| {
            variable_of(&clause.parameters[*at])
                .is_some_and(|own| self.locals[own.0].name == "self")
        });
        named.into_iter().for_each(|at| shown[at] = self.parameter(&clause.parameters[at]));
        for (at, part) in replaced {
            let blanks = if is_used(at) { Blanks::Named } else { Blanks::InPhrases };
            shown[at] = self.pattern(part, Manner { blanks, by_letters: true });
            variable_of(&clause.parameters[at])
                .into_iter()
                .for_each(|own| self.alias(own, shown[at].clone()));
        }
        // Beside clauses that go by their letters, one that takes any value must not seem to.
        let is_partial =
            !clause.guard.is_empty() || parts.iter().flatten().any(|part| examines(part));
        for (at, _) in tested.iter().filter(|(_, part)| is_partial && !examines(part)) {
            let (parameter, manner) =
                (&clause.parameters[*at], Manner { blanks: Blanks::Kept, by_letters: true });
            self.evident.retain(|own| Some(*own) != variable_of(parameter));
            self.tell_type(variable_of(parameter), &shown[*at], &parameter.ty, manner, None);
        }
        let subject = |at: usize| match shown[at].clone() {
            bare if self.program.unfold(&clause.parameters[at].ty).is_lifted() => {
                Subject { bare: Some(bare.clone()), ..tried(&bare).into() }
            }
            whole => whole.into(),
        };
        let mut tests: Vec<(Subject, &Pattern)> =
            tested.into_iter().map(|(at, part)| (subject(at), part)).collect();
        if let (None, Some(whole)) = (&parts, pattern) {
            let all = Fragment::tuple(subjects.iter().map(|at| shown[*at].clone()).collect());
            tests.push((
                Subject { parts: subjects.iter().copied().map(subject).collect(), ..all.into() },
                whole,
            ));
        }
        let mut conditions: Vec<Fragment> =
            tests.iter().flat_map(|(subject, part)| self.test(subject, part, true)).collect();
        conditions.append(&mut self.unsaid);
        conditions.extend(self.qualifiers(&clause.guard));

        let otherwise = !is_first && parts.is_some_and(|parts| !parts.into_iter().any(examines));
        let condition = Fragment::conjunction(conditions);
        let condition =
            (otherwise || condition.is_some()).then(|| Branch::said(condition.as_ref()));
        let is_predicate = clause.body.ty.head == Head::Bool
            && self.program.function(id).is_some_and(|own| own.role != Role::Denotation);
        equation(&self.signs.applied(id, &shown), is_predicate, &self.expr(&clause.body), condition)
    }
}
