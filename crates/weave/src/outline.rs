//! The book's parts and chapters: their numbers, their pages and their ids.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use strachey_chapters::{Book, Chapter, Entry};

use crate::prose::{self, Anchor, AnchorKind, Heading, Prose, ProseNode, Tex};
use crate::url;

/// Where the pages that are not chapters are written.
#[derive(Serialize)]
pub struct OwnPages {
    pub contents: String,
    pub definitions: String,
    pub bibliography: String,
    pub playground: String,
}

pub struct Outline {
    pub own: OwnPages,
    /// One for each chapter.
    pub pages: Vec<Page>,
    pub parts: Vec<BookPart>,
    by_path: FxHashMap<String, usize>,
}

/// A run of chapters. Those outside any part of the summary make one with no title.
#[derive(Default)]
pub struct BookPart {
    /// A roman numeral, or nothing.
    pub number: String,
    pub title: Vec<ProseNode>,
    pub chapters: std::ops::Range<usize>,
}

pub struct Page {
    /// Where it is written.
    pub path: String,
    /// The same as a URL.
    pub href: String,
    /// Where its chapter's text is written.
    pub source_path: String,
    /// What its ids begin with. It holds neither `.` nor `:`.
    key: String,
    /// `4`, `B`, `4.2` or nothing.
    pub number: String,
    /// `Chapter` or `Appendix`.
    pub noun: &'static str,
    /// Its name in the contents.
    pub label: Vec<ProseNode>,
    pub depth: usize,
    pub part: usize,
    /// False in an mdBook, where 4.2 means a chapter.
    numbers_sections: bool,
}

impl Outline {
    pub fn new(book: &Book, prose: &[Arc<Prose>], tex: &Tex) -> Self {
        let (mut pages, mut parts) = (Vec::new(), vec![BookPart::default()]);
        let mut taken = FxHashSet::default();
        let (stems, own) = addresses(book, &mut taken);
        let mut keys = FxHashSet::default();
        let (mut numbered_parts, mut lettered) = (0, false);
        let mut counters = [Counter::default(), Counter::default()];
        for entry in &book.contents {
            let from_here = pages.len()..pages.len();
            let (index, depth, numbered) = match entry {
                Entry::Part(title) => {
                    lettered = title.to_lowercase().starts_with("appendi");
                    numbered_parts += usize::from(!lettered);
                    let number = if lettered { String::new() } else { roman(numbered_parts) };
                    parts.push(BookPart {
                        number,
                        title: prose::title(title, tex),
                        chapters: from_here,
                    });
                    continue;
                }
                Entry::Draft { depth, .. } if book.is_mdbook() => {
                    counters[usize::from(lettered)].next(*depth, 0, lettered);
                    continue;
                }
                Entry::Separator | Entry::Draft { .. } => continue,
                Entry::Chapter { index, depth, numbered } => (*index, *depth, *numbered),
            };
            // An unnumbered chapter closes a part that has begun, as mdBook's suffix chapters do.
            if !numbered
                && parts.last().is_some_and(|p| !p.title.is_empty() && !p.chapters.is_empty())
            {
                parts.push(BookPart { chapters: from_here, ..BookPart::default() });
            }
            let (chapter, stem) = (&book.chapters[index], &stems[index]);
            let numbers_sections = !book.is_mdbook();
            let is_section =
                |heading: &&Heading| numbers_sections && heading.listed && heading.depth == 1;
            let sections = prose[index].headings.iter().filter(is_section).count();
            let nesting = if book.has_summary() { depth } else { 0 };
            let number =
                numbered.then(|| counters[usize::from(lettered)].next(nesting, sections, lettered));
            let path = format!("{stem}.html");
            pages.push(Page {
                href: url::encode(&path),
                source_path: unused(stem, ".source", &mut taken) + ".html",
                key: unused(&prose::slug(&stem.replace('/', "-")), "", &mut keys),
                path,
                number: number.unwrap_or_default(),
                numbers_sections,
                noun: if lettered { "Appendix" } else { "Chapter" },
                label: label(chapter, &prose[index], tex),
                depth,
                part: parts.len() - 1,
            });
            if let Some(part) = parts.last_mut() {
                part.chapters.end = pages.len();
            }
        }
        let by_path = book.chapters.iter().map(|chapter| chapter.path.clone()).zip(0..).collect();
        Self { own, pages, parts, by_path }
    }

    /// The chapter that a link's path means. mdBook's authors also link to pages and folders.
    pub fn find(&self, path: &str) -> Option<usize> {
        let page = path.strip_suffix(".html").unwrap_or(path);
        let folder = page.strip_suffix("index").unwrap_or(page);
        let within = |name| url::join(folder, name).unwrap_or_default();
        let spellings =
            [path.to_owned(), format!("{page}.md"), within("README.md"), within("index.md")];
        spellings.iter().find_map(|path| self.by_path.get(path)).copied()
    }
}

