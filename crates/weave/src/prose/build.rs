//! Builds the tree of a chapter from the Markdown parser's events.

use std::mem::take;
use std::ops::Range;
use std::sync::Arc;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Parser, Tag, TagEnd};
use strachey_chapters::Source;

use super::headings::AnchorNames;
use super::raw::{self, HtmlToken};
use super::*;

/// The depth below which the tree is flattened, since writers recurse over it.
const DEEPEST: usize = 64;

/// Reads a chapter's Markdown.
pub fn parse(source: &Arc<Source>, tex: &Tex) -> Prose {
    let text = source.text();
    let hidden = syntax::hide_prices(text);
    let mut builder = ProseBuilder {
        source,
        has_prices: matches!(hidden, std::borrow::Cow::Owned(_)),
        tex,
        prose: Prose::default(),
        open: Vec::new(),
        nodes: Vec::new(),
        too_deep: 0,
        anchors: AnchorNames::default(),
        marks: Vec::new(),
        notes: Vec::new(),
        verbatim: None,
        skip_to: 0,
    };
    let parser =
        Parser::new_with_broken_link_callback(&hidden, syntax::options(), Some(syntax::claim));
    for (event, range) in parser.into_offset_iter() {
        builder.event(event, range);
    }
    builder.finish()
}

/// Reads a title from the summary, which is plain text but for its mathematics.
pub fn title(text: &str, tex: &Tex) -> Vec<ProseNode> {
    let (source, mut nodes, mut at) = (Arc::new(Source::new("", text)), Vec::new(), 0);
    for (event, range) in strachey_chapters::events(text) {
        if let Event::InlineMath(formula) = event {
            let mathml = tex.convert(&formula, false, &source, &range).ok();
            nodes.push(ProseNode::Text(text[at..range.start].to_owned()));
            nodes.push(ProseNode::Math(TexMath {
                typed: format!("${formula}$"),
                display: false,
                offset: 0,
                mathml,
            }));
            at = range.end;
        }
    }
    nodes.push(ProseNode::Text(text[at..].to_owned()));
    nodes
}

struct ProseBuilder<'a> {
    source: &'a Arc<Source>,
    has_prices: bool,
    tex: &'a Tex,
    prose: Prose,
    open: Vec<Unclosed>,
    /// The content so far of the innermost open frame.
    nodes: Vec<ProseNode>,
    /// How many open elements lie below the deepest level, and are flattened.
    too_deep: usize,
    anchors: AnchorNames,
    /// The label and offset of each footnote mark.
    marks: Vec<(String, usize)>,
    /// The label, offset and content of each footnote.
    notes: Vec<(String, usize, Vec<ProseNode>)>,
    /// The code block or HTML block that is being read.
    verbatim: Option<Fence>,
    /// The end of the last `{language}`, which is not to be shown.
    skip_to: usize,
}

/// An element whose end has not come yet.
struct Unclosed {
    opened: Opened,
    /// The tag of raw HTML that opened it, if Markdown did not.
    tag: Option<&'static str>,
    /// What precedes it in its parent.
    before: Vec<ProseNode>,
    range: Range<usize>,
}

enum Opened {
    Element(Markup),
    Heading(usize, Option<String>),
    Note(String),
    Link(Hyperlink),
    Image(Hyperlink),
    /// A reference or citation with its label, and whether that is all that was written.
    Claimed(String, bool),
}

