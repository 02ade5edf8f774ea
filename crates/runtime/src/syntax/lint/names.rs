//! The traps of plain `Name`, which has one name space and is renamed only in binders and variables.

use super::Warning;
use crate::syntax::grammar::{Category, Element, Form, Slot, Sort, reachable, solid};

/// The symbols after which a name is taken for a label.
const SELECTORS: [&str; 5] = [".", "#", "->", "::", "`"];

fn is_plain(form: &Form, field: usize) -> bool {
    (form.fields[field].sort)() == Sort::Name
}

fn forms(categories: &[&'static Category]) -> Vec<(&'static Category, &'static Form)> {
    let own = |category: &&'static Category| std::iter::repeat(*category).zip(category.forms);
    categories.iter().flat_map(own).collect()
}

/// Whether a field that binds holds plain names, itself or as a pattern does.
fn binds_plainly(form: &Form, field: usize) -> bool {
    let exports = |(_, form): &(_, &Form)| form.exports.iter().any(|at| is_plain(form, *at));
    is_plain(form, field) || forms(&reachable((form.fields[field].sort)())).iter().any(exports)
}

/// The warnings that the binders of a category give rise to.
pub(super) fn warnings(category: &'static Category) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let Some(binder) = category
        .forms
        .iter()
        .find(|form| form.binds.iter().any(|(field, _)| binds_plainly(form, *field)))
    else {
        return warnings;
    };
    let all = forms(&reachable(Sort::Category(category)));
    let mut variables = all.iter().filter(|(_, form)| form.variable && is_plain(form, 0));
    let Some((home, variable)) = variables.next() else { return warnings };
    for (other, form) in variables.filter(|(other, _)| other != home) {
        let mut both = [variable.name, form.name];
        both.sort_unstable();
        let message = format!("the variables `{}` and `{}` share one name space", both[0], both[1]);
        let (at, line) =
            if both[0] == form.name { (other, form.line) } else { (home, variable.line) };
        warnings.push(Warning {
            note: Some(format!(
                "`{}` binds both, and a substitution for one stops there",
                binder.name
            )),
            ..Warning::new(at, line, message, "declare a sort of names for each with `#[name]`")
        });
    }
    let scopes = category.forms.iter().flat_map(|form| {
        let plain = form.binds.iter().filter(|(field, _)| binds_plainly(form, *field));
        plain.flat_map(|(_, scope)| reachable((form.fields[*scope].sort)()))
    });
    let mut scopes = Vec::from_iter(scopes);
    scopes.sort_by_key(|scope| scope.id());
    scopes.dedup();
    for (owner, form) in forms(&scopes) {
        if may_use_variable(owner, form) && holds(owner, home) {
            let message = format!("the `Name` in `{}` is not renamed with its binder", form.name);
            let hint = "declare sorts of names with `#[name]`: that of the variables for a use of one, and another for a label";
            let note = format!(
                "`free`, `substitute` and `alpha_eq` see a name only in `{}`",
                variable.name
            );
            warnings.push(Warning {
                note: Some(note),
                ..Warning::new(owner, form.line, message, hint)
            });
        }
    }
    warnings
}

/// A name in a category that has nothing to do with the variables, such as a base type's, is no use of one.
fn holds(owner: &'static Category, home: &'static Category) -> bool {
    reachable(Sort::Category(owner)).contains(&home)
}

/// Whether a form has a plain name that it does not bind, and that does not look like a label.
fn may_use_variable(category: &Category, form: &Form) -> bool {
    // A struct such as `{0} = {1}` is an item of a record.
    if form.variable || category.forms.len() == 1 {
        return false;
    }
    let is_bound = |slot: &Slot| {
        form.binds.iter().any(|(binder, _)| *binder == slot.field)
            || form.exports.contains(&slot.field)
    };
    let mut selected = false;
    let flat = solid(form.spellings[0]).flat_map(|element| match element {
        Element::Optional(inside) => Vec::from_iter(solid(inside)),
        other => vec![other],
    });
    Vec::from_iter(flat).into_iter().any(|element| {
        let is_label = std::mem::replace(
            &mut selected,
            matches!(element, Element::Token(token) if SELECTORS.contains(token)),
        );
        matches!(element, Element::Field(slot) if is_plain(form, slot.field) && !is_bound(slot) && !is_label)
    })
}
