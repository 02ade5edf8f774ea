//! Patterns as terms, and as the conditions under which they match.

use super::meaning::{Constructor, Meaning};
use super::pattern::{Blanks, Key, Pattern};
use super::setter::{Set, Setter};
use super::term::{CONS, OR, PHRASE, RELATION, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{THICK, fenced, infix, symbol};
use syn::Lit;

/// How a pattern is to be shown.
#[derive(Clone, Copy)]
pub struct Manner {
    pub blanks: Blanks,
    /// The variables from this local on belong to the same pattern, so that a repeated one is the same variable.
    pub since: usize,
    /// Whether a metavariable such as `n` is enough to say which summand is meant.
    pub by_convention: bool,
}

impl Setter<'_> {
    pub(super) fn manner(&self, blanks: Blanks) -> Manner {
        Manner { blanks, since: self.locals.len(), by_convention: false }
    }

    /// Shows a pattern and binds its variables. What its looks leave unsaid is added to `self.conditions`.
    pub(super) fn pattern(&mut self, pattern: &Pattern, ty: &Ty, manner: Manner) -> Set {
        self.deeper(|this| this.shown_pattern(pattern, ty, manner))
    }

    fn shown_pattern(&mut self, pattern: &Pattern, ty: &Ty, manner: Manner) -> Set {
        let term = match pattern {
            Pattern::Any if manner.blanks == Blanks::Named => self.fresh(ty),
            Pattern::Any => Term::wildcard(),
            Pattern::Variable(name, None) => {
                match self.locals.iter().skip(manner.since).find(|local| local.name == *name) {
                    Some(local) => local.term.clone(),
                    None => self.bind(name, ty.clone()),
                }
            }
            Pattern::Variable(name, Some(inner)) if inner.is_value() => {
                let whole = self.pattern(inner, ty, Manner { blanks: Blanks::Named, ..manner })?;
                self.alias(name, whole.clone());
                whole
            }
            Pattern::Variable(name, Some(inner)) => {
                let whole = self.bind(name, ty.clone());
                let conditions = self.test(&whole, inner)?;
                self.conditions.extend(conditions);
                whole
            }
            Pattern::Literal(literal) => self.literal(literal, ty)?,
            Pattern::Equal(expression) => self.expression(expression, ty)?,
            Pattern::Range(range) => self.range(range, ty)?,
            Pattern::Tuple(parts) => {
                let part = |(at, part): (usize, &Pattern)| {
                    self.pattern(part, &self.part_ty(ty, at), manner)
                };
                Term::tuple(parts.iter().enumerate().map(part).collect::<Set<_>>()?)
            }
            Pattern::List(first, rest) => {
                let item = self.item_ty(ty);
                let first = first
                    .iter()
                    .map(|p| self.pattern(p, &item, manner))
                    .collect::<Set<Vec<_>>>()?;
                let Some((middle, last)) = rest else {
                    return Ok(Term::list(first, None).typed(ty.clone()));
                };
                let front = Term::list(first, Some(self.pattern(middle, ty, manner)?));
                let last =
                    last.iter().map(|p| self.pattern(p, &item, manner)).collect::<Set<Vec<_>>>()?;
                if last.is_empty() {
                    front
                } else {
                    super::collections::joined(front, Term::list(last, None))
                }
            }
            Pattern::Or(cases) => {
                let before = self.conditions.len();
                let manner = Manner {
                    blanks: Blanks::Kept,
                    by_convention: manner.by_convention || pattern.binds(),
                    ..manner
                };
                let mut shown = Vec::new();
                for case in cases {
                    // What one alternative leaves unsaid is no condition on the others.
                    let case = self.pattern(case, ty, manner)?;
                    let unsaid = Term::conjunction(self.conditions.split_off(before));
                    shown.push(unsaid.map_or(case.clone(), |unsaid| case.worded("with", &unsaid)));
                }
                Term::series(shown, "∣", RELATION).unwrap_or_else(Term::wildcard)
            }
            Pattern::Constructor(path, fields) => self.constructed(path, fields, ty, manner)?,
        };
        Ok(Term { ty: term.ty.or(ty), ..term })
    }

    fn constructed(
        &mut self,
        path: &[String],
        fields: &[(Key, Pattern)],
        ty: &Ty,
        manner: Manner,
    ) -> Set {
        let glossary = self.glossary;
        let found = self.value(path, ty);
        let constructor = match (
            found.map(|id| (id, &glossary.entry(id).meaning)),
            path.last().map(String::as_str),
            fields,
        ) {
            (Some((_, Meaning::Constructor(constructor))), ..) => constructor,
            (Some((id, _)), _, []) => return Ok(self.named(id)),
            (_, Some("None"), []) => return Ok(Term::none()),
            (_, Some("Some"), [(_, inner)]) => {
                return Ok(Term::some(self.pattern(inner, &self.item_ty(ty), manner)?));
            }
            (_, Some("Err"), [(_, inner)]) if !inner.binds() => return Ok(Term::bottom("")),
            (_, Some("Ok"), [(_, inner)]) => {
                let value = self.pattern(inner, &self.unfold(ty), manner)?;
                let anything = matches!(inner, Pattern::Any | Pattern::Variable(_, None));
                return Ok(if anything {
                    Term::atom(fenced("⌊", value.math, "⌋"))
                } else {
                    value
                });
            }
            (_, name, _) => {
                let mut shown = Vec::new();
                for (at, (key, field)) in fields.iter().enumerate() {
                    let key = if let Key::Name(name) = key { name.clone() } else { at.to_string() };
                    shown.push((key, self.pattern(field, &Ty::Unknown, manner)?));
                }
                return Ok(super::calls::by_name(
                    super::calls::constructor_name(name.unwrap_or("")),
                    shown,
                ));
            }
        };
        let mut shown = Vec::new();
        for (at, (name, ty)) in constructor.fields.iter().enumerate() {
            let given = fields.iter().find(|(key, _)| match key {
                Key::Name(key) => key == name,
                Key::FromEnd(from_end) => at + from_end == constructor.fields.len(),
            });
            let field = given.map_or(&Pattern::Any, |(_, field)| field);
            let in_phrase = manner.blanks == Blanks::InPhrases && constructor.is_form();
            shown.push(match field {
                Pattern::Any
                    if in_phrase
                        || constructor.is_invisible()
                        || manner.blanks == Blanks::Named =>
                {
                    let alike = |fields: &[(String, Ty)]| {
                        fields.iter().filter(|(_, other)| other == ty).count()
                    };
                    self.fresh_from(
                        ty,
                        (alike(&constructor.fields) > 1).then(|| alike(&constructor.fields[..=at])),
                    )
                }
                _ => self.pattern(field, ty, manner)?,
            });
            if constructor.is_invisible()
                && matches!(field, Pattern::Any | Pattern::Variable(_, None))
            {
                self.membership(constructor, &shown[at], ty, manner);
            }
        }
        Ok(constructor.apply(&shown, false))
    }

    /// Says which summand a variable is in, where the injection has no sign of its own.
    fn membership(&mut self, constructor: &Constructor, variable: &Term, ty: &Ty, manner: Manner) {
        let shown = variable.math.text();
        let stem = shown.trim_end_matches(|c| matches!(c, '₀'..='₉' | '′'..='‴'));
        let letters: &[&str] = match ty {
            Ty::Int | Ty::Natural => &["m", "i", "j", "k"],
            Ty::Name => &["y", "z", "I"],
            Ty::Bool => &["b"],
            _ => &[],
        };
        let usual = strachey_math::symbols::variable(&self.metavariable(ty)).text();
        let conventional = manner.by_convention && (stem == usual || letters.contains(&stem));
        if !conventional && !constructor.is_sole {
            self.conditions.push(variable.member_of(&self.domain(ty)));
        }
    }

    /// The conditions under which `subject` matches, which bind the pattern's variables. None means always.
    pub(super) fn test(&mut self, subject: &Term, pattern: &Pattern) -> Set<Vec<Term>> {
        let is = |path: &[String], name: &str| path.last().is_some_and(|last| last == name);
        Ok(match (pattern, &subject.shape) {
            (Pattern::Any, _) => Vec::new(),
            (Pattern::Variable(name, inner), _) if subject.math.width() < 4.0 => {
                let conditions =
                    inner.as_ref().map(|inner| self.test(subject, inner)).transpose()?;
                self.alias(name, subject.clone());
                conditions.unwrap_or_default()
            }
            (Pattern::Tuple(parts), Shape::Tuple(subjects)) if parts.len() == subjects.len() => {
                let tests =
                    subjects.iter().zip(parts).map(|(subject, part)| self.test(subject, part));
                tests.collect::<Set<Vec<_>>>()?.concat()
            }
            (Pattern::Literal(Lit::Bool(truth)), _) => {
                vec![if truth.value { subject.clone() } else { subject.negated() }]
            }
            (Pattern::Range(range), _) => vec![subject.member_of(&self.range(range, &subject.ty)?)],
            (Pattern::Or(cases), _)
                if !pattern.binds()
                    && !pattern.any(&|p| matches!(p, Pattern::Any | Pattern::Range(_))) =>
            {
                let before = self.conditions.len();
                let manner = self.manner(Blanks::Kept);
                let cases = cases
                    .iter()
                    .map(|case| self.pattern(case, &subject.ty, manner))
                    .collect::<Set<Vec<_>>>()?;
                if self.conditions.split_off(before).is_empty() {
                    return Ok(vec![subject.member_of(&Term::enclosed("{", &cases, "}"))]);
                }
                self.equated(subject, pattern)?
            }
            (Pattern::Or(cases), _) if !pattern.binds() => {
                let case = |case: &Pattern| {
                    Ok(Term::conjunction(self.test(subject, case)?).unwrap_or(Term::truth(true)))
                };
                Term::series(cases.iter().map(case).collect::<Set<_>>()?, "∨", OR)
                    .into_iter()
                    .collect()
            }
            (Pattern::Constructor(path, fields), Shape::Lookup(lookup))
                if is(path, "None") || is(path, "Some") =>
            {
                let defined = lookup.1.member_of(&Term::prefixed("dom", &lookup.0));
                match fields.as_slice() {
                    [] => vec![defined.negated()],
                    [(_, Pattern::Any)] => vec![defined],
                    [(_, inner), ..] => {
                        self.equated(&subject.clone().typed(self.item_ty(&subject.ty)), inner)?
                    }
                }
            }
            _ => self.equated(subject, pattern)?,
        })
    }

    /// `subject = pattern`, and what that leaves unsaid.
    fn equated(&mut self, subject: &Term, pattern: &Pattern) -> Set<Vec<Term>> {
        let before = self.conditions.len();
        let shown = self.pattern(pattern, &subject.ty, self.manner(Blanks::Kept))?;
        let mut unsaid = self.conditions.split_off(before);
        if let [Term { shape: Shape::Relation(member, ["∈", _], summand), .. }] = unsaid.as_slice()
            && member.text() == shown.math.text()
        {
            let summand = Term::new(summand.clone(), CONS);
            if !pattern.binds() {
                return Ok(vec![subject.member_of(&summand)]);
            }
            let math =
                infix(subject.at(PHRASE), symbol("="), THICK, shown.member_of(&summand).math);
            return Ok(vec![Term::new(math, RELATION)]);
        }
        unsaid.insert(0, subject.equals(&shown));
        Ok(unsaid)
    }
}
