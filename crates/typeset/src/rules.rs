//! Inference rules.

use strachey_calculus::{
    Access, Component, Expr, Head, Id, Judgment, Matcher, Node, Operand, Pattern, Premise,
    Relation, Rule, Uses, Variable,
};
use strachey_chapters::Chapter;
use strachey_math::symbols::{fenced, roman, rule_name};
use strachey_math::{Math, row};

use crate::fragment::{Fragment, IMPLICATION, Look};
use crate::judgments::Filling;
use crate::patterns::{Blanks, Manner, examines};
use crate::setter::Setter;
use crate::signs::Signs;
use crate::stock::mark;

const IN_RULE: Manner = Manner { blanks: Blanks::InPhrases, by_letters: true };

/// A component of the rule's own relation that must be shown in each judgment.
struct Threaded<'a> {
    component: &'a Component,
    /// Its values so far, or for one that is written, its pieces.
    values: Vec<Fragment>,
}

/// What the rule's conclusion hands to its premises.
struct Handed<'a> {
    relation: Id,
    threads: Vec<Threaded<'a>>,
    /// The inputs that its template leaves out and that are just variables, with their indices.
    unshown: Vec<(usize, Variable)>,
}

/// A rule, typeset.
pub struct Inference {
    /// Each with whether it may stand beside the bar.
    premises: Vec<(Math, bool)>,
    /// What each written premise has become.
    pub said: Vec<Vec<Math>>,
    pub conclusion: Math,
}

fn judgment_of(premise: &Premise) -> Option<&Judgment<Expr, Pattern>> {
    if let Premise::Judgment(own, _) = premise { Some(own) } else { None }
}

