//! Inference rules.

use strachey_notation::{Access, Label, Rules};
use syn::Ident;
use syn::ext::IdentExt;

use super::Lowerer;
use super::calls::Callee;
use crate::expr::{Expr, Matcher, Pattern, Tag};
use crate::item::{Claim, Iteration, Judgment, Premise, Rule, Supplied};
use crate::program::{Component, Id, Relation};
use crate::read::last_name;
use crate::refusal::{Attempt, formless, unsure};
use crate::site::Site;
use crate::types::Type;

fn label<'a>(labels: &'a [Label], component: &Component) -> Option<&'a Label> {
    labels.iter().find(|label| label.component.unraw() == component.name)
}

impl<'a> Lowerer<'a> {
    pub(super) fn rules(&mut self, declares: &[Id], set: &Rules) -> Vec<(Id, Attempt<Rule>)> {
        let (relations, ids) = declares.split_at(set.relations.len().min(declares.len()));
        let lower = |(at, (rule, id)): (usize, (&strachey_notation::Rule, &Id))| {
            let site = self.sites.of(rule.start);
            let attempt = self.rule(relations[rule.conclusion.relation], rule, site);
            let before = |next: &strachey_notation::Rule| Site {
                line: self.sites.of(next.start).line.saturating_sub(1).max(site.line),
                ..site
            };
            (
                *id,
                attempt.map_err(|refusal| {
                    refusal.within(site, set.rules.get(at + 1).map_or(self.end, before))
                }),
            )
        };
        set.rules.iter().zip(ids).enumerate().map(lower).collect()
    }

    fn rule(&mut self, id: Id, written: &strachey_notation::Rule, site: Site) -> Attempt<Rule> {
        let Some(relation) = self.program.relation(id) else {
            return formless("an unknown relation");
        };
        self.begin(None);
        let conclusion = &written.conclusion;
        let inputs = conclusion
            .inputs
            .iter()
            .zip(&relation.inputs)
            .map(|(own, ty)| self.rule_pattern(own, ty));
        let inputs = inputs.collect::<Attempt<_>>()?;
        let mut components = Vec::new();
        for component in &relation.components {
            let pattern =
                label(&conclusion.labels, component).and_then(|label| label.pattern.as_ref());
            let before = pattern.map(|own| self.rule_pattern(own, &component.ty)).transpose()?;
            components.push(Supplied { before, after: None });
        }

        let measured = conclusion.inputs.iter().flat_map(|own| own.indices()).cloned().collect();
        let (premises, order) = self.premises(&written.premises, &relation.components, measured)?;

        let output = conclusion.output.as_ref().zip(relation.output.as_ref());
        let output = output.map(|(own, ty)| self.check(own, ty)).transpose()?;
        for (component, supplied) in relation.components.iter().zip(&mut components) {
            let given =
                label(&conclusion.labels, component).and_then(|label| label.expression.as_ref());
            supplied.after = given.map(|own| self.check(own, &component.ty)).transpose()?;
        }
        let conclusion = Judgment { relation: id, inputs, output, components };
        let mut rule = Rule { site, locals: Vec::new(), premises, order, conclusion };
        self.finisher().rule(&mut rule)?;
        Ok(rule)
    }

    /// Some premises `of` a rule with these components, and the order in which they run. The lengths of the `measured`
    /// indices are known.
    pub(super) fn premises(
        &mut self,
        written: &[strachey_notation::Premise],
        of: &[Component],
        mut measured: Vec<Ident>,
    ) -> Attempt<(Vec<Premise>, Vec<usize>)> {
        let mut premises: Vec<Option<Premise>> = written.iter().map(|_| None).collect();
        let mut order = Vec::new();
        while let Some(waiting) = premises.iter().position(Option::is_none) {
            let is_ready =
                |at: &usize| premises[*at].is_none() && self.is_ready(&written[*at], &measured);
            let next = (waiting..premises.len()).find(is_ready).unwrap_or(waiting);
            measured.extend(written[next].indices());
            premises[next] = Some(self.premise(&written[next], of, &measured)?);
            order.push(next);
        }
        Ok((premises.into_iter().flatten().collect(), order))
    }

    /// Whether all the variables that a premise needs are bound, and each of its indices has a length.
    fn is_ready(&self, premise: &strachey_notation::Premise, measured: &[Ident]) -> bool {
        let ranges = premise.ranges();
        let has_length = |index: &Ident| {
            measured.contains(index)
                || ranges.iter().any(|(own, lists)| own == index && !lists.is_empty())
        };
        premise.uses().iter().all(|name| self.local(&name.unraw().to_string(), 0).is_some())
            && ranges.iter().all(|(index, _)| has_length(index))
    }

