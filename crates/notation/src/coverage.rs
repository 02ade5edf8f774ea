//! Finds syntactic forms that no rule covers. A macro sees one item only, so this takes the whole model.

use crate::shape::{Shape, shape};
use crate::{Category, Definition, Pattern, type_name};
use proc_macro2::Span;
use syn::Type;

/// A relation that has no rule for some forms.
pub struct Gap {
    /// The index of the module that declares the relation.
    pub module: usize,
    /// The relation's name in its declaration.
    pub span: Span,
    /// What is missing, and what to do.
    pub message: String,
}

/// Checks every relation that is not `partial`. Each module is its path and its definitions.
pub fn uncovered(modules: &[(Vec<String>, Vec<Definition>)]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for (module, (path, definitions)) in modules.iter().enumerate() {
        for definition in definitions {
            let Definition::Rules(rules) = definition else { continue };
            for (number, relation) in
                rules.relations.iter().enumerate().filter(|(_, relation)| !relation.partial)
            {
                let conclusions = || {
                    rules.rules.iter().map(|rule| &rule.conclusion).filter(|c| c.relation == number)
                };
                let column = |(at, ty)| {
                    missing(modules, path, ty, conclusions().map(|c| &c.inputs[at]).collect())
                };
                let forms: Vec<String> =
                    relation.inputs.iter().enumerate().flat_map(column).collect();
                if !forms.is_empty() {
                    let (name, forms) = (&relation.name, forms.join("`, `"));
                    let message = format!(
                        "no rule of `{name}` covers `{forms}`; add rules, or declare the relation `partial`"
                    );
                    gaps.push(Gap { module, span: name.span(), message });
                }
            }
        }
    }
    gaps
}

type Modules = [(Vec<String>, Vec<Definition>)];

/// The forms of a type that none of the patterns admits.
fn missing(modules: &Modules, from: &[String], ty: &Type, patterns: Vec<&Pattern>) -> Vec<String> {
    let (shape, phrase) = shape(ty);
    let mut patterns: Vec<&Pattern> = patterns.into_iter().map(Pattern::unnamed).collect();
    match shape {
        Shape::One => {}
        Shape::Optional => return Vec::new(),
        Shape::Many => {
            patterns.retain(
                |pattern| !matches!(pattern, Pattern::List(items, None) if items.is_empty()),
            );
            for pattern in &mut patterns {
                if let Pattern::List(items, _) = pattern {
                    *pattern = items.first().map_or(&Pattern::Any, Pattern::unnamed);
                }
            }
        }
    }
    let Some((home, category)) = nearest(modules, from, phrase) else { return Vec::new() };
    if patterns.iter().any(|pattern| !matches!(pattern, Pattern::Constructor { .. })) {
        return Vec::new();
    }
    let mut forms = Vec::new();
    for form in &category.forms {
        let rows = patterns.iter().filter_map(|pattern| match pattern {
            Pattern::Constructor { path, fields, .. }
                if path.segments.last().is_some_and(|last| last.ident == form.name) =>
            {
                Some(fields)
            }
            _ => None,
        });
        let rows: Vec<_> = rows.collect();
        if rows.is_empty() {
            forms.push(form.name.to_string());
            continue;
        }
        for (at, field) in form.fields.iter().enumerate() {
            let column = rows.iter().map(|row| {
                row.iter()
                    .find(|(member, _)| *member == field.member)
                    .map_or(&Pattern::Any, |(_, p)| p)
            });
            for inner in missing(modules, home, &field.ty, column.collect()) {
                let fields: Vec<&str> = (0..form.fields.len())
                    .map(|i| if i == at { inner.as_str() } else { "_" })
                    .collect();
                forms.push(format!("{}({})", form.name, fields.join(", ")));
            }
        }
    }
    forms
}

/// The category that a type names: of the types with its name, the one whose module shares most of its path with `from`.
fn nearest<'a>(
    modules: &'a Modules,
    from: &[String],
    ty: &Type,
) -> Option<(&'a [String], &'a Category)> {
    let name = type_name(ty)?;
    let candidates = modules.iter().flat_map(|(path, definitions)| {
        definitions.iter().filter_map(move |definition| match definition {
            Definition::Category(category) if category.name == *name => {
                Some((&path[..], Some(&**category)))
            }
            Definition::Domain(domain) if domain.name == *name => Some((&path[..], None)),
            _ => None,
        })
    });
    let (path, category) = candidates
        .max_by_key(|(path, _)| path.iter().zip(from).take_while(|(a, b)| a == b).count())?;
    Some((path, category?))
}
