//! A chapter's Markdown as a tree, which the web and the PDF are both written from.

mod build;
mod headings;
mod notes;
mod raw;
mod syntax;
mod tex;

use std::ops::Range;

use pulldown_cmark::Alignment;
use strachey_chapters::Diagnostic;

pub use build::{parse, title};
pub use headings::{slug, typed_words};
pub use syntax::phrases;
pub use tex::{Tex, survive, text as symbols_of};

/// One chapter.
#[derive(Debug, Default)]
pub struct Prose {
    pub nodes: Vec<ProseNode>,
    pub headings: Vec<Heading>,
    /// Which heading is the chapter's title. It does not stand in `nodes`.
    pub title: Option<usize>,
    /// The footnotes, in the order of their numbers.
    pub notes: Vec<Footnote>,
    /// For each [`ProseNode::Mark`], the footnote that it points to.
    pub marks: Vec<Option<usize>>,
    /// All that a link may point to, in order.
    pub anchors: Vec<Anchor>,
    /// The keys of the works that it cites.
    pub cited: Vec<String>,
    pub faults: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub enum ProseNode {
    Text(String),
    Code(String),
    Break,
    Rule,
    Task(bool),
    Math(TexMath),
    Element(Markup, Vec<ProseNode>),
    /// An index into [`Prose::headings`].
    Heading(usize),
    /// An index into [`Prose::marks`].
    Mark(usize),
    Fence(Fence),
    /// A link to a URL, a chapter or a file.
    Link(Box<Hyperlink>),
    Image(Box<Hyperlink>),
    /// A link whose target is the name of a definition. With no content it shows the symbol.
    Reference(Box<Hyperlink>),
    Phrase(QuotedPhrase),
    Citation(Citation),
    Figure(Figure),
    /// The target of an `id` in raw HTML: an index into [`Prose::anchors`].
    Anchor(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Markup {
    Paragraph,
    Quotation,
    /// With its first number, if it is numbered.
    List(Option<u64>),
    Item,
    Table(Vec<Alignment>),
    Head,
    Row,
    Cell,
    Emphasis,
    Strong,
    Struck,
    /// A harmless tag of raw HTML, with its harmless attributes.
    Html(&'static str, Vec<(String, String)>),
}

#[derive(Clone, Debug)]
pub struct TexMath {
    /// As it was typed, dollars included.
    pub typed: String,
    pub display: bool,
    /// Where it begins in the chapter.
    #[cfg_attr(not(feature = "pdf"), allow(dead_code))]
    pub offset: usize,
    /// The inside of the `math` element, unless the LaTeX is faulty.
    pub mathml: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Fence {
    /// Where the block begins in the chapter.
    pub offset: usize,
    pub info: String,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Hyperlink {
    pub target: String,
    pub title: String,
    pub content: Vec<ProseNode>,
    /// An image's width in pixels or per cent, from raw HTML.
    pub width: Option<String>,
    pub range: Range<usize>,
}

/// A quoted phrase of one of the book's languages.
#[derive(Clone, Debug)]
pub struct QuotedPhrase {
    pub language: String,
    pub text: String,
    pub range: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Citation {
    pub works: Vec<Cited>,
    pub range: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Cited {
    pub key: String,
    /// The section or page.
    pub place: String,
    pub year_only: bool,
}

#[derive(Clone, Debug)]
pub struct Figure {
    /// An index into [`Prose::anchors`].
    pub anchor: usize,
    pub content: Vec<ProseNode>,
    pub caption: Vec<ProseNode>,
}

#[derive(Debug)]
pub struct Heading {
    /// 0 for the title, 1 for a section, and so on.
    pub depth: usize,
    /// An index into [`Prose::anchors`].
    pub anchor: usize,
    /// Whether it belongs in the contents. One in a quotation or a list does not.
    pub listed: bool,
    pub content: Vec<ProseNode>,
    pub offset: usize,
}

#[derive(Debug)]
pub struct Footnote {
    pub content: Vec<ProseNode>,
    /// The first mark that points here.
    pub mark: Option<usize>,
}

/// A place in a chapter that has a name.
#[derive(Debug, Hash)]
pub struct Anchor {
    /// What follows `#` in a link to it, unique in the chapter.
    pub name: String,
    pub kind: AnchorKind,
    /// Its number within the chapter, such as `2.1`, or nothing.
    pub number: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AnchorKind {
    Title,
    Section,
    Figure,
    Table,
    Raw,
}

impl Prose {
    /// The innermost numbered section that holds a place in the chapter.
    pub fn section_at(&self, offset: usize) -> Option<&Heading> {
        let before = &self.headings[..self.headings.partition_point(|h| h.offset <= offset)];
        before.iter().rfind(|heading| heading.listed && (1..=2).contains(&heading.depth))
    }
}

/// The words of some nodes without their markup or their blocks.
pub fn plain(nodes: &[ProseNode]) -> String {
    let mut text = String::new();
    push_plain(nodes, &mut text);
    text
}

fn push_plain(nodes: &[ProseNode], out: &mut String) {
    for node in nodes {
        match node {
            ProseNode::Text(text) | ProseNode::Code(text) => out.push_str(text),
            ProseNode::Break => out.push(' '),
            ProseNode::Math(TexMath { mathml: Some(mathml), .. }) => {
                out.push_str(&tex::text(mathml))
            }
            ProseNode::Math(math) => out.push_str(&math.typed),
            ProseNode::Element(_, content) => push_plain(content, out),
            ProseNode::Reference(link) if link.content.is_empty() => out.push_str(&link.target),
            ProseNode::Link(link) | ProseNode::Image(link) | ProseNode::Reference(link) => {
                push_plain(&link.content, out);
            }
            ProseNode::Phrase(phrase) => out.push_str(&phrase.text),
            _ => {}
        }
    }
}

impl TexMath {
    /// The formula in pieces, between which a line may break, and the length of each.
    pub fn pieces(&self) -> Vec<(&str, usize)> {
        self.mathml.as_deref().map(tex::pieces).unwrap_or_default()
    }

    /// The formula's symbols in a row.
    pub fn text(&self) -> String {
        self.mathml.as_deref().map_or_else(|| self.typed.clone(), tex::text)
    }
}
