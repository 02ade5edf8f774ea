//! Properties as propositions.

use strachey_calculus::{Expr, Id, Node, Proposition, Uses};
use strachey_chapters::Chapter;
use strachey_math::symbols::{QUAD, WORD, commas, roman, symbol, words};
use strachey_math::{Math, row};

use crate::fragment::{AND, Fragment, PHRASE};
use crate::patterns::Blanks;
use crate::premises::Handed;
use crate::sequences::Spelt;
use crate::setter::Setter;
use crate::signs::Signs;

/// The space around a word that joins formulas, which must look wider than any within them.
const APART: f32 = 1.5 * WORD;

/// `a and b`
fn both(first: Math, second: Math) -> [Math; 5] {
    [first, Math::fill(APART), roman("and"), Math::space(APART), second]
}

/// `a, b and c`
fn enumerated(mut items: Vec<Math>) -> Math {
    match items.pop() {
        Some(last) if !items.is_empty() => Math::row(both(commas(items), last).into()),
        last => last.unwrap_or_default(),
    }
}

/// `a and b`, with the variables that only these conditions have.
fn supposed(conditions: &[Fragment], witnesses: Vec<Math>) -> Math {
    // Judgments have commas of their own, so a word joins them all.
    let joined = conditions.iter().flat_map(|own| both(Math::default(), own.at(AND)));
    let all = Math::row(joined.skip(4).collect());
    match (witnesses.len(), conditions) {
        (0, [only]) => only.math.clone().aligned(0.0),
        (0, _) => all,
        (_, [_]) => row![all, Math::fill(APART), words([roman("for some"), enumerated(witnesses)])],
        // After several conditions, "for some" would seem to belong to the last alone.
        (count, _) => {
            let there = roman(if count == 1 { "there is" } else { "there are" });
            row![words([there, enumerated(witnesses), roman("such that")]), Math::fill(APART), all]
        }
    }
}

impl<'a> Setter<'a> {
    pub fn of_proposition(
        signs: &'a Signs<'a>,
        chapter: &'a Chapter,
        id: Id,
        proposition: &'a Proposition,
    ) -> Setter<'a> {
        let (mut uses, claim) = (Uses { named: vec![id], ..Uses::default() }, &proposition.claim);
        uses.add_proposition(proposition);
        Setter::new(signs, chapter, claim.site, &claim.locals, claim.parameters.len(), uses)
    }

    /// The statement, unless a premise cannot be shown.
    pub fn proposition(&mut self, id: Id, proposition: &Proposition) -> Option<Math> {
        let ranges = self.ranges(proposition);
        if proposition.premises.is_empty() {
            let claim = self.expr(&proposition.claim.body);
            let is_closed = ranges.is_empty();
            return Some(
                if is_closed { claim } else { Fragment::binder("∀", commas(ranges), &claim) }.math,
            );
        }
        let word = roman(if ranges.is_empty() { "If" } else { "if" });
        let hypothesis = self.hypothesis(id, proposition)?;
        let hypothesis = row![word, Math::space(APART), hypothesis, symbol(",")].aligned(QUAD);
        let claim = self.expr(&proposition.claim.body).math.aligned(0.0);
        let implication =
            row![hypothesis, Math::gap(APART), roman("then"), Math::space(APART), claim];
        if ranges.is_empty() {
            return Some(implication);
        }
        let opening = words([roman("For all"), enumerated(ranges).aligned(0.0)]);
        Some(row![opening, roman(":"), Math::gap(APART), implication.aligned(0.0)].aligned(QUAD))
    }

    /// `e, e′ ∈ Exp` for each run of parameters with one range.
    fn ranges(&mut self, proposition: &Proposition) -> Vec<Math> {
        let mut ranges: Vec<(Vec<Math>, Fragment)> = Vec::new();
        for (parameter, generator) in
            proposition.claim.parameters.iter().zip(&proposition.generators)
        {
            let mut range = self.signs.domain(&parameter.ty);
            // The generator may reach only part of the domain, so it is named.
            if let Some(Expr { node: Node::Global(id), .. }) = generator
                && self.program.subset(*id).is_some()
            {
                range = self.signs.own_domain(*id);
            } else if let Some(generator) = generator {
                let from = row![roman("from"), Math::space(0.3), self.expr(generator).math];
                let from = row![symbol("("), from, symbol(")")];
                range = Fragment::atom(row![range.at(PHRASE), Math::space(0.3), from.small()]);
            }
            let variable = self.parameter(parameter).math;
            match ranges.last_mut() {
                Some((variables, last)) if last.math.text() == range.math.text() => {
                    variables.push(variable)
                }
                _ => ranges.push((vec![variable], range)),
            }
        }
        ranges
            .into_iter()
            .map(|(variables, range)| Fragment::atom(commas(variables)).member_of(&range).math)
            .collect()
    }

    /// The premises, whose variables stay in scope so that the claim takes none of their symbols.
    fn hypothesis(&mut self, id: Id, proposition: &Proposition) -> Option<Math> {
        let (mut handed, parameters) = (Handed::new(id, Blanks::Named), self.bound.len());
        let matched = self.matched(&proposition.premises, &proposition.order, &handed);
        let mut conditions = Vec::new();
        for (premise, matched) in proposition.premises.iter().zip(matched) {
            conditions
                .extend(self.said(premise, matched, &mut handed)?.into_iter().map(|own| own.0));
        }
        conditions.append(&mut self.unsaid);
        if conditions.is_empty() {
            conditions.push(Fragment::truth(true));
        }
        // A variable under an index has a value for each item, and so it is their list that must exist.
        let whole = |own: &Spelt| {
            Spelt { bars: own.bars + own.indices.len(), ..Spelt::plain(&own.name) }.math()
        };
        let own = self.bound[parameters..].iter().filter(|own| !own.is_denied);
        Some(supposed(&conditions, own.filter_map(|own| own.spelt.as_ref()).map(whole).collect()))
    }
}
