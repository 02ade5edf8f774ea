//! Turns the Rust of a book's chapters into [mathematics](crate::math).
//!
//! There are three passes over all chapters at once: the first lists what each defines, the second works out
//! types and notations with those names in hand, and the third typesets.

mod arms;
mod assembly;
mod bindings;
mod calls;
mod choice;
mod collections;
mod control;
mod declare;
mod describe;
mod domains;
mod expression;
mod forms;
mod functions;
mod glossary;
mod judgments;
mod matching;
mod meaning;
mod methods;
mod names;
mod notation;
mod options;
mod pattern;
mod placement;
mod read;
mod rules;
mod setter;
mod streams;
mod term;
mod types;

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

use strachey_chapters::Chapter;

pub use glossary::{Definition, DefinitionId, Glossary, Kind};
use strachey_math::Formula;

/// Enough for syn to parse the deepest chapter that [`read`] lets through. Only what is used is touched.
const STACK: usize = 256 << 20;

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

thread_local! {
    /// The chapters that this thread has parsed. syn's trees cannot be sent, so they wait here between passes.
    static PARSED: RefCell<Vec<(usize, read::Parsed)>> = const { RefCell::new(Vec::new()) };
}

impl Mathematics {
    /// Typesets a book, on threads of its own. What does not parse is left to be shown as Rust.
    pub fn new(sources: &[Source]) -> Mathematics {
        let threads =
            std::thread::available_parallelism().map_or(1, usize::from).min(sources.len()).max(1);
        let Ok(pool) =
            rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build()
        else {
            let message = "no thread could be started to typeset the mathematics".to_owned();
            let problems = sources.first().map(|_| Problem { chapter: 0, line: 1, message });
            return Mathematics {
                problems: problems.into_iter().collect(),
                ..Mathematics::default()
            };
        };
        let next = AtomicUsize::new(0);
        pool.broadcast(|_| {
            let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let parsed =
                claims.map_while(|index| Some((index, read::parse(sources.get(index)?.chapter))));
            PARSED.set(parsed.collect());
        });
        let mut glossary = Glossary::new(each(&pool, |index, parsed| {
            declare::outline(index, sources[index], parsed)
        }));
        let meanings = each(&pool, |index, parsed| {
            describe::of_chapter(&glossary, index, sources[index], parsed)
        });
        glossary.complete(meanings.into_iter().flatten());
        let mut mathematics = Mathematics::default();
        for page in each(&pool, |index, parsed| {
            // Freeing the trees now, while they are in the cache, lets the next chapter use their memory.
            placement::typeset(&glossary, index, sources[index], &std::mem::take(parsed))
        }) {
            mathematics.blocks.push(page.blocks);
            mathematics.fallbacks.extend(page.fallbacks);
            mathematics.problems.extend(page.problems);
            glossary.alone.extend(page.alone);
        }
        Mathematics { glossary, ..mathematics }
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

    /// The definitions that fell back to Rust.
    pub fn fallbacks(&self) -> &[Fallback] {
        &self.fallbacks
    }

    /// The mistakes in declarations.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

/// One pass: `work` for each chapter, on the thread that parsed it, with the results in the book's order.
fn each<T: Send>(
    pool: &rayon::ThreadPool,
    work: impl Fn(usize, &mut read::Parsed) -> T + Sync,
) -> Vec<T> {
    let own = |chapters: &mut Vec<(usize, read::Parsed)>| -> Vec<_> {
        chapters.iter_mut().map(|(index, parsed)| (*index, work(*index, parsed))).collect()
    };
    let mut results: Vec<_> =
        pool.broadcast(|_| PARSED.with_borrow_mut(own)).into_iter().flatten().collect();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
