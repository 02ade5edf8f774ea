//! What can be seen of a relation without running it: whether it has choices, and what it is cyclic with.

use super::{Facts, Judgment, Pattern, Premise, Rule, Rules};
use crate::is_variable;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Error, Expr, Result};

/// What is known of a `rules!`.
pub struct Analysis {
    /// What each of its [plain](Rules::plain) rules tests.
    pub facts: Vec<Facts>,
    /// What is known of each relation.
    pub natures: Vec<Nature>,
}

/// What is known of a relation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nature {
    /// Whether two of its rules may give results for one input. A predicate has no result to differ in.
    pub overlaps: bool,
    /// Whether it needs no search: the first rule that applies gives its only result, and so it is with its premises.
    pub is_direct: bool,
    /// Whether it has at most one result.
    pub is_single: bool,
    /// Whether it is declared `tabled`, or is cyclic within this `rules!` with a relation that is.
    pub is_tabled: bool,
    /// Whether it depends on a relation of another `rules!`.
    pub is_open: bool,
}

impl Analysis {
    /// Whether a premise may have several results. Its pattern may also [branch](Premise::branches).
    pub fn is_choice(&self, all: &Rules, premise: &Premise) -> bool {
        let own = match premise {
            Premise::Judgment(own) => own,
            Premise::Each(each) => {
                return !premise.variables().is_empty()
                    && each.premises.iter().any(|own| own.branches() || self.is_choice(all, own));
            }
            _ => return false,
        };
        let callee = all.number(&own.relation).map(|number| self.natures[number]);
        !own.negated
            && (own.reflexive || callee.map_or(own.output.is_some(), |callee| !callee.is_single))
    }
}

impl Rule {
    /// Whether one of its patterns may match in several ways.
    pub fn branches(&self) -> bool {
        let is_open =
            |own: &&Premise| !matches!(own, Premise::Each(_)) || !own.variables().is_empty();
        self.conclusion.inputs.iter().any(Pattern::is_choice)
            || self
                .premises
                .iter()
                .filter(is_open)
                .flat_map(Premise::all_parts)
                .any(Premise::branches)
    }
}

impl Rules {
    /// The plain rules of a relation, with their indices.
    pub fn of(&self, relation: usize) -> impl Iterator<Item = (usize, &Rule)> + Clone {
        self.plain.iter().enumerate().filter(move |(_, rule)| rule.conclusion.relation == relation)
    }

    /// The judgments among the premises of a relation's rules.
    pub fn judgments(&self, relation: usize) -> impl Iterator<Item = &Judgment> {
        self.of(relation)
            .flat_map(|(_, rule)| &rule.premises)
            .flat_map(Premise::all_parts)
            .filter_map(|premise| match premise {
                Premise::Judgment(own) => Some(&**own),
                _ => None,
            })
    }

    /// A relation, and those of this `rules!` that it depends on.
    fn reached(&self, from: usize) -> Vec<usize> {
        let (mut all, mut next) = (vec![from], 0);
        while let Some(&own) = all.get(next) {
            for callee in self.judgments(own).filter_map(|own| self.number(&own.relation)) {
                all.extend((!all.contains(&callee)).then_some(callee));
            }
            next += 1;
        }
        all
    }

    /// Works out what can be seen of the rules.
    pub fn analysis(&self) -> Analysis {
        let facts: Vec<Facts> = self.plain.iter().map(|rule| Facts::of(self, rule)).collect();
        let nature = |number: usize| {
            let (reached, rules) = (self.reached(number), self.of(number));
            let overlap = |(at, rule): (usize, &Rule)| {
                rule.branches()
                    || rules.clone().any(|(later, _)| {
                        later > at && !facts[at].excludes(&facts[later], usize::MAX)
                    })
            };
            Nature {
                overlaps: !self.relations[number].is_predicate() && rules.clone().any(overlap),
                is_direct: true,
                is_single: true,
                is_tabled: reached
                    .iter()
                    .any(|own| self.relations[*own].tabled && self.reached(*own).contains(&number)),
                is_open: reached
                    .iter()
                    .flat_map(|own| self.judgments(*own))
                    .any(|own| self.number(&own.relation).is_none()),
            }
        };
        let natures = (0..self.relations.len()).map(nature).collect();
        let mut analysis = Analysis { facts, natures };
        // Each relation is taken to be direct until one of its premises shows that it is not.
        while let Some(number) = (0..self.relations.len()).find(|number| {
            let (own, mut premises) =
                (analysis.natures[*number], self.of(*number).flat_map(|(_, rule)| &rule.premises));
            own.is_direct
                && (own.overlaps
                    || own.is_tabled
                    || self.of(*number).any(|(_, rule)| rule.branches())
                    || premises.any(|own| analysis.is_choice(self, own)))
        }) {
            analysis.natures[number].is_direct = false;
            analysis.natures[number].is_single = self.relations[number].is_predicate();
        }
        analysis
    }

    /// Rejects negation through recursion, and a claim of determinism that two axioms refute.
    pub(super) fn check(&self) -> Result<()> {
        for (number, relation) in self.relations.iter().enumerate() {
            for judgment in self.judgments(number).filter(|own| own.negated) {
                if self
                    .number(&judgment.relation)
                    .is_some_and(|callee| self.reached(callee).contains(&number))
                {
                    return Err(Error::new(
                        judgment.relation.span(),
                        judgment.unstratified(&relation.name),
                    ));
                }
            }
            let axioms = self.of(number).filter(|_| relation.deterministic);
            let axioms: Vec<_> = axioms
                .filter_map(|(_, rule)| Some((rule, certain(rule)?, Facts::of(self, rule))))
                .collect();
            for (at, (rule, output, facts)) in axioms.iter().enumerate() {
                if let Some((other, ..)) = axioms[..at]
                    .iter()
                    .find(|(_, its, theirs)| its != output && !facts.is_apart(theirs))
                {
                    let message = format!(
                        "`{}` is declared deterministic, but the rules `{}` and `{}` give two results for one input",
                        relation.name, other.title, rule.title
                    );
                    return Err(Error::new(rule.name.span(), message));
                }
            }
        }
        Ok(())
    }
}

/// The literal or constructor that an axiom gives for all inputs of its shape.
fn certain(rule: &Rule) -> Option<String> {
    let inputs = Pattern::Tuple(rule.conclusion.inputs.clone());
    let names = inputs.variables();
    let is_linear = (1..names.len()).all(|at| !names[..at].contains(&names[at]));
    let is_plain = inputs.all_parts().iter().all(|own| {
        !matches!(own, Pattern::Split(_) | Pattern::Within(..) | Pattern::Plugged { .. })
    });
    match rule.conclusion.output.as_ref().filter(|_| {
        rule.premises.is_empty() && is_linear && is_plain && inputs.expressions().is_empty()
    })? {
        Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(number), .. }) => {
            Some(number.base10_digits().to_owned())
        }
        Expr::Lit(syn::ExprLit { lit: truth @ syn::Lit::Bool(_), .. }) => {
            Some(truth.to_token_stream().to_string())
        }
        Expr::Path(path) => {
            // A name in capitals may be a constant.
            let name = path.path.get_ident().filter(|name| !is_variable(name))?.to_string();
            name.contains(char::is_lowercase).then_some(name)
        }
        _ => None,
    }
}
