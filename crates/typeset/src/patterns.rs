//! Patterns as the values that they match.

use strachey_calculus::{Head, Id, Matcher, Pattern, Tag, Type, Variable, Writing};
use strachey_math::symbols::symbol;

use crate::expressions::standard;
use crate::fragment::{Fragment, Look, RELATION};
use crate::letters::stem;
use crate::setter::Setter;

/// What becomes of `_`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blanks {
    Kept,
    /// It is given a metavariable within a phrase, where a reader expects one.
    InPhrases,
    /// It is always given one, because the whole pattern is to be used as a value.
    Named,
}

/// How a pattern is to be shown.
#[derive(Clone, Copy)]
pub struct Manner {
    pub blanks: Blanks,
    /// Whether a reader goes by its metavariables, as in the head of an equation or in a rule.
    pub by_letters: bool,
}

impl From<Blanks> for Manner {
    fn from(blanks: Blanks) -> Manner {
        Manner { blanks, by_letters: false }
    }
}

/// Whether, with names for its blanks, a pattern can stand for the value that it matches.
pub fn is_value(pattern: &Pattern) -> bool {
    !pattern.any(&|own| matches!(own, Matcher::Or(_) | Matcher::Among(_)))
}

/// Whether a pattern looks at what it matches.
pub fn examines(pattern: &Pattern) -> bool {
    !matches!(pattern.matcher, Matcher::Any | Matcher::Variable(_, None))
}

