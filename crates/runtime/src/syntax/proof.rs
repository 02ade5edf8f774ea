//! Reads a printed phrase back, and where it reads as another, finds the parentheses that mend it.
//!
//! The printer looks one token ahead, but the parser tries whole forms. So only parsing can tell
//! that a text is right for every grammar.

use super::grammar::{Shape, Sort};
use super::lexer::Lexicon;
use super::printer::{Draft, Mark, Marks, is_negative};
use super::tree::Compound;
use super::{Parser, Tree};
use crate::Source;
use crate::limits::deep;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// The bytes that may be read to mend one phrase.
const ALLOWANCE: usize = 1 << 20;
/// How many marks are tried alone, and how many of those in pairs.
const SINGLES: usize = 32;
const PAIRS: usize = 6;

/// About how many words the shapes that are remembered may take.
const REMEMBERED: usize = 1 << 18;

thread_local! {
    /// The shapes of phrases that read back with no mark. A trace prints the same ones again and again.
    static PROVEN: RefCell<FxHashSet<Vec<usize>>> = RefCell::default();
}

pub(super) struct Proof {
    lexicon: Rc<Lexicon>,
    pub marks: Marks,
    /// The bytes read so far.
    pub work: usize,
}

impl Proof {
    pub fn new(lexicon: Rc<Lexicon>) -> Self {
        Proof { lexicon, marks: Marks::default(), work: 0 }
    }

    /// The draft of a phrase that reads back, if any does.
    pub fn draft(mut self, tree: &Tree) -> Draft {
        let first = Draft::new(tree, &self.lexicon, &self.marks);
        if !first.is_legible {
            return first;
        }
        let mut shape = Vec::new();
        self.describe(tree, &mut shape);
        if PROVEN.with_borrow(|proven| proven.contains(&shape)) {
            return first;
        }
        if self.is_right(&first, tree) {
            PROVEN.with_borrow_mut(|proven| {
                if proven.len() * shape.len() > REMEMBERED {
                    proven.clear();
                }
                proven.insert(shape)
            });
            return first;
        }
        self.work = 0;
        let is_mended = self.mend(tree).is_ok()
            || self.work > ALLOWANCE && {
                self.enclose_all(tree);
                self.reads_back(tree)
            };
        if is_mended { Draft::new(tree, &self.lexicon, &self.marks) } else { first }
    }

    /// All of a phrase that its reading can depend on.
    fn describe(&self, tree: &Tree, shape: &mut Vec<usize>) {
        match tree {
            Tree::Node(node, _) => shape.extend([node.category.id(), node.number]),
            Tree::Many(items) => shape.push(items.len()),
            Tree::Name(name) => shape.push(name.index()),
            Tree::Atom(atom) => shape.push(atom.name().index()),
            literal => match self.text(literal) {
                text if self.lexicon.is_plain_numeral(&text) => shape.push(0),
                text => shape.extend([text.len()].into_iter().chain(text.bytes().map(usize::from))),
            },
        }
        deep(|| tree.inside().iter().for_each(|part| self.describe(part, shape)));
    }

    pub fn text(&self, tree: &Tree) -> String {
        Draft::new(tree, &self.lexicon, &self.marks).text()
    }

    /// What a text is read as, in the category of `tree`.
    pub fn reading(&mut self, text: String, tree: &Tree) -> Option<Tree> {
        let Tree::Node(node, _) = tree else { return None };
        self.work += text.len();
        let source = Source::passing(text);
        let mut parser = Parser::with(self.lexicon.clone(), &source);
        parser.checking = true;
        parser.complete(Sort::Category(node.category), Shape::One).ok()
    }

    fn is_right(&mut self, draft: &Draft, tree: &Tree) -> bool {
        self.reading(draft.text(), tree).is_some_and(|read| same(&read, tree))
    }

    pub fn reads_back(&mut self, tree: &Tree) -> bool {
        self.is_right(&Draft::new(tree, &self.lexicon, &self.marks), tree)
    }

