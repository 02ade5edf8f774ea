//! The premises of a rule, and the components that pass through them.

use strachey_calculus::{
    Access, Component, Each, Expr, Head, Id, Judgment, Matcher, Node, Operand, Pattern, Premise,
    Relation, Variable,
};
use strachey_math::symbols::{WORD, roman, symbol};
use strachey_math::{Math, Style, row};

use crate::fragment::{ATOM, Fragment, IMPLICATION, Look, RELATION, hinted};
use crate::judgments::Filling;
use crate::patterns::{Blanks, Manner};
use crate::sequences::Spelt;
use crate::setter::Setter;

pub const IN_RULE: Manner = Manner { blanks: Blanks::InPhrases, by_letters: true };

/// A component of the rule's own relation that must be shown in each judgment.
pub struct Threaded<'a> {
    pub component: &'a Component,
    /// Its values so far, or for one that is written, its pieces.
    pub values: Vec<Fragment>,
    /// Under an index, what the last premise to change it is to call its value.
    pub last: Option<Fragment>,
}

/// What the rule's conclusion hands to its premises.
pub struct Handed<'a> {
    pub relation: Id,
    pub threads: Vec<Threaded<'a>>,
    /// The inputs that its template leaves out and that are just variables, with their indices.
    pub unshown: Vec<(usize, Variable)>,
    /// A side condition reads as if it were tried first, which one is not that follows a possible abort.
    pub is_aside: bool,
    /// What becomes of the blanks in the output of a judgment that is not negated.
    blanks: Blanks,
}

impl Handed<'_> {
    /// Nothing, so far.
    pub fn new(relation: Id, blanks: Blanks) -> Self {
        Handed { relation, threads: Vec::new(), unshown: Vec::new(), is_aside: true, blanks }
    }
}

/// The patterns of a premise.
#[derive(Default)]
pub struct Matched {
    /// That of its value or output, and then one for each component.
    parts: Vec<Option<Fragment>>,
    /// What they leave unsaid, where that must stay under a negation or an index.
    unsaid: Vec<Fragment>,
    /// Those of the premises within it.
    inner: Vec<Matched>,
}

fn is_negated(premise: &Premise) -> bool {
    matches!(premise, Premise::Absent(..))
        || matches!(premise, Premise::Judgment(_, claim) if claim.negated)
}

