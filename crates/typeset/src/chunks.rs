//! Chunks, which are shown once for each meaning that they have, and named where they are used.

use strachey_calculus::{Id, Item, Kind, Site};
use strachey_math::symbols::{WORD, commas, roman, symbol, words};
use strachey_math::{DefinitionId, Formula, Math, Part, row};

use crate::placement::Placer;
use crate::setter::{Placed, Showing, chunk_name};

impl<'a> Placer<'a> {
    /// Gives each block its parts of an item. A chunk is shown again only for an item in which it means something else.
    pub fn share_out(&mut self, item: &'a Item) {
        let mut parts = std::mem::take(&mut self.parts);
        parts.sort_by_key(|own| own.site.block);
        let mut parts = parts.into_iter().peekable();
        while let Some(first) = parts.next() {
            let (site, mut run) = (first.site, vec![first]);
            run.extend(std::iter::from_fn(|| parts.next_if(|own| own.site.block == site.block)));
            if self.is_shared(site.block) {
                let meaning: Vec<String> = run.iter().map(|own| self.meaning(item, own)).collect();
                let users = self.users.entry(site.block).or_default();
                let is_new = users.iter().all(|(_, own)| *own != meaning);
                users.push((item, meaning));
                if !is_new {
                    continue;
                }
                if let [(first, _), _, ..] = users[..] {
                    let block = &self.chapter.blocks[site.block];
                    let heading = |item: &Item, line: usize| {
                        let name = item
                            .declares
                            .first()
                            .map_or_else(Math::default, |id| self.signs.symbol(*id));
                        let shown = Showing::Part(Part::Line(row![
                            roman("In"),
                            Math::space(WORD),
                            name,
                            symbol(":")
                        ]));
                        Placed { site: Site { line: line as u32, ..site }, of: None, shown }
                    };
                    self.blocks[site.block].push(heading(first, block.line));
                    // All of it comes after what the earlier items have in the block.
                    run.retain(|own| !matches!(own.shown, Showing::Rust(_)));
                    run.iter_mut().for_each(|own| own.site.line = block.last_line() as u32);
                    run.insert(0, heading(item, block.last_line()));
                }
            }
            self.blocks.get_mut(site.block).into_iter().for_each(|block| block.append(&mut run));
        }
    }

    /// Whether a block is of a chunk that may be used more than once.
    fn is_shared(&self, block: usize) -> bool {
        let is_reused = |chunk: &strachey_chapters::Chunk| chunk.uses.len() > 1;
        self.chapter.blocks.get(block).is_some_and(|own| own.flags.chunk.is_some())
            && self.chapter.chunks.iter().any(is_reused)
    }

    /// What a part says, but for which of an item's own definitions it speaks of.
    fn meaning(&self, item: &Item, placed: &Placed) -> String {
        let Showing::Part(part) = &placed.shown else { return String::new() };
        let mut mentioned = Vec::new();
        part.mentions(&mut mentioned);
        let name = |id: DefinitionId| match item.declares.contains(&Id::new(id.index())) {
            true if self.definitions[id.index()].kind == Kind::Function => "its own",
            true => &self.definitions[id.index()].name,
            false => &self.definitions[id.index()].anchor,
        };
        let mut names: Vec<&str> = mentioned.into_iter().map(name).collect();
        names.dedup();
        let own = item.declares.first().map(|id| self.signs.symbol(*id).text()).unwrap_or_default();
        let equations = if let Part::Equations(all) = part { &all[..] } else { &[] };
        let said = equations.iter().map(|equation| match equation.sign {
            "≡" => Formula::new(vec![part.clone()]).text(),
            _ => equation.left.text().replacen(&own, "", 1),
        });
        names.join(" ") + &said.collect::<String>()
    }

    /// Names a chunk that holds whole clauses or items where they would have stood.
    pub fn name_chunks(&mut self) {
        for chunk in &self.chapter.chunks {
            let is_named = |own: &Placed| matches!(&own.shown, Showing::Part(Part::Equations(all)) if all.iter().any(|own| own.sign == "≡"));
            let mut shown = chunk.blocks.iter().flat_map(|block| &self.blocks[*block]).peekable();
            if shown.peek().is_none() || shown.any(is_named) {
                continue;
            }
            let users = chunk
                .blocks
                .iter()
                .find_map(|block| self.users.get(block))
                .map_or(&[][..], Vec::as_slice);
            for reference in &chunk.uses {
                let site = Site { block: reference.block, line: reference.line as u32 };
                let user = users
                    .iter()
                    .find(|(item, _)| (item.start.line..=item.end.line).contains(&site.line));
                let shown_for =
                    user.and_then(|(_, meaning)| users.iter().find(|(_, own)| own == meaning));
                let renamed =
                    user.zip(shown_for).and_then(|(user, first)| self.renaming(user.0, first.0));
                let line = words([chunk_name(&chunk.name)].into_iter().chain(renamed));
                self.blocks[site.block].push(Placed {
                    site,
                    of: None,
                    shown: Showing::Part(Part::Line(line)),
                });
            }
        }
    }

    /// `with g for f`, where a chunk is shown with the functions or relations of another item.
    fn renaming(&self, user: &Item, shown_for: &Item) -> Option<Math> {
        let program = self.signs.program;
        let own = |item: &'_ Item| {
            item.declares
                .iter()
                .copied()
                .filter(|id| program[*id].kind != Kind::Rule)
                .collect::<Vec<_>>()
        };
        let pairs = own(user).into_iter().zip(own(shown_for)).filter(|(new, old)| new != old);
        let pairs: Vec<Math> = pairs
            .map(|(new, old)| words([self.signs.symbol(new), roman("for"), self.signs.symbol(old)]))
            .collect();
        (!pairs.is_empty()).then(|| row![roman("with"), Math::space(WORD), commas(pairs)])
    }
}
