//! Chooses the notation for a book's [calculus](strachey_calculus), and gives [mathematics](strachey_math).
//!
//! It never sees Rust. What the calculus refuses is left to be shown as it is written.

#![warn(missing_docs)]

mod assembly;
mod barring;
mod binders;
mod bindings;
mod cases;
mod choice;
mod chunks;
mod collections;
mod conditions;
mod declarations;
mod domains;
mod expressions;
mod forms;
mod fragment;
mod functions;
mod glossary;
mod judgments;
mod letters;
mod lookalikes;
mod operations;
mod patterns;
mod placement;
mod premises;
mod propositions;
mod rules;
mod sequences;
mod setter;
mod signs;
mod stencil;
mod stock;
mod subsets;
mod wordings;

use std::ops::RangeInclusive;

use rayon::prelude::*;
use strachey_calculus::Program;
use strachey_chapters::{Chapter, Severity};
use strachey_math::Formula;

pub use glossary::{Definition, Glossary};
pub use strachey_calculus::Kind;
pub use strachey_math::DefinitionId;
pub use wordings::build;

/// A chapter to typeset.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// The chapter.
    pub chapter: &'a Chapter,
    /// Its number, with which those of its rules begin. If it is empty they have none.
    pub number: &'a str,
}

/// The mathematics of a whole book.
#[derive(Debug, Default)]
pub struct Mathematics {
    glossary: Glossary,
    /// For each chapter, its typeset blocks by the lines of their fences, in order.
    blocks: Vec<Vec<(u32, Block)>>,
    fallbacks: Vec<Fallback>,
    problems: Vec<Problem>,
    remarks: Vec<Remark>,
}

/// The mathematics of one block of Rust.
#[derive(Clone, Debug, Default)]
pub struct Block {
    /// What to show, in order. It is empty if the block has only `use` lines or closing brackets.
    pub pieces: Vec<Piece>,
    /// The definitions that begin here.
    pub defines: Vec<DefinitionId>,
    /// The definitions that its formulas refer to, other than those.
    pub uses: Vec<DefinitionId>,
}

/// A part of a block.
#[derive(Clone, Debug)]
pub enum Piece {
    /// A display.
    Formula {
        /// The mathematics.
        formula: Formula,
        /// The line of the chapter where its Rust begins.
        line: u32,
        /// The definitions that it shows, or shows a part of.
        of: Vec<DefinitionId>,
    },
    /// A property.
    Proposition {
        /// Its definition.
        of: DefinitionId,
        /// The line of the chapter where its Rust begins.
        line: u32,
        /// What it says, in words.
        title: String,
        /// Whether it is declared false.
        refuted: bool,
        /// What it says, in mathematics.
        statement: Formula,
    },
    /// Rust that has no mathematical form.
    Rust {
        /// Its lines in the chapter.
        lines: RangeInclusive<u32>,
    },
}

/// A definition that is shown as Rust, wholly or in part, although its block does not ask for that.
#[derive(Clone, Debug)]
pub struct Fallback {
    /// The index of its chapter.
    pub chapter: usize,
    /// The line at which the Rust begins.
    pub line: u32,
    /// The definition's name.
    pub name: String,
    /// What has no mathematical form.
    pub reason: String,
    /// Whether it is a semantic function, a rule or a property, rather than plain Rust.
    pub semantic: bool,
}

/// A mistake in a declaration, which the compiler reports too.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The index of its chapter.
    pub chapter: usize,
    /// Its line.
    pub line: u32,
    /// What is wrong.
    pub message: String,
}

/// What an author is told of a definition that falls back. Each such definition has one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Remark {
    /// The index of its chapter.
    pub chapter: usize,
    /// The line of what is in the way.
    pub line: u32,
    /// A warning if that was not understood, and a note if it has no mathematical form at all.
    pub severity: Severity,
    /// What is in the way.
    pub message: String,
    /// What would settle it.
    pub advice: Option<String>,
}

/// Works on up to so many threads, whose stacks are deep enough for any chapter.
fn on_threads<T: Send>(most: usize, work: impl FnOnce() -> T + Send) -> Option<T> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(most).max(1);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(strachey_calculus::STACK);
    Some(pool.build().ok()?.install(work))
}

impl Mathematics {
    /// Typesets a book, on threads of its own. What does not parse is left to be shown as Rust.
    pub fn new(sources: &[Source]) -> Mathematics {
        on_threads(sources.len(), || Mathematics::of(sources)).unwrap_or_else(|| {
            let message = "no thread could be started to typeset the mathematics".to_owned();
            let problems = sources.first().map(|_| Problem { chapter: 0, line: 1, message });
            Mathematics { problems: Vec::from_iter(problems), ..Mathematics::default() }
        })
    }

    fn of(sources: &[Source]) -> Mathematics {
        let chapters: Vec<&Chapter> = sources.iter().map(|source| source.chapter).collect();
        let program = Program::new(&chapters);
        let stock = stock::Stock::new(&program, &chapters);
        let definitions = glossary::definitions(&stock, sources);
        // Each chapter is lowered, typeset and forgotten, so that only its formulas are kept.
        let page = |(index, chapter): (usize, &&Chapter)| {
            placement::typeset(&stock, &definitions, index, chapter, program.lower(index, chapter))
        };
        let pages: Vec<_> = chapters.par_iter().enumerate().map(page).collect();
        drop(stock);
        let mut mathematics =
            Mathematics { glossary: Glossary::new(program, definitions), ..Self::default() };
        for page in pages {
            mathematics.blocks.push(page.blocks);
            mathematics.fallbacks.extend(page.fallbacks);
            mathematics.problems.extend(page.problems);
            mathematics.remarks.extend(page.remarks);
            mathematics.glossary.alone.extend(page.alone);
        }
        mathematics
    }

    /// All that the book defines.
    pub fn glossary(&self) -> &Glossary {
        &self.glossary
    }

    /// The block of a chapter whose opening fence is at `line`, unless it is to be shown as Rust.
    pub fn block(&self, chapter: usize, line: u32) -> Option<&Block> {
        let blocks = self.blocks.get(chapter)?;
        blocks.binary_search_by_key(&line, |(line, _)| *line).ok().map(|index| &blocks[index].1)
    }

    /// All that fell back to Rust, tests and macros included.
    pub fn fallbacks(&self) -> &[Fallback] {
        &self.fallbacks
    }

    /// Why each definition that fell back did.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// The mistakes in declarations.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}
