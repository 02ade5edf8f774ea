//! Prints a phrase with the fewest parentheses that read back as the same tree.
//!
//! A phrase needs them when it is too loose for its slot, or when it would take in the token after
//! it. Printing from right to left makes that token known.

use super::grammar::{
    Beginning, Category, Element, Form, NameSort, Shape, Slot, Sort, slot_of, solid,
};
use super::lexer::{Lexicon, is_keyword};
use super::literals::{MINUS, magnitude, quoted};
use super::proof::Proof;
use super::tree::{Compound, Phrase, Tree, abridged};
use crate::limits::deep;
use crate::{Kind, Name, Printer, Show};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// Prints a phrase in its concrete syntax. The work is bounded by the room that the printer has.
pub fn show<T: Phrase>(phrase: &T, out: &mut Printer) {
    // A plugged-in printer needs its whole phrase back. A part may print as nothing, so allow a few for each byte.
    let whole = Lexicon::of(T::sort()).has_printers;
    print(&abridged(phrase, if whole { usize::MAX } else { out.room().saturating_mul(4) }), out);
}

pub(super) fn print(tree: &Tree, out: &mut Printer) {
    let lexicon = Lexicon::of(if let Tree::Node(node, _) = tree {
        Sort::Category(node.category)
    } else {
        Sort::Name
    });
    for (kind, text) in Proof::new(lexicon).draft(tree).tokens {
        if out.push(kind, &text).is_full() {
            return;
        }
    }
}

/// A departure from the way in which a phrase would be printed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mark {
    /// It has parentheses if it would have none, and none if it would.
    Enclosed,
    /// Its negative numerals have the sign `−`, and a tuple of one has its separator.
    Explicit,
    /// It has the spelling with this number.
    Spelling(usize),
}

/// Each is on the phrase at an address.
pub(super) type Marks = FxHashSet<(usize, Mark)>;

impl Mark {
    pub fn on(self, node: &Compound) -> (usize, Mark) {
        (std::ptr::from_ref(node).addr(), self)
    }
}

/// The tokens of a phrase, with its spaces.
pub(super) struct Draft {
    tokens: Vec<(Kind, Cow<'static, str>)>,
    /// Whether it has only what the forms can read back: no plugged-in part, and no name that a program could not write.
    pub is_legible: bool,
}

impl Draft {
    pub fn new(tree: &Tree, lexicon: &Lexicon, marks: &Marks) -> Draft {
        let mut writer = Unparser { reversed: Vec::new(), lexicon, marks, is_legible: true };
        writer.tree(tree, 0, false);
        let (mut tokens, mut spaced) = (Vec::<(Kind, Cow<str>)>::new(), false);
        for (kind, text) in writer.reversed.into_iter().rev() {
            if kind == Kind::Space && text == " " {
                spaced = true;
                continue;
            }
            let last = tokens.last().filter(|last| last.0 != Kind::Space && kind != Kind::Space);
            if last.is_some_and(|(_, last)| spaced || lexicon.would_merge(last, &text)) {
                tokens.push((Kind::Space, " ".into()));
            }
            tokens.push((kind, text));
            spaced = false;
        }
        Draft { tokens, is_legible: writer.is_legible }
    }

    pub fn text(&self) -> String {
        self.tokens.iter().map(|(_, text)| &**text).collect()
    }
}

pub(super) fn is_negative(tree: &Tree) -> bool {
    matches!(tree, Tree::Int(number) if *number < 0)
        || matches!(tree, Tree::Real(number) if number.to_f64() < 0.0)
}

impl Compound {
    /// The list of a tuple of one, with its separator.
    pub(super) fn lone_item(&self) -> Option<(&'static Slot, &'static str)> {
        let is_lone = matches!(&self.children[..], [Tree::Many(items)] if items.len() == 1);
        is_lone.then(|| self.category.tuple(self.form().spellings[0]))?
    }
}

struct Unparser<'a> {
    reversed: Vec<(Kind, Cow<'static, str>)>,
    lexicon: &'a Lexicon,
    marks: &'a Marks,
    is_legible: bool,
}

impl Unparser<'_> {
    fn has(&self, mark: Mark, node: &Compound) -> bool {
        !self.marks.is_empty() && self.marks.contains(&mark.on(node))
    }

