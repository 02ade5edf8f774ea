//! The concrete syntax of object languages: phrases with the brackets that their own levels need, and grammars.

use strachey_notation::{Associativity, Category, Element, Form, Repetition};

use super::glossary::DefinitionId;
use super::setter::Setter;
use super::term::{APPLICATION, ATOM, CALL, CONS, PHRASE, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{Class, THICK, fenced, italic, symbol, typographic, variable};
use strachey_math::tokens::Rows;
use strachey_math::{Mark, Math, Style, row};

/// Tighter than any level of an object language.
const CLOSED: u8 = u8::MAX;

/// How a form is written.
#[derive(Clone, Debug)]
pub struct Spelling {
    elements: Vec<Element>,
    category: DefinitionId,
    /// For each field, the loosest level that it admits, and its category.
    fields: Vec<(u8, Option<DefinitionId>)>,
    level: Option<(u8, Associativity)>,
}

/// How a phrase behaves within another.
#[derive(Clone)]
pub struct Phrase {
    category: DefinitionId,
    level: u8,
    /// The operators that it would take in if one followed it: those of a category from some level up.
    reach: Vec<(DefinitionId, u8)>,
    /// Whether it ends where an optional part might still follow.
    dangles: bool,
    /// Whether it has a sign such as `=`, which could be taken for the metalanguage's.
    pub relational: bool,
}

/// The type of each phrase in a field.
fn phrase_ty(ty: &Ty) -> &Ty {
    if let Ty::List(item) | Ty::Option(item) = ty { item } else { ty }
}

impl Phrase {
    /// Whether it would take in an operator of this category and level.
    fn absorbs(&self, category: DefinitionId, level: u8) -> bool {
        self.reach.iter().any(|&(own, least)| own == category && least <= level)
    }
}

impl Spelling {
    pub fn new(
        category: &Category,
        id: DefinitionId,
        form: &Form,
        types: &[(String, Ty)],
    ) -> Spelling {
        let of = |ty: &Ty| if let Ty::Defined(id, _) = phrase_ty(ty) { Some(*id) } else { None };
        let mut fields: Vec<_> = types.iter().map(|(_, ty)| (0, of(ty))).collect();
        for spelling in [&form.shown, &form.spellings[0]] {
            for (at, element) in spelling.iter().enumerate() {
                let inside = if let Element::Optional(inside) = element {
                    inside
                } else {
                    std::slice::from_ref(element)
                };
                for slot in inside
                    .iter()
                    .filter_map(|e| if let Element::Field(slot) = e { Some(slot) } else { None })
                {
                    let level = &mut fields[slot.field].0;
                    *level = category.operand_level(form, spelling, at, slot).max(*level);
                }
            }
        }
        let level = form.level.map(|level| (level.number, level.associativity));
        Spelling { elements: form.shown.clone(), category: id, fields, level }
    }

    /// Whether the form is written as just its field.
    pub fn is_invisible(&self) -> bool {
        matches!(self.elements.as_slice(), [Element::Field(slot)] if slot.repetition.is_none())
    }

    /// The phrase with these fields, whose tokens lead to `id`. In a grammar, optional parts and lists are schematic.
    pub fn apply(&self, fields: &[Term], id: DefinitionId, grammar: bool) -> Term {
        let mark = Mark::Definition(id);
        if let (true, [field]) = (self.is_invisible(), fields) {
            return match &field.shape {
                // Corners keep the numeral of a sum apart from the phrase that is a sum.
                Shape::Chain(_) => Term::atom(fenced("⌜", field.math.clone(), "⌝")),
                Shape::Phrase(inner) => field.clone().shaped(Shape::Phrase(Phrase {
                    category: self.category,
                    level: CLOSED,
                    ..inner.clone()
                })),
                _ => Term::new(field.math.marked_if_simple(&mark), field.level),
            };
        }
        let phrase = Phrase {
            category: self.category,
            level: CLOSED,
            reach: Vec::new(),
            dangles: false,
            relational: false,
        };
        let mut writer = Writer {
            spelling: self,
            fields,
            mark,
            grammar,
            rows: Rows::new(),
            phrase,
            written: 0,
            delimited: false,
        };
        writer.elements(&self.elements, true);
        let Writer { rows, mut phrase, written, .. } = writer;
        let ends_open = phrase.absorbs(self.category, CLOSED);
        phrase.level = self.level.map_or(if ends_open { 0 } else { CLOSED }, |(number, _)| number);
        let is = |element: Option<&Element>, class| matches!(element, Some(Element::Token(t)) if Class::of_text(t) == class);
        let mut depth = 0;
        let spaced = self.elements.iter().any(|element| {
            depth += i32::from(is(Some(element), Class::Open))
                - i32::from(is(Some(element), Class::Close));
            depth == 0 && *element == Element::Space
        });
        let level = match (self.elements.as_slice(), written) {
            (_, 0) => return Term::atom(italic("ε")),
            ([Element::Token(_)], _) => ATOM,
            (all, _) if is(all.first(), Class::Open) && is(all.last(), Class::Close) && !spaced => {
                ATOM
            }
            (all, _) if is(all.last(), Class::Close) && !spaced => CALL,
            _ => PHRASE,
        };
        Term::new(rows.finish(), level).shaped(Shape::Phrase(phrase))
    }
}

struct Writer<'a> {
    spelling: &'a Spelling,
    fields: &'a [Term],
    mark: Mark,
    grammar: bool,
    rows: Rows,
    phrase: Phrase,
    written: usize,
    /// Whether an opening bracket or a comma came last.
    delimited: bool,
}

