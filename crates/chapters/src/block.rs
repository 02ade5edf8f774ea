//! Fenced blocks, and the pass over a chapter that finds them.

use std::ops::Range;
use std::sync::Arc;

use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};

use crate::{Diagnostic, Edit, Flags, Source, info, limits, markdown};

/// What a block holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Rust.
    Rust,
    /// A program to run: see [`Example`](crate::Example).
    Example,
    /// The result of the example before it.
    Result,
    /// Text that becomes a constant: see [`Listing`](crate::Listing).
    Listing,
    /// Anything else, which is only shown.
    Other,
}

/// A fenced block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// What it holds.
    pub kind: Kind,
    /// The first word after the fence, in lower case.
    pub language: String,
    /// Its flags.
    pub flags: Flags,
    /// Its bytes, fences and all: the range of its `Start` in [`events`](crate::events).
    pub range: Range<usize>,
    /// The bytes from the start of the opening fence to the end of that line.
    pub fence: Range<usize>,
    /// The line of the opening fence. The text begins on the next.
    pub line: usize,
    /// The bytes of each line of the text, without its end or the markers of a list or quotation.
    pub lines: Vec<Range<usize>>,
    /// The text, each line with its end.
    pub text: String,
    pub(crate) arguments: Range<usize>,
}

impl Block {
    /// Whether it is Rust that is tangled.
    pub fn is_compiled(&self) -> bool {
        self.kind == Kind::Rust && !self.flags.ignore
    }

    /// The line of the closing fence.
    pub fn last_line(&self) -> usize {
        self.line + self.lines.len() + 1
    }

    /// The byte of the chapter that a byte of [`text`](Self::text) came from.
    pub fn source_offset(&self, mut offset: usize) -> usize {
        for (line, range) in self.text.split('\n').zip(&self.lines) {
            if offset <= line.len() {
                return range.end.saturating_sub(line.len() - offset).max(range.start);
            }
            offset -= line.len() + 1;
        }
        self.lines.last().map_or(self.fence.end, |line| line.end)
    }

    /// The edit that puts `text` in place of the block's own, within any list or quotation.
    pub fn replace(&self, source: &Source, text: &str) -> Edit {
        let fence = self.marker(source);
        let longer = fence_for(text, fence);
        let mut replacement = self.indented(source, text.lines());
        if longer == fence {
            return Edit { lines: self.line + 1..self.last_line(), replacement };
        }
        replacement.insert(0, source.line_text(self.line).replacen(fence, &longer, 1));
        replacement.extend(self.indented(source, [longer.as_str()]));
        Edit { lines: self.line..self.last_line() + 1, replacement }
    }

    /// The edit that adds a new block after this one, within any list or quotation.
    pub fn follow_with(&self, source: &Source, language: &str, text: &str) -> Edit {
        let fence = fence_for(text, self.marker(source));
        let opening = format!("{fence}{language}");
        let lines = ["", &opening].into_iter().chain(text.lines()).chain([fence.as_str()]);
        Edit {
            lines: self.last_line() + 1..self.last_line() + 1,
            replacement: self.indented(source, lines),
        }
    }

    /// The backticks or tildes that open it.
    fn marker<'a>(&self, source: &'a Source) -> &'a str {
        marker(&source.text()[self.fence.clone()])
    }

    fn indented<'a>(
        &self,
        source: &Source,
        lines: impl IntoIterator<Item = &'a str>,
    ) -> Vec<String> {
        // The opening line may hold a list's bullet, so the closing line gives the margin.
        let closing = source.line_text(self.last_line());
        let opening = &source.text()[source.line_range(self.line).start..self.fence.start];
        let blanked: String =
            opening.chars().map(|c| if c == '>' || c == '\t' { c } else { ' ' }).collect();
        let margin = if opening.contains("[^") {
            closing.split(['`', '~']).next().unwrap_or("")
        } else {
            &blanked
        };
        let gap = if margin.ends_with('>') { " " } else { "" };
        let indent = |line: &str| {
            if line.is_empty() { margin.trim_end().into() } else { format!("{margin}{gap}{line}") }
        };
        lines.into_iter().map(indent).collect()
    }
}

fn marker(line: &str) -> &str {
    let mark = if line.starts_with('~') { '~' } else { '`' };
    &line[..line.len() - line.trim_start_matches(mark).len()]
}

