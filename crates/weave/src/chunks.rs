//! The ways from a chunk to its uses, and back.

use strachey_chapters::{Block, Chunk};

use crate::edition::Scope;

impl<'a> Scope<'a> {
    /// The chunk that a block is part of.
    pub fn chunk_of(&self, block: &Block) -> Option<&'a Chunk> {
        self.chunk_named(block.flags.chunk.as_ref()?)
    }

    pub fn chunk_named(&self, name: &str) -> Option<&'a Chunk> {
        self.chapter.chunks.iter().find(|chunk| chunk.name == name)
    }

    /// The name and the first block of the chunk that a line of Rust stands for.
    pub fn chunk_at(&self, text: &str, line: usize) -> Option<(&'a str, usize)> {
        let name = text.strip_prefix("<<")?.trim_end().strip_suffix(">>")?;
        let chunk = self.chunk_named(name.trim())?;
        chunk.uses.iter().find(|reference| reference.line == line)?;
        Some((&chunk.name, *chunk.blocks.first()?))
    }

    /// The blocks that a block of a chunk links to, under the words that introduce them.
    pub fn chunk_links(&self, index: usize, block: &Block) -> Vec<(&'static str, Vec<usize>)> {
        let Some(chunk) = self.chunk_of(block) else { return Vec::new() };
        let mut users: Vec<_> = chunk.uses.iter().map(|reference| reference.block).collect();
        users.dedup();
        let at = chunk.blocks.partition_point(|&other| other < index);
        let neighbour = |at: Option<usize>| {
            at.and_then(|at| chunk.blocks.get(at)).copied().into_iter().collect()
        };
        let mut links = vec![
            ("Used in", users),
            ("Continued from", neighbour(at.checked_sub(1))),
            ("Continued in", neighbour(Some(at + 1))),
        ];
        links.retain(|(_, blocks)| !blocks.is_empty());
        links
    }

    /// What to call the place of one of this chapter's blocks.
    pub fn place_of(&self, block: usize) -> String {
        let (number, title) = self.section_of((self.index, block));
        if number.is_empty() { title } else { format!("§{number}") }
    }
}
