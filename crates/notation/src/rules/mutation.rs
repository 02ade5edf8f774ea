//! What can be dropped from a rule, and what is still known of the rules when something is.

use super::{Analysis, Facts, Nature, Pattern, Premise, Rule, Rules, list_of};
use crate::free_variables;
use syn::Ident;

impl Pattern {
    /// Whether it is seen to match every value of its type.
    pub fn is_irrefutable(&self) -> bool {
        self.all_parts()
            .iter()
            .all(|own| matches!(own, Pattern::Any | Pattern::Variable(..) | Pattern::Tuple(_)))
            && !self.repeats()
    }

    /// Whether it tests one thing and binds nothing, as `0`, `Bool`, `Arrow(_, _)` and `[]` do.
    pub fn is_constant(&self) -> bool {
        let is_test = match self {
            Pattern::Literal(_) | Pattern::Constructor { .. } => true,
            Pattern::List(items, rest) => !items.is_empty() || rest.is_none(),
            _ => false,
        };
        is_test && self.parts().iter().all(|own| matches!(own, Pattern::Any))
    }

    fn repeats(&self) -> bool {
        let names = self.variables();
        (1..names.len()).any(|at| names[..at].contains(&names[at]))
    }
}

impl Rule {
    /// Whether a premise only holds or fails, so that the rule can be written without it.
    ///
    /// A judgment or a `let` with a pattern that may refuse is not one: its comparisons are dropped instead.
    pub fn can_drop(&self, premise: &Premise) -> bool {
        let is_idle = |pattern: &Pattern| {
            pattern.indices().is_empty() && pattern.variables().iter().all(|own| self.ignores(own))
        };
        match premise {
            _ if premise.is_negated() => true,
            Premise::Fresh(..) | Premise::Each(_) => false,
            Premise::Member(own) => is_idle(&own.pattern),
            _ => premise.patterns().all(|own| own.is_irrefutable() && is_idle(own)),
        }
    }

    /// Whether a variable is marked as unused, and is so. A component and an item are passed on unseen.
    fn ignores(&self, name: &Ident) -> bool {
        let (text, output) = (name.to_string(), self.conclusion.output.iter());
        let mut used =
            self.premises.iter().flat_map(Premise::uses).chain(output.flat_map(free_variables));
        text.starts_with('_')
            && !text.starts_with("__")
            && self.indices.iter().all(|index| list_of(name, index).is_none())
            && used.all(|own| own != *name)
    }
}

impl Rules {
    /// What is left of their analysis if any rule may lose a comparison: only a predicate has one result for sure.
    pub fn mutable_analysis(&self, usual: &Analysis) -> Analysis {
        let natures = usual.natures.iter().zip(&self.relations).map(|(usual, relation)| Nature {
            overlaps: !relation.is_predicate(),
            is_direct: false,
            is_single: relation.is_predicate(),
            ..*usual
        });
        Analysis {
            facts: self.plain.iter().map(|rule| Facts::of_mutable(self, rule)).collect(),
            natures: natures.collect(),
        }
    }
}
