//! Purity, linearity and source dependency, after Pieter Hartel's "LATOS: A Lightweight Animation Tool for Operational Semantics".

use super::{Pattern, Premise, Rule, as_written, item_of, list_of};
use crate::{free_variables, ranges};
use syn::{Error, Ident, Result};

/// Checks a rule without labels, and puts its premises in an order in which they can run.
pub(super) fn ordered(mut rule: Rule) -> Result<Rule> {
    let inputs = Pattern::Tuple(rule.conclusion.inputs.clone());
    let known: Vec<Ident> = inputs.variables().into_iter().cloned().collect();
    let bound = rule.linear(&rule.premises, &known)?;
    let early: Vec<Ident> =
        inputs.uses().into_iter().filter(|name| !known.contains(name)).collect();
    let output = rule.conclusion.output.iter();
    let mut used = rule
        .premises
        .iter()
        .flat_map(Premise::uses)
        .chain(early.clone())
        .chain(output.clone().flat_map(free_variables));
    if let Some(name) = used.find(|name| !bound.contains(name)) {
        return Err(rule.impure(&name));
    }
    drop(used);
    if let Some(name) = early.first() {
        return Err(rule.cyclic(name, "match a variable here, and compare it in a side condition"));
    }
    let mut lengths: Vec<Ident> = inputs.indices().into_iter().cloned().collect();
    let order = rule.order(rule.premises.clone(), known, &mut lengths)?;
    if let Some(index) = endless(&output.flat_map(ranges).collect::<Vec<_>>(), &lengths) {
        return Err(unbounded(&index));
    }
    rule.premises = order;
    Ok(rule)
}

/// An index that neither a list nor an earlier pattern gives a length.
fn endless(ranges: &[(Ident, Vec<Ident>)], lengths: &[Ident]) -> Option<Ident> {
    let is_bounded = |index: &Ident| {
        lengths.contains(index)
            || ranges.iter().any(|(own, lists)| own == index && !lists.is_empty())
    };
    ranges.iter().map(|(index, _)| index).find(|index| !is_bounded(index)).cloned()
}

fn unbounded(index: &Ident) -> Error {
    Error::new(
        index.span(),
        format!(
            "nothing says how far `{index}` goes; use it on a list that is known, as in `ts[{index}]`"
        ),
    )
}

impl Rule {
    /// All variables, provided that no two patterns share one.
    fn linear(&self, premises: &[Premise], known: &[Ident]) -> Result<Vec<Ident>> {
        let mut bound = known.to_vec();
        for variables in premises.iter().map(Premise::variables) {
            if let Some(twice) = variables.iter().find(|name| bound.contains(name)) {
                let collects = |own: &Premise| match own {
                    Premise::Each(own) if own.collected().contains(twice) => {
                        Some(item_of(twice, &own.index))
                    }
                    _ => None,
                };
                let name = as_written(
                    &premises.iter().find_map(collects).unwrap_or(twice.clone()),
                    &self.indices,
                );
                let message = format!(
                    "the rule is not linear: `{name}` is bound twice; write `{{{name}}}` to compare with it, or choose another name"
                );
                return Err(Error::new(twice.span(), message));
            }
            bound.extend(variables);
        }
        for premise in premises {
            if let Premise::Each(own) = premise {
                self.linear(&own.premises, &bound)?;
            }
        }
        Ok(bound)
    }

    fn order(
        &self,
        mut waiting: Vec<Premise>,
        mut known: Vec<Ident>,
        lengths: &mut Vec<Ident>,
    ) -> Result<Vec<Premise>> {
        let mut order = Vec::new();
        while !waiting.is_empty() {
            let elsewhere: Vec<_> = waiting
                .iter()
                .flat_map(Premise::ranges)
                .chain(self.conclusion.output.iter().flat_map(ranges))
                .collect();
            for premise in &mut waiting {
                if let Premise::Each(own) = premise
                    && own.sources().is_empty()
                    && !lengths.contains(&own.index)
                {
                    let mut lists = elsewhere
                        .iter()
                        .filter(|(index, _)| *index == own.index)
                        .flat_map(|(_, lists)| lists);
                    own.guide = lists.find(|list| known.contains(list)).cloned();
                }
            }
            let obstacle = |premise: &Premise| {
                match premise.uses().iter().find(|name| !known.contains(name)) {
                Some(name) => Some(self.cyclic(name, "cyclic premises would need laziness, so compute it from the conclusion's inputs")),
                None => endless(&premise.ranges(), lengths).as_ref().map(unbounded),
            }
            };
            let ready = waiting.iter().position(|own| obstacle(own).is_none()).unwrap_or_default();
            obstacle(&waiting[ready]).map_or(Ok(()), Err)?;
            let mut premise = waiting.remove(ready);
            lengths.extend(premise.indices());
            if let Premise::Each(own) = &mut premise {
                let items = own.sources().into_iter().map(|list| item_of(&list, &own.index));
                let inner = known
                    .iter()
                    .cloned()
                    .chain(items)
                    .chain(own.threads.iter().map(|own| own.before.clone()))
                    .collect();
                own.premises =
                    self.order(std::mem::take(&mut own.premises), inner, &mut lengths.clone())?;
            }
            known.extend(premise.variables());
            order.push(premise);
        }
        Ok(order)
    }

    fn impure(&self, name: &Ident) -> Error {
        let (title, written) = (&self.title, as_written(name, &self.indices));
        let message = match self
            .indices
            .iter()
            .find(|index| *index == name || list_of(name, index).is_some())
        {
            Some(index) if index == name => format!(
                "the index `{index}` is no number; it only picks the item of a variable, as in `ts[{index}]`"
            ),
            Some(index) => format!(
                "`{written}` stands under no `for {index}`; write `[… for {index}]` round it, or `for {index}:` before its premise"
            ),
            None => format!(
                "the rule `{title}` is not pure: nothing binds `{name}`; bind it in the conclusion's inputs, in a premise's output or with `let`"
            ),
        };
        Error::new(name.span(), message)
    }

    fn cyclic(&self, name: &Ident, advice: &str) -> Error {
        let (title, written) = (&self.title, as_written(name, &self.indices));
        Error::new(
            name.span(),
            format!(
                "the rule `{title}` is not source dependent: `{written}` is needed before it can be bound; {advice}"
            ),
        )
    }
}