/// Whether a rule does nothing with an input but give it to each premise of its own relation.
fn is_only_handed_on(rule: &Rule, at: usize) -> bool {
    let own = rule
        .premises
        .iter()
        .filter_map(judgment_of)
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
        let mut handed = Handed { relation: id, threads: Vec::new(), unshown: Vec::new() };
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
            handed.threads.extend(
                is_needed.then(|| Threaded { component, values: Vec::from_iter(before.clone()) }),
            );
            filling.components.push([before, None]);
        }
        let mut matched: Vec<Vec<Option<Fragment>>> = vec![Vec::new(); rule.premises.len()];
        for &at in &rule.order {
            matched[at] = self.patterns(&rule.premises[at], &handed);
        }

        // A side condition reads as if it were tried first, which one is not that follows a possible abort.
        let (mut premises, mut is_aside) = (Vec::new(), true);
        let mut said = Vec::new();
        for (premise, matched) in rule.premises.iter().zip(matched) {
            let (first, unsaid) = (premises.len(), self.unsaid.len());
            match premise {
                Premise::Condition(all) => premises
                    .extend(self.qualifiers(all).iter().map(|own| (own.at(IMPLICATION), is_aside))),
                Premise::Binding(pattern, value) => {
                    is_aside &= !value.effects().aborts;
                    premises.push((self.definition(pattern, matched[0].as_ref()?, value), false))
                }
                Premise::Judgment(own, claim) => {
                    let filling = Filling {
                        iteration: claim.iteration,
                        ..self.premise(own, claim.negated, matched, &mut handed)?
                    };
                    let shown =
                        self.judgment(own.relation, self.program.relation(own.relation)?, &filling);
                    premises.push((
                        if claim.negated {
                            Fragment::new(shown.math, shown.level).negated().math
                        } else {
                            shown.math
                        },
                        false,
                    ));
                }
            }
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
                    let pieces =
                        values.iter().cloned().chain(given.map(|item| self.list(vec![item], None)));
                    pieces
                        .rev()
                        .reduce(|back, front| self.joined(front, back))
                        .or_else(|| Some(self.list(Vec::new(), None)))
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
        rule.premises.iter().filter_map(judgment_of).any(|premise| {
            let Some(relation) = self.program.relation(premise.relation) else { return false };
            let at = relation.components.iter().position(|own| own.name == component.name);
            at.is_some_and(|at| {
                premise.components[at].before.is_none()
                    && self.needs(premise.relation, relation, at)
            })
        })
    }

    /// A variable for a component that the rule does not name.
    fn component(&mut self, component: &Component) -> Fragment {
        let var = match component.ty.head {
            Head::Defined(id) if component.access != Access::Writes => {
                self.program[id].var.as_deref()
            }
            _ => None,
        };
        self.primed(None, var.unwrap_or(&component.name))
    }

    /// The patterns of a premise: that of its value or output, and then one for each component.
    fn patterns(&mut self, premise: &Premise, handed: &Handed) -> Vec<Option<Fragment>> {
        match premise {
            Premise::Condition(_) => Vec::new(),
            Premise::Binding(pattern, _) => vec![Some(self.pattern(pattern, IN_RULE))],
            Premise::Judgment(own, claim) => {
                let manner = if claim.negated {
                    Manner { blanks: Blanks::Kept, ..IN_RULE }
                } else {
                    IN_RULE
                };
                let mut all = vec![own.output.as_ref().map(|own| self.pattern(own, manner))];
                // One that is handed on again must be a value.
                let blanks = if handed.threads.is_empty() || claim.negated {
                    manner.blanks
                } else {
                    Blanks::Named
                };
                let after = own.components.iter().map(|own| own.after.as_ref());
                all.extend(
                    after.map(|own| own.map(|own| self.pattern(own, Manner { blanks, ..IN_RULE }))),
                );
                all
            }
        }
    }

    /// `let pattern = value`
    fn definition(&mut self, pattern: &Pattern, shown: &Fragment, value: &Expr) -> Math {
        let subject = self.subject(value);
        match subject.facing(pattern) {
            value @ Fragment { look: Look::Lookup(_), .. }
                if matches!(pattern.matcher, Matcher::Construct(..)) =>
            {
                self.equation(value, shown).math
            }
            value => shown.equals(value).math,
        }
    }

    fn premise(
        &mut self,
        premise: &Judgment<Expr, Pattern>,
        negated: bool,
        matched: Vec<Option<Fragment>>,
        handed: &mut Handed,
    ) -> Option<Filling> {
        let (id, mut matched) = (premise.relation, matched.into_iter());
        let relation: &Relation = self.program.relation(id)?;
        let mut filling = Filling { output: matched.next()?, ..Filling::default() };
        for (at, input) in premise.inputs.iter().enumerate() {
            let is_handed_on = matches!(input.node, Node::Variable(own) if match handed.unshown[..] {
                _ if id == handed.relation => handed.unshown.contains(&(at, own)),
                [(_, only)] => only == own,
                _ => false,
            });
            let is_shown = !is_handed_on || self.places(id, relation, Operand::Input(at));
            filling.inputs.push(is_shown.then(|| self.expr(input)));
        }
        for (at, ((component, supplied), after)) in
            relation.components.iter().zip(&premise.components).zip(matched).enumerate()
        {
            let thread = handed.threads.iter_mut().find(|own| own.component.name == component.name);
            let current = thread
                .as_ref()
                .filter(|own| own.component.access != Access::Writes)
                .and_then(|own| own.values.last());
            let before =
                supplied.before.as_ref().map(|own| self.expr(own)).or_else(|| current.cloned());
            let thread = thread.filter(|own| {
                !negated
                    && own.component.access == component.access
                    && component.access != Access::Reads
            });
            // What a premise writes is the rule's too, unless a pattern takes it.
            let is_taken = after.is_some() && component.access == Access::Writes;
            let is_shown =
                !negated && (thread.is_some() || self.places(id, relation, Operand::After(at)));
            let after = after.or_else(|| is_shown.then(|| self.component(component)));
            if let Some(thread) = thread.filter(|_| !is_taken) {
                thread.values.extend(after.clone());
            }
            filling.components.push([before.filter(|_| component.access != Access::Writes), after]);
        }
        Some(filling)
    }
}
