//! Subsets and grammars of contexts: their alternatives, and the patterns that name them.

use strachey_notation::Pattern as Written;

use super::Lowerer;
use crate::expr::{Expr, Matcher, Node};
use crate::item::Alternative;
use crate::program::{Id, Subset};
use crate::read::last_name;
use crate::refusal::{Attempt, formless, unsure};
use crate::site::Site;
use crate::types::{Family, Head, Type};

/// A subset or a grammar of contexts, as a set.
pub(super) fn members(id: Id, own: &Subset) -> Expr {
    let member = if own.hole.is_some() { Head::Defined(id).into() } else { own.whole.clone() };
    Node::Global(id).of(Head::Set(Family::Runtime).of([member]))
}

impl<'a> Lowerer<'a> {
    pub(super) fn subsets(
        &mut self,
        declares: &[Id],
        all: &[strachey_notation::Subset],
    ) -> Vec<(Id, Attempt<Vec<Alternative>>)> {
        let program = self.program;
        let lower = |(at, (own, id)): (usize, (&strachey_notation::Subset, &Id))| {
            let site = program[*id].site;
            let end = declares.get(at + 1).map_or(self.end, |next| Site {
                line: program[*next].site.line.saturating_sub(1).max(site.line),
                ..site
            });
            let alternatives = own.alternatives.iter().map(|own| self.alternative(*id, own));
            (*id, alternatives.collect::<Attempt<_>>().map_err(|refusal| refusal.within(site, end)))
        };
        all.iter().zip(declares).enumerate().map(lower).collect()
    }

    fn alternative(&mut self, id: Id, written: &Written) -> Attempt<Alternative> {
        let Some(own) = self.program.subset(id) else { return formless("an unknown subset") };
        self.begin(None);
        let pattern = self.rule_pattern(written, &own.whole)?;
        self.finisher().alternative(pattern)
    }

    fn subset<'p>(
        &mut self,
        path: impl Iterator<Item = &'p syn::PathSegment>,
    ) -> Option<(Id, &'a Subset)> {
        let Head::Defined(id) = self.program.unfold(&self.resolver().ty(&Type::named(path))).head
        else {
            return None;
        };
        Some((id, self.program.subset(id)?))
    }

    /// What the generator `Value::draw` draws from.
    pub(super) fn drawn_from(&mut self, path: &syn::Path) -> Option<Expr> {
        let owner = path.segments.iter().take(path.segments.len().saturating_sub(1));
        let (id, own) = self.subset(owner).filter(|_| last_name(path) == "draw")?;
        Some(members(id, own))
    }

    /// `p: Value`
    pub(super) fn within(
        &mut self,
        path: &syn::Path,
        inner: &Written,
        ty: &Type,
    ) -> Attempt<Matcher> {
        let Some((id, Subset { whole, hole: None })) = self.subset(path.segments.iter()) else {
            return unsure(
                format!("`{}` is no subset", last_name(path)),
                "declare it in `subsets!`",
            );
        };
        self.expect(whole, ty)?;
        Ok(Matcher::Within(id, Box::new(self.rule_pattern(inner, ty)?)))
    }

    /// `k: Eval[p]`
    pub(super) fn plugged(
        &mut self,
        path: &syn::Path,
        context: &Written,
        focus: &Written,
        ty: &Type,
    ) -> Attempt<Matcher> {
        let Some((id, Subset { whole, hole: Some(hole) })) = self.subset(path.segments.iter())
        else {
            return unsure(
                format!("`{}` is no grammar of contexts", last_name(path)),
                "declare it in `subsets!`, with a `hole`",
            );
        };
        self.expect(whole, ty)?;
        let context = self.rule_pattern(context, &Head::Defined(id).into())?;
        Ok(Matcher::Plugged(Box::new(context), Box::new(self.rule_pattern(focus, hole)?)))
    }
}
