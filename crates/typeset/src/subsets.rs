//! Subsets and contexts: their grammars, and the patterns that name them.

use strachey_calculus::{Alternative, Head, Id, Matcher, Pattern, Site, Type, Uses};
use strachey_chapters::Chapter;
use strachey_math::symbols::{THIN, symbol};
use strachey_math::{Math, row};

use crate::fragment::{Fragment, hinted};
use crate::letters::stem;
use crate::patterns::{Blanks, Manner, examines};
use crate::setter::Setter;
use crate::signs::Signs;
use crate::stock::mark;

pub fn hole() -> Fragment {
    let sign = |text| hinted(symbol(text), "the hole");
    Fragment::atom(row![sign("["), Math::space(THIN + 0.05), sign("]")])
}

/// An alternative as a grammar shows it, with numbers on the metavariables that it has twice.
pub fn alternative(signs: &Signs, chapter: &Chapter, site: Site, own: &Alternative) -> Math {
    let attempt = |recurring: Option<Vec<String>>| {
        let mut uses = Uses::default();
        uses.add_alternative(own);
        let mut setter = Setter::new(signs, chapter, site, &own.locals, 0, uses);
        (setter.may_fail, setter.recurring) = (false, recurring);
        let blanks = if examines(&own.pattern) { Blanks::InPhrases } else { Blanks::Named };
        let shown = setter.pattern(&own.pattern, Manner { blanks, by_letters: true });
        let unsaid = Fragment::conjunction(setter.unsaid);
        (
            unsaid.map_or(shown.clone(), |own| Fragment::within("(", &shown.with(&own), ")")).math,
            setter.recurring,
        )
    };
    attempt(attempt(Some(Vec::new())).1).0
}

impl Setter<'_> {
    /// `p: Value`
    pub fn restricted(
        &mut self,
        id: Id,
        inner: &Pattern,
        manner: Manner,
        sum: Option<&Type>,
    ) -> Fragment {
        let (stock, subset) = (self.signs.stock, Type::from(Head::Defined(id)));
        let is_its_letter = |letter: &str| {
            let whole = sum.unwrap_or(&inner.ty);
            manner.by_letters
                && stock.subsets(letter, whole) == [id]
                && stock.readings(letter, whole).is_empty()
        };
        let (shown, is_new) = match inner.matcher {
            Matcher::Any => {
                let ty = if self.program[id].var.is_some() { &subset } else { &inner.ty };
                (self.made_up(None, ty, None), true)
            }
            Matcher::Variable(own, None) => {
                let is_new = !self.evident.contains(&own);
                self.evident.push(own);
                (self.bind(own), is_new)
            }
            _ => (self.within(inner, Manner { blanks: Blanks::Named, ..manner }, sum), false),
        };
        if is_new && is_its_letter(&stem(&shown.math)) {
            return Fragment { math: shown.math.marked(&mark(id)), ..shown };
        }
        self.unsaid.push(shown.member_of(&self.signs.domain(&subset)));
        shown
    }

    /// `k: Eval[p]`
    pub fn plugged(&mut self, context: &Pattern, focus: &Pattern, manner: Manner) -> Fragment {
        let mut shown = self.within(context, manner, Some(&context.ty));
        if let Head::Defined(id) = context.ty.head {
            shown.math = shown.math.marked(&mark(id));
        }
        match focus.matcher {
            Matcher::Hole => shown,
            // `E[_]` is too like the context by itself.
            Matcher::Any => shown
                .postfixed(self.pattern(focus, Manner { blanks: Blanks::Named, ..manner }).math),
            _ => shown.postfixed(self.pattern(focus, manner).math),
        }
    }
}
