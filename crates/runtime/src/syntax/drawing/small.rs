//! All phrases of a size.

use super::{Generator, Hole};
use crate::syntax::Tree;
use crate::syntax::grammar::{Shape, Sort};
use crate::{Real, int, text};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Some phrases, unless they are too many.
type Listed = Option<Rc<[Tree]>>;

/// Lists phrases by their number of nodes, over a few names and numbers.
pub(crate) struct Small {
    generator: Rc<Generator>,
    known: FxHashMap<(Hole, usize, bool), Listed>,
    /// Where there are more than this, none are listed.
    most: usize,
}

impl Small {
    pub fn new(generator: Rc<Generator>, most: usize) -> Small {
        Small { generator, known: FxHashMap::default(), most }
    }

    /// The ways to fill the holes of a property's parameters with so many nodes in all, unless they are too many.
    pub fn cases(&mut self, holes: &[Hole], size: usize) -> Option<Vec<Vec<Tree>>> {
        self.rows(holes, size, true)
    }

    /// Numbers are `signed` unless they stand in a phrase.
    fn rows(&mut self, holes: &[Hole], size: usize, signed: bool) -> Option<Vec<Vec<Tree>>> {
        let Some((first, others)) = holes.split_first() else {
            return Some(Vec::from_iter((size == 0).then(Vec::new)));
        };
        let mut rows = Vec::new();
        for own in if others.is_empty() { size } else { 0 }..=size {
            match (self.filling(*first, own, signed), self.rows(others, size - own, signed)) {
                (Some(heads), _) if heads.is_empty() => {}
                (_, Some(tails)) if tails.is_empty() => {}
                (heads, tails) => {
                    let (heads, tails) = (heads?, tails?);
                    (rows.len() + heads.len() * tails.len() <= self.most).then_some(())?;
                    let joined = |head: &Tree| {
                        Vec::from_iter(
                            tails.iter().map(|tail| [std::slice::from_ref(head), tail].concat()),
                        )
                    };
                    rows.extend(heads.iter().flat_map(joined));
                }
            }
        }
        Some(rows)
    }

    pub(super) fn filling(&mut self, hole: Hole, size: usize, signed: bool) -> Listed {
        if let Some(known) = self.known.get(&(hole, size, signed)) {
            return known.clone();
        }
        let all = match hole.shape {
            Shape::One => self.phrases(hole.sort, size, signed),
            _ => self.lists(hole, size, signed),
        };
        let all: Listed = all.filter(|all| all.len() <= self.most).map(Rc::from);
        self.known.insert((hole, size, signed), all.clone());
        all
    }

    fn lists(&mut self, hole: Hole, size: usize, signed: bool) -> Option<Vec<Tree>> {
        let longest = if hole.shape == Shape::Many { size } else { size.min(1) };
        let mut all = Vec::new();
        for length in usize::from(hole.is_needed)..=longest {
            let leaves = if matches!(hole.sort, Sort::Category(_)) { 0 } else { length };
            let rows = self.rows(&vec![hole.item(); length], size - leaves, signed)?;
            all.extend(rows.into_iter().map(|items| Tree::Many(items.into())));
        }
        Some(all)
    }

    fn phrases(&mut self, sort: Sort, size: usize, signed: bool) -> Option<Vec<Tree>> {
        Some(match sort {
            Sort::Category(category) if size > 0 && category.generator.is_none() => {
                let mut all = Vec::new();
                for (number, _) in self.generator.clone().forms(category) {
                    let form = &category.forms[*number];
                    let holes =
                        Vec::from_iter((0..form.fields.len()).map(|at| Hole::of_field(form, at)));
                    let rows = self.rows(&holes, size - 1, false)?;
                    all.extend(
                        rows.into_iter().map(|fields| Tree::node(category, *number, fields)),
                    );
                }
                all
            }
            Sort::Int if signed && size > 0 => {
                vec![Tree::Int(int(-(size as i64))), Tree::Int(int(size as i64 + 1))]
            }
            Sort::Int if size == 0 => vec![Tree::Int(int(0)), Tree::Int(int(1))],
            Sort::Category(_) | Sort::Int => Vec::new(),
            _ if size > 0 => Vec::new(),
            Sort::Real => vec![Tree::Real(Real::from(0.0)), Tree::Real(Real::from(1.5))],
            Sort::Name | Sort::Named(_) => {
                self.generator.names(sort).iter().take(3).cloned().collect()
            }
            Sort::Text => vec![Tree::Text(text("")), Tree::Text(text("a"))],
            Sort::Char => vec![Tree::Char('a')],
            Sort::Bool => vec![Tree::Bool(false), Tree::Bool(true)],
        })
    }
}
