//! The book's mathematics by block, so that it stays good while the prose around it is edited.

use rustc_hash::FxHashMap;
use strachey_chapters::{Book, Diagnostic, Kind};

use crate::outline::Outline;
use crate::typeset::{self, Block, DefinitionId, Glossary, Mathematics};

/// A chapter, and the index of one of its blocks.
pub type BlockId = (usize, usize);

pub struct Formulas {
    mathematics: Mathematics,
    /// The line of each block of each chapter when it was typeset.
    lines: Vec<Vec<usize>>,
    defined: FxHashMap<BlockId, Vec<DefinitionId>>,
    users: FxHashMap<DefinitionId, Vec<BlockId>>,
    /// The number of each property within its chapter.
    propositions: FxHashMap<DefinitionId, usize>,
}

impl Formulas {
    /// A digest of all that [`new`](Self::new) depends on, which leaves out where blocks stand.
    pub fn key(book: &Book, outline: &Outline) -> u64 {
        let chapters = book.chapters.iter().zip(&outline.pages).map(|(chapter, page)| {
            let blocks = chapter.blocks.iter().map(|block| {
                let flags = &block.flags;
                let flags = (flags.ignore, flags.hidden, flags.code, &flags.chunk, &flags.constant);
                (flags, (block.kind == Kind::Rust).then_some(&block.text))
            });
            (&chapter.path, &page.number, blocks.collect::<Vec<_>>())
        });
        crate::digest(&chapters.collect::<Vec<_>>())
    }

    pub fn new(book: &Book, outline: &Outline) -> Self {
        let sources: Vec<_> = (book.chapters.iter().zip(&outline.pages))
            .map(|(chapter, page)| typeset::Source { chapter, number: &page.number })
            .collect();
        let lines = book.chapters.iter().map(|c| c.blocks.iter().map(|block| block.line).collect());
        let mut this = Self {
            mathematics: Mathematics::new(&sources),
            lines: lines.collect(),
            defined: FxHashMap::default(),
            users: FxHashMap::default(),
            propositions: FxHashMap::default(),
        };
        let mut counts = vec![0; book.chapters.len()];
        for (id, definition) in this.mathematics.glossary().iter() {
            this.defined.entry(this.home(id)).or_default().push(id);
            if definition.kind == typeset::Kind::Property {
                counts[definition.chapter] += 1;
                this.propositions.insert(id, counts[definition.chapter]);
            }
        }
        for (chapter, lines) in this.lines.iter().enumerate() {
            for (index, &line) in lines.iter().enumerate() {
                let block = this.mathematics.block(chapter, line as u32);
                for &used in block.iter().flat_map(|block| &block.uses) {
                    if this.home(used) != (chapter, index) {
                        this.users.entry(used).or_default().push((chapter, index));
                    }
                }
            }
        }
        this
    }

    pub fn glossary(&self) -> &Glossary {
        self.mathematics.glossary()
    }

    pub fn block(&self, (chapter, index): BlockId) -> Option<&Block> {
        self.mathematics.block(chapter, self.lines[chapter][index] as u32)
    }

    /// The block that holds a definition.
    pub fn home(&self, id: DefinitionId) -> BlockId {
        let definition = &self.glossary()[id];
        (definition.chapter, self.block_of(definition.chapter, definition.block))
    }

    pub fn defined_in(&self, block: BlockId) -> &[DefinitionId] {
        self.defined.get(&block).map_or(&[], Vec::as_slice)
    }

    /// The other blocks whose formulas show a definition.
    pub fn users(&self, id: DefinitionId) -> &[BlockId] {
        self.users.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn proposition_number(&self, id: DefinitionId) -> usize {
        self.propositions.get(&id).copied().unwrap_or_default()
    }

    /// Where a line that was typeset is now: its block's index, and its line in the chapter.
    pub fn moved(&self, book: &Book, chapter: usize, line: u32) -> (usize, usize) {
        let index = self.block_of(chapter, line);
        match book.chapters[chapter].blocks.get(index) {
            Some(block) => {
                (index, (line as usize + block.line).saturating_sub(self.lines[chapter][index]))
            }
            None => (index, line as usize),
        }
    }

    /// The definition that some lines of Rust are part of, if they are there because it falls back.
    pub fn fallen_back(&self, chapter: usize, line: u32) -> Option<DefinitionId> {
        let blocks =
            (0..=self.block_of(chapter, line)).flat_map(|block| self.defined_in((chapter, block)));
        let &id = blocks.rev().find(|&&id| self.glossary()[id].line <= line)?;
        let mut fallbacks = self.mathematics.fallbacks().iter();
        fallbacks.any(|f| f.chapter == chapter && f.name == self.glossary()[id].name).then_some(id)
    }

    /// How many definitions are shown partly as Rust.
    pub fn fallbacks(&self) -> usize {
        self.mathematics.remarks().len()
    }

    /// The notation's errors, and why each definition that [falls back](Self::fallbacks) does.
    pub fn diagnostics(&self, book: &Book) -> Vec<Diagnostic> {
        let at = |diagnostic: Diagnostic, chapter: usize, line| {
            diagnostic.at_line(&book.chapters[chapter].source, self.moved(book, chapter, line).1)
        };
        let problems = (self.mathematics.problems().iter())
            .map(|problem| at(Diagnostic::error(&problem.message), problem.chapter, problem.line));
        let remarks = self.mathematics.remarks().iter().map(|remark| {
            let plain =
                Diagnostic { severity: remark.severity, ..Diagnostic::note(&remark.message) };
            at(remark.advice.iter().fold(plain, Diagnostic::hint), remark.chapter, remark.line)
        });
        problems.chain(remarks).collect()
    }

    /// The index of the block that held a line when it was typeset.
    pub fn block_of(&self, chapter: usize, line: u32) -> usize {
        self.lines[chapter].partition_point(|&start| start <= line as usize).saturating_sub(1)
    }
}
