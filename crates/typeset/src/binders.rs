//! What a grammar says of names: their sorts, and the forms that bind them.

use strachey_calculus::{Binders, Constructor, Head, Writing};
use strachey_math::symbols::{WORD, commas, fenced, roman, running, symbol, words};
use strachey_math::{Math, Style, row};

use crate::fragment::Fragment;

/// What a form binds, unless it has only plain names.
pub fn binders(constructor: &Constructor) -> Option<&Binders> {
    let Writing::Form(spelling) = &constructor.writing else { return None };
    let own = &spelling.binders;
    let is_sorted = constructor.fields.iter().all(|(_, ty)| ty.head != Head::Name);
    (own.is_nominal
        || !own.exports.is_empty()
        || !own.sequential.is_empty()
        || own.is_variable && is_sorted)
        .then_some(own)
}

/// `(bind x in t)`, for a form with these metavariables.
pub fn note(binders: &Binders, fields: &[Fragment]) -> Math {
    let field = |at: &usize| fields[*at].math.clone();
    let binds = binders.binds.chunk_by(|a, b| a.0 == b.0).map(|all| {
        words([
            roman("bind"),
            field(&all[0].0),
            roman("in"),
            commas(all.iter().map(|own| field(&own.1))),
        ])
    });
    let sequential = binders
        .sequential
        .iter()
        .map(|at| words([roman("bind each"), field(at), roman("in the later ones")]));
    let exports = (!binders.exports.is_empty())
        .then(|| words([roman("binder"), commas(binders.exports.iter().map(field))]));
    let variable = binders.is_variable.then(|| roman("variable"));
    let apart = |own: Math| [symbol(";"), Math::space(WORD), own];
    let all =
        binds.chain(sequential).chain(exports).chain(variable).flat_map(apart).skip(2).collect();
    fenced("(", Math::row(all), ")").small()
}

/// What stands on the right of a sort of names.
pub fn spelling(pattern: Option<&str>) -> Math {
    let pattern = pattern.map(|own| {
        row![Math::space(WORD), roman("matching"), Math::space(WORD), running(Style::Terminal, own)]
    });
    row![roman("(names"), pattern.unwrap_or_default(), roman(")")].small()
}
