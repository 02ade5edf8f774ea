//! Writes a chapter's prose as Typst. What is broken in it has been reported by the web book.

use pulldown_cmark::Alignment;
use strachey_chapters::Diagnostic;

use super::{Quoted, mathml};
use crate::edition::Scope;
use crate::highlight::breakable;
use crate::math::{self, Formula, Links, NoLinks, Target};
use crate::prose::{
    self, AnchorKind, Citation, Figure, Heading, Hyperlink, Markup, ProseNode, QuotedPhrase,
    TexMath,
};
use crate::put;
use crate::resolve::{Destination, work_id};

/// The ems that a list or quotation takes from the measure.
const INDENT: f32 = 2.2;
/// Typst refuses containers nested much deeper than this, so those below are flattened.
const DEEPEST: usize = 12;

pub struct PdfWriter<'a> {
    pub scope: Scope<'a>,
    pub out: String,
    /// The width of the text here, in ems.
    pub measure: f32,
    pub diagnostics: Vec<Diagnostic>,
    pictures: &'a mut Vec<Vec<u8>>,
    /// Which footnotes have been set.
    set: Vec<bool>,
    /// While a title is written, the marks and anchors that wait for its end. Titles are set more than once.
    waiting: Option<Vec<ProseNode>>,
    depth: usize,
}

impl<'a> PdfWriter<'a> {
    pub fn new(scope: Scope<'a>, measure: f32, pictures: &'a mut Vec<Vec<u8>>) -> Self {
        let set = vec![false; scope.prose.notes.len()];
        Self {
            scope,
            out: String::new(),
            measure,
            diagnostics: Vec::new(),
            pictures,
            set,
            waiting: None,
            depth: 0,
        }
    }

    pub fn chapter(&mut self) {
        let Scope { edition, index, page, prose, .. } = self.scope;
        let part = &edition.outline.parts[page.part];
        if !part.title.is_empty() && part.chapters.start == index {
            self.division("Part", 1, &part.number, &page.id("part", 0), &part.title);
        }
        self.out.push_str("#counter(footnote).update(0)\n");
        self.division(page.noun, self.level(), &page.number, &page.top(), self.scope.title());
        self.nodes(&prose.nodes);
        // A footnote that nothing marks is still part of the chapter.
        (0..prose.notes.len())
            .filter(|&note| prose.notes[note].mark.is_none())
            .for_each(|note| self.footnote(note));
        self.out.push_str("\n\n");
    }

    /// The level of the chapter in the PDF's outline.
    fn level(&self) -> usize {
        1 + usize::from(!self.scope.edition.outline.parts[self.scope.page.part].title.is_empty())
    }

    fn division(&mut self, kind: &str, level: usize, number: &str, id: &str, title: &[ProseNode]) {
        self.waiting = Some(Vec::new());
        self.call(&format!("division(\"{kind}\", {level}, \"{number}\", {})", Quoted(id)), title);
        let waiting = self.waiting.take().unwrap_or_default();
        self.nodes(&waiting);
        self.out.push_str("\n\n");
    }

    /// Applies a function to some prose.
    fn call(&mut self, function: &str, content: &[ProseNode]) {
        put!(self.out, "#{function}");
        self.content(content);
        self.out.push(';');
    }

    fn content(&mut self, nodes: &[ProseNode]) {
        self.out.push('[');
        self.nodes(nodes);
        self.out.push(']');
    }

    pub fn text(&mut self, text: &str) {
        put!(self.out, "#{};", Quoted(&breakable(text)));
    }

    pub fn anchor(&mut self, id: &str) {
        put!(self.out, "#anchor({});", Quoted(id));
    }

    fn code(&mut self, code: &str) {
        put!(self.out, "#mono({});", Quoted(&breakable(code)));
    }

