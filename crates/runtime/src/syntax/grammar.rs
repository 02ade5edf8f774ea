//! The tables that `#[syntax]` emits, and what follows from them.

use super::literals::{digits, magnitude};
use super::{Parser, Tree};
use crate::{Kind, Printer, Random};
use std::hash::{Hash, Hasher};

pub struct Category {
    pub name: &'static str,
    pub file: &'static str,
    pub line: u32,
    pub forms: &'static [Form],
    pub grouped: bool,
    pub comment: Option<&'static str>,
    pub block_comment: Option<(&'static str, &'static str)>,
    pub nested: bool,
    pub hyphens: bool,
    /// With a plugged-in parser the category is opaque, and its one form only lists its tokens.
    pub parser: Option<fn(&mut Parser) -> Option<Tree>>,
    pub printer: Option<fn(&Tree, &mut Printer)>,
    pub generator: Option<fn(&mut Random) -> Tree>,
}

inventory::collect!(&'static Category);

/// What `#[name]` emits.
pub struct NameSort {
    pub name: &'static str,
    pub var: Option<&'static str>,
    pub pattern: Option<&'static str>,
    pub file: &'static str,
    pub line: u32,
}

pub struct Form {
    pub name: &'static str,
    pub line: u32,
    pub fields: &'static [Field],
    pub spellings: &'static [&'static [Element]],
    /// The level of a form that begins with its own category.
    pub infix: Option<u8>,
    pub variable: bool,
    /// Pairs of a field of names or patterns, and a field in which they are bound.
    pub binds: &'static [(usize, usize)],
    /// The fields whose names it offers to the form that it stands in.
    pub exports: &'static [usize],
    /// The lists whose items bind in the later ones.
    pub sequential: &'static [usize],
    pub weight: u32,
}

