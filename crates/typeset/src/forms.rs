//! The concrete syntax of object languages: phrases with the brackets that their own levels need, and grammars.

use strachey_calculus::{Associativity, Element, Id, Repetition, Spelling};
use strachey_math::symbols::{Class, fenced, italic, symbol, typographic};
use strachey_math::tokens::Rows;
use strachey_math::{Mark, Math, Style, row};

use crate::fragment::{APPLICATION, ATOM, CALL, Fragment, Look, PHRASE};

/// Tighter than any level of an object language.
const CLOSED: u8 = u8::MAX;

/// A form, ready to be filled.
pub struct Wording<'a> {
    pub spelling: &'a Spelling,
    pub category: Id,
    /// The category of each field's phrases.
    pub fields: Vec<Option<Id>>,
}

/// How a phrase behaves within another.
#[derive(Clone)]
pub struct Bearing {
    category: Id,
    level: u8,
    /// The operators that it would take in if one followed it: those of a category from some level up.
    reach: Vec<(Id, u8)>,
    /// Whether it ends where an optional part might still follow.
    dangles: bool,
    /// The signs that stand between its operands, with a space for none.
    infixes: Vec<String>,
    /// Those of the lists that it ends in, where their items are written out.
    separators: Vec<String>,
    /// Whether it has a sign such as `=`, which could be taken for the metalanguage's.
    pub relational: bool,
}

impl Bearing {
    /// Whether it could be taken for several items with this sign between them.
    fn exposes(&self, separator: &str) -> bool {
        self.infixes.iter().chain(&self.separators).any(|own| own == separator)
    }

    /// Whether it would take in an operator of this category and level.
    fn absorbs(&self, category: Id, level: u8) -> bool {
        self.reach.iter().any(|&(own, least)| own == category && least <= level)
    }
}

impl Wording<'_> {
    /// Whether the form is written as just its field.
    pub fn is_invisible(&self) -> bool {
        matches!(self.spelling.elements.as_slice(), [Element::Field(slot)] if slot.repetition.is_none())
    }

    /// The sign after its first operand, if it begins with one and ends with another.
    fn infixes(&self) -> Vec<String> {
        let solid: Vec<&Element> =
            self.spelling.elements.iter().filter(|own| **own != Element::Space).collect();
        match solid[..] {
            [Element::Field(_), Element::Token(sign), .., Element::Field(_)] => vec![sign.clone()],
            [.., Element::Token(end)] if end == ";" => Vec::new(),
            [Element::Field(_), Element::Field(_), ..] => vec![" ".to_owned()],
            _ => Vec::new(),
        }
    }

    /// The phrase with these fields, whose tokens have a mark. In a grammar, optional parts and lists are schematic.
    pub fn apply(&self, fields: &[Fragment], mark: Mark, grammar: bool) -> Fragment {
        if let (true, [field]) = (self.is_invisible(), fields) {
            return match &field.look {
                Look::Phrase(inner) => field.clone().looking(Look::Phrase(Bearing {
                    category: self.category,
                    level: CLOSED,
                    ..inner.clone()
                })),
                Look::Word(_) => {
                    Fragment { math: field.math.marked_if_simple(&mark), ..field.clone() }
                }
                _ => Fragment::new(field.math.marked_if_simple(&mark), field.level),
            };
        }
        let phrase = Bearing {
            category: self.category,
            level: CLOSED,
            reach: Vec::new(),
            dangles: false,
            infixes: self.infixes(),
            separators: Vec::new(),
            relational: false,
        };
        let mut writer = Speller {
            wording: self,
            fields,
            mark,
            grammar,
            rows: Rows::new(),
            phrase,
            written: 0,
            delimited: false,
        };
        writer.elements(&self.spelling.elements, true);
        let Speller { rows, mut phrase, written, .. } = writer;
        let ends_open = phrase.absorbs(self.category, CLOSED);
        phrase.level =
            self.spelling.level.map_or(if ends_open { 0 } else { CLOSED }, |own| own.number);
        let is = |element: Option<&Element>, class| matches!(element, Some(Element::Token(t)) if Class::of_text(t) == class);
        let mut depth = 0;
        let spaced = self.spelling.elements.iter().any(|element| {
            depth += i32::from(is(Some(element), Class::Open))
                - i32::from(is(Some(element), Class::Close));
            depth == 0 && *element == Element::Space
        });
        let level = match (self.spelling.elements.as_slice(), written) {
            (_, 0) => return Fragment::atom(italic("ε")),
            ([Element::Token(_)], _) => ATOM,
            (all, _) if is(all.first(), Class::Open) && is(all.last(), Class::Close) && !spaced => {
                ATOM
            }
            (all, _) if is(all.last(), Class::Close) && !spaced => CALL,
            _ => PHRASE,
        };
        Fragment {
            has_comma: phrase.exposes(","),
            ..Fragment::new(rows.finish(), level).looking(Look::Phrase(phrase.clone()))
        }
    }
}

struct Speller<'a> {
    wording: &'a Wording<'a>,
    fields: &'a [Fragment],
    mark: Mark,
    grammar: bool,
    rows: Rows,
    phrase: Bearing,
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

