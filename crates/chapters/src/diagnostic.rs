//! The one type of message, and its rendering.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Position, Source};

/// How much a message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Something worth knowing.
    Note,
    /// A likely mistake, which stops nothing.
    Warning,
    /// A fault.
    Error,
}

/// A stretch of a file.
#[derive(Clone, PartialEq, Eq)]
pub struct Place {
    /// The file.
    pub source: Arc<Source>,
    /// The bytes of its text.
    pub range: Range<usize>,
    /// What to say beside them. It may be empty.
    pub label: String,
}

impl Place {
    /// A place, with its range cut to whole characters of the text.
    pub fn new(source: &Arc<Source>, range: Range<usize>, label: impl Into<String>) -> Self {
        let start = source.text().floor_char_boundary(range.start);
        let end = source.text().ceil_char_boundary(range.end).max(start);
        Self { source: source.clone(), range: start..end, label: label.into() }
    }

    /// Where it begins.
    pub fn position(&self) -> Position {
        self.source.position(self.range.start)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Position { line, column } = self.position();
        write!(f, "{}:{line}:{column}", self.source.path())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An error, a warning or a note. It holds the text that it points into, so it can be shown anywhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, in a line.
    pub message: String,
    /// The compiler's name for it, such as `E0308`.
    pub code: Option<Box<str>>,
    /// Where: first the place itself, then others that bear on it.
    pub places: Vec<Place>,
    /// Further facts.
    pub notes: Vec<String>,
    /// What to do about it.
    pub hints: Vec<String>,
}

impl Diagnostic {
    /// A message with no place yet.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            code: None,
            places: Vec::new(),
            notes: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// A note with no place yet.
    pub fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message)
    }

    /// Adds a place: some bytes of a source's text.
    pub fn at(self, source: &Arc<Source>, range: Range<usize>) -> Self {
        self.labelled(source, range, "")
    }

    /// Adds a place: a whole line, counted from 1, less its indentation.
    pub fn at_line(self, source: &Arc<Source>, line: usize) -> Self {
        let end = source.line_range(line).end;
        self.at(source, end - source.line_text(line).trim_start().len()..end)
    }

    /// Adds a place, with words to stand beside it.
    pub fn labelled(
        mut self,
        source: &Arc<Source>,
        range: Range<usize>,
        label: impl Into<String>,
    ) -> Self {
        self.places.push(Place::new(source, range, label));
        self
    }

    /// Adds a further fact.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds advice.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Suggests the known name that is [nearest] to a wrong one, if any is near.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(wrong, known) {
            Some(name) => self.hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Whether it is a fault.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message as rustc would lay it out, with no last line end.
    pub fn render(&self, colour: bool) -> String {
        self.render_under("", colour)
    }

    /// The same, with `folder` before each relative path. `folder` is empty or ends in a slash.
    pub fn render_under(&self, folder: &str, colour: bool) -> String {
        let level = match self.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let title = level.primary_title(&self.message);
        let mut group =
            Group::with_title(self.code.iter().fold(title, |title, code| title.id(&**code)));
        let mut shown: Vec<&str> = Vec::new();
        for Place { source, .. } in &self.places {
            if shown.contains(&source.path()) {
                continue;
            }
            shown.push(source.path());
            let here = || {
                self.places
                    .iter()
                    .enumerate()
                    .filter(|(_, place)| place.source.path() == source.path())
            };
            // The renderer indexes all the text that it is given, so it gets only the lines that it will show.
            let first = here().map(|(_, place)| source.line(place.range.start)).min().unwrap_or(1);
            let last = here().map(|(_, place)| source.line(place.range.end)).max().unwrap_or(1);
            let (start, end) = (source.line_range(first).start, source.line_range(last).end);
            let annotations = here().map(|(index, place)| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let within =
                    |at: usize| source.text().floor_char_boundary(at).clamp(start, end) - start;
                let label = Some(place.label.as_str()).filter(|label| !label.is_empty());
                kind.span(within(place.range.start)..within(place.range.end)).label(label)
            });
            let folder =
                if std::path::Path::new(source.path()).is_absolute() { "" } else { folder };
            let snippet = Snippet::source(&source.text()[start..end]).line_start(first);
            group = group.element(
                snippet.path(format!("{folder}{}", source.path())).annotations(annotations),
            );
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(note));
        let hints = self.hints.iter().map(|hint| Level::HELP.message(hint));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group.elements(notes.chain(hints))])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

/// The known name that a wrong one most likely misspells, if any is near enough.
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (wrong.chars().count() / 3).max(1);
    // The bounds keep a file full of long wrong names from taking quadratic time.
    let candidates =
        known.into_iter().take(2000).filter(|name| name.len() < 200 && wrong.len() < 200);
    candidates
        .filter(|name| name.len().abs_diff(wrong.len()) <= 4 * tolerance)
        .map(|name| (strsim::osa_distance(&wrong.to_lowercase(), &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, name)| name)
}