pub struct Field {
    /// Its name or number.
    pub name: &'static str,
    /// A function, since categories refer to each other.
    pub sort: fn() -> Sort,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    One,
    Optional,
    Many,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Int,
    Real,
    Name,
    Named(&'static NameSort),
    Text,
    Char,
    Bool,
    Category(&'static Category),
}

pub enum Element {
    Token(&'static str),
    Space,
    Field(Slot),
    Optional(&'static [Element]),
}

pub struct Slot {
    pub field: usize,
    /// The loosest infix form that needs no parentheses here.
    pub level: u8,
    pub separator: Option<&'static str>,
    pub at_least_one: bool,
    pub loose: bool,
}

impl PartialEq for Category {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl PartialEq for NameSort {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Sort {}

impl Hash for Sort {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Sort::Category(category) => state.write_usize(category.id()),
            Sort::Named(sort) => std::ptr::hash(*sort, state),
            leaf => std::mem::discriminant(leaf).hash(state),
        }
    }
}

impl Slot {
    /// That of a phrase that stands alone.
    pub(super) const PLAIN: Slot =
        Slot { field: 0, level: 0, separator: None, at_least_one: false, loose: false };
}

impl Category {
    /// Every category of the program, in the order of the chapters' names and lines.
    pub fn all() -> Vec<&'static Category> {
        let mut all = Vec::from_iter(inventory::iter::<&Category>.into_iter().copied());
        all.sort_by_key(|category| (category.file, category.line));
        all
    }

    /// A category whose phrases arise only as a program runs, such as contexts. No text is one.
    pub const fn unwritten(
        name: &'static str,
        forms: &'static [Form],
        printer: fn(&Tree, &mut Printer),
    ) -> Self {
        Category {
            name,
            file: "",
            line: 0,
            nested: false,
            forms,
            grouped: false,
            comment: None,
            block_comment: None,
            hyphens: false,
            parser: Some(|_| None),
            printer: Some(printer),
            generator: None,
        }
    }

    pub(super) fn id(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// Each spelling of each infix form of at least this level: the form's index, its left operand, and what follows that.
    pub(super) fn operators(
        &'static self,
        level: u8,
    ) -> impl Iterator<Item = (usize, &'static Slot, &'static [Element])> {
        let forms = self
            .forms
            .iter()
            .enumerate()
            .filter(move |(_, form)| form.infix.is_some_and(|own| own >= level));
        forms.flat_map(|(number, form)| {
            form.spellings.iter().filter_map(move |spelling| match spelling {
                [Element::Field(left), rest @ ..] => Some((number, left, rest)),
                _ => None,
            })
        })
    }

    /// Whether an operator's own token is this one, so that it cannot begin a juxtaposed operand.
    pub(super) fn has_operator(&'static self, token: &str) -> bool {
        self.operators(0).any(
            |(_, _, rest)| matches!(solid(rest).next(), Some(Element::Token(own)) if *own == token),
        )
    }

    /// Whether a token can be the sign of an operand, as `-` is.
    pub(super) fn has_sign(&'static self, token: &str) -> bool {
        let is_sign = |form: &Form, spelling| match Vec::from_iter(solid(spelling))[..] {
            [Element::Token(own), Element::Field(slot)] => {
                *own == token && form.sort(slot) == Sort::Category(self)
            }
            _ => false,
        };
        token == "-"
            || self.forms.iter().any(|form| form.spellings.iter().any(|s| is_sign(form, s)))
    }

    /// The list and its separator, in a spelling like `({0:,*})` that a group hides when it has one item.
    pub(super) fn tuple(
        &self,
        spelling: &'static [Element],
    ) -> Option<(&'static Slot, &'static str)> {
        match Vec::from_iter(solid(spelling))[..] {
            [Element::Token("("), Element::Field(slot), Element::Token(")")] if self.grouped => {
                Some((slot, slot.separator?))
            }
            _ => None,
        }
    }
}

impl Form {
    /// The one form of an [unwritten](Category::unwritten) category.
    pub const fn holding(fields: &'static [Field]) -> Self {
        Form {
            name: "",
            line: 0,
            fields,
            spellings: &[&[]],
            infix: None,
            variable: false,
            binds: &[],
            exports: &[],
            sequential: &[],
            weight: 0,
        }
    }

    pub(super) fn sort(&self, slot: &Slot) -> Sort {
        (self.fields[slot.field].sort)()
    }

    pub(super) fn shape(&self, slot: &Slot) -> Shape {
        self.fields[slot.field].shape
    }
}

/// The elements that are not spaces.
pub(super) fn solid(elements: &[Element]) -> impl DoubleEndedIterator<Item = &Element> {
    elements.iter().filter(|element| !matches!(element, Element::Space))
}

/// The slot of an optional part, if it has one.
pub(super) fn slot_of(elements: &[Element]) -> Option<&Slot> {
    elements
        .iter()
        .find_map(|element| if let Element::Field(slot) = element { Some(slot) } else { None })
}

/// The categories that a phrase of this sort may hold, nearest first.
pub(super) fn reachable(root: Sort) -> Vec<&'static Category> {
    let (mut found, mut sorts) = (Vec::new(), std::collections::VecDeque::from([root]));
    while let Some(sort) = sorts.pop_front() {
        if let Sort::Category(category) = sort
            && !found.contains(&category)
        {
            found.push(category);
            sorts.extend(
                category.forms.iter().flat_map(|form| form.fields).map(|field| (field.sort)()),
            );
        }
    }
    found
}

/// Finds whether text may begin with a token.
pub(super) struct Beginning<'a> {
    kind: Kind,
    text: &'a str,
    visited: Vec<&'static Category>,
}

impl<'a> Beginning<'a> {
    pub fn new(kind: Kind, text: &'a str) -> Self {
        Beginning { kind, text, visited: Vec::new() }
    }

    pub fn of_elements<'e>(
        &mut self,
        form: &Form,
        elements: impl IntoIterator<Item = &'e Element>,
    ) -> bool {
        for element in elements {
            let (begins, may_be_empty) = match element {
                Element::Space => continue,
                Element::Token(token) => (self.is(token), false),
                Element::Optional(inside) => (self.of_elements(form, *inside), true),
                Element::Field(slot) => (
                    self.of_sort(form.sort(slot)),
                    form.shape(slot) != Shape::One && !slot.at_least_one,
                ),
            };
            if begins || !may_be_empty {
                return begins;
            }
        }
        false
    }

    pub fn of_sort(&mut self, sort: Sort) -> bool {
        match sort {
            Sort::Int => {
                let numeral = magnitude(self.text).unwrap_or(self.text);
                self.kind == Kind::Number && digits(numeral) == numeral.len()
            }
            Sort::Real => self.kind == Kind::Number,
            Sort::Named(sort) if let Some(pattern) = sort.automaton() => {
                !matches!(self.kind, Kind::Keyword | Kind::Symbol)
                    && pattern.longest(self.text) == Some(self.text.len())
            }
            Sort::Name | Sort::Named(_) => self.kind == Kind::Name,
            Sort::Text => self.kind == Kind::Text && self.text.starts_with('"'),
            Sort::Char => self.kind == Kind::Text && self.text.starts_with('\''),
            Sort::Bool => self.is("true") || self.is("false"),
            Sort::Category(category) if category.parser.is_some() => {
                matches!(self.kind, Kind::Name | Kind::Number | Kind::Text)
            }
            Sort::Category(category) if self.visited.contains(&category) => false,
            Sort::Category(category) => {
                self.visited.push(category);
                let mut forms = category.forms.iter().filter(|form| form.infix.is_none());
                (category.grouped && self.is("("))
                    || forms.any(|form| form.spellings.iter().any(|s| self.of_elements(form, *s)))
            }
        }
    }

    pub fn is(&self, token: &str) -> bool {
        self.text == token && self.kind != Kind::Text
    }
}
