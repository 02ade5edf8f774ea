//! A chapter's tangled text, and the map between it and the chapter.

use std::ops::Range;

use crate::{Position, Source};

/// A stretch of the tangled text, and the stretch of the chapter that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    pub tangled: Range<usize>,
    pub source: Range<usize>,
}

impl Segment {
    /// Whether it is a copy, so that each byte has its own counterpart.
    pub fn is_copy(&self) -> bool {
        self.tangled.len() == self.source.len()
    }
}

/// The Rust of one chapter. It has the chapter's lines and columns, with the prose blanked, and each chunk
/// joined into the one line that refers to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tangled {
    pub(crate) code: Source,
    /// In the order of the tangled text.
    pub(crate) segments: Vec<Segment>,
}

impl Tangled {
    /// The text, which `syn::parse_file` can read. The constants of listings are not in it.
    pub fn text(&self) -> &str {
        self.code.text()
    }

    /// The byte of the tangled text at a position. Add 1 to a `proc_macro2` column.
    pub fn offset(&self, position: Position) -> usize {
        self.code.offset(position)
    }

    /// The position of a byte of the tangled text.
    pub fn position(&self, offset: usize) -> Position {
        self.code.position(offset)
    }

    /// The byte of the chapter that a byte of the tangled text came from, also within chunks. Blanked text
    /// counts as the end of the code before it.
    pub fn to_source(&self, offset: usize) -> usize {
        let after = self.segments.partition_point(|segment| segment.tangled.start <= offset);
        match after.checked_sub(1).map(|index| &self.segments[index]) {
            None => self.segments.first().map_or(0, |first| first.source.start),
            Some(segment) if offset >= segment.tangled.end => segment.source.end,
            Some(segment) if segment.is_copy() => {
                segment.source.start + (offset - segment.tangled.start)
            }
            Some(segment) => segment.source.start,
        }
    }

    /// The bytes of the chapter for some bytes of the tangled text. A range that ends in a chunk which stands
    /// earlier in the chapter is cut to its first line.
    pub fn range_to_source(&self, range: Range<usize>) -> Range<usize> {
        let start = self.to_source(range.start);
        let before = self.segments.partition_point(|segment| segment.tangled.start < range.end);
        let end = match before.checked_sub(1).map(|index| &self.segments[index]) {
            _ if range.is_empty() => start,
            Some(last) if last.is_copy() && range.end < last.tangled.end => {
                self.to_source(range.end)
            }
            Some(last) => last.source.end,
            None => start,
        };
        if end >= start {
            return start..end;
        }
        let first = self.segments.partition_point(|segment| segment.tangled.start <= range.start);
        start..self.segments[first.saturating_sub(1)].source.end.max(start)
    }

    /// Where each line of a chunk begins, by line and by column from 0, with its line in the chapter.
    pub(crate) fn joined(&self, chapter: &Source) -> Vec<((usize, usize), usize)> {
        let lines =
            |own: &Segment| (self.code.line(own.tangled.start), chapter.line(own.source.start));
        let firsts = self.segments.chunk_by(|a, b| lines(a) == lines(b)).map(|run| &run[0]);
        let start = |own: &Segment| {
            let (line, source) = lines(own);
            (line != source).then(|| ((line, self.position(own.tangled.start).column - 1), source))
        };
        firsts.filter_map(start).collect()
    }

    /// The bytes of the tangled text that came from a byte of the chapter: none for prose, and one for each
    /// use of a chunk.
    pub fn to_tangled(&self, offset: usize) -> Vec<usize> {
        let copies = self.segments.iter().filter(|segment| segment.source.contains(&offset));
        copies
            .map(|s| s.tangled.start + if s.is_copy() { offset - s.source.start } else { 0 })
            .collect()
    }
}