    /// Marks a phrase that does not read back, from the inside out, or gives the least part that cannot be mended.
    pub fn mend(&mut self, tree: &Tree) -> Result<(), Tree> {
        let Tree::Node(node, _) = tree else { return Ok(()) };
        let before = self.marks.len();
        for part in parts(node).cloned().chain(excerpts(node)) {
            if self.work > ALLOWANCE {
                return Err(tree.clone());
            }
            if !self.reads_back(&part) {
                deep(|| self.mend(&part))?;
            }
        }
        if self.marks.len() != before && self.reads_back(tree) {
            return Ok(());
        }
        let marks = candidates(tree);
        let few = &marks[..marks.len().min(PAIRS)];
        let pairs = (0..few.len()).flat_map(|b| (0..b).map(move |a| vec![few[a], few[b]]));
        let operands = parts(node).filter_map(enclosing).collect();
        for marks in marks.iter().map(|mark| vec![*mark]).chain(pairs).chain([operands]) {
            if self.work > ALLOWANCE {
                break;
            }
            self.toggle(&marks);
            if self.reads_back(tree) {
                return Ok(());
            }
            self.toggle(&marks);
        }
        Err(tree.clone())
    }

    fn toggle(&mut self, marks: &[(usize, Mark)]) {
        for mark in marks {
            if !self.marks.remove(mark) {
                self.marks.insert(*mark);
            }
        }
    }

    /// The last resort, for a phrase too deep to be mended part by part.
    fn enclose_all(&mut self, tree: &Tree) {
        let mut pending = vec![tree];
        while let Some(Tree::Node(node, _)) = pending.pop() {
            pending.extend(parts(node));
            let compound = parts(node).filter(|part| parts(part.as_node()).next().is_some());
            self.marks.extend(compound.filter_map(enclosing));
        }
    }
}

/// The phrases of categories that a phrase is directly made of.
pub(super) fn parts(node: &Compound) -> impl DoubleEndedIterator<Item = &Tree> {
    node.children.iter().flat_map(Tree::items).filter(|part| matches!(part, Tree::Node(..)))
}

/// The phrase with each two neighbours of a long list in place of that list, so that they are mended apart.
fn excerpts(node: &Compound) -> impl Iterator<Item = Tree> {
    let long = node.children.iter().enumerate().filter(|(_, list)| list.items().len() > 2);
    long.flat_map(move |(field, list)| {
        list.items().windows(2).map(move |pair| {
            let shortened =
                node.children.iter().enumerate().map(|(at, child)| match child.items() {
                    _ if at == field => Tree::Many(pair.into()),
                    [first, second, _, ..] => Tree::Many([first.clone(), second.clone()].into()),
                    _ => child.clone(),
                });
            Tree::node(node.category, node.number, shortened.collect())
        })
    })
}

fn enclosing(tree: &Tree) -> Option<(usize, Mark)> {
    tree.as_node().category.grouped.then(|| Mark::Enclosed.on(tree.as_node()))
}

/// The marks that could mend a phrase whose parts are right: those on the edges of the parts, outermost first.
fn candidates(tree: &Tree) -> Vec<(usize, Mark)> {
    let (mut marks, mut pending) = (Vec::new(), VecDeque::from([tree]));
    while let Some(part) = pending.pop_front().filter(|_| marks.len() < SINGLES) {
        let node = part.as_node();
        let has_sign = node.children.iter().flat_map(Tree::items).any(is_negative);
        if has_sign || node.lone_item().is_some() {
            marks.push(Mark::Explicit.on(node));
        }
        if std::ptr::eq(part, tree) {
            pending.extend(parts(node));
        } else {
            marks.extend(enclosing(part));
            let mut inner = parts(node);
            pending.extend([inner.next_back(), inner.next()].into_iter().flatten());
        }
    }
    marks
}

/// Whether two phrases are written alike in every part.
pub(super) fn same(a: &Tree, b: &Tree) -> bool {
    let all = |a: &[Tree], b: &[Tree]| {
        a.len() == b.len() && deep(|| a.iter().zip(b).all(|(a, b)| same(a, b)))
    };
    match (a, b) {
        (Tree::Int(a), Tree::Int(b)) => a == b,
        (Tree::Real(a), Tree::Real(b)) => a == b,
        (Tree::Name(a), Tree::Name(b)) => a == b,
        (Tree::Atom(a), Tree::Atom(b)) => a.name() == b.name(),
        (Tree::Text(a), Tree::Text(b)) => a == b,
        (Tree::Char(a), Tree::Char(b)) => a == b,
        (Tree::Bool(a), Tree::Bool(b)) => a == b,
        (Tree::Many(a), Tree::Many(b)) => all(a, b),
        (Tree::Node(a, _), Tree::Node(b, _)) => {
            a.number == b.number && all(&a.children, &b.children)
        }
        _ => false,
    }
}
