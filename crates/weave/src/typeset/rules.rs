//! Relations, judgments and inference rules.

use std::sync::Arc;

use strachey_notation::{Access, Judgment, Label, Operand, Premise, Rules};
use syn::ext::IdentExt;

use super::calls::function_name;
use super::glossary::DefinitionId;
use super::meaning::{Meaning, Relation};
use super::names::Wanted;
use super::pattern::{Blanks, Manner, Pattern};
use super::placement::{Place, Shown};
use super::read::{last_name, names};
use super::setter::{Formless, Set, Setter};
use super::streams::Stream;
use super::term::{IMPLICATION, PHRASE, Shape, Term};
use super::types::Ty;
use crate::math::symbols::{
    THICK, THIN, commas, fenced, keyword, roman, rule_name, symbol, variable, words,
};
use crate::math::{Mark, Math, Part, Rule, row};

/// The operands of a judgment.
#[derive(Default)]
struct Operands {
    inputs: Vec<Term>,
    output: Option<Term>,
    /// What is known of each component on the way in and on the way out.
    components: Vec<[Option<Term>; 2]>,
    closure: bool,
}

/// The current value of each component that the rule's own template places, by name.
type Threads = Vec<(String, Term)>;

impl Relation {
    fn places(&self, operand: Operand) -> bool {
        self.operands
            .iter()
            .position(|own| *own == operand)
            .is_some_and(|hole| self.notation.shows(hole))
    }

    /// Whether a judgment must show the component even where the rule does not mention it.
    fn needs(&self, component: usize) -> bool {
        let hole = self.operands.iter().position(|own| *own == Operand::Before(component));
        match self.components[component].1 {
            Access::Reads => hole.is_some_and(|hole| self.notation.without(hole).is_none()),
            _ => self.places(Operand::Before(component)) || self.places(Operand::After(component)),
        }
    }

    fn operand_ty(&self, operand: Operand) -> Ty {
        match (operand, &self.output) {
            (Operand::Input(at), _) => self.inputs[at].clone(),
            (Operand::OutputPart(at), Some(Ty::Tuple(parts))) => {
                parts.get(at).cloned().unwrap_or_default()
            }
            (Operand::Output | Operand::OutputPart(_), output) => {
                output.clone().unwrap_or_default()
            }
            (Operand::After(at), _) if self.components[at].1 == Access::Writes => {
                Ty::list(self.components[at].2.clone())
            }
            (Operand::Before(at) | Operand::After(at), _) => self.components[at].2.clone(),
        }
    }
}

impl<'a> Setter<'a> {
    /// The shape of a relation's judgments, with domains for operands.
    pub(super) fn judgment_form(&self, relation: &Relation) -> Math {
        let domains: Vec<Term> = relation
            .operands
            .iter()
            .map(|operand| self.domain(&relation.operand_ty(*operand)))
            .collect();
        relation.notation.apply(&domains, relation.id).math
    }

