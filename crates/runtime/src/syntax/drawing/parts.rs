//! The parts of some phrases, in a list, so that one can be picked and replaced.

use crate::Name;
use crate::limits::deep;
use crate::syntax::Tree;
use crate::syntax::grammar::{Element, Form, Shape, Sort};
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// Parts beyond these are not listed, since a generator's shared terms may unfold to a vast tree.
const MOST: usize = 20_000;

/// What may stand in a place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hole {
    pub(crate) sort: Sort,
    pub(crate) shape: Shape,
    /// Whether a list must have an item.
    pub(super) is_needed: bool,
}

impl Hole {
    pub(crate) fn new(sort: Sort, shape: Shape) -> Hole {
        Hole { sort, shape, is_needed: false }
    }

    pub(super) fn of_field(form: &Form, at: usize) -> Hole {
        let needs = |element: &Element| matches!(element, Element::Field(slot) if slot.field == at && slot.at_least_one);
        let field = &form.fields[at];
        Hole {
            sort: (field.sort)(),
            shape: field.shape,
            is_needed: field.shape != Shape::One && form.spellings[0].iter().any(needs),
        }
    }

    /// That of an item.
    pub(super) fn item(self) -> Hole {
        Hole::new(self.sort, Shape::One)
    }

    /// The one that a phrase fills, or a list of that phrase's sort.
    pub(crate) fn of(tree: &Tree) -> Hole {
        let sort = match tree.opened() {
            Tree::Int(_) | Tree::Handle(_) => Sort::Int,
            Tree::Real(_) => Sort::Real,
            Tree::Name(_) => Sort::Name,
            Tree::Atom(atom) => Sort::Named(atom.sort()),
            Tree::Text(_) => Sort::Text,
            Tree::Char(_) => Sort::Char,
            Tree::Bool(_) => Sort::Bool,
            Tree::Node(node, _) => Sort::Category(node.category),
            Tree::Opaque(category, ..) => Sort::Category(category),
            Tree::Many(items) => {
                return Hole::new(
                    items.first().map_or(Sort::Int, |own| Hole::of(own).sort),
                    Shape::Many,
                );
            }
        };
        Hole::new(sort, Shape::One)
    }

    /// Whether an author's generator draws it, whose guarantees an edit inside it might break.
    pub(crate) fn is_sealed(self) -> bool {
        self.shape == Shape::One
            && matches!(self.sort, Sort::Category(own) if own.generator.is_some())
    }

    /// Whether its phrases can have more than one node.
    pub(crate) fn can_grow(self) -> bool {
        let holds_more = |form: &Form| {
            form.weight > 0
                && form.fields.iter().any(|own| matches!((own.sort)(), Sort::Category(_)))
        };
        self.shape == Shape::Many
            || matches!(self.sort, Sort::Category(own) if own.forms.iter().any(holds_more))
    }

    /// The hole of what stands directly in a tree that fills this one.
    pub(super) fn inner(self, tree: &Tree, at: usize) -> Hole {
        match tree.opened() {
            Tree::Node(node, _) => Hole::of_field(node.form(), at),
            _ => self.item(),
        }
    }
}

pub(super) struct Part {
    pub tree: Tree,
    pub hole: Hole,
    /// The part that holds it, and its place there or among the roots.
    pub parent: Option<usize>,
    pub at: usize,
    /// The index after its last descendant.
    pub end: usize,
    /// Its nodes. A name or number counts only as the item of a list.
    pub size: usize,
    pub hash: u64,
    /// Whether it lies inside a [sealed](Hole::is_sealed) phrase.
    pub is_fixed: bool,
}

/// Some phrases and all their parts, each before those inside it.
pub(crate) struct Parts {
    pub roots: Vec<Tree>,
    pub(super) all: Vec<Part>,
}

impl Parts {
    pub fn new(roots: Vec<Tree>, holes: &[Hole]) -> Parts {
        let mut parts = Parts { roots: Vec::new(), all: Vec::with_capacity(32) };
        for (at, (root, hole)) in roots.iter().zip(holes).enumerate() {
            parts.add(root, *hole, None, at);
        }
        Parts { roots, ..parts }
    }

    /// Those of phrases whose holes are not known.
    pub fn of(roots: Vec<Tree>) -> Parts {
        let holes: Vec<Hole> = roots.iter().map(Hole::of).collect();
        Parts::new(roots, &holes)
    }

    fn add(&mut self, tree: &Tree, hole: Hole, parent: Option<usize>, at: usize) -> usize {
        let (own, opened) = (self.all.len(), tree.opened());
        let is_fixed = parent
            .is_some_and(|parent| self.all[parent].is_fixed || self.all[parent].hole.is_sealed());
        self.all.push(Part {
            tree: tree.clone(),
            hole,
            parent,
            at,
            end: 0,
            size: 0,
            hash: 0,
            is_fixed,
        });
        let (mut size, mut hash) =
            (usize::from(matches!(opened, Tree::Node(..) | Tree::Opaque(..))), label(opened));
        for (at, child) in opened.inside().iter().enumerate() {
            if self.all.len() < MOST {
                let child = deep(|| self.add(child, hole.inner(opened, at), Some(own), at));
                size += self.all[child].size.max(usize::from(hole.shape != Shape::One));
                hash = mix(hash, self.all[child].hash);
            }
        }
        let (end, part) = (self.all.len(), &mut self.all[own]);
        (part.end, part.size, part.hash) = (end, size, hash);
        own
    }