    fn numeral(&mut self, text: String, is_explicit: bool) {
        // Reading a numeral takes quadratic time.
        self.is_legible &= text.len() < 10_000;
        let text = match text.strip_prefix('-') {
            Some(digits) if is_explicit || self.lexicon.has_negation => [MINUS, digits].concat(),
            _ => text,
        };
        self.reversed.push((Kind::Number, text.into()));
    }

    fn name(&mut self, sort: Option<&'static NameSort>, name: Name) {
        self.is_legible = self.is_legible && self.lexicon.is_name(sort, name.as_str());
        self.reversed.push((Kind::Name, name.as_str().into()));
    }

    fn token(&mut self, token: &'static str) {
        self.reversed
            .push((if is_keyword(token) { Kind::Keyword } else { Kind::Symbol }, token.into()));
    }

    fn space(&mut self) {
        self.reversed.push((Kind::Space, " ".into()));
    }

    /// The token that follows what is being printed.
    fn following(&self) -> Option<(Kind, &str)> {
        self.reversed
            .iter()
            .rev()
            .find(|(kind, _)| *kind != Kind::Space)
            .map(|(kind, text)| (*kind, &**text))
    }

    fn tree(&mut self, tree: &Tree, level: u8, is_explicit: bool) {
        match tree {
            Tree::Int(number) => self.numeral(number.printed(), is_explicit),
            Tree::Real(number) => self.numeral(number.printed(), is_explicit),
            Tree::Name(name) => self.name(None, *name),
            Tree::Atom(atom) => self.name(Some(atom.sort()), atom.name()),
            Tree::Handle(_) => {
                self.is_legible = false;
                self.tree(&tree.expanded(), level, is_explicit)
            }
            Tree::Text(text) => self.reversed.push((Kind::Text, text.printed().into())),
            Tree::Char(c) => self.reversed.push((Kind::Text, quoted(*c).into())),
            Tree::Bool(truth) => self.token(if *truth { "true" } else { "false" }),
            Tree::Many(items) => self.list(items, None, level, is_explicit),
            Tree::Opaque(category, ..) => self.plugged(category, tree),
            Tree::Node(node, _) if node.category.printer.is_some() => {
                self.plugged(node.category, tree)
            }
            Tree::Node(node, _) => deep(|| self.node(node, level)),
        }
    }

    fn plugged(&mut self, category: &Category, tree: &Tree) {
        self.is_legible = false;
        let mut out = Printer::new().with_tokens();
        category.printer.inspect(|print| print(tree, &mut out));
        self.reversed.extend(
            out.into_tokens().into_iter().rev().map(|token| (token.kind, token.text.into())),
        );
    }

    fn node(&mut self, node: &Compound, level: u8) {
        let too_loose = node.form().infix.is_some_and(|own| own < level);
        let enclosed = node.category.grouped
            && (too_loose || self.following().is_some_and(|next| absorbs(node, next)))
                != self.has(Mark::Enclosed, node);
        if enclosed {
            self.token(")");
        }
        let spellings = node.form().spellings;
        let number = (1..spellings.len()).find(|number| self.has(Mark::Spelling(*number), node));
        self.elements(node, spellings[number.unwrap_or(0)]);
        if enclosed {
            self.token("(");
        }
    }

    fn elements(&mut self, node: &Compound, elements: &'static [Element]) {
        let mut after_nothing = false;
        for (at, element) in elements.iter().enumerate().rev() {
            let before = self.reversed.len();
            match element {
                Element::Space if after_nothing => {}
                Element::Space => self.space(),
                Element::Token(token) => self.token(token),
                Element::Optional(inside) if is_present(node, inside) => {
                    self.elements(node, inside)
                }
                Element::Optional(_) => {}
                Element::Field(slot) => {
                    let own = node.form().sort(slot) == Sort::Category(node.category);
                    let is_explicit = self.has(Mark::Explicit, node);
                    if let Some((_, separator)) = node.lone_item().filter(|_| own || is_explicit) {
                        self.token(separator);
                    }
                    let items = node.children[slot.field].items();
                    self.list(items, slot.separator, slot.level, is_explicit);
                    let juxtaposed =
                        own && node.form().infix.is_some() && solid(&elements[..at]).count() == 1;
                    // In `f (-x)` the parentheses keep the sign from being read as an operator.
                    let is_operator = |(kind, first): Following| {
                        let is_signed = kind == Kind::Number && magnitude(first).is_some();
                        node.category.has_operator(if is_signed { "-" } else { first })
                    };
                    if juxtaposed
                        && node.category.grouped
                        && self.following().is_some_and(is_operator)
                    {
                        self.reversed.insert(before, (Kind::Symbol, ")".into()));
                        self.token("(");
                    }
                }
            }
            after_nothing = self.reversed.len() == before;
        }
    }

