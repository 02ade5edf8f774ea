//! The definitions of a whole book.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::declare::Outline;
use super::describe::Described;
use super::meaning::Meaning;
use super::names::{Names, Wanted};
use super::notation::Notation;
pub use strachey_math::DefinitionId;
use strachey_math::Formula;

/// Something that a chapter defines.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its name in Rust, without `r#`.
    pub name: String,
    /// Its path from the crate's root: `sums::syntax::Exp::Add`.
    pub path: String,
    /// What it is.
    pub kind: Kind,
    /// The index of its chapter.
    pub chapter: usize,
    /// The line of its name.
    pub line: u32,
    /// The line of its block's opening fence.
    pub block: u32,
    /// An id that is unique in the book, in ASCII, which begins with `def-`.
    pub anchor: String,
    /// The category of a form, the domain of a constructor, or the relation of a rule.
    pub parent: Option<DefinitionId>,
    /// The number of a rule.
    pub number: Option<String>,
    /// How it is written, with its operands: 𝒜⟦a⟧s.
    pub notation: Formula,
    /// What prose calls it: 𝒜.
    pub symbol: Formula,
    /// Its signature or production, as plain text.
    pub signature: String,
}

/// The kinds of [`Definition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A `#[syntax]` type.
    Category,
    /// A variant of one.
    Form,
    /// Any other type.
    Domain,
    /// A variant of one.
    Constructor,
    /// A function or method.
    Function,
    /// A relation in `rules!`.
    Relation,
    /// A rule of one.
    Rule,
    /// A `#[property]`.
    Property,
    /// A `const`.
    Constant,
    /// A trait.
    Trait,
}

impl Kind {
    /// What a reader would call it.
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Category => "syntactic category",
            Kind::Form => "form",
            Kind::Domain => "semantic domain",
            Kind::Constructor => "constructor",
            Kind::Function => "function",
            Kind::Relation => "relation",
            Kind::Rule => "rule",
            Kind::Property => "proposition",
            Kind::Constant => "constant",
            Kind::Trait => "signature",
        }
    }
}

/// What the typesetter knows of a definition, beside what readers are told.
#[derive(Debug)]
pub(super) struct Entry {
    pub definition: Definition,
    pub scope: usize,
    /// The name of the enum, relation, type or trait that it belongs to.
    pub owner: Option<String>,
    /// Whether its module has it under its own name, as it has the variants of a category.
    pub exported: bool,
    /// The metavariable of a type.
    pub var: Option<String>,
    /// The symbol of a domain.
    pub symbol: Option<Notation>,
    pub meaning: Meaning,
}

/// Every definition of a book, and the means to find one by name.
#[derive(Debug, Default)]
pub struct Glossary {
    pub(super) entries: Vec<Entry>,
    pub(super) names: Names,
    /// For each chapter, its first scope and the first definition of each of its units.
    pub(super) chapters: Vec<(usize, Vec<DefinitionId>)>,
    pub(super) alone: FxHashMap<DefinitionId, Formula>,
}

impl Glossary {
    pub(super) fn new(outlines: Vec<Outline>) -> Glossary {
        let mut glossary = Glossary::default();
        let mut scopes = Vec::new();
        let mut anchors = FxHashMap::<String, u32>::default();
        for outline in outlines {
            let first = glossary.entries.len();
            glossary.chapters.push((
                scopes.len(),
                outline.units.iter().map(|unit| unit.offset(first)).collect(),
            ));
            for mut entry in outline.entries {
                entry.scope += scopes.len();
                entry.definition.parent =
                    entry.definition.parent.map(|parent| parent.offset(first));
                // No name begins with a digit, so a numbered anchor is no other definition's.
                let seen = *anchors
                    .entry(entry.definition.anchor.clone())
                    .and_modify(|seen| *seen += 1)
                    .or_insert(1);
                if seen > 1 {
                    entry.definition.anchor += &format!("-{seen}");
                }
                glossary.entries.push(entry);
            }
            scopes.extend(outline.scopes);
        }
        glossary.names = Names::new(scopes, &glossary.entries);
        glossary
    }

    pub(super) fn complete(&mut self, descriptions: impl Iterator<Item = Described>) {
        for Described { id, meaning, notation, symbol, signature } in descriptions {
            let entry = &mut self.entries[id.index()];
            entry.meaning = meaning;
            entry.definition.notation = Formula::of(notation);
            entry.definition.symbol = Formula::of(symbol);
            entry.definition.signature = signature;
        }
    }

    pub(super) fn entry(&self, id: DefinitionId) -> &Entry {
        &self.entries[id.index()]
    }

    /// The definitions in the order of the book.
    pub fn iter(&self) -> impl Iterator<Item = (DefinitionId, &Definition)> {
        (0..).map(DefinitionId::new).zip(self.entries.iter().map(|entry| &entry.definition))
    }

    /// What a name or path means in a chapter's prose: what it would in its Rust, or else the nearest such thing.
    pub fn resolve(&self, chapter: usize, path: &str) -> Option<DefinitionId> {
        self.candidates(chapter, path).first().copied()
    }

    /// The definitions that have an equal claim to a name or path, the likeliest first.
    pub fn candidates(&self, chapter: usize, path: &str) -> Vec<DefinitionId> {
        let Some((scope, _)) = self.chapters.get(chapter) else { return Vec::new() };
        let path: Vec<String> =
            path.split("::").map(|name| name.trim().trim_start_matches("r#").to_owned()).collect();
        self.nearest(*scope, &path, Wanted::Anything, true)
    }

    /// One rule by itself, where its block shows it beside others.
    pub fn alone(&self, id: DefinitionId) -> Option<&Formula> {
        self.alone.get(&id)
    }
}

impl Index<DefinitionId> for Glossary {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.entry(id).definition
    }
}