    /// The nodes of each phrase.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.all.iter().filter(|own| own.parent.is_none()).map(|own| own.size.max(1))
    }

    pub fn size(&self) -> usize {
        self.sizes().sum()
    }

    /// The nodes that are of the sort of some whole phrase, which leaves out such things as the types in a term.
    pub fn bulk(&self) -> usize {
        let sorts = Vec::from_iter(
            self.all.iter().filter(|own| own.parent.is_none()).map(|own| own.hole.item()),
        );
        self.all.iter().filter(|own| sorts.contains(&own.hole)).count()
    }

    pub fn hash(&self) -> u64 {
        self.all.iter().filter(|own| own.parent.is_none()).fold(0, |all, own| mix(all, own.hash))
    }

    /// A hash that stays the same when names are exchanged throughout, but for `special` ones.
    pub fn pattern(&self, special: &[Name]) -> u64 {
        let mut names: Vec<u64> = Vec::new();
        self.all.iter().fold(0, |all, part| {
            let own = match name_of(&part.tree).filter(|name| !special.contains(name)) {
                Some(_) => names.iter().position(|own| *own == part.hash).unwrap_or_else(|| {
                    names.push(part.hash);
                    names.len() - 1
                }) as u64,
                None => label(part.tree.opened()),
            };
            mix(all, own)
        })
    }

    /// A hash of the form and field in which a part stands.
    pub(super) fn setting(&self, part: &Part) -> u64 {
        match part.parent.map(|parent| &self.all[parent]) {
            None => part.at as u64,
            Some(list) if list.hole.shape != Shape::One => !self.setting(list),
            Some(holder) => mix(label(holder.tree.opened()), part.at as u64),
        }
    }

    /// A hash of each form and each list's length, with its setting.
    pub fn joints(&self) -> impl Iterator<Item = u64> {
        self.all.iter().filter_map(|part| {
            let own = match part.tree.opened() {
                Tree::Many(items) => items.len().min(4) as u64,
                node @ Tree::Node(..) => label(node),
                _ => return None,
            };
            Some(mix(self.setting(part), own))
        })
    }

    /// The parts directly inside one.
    pub(super) fn children(&self, at: usize) -> impl Iterator<Item = usize> {
        let inside = move |own: usize| Some(own).filter(|own| *own < self.all[at].end);
        std::iter::successors(inside(at + 1), move |own| inside(self.all[*own].end))
    }

    /// The parts strictly inside one.
    pub(super) fn within(&self, at: usize) -> Range<usize> {
        at + 1..self.all[at].end
    }

    /// The parts among some that are equal to one, and may be replaced.
    pub(super) fn equal(&self, to: usize, among: Range<usize>) -> Vec<usize> {
        let Part { hash, hole, .. } = self.all[to];
        let is_equal = |own: &Part| own.hash == hash && own.hole == hole && !own.is_fixed;
        among.filter(|at| is_equal(&self.all[*at])).collect()
    }

    /// The phrases with a tree in each of some places, which are in order.
    pub(super) fn with(&self, places: &[usize], new: &Tree) -> Vec<Tree> {
        let roots = (0..self.all.len()).filter(|at| self.all[*at].parent.is_none());
        roots.map(|at| self.rebuilt(at, places, new)).collect()
    }

    /// The same for one part.
    pub(super) fn rebuilt(&self, at: usize, places: &[usize], new: &Tree) -> Tree {
        let part = &self.all[at];
        match places.iter().find(|place| (at..part.end).contains(place)) {
            None => part.tree.clone(),
            Some(place) if *place == at => new.clone(),
            Some(_) => {
                let children = self.children(at);
                part.tree
                    .opened()
                    .of(children.map(|own| deep(|| self.rebuilt(own, places, new))).collect())
            }
        }
    }
}

pub(super) fn name_of(tree: &Tree) -> Option<Name> {
    match tree {
        Tree::Name(name) => Some(*name),
        Tree::Atom(atom) => Some(atom.name()),
        _ => None,
    }
}

pub(crate) fn mix(first: u64, second: u64) -> u64 {
    (first.rotate_left(23) ^ second)
        .wrapping_add(0x632b_e59b_d9b4_e019)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A hash of the root alone. It holds no address, so that it is the same in every run.
pub(super) fn label(opened: &Tree) -> u64 {
    let mut hasher = FxHasher::default();
    match opened {
        Tree::Node(node, _) => {
            return mix(
                mix(node.category.line.into(), node.category.name.len() as u64),
                node.number as u64,
            );
        }
        Tree::Many(items) => return mix(1, items.len() as u64),
        Tree::Int(own) => own.hash(&mut hasher),
        Tree::Real(own) => own.hash(&mut hasher),
        Tree::Name(own) => own.as_str().hash(&mut hasher),
        Tree::Atom(own) => (own.sort().line, own.name().as_str()).hash(&mut hasher),
        Tree::Text(own) => own.hash(&mut hasher),
        Tree::Char(own) => own.hash(&mut hasher),
        Tree::Bool(own) => own.hash(&mut hasher),
        Tree::Opaque(..) | Tree::Handle(_) => opened.text().hash(&mut hasher),
    }
    mix(2, hasher.finish())
}

/// A hash of a tree's forms down to some depth, without its names. A number counts by its order of magnitude.
pub(crate) fn outline(tree: &Tree, depth: usize) -> u64 {
    match tree.opened() {
        _ if depth == 0 => 0,
        own @ Tree::Node(..) => {
            own.inside().iter().fold(label(own), |all, child| mix(all, outline(child, depth - 1)))
        }
        Tree::Many(items) => {
            mix(items.len().min(3) as u64, items.first().map_or(0, |own| outline(own, depth)))
        }
        Tree::Int(own) => own.to_i64().map_or(99, |own| {
            (own.signum()
                * own.unsigned_abs().checked_ilog2().map_or(0, |log| 1 + log.min(5) as i64))
                as u64
        }),
        Tree::Bool(own) => u64::from(*own),
        _ => 0,
    }
}
