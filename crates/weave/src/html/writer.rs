//! Writes a chapter's paragraphs, headings, lists, tables, figures and footnotes.

use pulldown_cmark::Alignment;
use strachey_chapters::Diagnostic;

use super::Escaped;
use super::search::SearchEntry;
use crate::edition::Scope;
use crate::math::{Link, Links, Target};
use crate::prose::{self, AnchorKind, Figure, Heading, Markup, ProseNode};
use crate::{put, url};

pub struct Writer<'a> {
    pub scope: Scope<'a>,
    /// The way from the page up to the top of the book.
    pub root: String,
    pub out: String,
    /// Whether the text is a label for other places, and so may hold no link or id.
    pub inert: bool,
    /// Whether a link of the prose is open.
    pub in_link: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// The files beside the chapters that the page shows or links to.
    pub files: Vec<(String, Vec<u8>)>,
    /// The sections so far, for searching.
    pub entries: Vec<SearchEntry>,
}

impl<'a> Writer<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        let (out, diagnostics, files, entries) = Default::default();
        Self {
            scope,
            root: url::root(&scope.page.path),
            out,
            inert: false,
            in_link: false,
            diagnostics,
            files,
            entries,
        }
    }

    /// A title as HTML that can stand in a link on any page.
    pub fn label(scope: Scope, nodes: &[ProseNode]) -> String {
        let mut writer = Writer { inert: true, ..Writer::new(scope) };
        writer.nodes(nodes);
        writer.out
    }

    pub fn nodes(&mut self, nodes: &[ProseNode]) {
        for node in nodes {
            match node {
                ProseNode::Text(text) => self.text(text),
                ProseNode::Code(code) => self.code(code),
                ProseNode::Break => self.out.push_str("<br>"),
                ProseNode::Rule => self.out.push_str("<hr>\n"),
                ProseNode::Task(done) => self.out.push_str(if *done { "☑ " } else { "☐ " }),
                ProseNode::Math(math) => self.math(math),
                ProseNode::Element(element, content) => self.element(element, content),
                ProseNode::Heading(index) => self.heading(&self.scope.prose.headings[*index]),
                ProseNode::Fence(fence) => self.fence(fence),
                ProseNode::Link(link) => self.link(link),
                ProseNode::Image(link) => self.image(link),
                ProseNode::Reference(link) => self.reference(link),
                ProseNode::Phrase(phrase) => self.phrase(phrase),
                ProseNode::Citation(citation) => self.citation(citation),
                ProseNode::Figure(figure) => self.figure(figure),
                ProseNode::Mark(_) | ProseNode::Anchor(_) if self.inert => {}
                ProseNode::Mark(mark) => self.mark(*mark),
                ProseNode::Anchor(anchor) => {
                    self.anchor(&self.scope.id_of(self.scope.index, Some(*anchor)))
                }
            }
        }
    }

    pub fn text(&mut self, text: &str) {
        self.searchable(text);
        put!(self.out, "{}", Escaped(text));
    }

    pub fn searchable(&mut self, text: &str) {
        if let Some(entry) = self.entries.last_mut() {
            entry.text.push_str(text);
        }
    }

    pub fn anchor(&mut self, id: &str) {
        put!(self.out, "<span class=\"anchor\" id=\"{}\"></span>", Escaped(id));
    }

    /// The URL of an id in a chapter.
    pub fn href(&self, chapter: usize, id: &str) -> String {
        if chapter == self.scope.index {
            return url::fragment(id);
        }
        format!(
            "{}{}{}",
            self.root,
            self.scope.edition.outline.pages[chapter].href,
            url::fragment(id)
        )
    }

    fn element(&mut self, element: &Markup, content: &[ProseNode]) {
        let mut attributes = String::new();
        let tag = match element {
            Markup::Table(columns) => return self.table(columns, content),
            Markup::Paragraph => "p",
            Markup::Quotation => "blockquote",
            Markup::List(None) => "ul",
            Markup::List(Some(first)) => {
                put!(attributes, " start=\"{first}\"");
                "ol"
            }
            Markup::Item => "li",
            Markup::Head | Markup::Row | Markup::Cell => "span",
            Markup::Emphasis => "em",
            Markup::Strong => "strong",
            Markup::Struck => "del",
            Markup::Html(tag, given) => {
                for (key, value) in given {
                    put!(attributes, " {key}=\"{}\"", Escaped(value));
                }
                tag
            }
        };
        put!(self.out, "<{tag}{attributes}>");
        self.nodes(content);
        put!(self.out, "</{tag}>");
        if matches!(element, Markup::Paragraph | Markup::Item) {
            self.out.push('\n');
            self.searchable(" ");
        }
    }

    fn table(&mut self, columns: &[Alignment], rows: &[ProseNode]) {
        self.out.push_str("<div class=\"table\"><table>\n");
        for row in rows {
            let ProseNode::Element(kind, cells) = row else { continue };
            let (open, tag, close) = match kind {
                Markup::Head => ("<thead><tr>", "th", "</tr></thead>\n"),
                _ => ("<tr>", "td", "</tr>\n"),
            };
            self.out.push_str(open);
            for (cell, alignment) in cells.iter().zip(columns) {
                let ProseNode::Element(_, content) = cell else { continue };
                let class = match alignment {
                    Alignment::Center => " class=\"centre\"",
                    Alignment::Right => " class=\"right\"",
                    Alignment::Left | Alignment::None => "",
                };
                put!(self.out, "<{tag}{class}>");
                self.nodes(content);
                self.searchable(" ");
                put!(self.out, "</{tag}>");
            }
            self.out.push_str(close);
        }
        self.out.push_str("</table></div>\n");
    }

    fn heading(&mut self, heading: &Heading) {
        let (page, anchor) = (self.scope.page, &self.scope.prose.anchors[heading.anchor]);
        let (id, number, level) =
            (page.anchor_id(anchor), page.number_of(anchor), (heading.depth + 1).min(6));
        put!(self.out, "<h{level} id=\"{}\">", Escaped(&id));
        if !number.is_empty() {
            put!(self.out, "<a class=\"number\" href=\"{}\">{number}</a> ", url::fragment(&id));
        }
        let entries = std::mem::take(&mut self.entries);
        self.nodes(&heading.content);
        self.entries = entries;
        put!(self.out, "</h{level}>\n");
        self.entries.push(SearchEntry::section(
            self.scope,
            &id,
            &number,
            prose::plain(&heading.content),
        ));
    }

    fn figure(&mut self, figure: &Figure) {
        let (page, anchor) = (self.scope.page, &self.scope.prose.anchors[figure.anchor]);
        let noun = if anchor.kind == AnchorKind::Table { "Table" } else { "Figure" };
        put!(self.out, "<figure class=\"figure\" id=\"{}\">", Escaped(&page.anchor_id(anchor)));
        self.nodes(&figure.content);
        put!(self.out, "<figcaption><b>{noun} {}.</b> ", page.number_of(anchor));
        self.nodes(&figure.caption);
        self.searchable(" ");
        self.out.push_str("</figcaption></figure>\n");
    }

    fn mark(&mut self, mark: usize) {
        let Some(note) = self.scope.prose.marks[mark] else { return };
        let (id, href) =
            (self.scope.page.id("mark", mark), url::fragment(&self.scope.page.id("note", note)));
        put!(
            self.out,
            "<sup><a id=\"{id}\" href=\"{href}\" role=\"doc-noteref\">{}</a></sup>",
            note + 1
        );
    }

    pub fn footnotes(&mut self) {
        let Scope { prose, page, .. } = self.scope;
        if prose.notes.is_empty() {
            return;
        }
        self.out.push_str("<section class=\"notes\" role=\"doc-endnotes\" aria-label=\"Notes\">\n");
        for (index, note) in prose.notes.iter().enumerate() {
            put!(self.out, "<div class=\"note\" id=\"{}\">", page.id("note", index));
            match note.mark.map(|mark| url::fragment(&page.id("mark", mark))) {
                Some(back) => {
                    put!(self.out, "<a href=\"{back}\" role=\"doc-backlink\">{}</a>", index + 1)
                }
                None => put!(self.out, "<span>{}</span>", index + 1),
            }
            self.out.push_str("<div>");
            self.nodes(&note.content);
            self.out.push_str("</div></div>\n");
        }
        self.out.push_str("</section>\n");
    }
}

impl Links for Writer<'_> {
    fn link(&self, target: Target) -> Option<Link> {
        if self.inert {
            return None;
        }
        Some(match target {
            Target::Definition(id) => {
                let definition = self.scope.edition.definition(id);
                Link {
                    href: self.href(definition.chapter, &definition.anchor),
                    title: definition.signature.clone(),
                }
            }
            Target::Chunk(name) => {
                let chunk = self.scope.chunk_named(name)?;
                let id = self.scope.page.id("block", *chunk.blocks.first()?);
                Link { href: url::fragment(&id), title: format!("⟨{name}⟩") }
            }
        })
    }
}
