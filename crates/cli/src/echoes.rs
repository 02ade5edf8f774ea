//! Makes one error, in the author's words, of what rustc says about one mistake in a rule.

use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};
use strachey_chapters::{Book, Chapter, Diagnostic};

/// A rule, a declaration or a subset.
struct Entry {
    /// Where its tokens lie in the chapter.
    tokens: Vec<Range<usize>>,
    /// Where its `rules!` or `subsets!` begins in the tangled text.
    block: usize,
    is_rule: bool,
}

/// Keeps the first error in each entry, and none in a rule after one in a declaration. The others nearly always follow from those.
pub fn silence(book: &Book, diagnostics: &mut Vec<Diagnostic>) {
    let mut told = Vec::new();
    diagnostics.retain_mut(|diagnostic| {
        let Some(place) = diagnostic.places.first().filter(|_| diagnostic.is_error()) else {
            return true;
        };
        let Some(chapter) = book.chapter(place.source.path()) else { return true };
        let all = entries(chapter, chapter.tangled.text().parse().unwrap_or_default());
        let Some(at) = all
            .iter()
            .position(|entry| entry.tokens.iter().any(|token| token.contains(&place.range.start)))
        else {
            return true;
        };
        let path = chapter.source.path();
        let explains = |(its, other): &(&str, usize)| {
            *its == path
                && (*other == at
                    || all[at].is_rule
                        && !all[*other].is_rule
                        && all[*other].block == all[at].block)
        };
        let is_new = !told.iter().any(explains);
        told.push((path, at));
        reword(diagnostic);
        is_new
    });
}

fn entries(chapter: &Chapter, tokens: TokenStream) -> Vec<Entry> {
    let is =
        |token: &TokenTree, c: char| matches!(token, TokenTree::Punct(sign) if sign.as_char() == c);
    let (tokens, mut all) = (Vec::from_iter(tokens), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        match &tokens[..at] {
            [.., TokenTree::Ident(name), sign]
                if is(sign, '!') && (name == "rules" || name == "subsets") =>
            {
                let entry = |own: &[TokenTree]| Entry {
                    tokens: own
                        .iter()
                        .map(|token| chapter.tangled.range_to_source(token.span().byte_range()))
                        .collect(),
                    block: name.span().byte_range().start,
                    is_rule: own.windows(3).any(|run| run.iter().all(|token| is(token, '-'))),
                };
                all.extend(Vec::from_iter(group.stream()).split(|token| is(token, ';')).map(entry));
            }
            _ => all.extend(entries(chapter, group.stream())),
        }
    }
    all
}

/// Generated code calls hidden functions, and rustc speaks of those where they are missing.
fn reword(diagnostic: &mut Diagnostic) {
    diagnostic.hints.retain(|hint| !hint.contains("__"));
    diagnostic
        .notes
        .retain(|note| !note.contains("__") && !note.contains("strachey_runtime::support"));
    let place = &diagnostic.places[0];
    let (written, after) =
        (&place.source.text()[place.range.clone()], &place.source.text()[place.range.end..]);
    let quoted: Vec<&str> = diagnostic.message.split('`').skip(1).step_by(2).collect();
    let inputs = |name: &str| {
        name.strip_suffix("_inputs")
            .and_then(|name| name.split_once("_with_"))
            .map(|(method, count)| (method == "solve", count.to_owned()))
    };
    let message = match (diagnostic.code.as_deref(), &quoted[..]) {
        (Some("E0433"), [name, ..]) if *name == written && after.starts_with(['(', '*']) => {
            format!(
                "there is no relation `{name}`; declare it in a `rules!`, or call a function after `if` or `let`"
            )
        }
        (Some("E0599"), [name, relation]) if let Some((true, count)) = inputs(name) => format!(
            "`{relation}` does not take {count} inputs; write one for each type in its declaration"
        ),
        (Some("E0599"), [name, relation])
            if inputs(name).is_some() || ["closure", "reach"].contains(name) =>
        {
            format!("`{relation}` has no closure on these inputs; its output must be its inputs")
        }
        (Some("E0599"), [name, _])
            if let Some(component) =
                name.strip_prefix("component_").filter(|own| *own == written) =>
        {
            format!("this relation has no component `{component}`")
        }
        (Some("E0599"), ["uncons" | "__each" | "__items", ty]) => format!("`{ty}` is not a list"),
        (Some("E0599"), ["__at", ty]) => {
            format!("`{ty}` is neither a context to be filled nor a list with such an index")
        }
        _ => return,
    };
    diagnostic.message = message;
    diagnostic.places.truncate(1);
    diagnostic.places[0].label.clear();
    (diagnostic.code, diagnostic.hints, diagnostic.notes) = Default::default();
}