    fn nodes(&mut self, nodes: &[ProseNode]) {
        for node in nodes {
            if let (ProseNode::Mark(_) | ProseNode::Anchor(_), Some(waiting)) =
                (node, &mut self.waiting)
            {
                waiting.push(node.clone());
                continue;
            }
            match node {
                ProseNode::Text(text) => self.text(text),
                ProseNode::Code(code) => self.code(code),
                ProseNode::Break => self.out.push_str("#linebreak();"),
                ProseNode::Rule => {
                    self.out.push_str("#align(center, line(length: 15%, stroke: hairline))\n\n")
                }
                ProseNode::Task(done) => self.text(if *done { "☑ " } else { "☐ " }),
                ProseNode::Math(math) => self.math(math),
                ProseNode::Element(element, content) => self.element(element, content),
                ProseNode::Heading(index) => self.heading(&self.scope.prose.headings[*index]),
                ProseNode::Mark(mark) => {
                    self.scope.prose.marks[*mark].into_iter().for_each(|note| self.footnote(note))
                }
                ProseNode::Fence(fence) => self.fence(fence),
                ProseNode::Link(link) => self.link(link),
                ProseNode::Image(link) => self.image(link),
                ProseNode::Reference(link) => self.reference(link),
                ProseNode::Phrase(phrase) => self.phrase(phrase),
                ProseNode::Citation(citation) => self.citation(citation),
                ProseNode::Figure(figure) => self.figure(figure),
                ProseNode::Anchor(anchor) => {
                    self.anchor(&self.scope.id_of(self.scope.index, Some(*anchor)))
                }
            }
        }
    }

    fn element(&mut self, element: &Markup, content: &[ProseNode]) {
        self.depth += 1;
        match element {
            Markup::Paragraph
            | Markup::Html(
                "p" | "div" | "li" | "tr" | "dt" | "dd" | "summary" | "pre" | "h1" | "h2" | "h3"
                | "h4",
                _,
            ) => {
                // A footnote's first paragraph must begin beside its number.
                self.out.push_str(if self.out.ends_with('[') { "" } else { "\n\n" });
                self.nodes(content);
                self.out.push_str("\n\n");
            }
            _ if self.depth > DEEPEST => self.nodes(content),
            Markup::Quotation | Markup::Html("blockquote", _) => {
                self.indented(|this| this.call("quotation", content))
            }
            Markup::List(first) => self.indented(|this| this.list(*first, content)),
            Markup::Table(columns) => self.table(columns, content),
            Markup::Emphasis | Markup::Html("em" | "i" | "cite" | "dfn" | "var", _) => {
                self.call("emph", content)
            }
            Markup::Strong | Markup::Html("b" | "strong", _) => self.call("strong", content),
            Markup::Struck | Markup::Html("s" | "del", _) => self.call("strike", content),
            Markup::Html("code" | "kbd" | "samp" | "tt", _) => self.call("mono", content),
            Markup::Html("sub", _) => self.call("sub", content),
            Markup::Html("sup", _) => self.call("super", content),
            Markup::Html("td" | "th", _) => {
                self.nodes(content);
                self.out.push_str("#h(1em);");
            }
            _ => self.nodes(content),
        }
        self.depth -= 1;
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.measure -= INDENT;
        write(self);
        self.measure += INDENT;
    }

    /// Writes each of some elements as an argument.
    fn arguments(&mut self, elements: &[ProseNode]) {
        for node in elements {
            if let ProseNode::Element(_, content) = node {
                self.content(content);
                self.out.push(',');
            }
        }
    }

    fn list(&mut self, first: Option<u64>, items: &[ProseNode]) {
        match first {
            Some(first) => put!(self.out, "\n\n#enum(tight: false, start: {first}, "),
            None => self.out.push_str("\n\n#list(tight: false, "),
        }
        self.arguments(items);
        self.out.push_str(")\n\n");
    }

    fn table(&mut self, columns: &[Alignment], rows: &[ProseNode]) {
        let side = |alignment: &Alignment| match alignment {
            Alignment::Center => "center,",
            Alignment::Right => "right,",
            Alignment::Left | Alignment::None => "left,",
        };
        put!(self.out, "#ruled(({}), (", columns.iter().map(side).collect::<String>());
        for row in rows {
            let ProseNode::Element(kind, cells) = row else { continue };
            self.arguments(cells);
            self.out.push_str(if *kind == Markup::Head { "),\n" } else { "\n" });
        }
        self.out.push_str(")\n\n");
    }

    fn heading(&mut self, heading: &Heading) {
        let (page, anchor) = (self.scope.page, &self.scope.prose.anchors[heading.anchor]);
        let kind =
            ["Section", "Subsection"].get(heading.depth.saturating_sub(1)).unwrap_or(&"Minor");
        self.division(
            kind,
            self.level() + heading.depth,
            &page.number_of(anchor),
            &page.anchor_id(anchor),
            &heading.content,
        );
    }

    fn footnote(&mut self, note: usize) {
        let label = format!("label({})", Quoted(&self.scope.page.id("note", note)));
        if std::mem::replace(&mut self.set[note], true) {
            return put!(self.out, "#footnote({label});");
        }
        self.depth += 1;
        if self.depth <= DEEPEST {
            self.call("footnote", &self.scope.prose.notes[note].content);
        } else {
            self.out.push_str("#footnote[…];");
        }
        self.depth -= 1;
        put!(self.out, "#{label};");
    }

