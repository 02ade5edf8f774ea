//! The state of typesetting one item: where it stands, and the variables in scope.

use super::glossary::{DefinitionId, Glossary};
use super::placement::{Place, Placed, Places, Shown};
use super::read::Unit;
use super::term::Term;
use super::types::Ty;
use strachey_math::symbols::variable;

/// How deep expressions and statements may nest.
const DEPTH: usize = 200;
/// How many expressions one clause may have, counting again those that several branches go on to.
const SIZE: usize = 20_000;

/// What has no mathematical form, in words that follow "because of".
pub struct Formless(pub String);

pub type Set<T = Term> = Result<T, Formless>;

pub fn formless<T>(what: &str) -> Set<T> {
    Err(Formless(what.to_owned()))
}

/// A variable in scope.
#[derive(Clone)]
pub struct Local {
    /// Its name in Rust, which is empty once that has gone out of scope.
    pub name: String,
    /// The name that it takes up in the mathematics.
    pub shown: String,
    pub term: Term,
}

pub struct Setter<'a> {
    pub glossary: &'a Glossary,
    pub places: Places<'a>,
    pub scope: usize,
    /// The type or trait that the item is a member of.
    pub owner: Option<&'a str>,
    /// The item's first definition.
    pub defining: Option<DefinitionId>,
    /// The type parameters, each with its first bound.
    pub generics: Vec<(String, Ty)>,
    pub locals: Vec<Local>,
    /// The Rust of the clause or rule, whose words a made-up variable must avoid.
    pub text: &'a str,
    /// The block that the formula in hand is shown in.
    pub block: usize,
    /// Whether the item has parts in several blocks.
    pub spread: bool,
    /// The type of what `return` gives.
    pub result: Ty,
    /// The conditions that patterns have left to be said beside them.
    pub conditions: Vec<Term>,
    /// The variables that were looked up, by name, since this was last cleared.
    pub watched: Vec<(String, bool)>,
    pub placed: Vec<Placed>,
    depth: usize,
    size: usize,
}

impl<'a> Setter<'a> {
    pub fn new(
        glossary: &'a Glossary,
        chapter: usize,
        source: super::Source<'a>,
        unit: &'a Unit,
    ) -> Setter<'a> {
        Setter {
            glossary,
            places: Places { chapter: source.chapter, base: unit.base },
            scope: glossary.chapters[chapter].0 + unit.module,
            owner: unit.owner.as_deref(),
            defining: None,
            generics: Vec::new(),
            locals: Vec::new(),
            text: source.chapter.tangled.text().get(unit.range.clone()).unwrap_or(""),
            block: 0,
            spread: false,
            result: Ty::Unknown,
            conditions: Vec::new(),
            watched: Vec::new(),
            placed: Vec::new(),
            depth: 0,
            size: 0,
        }
    }

    /// Starts on a new clause or rule.
    pub fn begin(&mut self, place: Place) {
        self.locals.clear();
        self.conditions.clear();
        self.watched.clear();
        (self.block, self.depth, self.size) = (place.block, 0, 0);
    }

    pub fn show(&mut self, place: Place, shown: Shown) {
        self.placed.push(Placed { place, of: self.defining, shown });
    }

    pub fn take_generics(&mut self, generics: &syn::Generics) {
        self.generics = generics
            .type_params()
            .map(|parameter| (parameter.ident.to_string(), Ty::Unknown))
            .collect();
        for (index, parameter) in generics.type_params().enumerate() {
            let clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
            let further = clauses.filter_map(|predicate| match predicate {
                syn::WherePredicate::Type(bound)
                    if strachey_notation::type_name(&bound.bounded_ty)
                        == Some(&parameter.ident) =>
                {
                    Some(&bound.bounds)
                }
                _ => None,
            });
            self.generics[index].1 = self.bounded(parameter.bounds.iter().chain(further.flatten()));
        }
    }

    /// Runs `work` one level deeper, and then forgets the variables that it bound.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Set<T>) -> Set<T> {
        let bound = self.locals.len();
        let result = self.deeper(work);
        self.locals.truncate(bound);
        result
    }

    /// Runs `work` one level deeper, unless that is too deep to show.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Set<T>) -> Set<T> {
        self.size += 1;
        if self.depth == DEPTH || self.size > SIZE {
            return formless("its size");
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    pub fn local(&mut self, name: &str) -> Option<Term> {
        self.watched
            .iter_mut()
            .filter(|(watched, _)| watched == name)
            .for_each(|(_, used)| *used = true);
        self.locals.iter().rev().find(|local| local.name == name).map(|local| local.term.clone())
    }

    fn is_taken(&self, shown: &str) -> bool {
        self.locals.iter().any(|local| local.shown == shown)
    }

    /// Brings a variable into scope. One that would hide another gets a prime, so that a letter has one meaning.
    pub fn bind(&mut self, name: &str, ty: Ty) -> Term {
        self.bind_as(name, name.trim_start_matches('_'), ty)
    }

    pub fn bind_as(&mut self, name: &str, wanted: &str, ty: Ty) -> Term {
        let mut shown = wanted.to_owned();
        for attempt in 1.. {
            if !self.is_taken(&shown) && (attempt == 1 || !self.is_written(&shown)) {
                break;
            }
            shown = if attempt < 4 {
                shown + "_"
            } else {
                format!("{}{}", wanted.trim_end_matches('_'), attempt)
            };
        }
        let term = Term::atom(variable(&shown)).typed(ty);
        self.locals.push(Local { name: name.to_owned(), shown, term: term.clone() });
        term
    }

    /// Makes a variable stand for a term, which is shown in its place.
    pub fn alias(&mut self, name: &str, term: Term) {
        self.locals.push(Local { name: name.to_owned(), shown: String::new(), term });
    }

    /// A variable that the Rust does not have.
    pub fn fresh(&mut self, ty: &Ty) -> Term {
        self.fresh_from(ty, None)
    }

    /// The same, with the number of its place in a form if that is free.
    pub fn fresh_from(&mut self, ty: &Ty, place: Option<usize>) -> Term {
        let stem = self.metavariable(ty);
        let numbered = place.into_iter().chain(1..50).map(|number| format!("{stem}{number}"));
        // Beside the author's a₁, a made-up variable is a₂ and not a.
        let plain = (place.is_none()
            && !self.is_written(&format!("{stem}1"))
            && !self.is_written(&format!("{stem}2")))
        .then(|| stem.clone());
        let name = plain
            .into_iter()
            .chain(numbered)
            .find(|name| !self.is_taken(name) && !self.is_written(name));
        self.bind_as("", &name.unwrap_or(stem), ty.clone())
    }

    fn is_written(&self, word: &str) -> bool {
        self.text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|written| written == word)
    }
}
