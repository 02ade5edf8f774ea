//! Just enough of Rust's lexical grammar to tell code from strings and comments, a line at a time.
//!
//! A full lexer would refuse the unbalanced pieces that blocks and chunks are allowed to be.

use std::ops::Range;

/// What a stretch of a line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stretch {
    Code,
    LineComment,
    BlockComment,
    /// A character, a string or a part of one, or a raw string that lies on one line.
    Literal,
    /// The `r#"` of a raw string of several lines.
    RawOpen,
    RawText,
    RawClose,
    /// The backslash that ends a line within a string.
    Continuation,
}

/// What is open at the end of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum State {
    #[default]
    Code,
    Comment(usize),
    String,
    Raw(usize),
}

impl State {
    pub fn in_string(self) -> bool {
        matches!(self, Self::String | Self::Raw(_))
    }

    /// Moves past a line, and hands each piece of it to `emit`.
    pub fn scan(&mut self, line: &str, mut emit: impl FnMut(Stretch, Range<usize>)) {
        let mut emit = |piece, range: Range<usize>| {
            if !range.is_empty() {
                emit(piece, range);
            }
        };
        let mut at = 0;
        while at < line.len() {
            at = match *self {
                Self::Code => self.code(line, at, &mut emit),
                Self::Comment(depth) => self.comment(line.as_bytes(), at, depth, &mut emit),
                Self::String => self.string(line.as_bytes(), at, &mut emit),
                Self::Raw(hashes) => {
                    let close = raw_close(line, at, hashes);
                    emit(
                        Stretch::RawText,
                        at..close.as_ref().map_or(line.len(), |close| close.start),
                    );
                    let Some(close) = close else { return };
                    emit(Stretch::RawClose, close.clone());
                    *self = Self::Code;
                    close.end
                }
            };
        }
    }

    fn code(
        &mut self,
        line: &str,
        start: usize,
        emit: &mut impl FnMut(Stretch, Range<usize>),
    ) -> usize {
        let bytes = line.as_bytes();
        for at in start..bytes.len() {
            let (piece, range) = match (bytes[at], bytes.get(at + 1)) {
                (b'/', Some(b'/')) => (Stretch::LineComment, at..bytes.len()),
                (b'/', Some(b'*')) => {
                    *self = Self::Comment(1);
                    (Stretch::BlockComment, at..at + 2)
                }
                (b'\'', _) => match character(&line[at..]) {
                    Some(length) => (Stretch::Literal, at..at + length),
                    None => continue,
                },
                (b'"', _) => match raw_open(&line[start..at]) {
                    None => {
                        *self = Self::String;
                        (Stretch::Literal, at..at + 1)
                    }
                    Some(hashes) => match raw_close(line, at + 1, hashes) {
                        Some(close) => (Stretch::Literal, at - hashes - 1..close.end),
                        None => {
                            *self = Self::Raw(hashes);
                            (Stretch::RawOpen, at - hashes - 1..at + 1)
                        }
                    },
                },
                _ => continue,
            };
            emit(Stretch::Code, start..range.start);
            emit(piece, range.clone());
            return range.end;
        }
        emit(Stretch::Code, start..bytes.len());
        bytes.len()
    }

    fn comment(
        &mut self,
        bytes: &[u8],
        start: usize,
        mut depth: usize,
        emit: &mut impl FnMut(Stretch, Range<usize>),
    ) -> usize {
        let mut at = start;
        while at < bytes.len() && depth > 0 {
            (depth, at) = match bytes[at..] {
                [b'/', b'*', ..] => (depth + 1, at + 2),
                [b'*', b'/', ..] => (depth - 1, at + 2),
                _ => (depth, at + 1),
            };
        }
        *self = if depth == 0 { Self::Code } else { Self::Comment(depth) };
        emit(Stretch::BlockComment, start..at);
        at
    }

    fn string(
        &mut self,
        bytes: &[u8],
        start: usize,
        emit: &mut impl FnMut(Stretch, Range<usize>),
    ) -> usize {
        let mut at = start;
        while at < bytes.len() && *self == Self::String {
            match bytes[at..] {
                [b'\\'] => {
                    emit(Stretch::Literal, start..at);
                    emit(Stretch::Continuation, at..at + 1);
                    return at + 1;
                }
                [b'\\', ..] => at += 1,
                [b'"', ..] => *self = Self::Code,
                _ => {}
            }
            at += 1;
        }
        emit(Stretch::Literal, start..at);
        at
    }
}

/// The length of the character literal that begins `text`, unless its quote begins a lifetime.
fn character(text: &str) -> Option<usize> {
    let mut rest = text.char_indices().skip(1);
    match rest.next()?.1 {
        '\\' => rest.skip(1).take(10).find(|&(_, c)| c == '\''),
        _ => rest.next().filter(|&(_, c)| c == '\''),
    }
    .map(|(at, _)| at + 1)
}

/// The number of hashes, if the code before a quote makes it open a raw string.
fn raw_open(before: &str) -> Option<usize> {
    let prefix = before.trim_end_matches('#');
    let word = &prefix[prefix.trim_end_matches(unicode_ident::is_xid_continue).len()..];
    matches!(word, "r" | "br" | "cr").then_some(before.len() - prefix.len())
}

fn raw_close(line: &str, from: usize, hashes: usize) -> Option<Range<usize>> {
    let closer = format!("\"{}", "#".repeat(hashes));
    line[from..].find(&closer).map(|at| from + at..from + at + closer.len())
}
