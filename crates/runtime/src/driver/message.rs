//! Problems as the user reads them, with the line at fault.

use super::{Problem, Severity};
use crate::Place;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

/// Characters of a long line that are shown before the place, and from its start on.
const BEFORE: usize = 60;
const AFTER: usize = 80;

pub(super) fn render(problem: &Problem, colour: bool) -> String {
    let level = match problem.severity {
        Severity::Note => Level::NOTE,
        Severity::Warning => Level::WARNING,
        _ => Level::ERROR,
    };
    let (title, details) = problem.message.split_once('\n').unwrap_or((&problem.message, ""));
    let (mut groups, mut origins) = (Vec::new(), Vec::new());
    let mut group =
        quoting(Group::with_title(level.primary_title(title)), problem.place, &mut origins);
    if !details.is_empty() {
        group = group.element(Level::NOTE.no_name().message(visible(details)));
    }
    for note in &problem.notes {
        let text = visible(&note.text);
        if note.place.is_known() {
            groups.push(group);
            group = quoting(
                Group::with_title(Level::NOTE.secondary_title(text)),
                note.place,
                &mut origins,
            );
        } else {
            group = group.element(Level::NOTE.message(text));
        }
    }
    groups.push(group);
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    // Lines are already cut, and wide characters take two columns.
    let text = renderer.term_width(4 * (BEFORE + AFTER)).render(&groups);
    origins.iter().fold(text, |text, (counted, real)| text.replacen(counted, real, 1))
}

/// Keeps a program's control characters from acting on the terminal.
fn visible(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

/// Adds the first line of a place, with the place underlined. The renderer counts the column in the
/// line as it is cut, so `origins` gets the heading that it will write, and the right one.
fn quoting<'a>(group: Group<'a>, place: Place, origins: &mut Vec<(String, String)>) -> Group<'a> {
    let Some((source, bytes)) = place.locate() else { return group };
    let (line, column) = source.line_and_column(bytes.start);
    let (before, after) = source.text().split_at(bytes.start);
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.lines().next().unwrap_or_default();
    let mut shown = match before.char_indices().nth_back(BEFORE + AFTER / 2) {
        Some(_) => {
            let cut = before.char_indices().nth_back(BEFORE).map_or(0, |(at, _)| at);
            format!("…{}", &before[cut..])
        }
        None => before.to_owned(),
    };
    let kept = after.char_indices().nth(AFTER).map_or(after.len(), |(at, _)| at);
    let span = shown.len()..shown.len() + bytes.len().min(kept);
    shown += &after[..kept];
    if kept < after.len() {
        shown.push('…');
    }
    let (name, counted) = (source.name(), 1 + shown[..span.start].chars().count());
    origins.push((format!("{name}:{line}:{counted}\n"), format!("{name}:{line}:{column}\n")));
    let snippet = Snippet::source(shown).line_start(line).path(name.to_owned());
    group.element(snippet.annotation(AnnotationKind::Primary.span(span)))
}

pub(super) fn to_json(problem: &Problem) -> Value {
    let located = |message: &str, place: Place| match place.locate() {
        Some((source, bytes)) => {
            let (line, column) = source.line_and_column(bytes.start);
            json!({"message": message, "file": source.name(), "line": line, "column": column})
        }
        None => json!({"message": message}),
    };
    let mut value = located(&problem.message, problem.place);
    value["severity"] = problem.severity.word().into();
    value["notes"] = problem.notes.iter().map(|note| located(&note.text, note.place)).collect();
    value
}