impl Setter<'_> {
    /// Shows a pattern and binds its variables. What its looks do not say is added to `self.unsaid`.
    pub fn pattern(&mut self, pattern: &Pattern, manner: Manner) -> Fragment {
        self.within(pattern, manner, None)
    }

    /// `sum` is the type that the pattern seems to stand for, if injections with no sign lie between.
    pub fn within(&mut self, pattern: &Pattern, manner: Manner, sum: Option<&Type>) -> Fragment {
        let ty = &pattern.ty;
        match &pattern.matcher {
            Matcher::Any if manner.blanks != Blanks::Named && sum.is_none() => Fragment::wildcard(),
            Matcher::Any => self.blank(ty, None, manner, sum),
            Matcher::Variable(variable, None) => {
                let shown = self.bind(*variable);
                self.tell_type(Some(*variable), &shown, ty, manner, sum);
                shown
            }
            Matcher::Variable(variable, Some(inner))
                if is_value(inner)
                    && self.shown(*variable).is_none()
                    && !self.is_in_sequence(*variable) =>
            {
                let whole = self.within(inner, Manner { blanks: Blanks::Named, ..manner }, sum);
                self.alias(*variable, whole.clone());
                self.evident.push(*variable);
                whole
            }
            Matcher::Variable(variable, Some(inner)) => {
                let whole = self.bind(*variable);
                let conditions = self.test(&whole.clone().into(), inner, false);
                self.unsaid.extend(conditions);
                whole
            }
            Matcher::Equal(value) => self.expr(value),
            Matcher::Among(range) => {
                let (member, range) = (self.made_up(None, ty, None), self.expr(range));
                self.unsaid.push(member.member_of(&range));
                member
            }
            Matcher::List(first, Some((all, last))) if first.is_empty() && last.is_empty() => {
                self.within(all, manner, sum)
            }
            Matcher::List(first, rest) => self.list_pattern(first, rest.as_ref(), manner),
            Matcher::Split(segments) => self.split(segments, manner),
            Matcher::Within(id, inner) => self.restricted(*id, inner, manner, sum),
            Matcher::Plugged(context, focus) => self.plugged(context, focus, manner),
            Matcher::Hole => crate::subsets::hole(),
            Matcher::Or(cases) => {
                let (before, evident) = (self.unsaid.len(), self.evident.len());
                let mut shown = Vec::new();
                for case in cases {
                    // What one alternative says or leaves unsaid is nothing to the others.
                    self.evident.truncate(evident);
                    let case = self.within(case, Manner { blanks: Blanks::Kept, ..manner }, sum);
                    let unsaid = Fragment::conjunction(self.unsaid.split_off(before));
                    shown.push(unsaid.map_or(case.clone(), |unsaid| case.with(&unsaid)));
                }
                Fragment::series(shown, symbol("∣"), RELATION).unwrap_or_else(Fragment::wildcard)
            }
            Matcher::Construct(Tag::Defined(id), fields) => {
                self.constructor_pattern(*id, fields, ty, manner, sum)
            }
            Matcher::Construct(Tag::Err, fields) if self.program.unfold(ty).is_lifted() => {
                fields[0]
                    .variables()
                    .into_iter()
                    .for_each(|own| self.alias(own, Fragment::bottom("")));
                Fragment::bottom("")
            }
            Matcher::Construct(tag, fields) => {
                let fields = fields.iter().map(|own| self.pattern(own, manner)).collect();
                standard(*tag, fields, &self.program.unfold(ty))
            }
        }
    }

    fn blank(
        &mut self,
        ty: &Type,
        place: Option<usize>,
        manner: Manner,
        sum: Option<&Type>,
    ) -> Fragment {
        let shown = self.made_up(None, ty, place);
        self.tell_type(None, &shown, ty, manner, sum);
        shown
    }

    /// Says what a variable ranges over, once, unless a reader takes its letter to range over just that.
    pub fn tell_type(
        &mut self,
        variable: Option<Variable>,
        shown: &Fragment,
        ty: &Type,
        manner: Manner,
        sum: Option<&Type>,
    ) {
        if variable.is_some_and(|own| self.evident.contains(&own)) {
            return;
        }
        self.evident.extend(variable);
        let letter = stem(&shown.math);
        let is_plain = match sum {
            _ if !manner.by_letters => sum.is_none(),
            _ if !self.signs.stock.subsets(&letter, sum.unwrap_or(ty)).is_empty() => false,
            _ if self
                .signs
                .adopted
                .iter()
                .any(|own| own.0 == letter && ty.head == Head::Defined(own.1)) =>
            {
                true
            }
            None if !matches!(ty.head, Head::Defined(_)) => true,
            _ => match &self.signs.stock.readings(&letter, sum.unwrap_or(ty))[..] {
                [] => sum.is_none(),
                [only] => only == ty,
                _ => false,
            },
        };
        if !is_plain {
            self.unsaid.push(shown.member_of(&self.signs.domain(ty)));
        }
    }

    fn constructor_pattern(
        &mut self,
        id: Id,
        fields: &[Pattern],
        ty: &Type,
        manner: Manner,
        sum: Option<&Type>,
    ) -> Fragment {
        let Some(constructor) = self.program.constructor(id) else { return Fragment::wildcard() };
        let has_rivals = self.program.constructors(constructor.of).nth(1).is_some();
        let sum = self.signs.stock.injected(id).and_then(|_| sum.or(has_rivals.then_some(ty)));
        let is_form = matches!(constructor.writing, Writing::Form(_));
        let mut shown = Vec::new();
        for (at, field) in fields.iter().enumerate() {
            let is_expected =
                manner.blanks == Blanks::InPhrases && is_form && self.signs.shows(id, at);
            let alike =
                |fields: &[Pattern]| fields.iter().filter(|other| other.ty == field.ty).count();
            shown.push(match field.matcher {
                Matcher::Any if is_expected || manner.blanks == Blanks::Named => self.blank(
                    &field.ty,
                    (alike(fields) > 1).then(|| alike(&fields[..=at])),
                    manner,
                    sum,
                ),
                // `_` in a phrase is the whole list, so its one item gets a letter.
                Matcher::List(ref items, None)
                    if is_form && matches!(items[..], [Pattern { matcher: Matcher::Any, .. }]) =>
                {
                    self.pattern(field, Manner { blanks: Blanks::Named, ..manner })
                }
                _ => self.within(field, manner, sum),
            });
        }
        // The one item of a list in a phrase must not pass for the list.
        for field in fields.iter().filter(|_| is_form) {
            if let Matcher::List(items, None) = &field.matcher
                && let [Pattern { matcher: Matcher::Variable(only, None), ty }] = &items[..]
                && let Some(item) =
                    self.shown(*only).filter(|own| self.signs.stock.is_plural(&stem(&own.math), ty))
            {
                self.unsaid.push(item.member_of(&self.signs.domain(ty)));
            }
        }
        self.built(id, shown, &[])
    }

    fn list_pattern(
        &mut self,
        first: &[Pattern],
        rest: Option<&(Box<Pattern>, Vec<Pattern>)>,
        manner: Manner,
    ) -> Fragment {
        let first: Vec<Fragment> = first.iter().map(|own| self.pattern(own, manner)).collect();
        let Some((middle, last)) = rest else { return self.list(first, None) };
        let middle = self.pattern(middle, manner);
        if self.signs.has_bars && matches!(middle.look, Look::Wildcard) {
            let last: Vec<Fragment> = last.iter().map(|own| self.pattern(own, manner)).collect();
            return self.list([first, vec![middle.run()], last].concat(), None);
        }
        let last: Vec<Fragment> = last.iter().map(|own| self.pattern(own, manner)).collect();
        let rest =
            if last.is_empty() { middle } else { self.joined(middle, self.list(last, None)) };
        self.list(first, Some(rest))
    }
}