    fn premise(
        &mut self,
        premise: &strachey_notation::Premise,
        of: &[Component],
        measured: &[Ident],
    ) -> Attempt<Premise> {
        Ok(match premise {
            strachey_notation::Premise::Condition(own) => {
                Premise::Condition(self.nested(|this| this.condition(own))?)
            }
            strachey_notation::Premise::Binding(pattern, value) => {
                let value = self.infer(value)?;
                Premise::Binding(self.rule_pattern(pattern, &value.ty)?, value)
            }
            strachey_notation::Premise::Member(own) => {
                let item = self.unifier.fresh();
                let all = self.items(&own.collection, &item)?;
                let premise = if own.negated { Premise::Absent } else { Premise::Member };
                premise(self.rule_pattern(&own.pattern, &item)?, all)
            }
            strachey_notation::Premise::Fresh(name, sort) => {
                let sort = self.annotation(&Type::written(sort));
                Premise::Fresh(self.rule_pattern(name, &sort)?)
            }
            strachey_notation::Premise::Each(own) => Premise::Each(self.each(own, of, measured)?),
            strachey_notation::Premise::Judgment(own) => {
                let attempt = self.judgment(own, of);
                let judgment = self.at(|| crate::site::ends(&own.relation).0, attempt)?;
                let iteration = match (own.closure, own.reflexive) {
                    (true, _) => Iteration::Normal,
                    (_, true) => Iteration::Any,
                    _ => Iteration::Once,
                };
                Premise::Judgment(judgment, Claim { iteration, negated: own.negated })
            }
        })
    }

    fn judgment(
        &mut self,
        written: &strachey_notation::Judgment,
        of: &[Component],
    ) -> Attempt<Judgment<Expr, Pattern>> {
        let unknown = || {
            unsure(
                format!("`{}` is no relation", last_name(&written.relation)),
                "use it in an `if` or a `let`",
            )
        };
        let Callee::Declared(id, _) = self.callee(None, &written.relation)? else {
            return unknown();
        };
        let Some(relation) = self.program.relation(id) else { return unknown() };
        // A relation of another `rules!` may have its components written as further inputs and outputs.
        let is_foreign = self
            .own
            .is_some_and(|first| id < first || self.program[id].offset >= self.unit.range.end)
            || self.program[id].chapter != self.own.map_or(0, |first| self.program[first].chapter);
        let outputs = relation.output.iter().count() + relation.components.len();
        let is_spelt_out = is_foreign
            && match relation.parameters().count() > relation.inputs.len() {
                true => written.inputs.len() > relation.inputs.len(),
                false => written.parts() == outputs || of.is_empty() && written.labels.is_empty(),
            };
        let types: Vec<&Type> = if is_spelt_out {
            relation.parameters().collect()
        } else {
            relation.inputs.iter().collect()
        };
        if types.len() != written.inputs.len() {
            return unsure(
                format!("`{}` takes {} inputs", self.program[id].name, types.len()),
                "give each",
            );
        }
        let inputs = written.inputs.iter().zip(types).map(|(own, ty)| self.check(own, ty));
        let mut inputs = inputs.collect::<Attempt<Vec<_>>>()?;
        let mut further = inputs.split_off(relation.inputs.len()).into_iter();
        let mut components = Vec::new();
        for component in &relation.components {
            let given =
                label(&written.labels, component).and_then(|label| label.expression.as_ref());
            let before = given.map(|own| self.check(own, &component.ty)).transpose()?;
            let before = before
                .or_else(|| (component.access != Access::Writes).then(|| further.next()).flatten());
            components.push(Supplied { before, after: None });
        }
        let ty = if is_spelt_out { Some(relation.result()) } else { relation.output.clone() };
        let output = written
            .output
            .as_ref()
            .zip(ty)
            .map(|(own, ty)| self.rule_pattern(own, &ty))
            .transpose()?;
        for (component, supplied) in relation.components.iter().zip(&mut components) {
            let pattern =
                label(&written.labels, component).and_then(|label| label.pattern.as_ref());
            supplied.after =
                pattern.map(|own| self.rule_pattern(own, &component.outgoing())).transpose()?;
        }
        let mut judgment = Judgment { relation: id, inputs, output, components };
        if is_spelt_out {
            judgment.share_out(relation)?;
        }
        Ok(judgment)
    }
}

impl Judgment<Expr, Pattern> {
    /// Gives each component that comes out its part of the output's pattern.
    fn share_out(&mut self, relation: &Relation) -> Attempt<()> {
        let outgoing: Vec<&Component> =
            relation.components.iter().filter(|own| own.access != Access::Reads).collect();
        if outgoing.is_empty() {
            return Ok(());
        }
        let types =
            relation.output.iter().cloned().chain(outgoing.iter().map(|own| own.outgoing()));
        let mut parts = match self.output.take() {
            Some(only) if relation.output.is_none() && outgoing.len() == 1 => vec![only],
            Some(Pattern { matcher: Matcher::Construct(Tag::Tuple, parts), .. }) => parts,
            None | Some(Pattern { matcher: Matcher::Any, .. }) => {
                types.map(|ty| Matcher::Any.of(&ty)).collect()
            }
            Some(_) => {
                return unsure(
                    "one variable stands for an output and its components".to_owned(),
                    "match them as a tuple",
                );
            }
        };
        self.output = relation.output.is_some().then(|| parts.remove(0));
        let supplied = self
            .components
            .iter_mut()
            .zip(&relation.components)
            .filter(|(_, own)| own.access != Access::Reads);
        supplied.zip(parts).for_each(|((supplied, _), part)| supplied.after = Some(part));
        Ok(())
    }
}
