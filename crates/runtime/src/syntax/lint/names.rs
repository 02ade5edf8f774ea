//! The traps of plain `Name`, which has one name space and is renamed only in binders and variables.

use super::Warning;
use crate::syntax::grammar::{Category, Element, Form, Shape, Sort, reachable};

/// The symbols after which a name is taken for a label.
const SELECTORS: [&str; 5] = [".", "#", "->", "::", "`"];
const ASSIGNMENTS: [&str; 3] = [":=", "<-", "←"];

type Owned = (&'static Category, &'static Form);

fn sort(form: &Form, field: usize) -> Sort {
    (form.fields[field].sort)()
}

fn forms(root: Sort) -> Vec<Owned> {
    let own = |category: &'static Category| std::iter::repeat(category).zip(category.forms);
    reachable(root).into_iter().flat_map(own).collect()
}

/// The fields in which a form binds plain names, itself or through a pattern.
fn scopes(form: &Form) -> impl Iterator<Item = usize> {
    let exports = |(_, form): &Owned| form.exports.iter().any(|at| sort(form, *at) == Sort::Name);
    let is_plain = move |binder| binder == Sort::Name || forms(binder).iter().any(exports);
    form.binds.iter().filter(move |(binder, _)| is_plain(sort(form, *binder))).map(|bind| bind.1)
}

/// The warnings about the grammar of a category.
pub(super) fn warnings(root: &'static Category) -> Vec<Warning> {
    let all = forms(Sort::Category(root));
    let binders = Vec::from_iter(all.iter().map(|own| own.1).filter(|f| scopes(f).count() > 0));
    let mut variables = all.clone();
    variables.retain(|(_, form)| form.variable && sort(form, 0) == Sort::Name);
    let (Some(binder), Some((_, variable))) = (binders.first(), variables.first()) else {
        return Vec::new();
    };
    let note =
        format!("`free`, `substitute` and `alpha_eq` see a name only in `{}`", variable.name);
    variables.sort_by_key(|(category, form)| (category.file, form.line));
    let shared = variables.windows(2).filter(|pair| pair[0].0 != pair[1].0).map(|pair| {
        let ((category, a), (_, b)) = (pair[0], pair[1]);
        let message = format!("the variables `{}` and `{}` share one name space", a.name, b.name);
        let note =
            format!("`{}` binds both, and a substitution for either stops there", binder.name);
        let hint = "declare a sort of names for each with `#[name]`";
        Warning { note: Some(note), ..Warning::new(category, a.line, message, hint) }
    });
    let (mut inside, mut beside) = (Vec::new(), Vec::new());
    for binder in &binders {
        for field in 0..binder.fields.len() {
            let is_scope = scopes(binder).any(|scope| scope == field);
            let held = reachable(sort(binder, field));
            // What annotates a binder and cannot hold a phrase that binds is a type, or the like.
            let is_annotation = || {
                !forms(sort(binder, field)).iter().any(|(_, form)| std::ptr::eq(*form, *binder))
                    && !variables.iter().all(|(home, _)| held.contains(home))
            };
            if is_scope {
                inside.extend(&held);
            } else if is_annotation() {
                beside.extend(&held);
            }
        }
    }
    let exposed = all.iter().filter(|(owner, form)| {
        inside.contains(owner) && !beside.contains(owner) && may_use_variable(owner, form, &all)
    });
    let unseen = exposed.map(|(owner, form)| {
        let message = format!("the `Name` in `{}` is not renamed with its binder", form.name);
        let hint = "declare sorts of names with `#[name]`: that of the variables for a use of one, and another for a label";
        Warning { note: Some(note.clone()), ..Warning::new(owner, form.line, message, hint) }
    });
    shared.chain(unseen).collect()
}

/// Whether a form has a plain name that it does not bind, and that does not look like a label.
fn may_use_variable(category: &'static Category, form: &Form, all: &[Owned]) -> bool {
    let mut elements = super::flat(form.spellings[0]);
    elements.retain(|element| !matches!(element, Element::Space));
    let is_among = |element: &Element, tokens: &[&str]| matches!(element, Element::Token(token) if tokens.contains(token));
    let mut fields = all.iter().flat_map(|(_, form)| form.fields);
    let is_entry = category.forms.len() == 1
        && fields
            .any(|field| field.shape == Shape::Many && (field.sort)() == Sort::Category(category))
        && !elements.iter().any(|element| is_among(element, &ASSIGNMENTS));
    let is_use = |at: usize| {
        let Element::Field(slot) = elements[at] else { return false };
        form.sort(slot) == Sort::Name
            && !form.binds.iter().any(|(binder, _)| *binder == slot.field)
            && !form.exports.contains(&slot.field)
            && !elements[..at].last().is_some_and(|before| is_among(before, &SELECTORS))
    };
    !form.variable && !is_entry && (0..elements.len()).any(is_use)
}
