//! Prints a phrase with the fewest parentheses that read back as the same tree.
//!
//! A phrase needs them when it is too loose for its slot, or when it would take in the token after
//! it. Printing from right to left makes that token known.

use super::grammar::{Beginning, Category, Element, Form, Shape, Slot, Sort, slot_of, solid};
use super::lexer::{Lexicon, is_keyword};
use super::tree::{Compound, Phrase, Tree, abridged};
use crate::limits::deep;
use crate::{Kind, Printer, Show};
use std::borrow::Cow;

/// Prints a phrase in its concrete syntax. The work is bounded by the room that the printer has.
pub fn show<T: Phrase>(phrase: &T, out: &mut Printer) {
    // A plugged-in printer needs its whole phrase back. A part may print as nothing, so allow a few for each byte.
    let whole = Lexicon::of(T::sort()).has_printers;
    print(&abridged(phrase, if whole { usize::MAX } else { out.room().saturating_mul(4) }), out);
}

pub(super) fn print(tree: &Tree, out: &mut Printer) {
    let mut writer = Unparser { reversed: Vec::new() };
    writer.tree(tree, 0);
    let lexicon = Lexicon::of(if let Tree::Node(node, _) = tree {
        Sort::Category(node.category)
    } else {
        Sort::Name
    });
    let (mut last, mut spaced): (Option<&str>, bool) = (None, false);
    for (kind, text) in writer.reversed.iter().rev() {
        if *kind == Kind::Space && text == " " {
            spaced = true;
            continue;
        }
        if *kind != Kind::Space
            && last.is_some_and(|last| spaced || lexicon.would_merge(last, text))
        {
            out.space();
        }
        if out.push(*kind, text).is_full() {
            return;
        }
        (last, spaced) = ((*kind != Kind::Space).then_some(&**text), false);
    }
}

struct Unparser {
    reversed: Vec<(Kind, Cow<'static, str>)>,
}

impl Unparser {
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

    fn tree(&mut self, tree: &Tree, level: u8) {
        match tree {
            Tree::Int(number) => self.reversed.push((Kind::Number, number.printed().into())),
            Tree::Name(name) => self.reversed.push((Kind::Name, name.as_str().into())),
            Tree::Atom(atom) => self.reversed.push((Kind::Name, atom.name().as_str().into())),
            Tree::Handle(_) => self.tree(&tree.expanded(), level),
            Tree::Text(text) => self.reversed.push((Kind::Text, text.printed().into())),
            Tree::Bool(truth) => self.token(if *truth { "true" } else { "false" }),
            Tree::Many(items) => self.list(items, None, level),
            Tree::Opaque(category, ..) => self.plugged(category, tree),
            Tree::Node(node, _) if node.category.printer.is_some() => {
                self.plugged(node.category, tree)
            }
            Tree::Node(node, _) => deep(|| self.node(node, level)),
        }
    }

    fn plugged(&mut self, category: &Category, tree: &Tree) {
        let mut out = Printer::new().with_tokens();
        category.printer.inspect(|print| print(tree, &mut out));
        self.reversed.extend(
            out.into_tokens().into_iter().rev().map(|token| (token.kind, token.text.into())),
        );
    }

    fn node(&mut self, node: &Compound, level: u8) {
        let too_loose = node.form().infix.is_some_and(|own| own < level);
        let enclosed = node.category.grouped
            && (too_loose || self.following().is_some_and(|next| absorbs(node, next)));
        if enclosed {
            self.token(")");
        }
        self.elements(node, node.form().spellings[0]);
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
                    self.list(node.children[slot.field].items(), slot.separator, slot.level);
                    let own = node.form().sort(slot) == Sort::Category(node.category);
                    let juxtaposed =
                        own && node.form().infix.is_some() && solid(&elements[..at]).count() == 1;
                    // In `f (-x)` the parentheses keep the sign from being read as an operator.
                    if juxtaposed
                        && self
                            .following()
                            .is_some_and(|(_, first)| node.category.has_operator(first))
                    {
                        self.reversed.insert(before, (Kind::Symbol, ")".into()));
                        self.token("(");
                    }
                }
            }
            after_nothing = self.reversed.len() == before;
        }
    }

    fn list(&mut self, items: &[Tree], separator: Option<&'static str>, level: u8) {
        for (number, item) in items.iter().enumerate().rev() {
            self.tree(item, level);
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
