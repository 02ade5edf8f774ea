//! Named chunks: their blocks, their uses, and what can be wrong with them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::scan::State;
use crate::{Block, Diagnostic, Source, limits};

/// The blocks of a chapter that share a `chunk=NAME`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    /// Its name.
    pub name: String,
    /// Its blocks in order, as indices into the chapter's.
    pub blocks: Vec<usize>,
    /// The lines that stand for it, in order.
    pub uses: Vec<Reference>,
}

/// A line `<<NAME>>`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The block that holds it, as an index into the chapter's.
    pub block: usize,
    /// Its line in the chapter.
    pub line: usize,
    /// The bytes of `<<NAME>>`.
    pub range: Range<usize>,
}

/// A chapter's chunks, and which chunk each line that refers to one stands for.
pub(crate) struct Chunks {
    pub chunks: Vec<Chunk>,
    /// By line. A reference that cannot be expanded stands for no chunk.
    pub references: HashMap<usize, (Reference, Option<usize>)>,
}

pub(crate) fn resolve(
    source: &Arc<Source>,
    blocks: &[Block],
    diagnostics: &mut Vec<Diagnostic>,
) -> Chunks {
    let (mut chunks, mut main) = (Vec::<Chunk>::new(), Vec::new());
    let mut names = HashMap::new();
    for (index, block) in blocks.iter().enumerate().filter(|(_, block)| block.is_compiled()) {
        let Some(name) = &block.flags.chunk else {
            main.push(index);
            continue;
        };
        let chunk = *names.entry(name.as_str()).or_insert_with(|| {
            chunks.push(Chunk { name: name.clone(), blocks: Vec::new(), uses: Vec::new() });
            chunks.len() - 1
        });
        chunks[chunk].blocks.push(index);
    }

    // The chapter's own text is one more node of the graph, after the chunks.
    let mut edges = vec![Vec::new(); chunks.len() + 1];
    let mut references = HashMap::new();
    let mut unknown = 0;
    for (node, edges) in edges.iter_mut().enumerate() {
        let own = chunks.get(node).map_or(&main, |chunk| &chunk.blocks);
        let (found, state) = find_references(source, blocks, own);
        if let (Some(chunk), true) = (chunks.get(node), state != State::Code) {
            let fault = Diagnostic::error(format!(
                "the chunk `{}` ends inside a string or comment",
                chunk.name
            ));
            diagnostics.push(fault.at(source, blocks[own[own.len() - 1]].fence.clone()));
        }
        for (name, reference) in found {
            let target = names.get(name).copied();
            if let Some(target) = target {
                chunks[target].uses.push(reference.clone());
                edges.push((target, reference.clone()));
            } else {
                unknown += 1;
                // Looking for the nearest name is slow, and helps nobody who has hundreds of faults.
                let known = chunks.iter().map(|chunk| chunk.name.as_str());
                let fault = Diagnostic::error(format!("no chunk is named `{name}`"))
                    .at(source, reference.range.clone());
                let fault =
                    fault.suggest(name, known.take(if unknown < 100 { usize::MAX } else { 0 }));
                diagnostics.push(fault.with_note(format!(
                    "a block of this chapter with `chunk={name}` would define it"
                )));
            }
            references.insert(reference.line, (reference, target));
        }
    }

    for chunk in &mut chunks {
        chunk.uses.sort_by_key(|reference| reference.line);
        if chunk.uses.is_empty() {
            let warning = Diagnostic::warning(format!("the chunk `{}` is never used", chunk.name));
            let hint = format!("write `<<{}>>` on a line of its own where it belongs", chunk.name);
            diagnostics.push(warning.at(source, blocks[chunk.blocks[0]].fence.clone()).hint(hint));
        }
    }

    let mut graph = Graph {
        source,
        blocks,
        chunks: &chunks,
        edges: &edges,
        sizes: HashMap::new(),
        faults: Vec::new(),
    };
    for node in (0..edges.len()).rev().take(1).chain(0..chunks.len()) {
        graph.measure(node, &mut Vec::new());
    }
    if !graph.faults.is_empty() {
        diagnostics.append(&mut graph.faults);
        references.values_mut().for_each(|(_, target)| *target = None);
    }
    Chunks { chunks, references }
}

/// The name in a line that holds only `<<NAME>>`.
pub(crate) fn reference(line: &str) -> Option<&str> {
    let name = line.trim().strip_prefix("<<")?.strip_suffix(">>")?.trim();
    (!name.is_empty() && !name.contains(['<', '>'])).then_some(name)
}

/// The references in some blocks that are joined, and what is open at their end.
fn find_references<'a>(
    source: &'a Source,
    blocks: &[Block],
    own: &[usize],
) -> (Vec<(&'a str, Reference)>, State) {
    let (mut found, mut state) = (Vec::new(), State::Code);
    for &block in own {
        for (index, range) in blocks[block].lines.iter().enumerate() {
            let text = &source.text()[range.clone()];
            match reference(text).filter(|_| state == State::Code) {
                Some(name) => {
                    let start = range.end - text.trim_start().len();
                    let line = blocks[block].line + 1 + index;
                    found.push((
                        name,
                        Reference { block, line, range: start..start + text.trim().len() },
                    ));
                }
                None => state.scan(text, |_, _| {}),
            }
        }
    }
    (found, state)
}

/// Finds cycles and excess before anything is expanded.
struct Graph<'a> {
    source: &'a Arc<Source>,
    blocks: &'a [Block],
    chunks: &'a [Chunk],
    edges: &'a [Vec<(usize, Reference)>],
    /// The bytes and the depth of each node's expansion.
    sizes: HashMap<usize, (usize, usize)>,
    faults: Vec<Diagnostic>,
}

impl Graph<'_> {
    fn measure(&mut self, node: usize, path: &mut Vec<usize>) -> (usize, usize) {
        if let Some(&known) = self.sizes.get(&node) {
            return known;
        }
        let own = self.chunks.get(node).into_iter().flat_map(|chunk| &chunk.blocks);
        let (mut size, mut depth) =
            (own.map(|&block| self.blocks[block].text.len() + 1).sum::<usize>(), 0);
        path.push(node);
        for (target, reference) in &self.edges[node] {
            let fault = if let Some(start) = path.iter().position(|node| node == target) {
                let names = path[start..]
                    .iter()
                    .chain([target])
                    .map(|&node| format!("`{}`", self.chunks[node].name));
                format!("a chunk cannot hold itself: {}", names.collect::<Vec<_>>().join(" → "))
            } else {
                let too_deep = (0, limits::CHUNK_DEPTH);
                let inner = if path.len() > limits::CHUNK_DEPTH {
                    too_deep
                } else {
                    self.measure(*target, path)
                };
                (size, depth) = (size + inner.0, depth.max(inner.1 + 1));
                if depth > limits::CHUNK_DEPTH {
                    format!("chunks nest deeper than the limit of {}", limits::CHUNK_DEPTH)
                } else if size > limits::EXPANSION {
                    format!(
                        "chunks expand to more than the limit of {} MiB",
                        limits::EXPANSION >> 20
                    )
                } else {
                    continue;
                }
            };
            // A limit is reported once, and not again by every chunk around the one that passed it.
            if !self.faults.iter().any(|known| known.message == fault) {
                self.faults.push(Diagnostic::error(fault).at(self.source, reference.range.clone()));
            }
            (size, depth) = (0, 0);
            break;
        }
        path.pop();
        self.sizes.insert(node, (size, depth));
        (size, depth)
    }
}
