//! Where things stand in a chapter.

use proc_macro2::Span;
use strachey_chapters::Chapter;

/// A line of a chapter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// The index of its block.
    pub block: usize,
    /// Its number.
    pub line: u32,
}

/// Finds the sites of spans.
#[derive(Clone, Copy)]
pub(crate) struct SiteFinder<'a> {
    pub chapter: &'a Chapter,
    /// Where the text that the spans count from begins in the tangled text.
    pub base: usize,
}

impl<'a> SiteFinder<'a> {
    pub fn at(&self, tangled: usize) -> Site {
        let offset = self.chapter.tangled.to_source(tangled);
        Site {
            block: self.chapter.block_at(offset).unwrap_or(0),
            line: self.chapter.source.line(offset) as u32,
        }
    }

    pub fn offset(&self, span: Span) -> usize {
        self.base + span.byte_range().start
    }

    pub fn of(&self, span: Span) -> Site {
        self.at(self.offset(span))
    }

    pub fn of_end(&self, span: Span) -> Site {
        self.at((self.base + span.byte_range().end).saturating_sub(1))
    }

    /// The Rust from one token to another.
    pub fn text(&self, first: Span, last: Span) -> &'a str {
        let range = self.offset(first)..self.base + last.byte_range().end;
        self.chapter.tangled.text().get(range).unwrap_or("")
    }
}

/// The spans of the first and last tokens of anything. It takes printing the whole.
pub(crate) fn ends(node: &impl quote::ToTokens) -> (Span, Span) {
    let mut spans = node.to_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    (first, spans.last().unwrap_or(first))
}
