//! Free variables, substitution and α-equivalence, from the `variable` and `binds` options of forms.

use super::tree::{Compound, Tree};
use crate::limits::guarded;
use crate::{Name, Set};

fn names(tree: &Tree) -> impl Iterator<Item = Name> {
    tree.items()
        .iter()
        .filter_map(|item| if let Tree::Name(name) = item { Some(*name) } else { None })
}

/// The names that a node binds in one of its fields.
fn bound_in(node: &Compound, field: usize) -> impl Iterator<Item = Name> {
    let binders = node.form().binds.iter().filter(move |(_, scope)| *scope == field);
    binders.flat_map(|(binder, _)| names(&node.children[*binder]))
}

fn variable(node: &Compound) -> Option<Name> {
    node.form().variable.then(|| names(&node.children[0]).next()).flatten()
}

pub(super) fn free(tree: &Tree) -> Set<Name> {
    guarded(|| match tree {
        Tree::Many(items) => items.iter().fold(Set::new(), |all, item| all.union(free(item))),
        Tree::Node(node, _) if let Some(name) = variable(node) => Set::new().with(name),
        Tree::Node(node, _) => {
            node.children.iter().enumerate().fold(Set::new(), |all, (field, child)| {
                all.union(bound_in(node, field).fold(free(child), |free, name| free.without(name)))
            })
        }
        _ => Set::new(),
    })
}

pub(super) fn substitute(tree: &Tree, name: Name, replacement: &Tree) -> Tree {
    let replace = |occurrence: &Compound| match replacement {
        Tree::Node(new, _) if new.category == occurrence.category => Some(replacement.clone()),
        _ => None,
    };
    Substitution { name, free: free(replacement), replace: &replace }.apply(tree)
}

fn rename(tree: &Tree, old: Name, new: Name) -> Tree {
    let replace = |occurrence: &Compound| {
        Some(Tree::node(occurrence.category, occurrence.number, vec![Tree::Name(new)]))
    };
    Substitution { name: old, free: Set::new().with(new), replace: &replace }.apply(tree)
}

struct Substitution<'a> {
    name: Name,
    /// The free variables of what is put in.
    free: Set<Name>,
    replace: &'a dyn Fn(&Compound) -> Option<Tree>,
}

impl Substitution<'_> {
    fn apply(&self, tree: &Tree) -> Tree {
        guarded(|| match tree {
            Tree::Many(items) => Tree::Many(items.iter().map(|item| self.apply(item)).collect()),
            Tree::Node(node, _) if variable(node) == Some(self.name) => {
                (self.replace)(node).unwrap_or_else(|| tree.clone())
            }
            Tree::Node(node, place) => {
                let mut children = node.children.to_vec();
                let reached = |field: usize| bound_in(node, field).all(|bound| bound != self.name);
                for &(binder, scope) in
                    node.form().binds.iter().filter(|(_, scope)| reached(*scope))
                {
                    let capturing: Vec<Name> =
                        names(&children[binder]).filter(|bound| self.free.has(bound)).collect();
                    if !capturing.is_empty() && free(&children[scope]).has(self.name) {
                        capturing
                            .into_iter()
                            .for_each(|old| self.freshen(node, &mut children, binder, old));
                    }
                }
                let children = children.iter().enumerate().map(|(field, child)| {
                    if reached(field) { self.apply(child) } else { child.clone() }
                });
                Tree::node(node.category, node.number, children.collect()).at(*place)
            }
            leaf => leaf.clone(),
        })
    }

    /// Renames one binder, in its own field and in all its scopes.
    fn freshen(&self, node: &Compound, children: &mut [Tree], binder: usize, old: Name) {
        let taken = children.iter().fold(self.free.with(self.name), |taken, child| {
            taken.union(free(child)).union(Set::from_iter(names(child)))
        });
        let new = old.fresh(|name| taken.has(name));
        let swap = |item: &Tree| {
            if matches!(item, Tree::Name(name) if *name == old) {
                Tree::Name(new)
            } else {
                item.clone()
            }
        };
        children[binder] = match &children[binder] {
            Tree::Many(items) => Tree::Many(items.iter().map(swap).collect()),
            single => swap(single),
        };
        for (_, scope) in node.form().binds.iter().filter(|(other, _)| *other == binder) {
            children[*scope] = rename(&children[*scope], old, new);
        }
    }
}

pub(super) fn alpha_eq(a: &Tree, b: &Tree) -> bool {
    alike(a, b, &mut Vec::new())
}

/// `bound` pairs the binders of the two sides that are in scope, innermost last.
fn alike(a: &Tree, b: &Tree, bound: &mut Vec<(Name, Name)>) -> bool {
    guarded(|| match (a, b) {
        (Tree::Int(a), Tree::Int(b)) => a == b,
        (Tree::Name(a), Tree::Name(b)) => a == b,
        (Tree::Text(a), Tree::Text(b)) => a == b,
        (Tree::Bool(a), Tree::Bool(b)) => a == b,
        (Tree::Many(a), Tree::Many(b)) => {
            a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| alike(a, b, bound))
        }
        (Tree::Opaque(..), Tree::Opaque(..)) => printed(a) == printed(b),
        (Tree::Node(a, _), Tree::Node(b, _)) if a.number == b.number => {
            match variable(a).zip(variable(b)) {
                Some((x, y)) => bound
                    .iter()
                    .rfind(|(left, right)| *left == x || *right == y)
                    .map_or(x == y, |pair| *pair == (x, y)),
                None => a.children.iter().zip(b.children.iter()).enumerate().all(
                    |(field, (left, right))| {
                        if a.form().binds.iter().any(|(binder, _)| *binder == field) {
                            return left.items().len() == right.items().len();
                        }
                        let depth = bound.len();
                        bound.extend(bound_in(a, field).zip(bound_in(b, field)));
                        let same = alike(left, right, bound);
                        bound.truncate(depth);
                        same
                    },
                ),
            }
        }
        _ => false,
    })
}

fn printed(tree: &Tree) -> String {
    let mut out = crate::Printer::new();
    super::printer::print(tree, &mut out);
    out.into_text()
}
