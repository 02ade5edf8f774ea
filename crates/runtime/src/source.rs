//! Program texts, and places in them.

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

/// A program's text, with the name that messages give it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source(Rc<Contents>);

#[derive(Debug)]
struct Contents {
    name: String,
    text: String,
    first_line: usize,
    /// Where the text begins among all sources of the thread, or 0 if there was no room to number it.
    base: u32,
}

/// A stretch of some [`Source`], in eight bytes. It is valid on the thread that made it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    start: u32,
    end: u32,
}

thread_local! {
    static SOURCES: RefCell<Vec<Source>> = const { RefCell::new(Vec::new()) };
}

impl Source {
    /// A text that is a whole file.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Source::excerpt(name, 1, text)
    }

    /// A text that begins at a line of a larger file, such as a chapter.
    pub fn excerpt(name: impl Into<String>, first_line: usize, text: impl Into<String>) -> Self {
        let (name, text) = (name.into(), text.into());
        SOURCES.with_borrow_mut(|sources| {
            let next =
                sources.last().map_or(1, |last| last.0.base as usize + last.0.text.len() + 1);
            let base = if u32::try_from(next + text.len()).is_ok() { next as u32 } else { 0 };
            let source = Source(Rc::new(Contents { name, text, first_line, base }));
            if base != 0 {
                sources.push(source.clone());
            }
            source
        })
    }

    /// A text in which nothing has a place, so that it is not kept.
    pub(crate) fn passing(text: String) -> Self {
        Source(Rc::new(Contents { name: String::new(), text, first_line: 1, base: 0 }))
    }

    /// A listing that a chapter declares with `const=NAME`.
    pub fn listing((chapter, line, text): (&str, u32, &str)) -> Self {
        Source::excerpt(chapter, line as usize, text)
    }

    /// The name that messages give it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The number of the text's first line.
    pub fn first_line(&self) -> usize {
        self.0.first_line
    }

    /// The place of a range of bytes.
    pub fn place(&self, bytes: Range<usize>) -> Place {
        let offset = |byte: usize| self.0.base + byte.min(self.0.text.len()) as u32;
        if self.0.base == 0 {
            Place::NONE
        } else {
            Place { start: offset(bytes.start), end: offset(bytes.end.max(bytes.start)) }
        }
    }

    /// The line and column of a byte. Columns count characters, from 1.
    pub fn line_and_column(&self, byte: usize) -> (usize, usize) {
        let before = &self.text()[..self.text().floor_char_boundary(byte)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (self.first_line() + before.matches('\n').count(), 1 + before[line_start..].chars().count())
    }
}

impl Place {
    /// The place of what no program spelt out.
    pub const NONE: Place = Place { start: 0, end: 0 };

    /// Whether this is a real place.
    pub fn is_known(self) -> bool {
        self.start != 0
    }

    /// This place if it is known, else the other.
    pub fn or(self, other: Place) -> Place {
        if self.is_known() { self } else { other }
    }

    /// From the start of this place to the end of a later one.
    pub fn to(self, later: Place) -> Place {
        if self.is_known() {
            Place { start: self.start, end: self.end.max(later.end) }
        } else {
            later
        }
    }

    /// The source and the range of bytes in it.
    pub fn locate(self) -> Option<(Source, Range<usize>)> {
        let source = SOURCES.with_borrow(|sources| {
            sources[..sources.partition_point(|s| s.0.base <= self.start)].last().cloned()
        })?;
        let byte =
            |offset: u32| source.text().floor_char_boundary((offset - source.0.base) as usize);
        let bytes = byte(self.start)..byte(self.end);
        Some((source, bytes))
    }

    pub(crate) fn start(self) -> u32 {
        self.start
    }

    pub(crate) fn spanning(start: u32, length: usize) -> Place {
        if start == 0 {
            Place::NONE
        } else {
            Place { start, end: start.saturating_add(length as u32) }
        }
    }
}

/// `file:line:column`
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some((source, bytes)) = self.locate() else { return write!(f, "an unknown place") };
        let (line, column) = source.line_and_column(bytes.start);
        write!(f, "{}:{line}:{column}", source.name())
    }
}
