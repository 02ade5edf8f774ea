//! Small phrases of a grammar: the least of each form, and those that differ from it along one path.

use crate::syntax::Tree;
use crate::syntax::binding::Atom;
use crate::syntax::grammar::{Category, Element, Form, Shape, Sort, reachable, slot_of};
use crate::syntax::lexer::Lexicon;
use crate::syntax::spelling::pool;
use crate::{Real, int, name, text};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most ways in which the lists and options of one form are filled.
const SHAPES: usize = 27;

pub(super) struct Samples {
    lexicon: Rc<Lexicon>,
    /// The shallowest phrase of each category. One that needs a plugged-in parser or printer has none.
    least: FxHashMap<Sort, Tree>,
    known: FxHashMap<(Sort, usize), Rc<[Tree]>>,
    /// The most phrases of one category and depth.
    most: usize,
}

impl Samples {
    pub fn new(root: &'static Category, most: usize) -> Samples {
        let (lexicon, known) = (Lexicon::of(Sort::Category(root)), FxHashMap::default());
        let mut samples = Samples { lexicon, least: FxHashMap::default(), known, most };
        let mut pending = reachable(Sort::Category(root));
        loop {
            let least = |category: &&'static Category| {
                let all = samples.plain(category).into_iter();
                Some((Sort::Category(category), all.min_by_key(size)?))
            };
            let found = Vec::from_iter(pending.iter().filter_map(least));
            if found.is_empty() {
                return samples;
            }
            samples.least.extend(found);
            pending.retain(|category| !samples.least.contains_key(&Sort::Category(category)));
        }
    }

    fn least(&self, sort: Sort) -> Option<Tree> {
        let first = |sort| pool(sort, &self.lexicon, &[name("x")])[0];
        Some(match sort {
            Sort::Int => Tree::Int(int(7)),
            Sort::Real => Tree::Real(Real::from(2.5)),
            Sort::Name => Tree::Name(first(None)),
            Sort::Named(sort) => Tree::Atom(Atom::new(sort, first(Some(sort)))),
            Sort::Text => Tree::Text(text("a")),
            Sort::Char => Tree::Char('a'),
            Sort::Bool => Tree::Bool(true),
            Sort::Category(_) => self.least.get(&sort)?.clone(),
        })
    }

    /// Each form with the least phrases in its fields, and up to two in each list.
    fn plain(&self, category: &'static Category) -> Vec<Tree> {
        if category.printer.is_some() {
            return Vec::new();
        }
        let of = |(number, form): (usize, &Form)| {
            let mut rows = vec![Vec::new()];
            for (at, field) in form.fields.iter().enumerate() {
                let item = self.least((field.sort)());
                let list = |length| {
                    Some(Tree::Many(
                        std::iter::repeat_n(item.clone(), length).collect::<Option<_>>()?,
                    ))
                };
                let values: Vec<Tree> = match field.shape {
                    Shape::One => item.clone().into_iter().collect(),
                    Shape::Optional => (0..=1).filter_map(list).collect(),
                    Shape::Many => {
                        (usize::from(needs_item(form, at))..=2).filter_map(list).collect()
                    }
                };
                let longer = |value: &Tree| {
                    Vec::from_iter(
                        rows.iter().map(|row| [row, std::slice::from_ref(value)].concat()),
                    )
                };
                rows = values.iter().flat_map(longer).collect();
                rows.sort_by_key(|row| row.iter().map(size).sum::<usize>());
                rows.truncate(SHAPES);
            }
            rows.into_iter().map(move |row| Tree::node(category, number, row))
        };
        category.forms.iter().enumerate().flat_map(of).collect()
    }

    /// The phrases that are plain but for one part, `depth` levels down, which is any plain phrase.
    pub fn varied(&mut self, category: &'static Category, depth: usize) -> Rc<[Tree]> {
        let key = (Sort::Category(category), depth);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let plain = self.plain(category);
        let varied: Rc<[Tree]> =
            if depth == 0 { plain.into() } else { self.vary(&plain, depth).into() };
        self.known.insert(key, varied.clone());
        varied
    }

    fn vary(&mut self, plain: &[Tree], depth: usize) -> Vec<Tree> {
        let mut places = Vec::new();
        for node in plain.iter().map(Tree::as_node) {
            for (field, child) in node.children.iter().enumerate() {
                for (at, item) in child.items().iter().enumerate() {
                    if let Tree::Node(inner, _) = item {
                        places.push((node, field, at, self.varied(inner.category, depth - 1)));
                    }
                }
            }
        }
        let all = places.iter().flat_map(|place| place.3.iter().map(move |part| (place, part)));
        let mut all = Vec::from_iter(all);
        // Whichever of them are tried are then spread over all forms.
        fastrand::Rng::with_seed(0).shuffle(&mut all);
        let replaced = all.into_iter().take(self.most).map(|(&(node, field, at, _), part)| {
            let mut children = node.children.to_vec();
            children[field] = match &children[field] {
                Tree::Many(items) => {
                    let (before, after) = (&items[..at], &items[at + 1..]);
                    Tree::Many([before, std::slice::from_ref(part), after].concat().into())
                }
                _ => part.clone(),
            };
            Tree::node(node.category, node.number, children)
        });
        replaced.collect()
    }
}

fn needs_item(form: &Form, field: usize) -> bool {
    let needs =
        |element| slot_of(element).is_some_and(|slot| slot.field == field && slot.at_least_one);
    form.spellings[0].chunks(1).any(|element: &[Element]| needs(element))
}

fn size(tree: &Tree) -> usize {
    match tree {
        Tree::Many(items) => items.iter().map(size).sum(),
        Tree::Node(node, _) => {
            node.form().spellings[0].len() + node.children.iter().map(size).sum::<usize>()
        }
        _ => 1,
    }
}

/// A copy that shares no part, since the printer marks a part by its address.
pub(super) fn unshared(tree: &Tree) -> Tree {
    match tree {
        Tree::Many(items) => Tree::Many(items.iter().map(unshared).collect()),
        Tree::Node(node, _) => {
            Tree::node(node.category, node.number, node.children.iter().map(unshared).collect())
        }
        leaf => leaf.clone(),
    }
}