    fn list(
        &mut self,
        items: &[Tree],
        separator: Option<&'static str>,
        level: u8,
        is_explicit: bool,
    ) {
        for (number, item) in items.iter().enumerate().rev() {
            self.tree(item, level, is_explicit);
            if number > 0 {
                self.space();
                separator.inspect(|separator| self.token(separator));
                if !matches!(separator, Some("," | ";")) {
                    self.space();
                }
            }
        }
    }
}

fn is_present(node: &Compound, optional: &[Element]) -> bool {
    slot_of(optional).is_none_or(|slot| !node.children[slot.field].items().is_empty())
}

type Following<'a> = (Kind, &'a str);

fn begins<'e>(
    form: &Form,
    elements: impl IntoIterator<Item = &'e Element>,
    (kind, text): Following,
) -> bool {
    Beginning::new(kind, text).of_elements(form, elements)
}

/// Whether the parser, at the end of this phrase, would read `next` as more of it.
fn absorbs(node: &Compound, next: Following) -> bool {
    is_extended(node, next) || at_right_edge(node, node.form().spellings[0], next).unwrap_or(false)
}

/// Whether a longer form begins like this one and goes on with `next`, as a dangling `else` does.
fn is_extended(node: &Compound, next: Following) -> bool {
    let own = node.form();
    node.category.forms.iter().any(|other| {
        other.spellings.iter().any(|spelling| {
            let mut rest = solid(spelling);
            let alike = |element: &Element| match (element, rest.next()) {
                (Element::Token(a), Some(Element::Token(b))) => a == b,
                (Element::Field(a), Some(Element::Field(b))) => {
                    own.sort(a) == other.sort(b) && own.shape(a) == other.shape(b)
                }
                _ => false,
            };
            solid(own.spellings[0]).all(alike) && begins(other, rest, next)
        })
    })
}

/// The answer for the last of these elements that prints anything.
fn at_right_edge(node: &Compound, elements: &[Element], next: Following) -> Option<bool> {
    solid(elements).rev().find_map(|element| match element {
        Element::Optional(inside) if is_present(node, inside) => at_right_edge(node, inside, next),
        Element::Optional(inside) => begins(node.form(), *inside, next).then_some(true),
        Element::Field(slot) => slot_absorbs(node, slot, next),
        _ => Some(false),
    })
}

fn slot_absorbs(node: &Compound, slot: &Slot, next @ (kind, text): Following) -> Option<bool> {
    let (sort, shape) = (node.form().sort(slot), node.form().shape(slot));
    let begins_item = || Beginning::new(kind, text).of_sort(sort);
    let Some(last) = node.children[slot.field].items().last() else {
        return begins_item().then_some(true);
    };
    let more_items = shape == Shape::Many
        && match slot.separator {
            Some(separator) => {
                separator == text || (slot.loose && kind == Kind::Keyword && begins_item())
            }
            None => begins_item(),
        };
    let Tree::Node(last, _) = last else { return Some(more_items) };
    let category = last.category;
    let explicit = category.has_operator(text);
    let operator = category.operators(slot.level).any(|(number, _, rest)| {
        let form = &category.forms[number];
        let juxtaposes = matches!(solid(rest).next(), Some(Element::Field(operand)) if form.sort(operand) == sort);
        !(explicit && juxtaposes) && begins(form, rest, next)
    });
    // A phrase that can be grouped sees to its own parentheses.
    Some(more_items || operator || (!category.grouped && deep(|| absorbs(last, next))))
}
