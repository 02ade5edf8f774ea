//! What a term remembers of its names.

use super::Atom;
use crate::limits::guarded;
use crate::syntax::tree::{Compound, Tree};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Summary {
    /// In the order of their keys. It is shared with a part's where they are the same.
    free: Option<Rc<[Atom]>>,
    /// The binding occurrences that nothing in the phrase takes up, in order.
    pub(in crate::syntax) exports: Vec<Atom>,
    /// Whether one of those is bound inside the phrase as well.
    pub(super) nests: bool,
    /// Whether it binds a name that is not spelt as the program has it.
    pub(in crate::syntax) is_renamed: bool,
    /// A hash of all but its sorted names.
    pub(super) shape: u64,
}

impl Summary {
    pub(in crate::syntax) fn free(&self) -> &[Atom] {
        self.free.as_deref().unwrap_or_default()
    }

    pub(super) fn has(&self, atom: &Atom) -> bool {
        self.free().binary_search_by_key(&atom.key(), Atom::key).is_ok()
    }

    fn of_use(atom: Atom) -> Summary {
        Summary { free: Some(Rc::new([atom])), ..Summary::default() }
    }

    /// Takes in a part, less the names that are bound around it. Where the names cannot be shared they go to `loose`.
    fn include(&mut self, part: &Summary, bound: &[&Atom], loose: &mut Vec<Atom>) {
        self.shape = FxBuildHasher.hash_one((self.shape, part.shape));
        self.is_renamed |= part.is_renamed;
        let is_same =
            |free: &Rc<[Atom]>| self.free.as_ref().is_some_and(|own| Rc::ptr_eq(own, free));
        match &part.free {
            None => {}
            Some(free) if bound.iter().any(|atom| part.has(atom)) => {
                loose.extend(free.iter().filter(|atom| !bound.contains(atom)))
            }
            Some(free) if is_same(free) => {}
            Some(free) if free.len() > self.free().len() => loose
                .extend_from_slice(self.free.replace(free.clone()).as_deref().unwrap_or_default()),
            Some(free) => loose.extend_from_slice(free),
        }
    }

    fn with(mut self, mut loose: Vec<Atom>) -> Summary {
        loose.retain(|atom| !self.has(atom));
        if !loose.is_empty() {
            loose.extend_from_slice(self.free());
            loose.sort_by_key(Atom::key);
            loose.dedup();
            crate::limits::charge(loose.len() as u64 / 16);
            self.free = Some(loose.into());
        }
        self
    }
}

pub(in crate::syntax) fn summary(tree: &Tree) -> Rc<Summary> {
    let shaped = |shape: u64| Summary { shape, ..Summary::default() };
    Rc::new(match tree {
        Tree::Handle(handle) => {
            let known = &handle.notes().summary;
            return known.get_or_init(|| guarded(|| summary(tree.opened()))).clone();
        }
        Tree::Node(node, _) => guarded(|| of_node(node)),
        Tree::Many(items) => {
            let (mut all, mut loose) = (Summary::default(), Vec::new());
            for item in items.iter().map(summary) {
                all.include(&item, &[], &mut loose);
                all.exports.extend(&item.exports);
            }
            all.with(loose)
        }
        Tree::Atom(atom) => Summary::of_use(*atom),
        Tree::Int(number) => shaped(FxBuildHasher.hash_one(number)),
        Tree::Name(name) => shaped(FxBuildHasher.hash_one(name)),
        Tree::Text(text) => shaped(FxBuildHasher.hash_one(text)),
        Tree::Bool(truth) => shaped(u64::from(*truth)),
        _ => Summary::default(),
    })
}

fn of_node(node: &Compound) -> Summary {
    let (groups, mut loose) = (node.groups(), Vec::new());
    let mut all = Summary { shape: node.number as u64, ..Summary::default() };
    for part in node.parts() {
        let mut own = summary(part.tree);
        if let Some(atom) = node.atom(part) {
            let occurrence = match node.declares(part.field) {
                true => Summary { exports: vec![atom], ..Summary::default() },
                false => Summary::of_use(atom),
            };
            own = Rc::new(Summary { shape: own.shape, ..occurrence });
        }
        let around = groups.iter().filter(|group| node.reaches(group, part));
        all.include(&own, &around.flat_map(|group| &group.names).collect::<Vec<_>>(), &mut loose);
        if node.exports(part.field) {
            all.exports.extend(&own.exports);
            all.nests |= own.nests || node.consumes(part.field);
        }
    }
    all.is_renamed |=
        groups.iter().flat_map(|group| &group.names).any(|atom| *atom != atom.original());
    all.with(loose)
}
