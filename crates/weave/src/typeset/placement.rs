//! The third pass: typesets a chapter's items, and gives each block the parts that stand in it.

use proc_macro2::Span;
use rustc_hash::FxHashMap;
use strachey_chapters::Chapter;
use strachey_notation::Role;

use super::assembly::assemble;
use super::glossary::{DefinitionId, Glossary};
use super::read::{Parsed, Unit, What};
use super::setter::{Formless, Set, Setter};
use super::{Block, Fallback, Problem, Source};
use strachey_math::symbols::{fenced, running};
use strachey_math::{Formula, Mark, Math, Part, Style};

/// Where something stands in a chapter.
#[derive(Clone, Copy)]
pub struct Place {
    /// The index of its block.
    pub block: usize,
    pub line: u32,
}

/// Finds the places of spans.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    pub chapter: &'a Chapter,
    /// Where the text that the spans count from begins in the tangled text.
    pub base: usize,
}

/// Something to show at a place.
pub struct Placed {
    pub place: Place,
    pub of: Option<DefinitionId>,
    pub shown: Shown,
}

pub enum Shown {
    Part(Part),
    /// The title, whether it is declared false, and the statement.
    Proposition(String, bool, Math),
    /// Where the Rust ends, why it is Rust, and whether it is part of a semantics.
    Rust(Place, Formless, bool),
}

/// The mathematics of one chapter.
#[derive(Default)]
pub struct Page {
    pub blocks: Vec<(u32, Block)>,
    pub fallbacks: Vec<Fallback>,
    pub problems: Vec<Problem>,
    pub alone: Vec<(DefinitionId, Formula)>,
}

impl<'a> Places<'a> {
    fn at(&self, tangled: usize) -> Place {
        let offset = self.chapter.tangled.to_source(tangled);
        Place {
            block: self.chapter.block_at(offset).unwrap_or(0),
            line: self.chapter.source.line(offset) as u32,
        }
    }

    pub fn of(&self, span: Span) -> Place {
        self.at(self.base + span.byte_range().start)
    }

    pub fn of_end(&self, span: Span) -> Place {
        self.at((self.base + span.byte_range().end).saturating_sub(1))
    }

    /// The Rust from one token to another.
    pub fn text(&self, first: Span, last: Span) -> Option<&'a str> {
        self.chapter
            .tangled
            .text()
            .get(self.base + first.byte_range().start..self.base + last.byte_range().end)
    }

    /// `⟨name⟩`, if the block is a chunk's.
    pub fn chunk_name(&self, block: usize) -> Option<Math> {
        let name = self.chapter.blocks.get(block)?.flags.chunk.as_deref()?;
        Some(chunk_name(name))
    }
}

fn chunk_name(name: &str) -> Math {
    fenced("⟨", running(Style::Roman, name).marked(&Mark::Chunk(name.into())), "⟩")
}

fn is_typeset(block: &strachey_chapters::Block) -> bool {
    block.is_compiled() && !block.flags.hidden && !block.flags.code
}

