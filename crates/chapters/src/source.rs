//! A file's text, and positions in it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::{Diagnostic, encoding, folder};

/// A line and a column, both from 1. Columns count characters, as rustc's do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
}

/// A text with the name that messages give it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    path: String,
    text: String,
    starts: Vec<usize>,
}

impl Source {
    /// Names a text whose lines end in `\n`.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let breaks = text.bytes().enumerate().filter(|&(_, byte)| byte == b'\n');
        let starts = std::iter::once(0).chain(breaks.map(|(at, _)| at + 1)).collect();
        Self { path: path.into(), text, starts }
    }

    /// Decodes a file, whatever its encoding and line ends. One that is not UTF-8 adds a note to
    /// `diagnostics`, and one that is not text adds an error and reads as empty.
    pub fn decode(path: &str, bytes: &[u8], diagnostics: &mut Vec<Diagnostic>) -> Arc<Self> {
        Arc::new(Self::new(path, encoding::read(path, bytes, diagnostics)))
    }

    /// Reads and [decodes](Self::decode) `file`, which messages call `path`.
    pub fn read(file: &Path, path: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Arc<Self>> {
        let bytes = folder::read_file(file, path).map_err(|fault| diagnostics.push(fault)).ok()?;
        Some(Self::decode(path, &bytes, diagnostics))
    }

    /// The path as the author sees it, such as `semantics/sums/01-syntax.md`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, from 1, that holds a byte.
    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The bytes of a line, from 1, without its end. Past the last line it is empty.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.starts.get(line.max(1) - 1).copied().unwrap_or(self.text.len());
        start..self.starts.get(line.max(1)).map_or(self.text.len(), |next| next - 1)
    }

    /// The text of a line, from 1, without its end.
    pub fn line_text(&self, line: usize) -> &str {
        &self.text[self.line_range(line)]
    }

    /// The position of a byte.
    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line(offset);
        Position { line, column: self.text[self.starts[line - 1]..offset].chars().count() + 1 }
    }

    /// The byte at a position, or the end of its line if that is shorter.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line_range(position.line);
        let found = self.text[line.clone()].char_indices().nth(position.column.saturating_sub(1));
        found.map_or(line.end, |(at, _)| line.start + at)
    }
}
