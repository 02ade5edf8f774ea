//! Qualifiers as conditions, and patterns as the conditions under which they match.

use strachey_calculus::{Expr, Head, Literal, Matcher, Node, Pattern, Qualifier, Tag};
use strachey_math::symbols::{THICK, infix, symbol};

use crate::collections::{entry, unlisted};
use crate::expressions::{standard, tried};
use crate::fragment::{CONS, Fragment, Look, OR, PHRASE, RELATION};
use crate::patterns::{Blanks, examines};
use crate::setter::Setter;

/// A variable may be shown as what it stands for if that is narrower than this.
const SMALL: f32 = 4.0;

/// What patterns are tested against.
#[derive(Clone)]
pub struct Subject {
    pub whole: Fragment,
    /// A lifted value without its mark, for a pattern that says itself that ⊥ is looked for.
    pub bare: Option<Fragment>,
    /// The parts of a tuple.
    pub parts: Vec<Subject>,
    /// Whether it matters that it is evaluated.
    pub matters: bool,
    /// Whether that may end in ⊥ or an abort.
    pub fails: bool,
}

impl From<Fragment> for Subject {
    fn from(whole: Fragment) -> Subject {
        let parts = match &whole.look {
            Look::Tuple(parts) => parts.iter().cloned().map(Subject::from).collect(),
            _ => Vec::new(),
        };
        Subject { whole, bare: None, parts, matters: false, fails: false }
    }
}

impl Subject {
    /// Whether the conditions for a pattern would show all of it that matters.
    pub fn is_shown_by(&self, pattern: &Pattern) -> bool {
        match &pattern.matcher {
            _ if !self.matters => true,
            Matcher::Any => false,
            Matcher::Construct(Tag::Tuple, parts) => {
                self.parts.iter().zip(parts).all(|(own, part)| own.is_shown_by(part))
            }
            _ => true,
        }
    }

    /// It, as it stands opposite a pattern.
    pub fn facing(&self, pattern: &Pattern) -> &Fragment {
        self.bare.as_ref().filter(|_| examines(pattern)).unwrap_or(&self.whole)
    }
}

