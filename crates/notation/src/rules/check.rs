//! Purity, linearity and source dependency, after Pieter Hartel's "LATOS: A Lightweight Animation Tool for Operational Semantics".

use super::{Pattern, Premise, Rule};
use crate::free_variables;
use syn::{Error, Expr, Ident, Result};

/// Checks a rule without labels, and puts its premises in an order in which they can run.
pub(super) fn ordered(mut rule: Rule) -> Result<Rule> {
    let inputs = Pattern::Tuple(rule.conclusion.inputs.clone());
    let bound =
        linear(std::iter::once(&inputs).chain(rule.premises.iter().filter_map(Premise::pattern)))?;
    let early = uses(&[], Some(&inputs));
    let used = rule
        .premises
        .iter()
        .flat_map(needs)
        .chain(early.clone())
        .chain(rule.conclusion.output.iter().flat_map(free_variables));
    if let Some(name) = used.into_iter().find(|name| !bound.contains(name)) {
        let message = format!(
            "the rule `{}` is not pure: nothing binds `{name}`; bind it in the conclusion's inputs, in a premise's output or with `let`",
            rule.name
        );
        return Err(Error::new(name.span(), message));
    }
    let cyclic = |name: &Ident, advice: &str| {
        let message = format!(
            "the rule `{}` is not source dependent: `{name}` is needed before it can be bound; {advice}",
            rule.name
        );
        Error::new(name.span(), message)
    };
    if let Some(name) = early.first() {
        return Err(cyclic(name, "match a variable here, and compare it in a side condition"));
    }
    let mut known: Vec<Ident> = inputs.variables().into_iter().cloned().collect();
    let (mut waiting, mut order) = (rule.premises.clone(), Vec::new());
    while !waiting.is_empty() {
        let missing: Vec<Option<Ident>> = waiting
            .iter()
            .map(|p| needs(p).into_iter().find(|name| !known.contains(name)))
            .collect();
        let ready = missing.iter().position(Option::is_none).unwrap_or_default();
        if let Some(name) = &missing[ready] {
            return Err(cyclic(
                name,
                "cyclic premises would need laziness, so compute it from the conclusion's inputs",
            ));
        }
        let premise = waiting.remove(ready);
        known.extend(premise.pattern().into_iter().flat_map(Pattern::variables).cloned());
        order.push(premise);
    }
    rule.premises = order;
    Ok(rule)
}

/// All variables of the patterns, provided that no two patterns share one.
fn linear<'a>(patterns: impl Iterator<Item = &'a Pattern>) -> Result<Vec<Ident>> {
    let mut bound: Vec<Ident> = Vec::new();
    for pattern in patterns {
        let variables = pattern.variables();
        if let Some(name) = variables.iter().find(|name| bound.contains(name)) {
            let message = format!(
                "the rule is not linear: `{name}` is bound twice; write `{{{name}}}` to compare with it, or choose another name"
            );
            return Err(Error::new(name.span(), message));
        }
        bound.extend(variables.into_iter().cloned());
    }
    Ok(bound)
}

fn needs(premise: &Premise) -> Vec<Ident> {
    uses(premise.expressions(), premise.pattern())
}

/// The variables that must be known first. A pattern's comparisons may also use what that pattern binds.
fn uses(expressions: &[Expr], pattern: Option<&Pattern>) -> Vec<Ident> {
    let own = pattern.map(Pattern::variables).unwrap_or_default();
    let compared = pattern.into_iter().flat_map(Pattern::expressions).flat_map(free_variables);
    expressions
        .iter()
        .flat_map(free_variables)
        .chain(compared.filter(|name| !own.contains(&name)))
        .collect()
}
