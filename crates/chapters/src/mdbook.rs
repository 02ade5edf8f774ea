//! What an mdBook's chapters mean beyond their Markdown: included files, and Rust that is only shown.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Block, Diagnostic, Kind, Place, Source, limits};

/// How deep includes may nest, as in mdBook.
const DEPTH: usize = 10;
/// How many files one chapter may include.
const MOST: usize = 1000;
/// A chapter whose Rust has one of these was written for Strachey.
const NOTATION: [&str; 8] = [
    "strachey_runtime",
    "#[auxiliary",
    "#[denotation",
    "#[domain",
    "#[property(\"",
    "#[syntax",
    "rules! {",
    "subsets! {",
];

/// Marks a chapter's Rust as ordinary, unless it uses our notation, and leaves out the lines that mdBook hides.
pub(crate) fn keep_as_rust(blocks: &mut [Block]) {
    let is_ours = |block: &Block| {
        let has = |mark| {
            block
                .text
                .lines()
                .any(|line| line.trim_start().trim_start_matches("use ").starts_with(mark))
        };
        block.flags.chunk.is_some() || NOTATION.into_iter().any(has)
    };
    let rust = || blocks.iter().filter(|block| block.kind == Kind::Rust);
    if rust().any(is_ours) {
        return;
    }
    for block in blocks.iter_mut().filter(|block| block.kind == Kind::Rust) {
        let lines = block.text.split_inclusive('\n').zip(&block.lines);
        (block.text, block.lines) = lines
            .filter(|(line, _)| line.trim() != "#" && !line.trim_start().starts_with("# "))
            .map(|(line, range)| {
                let is_escaped = line.trim_start().starts_with("##");
                (line.replacen('#', "", is_escaped.into()), range.clone())
            })
            .unzip();
        block.flags.ignore = true;
    }
}

/// A chapter's text with the files that it includes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Expanded {
    pub text: String,
    /// Where each stretch of the text begins, and where it was written.
    stretches: Vec<(usize, Arc<Source>, usize)>,
    /// The files that were asked for.
    pub files: Vec<PathBuf>,
}

/// The folders from which files may be included, with their links resolved.
pub(crate) struct Includer(pub Vec<PathBuf>);

impl Expanded {
    /// The place in a file from which a place in the text came.
    pub fn as_written(&self, place: &Place) -> Option<Place> {
        let after = self.stretches.partition_point(|own| own.0 <= place.range.start);
        let (start, source, from) = &self.stretches[after.checked_sub(1)?];
        let end = self.stretches.get(after).map_or(usize::MAX, |next| next.0).min(place.range.end);
        let range = from + (place.range.start - start)..from + (end - start);
        Some(Place::new(source, range, &place.label))
    }

    fn copy(&mut self, source: &Arc<Source>, range: Range<usize>) {
        self.stretches.push((self.text.len(), source.clone(), range.start));
        self.text += &source.text()[range];
    }
}

impl Includer {
    pub fn expand(
        &self,
        source: &Arc<Source>,
        file: &Path,
        faults: &mut Vec<Diagnostic>,
    ) -> Expanded {
        let mut out = Expanded::default();
        self.add(source, file, 0..source.text().len(), 0, &mut out, faults);
        out
    }

