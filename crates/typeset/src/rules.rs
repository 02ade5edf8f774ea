//! Inference rules.

use strachey_calculus::{
    Access, Component, Id, Matcher, Node, Operand, Pattern, Premise, Rule, Uses, Variable,
};
use strachey_chapters::Chapter;
use strachey_math::symbols::{fenced, roman, rule_name};
use strachey_math::{Math, row};

use crate::judgments::Filling;
use crate::patterns::{Blanks, Manner, examines};
use crate::premises::{Handed, IN_RULE, Threaded};
use crate::setter::Setter;
use crate::signs::Signs;
use crate::stock::mark;

/// A rule, typeset.
pub struct Inference {
    /// Each with whether it may stand beside the bar.
    premises: Vec<(Math, bool)>,
    /// What each written premise has become.
    pub said: Vec<Vec<Math>>,
    pub conclusion: Math,
}

/// Whether a rule does nothing with an input but give it to each premise of its own relation.
fn is_only_handed_on(rule: &Rule, at: usize) -> bool {
    let own = rule
        .premises
        .iter()
        .flat_map(Premise::judgments)
        .filter(|own| own.relation == rule.conclusion.relation);
    let given: Vec<&Node> = own.map(|own| &own.inputs[at].node).collect();
    match rule.conclusion.inputs[at].matcher {
        Matcher::Any => given.is_empty(),
        Matcher::Variable(variable, None) => {
            rule.uses(variable) == given.len()
                && given.iter().all(|own| matches!(own, Node::Variable(own) if *own == variable))
        }
        _ => false,
    }
}

pub fn rule(
    signs: &Signs,
    chapter: &Chapter,
    id: Id,
    number: Option<&str>,
    rule: &Rule,
) -> Option<strachey_math::Rule> {
    let Inference { premises, conclusion, .. } =
        Setter::of_rule(signs, chapter, rule).inference(rule)?;
    let mut name = fenced("[", rule_name(&signs.program[id].name).marked(&mark(id)), "]");
    if let Some(number) = number {
        name = row![name, Math::space(0.3), roman(number.to_owned()).small()];
    }
    Some(strachey_math::Rule { name, premises, conclusion })
}

impl<'a> Setter<'a> {
    pub fn of_rule(signs: &'a Signs<'a>, chapter: &'a Chapter, rule: &'a Rule) -> Setter<'a> {
        let mut uses = Uses::default();
        uses.add_rule(rule);
        let mut setter = Setter::new(signs, chapter, rule.site, &rule.locals, 0, uses);
        setter.may_fail = false;
        setter
    }

    pub fn inference(&mut self, rule: &Rule) -> Option<Inference> {
        let conclusion = &rule.conclusion;
        let (id, relation) = (conclusion.relation, self.program.relation(conclusion.relation)?);
        let mut handed = Handed::new(id, IN_RULE.blanks);
        let mut filling = Filling::default();

        // The patterns come first, in the order in which they run, since they give the variables their symbols.
        let variables: Vec<Variable> =
            conclusion.inputs.iter().flat_map(Pattern::variables).collect();
        let omitted: Vec<usize> = (0..conclusion.inputs.len())
            .filter(|at| !self.places(id, relation, Operand::Input(*at)))
            .collect();
        // Of several, a reader could not tell which one a rule speaks of, so they are all shown or none is.
        let may_omit = omitted.len() < 2 || omitted.iter().all(|at| is_only_handed_on(rule, *at));
        for (at, input) in conclusion.inputs.iter().enumerate() {
            let is_lone = input
                .variables()
                .iter()
                .all(|own| variables.iter().filter(|other| *other == own).count() == 1);
            let is_unshown = may_omit && omitted.contains(&at) && !examines(input) && is_lone;
            handed
                .unshown
                .extend(input.variables().into_iter().filter(|_| is_unshown).map(|own| (at, own)));
            filling.inputs.push(Some(self.pattern(input, IN_RULE)).filter(|_| !is_unshown));
        }
        for (at, (component, supplied)) in
            relation.components.iter().zip(&conclusion.components).enumerate()
        {
            let is_needed = self.needs(id, relation, at)
                || component.access != Access::Writes && self.is_needed_above(rule, component);
            let manner = Manner {
                blanks: if is_needed { Blanks::Named } else { IN_RULE.blanks },
                ..IN_RULE
            };
            let before = match &supplied.before {
                Some(pattern) => Some(self.pattern(pattern, manner)),
                None => (is_needed && component.access != Access::Writes)
                    .then(|| self.component(component)),
            };
            handed.threads.extend(is_needed.then(|| Threaded {
                component,
                values: Vec::from_iter(before.clone()),
                last: None,
            }));
            let is_shown = !component.is_fixed || self.needs(id, relation, at);
            filling.components.push([before.filter(|_| is_shown), None]);
        }
        let matched = self.matched(&rule.premises, &rule.order, &handed);
        let (mut premises, mut said) = (Vec::new(), Vec::new());
        for (premise, matched) in rule.premises.iter().zip(matched) {
            let (first, unsaid) = (premises.len(), self.unsaid.len());
            premises.extend(
                self.said(premise, matched, &mut handed)?
                    .into_iter()
                    .map(|(own, is_aside)| (own.math, is_aside)),
            );
            let all = premises[first..]
                .iter()
                .map(|own| &own.0)
                .chain(self.unsaid[unsaid..].iter().map(|own| &own.math));
            said.push(all.cloned().collect::<Vec<_>>());
        }
        filling.output = conclusion.output.as_ref().map(|own| self.expr(own));
        for ((component, supplied), sides) in
            relation.components.iter().zip(&conclusion.components).zip(&mut filling.components)
        {
            let given = supplied.after.as_ref().map(|own| self.expr(own));
            let thread = handed.threads.iter().find(|own| own.component.name == component.name);
            sides[1] = match (component.access, thread) {
                (Access::Writes, Some(Threaded { values, .. })) => {
                    let last = given.map(|item| self.list(vec![item], None));
                    Some(self.concatenated(values.iter().cloned().chain(last).collect()))
                }
                (Access::Updates, Some(thread)) => given.or_else(|| thread.values.last().cloned()),
                _ => given,
            };
        }
        premises.extend(self.unsaid.drain(..).map(|condition| (condition.math, true)));
        Some(Inference { premises, said, conclusion: self.judgment(id, relation, &filling).math })
    }

    /// Whether some premise must show a component that the rule passes on to it.
    fn is_needed_above(&self, rule: &Rule, component: &Component) -> bool {
        rule.premises.iter().flat_map(Premise::judgments).any(|premise| {
            let Some(relation) = self.program.relation(premise.relation) else { return false };
            let at = relation.components.iter().position(|own| own.name == component.name);
            at.is_some_and(|at| {
                premise.components[at].before.is_none()
                    && (self.needs(premise.relation, relation, at)
                        || relation.components[at].is_fixed && !component.is_fixed)
            })
        })
    }
}
