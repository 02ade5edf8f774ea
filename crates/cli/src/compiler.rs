//! Moves rustc's messages, and places that a running program names, from tangled files to chapters.

use std::iter::successors;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;
use strachey_chapters::{Book, Chapter, Diagnostic, Place, Position, Severity, Source};

/// One of rustc's diagnostics.
#[derive(Deserialize)]
pub struct Message {
    message: String,
    code: Option<Code>,
    level: String,
    spans: Vec<RustcSpan>,
    children: Vec<Message>,
}

#[derive(Deserialize)]
struct Code {
    code: String,
}

#[derive(Deserialize)]
struct RustcSpan {
    file_name: PathBuf,
    line_start: usize,
    line_end: usize,
    column_start: usize,
    column_end: usize,
    is_primary: bool,
    label: Option<String>,
    suggested_replacement: Option<String>,
    expansion: Option<Box<Expansion>>,
}

#[derive(Deserialize)]
struct Expansion {
    span: RustcSpan,
}

/// Finds the author's own file for one that the compiler saw.
pub struct Locator<'a> {
    pub root: &'a Path,
    pub book: &'a Book,
    pub out_dir: &'a str,
}

impl Locator<'_> {
    /// The diagnostic, unless it only counts the others.
    pub fn diagnostic(&self, message: &Message) -> Option<Diagnostic> {
        let is_count =
            message.message.starts_with("aborting due to") || message.message.ends_with(" emitted");
        let severity = match message.level.as_str() {
            _ if is_count && message.spans.is_empty() => return None,
            "warning" => Severity::Warning,
            level if level.starts_with("error") => Severity::Error,
            _ => return None,
        };
        let mut diagnostic = Diagnostic::new(severity, self.relocate(&message.message));
        diagnostic.code = message.code.as_ref().map(|code| code.code.as_str().into());
        let mut spans: Vec<&RustcSpan> = message.spans.iter().collect();
        spans.sort_by_key(|span| !span.is_primary);
        for span in spans {
            let label = self.relocate(span.label.as_deref().unwrap_or(""));
            let mut places = self.places(span);
            match places.next() {
                Some(place) => diagnostic.places.push(Place { label, ..place }),
                None if span.is_primary && !span.file_name.starts_with(self.out_dir) => {
                    diagnostic.notes.push(format!(
                        "at {}:{} {label}",
                        span.file_name.display(),
                        span.line_start
                    ));
                }
                None => {}
            }
            // The fault may lie in the call of one of the author's own macros, and not in its definition.
            if let Some(call) = places
                .last()
                .filter(|call| span.is_primary && is_later_call(call, &diagnostic.places))
            {
                diagnostic.places.push(Place { label: "in this macro call".into(), ..call });
            }
        }
        message.children.iter().for_each(|child| self.add_child(child, &mut diagnostic));
        Some(diagnostic)
    }

    fn add_child(&self, child: &Message, diagnostic: &mut Diagnostic) {
        // These speak of files under target/.
        if child.message.contains(".long-type-") || child.message.contains("using `--verbose`") {
            return;
        }
        let mut text = self.relocate(&child.message);
        let primary = child.spans.iter().find(|span| span.is_primary);
        let place = primary.and_then(|span| self.places(span).next());
        let suggested = child.spans.iter().filter_map(|span| span.suggested_replacement.as_deref());
        let suggested: Vec<_> =
            suggested.map(str::trim).filter(|code| !code.is_empty()).take(6).collect();
        if !suggested.is_empty() {
            text += &format!(": `{}`", suggested.join("`, `"));
        }
        let line = |place: &Place| (place.source.path().to_owned(), place.position().line);
        if let Some(place) =
            place.filter(|place| diagnostic.places.first().map(line) != Some(line(place)))
        {
            text += &format!(" ({place})");
        }
        if child.level == "help" {
            diagnostic.hints.push(text)
        } else {
            diagnostic.notes.push(text)
        }
    }

    /// The author's places among a span and the macro calls around it, from the inside out.
    fn places(&self, span: &RustcSpan) -> impl Iterator<Item = Place> {
        let spans =
            successors(Some(span), |span| span.expansion.as_ref().map(|expansion| &expansion.span));
        spans.filter_map(|span| {
            let start = Position { line: span.line_start, column: span.column_start };
            let end = Position { line: span.line_end, column: span.column_end };
            if let Some(chapter) = self.chapter(&span.file_name) {
                return Some(in_chapter(chapter, start, end));
            }
            // rustc names a package's own files from the root of its workspace.
            let file = self
                .root
                .ancestors()
                .map(|folder| folder.join(&span.file_name))
                .find(|file| file.is_file())?;
            let is_generated = !self.out_dir.is_empty() && file.starts_with(self.out_dir);
            let shown = file
                .strip_prefix(self.root)
                .ok()
                .filter(|path| !is_generated && !path.starts_with("target"))?;
            let is_dependency = shown.starts_with("crates") && span.expansion.is_some();
            let source = Source::read(&file, &shown.to_string_lossy(), &mut Vec::new())
                .filter(|_| !is_dependency)?;
            Some(Place::new(&source, source.offset(start)..source.offset(end), ""))
        })
    }

    fn chapter(&self, file: &Path) -> Option<&Chapter> {
        let mut names = Vec::new();
        for part in file.strip_prefix(self.out_dir).ok()?.components() {
            match part {
                Component::ParentDir => _ = names.pop(),
                part => names.push(part.as_os_str().to_str()?),
            }
        }
        self.book.chapter(&names.join("/"))
    }

    /// Rewrites each `FILE:LINE:COLUMN` in a text that names a tangled file.
    pub fn relocate(&self, text: &str) -> String {
        let mut rest = match self.out_dir {
            "" => text.to_owned(),
            folder => text.replace(&format!("{folder}{}", std::path::MAIN_SEPARATOR), ""),
        };
        let mut done = String::new();
        while let Some((range, place)) = self.find(&rest) {
            done += &format!("{}{place}", &rest[..range.start]);
            rest.drain(..range.end);
        }
        done + &rest
    }

    /// The first `CHAPTER:LINE:COLUMN` in a text, taken as a position in tangled code, and its place.
    pub fn find(&self, text: &str) -> Option<(std::ops::Range<usize>, Place)> {
        text.match_indices(&format!("{}/", self.book.prefix)).find_map(|(start, _)| {
            self.book.chapters.iter().find_map(|chapter| {
                let (line, rest) = number(text[start..].strip_prefix(chapter.source.path())?)?;
                let (column, rest) = number(rest)?;
                let position = Position { line, column };
                // Only a line that stands for a chunk differs between the two.
                let is_reference = chapter
                    .chunks
                    .iter()
                    .flat_map(|chunk| &chunk.uses)
                    .any(|used| used.line == line);
                let at = match is_reference {
                    true => chapter.tangled.to_source(chapter.tangled.offset(position)),
                    false => chapter.source.offset(position),
                };
                Some((start..text.len() - rest.len(), Place::new(&chapter.source, at..at + 1, "")))
            })
        })
    }
}

fn in_chapter(chapter: &Chapter, start: Position, end: Position) -> Place {
    let tangled = &chapter.tangled;
    Place::new(
        &chapter.source,
        tangled.range_to_source(tangled.offset(start)..tangled.offset(end)),
        "",
    )
}

/// Whether a macro's call lies apart from what is shown already, and is not an attribute above it.
fn is_later_call(call: &Place, shown: &[Place]) -> bool {
    let is_attribute = call.source.text()[call.range.clone()].starts_with('#');
    let holds = |place: &Place| {
        place.source.path() == call.source.path() && call.range.contains(&place.range.start)
    };
    !is_attribute
        && !shown.iter().any(holds)
        && !call.source.text()[call.range.clone()].starts_with("rules!")
}

/// The number after a colon, and what follows it.
fn number(text: &str) -> Option<(usize, &str)> {
    let text = text.strip_prefix(':')?;
    let (digits, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    Some((digits.parse().ok()?, rest))
}
