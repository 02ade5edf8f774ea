//! What one node binds, and where.

use super::{Atom, Variable, summary};
use crate::syntax::grammar::{Element, solid};
use crate::syntax::tree::{Compound, Tree};

/// A phrase or name in a field.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub field: usize,
    /// Its place in a list.
    pub item: usize,
    pub tree: &'a Tree,
}

/// Names that are bound together: those of a field, or of one item of a sequential field.
pub(super) struct Group {
    pub field: usize,
    pub item: Option<usize>,
    pub names: Vec<Atom>,
}

impl Group {
    pub fn holds(&self, part: Part) -> bool {
        self.field == part.field && self.item.is_none_or(|item| item == part.item)
    }
}

impl Compound {
    pub(super) fn parts(&self) -> impl Iterator<Item = Part<'_>> + Clone {
        self.children.iter().enumerate().flat_map(|(field, child)| {
            child.items().iter().enumerate().map(move |(item, tree)| Part { field, item, tree })
        })
    }

    /// Whether this node binds the names of a field.
    pub(super) fn consumes(&self, field: usize) -> bool {
        let form = self.form();
        form.binds.iter().any(|(binder, _)| *binder == field) || form.sequential.contains(&field)
    }

    /// Whether the names that a field offers are left for a node further out to bind.
    pub(super) fn exports(&self, field: usize) -> bool {
        self.form().exports.contains(&field) || !self.consumes(field)
    }

    /// Whether a name that stands in this field is a binding occurrence, and no use.
    pub(super) fn declares(&self, field: usize) -> bool {
        self.consumes(field) || self.form().exports.contains(&field)
    }

    /// The name that a part is. A plain one counts only in a `variable` or a binder.
    pub(super) fn atom(&self, part: Part) -> Option<Atom> {
        match part.tree {
            Tree::Atom(atom) => Some(*atom),
            Tree::Name(name) if self.form().variable || self.declares(part.field) => {
                Some(name.atom())
            }
            _ => None,
        }
    }

    /// The binding occurrences that a part offers, in order.
    pub(super) fn offered(&self, part: Part) -> Vec<Atom> {
        match self.atom(part) {
            Some(atom) => self.declares(part.field).then_some(atom).into_iter().collect(),
            None => summary(part.tree).exports.clone(),
        }
    }

    /// Its groups. A later one hides an earlier.
    pub(super) fn groups(&self) -> Vec<Group> {
        let (form, mut groups) = (self.form(), Vec::<Group>::new());
        for &field in form.binds.iter().map(|(binder, _)| binder).chain(form.sequential) {
            let parts = self.parts().filter(|part| part.field == field);
            if groups.iter().any(|group| group.field == field) {
            } else if form.sequential.contains(&field) {
                groups.extend(parts.map(|part| Group {
                    field,
                    item: Some(part.item),
                    names: self.offered(part),
                }));
            } else {
                groups.push(Group {
                    field,
                    item: None,
                    names: parts.flat_map(|part| self.offered(part)).collect(),
                });
            }
        }
        groups
    }

    /// Whether a part lies in a group's scope.
    pub(super) fn reaches(&self, group: &Group, part: Part) -> bool {
        self.form().binds.contains(&(group.field, part.field))
            || (group.field == part.field && group.item.is_some_and(|item| item < part.item))
    }

    /// The names that may be bound in a field.
    pub(in crate::syntax) fn bound_in(&self, field: usize) -> Vec<Atom> {
        let last = Part { field, item: usize::MAX, tree: &self.children[field] };
        self.groups()
            .into_iter()
            .filter(|group| self.reaches(group, last))
            .flat_map(|group| group.names)
            .collect()
    }

    /// The one field of a form that is written as just that field.
    pub(super) fn injected(&self) -> Option<&Tree> {
        match &self.children[..] {
            [only] if is_injection(self.form()) && !matches!(only, Tree::Many(_)) => Some(only),
            _ => None,
        }
    }

    /// The name, if this is a form for which a phrase can be substituted.
    pub(super) fn variable(&self) -> Option<Atom> {
        let is_variable = self.form().variable || self.injected().is_some() && !self.declares(0);
        self.parts().next().filter(|_| is_variable).and_then(|part| self.atom(part))
    }
}

pub(in crate::syntax) fn is_injection(form: &crate::syntax::grammar::Form) -> bool {
    form.fields.len() == 1
        && solid(form.spellings[0]).all(|element| matches!(element, Element::Field(_)))
}