    fn add(
        &self,
        source: &Arc<Source>,
        file: &Path,
        mut rest: Range<usize>,
        depth: usize,
        out: &mut Expanded,
        faults: &mut Vec<Diagnostic>,
    ) {
        while let Some((range, wanted)) = next_include(source.text(), &rest) {
            let before = rest.start..range.start;
            rest.start = range.end;
            if source.text()[before.clone()].ends_with('\\') {
                out.copy(source, before.start..before.end - 1);
                out.copy(source, range);
                continue;
            }
            out.copy(source, before);
            let (name, part) = wanted.split_once(':').unwrap_or((wanted, ""));
            let found = match () {
                _ if depth == DEPTH => Err(format!("includes nest deeper than {DEPTH}")),
                _ if out.files.len() >= MOST || out.text.len() > limits::FILE_SIZE => {
                    Err("the chapter includes too much".to_owned())
                }
                _ => self.read(source, file, name, faults),
            };
            let found = found.and_then(|(inner, path)| {
                out.files.push(path.clone());
                Ok((stretches(&inner, part)?, inner, path))
            });
            match found {
                Ok((ranges, inner, path)) => ranges
                    .into_iter()
                    .for_each(|own| self.add(&inner, &path, own, depth + 1, out, faults)),
                Err(why) => {
                    let fault = Diagnostic::warning(format!("cannot include `{wanted}`: {why}"));
                    let fault = fault.at(source, range.clone());
                    faults.extend((!faults.contains(&fault)).then_some(fault));
                    out.copy(source, range);
                }
            }
        }
        out.copy(source, rest);
    }

    fn read(
        &self,
        source: &Source,
        file: &Path,
        name: &str,
        faults: &mut Vec<Diagnostic>,
    ) -> Result<(Arc<Source>, PathBuf), String> {
        let path = file.with_file_name(name).canonicalize().map_err(|error| error.to_string())?;
        // A published book must not take in other files.
        if !self.0.iter().any(|folder| path.starts_with(folder)) {
            return Err("it lies outside the book's folder".into());
        }
        let (shown, mut found) = (Path::new(source.path()).with_file_name(name), Vec::new());
        let read = Source::read(&path, &shown.to_string_lossy(), &mut found);
        if let Some(fault) = found.iter().find(|fault| fault.is_error()) {
            return Err(fault.message.clone());
        }
        faults.extend(found);
        Ok((read.ok_or("it cannot be read")?, path))
    }
}

/// The first `{{#include …}}` in a stretch of text, and what it names.
fn next_include<'a>(text: &'a str, within: &Range<usize>) -> Option<(Range<usize>, &'a str)> {
    let text = &text[..within.end];
    text[within.start..].match_indices("{{").find_map(|(at, _)| {
        let start = within.start + at;
        let rest = text[start + 2..].trim_start().strip_prefix('#')?;
        let rest = rest.strip_prefix("rustdoc_").unwrap_or(rest).strip_prefix("include")?;
        let inside = &rest[..rest.find(['{', '}', '\n'])?];
        let after = rest[inside.len()..].strip_prefix("}}")?;
        let wanted = inside.starts_with(char::is_whitespace).then(|| inside.trim())?;
        Some((start..text.len() - after.len(), wanted))
    })
}

/// What `FILE:part` takes of a file: all, a line, `from:to` with either left out, or what lies within an anchor.
fn stretches(source: &Source, part: &str) -> Result<Vec<Range<usize>>, String> {
    let count = source.text().lines().count();
    let (from, to) = part.split_once(':').unwrap_or((part, part));
    let number =
        |text: &str, default| if text.is_empty() { Some(default) } else { text.parse().ok() };
    let marks = |line: usize, word: &str| {
        let (_, rest) = source.line_text(line).split_once(word)?;
        rest.trim_start().split(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).next()
    };
    let lines: Vec<usize> = match (number(from, 1), number(to, count)) {
        (Some(from), _) if from > count.max(1) => return Err(format!("it has {count} lines")),
        (Some(from), Some(to)) => (from.max(1)..=to.min(count)).collect(),
        _ => {
            let first = (1..=count).find(|&line| marks(line, "ANCHOR:") == Some(part));
            (first.ok_or("it has no such anchor")?..=count)
                .take_while(|&line| marks(line, "ANCHOR_END:") != Some(part))
                .filter(|&line| marks(line, "ANCHOR:").or(marks(line, "ANCHOR_END:")).is_none())
                .collect()
        }
    };
    // The last line leaves its end behind.
    let stretch = |line: &usize| {
        let Range { start, end } = source.line_range(*line);
        start..end + usize::from(Some(line) != lines.last())
    };
    Ok(lines.iter().map(stretch).collect())
}