fn terminal(text: &str) -> Math {
    match text {
        "λ" => italic(text),
        _ if text.contains(char::is_alphanumeric) => Math::atom(Style::Terminal, text.to_owned()),
        _ => Math::atom(Style::Terminal, typographic(text)),
    }
}

impl Writer<'_> {
    fn token(&mut self, text: &str) {
        self.rows.sign(text, terminal(text).marked(&self.mark));
        self.delimited = matches!(Class::of_text(text), Class::Open | Class::Punctuation);
        self.phrase.relational |= Class::of_text(text) == Class::Relation;
        (self.phrase.reach, self.phrase.dangles) = (Vec::new(), false);
        self.written += 1;
    }

    fn elements(&mut self, elements: &[Element], outermost: bool) {
        for (at, element) in elements.iter().enumerate() {
            let next = elements[at + 1..].iter().find(|element| **element != Element::Space);
            match element {
                Element::Space => self.rows.space(),
                Element::Token(text) => self.token(text),
                Element::Optional(inside) => self.optional(inside),
                Element::Field(slot) => {
                    let field = self.fields.get(slot.field).cloned().unwrap_or_else(Term::wildcard);
                    let field = if let Shape::Some(inner) = &field.shape {
                        Term::clone(inner)
                    } else {
                        field
                    };
                    match &slot.repetition {
                        // The form's own square brackets serve for the comprehension.
                        Some(_)
                            if let (Shape::Stream(stream), Some(Element::Token(close))) =
                                (&field.shape, next)
                                && close == "]" =>
                        {
                            self.rows.push(stream.inside(&Ty::Unknown))
                        }
                        Some(repetition) => self.list(slot.field, &field, repetition),
                        None if matches!(field.shape, Shape::None) => {}
                        None => self.operand(slot.field, &field, outermost && at == 0, next),
                    }
                }
            }
        }
    }

    fn optional(&mut self, inside: &[Element]) {
        let field = inside.iter().find_map(|element| match element {
            Element::Field(slot) => self.fields.get(slot.field),
            _ => None,
        });
        match field.map(|field| &field.shape) {
            Some(Shape::None) => self.phrase.dangles = true,
            Some(Shape::List(items, None)) if items.is_empty() => self.phrase.dangles = true,
            None if !self.grammar => {}
            Some(Shape::Some(_) | Shape::List(..)) => self.elements(inside, false),
            _ => {
                let hint = Mark::Hint("an optional part".into());
                self.rows.sign("[", symbol("[").marked(&hint));
                self.elements(inside, false);
                self.rows.sign("]", symbol("]").marked(&hint).sup(symbol("?")));
            }
        }
    }

    fn list(&mut self, field: usize, list: &Term, repetition: &Repetition) {
        let items: Vec<Term> = match &list.shape {
            Shape::List(items, rest) => items.iter().chain(rest.as_deref()).cloned().collect(),
            // An operation on lists cannot be taken for a phrase.
            _ if list.level == CONS && !self.grammar => vec![Term::atom(list.math.clone())],
            _ if !self.grammar => vec![list.clone()],
            _ if let (true, Some(separator)) = (repetition.loose, &repetition.separator) => {
                let star = symbol(if repetition.at_least_one { "+" } else { "∗" });
                vec![Term::atom(row![
                    symbol("["),
                    &list.math,
                    terminal(separator),
                    symbol("]").sup(star)
                ])]
            }
            _ if repetition.separator.is_none() => {
                let star = symbol(if repetition.at_least_one { "+" } else { "∗" });
                vec![Term::atom(list.math.clone().sup(star))]
            }
            _ => {
                let hint = Mark::Hint(
                    if repetition.at_least_one { "one or more" } else { "any number" }.into(),
                );
                vec![list.clone(), Term::atom(symbol("…").marked(&hint)), list.clone()]
            }
        };
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                if let Some(separator) = &repetition.separator {
                    if Class::of_text(separator) != Class::Punctuation {
                        self.rows.space();
                    }
                    self.token(separator);
                }
                self.rows.space();
            }
            self.operand(field, item, false, None);
        }
    }

    fn operand(&mut self, field: usize, term: &Term, first: bool, next: Option<&Element>) {
        let (admitted, category) = self.spelling.fields.get(field).copied().unwrap_or_default();
        let own = self.spelling.category;
        let inner = if let Shape::Phrase(phrase) = &term.shape { Some(phrase) } else { None };
        let bracketed = match inner {
            // Where no phrase can stand, the form's own brackets and commas are enough.
            None if category.is_none()
                && self.delimited
                && matches!(next, Some(Element::Token(text)) if matches!(Class::of_text(text), Class::Close | Class::Punctuation)) =>
            {
                false
            }
            None => term.level < APPLICATION,
            Some(inner) => {
                let absorbs = first
                    && self.spelling.level.is_some_and(|(level, _)| inner.absorbs(own, level));
                let looser = inner.level < admitted
                    || admitted > 0 && inner.absorbs(inner.category, admitted - 1);
                let steals = inner.dangles && inner.category == own && next.is_some();
                absorbs || looser || steals
            }
        };
        self.rows.push(if bracketed {
            fenced("(", term.math.clone(), ")")
        } else {
            term.math.clone()
        });
        self.written += 1;
        self.delimited = false;
        let inner = inner.filter(|_| !bracketed);
        let infix = category == Some(own)
            && matches!(self.spelling.level, Some((_, grouping)) if grouping != Associativity::Prefix);
        self.phrase.reach = inner.map(|inner| inner.reach.clone()).unwrap_or_default();
        self.phrase.reach.extend(category.filter(|_| !infix).map(|category| (category, admitted)));
        self.phrase.dangles = inner.is_some_and(|inner| inner.dangles);
        self.phrase.relational |= inner.is_some_and(|inner| inner.relational);
    }
}