    fn figure(&mut self, figure: &Figure) {
        let (page, anchor) = (self.scope.page, &self.scope.prose.anchors[figure.anchor]);
        let noun = if anchor.kind == AnchorKind::Table { "Table" } else { "Figure" };
        put!(self.out, "#captioned(\"{noun} {}.\", [", page.number_of(anchor));
        self.anchor(&page.anchor_id(anchor));
        self.nodes(&figure.content);
        self.out.push_str("], ");
        self.content(&figure.caption);
        self.out.push_str(")\n\n");
    }

    fn math(&mut self, math: &TexMath) {
        match math.mathml.as_deref().and_then(mathml::convert) {
            Some(typst) if math.display => {
                put!(self.out, "#displayed(({}, {}), $ {typst} $);", self.scope.index, math.offset)
            }
            Some(typst) => put!(self.out, "${typst}$"),
            None => self.text(&math.typed),
        }
    }

    fn link(&mut self, link: &Hyperlink) {
        let (function, number) = match self.scope.destination(link) {
            Ok(Destination::Outside(url)) if url.len() < 2000 => {
                (format!("link({}", Quoted(&url)), String::new())
            }
            Ok(Destination::Contents) => ("go(\"contents::top\"".to_owned(), String::new()),
            Ok(Destination::Chapter(chapter, anchor)) => (
                format!("go({}", Quoted(&self.scope.id_of(chapter, anchor))),
                self.scope.number_after(link, chapter, anchor),
            ),
            _ => return self.nodes(&link.content),
        };
        put!(self.out, "#{function}, coloured[");
        self.nodes(&link.content);
        self.text(&number);
        self.out.push_str("]);");
    }

    fn image(&mut self, link: &Hyperlink) {
        match self.scope.destination(link) {
            Ok(Destination::File(_, bytes)) => {
                self.picture(bytes, self.scope.chapter.source.line(link.range.start))
            }
            _ => self.text(&prose::plain(&link.content)),
        }
    }

    pub fn picture(&mut self, bytes: Vec<u8>, line: usize) {
        match super::world::picture_format(&bytes) {
            Some(extension) => {
                put!(self.out, "#picture(image(\"/{}.{extension}\"));", self.pictures.len());
                self.pictures.push(bytes);
            }
            None => {
                let warning = Diagnostic::warning(
                    "this picture is left out of the PDF, which takes PNG, JPEG, GIF, WebP and SVG",
                );
                self.diagnostics.push(warning.at_line(&self.scope.chapter.source, line));
            }
        }
    }

    fn reference(&mut self, link: &Hyperlink) {
        let Ok(id) = self.scope.referent(link) else {
            return self.text(self.scope.typed(&link.range));
        };
        let definition = self.scope.edition.definition(id);
        put!(self.out, "#go({})[", Quoted(&definition.anchor));
        match &link.content[..] {
            [] => self.out += &definition.symbol.inline_typst(&NoLinks),
            content => self.nodes(content),
        }
        self.out.push_str("];");
    }

    fn phrase(&mut self, phrase: &QuotedPhrase) {
        match self.scope.tokens(phrase) {
            Ok(Some(tokens)) => self.out += &Formula::phrase(tokens).inline_typst(&NoLinks),
            _ if self.scope.may_be_language(&phrase.language) => self.code(&phrase.text),
            _ => self.text(self.scope.typed(&phrase.range)),
        }
    }

    fn citation(&mut self, citation: &Citation) {
        let Ok(cited) = self.scope.cited(citation) else {
            return self.text(self.scope.typed(&citation.range));
        };
        for (index, (key, words)) in cited.into_iter().enumerate() {
            self.text(if index == 0 { "(" } else { "; " });
            put!(self.out, "#go({}, {});", Quoted(&work_id(key)), Quoted(&words));
        }
        self.text(")");
    }
}

impl Links for PdfWriter<'_> {
    fn link(&self, target: Target) -> Option<math::Link> {
        let href = match target {
            Target::Definition(id) => self.scope.edition.definition(id).anchor.clone(),
            Target::Chunk(name) => {
                self.scope.page.id("block", *self.scope.chunk_named(name)?.blocks.first()?)
            }
        };
        Some(math::Link { href, title: String::new() })
    }
}
