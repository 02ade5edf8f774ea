//! Gives a binder a name that clashes with nothing, when a rule's pattern goes under it.

use super::rewrite::{Renaming, Substitution};
use super::scopes::Group;
use super::{Around, Atom, Names, summary};
use crate::syntax::tree::{Compound, shallow};
use crate::syntax::{Phrase, Tree};
use std::any::Any;
use std::cell::{OnceCell, RefCell};

/// A category with a form that binds names of a declared sort.
pub trait Binds: Phrase {
    /// Whether this phrase is of such a form.
    fn binds(&self) -> bool;
}

/// Keeps renamed phrases for as long as a relation's rules borrow from them.
#[derive(Default)]
pub struct Copies(OnceCell<Box<Frame>>);

#[derive(Default)]
struct Frame(elsa::FrozenVec<Box<dyn Any>>);

thread_local! {
    /// The opened names that the rules under way will put in their results, each with the address of its frame.
    static EXPOSED: RefCell<Vec<(usize, Atom)>> = const { RefCell::new(Vec::new()) };
}

impl Frame {
    fn id(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        EXPOSED.with_borrow_mut(|all| all.retain(|(owner, _)| *owner != self.id()));
    }
}

impl Copies {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.0.get().map_or(0, |frame| frame.0.len())
    }

    fn frame(&self) -> &Frame {
        self.0.get_or_init(Box::default)
    }
}

/// A field that a pattern looks at.
pub struct Look {
    pub field: &'static str,
    /// The names that it must bind, if the rule knows them already.
    pub wanted: Option<Tree>,
    /// Whether the rule's result is made from it.
    pub is_exposed: bool,
}

/// A phrase that a pattern takes apart. Only one that [`Binds`] has the inherent method.
pub struct Open<T>(pub T);

impl<'a, T: Binds> Open<&'a T> {
    /// The phrase, renamed if need be, and the names that it binds. `looks` gives nothing for another constructor.
    pub fn opened(
        self,
        copies: &'a Copies,
        around: &dyn Around,
        looks: impl FnOnce(&T) -> Option<Vec<Look>>,
    ) -> (&'a T, Vec<Atom>) {
        let Some(looks) = self.0.binds().then(|| looks(self.0)).flatten() else {
            return (self.0, Vec::new());
        };
        let tree = shallow(self.0);
        let node = tree.as_node();
        // Such a name may leave its scope, as in a label of the π-calculus, and meet the rest of the derivation.
        let is_exposed =
            looks.iter().any(|look| look.is_exposed && node.consumes(node.field(look.field)));
        let owner = is_exposed.then(|| copies.frame().id());
        let taken = || {
            let mut names =
                if is_exposed { super::fresh::with_roots(around) } else { Names::around(around) };
            EXPOSED.with_borrow(|all| {
                all.iter()
                    .filter(|(other, _)| owner.is_some_and(|own| own != *other))
                    .for_each(|(_, atom)| names.add(*atom))
            });
            names
        };
        let (new, names) = renamed(node, &looks, &taken);
        for entry in
            owner.into_iter().flat_map(|owner| names.iter().map(move |atom| (owner, *atom)))
        {
            EXPOSED.with_borrow_mut(|all| all.extend((!all.contains(&entry)).then_some(entry)));
        }
        let copy = new
            .and_then(|new| copies.frame().0.push_get(Box::new(T::from_tree(&new))).downcast_ref());
        (copy.unwrap_or(self.0), names)
    }
}

pub trait Unbinding<'a, T: ?Sized + 'a>: Sized {
    fn opened(
        self,
        _: &'a Copies,
        _: &impl Sized,
        _: impl FnOnce(&T) -> Option<Vec<Look>>,
    ) -> (&'a T, ());
}

impl<'a, T: ?Sized> Unbinding<'a, T> for Open<&'a T> {
    #[inline(always)]
    fn opened(
        self,
        _: &'a Copies,
        _: &impl Sized,
        _: impl FnOnce(&T) -> Option<Vec<Look>>,
    ) -> (&'a T, ()) {
        (self.0, ())
    }
}

/// A node whose binders around a field clash with none of these names, if it has to change for that.
pub(in crate::syntax) fn opened(
    node: &Compound,
    field: &'static str,
    around: &dyn Around,
) -> (Option<Tree>, Vec<Atom>) {
    renamed(node, &[Look { field, wanted: None, is_exposed: false }], &|| Names::around(around))
}

fn renamed(
    node: &Compound,
    looks: &[Look],
    around: &dyn Fn() -> Names,
) -> (Option<Tree>, Vec<Atom>) {
    let (form, groups, none) = (node.form(), node.groups(), Substitution::default());
    let look = |field: usize| looks.iter().find(|look| look.field == form.fields[field].name);
    let is_seen = |group: &Group| {
        let scopes =
            form.binds.iter().filter(|(binder, _)| *binder == group.field).map(|(_, scope)| *scope);
        !node.exports(group.field) && scopes.chain([group.field]).any(|field| look(field).is_some())
    };
    let (around, mut bound, mut renamings) =
        (std::cell::LazyCell::new(around), Vec::<Atom>::new(), Vec::new());
    let is_own = |atom: &Atom| groups.iter().any(|group| group.names.contains(atom));
    for group in &groups {
        let wanted =
            look(group.field).and_then(|look| look.wanted.as_ref()).map(binders).filter(|wanted| {
                let is_open = |(old, new): (&Atom, &Atom)| {
                    old.sort() == new.sort()
                        && !bound.contains(new)
                        && !none.would_capture(node, &groups, group, new)
                };
                group.item.is_none()
                    && repetitions(wanted) == repetitions(&group.names)
                    && group.names.iter().zip(wanted).all(is_open)
            });
        let (mut renaming, earlier) = (Renaming::new(), bound.len());
        for (at, old) in group.names.iter().enumerate().filter(|(at, old)| {
            is_seen(group) && !old.is_plain() && !group.names[..*at].contains(old)
        }) {
            let is_taken = |atom: &Atom| {
                around.has(atom)
                    || bound.contains(atom)
                    || is_own(atom) && atom != old
                    || none.would_capture(node, &groups, group, atom)
            };
            let new = match &wanted {
                Some(wanted) => wanted[at],
                None if around.is_partial() => {
                    old.spelt(super::fresh::unused(old.sort(), &is_taken).name())
                }
                None if around.has(old) || bound.contains(old) => old.renamed(is_taken),
                None => *old,
            };
            bound.push(new);
            renaming.extend((new != *old).then_some((*old, new)));
        }
        // A later group that is left as it is must not take over a name that was asked for.
        let is_hidden = |new: &Atom| {
            !group.names.contains(new)
                && groups.iter().any(|other| !is_seen(other) && other.names.contains(new))
        };
        if bound[earlier..].iter().any(is_hidden) {
            renaming.clear();
        }
        renamings.push(renaming);
    }
    (
        renamings
            .iter()
            .any(|own| !own.is_empty())
            .then(|| none.rebuilt(node, &groups, &renamings, &[])),
        bound,
    )
}

/// The names that a name, a pattern or a list of either would bind.
fn binders(tree: &Tree) -> Vec<Atom> {
    let of = |item: &Tree| {
        if let Tree::Atom(atom) = item { vec![*atom] } else { summary(item).exports.clone() }
    };
    tree.items().iter().flat_map(of).collect()
}

/// Where each name first stands.
fn repetitions(names: &[Atom]) -> Vec<Option<usize>> {
    names.iter().map(|name| names.iter().position(|own| own == name)).collect()
}