impl Setter<'_> {
    /// A metavariable for each field, numbered where one occurs twice.
    pub(super) fn metavariables(&self, fields: &[(String, Ty)]) -> Vec<Term> {
        let name = |ty: &Ty| match ty {
            Ty::Defined(id, _) if self.glossary.entry(*id).var.is_none() => None,
            // No letter stands for these by custom.
            Ty::Bool | Ty::Text => None,
            _ => Some(self.metavariable(ty)),
        };
        let types: Vec<Ty> = fields.iter().map(|(_, ty)| phrase_ty(ty).clone()).collect();
        let names: Vec<Option<String>> = types.iter().map(name).collect();
        let shown = |(index, ty): (usize, &Ty)| {
            let Some(name) = &names[index] else { return self.domain(ty) };
            let alike = |at: &usize| {
                names[*at].as_ref() == Some(name) && !matches!(fields[*at].1, Ty::List(_))
            };
            let numbered = alike(&index) && (0..names.len()).filter(alike).count() > 1;
            let number = if numbered {
                (0..=index).filter(alike).count().to_string()
            } else {
                String::new()
            };
            let mark = match ty {
                Ty::Defined(id, _) => Mark::Definition(*id),
                _ => Mark::Hint(format!("{name} ∈ {}", self.domain(ty).math.text()).into()),
            };
            Term::atom(variable(&format!("{name}{number}")).marked(&mark))
        };
        types.iter().enumerate().map(shown).collect()
    }

    /// `a ∈ Aexp`, or the name alone if the type has no metavariable.
    pub(super) fn ranged(&self, id: DefinitionId, parameters: Vec<Ty>) -> Math {
        let name = self.domain(&Ty::Defined(id, parameters.into())).math;
        match &self.glossary.entry(id).var {
            Some(var) => {
                row![variable(var), Math::space(THICK), symbol("∈"), Math::space(THICK), name]
            }
            None => name,
        }
    }
}
