//! Writes a block of Rust: its mathematics, its code, and the links that lead from it.

use strachey_chapters::{Block, Kind};

use super::writer::Writer;
use super::{Escaped, example};
use crate::edition::dedent;
use crate::formulas::BlockId;
use crate::highlight::{self, Colour};
use crate::math::{Formula, NoLinks};
use crate::prose::Fence;
use crate::report::Request;
use crate::typeset::{DefinitionId, Piece};
use crate::{put, url};

const SWITCH: &str = "<label class=\"switch\"><input type=\"checkbox\" class=\"flip\">\
    <span class=\"as-maths\">Rust</span><span class=\"as-rust\">Maths</span></label>";

impl Writer<'_> {
    pub fn fence(&mut self, fence: &Fence) {
        let Some((index, block)) = self.scope.block(fence) else {
            self.searchable(&fence.text);
            return put!(self.out, "<pre><code>{}</code></pre>\n", Escaped(&fence.text));
        };
        if let Some((number, example)) = self.scope.example(index) {
            return self.example(&number, example);
        }
        if self.scope.is_result(index) {
            return;
        }
        let formulas = self.scope.edition.formulas;
        let pieces = formulas.block((self.scope.index, index)).map(|typeset| &typeset.pieces[..]);
        let class = match pieces {
            _ if block.flags.hidden => "folded",
            Some([]) => "typeset silent",
            Some(pieces) if pieces.iter().any(|piece| !matches!(piece, Piece::Rust { .. })) => {
                "typeset"
            }
            _ => "code",
        };
        put!(
            self.out,
            "<div class=\"block {class}\" id=\"{}\">",
            self.scope.page.id("block", index)
        );
        for &id in formulas.defined_in((self.scope.index, index)) {
            self.anchor(&self.scope.edition.definition(id).anchor);
        }
        if block.flags.hidden {
            self.out.push_str("<details><summary>Supporting code</summary>");
        }
        self.chunk_name(index, block);
        let typeset = class.starts_with("typeset");
        if typeset {
            self.out.push_str("<div class=\"as-maths\">");
            pieces.into_iter().flatten().for_each(|piece| self.piece(piece));
            self.out.push_str("</div>");
        }
        self.listing(block, if typeset { "as-rust" } else { "" });
        self.chunk_links(index, block);
        self.out.push_str(if block.flags.hidden { "</details>" } else { "" });
        put!(self.out, "<div class=\"tools\">{}", if typeset { SWITCH } else { "" });
        self.source_link(block.line);
        self.uses(index);
        self.out.push_str("</div></div>\n");
    }

    fn listing(&mut self, block: &Block, class: &str) {
        if block.kind == Kind::Rust {
            if let Some(entry) = self.entries.last_mut() {
                entry.code.extend(block.text.split_whitespace().flat_map(|word| [word, " "]));
            }
            return self.rust(
                &dedent(&block.text.lines().collect::<Vec<_>>()),
                block.line + 1,
                class,
            );
        }
        if let Some(name) = &block.flags.constant {
            put!(self.out, "<p class=\"listing-name\">{}</p>", Escaped(name));
        }
        self.searchable(&block.text);
        let outcome = self.scope.edition.outcome(&Request::listing(block));
        let tokens = outcome.map_or(&[][..], |outcome| &outcome.tokens);
        put!(self.out, "<pre><code>{}</code></pre>", example::program(&block.text, tokens));
    }

    /// Highlighted Rust that begins at a line of the chapter, with links to its chunks.
    fn rust(&mut self, code: &str, first: usize, class: &str) {
        put!(self.out, "<pre class=\"rust {class}\"><code>");
        let lines = highlight::lines(highlight::rust(code));
        for ((pieces, text), line) in lines.into_iter().zip(code.lines()).zip(first..) {
            let (indent, words) = text.split_at(text.len() - text.trim_start().len());
            match self.scope.chunk_at(words, line) {
                Some((name, block)) => {
                    let href = url::fragment(&self.scope.page.id("block", block));
                    put!(
                        self.out,
                        "{indent}<a class=\"chunk\" href=\"{href}\">⟨{}⟩</a>",
                        Escaped(name)
                    );
                }
                None => {
                    pieces.into_iter().for_each(|(style, text)| styled(&mut self.out, style, text))
                }
            }
            self.out.push('\n');
        }
        self.out.push_str("</code></pre>");
    }

    fn piece(&mut self, piece: &Piece) {
        match piece {
            Piece::Formula { formula, line, .. } => {
                self.formula(formula, self.scope.line_now(*line))
            }
            Piece::Proposition { of, line, title, refuted, statement } => {
                let (line, heading) =
                    (self.scope.line_now(*line), self.scope.proposition(*of, *refuted));
                put!(self.out, "<div class=\"proposition\"><p><b>{heading}.</b> <i>");
                self.text(title);
                self.out.push_str("</i></p>");
                self.formula(statement, line);
                let (verdict, counterexample) = self.scope.verdict(*of, *refuted);
                put!(self.out, "<p class=\"verdict\">{verdict}</p>");
                counterexample.iter().for_each(|case| self.formula(case, line));
                self.out.push_str("</div>");
            }
            Piece::Rust { lines } => {
                let (code, first) = self.scope.rust_of(lines);
                self.rust(&code, first, "");
            }
        }
    }

    pub fn formula(&mut self, formula: &Formula, line: usize) {
        let rendered = formula.html(self);
        let html = self.scope.fitted(rendered, line, "the web page", &mut self.diagnostics);
        self.out.push_str(&html);
    }

    fn chunk_name(&mut self, index: usize, block: &Block) {
        if let Some(chunk) = self.scope.chunk_of(block) {
            let sign = if chunk.blocks.first() == Some(&index) { "≡" } else { "+≡" };
            put!(self.out, "<p class=\"chunk-name\">⟨<i>{}</i>⟩ {sign}</p>", Escaped(&chunk.name));
        }
    }

    fn chunk_links(&mut self, index: usize, block: &Block) {
        let links = self.scope.chunk_links(index, block);
        if links.is_empty() {
            return;
        }
        self.out.push_str("<p class=\"chunk-links\">");
        for (words, blocks) in links {
            for (at, block) in blocks.into_iter().enumerate() {
                put!(self.out, "{} ", if at == 0 { words } else { "," });
                let href = url::fragment(&self.scope.page.id("block", block));
                put!(self.out, "<a href=\"{href}\">{}</a>", Escaped(&self.scope.place_of(block)));
            }
            self.out.push_str(". ");
        }
        self.out.push_str("</p>");
    }

    pub fn source_link(&mut self, line: usize) {
        let (page, path) = (self.scope.page, self.scope.chapter.source.path());
        let href = self.scope.in_repository(path, line).unwrap_or_else(|| {
            let name = page.source_path.rsplit('/').next().unwrap_or_default();
            url::encode(name) + &url::fragment(&page.id("line", line - 1))
        });
        let (href, path) = (Escaped(&href), Escaped(path));
        put!(self.out, "<a class=\"source\" href=\"{href}\" title=\"{path}:{line}\">Source</a>");
    }

    /// Lists, for each definition of a block, the sections that use it.
    fn uses(&mut self, index: usize) {
        let formulas = self.scope.edition.formulas;
        let is_used = |id: &&DefinitionId| !formulas.users(**id).is_empty();
        let mut used =
            formulas.defined_in((self.scope.index, index)).iter().filter(is_used).peekable();
        if used.peek().is_none() {
            return;
        }
        self.out.push_str("<details class=\"uses\"><summary>Uses</summary><dl>");
        for &id in used {
            let symbol = self.scope.edition.definition(id).symbol.inline_mathml(&NoLinks);
            put!(self.out, "<dt>{symbol}</dt><dd>");
            let section = |&block: &BlockId| (block, self.scope.section_of(block));
            let mut sections: Vec<_> = formulas.users(id).iter().map(section).collect();
            sections.dedup_by(|later, first| later.0.0 == first.0.0 && later.1 == first.1);
            for ((chapter, block), (number, title)) in sections {
                let href = self
                    .href(chapter, &self.scope.edition.outline.pages[chapter].id("block", block));
                put!(self.out, "<a href=\"{href}\"><span>{number}</span> {}</a>", Escaped(&title));
            }
            self.out.push_str("</dd>");
        }
        self.out.push_str("</dl></details>");
    }
}

pub fn styled(out: &mut String, style: Colour, text: &str) {
    if style == Colour::Plain {
        return Escaped(text).push_to(out);
    }
    out.extend(["<span class=\"", style.class(), "\">"]);
    Escaped(text).push_to(out);
    out.push_str("</span>");
}