impl ProseBuilder<'_> {
    fn event(&mut self, event: Event, range: Range<usize>) {
        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                let info = match kind {
                    CodeBlockKind::Fenced(info) => info.into_string(),
                    CodeBlockKind::Indented => String::new(),
                };
                self.verbatim = Some(Fence { offset: range.start, info, text: String::new() });
            }
            Event::Start(Tag::HtmlBlock) => {
                let (info, text) = Default::default();
                self.verbatim = Some(Fence { offset: range.start, info, text });
            }
            Event::End(TagEnd::CodeBlock) => {
                self.nodes.extend(self.verbatim.take().map(ProseNode::Fence))
            }
            Event::End(TagEnd::HtmlBlock) => self.html_block(&range),
            Event::Start(Tag::BlockQuote(Some(alert))) => {
                self.push(Opened::Element(Markup::Quotation), None, range);
                let word =
                    ProseNode::Element(Markup::Strong, vec![ProseNode::Text(format!("{alert:?}"))]);
                self.nodes.push(ProseNode::Element(Markup::Paragraph, vec![word]));
            }
            Event::Start(tag) => self.push(opened(tag, &range), None, range),
            Event::End(_) if self.too_deep > 0 => self.too_deep -= 1,
            Event::End(_) => while self.pop().is_some() {},
            Event::Text(text) | Event::Html(text) => match &mut self.verbatim {
                Some(fence) => fence.text.push_str(&text),
                None => {
                    let skipped = self.skip_to.saturating_sub(range.start);
                    self.push_text(text.get(skipped..).unwrap_or_default());
                }
            },
            Event::InlineHtml(html) => self.html(&html, &range),
            Event::Code(code) => self.code(code.into_string(), range),
            Event::InlineMath(tex) => self.math(&tex, false, &range),
            Event::DisplayMath(tex) => self.math(&tex, true, &range),
            Event::FootnoteReference(label) => {
                self.nodes.push(ProseNode::Mark(self.marks.len()));
                self.marks.push((label.to_lowercase(), range.start));
            }
            Event::SoftBreak => self.push_text(" "),
            Event::HardBreak => self.nodes.push(ProseNode::Break),
            Event::Rule => self.nodes.push(ProseNode::Rule),
            Event::TaskListMarker(done) => self.nodes.push(ProseNode::Task(done)),
        }
    }

    fn push_text(&mut self, text: &str) {
        let restored = self.has_prices.then(|| text.replace(syntax::PRICE, "$"));
        let text = restored.as_deref().unwrap_or(text);
        match self.nodes.last_mut() {
            Some(ProseNode::Text(last)) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.nodes.push(ProseNode::Text(text.to_owned())),
        }
    }

    fn code(&mut self, text: String, range: Range<usize>) {
        let node = match syntax::language(&self.source.text()[range.end..]) {
            Some(language) => {
                self.skip_to = range.end + language.len() + 2;
                let range = range.start..self.skip_to;
                ProseNode::Phrase(QuotedPhrase { language: language.to_owned(), text, range })
            }
            None => ProseNode::Code(text),
        };
        self.nodes.push(node);
    }

    fn math(&mut self, tex: &str, display: bool, range: &Range<usize>) {
        let mathml = self.tex.convert(tex, display, self.source, range);
        let mathml = mathml.map_err(|fault| self.prose.faults.push(fault)).ok();
        let dollars = if display { "$$" } else { "$" };
        self.nodes.push(ProseNode::Math(TexMath {
            typed: [dollars, tex, dollars].concat(),
            display,
            offset: range.start,
            mathml,
        }));
    }

    fn html_block(&mut self, range: &Range<usize>) {
        let Some(block) = self.verbatim.take() else { return };
        if matches!(raw::pieces(block.text.trim_start()).next(), Some(HtmlToken::Text(_))) {
            self.nodes.push(ProseNode::Fence(block));
        } else {
            self.html(&block.text, range);
        }
    }

    fn html(&mut self, html: &str, range: &Range<usize>) {
        for piece in raw::pieces(html) {
            match piece {
                HtmlToken::Text(text) => self.push_text(&raw::unescape(text)),
                HtmlToken::Comment => {}
                HtmlToken::Open(tag) => self.open_tag(tag, range),
                HtmlToken::Close(name) => {
                    let mut tags = self.open.iter().rev().map_while(|frame| frame.tag);
                    if tags.any(|tag| tag == name) {
                        while self.pop() != Some(name) {}
                    }
                }
            }
        }
    }

    fn open_tag(&mut self, tag: raw::RawTag, range: &Range<usize>) {
        if let Some(id) = tag.get("id").or_else(|| tag.get("name")) {
            self.nodes.push(ProseNode::Anchor(self.anchors.add(
                &id,
                AnchorKind::Raw,
                String::new(),
            )));
        }
        let link = |attribute| Hyperlink {
            target: tag.get(attribute).unwrap_or_default(),
            title: tag.get("title").unwrap_or_default(),
            content: tag.get("alt").map(ProseNode::Text).into_iter().collect(),
            width: tag.get("width"),
            range: range.clone(),
        };
        match tag.name {
            "br" => self.nodes.push(ProseNode::Break),
            "hr" => self.nodes.push(ProseNode::Rule),
            "img" => self.nodes.push(ProseNode::Image(Box::new(link("src")))),
            _ if tag.empty || self.open.len() >= DEEPEST / 2 => {}
            "a" if tag.get("href").is_some() => {
                self.push(Opened::Link(link("href")), Some("a"), range.clone());
            }
            name => {
                let element = Markup::Html(name, tag.harmless_attributes());
                self.push(Opened::Element(element), Some(name), range.clone());
            }
        }
    }

    fn push(&mut self, opened: Opened, tag: Option<&'static str>, range: Range<usize>) {
        if self.open.len() < DEEPEST {
            return self.open.push(Unclosed { opened, tag, before: take(&mut self.nodes), range });
        }
        self.too_deep += 1;
    }

    /// Closes the innermost frame, and gives its tag if raw HTML opened it.
    fn pop(&mut self) -> Option<&'static str> {
        let Unclosed { opened, tag, before, range } = self.open.pop()?;
        let mut content = std::mem::replace(&mut self.nodes, before);
        // Most elements hold one node, in room for four.
        content.shrink_to_fit();
        let node = match opened {
            Opened::Element(Markup::Paragraph) => Some(self.paragraph(content)),
            Opened::Element(element) => Some(ProseNode::Element(element, content)),
            Opened::Heading(level, name) => self.heading(level, name, content, &range),
            Opened::Link(link) => Some(ProseNode::Link(Box::new(Hyperlink { content, ..link }))),
            Opened::Image(link) => Some(ProseNode::Image(Box::new(Hyperlink { content, ..link }))),
            Opened::Claimed(label, bare) => match syntax::reference(&label) {
                Some(path) => Some(ProseNode::Reference(Box::new(Hyperlink {
                    target: path.to_owned(),
                    content: if bare { Vec::new() } else { content },
                    range,
                    ..Hyperlink::default()
                }))),
                None => syntax::citation(&label).map(|works| {
                    self.prose.cited.extend(works.iter().map(|work| work.key.clone()));
                    ProseNode::Citation(Citation { works, range })
                }),
            },
            Opened::Note(label) => {
                self.notes.push((label, range.start, content));
                None
            }
        };
        self.nodes.extend(node);
        tag
    }

    fn paragraph(&mut self, mut caption: Vec<ProseNode>) -> ProseNode {
        let Some((kind, taken)) = syntax::caption_of(&caption, &self.nodes) else {
            return ProseNode::Element(Markup::Paragraph, caption);
        };
        let anchor = self.anchors.add_figure(kind, syntax::trim_caption(&mut caption));
        let content = self.nodes.split_off(self.nodes.len() - taken);
        ProseNode::Figure(Figure { anchor, content, caption })
    }

    fn heading(
        &mut self,
        level: usize,
        name: Option<String>,
        content: Vec<ProseNode>,
        range: &Range<usize>,
    ) -> Option<ProseNode> {
        let index = self.prose.headings.len();
        let listed = self.open.iter().all(|frame| frame.tag.is_some());
        let opens =
            self.nodes.iter().all(|node| matches!(node, ProseNode::Text(_) | ProseNode::Anchor(_)));
        let is_title = listed && index == 0 && (level == 1 || opens);
        let (kind, (depth, number)) = match () {
            () if is_title => (AnchorKind::Title, (0, String::new())),
            () if listed => (AnchorKind::Section, self.anchors.open_section(level)),
            () => (AnchorKind::Section, (3, String::new())),
        };
        let name = name.unwrap_or_else(|| slug(&typed_words(&content)));
        let anchor =
            self.anchors.add(if name.is_empty() { "section" } else { &name }, kind, number);
        self.prose.headings.push(Heading { depth, anchor, listed, content, offset: range.start });
        if is_title {
            self.prose.title = Some(index);
        }
        (!is_title).then_some(ProseNode::Heading(index))
    }

    fn finish(mut self) -> Prose {
        while self.pop().is_some() {}
        (self.prose.notes, self.prose.marks) = notes::number(self.notes, &self.marks);
        Prose { nodes: self.nodes, anchors: self.anchors.list, ..self.prose }
    }
}

