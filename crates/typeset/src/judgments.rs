//! Judgments, the set of a relation's results, and the claim that it has one.

use strachey_calculus::{Access, Expr, Family, Head, Id, Iteration, Node, Operand, Relation};
use strachey_math::symbols::{THICK, THIN, commas, fenced, symbol, variable};
use strachey_math::{Math, row};

use crate::collections::{gathered, unlisted};
use crate::expressions::projection;
use crate::fragment::{Fragment, Look, PHRASE, hinted};
use crate::setter::Setter;
use crate::stock::link;

/// The operands of a judgment. Those that are `None` go without saying.
#[derive(Default)]
pub struct Filling {
    pub inputs: Vec<Option<Fragment>>,
    pub output: Option<Fragment>,
    /// Each component on the way in and on the way out.
    pub components: Vec<[Option<Fragment>; 2]>,
    pub iteration: Iteration,
}

impl Setter<'_> {
    /// Whether the template of a relation has a place for an operand.
    pub fn places(&self, id: Id, relation: &Relation, operand: Operand) -> bool {
        let hole = relation.operands.iter().position(|own| *own == operand);
        hole.is_some_and(|hole| self.signs.judgment(id, relation).shows(hole))
    }

    /// Whether a judgment must show a component even where the rule does not mention it.
    pub fn needs(&self, id: Id, relation: &Relation, component: usize) -> bool {
        let hole = relation.operands.iter().position(|own| *own == Operand::Before(component));
        match relation.components[component].access {
            Access::Reads => {
                hole.is_some_and(|hole| self.signs.judgment(id, relation).without(hole).is_none())
            }
            _ => [Operand::Before(component), Operand::After(component)]
                .into_iter()
                .any(|own| self.places(id, relation, own)),
        }
    }

    pub fn judgment(&self, id: Id, relation: &Relation, filling: &Filling) -> Fragment {
        let stencil = self.signs.judgment(id, relation);
        let whole = filling.output.clone().unwrap_or_else(Fragment::wildcard);
        let is_part = |operand: &Operand| matches!(operand, Operand::OutputPart(_));
        let first = relation
            .operands
            .iter()
            .position(is_part)
            .filter(|_| !matches!(whole.look, Look::Tuple(_)));
        let parts = first.map(|first| {
            first..first + relation.operands.iter().filter(|own| is_part(own)).count()
        });
        let merged = parts
            .filter(|parts| parts.clone().all(|hole| stencil.shows(hole)))
            .and_then(|parts| stencil.merged(parts));
        let operand = |operand: &Operand| match (*operand, &whole.look) {
            (Operand::Input(at), _) => filling.inputs[at].clone(),
            (Operand::OutputPart(at), Look::Tuple(parts)) => parts.get(at).cloned(),
            (Operand::OutputPart(_), Look::Wildcard) => None,
            (Operand::OutputPart(at), _) if merged.is_none() => Some(projection(&whole, at)),
            (Operand::Output | Operand::OutputPart(_), _) => Some(whole.clone()),
            (Operand::Before(at), _) => filling.components[at][0].clone(),
            (Operand::After(at), _) => filling.components[at][1].clone(),
        };
        let holes: Vec<Option<Fragment>> = relation.operands.iter().map(operand).collect();

        // What the template has no place for stands on the arrow.
        let mut unplaced: Vec<_> = relation
            .operands
            .iter()
            .zip(&holes)
            .enumerate()
            .filter(|(hole, _)| !stencil.shows(*hole))
            .map(|own| own.1)
            .collect();
        unplaced.sort_by_key(|(operand, _)| {
            if let Operand::Before(at) | Operand::After(at) = operand { at + 1 } else { 0 }
        });
        // Inputs have no names, so a blank keeps the place of one among others.
        let is_placed = unplaced.iter().any(|(operand, value)| {
            matches!(operand, Operand::Input(_))
                && value.as_ref().is_some_and(|own| !matches!(own.look, Look::Wildcard))
        });
        let label = |(operand, value): (&Operand, &Option<Fragment>)| {
            let value = value.as_ref()?;
            let name = match *operand {
                Operand::After(at) if relation.components[at].access == Access::Updates => {
                    format!("{}_", relation.components[at].name)
                }
                Operand::Before(at) | Operand::After(at) => relation.components[at].name.clone(),
                Operand::Input(_) if is_placed => return Some(value.at(PHRASE)),
                _ => return (!matches!(value.look, Look::Wildcard)).then(|| value.at(PHRASE)),
            };
            Some(row![
                variable(&name),
                Math::space(THIN),
                symbol("="),
                Math::space(THIN),
                value.at(PHRASE)
            ])
        };
        let labels: Vec<Math> = unplaced.into_iter().filter_map(label).collect();
        let decorate = |arrow: Math| {
            let is_sign = arrow.width() < 2.5;
            let arrow = match commas(labels.clone()) {
                _ if labels.is_empty() => arrow,
                label if is_sign => arrow.labelled(label),
                label => row![arrow, Math::fill(THICK), fenced("{", label, "}")],
            };
            match filling.iteration {
                Iteration::Once => arrow,
                Iteration::Any => arrow.sup(hinted(symbol("∗"), "any number of steps")),
                Iteration::Normal => {
                    arrow.sup(hinted(symbol("!"), "any number of steps, to where no rule applies"))
                }
            }
        };
        let mut stencil = merged.unwrap_or_else(|| stencil.clone().into_owned());
        for (hole, operand) in relation.operands.iter().enumerate() {
            if matches!(operand, Operand::Before(_)) && holes[hole].is_none() {
                stencil = stencil.without(hole).unwrap_or(stencil);
            }
        }
        let holes: Vec<Fragment> =
            holes.into_iter().map(|own| own.unwrap_or_else(Fragment::wildcard)).collect();
        stencil.apply_with(&holes, link(id), &decorate)
    }

    /// Variables for the output of a relation, if it has one.
    pub fn some_output(&mut self, relation: &Relation) -> Option<Fragment> {
        relation.output.as_ref().map(|ty| match ty.head {
            Head::Tuple => Fragment::tuple(
                ty.arguments().iter().map(|part| self.made_up(None, part, None)).collect(),
            ),
            _ => self.made_up(None, ty, None),
        })
    }

    /// `exec::all(c, s)`
    pub fn all_results(&mut self, id: Id, operands: &[Expr]) -> Fragment {
        let Some(relation) = self.program.relation(id) else { return Fragment::wildcard() };
        let (operands, output) = (self.all(operands), self.some_output(relation));
        let (judgment, mut results) = self.called(id, relation, operands, output);
        let item = if results.len() == 1 { results.remove(0) } else { Fragment::tuple(results) };
        gathered(item, &[judgment], &Head::Set(Family::Runtime).into())
    }

    /// `exec(c, s).is_ok()`
    pub fn derivable(&mut self, id: Id, operands: &[Expr]) -> Fragment {
        let Some(relation) = self.program.relation(id) else { return Fragment::wildcard() };
        // A ⊥ in an operand must not seem to make the judgment false, as it would in a premise.
        let (operands, before) = (self.caught(|this| this.all(operands)), self.bound.len());
        let output = self.some_output(relation);
        let judgment = self.called(id, relation, operands, output).0;
        self.closed("∃", before, Fragment::new(judgment.math, judgment.level))
    }

    /// That an item is in a set, as a judgment, if the set is `exec::all(c, s)` and its members are just outputs.
    pub fn derived(
        &mut self,
        set: &Expr,
        item: impl FnOnce(&mut Self) -> Fragment,
    ) -> Option<Fragment> {
        let Node::Results(id, operands) = &unlisted(set).node else { return None };
        let relation = self.program.relation(*id).filter(|own| {
            own.output.is_some() && own.components.iter().all(|own| own.access == Access::Reads)
        })?;
        if set.effects().fails() {
            return None;
        }
        let (operands, output) = (self.all(operands), item(self));
        let judgment = self.called(*id, relation, operands, Some(output)).0;
        Some(Fragment::new(judgment.math, judgment.level))
    }

    /// The judgment of a relation that is given the operands of its function, and its results: the output, and new
    /// variables for the components that come out.
    fn called(
        &mut self,
        id: Id,
        relation: &Relation,
        operands: Vec<Fragment>,
        output: Option<Fragment>,
    ) -> (Fragment, Vec<Fragment>) {
        let mut given = operands.into_iter().map(Some);
        let mut filling = Filling {
            inputs: given.by_ref().take(relation.inputs.len()).collect(),
            output,
            ..Filling::default()
        };
        let mut results = Vec::from_iter(filling.output.clone());
        for (at, component) in relation.components.iter().enumerate() {
            // A fixed component goes without saying where a variable has its name.
            let is_said = |value: &Fragment| {
                !component.is_fixed
                    || value.math.text() != variable(&component.name).text()
                    || self.needs(id, relation, at)
            };
            let before = (component.access != Access::Writes)
                .then(|| given.next().flatten())
                .flatten()
                .filter(is_said);
            let after = (component.access != Access::Reads)
                .then(|| self.made_up(None, &component.outgoing(), None));
            results.extend(after.clone());
            filling.components.push([before, after]);
        }
        (self.judgment(id, relation, &filling), results)
    }
}
