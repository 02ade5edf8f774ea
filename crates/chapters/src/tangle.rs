//! Turns one chapter into Rust that has the same lines and columns.
//!
//! Rust has no line directive, and `include!` can give neither match arms nor a part of a macro call. So a
//! chunk is joined into the one line that refers to it, which takes rewriting its comments and strings.

use std::ops::Range;
use std::sync::Arc;

use crate::chunk::Chunks;
use crate::map::Segment;
use crate::scan::{State, Stretch};
use crate::{Block, Diagnostic, Source, Tangled, limits};

pub(crate) fn tangle(
    source: &Arc<Source>,
    blocks: &[Block],
    chunks: &Chunks,
    faults: &mut Vec<Diagnostic>,
) -> Tangled {
    let text = String::with_capacity(source.text().len() / 2);
    let mut writer =
        Tangler { source, blocks, chunks, text, segments: Vec::new(), depth: 0, too_deep: None };
    let (mut line, mut state) = (1, State::Code);
    for block in blocks.iter().filter(|block| block.is_compiled() && block.flags.chunk.is_none()) {
        for (number, range) in (block.line + 1..).zip(&block.lines) {
            writer.text.extend((line..number).map(|_| '\n'));
            line = number;
            // Inside a string, the margin of a list or quotation would become part of the text.
            if !state.in_string() {
                let margin =
                    source.text().get(source.line_range(number).start..range.start).unwrap_or("");
                writer.text.extend(margin.chars().map(|c| if c == '\t' { c } else { ' ' }));
            }
            match chunks.references.get(&number) {
                Some((reference, target)) => {
                    writer.code(range.start..reference.range.start);
                    writer.chunk(*target);
                }
                None => state.scan(&source.text()[range.clone()], |piece, within| {
                    let within = range.start + within.start..range.start + within.end;
                    if piece == Stretch::Code { writer.code(within) } else { writer.copy(within) }
                }),
            }
        }
    }
    if !writer.text.is_empty() {
        writer.text.push('\n');
    }
    if let Some(at) = writer.too_deep {
        let message = format!("brackets nest deeper than the limit of {}", limits::BRACKET_DEPTH);
        faults.push(Diagnostic::error(message).at(source, at..at + 1));
        (writer.text, writer.segments) = Default::default();
    }
    Tangled { code: Source::new(source.path(), writer.text), segments: writer.segments }
}

struct Tangler<'a> {
    source: &'a Source,
    blocks: &'a [Block],
    chunks: &'a Chunks,
    text: String,
    segments: Vec<Segment>,
    depth: usize,
    too_deep: Option<usize>,
}

impl Tangler<'_> {
    fn chunk(&mut self, chunk: Option<usize>) {
        let Self { source, blocks, chunks, .. } = *self;
        let Some(chunk) = chunk else { return };
        let (mut state, mut continued) = (State::Code, false);
        for block in chunks.chunks[chunk].blocks.iter().map(|&block| &blocks[block]) {
            for (number, range) in (block.line + 1..).zip(&block.lines) {
                if let Some((_, target)) = chunks.references.get(&number) {
                    self.chunk(*target);
                    continue;
                }
                let mut line = &source.text()[range.clone()];
                if continued || !state.in_string() {
                    line = line.trim_start_matches([' ', '\t']);
                }
                continued &= line.is_empty();
                let start = range.end - line.len();
                state.scan(line, |piece, within| {
                    continued = piece == Stretch::Continuation;
                    self.joined(piece, start + within.start..start + within.end);
                });
                if !continued {
                    self.text += if state.in_string() { "\\n" } else { " " };
                }
            }
        }
    }

    /// Writes a piece so that it means the same with no line end after it.
    fn joined(&mut self, piece: Stretch, range: Range<usize>) {
        let text = &self.source.text()[range.clone()];
        match piece {
            Stretch::Code => self.code(range),
            Stretch::Literal | Stretch::BlockComment => self.copy(range),
            Stretch::RawOpen | Stretch::RawClose => self.put("\"", range),
            Stretch::RawText => self.put(&text.replace('\\', "\\\\").replace('"', "\\\""), range),
            Stretch::LineComment if text.starts_with("//!") => {
                self.put(&format!("#![doc = {:?}]", &text[3..]), range)
            }
            Stretch::LineComment if text.starts_with("///") && !text.starts_with("////") => {
                self.put(&format!("#[doc = {:?}]", &text[3..]), range);
            }
            Stretch::LineComment | Stretch::Continuation => {}
        }
    }

    /// Copies code, with a plain space for each kind of space that rustc refuses.
    fn code(&mut self, range: Range<usize>) {
        let mut start = range.start;
        for (at, c) in self.source.text()[range.clone()].char_indices() {
            let at = range.start + at;
            match c {
                '(' | '[' | '{' if self.depth == limits::BRACKET_DEPTH => {
                    self.too_deep = self.too_deep.or(Some(at))
                }
                '(' | '[' | '{' => self.depth += 1,
                ')' | ']' | '}' => self.depth = self.depth.saturating_sub(1),
                _ if !c.is_ascii()
                    && (c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')) =>
                {
                    self.copy(start..at);
                    start = at + c.len_utf8();
                    self.put(" ", at..start);
                }
                _ => {}
            }
        }
        self.copy(start..range.end);
    }

    fn copy(&mut self, range: Range<usize>) {
        self.put(&self.source.text()[range.clone()], range);
    }

    fn put(&mut self, text: &str, source: Range<usize>) {
        let new = Segment { tangled: self.text.len()..self.text.len() + text.len(), source };
        self.text += text;
        match self.segments.last_mut() {
            _ if text.is_empty() => {}
            Some(last)
                if last.is_copy()
                    && new.is_copy()
                    && (last.tangled.end, last.source.end)
                        == (new.tangled.start, new.source.start) =>
            {
                (last.tangled.end, last.source.end) = (new.tangled.end, new.source.end);
            }
            _ => self.segments.push(new),
        }
    }
}
