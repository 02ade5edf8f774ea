//! Substitution, and the renaming of binders that it needs.

use super::scopes::{Group, Part, is_injection};
use super::{Atom, Summary, summary};
use crate::Term;
use crate::limits::guarded;
use crate::syntax::grammar::{Category, Shape, Sort};
use crate::syntax::tree::{Compound, Phrase, Tree, shallow};
use std::rc::Rc;

/// A phrase that is substituted, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a phrase",
    label = "only a phrase can be substituted"
)]
pub trait Replacement {
    #[doc(hidden)]
    fn tree(&self) -> Tree;
}

#[diagnostic::do_not_recommend]
impl<T: Phrase> Replacement for &T {
    fn tree(&self) -> Tree {
        shallow(*self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Phrase> Replacement for Term<T> {
    fn tree(&self) -> Tree {
        shallow(self)
    }
}

/// Binding occurrences, each with its new name.
pub(super) type Renaming = Vec<(Atom, Atom)>;

/// What is put for a name.
#[derive(Clone)]
struct Entry {
    old: Atom,
    new: Tree,
    names: Rc<Summary>,
}

#[derive(Clone, Default)]
pub(super) struct Substitution {
    entries: Vec<Entry>,
    /// Whether binders get back the names that the program gave them, where that captures nothing.
    restores: bool,
    /// Why something could not be put in.
    fault: Rc<std::cell::OnceCell<String>>,
}

/// The phrase with each of the trees for its name, all at once. Of two for one name the first counts.
#[track_caller]
pub(in crate::syntax) fn substitute(
    tree: &Tree,
    pairs: impl IntoIterator<Item = (Atom, Tree)>,
) -> Tree {
    let entries =
        pairs.into_iter().map(|(old, new)| Entry { old, names: summary(&new), new }).collect();
    let substitution = Substitution { entries, ..Substitution::default() };
    let new = substitution.apply(tree, &[]);
    if let Some(fault) = substitution.fault.get() {
        panic!("{fault}");
    }
    new
}

/// An equal phrase whose binders are spelt as the program has them, as far as may be.
pub(in crate::syntax) fn restored(tree: &Tree) -> Tree {
    Substitution { restores: true, ..Substitution::default() }.apply(tree, &[])
}

fn through(renaming: &[(Atom, Atom)], atom: Atom) -> Atom {
    renaming.iter().find(|(old, _)| *old == atom).map_or(atom, |(_, new)| *new)
}

impl Substitution {
    fn find(&self, atom: &Atom) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.old == *atom)
    }

    /// `offered` renames the binding occurrences that the phrase offers to a node further out.
    fn apply(&self, tree: &Tree, offered: &[(Atom, Atom)]) -> Tree {
        if let Tree::Handle(_) = tree {
            let names = summary(tree);
            let is_touched = self.entries.iter().any(|entry| names.has(&entry.old))
                || (self.restores && names.is_renamed)
                || offered.iter().any(|(old, _)| names.exports.contains(old));
            if !is_touched {
                return tree.clone();
            }
        }
        guarded(|| match tree.opened() {
            Tree::Many(items) => {
                Tree::Many(items.iter().map(|item| self.apply(item, offered)).collect())
            }
            Tree::Atom(atom) => self.at_use(*atom, None).unwrap_or_else(|| tree.clone()),
            Tree::Node(node, place) => {
                let entry = node.variable().and_then(|atom| self.find(&atom));
                if let Some(new) = entry.and_then(|entry| fitted(entry, node.category)) {
                    return new;
                }
                let groups = node.groups();
                self.rebuilt(node, &groups, &self.renamings(node, &groups, offered), offered)
                    .at(*place)
            }
            _ => tree.clone(),
        })
    }

    /// The name to put where only a name can stand.
    fn at_use(&self, atom: Atom, within: Option<&Compound>) -> Option<Tree> {
        let new = &self.find(&atom)?.new;
        let name = match new.opened() {
            Tree::Atom(name) => Some(*name),
            Tree::Node(node, _) if !atom.is_plain() => node.variable(),
            _ => None,
        };
        match name.filter(|name| name.sort() == atom.sort()) {
            Some(name) => Some(name.to_tree()),
            None if atom.is_plain() => None,
            None => {
                let place = within.map_or(String::new(), |node| {
                    format!(
                        " in `{}`",
                        Tree::node(node.category, node.number, node.children.to_vec()).text()
                    )
                });
                self.fault.get_or_init(|| format!(
                    "cannot substitute `{}` for `{}`{place}, where only a name of the sort `{}` can stand",
                    new.text(),
                    atom.name(),
                    atom.sort().name
));
                None
            }
        }
    }

    /// The new names of the binders that would capture something, or that can be restored.
    fn renamings(
        &self,
        node: &Compound,
        groups: &[Group],
        offered: &[(Atom, Atom)],
    ) -> Vec<Renaming> {
        let mut taken: Vec<Atom> = groups
            .iter()
            .flat_map(|group| &group.names)
            .flat_map(|atom| [*atom, through(offered, *atom)])
            .collect();
        let rename = |group: &Group| {
            let mut renaming = Renaming::new();
            for &old in &group.names {
                let is_open = |atom: &Atom| {
                    !taken.contains(atom) && !self.would_capture(node, groups, group, atom)
                };
                let new = if node.exports(group.field) {
                    through(offered, old)
                } else if through(&renaming, old) != old {
                    continue;
                } else if self.restores && is_open(&old.original()) {
                    old.original()
                } else if self.would_capture(node, groups, group, &old) {
                    old.renamed(|atom| {
                        !is_open(atom)
                            || self.mentions(atom)
                            || node.parts().any(|part| summary(part.tree).has(atom))
                    })
                } else {
                    continue;
                };
                taken.push(new);
                renaming.extend((new != old).then_some((old, new)));
            }
            renaming
        };
        groups.iter().map(rename).collect()
    }

    fn mentions(&self, atom: &Atom) -> bool {
        self.entries.iter().any(|entry| entry.old == *atom || entry.names.has(atom))
    }

    /// Whether a name will be free in a group's scope, coming from outside the node.
    pub(super) fn would_capture(
        &self,
        node: &Compound,
        groups: &[Group],
        group: &Group,
        atom: &Atom,
    ) -> bool {
        node.parts().any(|part| {
            if !node.reaches(group, part) && !group.holds(part)
                || node.declares(part.field) && node.atom(part).is_some()
            {
                return false;
            }
            let names = summary(part.tree);
            let is_outer = |atom: &Atom| {
                names.has(atom)
                    && !groups.iter().any(|own| own.names.contains(atom) && node.reaches(own, part))
            };
            (node.reaches(group, part) || names.nests)
                && (is_outer(atom) && self.find(atom).is_none()
                    || self
                        .entries
                        .iter()
                        .any(|entry| entry.names.has(atom) && is_outer(&entry.old)))
        })
    }

    /// The node with this substitution made in its parts, and the binders of each group renamed.
    pub(super) fn rebuilt(
        &self,
        node: &Compound,
        groups: &[Group],
        renamings: &[Renaming],
        offered: &[(Atom, Atom)],
    ) -> Tree {
        let part = |part: Part| {
            let own = groups
                .iter()
                .position(|group| group.holds(part))
                .map_or(offered, |at| &renamings[at]);
            let mut inner = std::borrow::Cow::Borrowed(self);
            for (group, renaming) in
                groups.iter().zip(renamings).filter(|(group, _)| node.reaches(group, part))
            {
                let entries = &mut inner.to_mut().entries;
                entries.retain(|entry| !group.names.contains(&entry.old));
                entries.extend(renaming.iter().map(|&(old, new)| Entry {
                    old,
                    new: Tree::Atom(new),
                    names: summary(&Tree::Atom(new)),
                }));
            }
            match node.atom(part) {
                Some(atom) if node.declares(part.field) => through(own, atom).to_tree(),
                Some(atom) => inner.at_use(atom, Some(node)).unwrap_or_else(|| part.tree.clone()),
                None => inner.apply(part.tree, own),
            }
        };
        let children = node.children.iter().enumerate().map(|(field, child)| match child {
            Tree::Many(items) => Tree::Many(
                items
                    .iter()
                    .enumerate()
                    .map(|(item, tree)| part(Part { field, item, tree }))
                    .collect(),
            ),
            tree => part(Part { field, item: 0, tree }),
        });
        Tree::node(node.category, node.number, children.collect())
    }
}

/// What is put in, as a phrase of a category. A form that is written as just its field is added or dropped for that.
fn fitted(entry: &Entry, category: &'static Category) -> Option<Tree> {
    let Tree::Node(new, _) = entry.new.opened() else { return None };
    if new.category == category {
        return Some(entry.new.clone());
    }
    if entry.old.is_plain() {
        return None;
    }
    let inner = new.injected().filter(
        |inner| matches!(inner.opened(), Tree::Node(inner, _) if inner.category == category),
    );
    inner.cloned().or_else(|| {
        let takes = |form: &crate::syntax::grammar::Form| {
            is_injection(form)
                && form.fields[0].shape == Shape::One
                && (form.fields[0].sort)() == Sort::Category(new.category)
        };
        Some(Tree::node(category, category.forms.iter().position(takes)?, vec![entry.new.clone()]))
    })
}