impl Setter<'_> {
    pub fn subject(&mut self, expr: &Expr) -> Subject {
        let effects = expr.effects();
        let (matters, fails) = (effects.matter(), effects.fails());
        match &expr.node {
            Node::Construct(Tag::Tuple, parts) => {
                let parts: Vec<Subject> = parts.iter().map(|own| self.subject(own)).collect();
                let whole = Fragment::tuple(parts.iter().map(|own| own.whole.clone()).collect());
                Subject { whole, bare: None, parts, matters, fails }
            }
            node if expr.ty.is_lifted() => {
                let bare = self.tested(expr);
                let whole =
                    if matches!(node, Node::Unopened(_)) { tried(&bare) } else { bare.clone() };
                // Where a language has a ⊥ of its own, only the mark says which is looked for.
                let bare = if self.signs.has_bottom { tried(&bare) } else { bare };
                Subject { whole, bare: Some(bare), parts: Vec::new(), matters, fails }
            }
            _ if matters => Subject { parts: Vec::new(), matters, fails, ..self.expr(expr).into() },
            _ => self.expr(expr).into(),
        }
    }

    /// The conditions for some qualifiers, whose variables stay in scope.
    pub fn qualifiers(&mut self, qualifiers: &[Qualifier]) -> Vec<Fragment> {
        let mut all = Vec::new();
        for qualifier in qualifiers {
            let first = all.len();
            match qualifier {
                Qualifier::Test(test) => all.push(self.expr(test)),
                Qualifier::Matches(pattern, value) => {
                    let subject = self.subject(value);
                    all.extend(self.test(&subject, pattern, false));
                }
                Qualifier::Generator(pattern, source) => {
                    all.extend(self.generator(pattern, source))
                }
            }
            if let Some(first) = all.get_mut(first) {
                first.sequel = qualifier.expr().effects().fails();
            }
        }
        all
    }

    fn generator(&mut self, pattern: &Pattern, source: &Expr) -> Vec<Fragment> {
        if let Node::Positions(indexed) = &source.node {
            return vec![self.positions(indexed)];
        }
        let before = self.unsaid.len();
        let first = self.drawn(source, |this| this.pattern(pattern, Blanks::Kept.into()));
        [first].into_iter().chain(self.unsaid.split_off(before)).collect()
    }

    /// That something is an item of a source.
    pub fn drawn(&mut self, source: &Expr, item: impl FnOnce(&mut Self) -> Fragment) -> Fragment {
        let ty = &unlisted(source).ty;
        let all = match ty.head {
            Head::List => self.expr(source),
            _ if ty.is_lifted() => self.tested(unlisted(source)),
            _ => self.members(source),
        };
        let item = item(self);
        match ty.head {
            Head::Option => self.equation(&all, &Fragment::some(item)),
            Head::Result => all.equals(&standard(Tag::Ok, vec![item], ty)),
            _ => entry(item, ty).member_of(&all),
        }
    }

    /// The conditions under which a subject matches, which bind the pattern's variables. None means always.
    /// Unless it has been `evaluated`, they show all of it that matters.
    pub fn test(&mut self, subject: &Subject, pattern: &Pattern, evaluated: bool) -> Vec<Fragment> {
        let is_free = evaluated || !subject.matters;
        match &pattern.matcher {
            Matcher::Any if is_free => Vec::new(),
            Matcher::Variable(variable, inner)
                if is_free
                    && (subject.whole.math.width() < SMALL
                        || evaluated
                            && inner.is_none()
                            && subject.whole.math.width() < 2.0 * SMALL)
                    && self.shown(*variable).is_none()
                    && !self.is_in_sequence(*variable) =>
            {
                let conditions = inner.as_ref().map(|inner| self.test(subject, inner, evaluated));
                self.alias(*variable, subject.bare.as_ref().unwrap_or(&subject.whole).clone());
                conditions.unwrap_or_default()
            }
            // `∧` is strict in ⊥, but does not say that a later part is evaluated where that may never end.
            Matcher::Construct(Tag::Tuple, parts)
                if parts.len() == subject.parts.len()
                    && (evaluated
                        || subject.is_shown_by(pattern)
                            && subject
                                .parts
                                .iter()
                                .skip(1)
                                .all(|own| own.fails || !own.matters)) =>
            {
                let all: Vec<Fragment> = subject
                    .parts
                    .iter()
                    .zip(parts)
                    .flat_map(|(own, part)| self.test(own, part, evaluated))
                    .collect();
                if evaluated || !subject.parts.iter().skip(1).any(|own| own.fails) {
                    return all;
                }
                Vec::from_iter(Fragment::conjunction(all))
            }
            Matcher::Equal(value) if let Node::Literal(Literal::Bool(truth)) = value.node => {
                vec![if truth { subject.whole.clone() } else { subject.whole.negated() }]
            }
            Matcher::Among(range) => vec![subject.whole.member_of(&self.expr(range))],
            Matcher::Or(cases) if pattern.variables().is_empty() => {
                if !pattern.any(&|own| matches!(own, Matcher::Any | Matcher::Among(_))) {
                    let cases: Vec<Fragment> =
                        cases.iter().map(|case| self.pattern(case, Blanks::Kept.into())).collect();
                    return vec![
                        subject.facing(pattern).member_of(&Fragment::enclosed("{", &cases, "}")),
                    ];
                }
                let case = |case| {
                    Fragment::conjunction(self.test(subject, case, evaluated))
                        .unwrap_or(Fragment::truth(true))
                };
                let cases = cases.iter().map(case).collect();
                Vec::from_iter(Fragment::series(cases, symbol("∨"), OR))
            }
            Matcher::Variable(_, None) => {
                vec![self.pattern(pattern, Blanks::Kept.into()).equals(&subject.whole)]
            }
            _ => self.equated(subject.facing(pattern), pattern),
        }
    }

    /// `subject = pattern`, and what that leaves unsaid.
    fn equated(&mut self, subject: &Fragment, pattern: &Pattern) -> Vec<Fragment> {
        let (before, bound) = (self.unsaid.len(), self.bound.len());
        let shown = self.pattern(pattern, Blanks::Kept.into());
        let mut unsaid = self.unsaid.split_off(before);
        if let [Fragment { look: Look::Relation(member, ["∈", _], summand), .. }] =
            unsaid.as_slice()
            && member.text() == shown.math.text()
        {
            let summand = Fragment::new(summand.clone(), CONS);
            if pattern.variables().is_empty() {
                self.bound.truncate(bound);
                return vec![subject.member_of(&summand)];
            }
            return vec![Fragment::new(
                infix(subject.at(PHRASE), symbol("="), THICK, shown.member_of(&summand).math),
                RELATION,
            )];
        }
        unsaid.insert(0, self.equation(subject, &shown));
        unsaid
    }
}
