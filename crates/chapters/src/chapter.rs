//! One Markdown file.

use std::sync::Arc;

use crate::{Block, Chunk, Diagnostic, Example, Listing, Source, Tangled};
use crate::{block, chunk, example, markdown, mdbook, module, tangle};

/// A chapter, read and tangled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chapter {
    /// Its path within the folder of chapters, with `/` between names: `sums/01-syntax.md`.
    pub path: String,
    /// Its text, decoded and with front matter blanked, under the path that the author sees.
    pub source: Arc<Source>,
    /// Its title as plain text: from the summary, its first heading, its front matter or its name.
    pub title: String,
    /// Its module's path from the crate's root, as Rust writes it: `["r#loop", "syntax"]`.
    pub module: Vec<String>,
    /// Its fenced blocks, in order.
    pub blocks: Vec<Block>,
    /// Its chunks, in the order of their first blocks.
    pub chunks: Vec<Chunk>,
    /// Its examples, in order.
    pub examples: Vec<Example>,
    /// Its listings, in the order of their first blocks.
    pub listings: Vec<Listing>,
    /// Its Rust.
    pub tangled: Tangled,
}

impl Chapter {
    /// What is wrong with the text goes to `diagnostics`, and what only keeps it from running to `tangling`.
    pub(crate) fn new(
        path: &str,
        shown: &str,
        text: String,
        is_mdbook: bool,
        diagnostics: &mut Vec<Diagnostic>,
        tangling: &mut Vec<Diagnostic>,
    ) -> Self {
        let (text, declared) = markdown::tidy(text);
        let mut source = Arc::new(Source::new(shown, text));
        let (mut blocks, heading) = block::read(&source, diagnostics).unwrap_or_else(|| {
            // Whoever walks the text next would meet the same depth.
            source = Arc::new(Source::new(shown, ""));
            Default::default()
        });
        if is_mdbook {
            mdbook::keep_as_rust(&mut blocks);
        }
        let chunks = chunk::resolve(&source, &blocks, tangling);
        Self {
            path: path.to_owned(),
            title: heading.or(declared).unwrap_or_else(|| module::stem(path).to_owned()),
            module: module::path(path),
            examples: example::examples(&source, &blocks, tangling),
            listings: example::listings(&blocks),
            tangled: tangle::tangle(&source, &blocks, &chunks, tangling),
            chunks: chunks.chunks,
            blocks,
            source,
        }
    }

    /// The decoded text, which every range counts the bytes of.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// The folder of [`path`](Self::path), which is empty at the top.
    pub fn folder(&self) -> &str {
        self.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    /// The index of the block that holds a byte of the text.
    pub fn block_at(&self, offset: usize) -> Option<usize> {
        let index =
            self.blocks.partition_point(|block| block.range.start <= offset).checked_sub(1)?;
        (offset < self.blocks[index].range.end).then_some(index)
    }

    /// The index of the block that a byte of the tangled text came from.
    pub fn block_of_tangled(&self, offset: usize) -> Option<usize> {
        self.block_at(self.tangled.to_source(offset))
    }
}