impl Speller<'_> {
    fn token(&mut self, text: &str) {
        self.rows.sign(text, terminal(text).marked(&self.mark));
        self.delimited = matches!(Class::of_text(text), Class::Open | Class::Punctuation);
        self.phrase.relational |= Class::of_text(text) == Class::Relation;
        (self.phrase.reach, self.phrase.dangles) = (Vec::new(), false);
        self.phrase.separators.clear();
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
                    let field =
                        self.fields.get(slot.field).cloned().unwrap_or_else(Fragment::wildcard);
                    let field = if let Look::Some(inner) = &field.look {
                        Fragment::clone(inner)
                    } else {
                        field
                    };
                    match &slot.repetition {
                        // The form's own square brackets serve for the comprehension.
                        Some(_)
                            if let (Look::Comprehension(inside), Some(Element::Token(close))) =
                                (&field.look, next)
                                && close == "]" =>
                        {
                            self.rows.push(inside.clone())
                        }
                        Some(repetition) => self.list(slot.field, &field, repetition),
                        None if matches!(field.look, Look::None) => {}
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
        match field.map(|field| &field.look) {
            Some(Look::None) => self.phrase.dangles = true,
            Some(Look::List(items, None)) if items.is_empty() => self.phrase.dangles = true,
            None if !self.grammar => {}
            Some(Look::Some(_) | Look::List(..) | Look::Sequence(_)) => {
                self.elements(inside, false)
            }
            _ => {
                let hint = Mark::Hint("an optional part".into());
                self.rows.sign("[", symbol("[").marked(&hint));
                self.elements(inside, false);
                self.rows.sign("]", symbol("]").marked(&hint).sup(symbol("?")));
            }
        }
    }

    fn list(&mut self, field: usize, list: &Fragment, repetition: &Repetition) {
        let items: Vec<Fragment> = match &list.look {
            Look::List(items, rest) => items.iter().chain(rest.as_deref()).cloned().collect(),
            _ if !self.grammar => vec![list.clone()],
            _ if let (true, Some(separator)) = (repetition.loose, &repetition.separator) => {
                let star = symbol(if repetition.at_least_one { "+" } else { "∗" });
                vec![Fragment::atom(row![
                    symbol("["),
                    &list.math,
                    terminal(separator),
                    symbol("]").sup(star)
                ])]
            }
            _ if repetition.separator.is_none() => {
                let star = symbol(if repetition.at_least_one { "+" } else { "∗" });
                vec![Fragment::atom(list.math.clone().sup(star))]
            }
            _ => {
                let hint = Mark::Hint(
                    if repetition.at_least_one { "one or more" } else { "any number" }.into(),
                );
                vec![list.clone(), Fragment::atom(symbol("…").marked(&hint)), list.clone()]
            }
        };
        let sign = repetition.separator.as_deref().unwrap_or(" ");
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
            let item =
                if let Look::Sequence(own) | Look::Run(own) = &item.look { own } else { item };
            match &item.look {
                Look::Phrase(inner) if inner.exposes(sign) => {
                    self.operand(field, &Fragment::within("(", item, ")"), false, None)
                }
                _ => self.operand(field, item, false, None),
            }
        }
        // One item between round brackets must not pass for a bracketed phrase.
        if let (Look::List(only, None), [Element::Token(open), _, Element::Token(_)]) =
            (&list.look, &self.wording.spelling.elements[..])
            && only.len() == 1
            && open == "("
            && sign == ","
        {
            self.token(sign);
        }
        self.phrase.separators.extend(
            matches!(list.look, Look::List(..) | Look::Sequence(_)).then(|| sign.to_owned()),
        );
    }

    fn operand(&mut self, field: usize, operand: &Fragment, first: bool, next: Option<&Element>) {
        let Wording { spelling, category: own, ref fields } = *self.wording;
        let (admitted, category) = (spelling.admits[field], fields[field]);
        let inner = if let Look::Phrase(phrase) = &operand.look { Some(phrase) } else { None };
        let bracketed = match inner {
            // Where no phrase can stand, the form's own brackets and commas are enough.
            None if category.is_none()
                && self.delimited
                && matches!(next, Some(Element::Token(text)) if matches!(Class::of_text(text), Class::Close | Class::Punctuation)) =>
            {
                false
            }
            None => operand.level < APPLICATION,
            Some(inner) => {
                let absorbs =
                    first && spelling.level.is_some_and(|level| inner.absorbs(own, level.number));
                let looser = inner.level < admitted
                    || admitted > 0 && inner.absorbs(inner.category, admitted - 1);
                let steals = inner.dangles && inner.category == own && next.is_some();
                let continues = inner.separators.iter().any(|own| match next {
                    Some(Element::Token(text)) => own == text,
                    Some(_) => own == " ",
                    None => false,
                });
                absorbs || looser || steals || continues
            }
        };
        self.rows.push(if bracketed {
            fenced("(", operand.math.clone(), ")")
        } else {
            operand.math.clone()
        });
        self.written += 1;
        self.delimited = false;
        let inner = inner.filter(|_| !bracketed);
        let infix = category == Some(own)
            && spelling.level.is_some_and(|level| level.associativity != Associativity::Prefix);
        self.phrase.reach = inner.map(|inner| inner.reach.clone()).unwrap_or_default();
        self.phrase.reach.extend(category.filter(|_| !infix).map(|category| (category, admitted)));
        self.phrase.separators = inner.map(|inner| inner.separators.clone()).unwrap_or_default();
        self.phrase.dangles = inner.is_some_and(|inner| inner.dangles);
        self.phrase.relational |= inner.is_some_and(|inner| inner.relational);
    }
}