impl Page {
    /// The id of something that the chapter names.
    pub fn anchor_id(&self, anchor: &Anchor) -> String {
        match anchor.kind {
            AnchorKind::Title => self.top(),
            _ => format!("{}.{}", self.key, anchor.name),
        }
    }

    /// The id of something that the book counts, such as a block or a footnote.
    pub fn id(&self, kind: &str, index: usize) -> String {
        format!("{}:{kind}-{}", self.key, index + 1)
    }

    pub fn top(&self) -> String {
        format!("{}:top", self.key)
    }

    /// A number within the chapter, with the chapter's before it.
    pub fn qualify(&self, number: &str) -> String {
        if self.number.is_empty() { number.to_owned() } else { format!("{}.{number}", self.number) }
    }

    /// The number of a section, figure or table. A preface's sections have none.
    pub fn number_of(&self, anchor: &Anchor) -> String {
        match anchor.kind {
            AnchorKind::Title => self.number.clone(),
            AnchorKind::Section if self.number.is_empty() || !self.numbers_sections => {
                String::new()
            }
            _ if anchor.number.is_empty() => String::new(),
            _ => self.qualify(&anchor.number),
        }
    }
}

/// The numbers of a chapter and of those that it lies under, and last how many sections it has.
#[derive(Default)]
struct Counter(Vec<usize>);

impl Counter {
    /// Subchapters go on from their chapter's own sections, so that no number means two things.
    fn next(&mut self, depth: usize, sections: usize, lettered: bool) -> String {
        self.0.truncate(depth + 1);
        let last = self.0.pop().unwrap_or(0);
        self.0.push(last + 1);
        let shown = |(at, number): (usize, &usize)| {
            if lettered && at == 0 { letters(*number) } else { number.to_string() }
        };
        let number = Vec::from_iter(self.0.iter().enumerate().map(shown)).join(".");
        self.0.push(sections);
        number
    }
}

/// The path of each chapter's page without `.html`, and our own pages. An mdBook's chapters choose first.
fn addresses(book: &Book, taken: &mut FxHashSet<String>) -> (Vec<String>, OwnPages) {
    let own = |taken: &mut FxHashSet<String>| {
        let contents = if taken.contains("index") { "contents" } else { "index" };
        [contents, "definitions", "bibliography"].map(|stem| unused(stem, "", taken) + ".html")
    };
    let early = (!book.is_mdbook()).then(|| own(taken));
    let stem = |chapter: &Chapter| {
        let stem = chapter.path.rsplit_once('.').map_or(&*chapter.path, |(stem, _)| stem);
        let (folder, name) = stem.split_at(stem.rfind('/').map_or(0, |at| at + 1));
        let is_index = book.is_mdbook() && name.eq_ignore_ascii_case("readme");
        unused(&format!("{folder}{}", if is_index { "index" } else { name }), "", taken)
    };
    let stems = book.chapters.iter().map(stem).collect();
    let [contents, definitions, bibliography] = early.unwrap_or_else(|| own(taken));
    let playground = unused("playground", "", taken) + ".html";
    (stems, OwnPages { contents, definitions, bibliography, playground })
}

/// The title with its markup, unless the summary calls the chapter something else.
fn label(chapter: &Chapter, prose: &Prose, tex: &Tex) -> Vec<ProseNode> {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "");
    match prose.title.map(|title| &prose.headings[title].content) {
        Some(title) if letters(&prose::typed_words(title)) == letters(&chapter.title) => {
            title.clone()
        }
        _ => prose::title(&chapter.title, tex),
    }
}

/// A name that is not taken, even on a file system that ignores case.
fn unused(stem: &str, suffix: &str, taken: &mut FxHashSet<String>) -> String {
    let mut name = format!("{stem}{suffix}");
    for count in 2.. {
        if taken.insert(name.to_lowercase()) {
            break;
        }
        name = format!("{stem}-{count}{suffix}");
    }
    name
}

fn roman(mut number: usize) -> String {
    let values = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut numeral = String::new();
    for (value, letters) in values.into_iter().zip("M CM D CD C XC L XL X IX V IV I".split(' ')) {
        numeral += &letters.repeat(number / value);
        number %= value;
    }
    numeral
}

/// A, B, …, Z, AA.
fn letters(number: usize) -> String {
    let Some(rest) = number.checked_sub(1) else { return String::new() };
    format!("{}{}", letters(rest / 26), char::from(b'A' + (rest % 26) as u8))
}