    fn judgment(&self, relation: &Relation, operands: &Operands) -> Term {
        let whole = operands.output.clone().unwrap_or_else(Term::wildcard);
        let is_part = |operand: &Operand| matches!(operand, Operand::OutputPart(_));
        let first = relation
            .operands
            .iter()
            .position(is_part)
            .filter(|_| !matches!(whole.shape, Shape::Tuple(_)));
        let merged = first.and_then(|first| {
            relation
                .notation
                .merged(first..first + relation.operands.iter().filter(|o| is_part(o)).count())
        });
        let component = |at: usize, side: usize| {
            operands.components.get(at).and_then(|sides| sides[side].clone())
        };
        let operand = |operand: &Operand| match (*operand, &whole.shape) {
            (Operand::Input(at), _) => operands.inputs.get(at).cloned(),
            (Operand::OutputPart(at), Shape::Tuple(parts)) => parts.get(at).cloned(),
            (Operand::OutputPart(at), Shape::Plain) if merged.is_none() => {
                Some(self.projection(&whole, at))
            }
            (Operand::Output | Operand::OutputPart(_), _) => Some(whole.clone()),
            (Operand::Before(at), _) => component(at, 0),
            (Operand::After(at), _) => component(at, 1),
        };
        let holes: Vec<Term> = relation
            .operands
            .iter()
            .map(|own| operand(own).unwrap_or_else(Term::wildcard))
            .collect();
        let mut labels = Vec::new();
        for (at, (name, access, _)) in relation.components.iter().enumerate() {
            for (side, operand) in [Operand::Before(at), Operand::After(at)].into_iter().enumerate()
            {
                if let Some(value) = component(at, side).filter(|_| !relation.places(operand)) {
                    let primed = if side == 1 && *access == Access::Updates { "_" } else { "" };
                    labels.push(row![
                        variable(&format!("{name}{primed}")),
                        Math::space(THIN),
                        symbol("="),
                        Math::space(THIN),
                        value.at(PHRASE)
                    ]);
                }
            }
        }
        let decorate = |arrow: Math| {
            let is_sign = arrow.width() < 2.5;
            let arrow = match commas(labels.clone()) {
                _ if labels.is_empty() => arrow,
                label if is_sign => arrow.labelled(label),
                label => row![arrow, Math::fill(THICK), fenced("{", label, "}")],
            };
            if operands.closure { arrow.sup(symbol("∗")) } else { arrow }
        };
        let mut notation = merged.clone().unwrap_or_else(|| relation.notation.clone());
        for (hole, operand) in relation.operands.iter().enumerate() {
            if matches!(*operand, Operand::Before(at) if component(at, 0).is_none()) {
                notation = notation.without(hole).unwrap_or(notation);
            }
        }
        notation.apply_with(&holes, relation.id, &decorate).typed(Ty::Bool)
    }

    /// The operands of a relation that is called as a function.
    fn called(relation: &Relation, mut arguments: Vec<Term>) -> Operands {
        let mut components =
            arguments.split_off(relation.inputs.len().min(arguments.len())).into_iter();
        let given = |(_, access, _): &(String, Access, Ty)| {
            [(*access != Access::Writes).then(|| components.next()).flatten(), None]
        };
        Operands {
            components: relation.components.iter().map(given).collect(),
            inputs: arguments,
            ..Operands::default()
        }
    }

    fn results_ty(relation: &Relation) -> Ty {
        let outgoing =
            relation.operands.iter().filter(|operand| matches!(operand, Operand::After(_)));
        let mut parts: Vec<Ty> = relation
            .output
            .iter()
            .cloned()
            .chain(outgoing.map(|after| relation.operand_ty(*after)))
            .collect();
        if parts.len() == 1 { parts.remove(0) } else { Ty::Tuple(parts.into()) }
    }

    /// `exec(c, s)`: the first result.
    pub(super) fn first_result(&self, relation: &Relation, arguments: Vec<Term>) -> Term {
        let name =
            function_name(&self.glossary[relation.id].name).marked(&Mark::Definition(relation.id));
        Term::call(name, &arguments).typed(Ty::Lifted(Arc::new(Self::results_ty(relation))))
    }

    /// `exec::all(c, s)`: the set of all results.
    pub(super) fn all_results(&mut self, relation: &Relation, arguments: Vec<Term>) -> Term {
        let mut operands = Self::called(relation, arguments);
        operands.output = relation.output.as_ref().map(|ty| match ty {
            Ty::Tuple(parts) => Term::tuple(parts.iter().map(|part| self.fresh(part)).collect()),
            ty => self.fresh(ty),
        });
        let mut results: Vec<Term> = operands.output.iter().cloned().collect();
        for operand in &relation.operands {
            if let Operand::After(at) = *operand {
                results.push(self.fresh(&relation.operand_ty(*operand)));
                operands.components[at][1] = results.last().cloned();
            }
        }
        let item = if results.len() == 1 { results.remove(0) } else { Term::tuple(results) };
        let qualifiers = vec![self.judgment(relation, &operands)];
        Stream { item, qualifiers, taken: Vec::new() }
            .collected(&Ty::Set(Arc::new(Self::results_ty(relation))))
    }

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