impl Setter<'_> {
    /// A variable for a component that the rule does not name.
    pub fn component(&mut self, component: &Component) -> Fragment {
        let var = match component.ty.head {
            Head::Defined(id) if component.access != Access::Writes => {
                self.program[id].var.as_deref()
            }
            _ => None,
        };
        self.primed(None, var.unwrap_or(&component.name), &component.outgoing())
    }

    /// The patterns of some premises, which get their symbols in the order in which they run.
    pub fn matched(
        &mut self,
        premises: &[Premise],
        order: &[usize],
        handed: &Handed,
    ) -> Vec<Matched> {
        let mut all: Vec<Matched> = premises.iter().map(|_| Matched::default()).collect();
        for &at in order {
            let (before, bound) = (self.unsaid.len(), self.bound.len());
            all[at].parts = self.patterns(&premises[at], handed);
            self.bound[bound..]
                .iter_mut()
                .for_each(|own| own.is_denied = is_negated(&premises[at]));
            if let Premise::Each(Each { indexed, premises, order }) = &premises[at] {
                all[at].inner = self.under(indexed, |this| this.matched(premises, order, handed));
            }
            if is_negated(&premises[at]) || !self.sequences.open.is_empty() {
                all[at].unsaid = self.unsaid.split_off(before);
            }
        }
        all
    }

    fn patterns(&mut self, premise: &Premise, handed: &Handed) -> Vec<Option<Fragment>> {
        let manner =
            if is_negated(premise) { Manner { blanks: Blanks::Kept, ..IN_RULE } } else { IN_RULE };
        match premise {
            Premise::Condition(_) | Premise::Each(_) => Vec::new(),
            Premise::Binding(pattern, _)
            | Premise::Member(pattern, _)
            | Premise::Absent(pattern, _) => {
                vec![Some(self.pattern(pattern, manner))]
            }
            // Only its letter can say which sort it is of.
            Premise::Fresh(name) => vec![Some(self.within(name, manner, Some(&name.ty)))],
            Premise::Judgment(own, claim) => {
                let blanks = if claim.negated { manner.blanks } else { handed.blanks };
                let mut all = vec![match &own.output {
                    None | Some(Pattern { matcher: Matcher::Any, .. })
                        if blanks == Blanks::Named =>
                    {
                        self.program.relation(own.relation).and_then(|own| self.some_output(own))
                    }
                    output => {
                        output.as_ref().map(|own| self.pattern(own, Manner { blanks, ..manner }))
                    }
                }];
                // One that is handed on again must be a value.
                let blanks =
                    if handed.threads.is_empty() || claim.negated { blanks } else { Blanks::Named };
                let after = own.components.iter().map(|own| own.after.as_ref());
                all.extend(
                    after.map(|own| own.map(|own| self.pattern(own, Manner { blanks, ..IN_RULE }))),
                );
                all
            }
        }
    }

    /// What a premise says, each part with whether it may stand beside the bar.
    pub fn said(
        &mut self,
        premise: &Premise,
        matched: Matched,
        handed: &mut Handed,
    ) -> Option<Vec<(Fragment, bool)>> {
        let Matched { parts, mut unsaid, inner } = matched;
        let first = || parts.first().cloned().flatten();
        let mut claim = match premise {
            Premise::Condition(all) => {
                let closed =
                    |own: &Fragment| Fragment::new(own.at(IMPLICATION), own.level.max(IMPLICATION));
                return Some(
                    self.qualifiers(all).iter().map(|own| (closed(own), handed.is_aside)).collect(),
                );
            }
            Premise::Each(each) => return self.each(each, inner, handed),
            Premise::Binding(pattern, value) => {
                handed.is_aside &= !value.effects().aborts;
                self.definition(pattern, &first()?, value)
            }
            Premise::Member(_, all) | Premise::Absent(_, all) => {
                let item = first()?;
                self.drawn(all, |_| item)
            }
            Premise::Fresh(_) => {
                let word = hinted(roman("fresh"), "it occurs nowhere in the judgment");
                Fragment::new(row![first()?.at(ATOM), Math::space(WORD), word], RELATION)
            }
            Premise::Judgment(own, claim) => {
                let filling = Filling {
                    iteration: claim.iteration,
                    ..self.premise(own, claim.negated, parts, handed)?
                };
                let shown =
                    self.judgment(own.relation, self.program.relation(own.relation)?, &filling);
                Fragment::new(shown.math, shown.level)
            }
        };
        if is_negated(premise) {
            claim = Fragment::conjunction([claim].into_iter().chain(unsaid.drain(..)).collect())?
                .negated();
        }
        Some(
            [(claim, false)].into_iter().chain(unsaid.into_iter().map(|own| (own, true))).collect(),
        )
    }

    /// Whether a premise gives a component a new value, or adds to it.
    fn changes(&self, premise: &Premise, component: &Component) -> bool {
        let has = |id| {
            let mut all = self.program.relation(id).into_iter().flat_map(|own| &own.components);
            all.any(|own| own.name == component.name && own.access == component.access)
        };
        let is_changing = |own: &&Premise| matches!(own, Premise::Judgment(own, claim) if !claim.negated && has(own.relation));
        component.access != Access::Reads && premise.all().iter().any(is_changing)
    }

    /// The letter for the values of a component as it goes through the items: σ₀ before the first, and σᵢ after each.
    fn stages(&mut self, each: &Each, component: &Component) -> Option<Spelt> {
        loop {
            self.under(&each.indexed, |this| this.component(component));
            let mut all = self.bound.last()?.spelt.clone()?;
            all.indices.pop();
            if !self.written.contains(&all.clone().at(Math::atom(Style::Number, "0")).math().text())
            {
                return Some(all);
            }
        }
    }

    /// `for i: …`
    fn each(
        &mut self,
        each: &Each,
        matched: Vec<Matched>,
        handed: &mut Handed,
    ) -> Option<Vec<(Fragment, bool)>> {
        let (index, number) =
            (self.index(each.indexed.index), |text| Math::atom(Style::Number, text));
        let stage = |all: &Spelt, at: Math| Fragment::atom(all.clone().at(at).math());
        let (mut said, mut changed) = (Vec::new(), Vec::new());
        for (at, thread) in handed.threads.iter_mut().enumerate() {
            let Some(last) =
                each.premises.iter().rposition(|own| self.changes(own, thread.component))
            else {
                continue;
            };
            let (before, mut stages) = (std::mem::take(&mut thread.values), None);
            if thread.component.access == Access::Updates {
                let all = stages.insert(self.stages(each, thread.component)?);
                said.push((stage(all, number("0")).equals(before.last()?), false));
                thread.values.push(stage(all, row![&index, symbol("−"), number("1")]));
            }
            changed.push((at, last, before, stages));
        }
        let mut claims = self.under(&each.indexed, |this| {
            let mut claims = Vec::new();
            for (place, (premise, matched)) in each.premises.iter().zip(matched).enumerate() {
                for (at, last, _, stages) in &changed {
                    let is_last = *last == place && matches!(premise, Premise::Judgment(..));
                    handed.threads[*at].last =
                        stages.as_ref().filter(|_| is_last).map(|all| stage(all, index.clone()));
                }
                claims.extend(this.said(premise, matched, handed)?.into_iter().map(|own| own.0));
            }
            Some(claims)
        })?;
        for (at, _, before, stages) in changed {
            let thread = &mut handed.threads[at];
            let (values, _) = (std::mem::replace(&mut thread.values, before), thread.last.take());
            thread.values.push(match stages {
                Some(all) => {
                    let (own, value) = (stage(&all, index.clone()), values.last()?);
                    claims.extend((own.math != value.math).then(|| own.equals(value)));
                    stage(&all, self.length(&each.indexed).unwrap_or_else(|| roman("last")))
                }
                None if values.is_empty() => continue,
                None => {
                    let pieces = self.repeated(self.concatenated(values), each.indexed.index);
                    Fragment::prefixed(self.signs.standard("concat"), &pieces)
                }
            });
        }
        said.extend(self.for_each(claims, each.indexed.index).into_iter().map(|own| (own, false)));
        Some(said)
    }

    /// `let pattern = value`
    fn definition(&mut self, pattern: &Pattern, shown: &Fragment, value: &Expr) -> Fragment {
        let subject = self.subject(value);
        match subject.facing(pattern) {
            value @ Fragment { look: Look::Lookup(_), .. }
                if matches!(pattern.matcher, Matcher::Construct(..)) =>
            {
                self.equation(value, shown)
            }
            value => shown.equals(value),
        }
    }

    fn premise(
        &mut self,
        premise: &Judgment<Expr, Pattern>,
        negated: bool,
        matched: Vec<Option<Fragment>>,
        handed: &mut Handed,
    ) -> Option<Filling> {
        let (id, mut matched) = (premise.relation, matched.into_iter());
        let relation: &Relation = self.program.relation(id)?;
        let mut filling = Filling { output: matched.next()?, ..Filling::default() };
        for (at, input) in premise.inputs.iter().enumerate() {
            let is_handed_on = matches!(input.node, Node::Variable(own) if match handed.unshown[..] {
                _ if id == handed.relation => handed.unshown.contains(&(at, own)),
                [(_, only)] => only == own,
                _ => false,
            });
            let is_shown = !is_handed_on || self.places(id, relation, Operand::Input(at));
            filling.inputs.push(is_shown.then(|| self.expr(input)));
        }
        for (at, ((component, supplied), after)) in
            relation.components.iter().zip(&premise.components).zip(matched).enumerate()
        {
            let thread = handed.threads.iter_mut().find(|own| own.component.name == component.name);
            let current = thread
                .as_ref()
                .filter(|own| own.component.access != Access::Writes)
                .filter(|own| !own.component.is_fixed || self.needs(id, relation, at))
                .and_then(|own| own.values.last());
            let before =
                supplied.before.as_ref().map(|own| self.expr(own)).or_else(|| current.cloned());
            let mut thread = thread.filter(|own| {
                !negated
                    && own.component.access == component.access
                    && component.access != Access::Reads
            });
            // What a premise writes is the rule's too, unless a pattern takes it.
            let is_taken = after.is_some() && component.access == Access::Writes;
            let is_shown =
                !negated && (thread.is_some() || self.places(id, relation, Operand::After(at)));
            let after = after.or_else(|| thread.as_mut()?.last.take());
            let after = after.or_else(|| is_shown.then(|| self.component(component)));
            if let Some(thread) = thread.filter(|_| !is_taken) {
                thread.values.extend(after.clone());
            }
            filling.components.push([before.filter(|_| component.access != Access::Writes), after]);
        }
        Some(filling)
    }
}