pub fn typeset(glossary: &Glossary, index: usize, source: Source, parsed: &Parsed) -> Page {
    let chapter = source.chapter;
    let mut page = Page::default();
    let mut placed: Vec<Vec<Placed>> = chapter.blocks.iter().map(|_| Vec::new()).collect();
    let mut references: Vec<u32> = chapter
        .chunks
        .iter()
        .flat_map(|chunk| &chunk.uses)
        .map(|reference| reference.line as u32)
        .collect();
    references.sort_unstable();
    let mut users = FxHashMap::default();
    for (unit, &id) in parsed.units.iter().zip(&glossary.chapters[index].1) {
        let mut setter = Setter::new(glossary, index, source, unit);
        let (start, end) = (
            setter.places.at(unit.range.start),
            setter.places.at(unit.range.end.saturating_sub(1)),
        );
        let chunked = references
            .get(references.partition_point(|line| *line < start.line))
            .is_some_and(|line| *line <= end.line);
        setter.spread = start.block != end.block || chunked;
        if let What::Mistake(mistake) = &unit.what {
            let line = if mistake.span().byte_range().is_empty() {
                start.line
            } else {
                setter.places.of(mistake.span()).line
            };
            page.problems.push(Problem { chapter: index, line, message: mistake.to_string() });
        }
        if !setter.spread && !chapter.blocks.get(start.block).is_some_and(is_typeset) {
            continue;
        }
        setter.begin(start);
        if let Err(reason) = setter.unit(id, unit, start, end) {
            setter.placed.clear();
            let semantic = match &unit.what {
                What::Function(function, _) => function.role != Role::Plain,
                what => matches!(what, What::Property(_) | What::Mistake(_)),
            };
            setter.show(start, Shown::Rust(end, reason, semantic));
        }
        let mut counted = Vec::new();
        for item in setter.placed {
            let Shown::Rust(end, Formless(reason), semantic) = item.shown else {
                // A chunk that several items use is shown as the first of them has it.
                let first = *users.entry(item.place.line).or_insert(unit.range.start);
                let is_chunk = chapter
                    .blocks
                    .get(item.place.block)
                    .is_some_and(|block| block.flags.chunk.is_some());
                if let Some(block) = placed
                    .get_mut(item.place.block)
                    .filter(|_| !is_chunk || first == unit.range.start)
                {
                    block.push(item);
                }
                continue;
            };
            let name = match (&unit.what, item.of) {
                (What::Rust(name, _), _) => name.clone(),
                (_, Some(id)) => glossary[id].name.clone(),
                _ => "a declaration".to_owned(),
            };
            let blocks = rust_blocks(chapter, item.place, end);
            if blocks.iter().any(|(place, _)| is_typeset(&chapter.blocks[place.block]))
                && !counted.contains(&item.of)
            {
                counted.push(item.of);
                page.fallbacks.push(Fallback {
                    chapter: index,
                    line: item.place.line,
                    name,
                    reason,
                    semantic,
                });
            }
            for (place, end) in blocks {
                placed[place.block].push(Placed {
                    place,
                    of: None,
                    shown: Shown::Rust(end, Formless(String::new()), semantic),
                });
            }
        }
    }
    // A chunk that holds whole clauses or items is named where they would have stood.
    for chunk in &chapter.chunks {
        let named = |item: &Placed| match &item.shown {
            Shown::Part(Part::Equations(all)) => all.iter().any(|equation| equation.sign == "≡"),
            _ => false,
        };
        let mut shown = chunk.blocks.iter().flat_map(|block| &placed[*block]).peekable();
        if shown.peek().is_none() || shown.any(named) {
            continue;
        }
        for reference in &chunk.uses {
            let place = Place { block: reference.block, line: reference.line as u32 };
            placed[place.block].push(Placed {
                place,
                of: None,
                shown: Shown::Part(Part::Line(chunk_name(&chunk.name))),
            });
        }
    }
    let places = Places { chapter, base: 0 };
    let unread: Vec<_> = parsed
        .unread
        .iter()
        .map(|range| {
            chapter.tangled.position(range.start).line
                ..chapter.tangled.position(range.end).line
                    + usize::from(range.end == places.chapter.tangled.text().len())
        })
        .collect();
    let first = glossary.chapters[index].1.first().map_or(glossary.entries.len(), |id| id.index());
    let own = (first..)
        .zip(&glossary.entries[first..])
        .take_while(|(_, entry)| entry.definition.chapter == index);
    let mut defines: Vec<(u32, DefinitionId)> =
        own.map(|(id, entry)| (entry.definition.block, DefinitionId::new(id))).collect();
    defines.sort_unstable();
    for (block, items) in chapter.blocks.iter().zip(placed).filter(|(block, _)| is_typeset(block)) {
        let line = block.line as u32;
        let is_chunk = block.flags.chunk.is_some();
        if items.is_empty() && (is_chunk || chapter.tangled.text().is_empty()) {
            continue;
        }
        if !is_chunk && unread.iter().any(|lines| lines.contains(&(block.line + 1))) {
            let (name, reason) = ("a block".to_owned(), "Rust that is not a whole item".to_owned());
            page.fallbacks.push(Fallback {
                chapter: index,
                line: line + 1,
                name,
                reason,
                semantic: false,
            });
            continue;
        }
        let here = &defines[defines.partition_point(|own| own.0 < line)
            ..defines.partition_point(|own| own.0 <= line)];
        let block =
            assemble(glossary, items, here.iter().map(|(_, id)| *id).collect(), &mut page.alone);
        page.blocks.push((line, block));
    }
    page
}

/// The part of each block that some Rust takes up.
fn rust_blocks(chapter: &Chapter, start: Place, end: Place) -> Vec<(Place, Place)> {
    let Some(first) = chapter.blocks.get(start.block) else { return Vec::new() };
    let blocks =
        chapter.blocks.iter().enumerate().take(end.block.max(start.block) + 1).skip(start.block);
    let within =
        blocks.filter(|(_, block)| block.is_compiled() && block.flags.chunk == first.flags.chunk);
    let part = |(block, text): (usize, &strachey_chapters::Block)| {
        let last = text.last_line() as u32 - 1;
        let to = if end.line < start.line { last } else { end.line.min(last) };
        (Place { block, line: start.line.max(text.line as u32 + 1) }, Place { block, line: to })
    };
    within.map(part).filter(|(from, to)| from.line <= to.line).collect()
}

impl Setter<'_> {
    fn unit(&mut self, id: DefinitionId, unit: &Unit, start: Place, end: Place) -> Set<()> {
        let defines = !matches!(
            unit.what,
            What::Impl(..) | What::Carrier(..) | What::Rust(..) | What::Mistake(_)
        );
        self.defining = defines.then_some(id);
        match &unit.what {
            What::Category(category) => self.grammar(id, category, start),
            What::Domain(domain) => self.domain_equation(id, domain, start),
            What::Function(function, has_body) => self.function(id, function, *has_body, start)?,
            What::Rules(rules) => self.rules(id, rules, end),
            What::Property(property) => self.proposition(property, start)?,
            What::Constant(_, ty, value) => self.constant(id, ty, value.as_deref(), start)?,
            What::Trait(_, supertraits) => self.trait_head(id, supertraits, start),
            What::Impl(path, ty) => self.impl_head(path, ty, start),
            What::Carrier(name, ty) => self.carrier(name, ty.as_deref(), start),
            What::Rust(_, what) => return Err(Formless((*what).to_owned())),
            What::Mistake(_) => return Err(Formless("a mistake in its declaration".to_owned())),
        }
        Ok(())
    }
}
