//! Joins the parts that stand in one block into its formulas.

use strachey_math::{DefinitionId, Formula, Part};

use crate::setter::{Placed, Showing};
use crate::{Block, Definition, Kind, Piece};

/// Parts that are shown as one formula.
struct Merged {
    line: u32,
    of: Vec<DefinitionId>,
    parts: Vec<Part>,
}

impl Merged {
    /// Takes in a part that belongs with these, or gives it back.
    fn take(
        &mut self,
        part: Part,
        of: Option<DefinitionId>,
        glossary: &[Definition],
    ) -> Option<Part> {
        let is_relation =
            of.iter().chain(&self.of).all(|id| glossary[id.index()].kind == Kind::Relation)
                && of.is_some()
                && !self.of.is_empty();
        let same = self.of.last().copied() == of;
        match (self.parts.last_mut(), part) {
            (Some(Part::Grammar(all)), Part::Grammar(more)) => all.extend(more),
            (Some(Part::Rules(all)), Part::Rules(more)) => all.extend(more),
            (Some(Part::Equations(all)), Part::Equations(more)) if same => all.extend(more),
            (Some(Part::Line(_)), part @ Part::Line(_)) if is_relation => self.parts.push(part),
            (_, part) if same && of.is_some() => self.parts.push(part),
            (_, part) => return Some(part),
        }
        self.of.extend(of.filter(|_| !same));
        None
    }

    fn piece(self) -> Piece {
        Piece::Formula { formula: Formula::new(self.parts), line: self.line, of: self.of }
    }
}

pub fn assemble(
    glossary: &[Definition],
    mut items: Vec<Placed>,
    defines: Vec<DefinitionId>,
    alone: &mut Vec<(DefinitionId, Formula)>,
) -> Block {
    items.sort_by_key(|item| item.site.line);
    // A chunk that is used twice is typeset twice, and shown once.
    let text = |item: &Placed| {
        if let Showing::Part(part) = &item.shown {
            Some(Formula::new(vec![part.clone()]).text())
        } else {
            None
        }
    };
    items.dedup_by(|a, b| a.site.line == b.site.line && same_kind(a, b) && text(a) == text(b));
    let mut block = Block { defines, ..Block::default() };
    let mut run: Option<Merged> = None;
    for Placed { site, of, shown } in items {
        let line = site.line;
        let piece = match (shown, of) {
            (Showing::Part(part), _) => {
                let before = block.uses.len();
                part.mentions(&mut block.uses);
                let own = block.uses.split_off(before).into_iter().filter(|id| Some(*id) != of);
                block.uses.extend(own);
                if let Some(id) = of.filter(|id| {
                    let kind = glossary[id.index()].kind;
                    kind.is_syntactic() || matches!(kind, Kind::Rule | Kind::Domain)
                }) {
                    let whole = match &part {
                        Part::Grammar(all) => all
                            .iter()
                            .flat_map(|all| &all.alternatives)
                            .all(|one| one.text() != "⋯"),
                        _ => true,
                    };
                    alone.extend(whole.then(|| (id, Formula::new(vec![part.clone()]))));
                }
                let left = match &mut run {
                    Some(run) => run.take(part, of, glossary),
                    None => Some(part),
                };
                if let Some(part) = left {
                    block.pieces.extend(
                        run.replace(Merged {
                            line,
                            of: of.into_iter().collect(),
                            parts: vec![part],
                        })
                        .map(Merged::piece),
                    );
                }
                continue;
            }
            (Showing::Proposition(title, refuted, statement), Some(of)) => {
                let part = Part::Line(statement);
                part.mentions(&mut block.uses);
                Piece::Proposition { of, line, title, refuted, statement: Formula::new(vec![part]) }
            }
            (Showing::Proposition(..), None) => continue,
            (Showing::Rust(end), _) => Piece::Rust { lines: line..=end },
        };
        block.pieces.extend(run.take().map(Merged::piece));
        match (block.pieces.last_mut(), piece) {
            (Some(Piece::Rust { lines: earlier }), Piece::Rust { lines }) => {
                *earlier = *earlier.start()..=*lines.end().max(earlier.end())
            }
            (_, piece) => block.pieces.push(piece),
        }
    }
    block.pieces.extend(run.map(Merged::piece));
    block.uses.sort_unstable();
    block.uses.dedup();
    block.uses.retain(|id| block.defines.binary_search(id).is_err());
    block
}

fn same_kind(a: &Placed, b: &Placed) -> bool {
    let (Showing::Part(a), Showing::Part(b)) = (&a.shown, &b.shown) else { return false };
    std::mem::discriminant(a) == std::mem::discriminant(b)
}
