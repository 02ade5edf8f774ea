//! A property under test, and how each of its parameters is drawn.

use super::declaration::{Declaration, Untyped};
use crate::Property;
use crate::site::{Site, chapter_path};
use crate::syntax::Tree;
use crate::syntax::drawing::{Generator, Hints, Hole, Parts};
use crate::syntax::grammar::Sort;
use std::cell::Cell;
use std::rc::Rc;

/// The steps of one case, unless the property says otherwise. Random programs often never end.
const STEPS: u64 = 20_000;
/// If so many cases in a row can be written, only counterexamples are checked from then on.
const DOUBT: u32 = 100;
/// If so many in a row cannot, the phrases are not meant to be written.
const HOPELESS: u32 = 1000;

pub(super) struct Subject {
    pub property: &'static Property,
    pub declaration: Option<&'static Declaration>,
    /// Whether each drawn parameter is known by its tree. The others are known by the choices that draw them.
    pub are_trees: Vec<bool>,
    /// Those that are.
    pub phrases: Vec<(&'static str, Untyped)>,
    pub holes: Vec<Hole>,
    pub generator: Rc<Generator>,
    /// For how many more cases it is checked that they can be written, and how many in a row could not.
    doubt: Cell<(u32, u32)>,
}

impl Subject {
    pub fn new(property: &'static Property) -> Subject {
        let declaration = Declaration::of(property);
        let parameters = declaration.map_or_else(Vec::new, |own| (own.parameters)());
        let has_hypothesis = declaration.is_some_and(|own| own.has_hypothesis);
        let is_tree = |own: &Untyped| {
            let generator = Generator::of(vec![own.hole.sort]);
            let is_plugged =
                if has_hypothesis { own.hole.is_sealed() } else { generator.is_plugged()[0] };
            generator.is_finite(own.hole.sort) && !is_plugged
        };
        let parameters = Vec::from_iter(
            parameters.into_iter().map(|(name, own)| Some((name, own.filter(is_tree)?))),
        );
        let are_trees = parameters.iter().map(Option::is_some).collect();
        let phrases = Vec::from_iter(parameters.into_iter().flatten());
        let holes = Vec::from_iter(phrases.iter().map(|(_, own)| own.hole));
        let generator = Generator::of(holes.iter().map(|own| own.sort).collect());
        let mut subject = Subject {
            property,
            declaration,
            are_trees,
            phrases,
            holes,
            generator,
            doubt: Cell::new((DOUBT, 0)),
        };
        // A claim about printing is there to find just such phrases.
        let is_about_text = subject.calls().iter().any(|own| ["reparsed", "parse"].contains(own));
        if property.refuted || is_about_text || subject.generator.is_plugged()[1] {
            subject.doubt = Cell::new((0, HOPELESS));
        }
        subject
    }

    pub fn has_hypothesis(&self) -> bool {
        self.declaration.is_some_and(|own| own.has_hypothesis)
    }

    pub fn calls(&self) -> &'static [&'static str] {
        self.declaration.map_or(&[], |own| own.calls)
    }

    pub fn steps(&self) -> u64 {
        self.property.steps.unwrap_or(STEPS)
    }

    pub fn has_choices(&self) -> bool {
        self.declaration.is_none() || self.are_trees.contains(&false)
    }

    pub fn parts(&self, trees: Vec<Tree>) -> Parts {
        Parts::new(trees, &self.holes)
    }

    /// Those of its own chapter, and of the folders in which it finds what that chapter lacks.
    pub fn hints(&self) -> Vec<&'static Hints> {
        let folder = |file: &'static str| std::path::Path::new(file).parent();
        let (chapter, sites) = (self.property.chapter(), Site::indexed());
        let is_own =
            |name: &&str| sites.iter().any(|own| own.owner == *name && own.file() == chapter);
        let others = Vec::from_iter(self.calls().iter().filter(|name| !is_own(name)));
        let folders = Vec::from_iter(
            sites.iter().filter(|own| others.contains(&&own.owner)).map(|own| folder(own.file())),
        );
        let is_near = |own: &&Hints| {
            own.file == self.property.file || folders.contains(&folder(chapter_path(own.file)))
        };
        let mut all = Vec::from_iter(inventory::iter::<Hints>.into_iter().filter(is_near));
        // The linker's order may differ from one build to the next.
        all.sort_by_key(|own| {
            (own.file, own.words, own.sketches.iter().map(|own| own.0).collect::<Vec<_>>())
        });
        all
    }

    /// Whether the text of a parameter's phrase reads as that phrase.
    pub fn reads_back(&self, at: usize, tree: &Tree) -> bool {
        let hash = |tree: Tree| Parts::of(vec![tree]).hash();
        tree.items()
            .iter()
            .all(|own| (self.phrases[at].1.read)(&own.text()).map(hash) == Some(hash(own.clone())))
    }

    /// Whether a case is to be passed over, because no text stands for it. Only a `failing` one is always checked.
    pub fn is_unwritten(&self, trees: &[Tree], failing: bool) -> bool {
        let (doubt, misses) = self.doubt.get();
        if misses >= HOPELESS || doubt == 0 && !failing {
            return false;
        }
        let is_category = |at: usize| matches!(self.holes[at].sort, Sort::Category(_));
        let is_unwritten = trees
            .iter()
            .enumerate()
            .any(|(at, tree)| is_category(at) && !self.reads_back(at, tree));
        self.doubt.set(if is_unwritten {
            (u32::MAX, misses + 1)
        } else {
            (doubt.saturating_sub(1), 0)
        });
        is_unwritten
    }
}
