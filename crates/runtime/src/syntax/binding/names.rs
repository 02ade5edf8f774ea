//! The names in a value of any domain, and in all that a rule has met.

use super::{Atom, Sorted, Summary, summary};
use crate::syntax::tree::shallow;
use crate::syntax::{Phrase, Tree};
use crate::{Name, Set, Show};
use rustc_hash::FxHashSet;

/// Gathers the free names of some values.
#[derive(Default)]
pub struct Names {
    atoms: FxHashSet<Atom>,
    /// Words whose sort is not known.
    words: FxHashSet<Name>,
    /// Whether some value, such as a function, cannot say what names it holds.
    is_partial: bool,
    /// Whether the words come from how a value prints.
    pub(crate) is_guessed: bool,
    /// Whether a name too many would be wrong, and not just lead to a needless renaming.
    pub(crate) is_exact: bool,
    /// The shared values that have been looked through.
    seen: FxHashSet<usize>,
    /// The outermost phrases, where those are gathered in place of names.
    phrases: Option<Vec<Tree>>,
}

impl Names {
    pub fn add(&mut self, atom: Atom) {
        if !self.takes(|| Tree::Atom(atom)) {
            self.atoms.insert(atom);
        }
    }

    /// Adds a phrase and says so, if phrases are being gathered.
    pub(crate) fn takes(&mut self, phrase: impl FnOnce() -> Tree) -> bool {
        self.phrases.as_mut().map(|all| all.push(phrase())).is_some()
    }

    pub(crate) fn wants_phrases(&self) -> bool {
        self.phrases.is_some()
    }

    pub(crate) fn add_all(&mut self, names: &Summary) {
        self.atoms.extend(names.free().iter().chain(&names.exports));
    }

    /// Adds what may be a name of any sort.
    pub(crate) fn add_word(&mut self, word: Name) {
        self.words.insert(word);
    }

    pub(crate) fn add_unknown(&mut self) {
        self.is_partial = true;
    }

    /// Looks through a value, however deep.
    pub fn of(&mut self, value: &(impl Show + ?Sized)) -> &mut Self {
        crate::limits::guarded(|| value.__names(self));
        self
    }

    /// Whether this is the first time that the shared value at an address is met.
    pub(crate) fn is_new<T: ?Sized>(&mut self, shared: *const T) -> bool {
        self.seen.insert(shared.addr())
    }

    pub(super) fn around(around: &dyn Around) -> Names {
        let mut names = Names::default();
        around.names(&mut names);
        names
    }

    pub(in crate::syntax) fn has(&self, atom: &Atom) -> bool {
        self.atoms.contains(atom) || self.words.contains(&atom.name())
    }

    pub(super) fn is_partial(&self) -> bool {
        self.is_partial
    }
}

/// Adds the names of a phrase.
pub fn note(phrase: &impl Phrase, names: &mut Names) {
    if !names.takes(|| shallow(phrase)) {
        names.add_all(&summary(&shallow(phrase)));
    }
}

/// The outermost phrases, names and integers in a value of any domain.
pub(crate) fn phrases(value: &dyn Show) -> Vec<Tree> {
    let mut names = Names { phrases: Some(Vec::new()), ..Names::default() };
    names.of(value).phrases.take().unwrap_or_default()
}

/// The names of one sort that are free in a value.
#[track_caller]
pub fn free<N: Sorted>(value: &(impl Show + ?Sized)) -> Set<N> {
    let mut names = Names { is_exact: true, ..Names::default() };
    names.of(value);
    assert!(
        !names.is_partial && !names.is_guessed,
        "the free names of `{}` are not known, as it holds a function or a type that is no `#[domain]`",
        value.abridged(80)
    );
    let own = names.atoms.into_iter().filter(|atom| atom.sort() == N::names());
    own.map(|atom| N::from_tree(&Tree::Atom(atom))).collect()
}

/// What a rule has met so far. It grows by pairs, and costs nothing until a name is needed.
pub trait Around {
    fn names(&self, names: &mut Names);

    /// Adds the names of the binders that were opened.
    #[inline(always)]
    fn opened(&self, _: &mut Vec<Atom>) {}
}

/// A value.
pub struct Near<'a, T: ?Sized>(pub &'a T);
/// A value that cannot be looked into.
pub struct Hidden;
/// What was met before a repeated pattern.
pub struct Sealed<A>(pub A);

impl Around for () {
    fn names(&self, _: &mut Names) {}
}

impl Around for Hidden {
    fn names(&self, names: &mut Names) {
        names.add_unknown();
    }
}

impl<T: Show + ?Sized> Around for Near<'_, T> {
    fn names(&self, names: &mut Names) {
        names.of(self.0);
    }
}

impl<A: Around> Around for Sealed<A> {
    fn names(&self, names: &mut Names) {
        self.0.names(names);
    }
}

impl Around for Vec<Atom> {
    fn names(&self, names: &mut Names) {
        names.atoms.extend(self);
    }

    fn opened(&self, all: &mut Vec<Atom>) {
        all.extend(self);
    }
}

impl<A: Around + ?Sized> Around for &A {
    fn names(&self, names: &mut Names) {
        (**self).names(names);
    }

    #[inline(always)]
    fn opened(&self, all: &mut Vec<Atom>) {
        (**self).opened(all);
    }
}

impl<A: Around, B: Around> Around for (A, B) {
    fn names(&self, names: &mut Names) {
        self.0.names(names);
        self.1.names(names);
    }

    #[inline(always)]
    fn opened(&self, all: &mut Vec<Atom>) {
        self.0.opened(all);
        self.1.opened(all);
    }
}
