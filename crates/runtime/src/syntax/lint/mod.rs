//! Finds the traps in the grammars of a program, for `strachey check` to warn of.

mod names;
mod readings;
mod samples;

use super::grammar::{Category, Element, Form, Shape, Sort, reachable};
use crate::site::chapter_path;
#[cfg(test)]
pub(super) use readings::outline;

/// Something that is likely wrong with a declaration.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Warning {
    /// The chapter's path.
    pub file: &'static str,
    /// The line of the category or form.
    pub line: u32,
    /// What is wrong.
    pub message: String,
    /// What shows it, if anything does.
    pub note: Option<String>,
    /// What to do about it.
    pub hint: String,
}

impl Warning {
    fn new(category: &Category, line: u32, message: String, hint: impl Into<String>) -> Warning {
        Warning { file: chapter_path(category.file), line, message, note: None, hint: hint.into() }
    }
}

/// The warnings about these categories, in the order of the chapters' names and lines.
pub fn warnings(categories: &[&'static Category]) -> Vec<Warning> {
    let mut warnings = readings::warnings(categories);
    for category in categories.iter().filter(|category| category.parser.is_none()) {
        warnings.extend(endless(category));
        warnings.extend(category.forms.iter().filter_map(|form| decimal(category, form)));
        warnings.extend(names::warnings(category));
    }
    warnings.sort_by(|a, b| (a.file, a.line, &a.message).cmp(&(b.file, b.line, &b.message)));
    warnings.dedup_by(|a, b| (a.file, a.line, &a.message) == (b.file, b.line, &b.message));
    warnings
}

/// The categories that every phrase of a form holds.
fn required(form: &Form) -> impl Iterator<Item = &'static Category> {
    form.spellings[0].iter().filter_map(|element| match element {
        Element::Field(slot) if form.shape(slot) == Shape::One || slot.at_least_one => {
            if let Sort::Category(category) = form.sort(slot) {
                Some(category)
            } else {
                None
            }
        }
        _ => None,
    })
}

/// A category with no finite phrase is told of if it needs itself, and not if it only needs another such.
fn endless(category: &'static Category) -> Option<Warning> {
    let mut endless = reachable(Sort::Category(category));
    while let Some(at) = endless.iter().position(|category| {
        category.forms.iter().any(|form| required(form).all(|part| !endless.contains(&part)))
    }) {
        endless.remove(at);
    }
    let (mut needed, mut pending) = (Vec::new(), vec![category]);
    while let Some(next) = pending.pop().filter(|_| endless.contains(&category)) {
        for part in next.forms.iter().flat_map(required).filter(|part| endless.contains(part)) {
            if !needed.contains(&part) {
                needed.push(part);
                pending.push(part);
            }
        }
    }
    let names: Vec<String> = needed.iter().map(|part| format!("`{}`", part.name)).collect();
    needed.contains(&category).then(|| {
        let message = format!("`{}` has no finite phrase", category.name);
        let hint = format!("add a form that needs no {}", names.join(" or "));
        Warning::new(category, category.line, message, hint)
    })
}

/// A spelling with all of its optional parts present.
fn flat(spelling: &[Element]) -> Vec<&Element> {
    let opened = spelling.iter().flat_map(|element| match element {
        Element::Optional(inside) => *inside,
        other => std::slice::from_ref(other),
    });
    opened.collect()
}

/// Two integers around a point lose the zeros after it.
fn decimal(category: &Category, form: &Form) -> Option<Warning> {
    let is_integer =
        |element: &Element| matches!(element, Element::Field(slot) if form.sort(slot) == Sort::Int);
    let has_point = |spelling: &&[Element]| {
        flat(spelling).windows(3).any(|three| {
            is_integer(three[0]) && matches!(three[1], Element::Token(".")) && is_integer(three[2])
        })
    };
    form.spellings.iter().any(has_point).then(|| {
        let message = format!("`{}` reads `1.05` and `1.5` as the same two integers", form.name);
        let hint = "give it one field of type `strachey_runtime::Real`; if these are two numbers, write spaces around the point";
        Warning::new(category, form.line, message, hint)
    })
}