/// A fence like `usual` that no line of `text` could close.
fn fence_for(text: &str, usual: &str) -> String {
    let mark = usual.get(..1).unwrap_or("`");
    let inner =
        text.lines().map(|line| marker(line.trim_start())).filter(|inner| inner.starts_with(mark));
    mark.repeat(inner.map(|inner| inner.len() + 1).fold(usual.len(), usize::max))
}

/// The blocks of a chapter and its first heading, or nothing if it nests too deeply.
pub(crate) fn read(
    source: &Arc<Source>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Vec<Block>, Option<String>)> {
    let (mut blocks, mut open) = (Vec::new(), None);
    let (mut title, mut in_title) = (None::<String>, false);
    let mut depth = 0;
    for (event, range) in markdown::events(source.text()) {
        depth += usize::from(matches!(event, Event::Start(_)));
        depth -= usize::from(matches!(event, Event::End(_)));
        if depth > limits::MARKDOWN_DEPTH {
            let message =
                format!("the Markdown nests deeper than the limit of {}", limits::MARKDOWN_DEPTH);
            diagnostics.push(Diagnostic::error(message).at(source, range.start..range.start + 1));
            return None;
        }
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))), _) => {
                open = Some(begin(source, range, diagnostics))
            }
            (Event::Text(text), Some(block)) => extend(block, source, &text, range),
            (Event::End(TagEnd::CodeBlock), _) => {
                blocks.extend(open.take().map(|block| end(block, source, diagnostics)))
            }
            (Event::Start(Tag::Heading { .. }), _) if title.is_none() => {
                (title, in_title) = (Some(String::new()), true)
            }
            (Event::End(TagEnd::Heading(_)), _) => in_title = false,
            (
                Event::Text(text)
                | Event::Code(text)
                | Event::InlineMath(text)
                | Event::InlineHtml(text),
                _,
            ) if in_title => {
                title.get_or_insert_default().push_str(&text);
            }
            (Event::SoftBreak, _) if in_title => title.get_or_insert_default().push(' '),
            _ => {}
        }
    }
    Some((blocks, title.filter(|title| !title.trim().is_empty())))
}

fn begin(source: &Arc<Source>, range: Range<usize>, diagnostics: &mut Vec<Diagnostic>) -> Block {
    let start = range.start + source.text()[range.clone()].find(['`', '~']).unwrap_or(0);
    let line = source.line(start);
    let fence = start..source.line_range(line).end;
    // The parser's own copy of these words has lost its backslashes, which an example's arguments need.
    let words = start + marker(&source.text()[fence.clone()]).len()..fence.end;
    let info::Info { language, kind, flags, arguments } = info::parse(source, words, diagnostics);
    Block {
        kind,
        language,
        flags,
        range,
        fence,
        line,
        lines: Vec::new(),
        text: String::new(),
        arguments,
    }
}

fn extend(block: &mut Block, source: &Source, text: &str, range: Range<usize>) {
    block.text += text;
    let mut at = range.start;
    // What is left of a tab that a list's margin cuts through comes as spaces with an empty range.
    for line in source.text()[range].split_inclusive('\n') {
        let end = at + line.strip_suffix('\n').unwrap_or(line).len();
        match block.lines.last_mut() {
            Some(last) if last.end == at => last.end = end,
            _ => block.lines.push(at..end),
        }
        at += line.len();
    }
}

fn end(mut block: Block, source: &Arc<Source>, diagnostics: &mut Vec<Diagnostic>) -> Block {
    let (text, fence) = (source.text(), block.marker(source));
    let after = block.lines.last().map_or(block.fence.end, |line| line.end);
    let closed = text.get(after..block.range.end).is_some_and(|rest| rest.contains(fence));
    // A block that was left open is closed by the end of the next, whose opening fence it then holds.
    let swallowed = block.lines.iter().filter(|_| block.kind != Kind::Other).find(|&line| {
        let rest = text[line.clone()].strip_prefix(fence);
        rest.is_some_and(|rest| {
            rest.trim_start().starts_with(char::is_alphabetic) && !rest.contains('`')
        })
    });
    if !closed || swallowed.is_some() {
        let mut fault =
            Diagnostic::error("this block is never closed").at(source, block.fence.clone());
        if let Some(line) = swallowed {
            fault = fault.labelled(source, line.clone(), "the next block begins inside it");
        }
        diagnostics.push(fault.hint(format!("end it with a line that holds only {fence}")));
    }
    if !block.text.is_empty() && !block.text.ends_with('\n') {
        block.text.push('\n');
    }
    block
}
