//! Judgments, and relations that are called as functions.

use super::calls::function_name;
use super::meaning::Relation;
use super::setter::Setter;
use super::streams::Stream;
use super::term::{PHRASE, Shape, Term};
use super::types::Ty;
use std::sync::Arc;
use strachey_math::symbols::{THICK, THIN, commas, fenced, symbol, variable};
use strachey_math::{Mark, Math, row};
use strachey_notation::{Access, Operand};

/// The operands of a judgment.
#[derive(Default)]
pub(super) struct Operands {
    pub inputs: Vec<Term>,
    pub output: Option<Term>,
    /// What is known of each component on the way in and on the way out.
    pub components: Vec<[Option<Term>; 2]>,
    pub closure: bool,
}

impl Relation {
    pub(super) fn places(&self, operand: Operand) -> bool {
        self.operands
            .iter()
            .position(|own| *own == operand)
            .is_some_and(|hole| self.notation.shows(hole))
    }

    /// Whether a judgment must show the component even where the rule does not mention it.
    pub(super) fn needs(&self, component: usize) -> bool {
        let hole = self.operands.iter().position(|own| *own == Operand::Before(component));
        match self.components[component].1 {
            Access::Reads => hole.is_some_and(|hole| self.notation.without(hole).is_none()),
            _ => self.places(Operand::Before(component)) || self.places(Operand::After(component)),
        }
    }

    pub(super) fn operand_ty(&self, operand: Operand) -> Ty {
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

impl Setter<'_> {
    /// The shape of a relation's judgments, with domains for operands.
    pub(super) fn judgment_form(&self, relation: &Relation) -> Math {
        let domains: Vec<Term> = relation
            .operands
            .iter()
            .map(|operand| self.domain(&relation.operand_ty(*operand)))
            .collect();
        relation.notation.apply(&domains, relation.id).math
    }

    pub(super) fn judgment(&self, relation: &Relation, operands: &Operands) -> Term {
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
    pub(super) fn called(relation: &Relation, mut arguments: Vec<Term>) -> Operands {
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
}
