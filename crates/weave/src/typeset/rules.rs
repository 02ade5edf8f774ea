//! The declarations of relations, and inference rules.

use strachey_notation::{Access, Judgment, Label, Operand, Premise, Rules};
use syn::ext::IdentExt;

use super::calls::function_name;
use super::glossary::DefinitionId;
use super::judgments::Operands;
use super::matching::Manner;
use super::meaning::{Meaning, Relation};
use super::names::Wanted;
use super::pattern::{Blanks, Pattern};
use super::placement::{Place, Shown};
use super::read::{last_name, names};
use super::setter::{Formless, Set, Setter};
use super::term::{IMPLICATION, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{THIN, fenced, keyword, roman, rule_name, symbol, variable, words};
use strachey_math::{Mark, Math, Part, Rule, row};

/// The current value of each component that the rule's own template places, by name.
type Threads = Vec<(String, Term)>;

impl<'a> Setter<'a> {
    fn relation(&self, id: DefinitionId) -> Option<&'a Relation> {
        if let Meaning::Relation(relation) = &self.glossary.entry(id).meaning {
            Some(relation)
        } else {
            None
        }
    }

    pub(super) fn rules(&mut self, first: DefinitionId, set: &Rules, end: Place) {
        for (at, declared) in set.relations.iter().enumerate() {
            self.defining = Some(first.offset(at));
            let Some(relation) = self.relation(first.offset(at)) else { continue };
            let name = function_name(&self.glossary[relation.id].name)
                .marked(&Mark::Definition(relation.id));
            let mut line = vec![keyword("relation"), Math::space(0.4)];
            if declared.template.is_some() {
                line.extend([name, Math::space(THIN), symbol(":"), Math::fill(0.8)]);
            }
            line.push(self.judgment_form(relation));
            for (name, access, ty) in &relation.components {
                let access = roman(match access {
                    Access::Reads => "reads",
                    Access::Updates => "updates",
                    Access::Writes => "writes",
                });
                let component = words([access, variable(name), symbol(":"), self.domain(ty).math]);
                line.extend([symbol(","), Math::fill(0.6), component]);
            }
            self.show(
                self.places.of(declared.name.span()),
                Shown::Part(Part::Line(Math::row(line).aligned(1.2))),
            );
        }
        for (at, rule) in set.rules.iter().enumerate() {
            let id = first.offset(set.relations.len() + at);
            let place = self.places.of(rule.start);
            let next = set.rules.get(at + 1).map(|next| next.start);
            self.defining = Some(id);
            self.begin(place);
            self.text = self
                .places
                .text(rule.start, next.unwrap_or_else(|| last_token(rule)))
                .unwrap_or(self.text);
            let shown = match self.rule(id, first.offset(rule.conclusion.relation), rule) {
                Ok(rule) => Shown::Part(Part::Rules(vec![rule])),
                Err(reason) => {
                    let before = |next| Place {
                        line: self.places.of(next).line.saturating_sub(1).max(place.line),
                        ..place
                    };
                    Shown::Rust(next.map_or(end, before), reason, true)
                }
            };
            self.show(place, shown);
        }
    }

    /// A pattern of a rule, all of whose variables are one scope.
    fn matched(&mut self, pattern: &strachey_notation::Pattern, ty: &Ty) -> Set {
        self.pattern(
            &Pattern::of_rule(pattern),
            ty,
            Manner { blanks: Blanks::InPhrases, since: 0, by_convention: true },
        )
    }

    fn rule(
        &mut self,
        id: DefinitionId,
        relation: DefinitionId,
        rule: &strachey_notation::Rule,
    ) -> Set<Rule> {
        let relation =
            self.relation(relation).ok_or_else(|| Formless("an unknown relation".to_owned()))?;
        let conclusion = &rule.conclusion;
        let mut operands = Operands {
            components: vec![[None, None]; relation.components.len()],
            ..Operands::default()
        };
        for (pattern, ty) in conclusion.inputs.iter().zip(&relation.inputs) {
            operands.inputs.push(self.matched(pattern, ty)?);
        }
        let mut threads = Threads::new();
        for (at, (name, _, ty)) in
            relation.components.iter().enumerate().filter(|(_, c)| c.1 != Access::Writes)
        {
            let pattern =
                mention(&conclusion.labels, name).and_then(|label| label.pattern.as_ref());
            let placed = relation.needs(at);
            let value = match pattern {
                Some(pattern) => self.matched(pattern, ty)?,
                None if placed => self.component(name, ty),
                None => continue,
            };
            threads.extend(placed.then(|| (name.clone(), value.clone())));
            operands.components[at][0] = Some(value);
        }
        let mut premises = Vec::new();
        let mut written: Vec<(String, Term)> = Vec::new();
        for premise in &rule.premises {
            match premise {
                Premise::Judgment(judgment) => {
                    premises.push((self.premise(judgment, &mut threads, &mut written)?, false))
                }
                Premise::Condition(condition) => {
                    premises.extend(
                        self.condition(condition)?.iter().map(|part| (part.at(IMPLICATION), true)),
                    );
                }
                Premise::Binding(pattern, value) => {
                    let value = self.operand(value)?;
                    let (pattern, ty) = match (Pattern::of_rule(pattern), &value.shape) {
                        (Pattern::Constructor(path, mut fields), Shape::Lookup(_))
                            if path == ["Some"] && fields.len() == 1 =>
                        {
                            (fields.remove(0).1, self.item_ty(&value.ty))
                        }
                        (pattern, _) => (pattern, value.ty.clone()),
                    };
                    let manner =
                        Manner { blanks: Blanks::InPhrases, since: 0, by_convention: true };
                    premises
                        .push((self.pattern(&pattern, &ty, manner)?.equals(&value).math, false));
                }
            }
        }
        let output = relation.output.as_ref().unwrap_or(&Ty::Unknown);
        operands.output =
            conclusion.output.as_ref().map(|value| self.expression(value, output)).transpose()?;
        for (at, (name, access, ty)) in
            relation.components.iter().enumerate().filter(|(_, c)| c.1 != Access::Reads)
        {
            let given =
                mention(&conclusion.labels, name).and_then(|label| label.expression.as_ref());
            let given = given.map(|value| self.expression(value, ty)).transpose()?;
            operands.components[at][1] = if *access == Access::Writes
                && relation.places(Operand::After(at))
            {
                let pieces =
                    written.iter().filter(|(own, _)| own == name).map(|(_, piece)| piece.clone());
                let pieces = pieces.chain(given.map(|item| Term::list(vec![item], None)));
                Some(
                    pieces
                        .reduce(super::collections::joined)
                        .unwrap_or_else(|| Term::list(Vec::new(), None)),
                )
            } else {
                given.or_else(|| current(&threads, name))
            };
        }
        premises.extend(self.conditions.drain(..).map(|condition| (condition.math, true)));
        let mut name =
            fenced("[", rule_name(&self.glossary[id].name).marked(&Mark::Definition(id)), "]");
        if let Some(number) = &self.glossary[id].number {
            name = row![name, Math::space(0.3), roman(number.clone()).small()];
        }
        Ok(Rule { name, premises, conclusion: self.judgment(relation, &operands).math })
    }

    /// A variable for a component that the rule does not name.
    fn component(&mut self, name: &str, ty: &Ty) -> Term {
        let var = if let Ty::Defined(id, _) = ty {
            self.glossary.entry(*id).var.as_deref()
        } else {
            None
        };
        self.bind_as("", var.unwrap_or(name), ty.clone())
    }

    fn premise(
        &mut self,
        judgment: &Judgment,
        threads: &mut Threads,
        written: &mut Vec<(String, Term)>,
    ) -> Set<Math> {
        let found =
            self.glossary.lookup(self.scope, &names(&judgment.relation), Wanted::Relation, true);
        let unknown =
            || Formless(format!("the unknown relation `{}`", last_name(&judgment.relation)));
        let relation = found.and_then(|id| self.relation(id)).ok_or_else(unknown)?;
        let mut operands =
            Self::called(relation, self.arguments(&judgment.inputs, &relation.inputs)?);
        operands.closure = judgment.closure;
        for (at, (name, _, ty)) in
            relation.components.iter().enumerate().filter(|(_, c)| c.1 != Access::Writes)
        {
            let given = mention(&judgment.labels, name).and_then(|label| label.expression.as_ref());
            let given = given
                .map(|value| self.expression(value, ty))
                .transpose()?
                .or(operands.components[at][0].take());
            operands.components[at][0] = given.or_else(|| current(threads, name));
        }
        let output = relation.output.as_ref().unwrap_or(&Ty::Unknown);
        operands.output =
            judgment.output.as_ref().map(|pattern| self.matched(pattern, output)).transpose()?;
        for (at, (name, access, _)) in
            relation.components.iter().enumerate().filter(|(_, c)| c.1 != Access::Reads)
        {
            let ty = relation.operand_ty(Operand::After(at));
            let value = match mention(&judgment.labels, name)
                .and_then(|label| label.pattern.as_ref())
            {
                Some(pattern) => self.matched(pattern, &ty)?,
                None if relation.places(Operand::After(at)) || current(threads, name).is_some() => {
                    let value = self.component(name, &ty);
                    written
                        .extend((*access == Access::Writes).then(|| (name.clone(), value.clone())));
                    value
                }
                None => continue,
            };
            threads
                .iter_mut()
                .filter(|(own, _)| own == name)
                .for_each(|(_, current)| *current = value.clone());
            operands.components[at][1] = Some(value);
        }
        Ok(self.judgment(relation, &operands).math)
    }
}

/// A token at or near the end of a rule.
fn last_token(rule: &strachey_notation::Rule) -> proc_macro2::Span {
    let conclusion = &rule.conclusion;
    let variable = conclusion
        .inputs
        .iter()
        .flat_map(|input| input.variables())
        .next_back()
        .unwrap_or(&rule.name);
    conclusion.output.as_ref().map_or(variable.span(), |output| super::read::ends(output).1)
}

fn mention<'a>(labels: &'a [Label], component: &str) -> Option<&'a Label> {
    labels.iter().find(|label| label.component.unraw() == component)
}

fn current(threads: &Threads, component: &str) -> Option<Term> {
    threads.iter().find(|(name, _)| name == component).map(|(_, value)| value.clone())
}