fn opened(tag: Tag, range: &Range<usize>) -> Opened {
    let link = |target: &str, title: &str| Hyperlink {
        target: target.to_owned(),
        title: title.to_owned(),
        range: range.clone(),
        ..Hyperlink::default()
    };
    Opened::Element(match tag {
        Tag::Paragraph => Markup::Paragraph,
        Tag::BlockQuote(_) => Markup::Quotation,
        Tag::List(first) => Markup::List(first),
        Tag::Item => Markup::Item,
        Tag::Table(columns) => Markup::Table(columns),
        Tag::TableHead => Markup::Head,
        Tag::TableRow => Markup::Row,
        Tag::TableCell => Markup::Cell,
        Tag::Emphasis => Markup::Emphasis,
        Tag::Strong => Markup::Strong,
        Tag::Strikethrough => Markup::Struck,
        Tag::Heading { level, id, .. } => {
            return Opened::Heading(level as usize, id.map(|id| id.into_string()));
        }
        Tag::FootnoteDefinition(label) => return Opened::Note(label.to_lowercase()),
        Tag::Image { dest_url, title, .. } => return Opened::Image(link(&dest_url, &title)),
        Tag::Link { link_type, dest_url, title, .. } => {
            return match link_type {
                LinkType::ReferenceUnknown => Opened::Claimed(dest_url.into_string(), false),
                LinkType::ShortcutUnknown | LinkType::CollapsedUnknown => {
                    Opened::Claimed(dest_url.into_string(), true)
                }
                LinkType::Email => Opened::Link(link(&format!("mailto:{dest_url}"), &title)),
                _ => Opened::Link(link(&dest_url, &title)),
            };
        }
        _ => Markup::Html("span", Vec::new()),
    })
}
