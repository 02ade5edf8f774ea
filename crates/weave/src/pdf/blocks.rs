//! Writes blocks as Typst: formulas, listings and examples.

use strachey_chapters::{Block, Example, Kind};

use super::Quoted;
use super::writer::PdfWriter;
use crate::edition::dedent;
use crate::highlight::{self, Colour};
use crate::math::Formula;
use crate::prose::Fence;
use crate::put;
use crate::report::Request;
use crate::typeset::Piece;

/// The ems that the rule beside an example or a proposition takes from the measure.
const ASIDE: f32 = 1.0;
/// The ems by which the template indents a formula.
const INDENT: f32 = 1.25;

impl PdfWriter<'_> {
    pub fn fence(&mut self, fence: &Fence) {
        let Some((index, block)) = self.scope.block(fence) else {
            return self.lines("code", vec![(Colour::Plain, &fence.text)]);
        };
        if let Some((number, example)) = self.scope.example(index) {
            return self.example(&number, example);
        }
        if self.scope.is_result(index) {
            return;
        }
        let formulas = self.scope.edition.formulas;
        let pieces = formulas.block((self.scope.index, index)).map(|typeset| &typeset.pieces[..]);
        let shown = !block.flags.hidden && pieces.is_none_or(|pieces| !pieces.is_empty());
        // Anchors that stick to what follows are on the page where the block begins.
        self.out.push_str(if shown {
            "\n\n#block(sticky: true, below: 0pt, above: 0pt)["
        } else {
            "\n\n#["
        });
        self.anchor(&self.scope.page.id("block", index));
        for &id in formulas.defined_in((self.scope.index, index)) {
            self.anchor(&self.scope.edition.definition(id).anchor);
        }
        self.out.push_str("]\n");
        if !shown {
            return;
        }
        if let Some(chunk) = self.scope.chunk_of(block) {
            let sign = if chunk.blocks.first() == Some(&index) { "≡" } else { "+≡" };
            put!(
                self.out,
                "#block(sticky: true, above: 1em)[⟨#emph({});⟩ {sign}]\n",
                Quoted(&chunk.name)
            );
        }
        match pieces {
            Some(pieces) => pieces.iter().for_each(|piece| self.piece(piece)),
            None => self.listing(block),
        }
        self.chunk_links(index, block);
    }

    fn listing(&mut self, block: &Block) {
        if block.kind == Kind::Rust {
            return self
                .lines("code", highlight::rust(&dedent(&block.text.lines().collect::<Vec<_>>())));
        }
        if let Some(name) = &block.flags.constant {
            put!(self.out, "#listing-name({})\n", Quoted(name));
        }
        let outcome = self.scope.edition.outcome(&Request::listing(block));
        self.lines(
            "code",
            highlight::program(&block.text, outcome.map_or(&[], |outcome| &outcome.tokens)),
        );
    }

    fn lines(&mut self, function: &str, pieces: Vec<(Colour, &str)>) {
        put!(self.out, "#{function}(\n");
        for (indent, line) in highlight::printed_lines(pieces) {
            put!(self.out, "({indent}, [");
            let typed: String = line.iter().map(|(_, text)| text.as_str()).collect();
            let name = typed.strip_prefix("<<").and_then(|name| name.trim_end().strip_suffix(">>"));
            match name.and_then(|name| {
                self.scope.chunk_named(name.trim())?.blocks.first().zip(Some(name))
            }) {
                Some((&block, name)) => {
                    put!(
                        self.out,
                        "#go({}, coloured({}))",
                        Quoted(&self.scope.page.id("block", block)),
                        Quoted(&format!("⟨{name}⟩"))
                    );
                }
                None => line.iter().for_each(|(style, text)| match style {
                    Colour::Plain => put!(self.out, "#{};", Quoted(text)),
                    _ => put!(self.out, "#styled(\"{}\", {});", style.class(), Quoted(text)),
                }),
            }
            self.out.push_str("]),\n");
        }
        self.out.push_str(")\n\n");
    }

    fn piece(&mut self, piece: &Piece) {
        match piece {
            Piece::Formula { formula, line, .. } => {
                self.formula(formula, self.scope.line_now(*line), 0.0)
            }
            Piece::Proposition { of, line, title, refuted, statement } => {
                let (line, heading) =
                    (self.scope.line_now(*line), self.scope.proposition(*of, *refuted));
                put!(self.out, "#aside[#lead(\"{heading}.\", emph({}))\n", Quoted(title));
                self.formula(statement, line, ASIDE);
                let (verdict, counterexample) = self.scope.verdict(*of, *refuted);
                put!(self.out, "#small({})\n", Quoted(&verdict));
                counterexample.iter().for_each(|case| self.formula(case, line, ASIDE));
                self.out.push_str("]\n\n");
            }
            Piece::Rust { lines } => {
                self.lines("code", highlight::rust(&self.scope.rust_of(lines).0))
            }
        }
    }

    fn formula(&mut self, formula: &Formula, line: usize, inset: f32) {
        let rendered = formula.typst(self.measure - INDENT - inset, self);
        let typst = self.scope.fitted(rendered, line, "the PDF", &mut self.diagnostics);
        put!(self.out, "#maths[{typst}]\n\n");
    }

    fn chunk_links(&mut self, index: usize, block: &Block) {
        for (words, blocks) in self.scope.chunk_links(index, block) {
            let link = |block| {
                format!(
                    "#go({}, {});",
                    Quoted(&self.scope.page.id("block", block)),
                    Quoted(&self.scope.place_of(block))
                )
            };
            put!(
                self.out,
                "#small[{words} {}.] ",
                blocks.into_iter().map(link).collect::<Vec<_>>().join(", ")
            );
        }
        self.out.push_str("\n\n");
    }

    fn example(&mut self, number: &str, example: &Example) {
        let outcome = self.scope.outcome(example);
        put!(
            self.out,
            "#aside[#lead(\"Example {number}.\", {})\n",
            Quoted(&(self.scope.describe(example) + "."))
        );
        self.lines("program", highlight::program(&example.program, &outcome.tokens));
        match self.scope.printed_derivation(&outcome) {
            Some(derivation) => self.formula(&derivation, example.line, ASIDE),
            None if outcome.derivation.is_empty() => {}
            None => self.out.push_str(
                "#small[The derivation is too long to print. It unfolds in the web book.]\n\n",
            ),
        }
        for svg in &outcome.svg {
            self.picture(svg.clone().into_bytes(), example.line);
        }
        if !outcome.text.trim().is_empty() {
            self.lines("result", vec![(Colour::Plain, &outcome.text)]);
        }
        self.out.push_str("]\n\n");
    }
}
