//! Parses by a category's table: precedence climbing, with the longest match among forms.
//!
//! Categories are declared one at a time and meet only at run time, which rules out a parser
//! generator.

use super::grammar::{Beginning, Category, Element, Form, Shape, Slot, Sort, solid};
use super::leaves::Fit;
use super::{Parser, Tree};
use crate::Kind;
use std::rc::Rc;

/// A way to read the text ahead.
struct Reading {
    tree: Tree,
    end: usize,
    /// The level of its outermost operator.
    level: u8,
}

impl Parser<'_> {
    pub(super) fn shaped(&mut self, sort: Sort, shape: Shape) -> Option<Tree> {
        self.field(sort, shape, &Slot::PLAIN)
    }

    pub(super) fn phrase(&mut self, sort: Sort, level: u8) -> Option<Tree> {
        match sort {
            Sort::Category(category) => self.remembered(category, level),
            leaf => self.leaf(leaf, Fit::Exact),
        }
    }

    pub(super) fn climb(&mut self, category: &'static Category, level: u8) -> Option<Tree> {
        let start = self.peek().start;
        let mut left = self.operand(category)?;
        loop {
            self.seek(left.end);
            let next = self.peek();
            let (explicit, mut best) = (category.has_operator(next.text), None);
            for (number, slot, rest) in category.operators(level) {
                let form = &category.forms[number];
                if explicit
                    && matches!(solid(rest).next(), Some(Element::Field(operand)) if form.sort(operand) == Sort::Category(category))
                {
                    continue;
                }
                if left.level >= slot.level {
                    self.consider(
                        &mut best,
                        category,
                        number,
                        rest,
                        Some((slot, &left.tree)),
                        start,
                    );
                } else if form.infix == Some(left.level)
                    && !groups_right(rest, left.level)
                    && Beginning::new(next.kind, next.text).of_elements(form, rest)
                {
                    let place = self.source().place(next.start..next.end());
                    return self
                        .object(format!("`{}` does not chain; add parentheses", next.text), place);
                }
            }
            match best {
                Some(longer) if longer.end > left.end => left = longer,
                _ => return Some(left.tree),
            }
        }
    }

    /// A phrase that does not begin with its own category.
    fn operand(&mut self, category: &'static Category) -> Option<Reading> {
        let (position, start, mut best) = (self.position(), self.peek().start, None);
        for (number, form) in
            category.forms.iter().enumerate().filter(|(_, form)| form.infix.is_none())
        {
            form.spellings.iter().for_each(|spelling| {
                self.consider(&mut best, category, number, spelling, None, start)
            });
        }
        let group = |parser: &mut Self| {
            parser.expect("(")?;
            let inside = parser.phrase(Sort::Category(category), 0)?;
            parser.expect(")").map(|()| inside)
        };
        if category.grouped
            && let Some(tree) = self.attempt(group)
        {
            // On a tie the group wins, so that `(e)` is never a tuple of one.
            if best.as_ref().is_none_or(|best: &Reading| self.position() >= best.end) {
                best = Some(Reading { tree, end: self.position(), level: u8::MAX });
            }
            self.seek(position);
        }
        best
    }

    /// Reads one spelling and goes back, keeping the reading if it is the longest so far.
    fn consider(
        &mut self,
        best: &mut Option<Reading>,
        category: &'static Category,
        number: usize,
        elements: &'static [Element],
        left: Option<(&Slot, &Tree)>,
        start: usize,
    ) {
        if let Some(Element::Token(first)) = solid(elements).next()
            && self.peek().text != *first
        {
            self.eat(first);
            return;
        }
        let (form, position) = (&category.forms[number], self.position());
        let mut children = vec![None; form.fields.len()];
        if self.elements(form, elements, &mut children).is_some()
            && best.as_ref().is_none_or(|best| self.position() > best.end)
        {
            if let Some((slot, tree)) = left {
                children[slot.field] = Some(tree.clone());
            }
            let children = children
                .into_iter()
                .map(|child| child.unwrap_or_else(|| Tree::Many(Rc::new([]))))
                .collect();
            let tree = Tree::node(category, number, children).at(self.place_from(start));
            *best =
                Some(Reading { tree, end: self.position(), level: form.infix.unwrap_or(u8::MAX) });
        }
        self.seek(position);
    }

    fn elements(
        &mut self,
        form: &Form,
        elements: &'static [Element],
        children: &mut [Option<Tree>],
    ) -> Option<()> {
        for element in elements {
            match element {
                Element::Space => {}
                Element::Token(token) => self.literal(token)?,
                Element::Field(slot) => {
                    children[slot.field] =
                        Some(self.field(form.sort(slot), form.shape(slot), slot)?)
                }
                Element::Optional(inside) => {
                    let mut filled = children.to_vec();
                    let present = |parser: &mut Self| {
                        parser.elements(form, inside, &mut filled)?;
                        let missing = |slot: &Slot| {
                            form.shape(slot) == Shape::Optional
                                && filled[slot.field].as_ref().is_some_and(|t| t.items().is_empty())
                        };
                        (!super::grammar::slot_of(inside).is_some_and(missing)).then_some(())
                    };
                    if self.attempt(present).is_some() {
                        children.clone_from_slice(&filled);
                    }
                }
            }
        }
        Some(())
    }

    fn field(&mut self, sort: Sort, shape: Shape, slot: &Slot) -> Option<Tree> {
        let first = self.phrase(sort, slot.level);
        let mut items = match (shape, first) {
            (Shape::One, first) => return first,
            (_, None) if slot.at_least_one => return None,
            (Shape::Optional, first) | (_, first @ None) => {
                return Some(Tree::Many(first.into_iter().collect()));
            }
            (Shape::Many, Some(first)) => vec![first],
        };
        loop {
            let position = self.position();
            let separated = slot.separator.is_none_or(|separator| self.eat(separator));
            let may_go_on = separated || (slot.loose && self.peek().kind == Kind::Keyword);
            match may_go_on.then(|| self.phrase(sort, slot.level)).flatten() {
                Some(item) if self.position() > position => items.push(item),
                _ => {
                    if !slot.loose {
                        self.seek(position);
                    }
                    return Some(Tree::Many(items.into()));
                }
            }
        }
    }
}

/// Whether an operator's last operand admits the operator itself.
fn groups_right(rest: &[Element], level: u8) -> bool {
    matches!(solid(rest).next_back(), Some(Element::Field(last)) if last.level <= level)
}
