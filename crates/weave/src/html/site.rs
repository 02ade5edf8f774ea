//! Fills the templates of the web book's pages.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;
use strachey_chapters::Diagnostic;
use tera::{Context, Value};

use super::Escaped;
use super::inline::copy_path;
use super::navigation::{self, Navigation};
use super::search::{self, SearchEntry};
use super::writer::Writer;
use crate::config::{About, listed};
use crate::edition::{Edition, Scope};
use crate::index::{self, Group};
use crate::math::NoLinks;
use crate::report::Request;
use crate::resolve::work_id;
use crate::templates::Templates;
use crate::typeset::Definition;
use crate::{File, Input, prose, put, url};

/// Room for what a page holds beside its content, in bytes.
const FRAME: usize = 16 << 10;

/// What all the pages share.
pub struct WebBook<'a> {
    edition: &'a Edition<'a>,
    templates: &'a Templates,
    navigation: Navigation,
    shared: Context,
}

/// Takes a page's path and its bytes.
pub type Take<'a> = &'a (dyn Fn(&str, &[u8]) + Sync);

/// What one chapter adds to the web book.
pub struct WebChapter {
    pages: Vec<Result<File, Diagnostic>>,
    /// The paths of the pages that were handed over.
    pub handed: Vec<String>,
    /// Copies of the files beside the chapters, each with the path that it was read from.
    copies: Vec<(String, File)>,
    pub search: Box<[u8]>,
    pub diagnostics: Vec<Diagnostic>,
}

impl WebChapter {
    pub fn files(&self) -> impl Iterator<Item = Result<File, Diagnostic>> {
        self.pages.iter().cloned().chain(self.copies.iter().map(|(_, copy)| Ok(copy.clone())))
    }

    /// Whether the files that it read are as they were. An error may be a file that has since come.
    pub fn is_fresh(&self, input: &Input) -> bool {
        let same =
            |(path, copy): &(String, File)| (input.read)(path).as_deref() == Some(&copy.bytes);
        !self.diagnostics.iter().any(Diagnostic::is_error) && self.copies.iter().all(same)
    }
}

/// A line of the index.
#[derive(Serialize)]
struct IndexLine<'a> {
    name: &'a str,
    kind: &'a str,
    /// MathML, in the index of notation.
    notation: String,
    places: Vec<IndexPlace<'a>>,
}

/// Where one of a line's definitions stands.
#[derive(Serialize)]
struct IndexPlace<'a> {
    href: String,
    signature: &'a str,
    /// The number of its section, or else the title.
    section: String,
}

impl<'a> WebBook<'a> {
    pub fn new(edition: &'a Edition<'a>, templates: &'a Templates, has_playground: bool) -> Self {
        let about = &edition.config.book;
        let mut shared = Context::new();
        shared.insert(
            "book",
            &About { title: edition.title(), language: edition.language().into(), ..about.clone() },
        );
        shared.insert("pages", &edition.outline.own);
        shared.insert("has_playground", &has_playground);
        shared.insert("authors", &listed(&about.authors));
        shared.insert("has_definitions", &edition.formulas.glossary().iter().next().is_some());
        shared.insert("has_bibliography", &!edition.bibliography().is_empty());
        Self { edition, templates, navigation: Navigation::new(edition), shared }
    }

    /// What every template is given.
    fn context(&self, path: &str, title: &str, current: Option<usize>) -> Context {
        let mut context = self.shared.clone();
        let near = self.navigation.near(current);
        context.insert("root", &url::root(path));
        context.insert("title", title);
        context.insert("main_id", &format!("main::{}", url::encode(path)));
        context.insert("abridged", &(near.len() < self.edition.prose.len()));
        context.insert_value("parts", self.navigation.parts(self.edition, near, current));
        context.insert_value("chapter", self.navigation.chapter(current));
        context.insert_value(
            "previous",
            self.navigation.chapter(current.and_then(|at| at.checked_sub(1))),
        );
        context.insert_value("next", self.navigation.chapter(current.map(|at| at + 1)));
        context.insert("sections", &[(); 0]);
        context
    }

    fn page(&self, template: &str, path: &str, context: &Context) -> Result<File, Diagnostic> {
        Ok(File::new(path, self.templates.page(template, context, FRAME)?))
    }

    /// Its pages go to `take` if there is one, and are kept otherwise.
    pub fn chapter(&self, index: usize, take: Option<Take>) -> WebChapter {
        let scope = self.edition.scope(index);
        let Scope { page, chapter, .. } = scope;
        let title = prose::plain(scope.title());
        let mut writer = Writer::new(scope);
        writer.nodes(scope.title());
        let heading = std::mem::take(&mut writer.out);
        // As MathML and coloured code, Rust takes some twenty times its size.
        writer.out.reserve(20 * chapter.text().len());
        writer.entries.push(SearchEntry::section(scope, &page.top(), &page.number, title.clone()));
        writer.nodes(&scope.prose.nodes);
        writer.footnotes();
        let Writer { out, diagnostics, files, mut entries, .. } = writer;
        let formulas = self.edition.formulas;
        let defined =
            (0..chapter.blocks.len()).flat_map(|block| formulas.defined_in((index, block)));
        entries
            .extend(defined.map(|&id| SearchEntry::definition(scope, self.edition.definition(id))));

        let mut context = self.context(&page.path, &title, Some(index));
        context.insert("sections", &navigation::sections(scope, 2));
        context.insert("id", &page.top());
        context.insert("noun", page.noun);
        context.insert("heading", &heading);
        context.insert("content", &out);
        let (mut pages, mut handed) = (Vec::new(), Vec::new());
        let mut write = |template, path: &str, context| match (
            self.templates.page(template, &context, out.len() + FRAME),
            take,
        ) {
            (Ok(text), Some(take)) => {
                take(path, &text);
                handed.push(path.to_owned());
            }
            (text, _) => pages.push(text.map(|text| File::new(path, text))),
        };
        write("chapter.html", &page.path, context);
        if self.edition.config.book.source.is_none() && !chapter.blocks.is_empty() {
            write("source.html", &page.source_path, self.source(scope));
        }
        let copy = |(path, bytes): (String, _)| (path.clone(), File::new(copy_path(&path), bytes));
        WebChapter {
            pages,
            handed,
            copies: files.into_iter().map(copy).collect(),
            search: search::lines(&entries),
            diagnostics,
        }
    }

    /// A chapter's text, for the links from its blocks when the book has no repository.
    fn source(&self, Scope { page, chapter, index, .. }: Scope) -> Context {
        let (mut lines, mut fences) = (String::new(), chapter.blocks.iter().peekable());
        for (at, line) in chapter.text().lines().enumerate() {
            match fences.next_if(|block| block.line == at + 1) {
                Some(_) => put!(lines, "<li id=\"{}\">", page.id("line", at)),
                None => lines.push_str("<li>"),
            }
            Escaped(line).push_to(&mut lines);
            lines.push('\n');
        }
        let mut context = self.context(&page.source_path, chapter.source.path(), None);
        context.insert_value(
            "parts",
            self.navigation.parts(self.edition, index..index + 1, Some(index)),
        );
        context.insert("abridged", &true);
        context.insert_value("chapter", self.navigation.chapter(Some(index)));
        context.insert("content", &lines);
        context
    }

    pub fn contents(&self) -> Result<File, Diagnostic> {
        let edition = self.edition;
        let mut context = self.context(&self.edition.outline.own.contents, "", None);
        let sections = |index| {
            let scope = edition.scope(index);
            (scope.page.href.clone(), Value::from_serializable(&navigation::sections(scope, 1)))
        };
        let sections: BTreeMap<_, _> =
            (0..edition.prose.len()).into_par_iter().map(sections).collect();
        context
            .insert_value("contents", self.navigation.parts(edition, 0..edition.prose.len(), None));
        context.insert_value("sections_of", Value::from(sections));
        context.insert_value("next", self.navigation.chapter(Some(0)));
        context.insert("has_pdf", &edition.input.options.pdf);
        self.page("contents.html", &self.edition.outline.own.contents, &context)
    }

    pub fn playground(&self) -> Result<File, Diagnostic> {
        let edition = self.edition;
        let examples = edition.scopes().flat_map(|scope| {
            let blocks = 0..scope.chapter.blocks.len();
            blocks.filter_map(move |block| scope.example(block)).map(move |(number, example)| {
                let mut request = json!(Request::example(example));
                let (_, section) = scope.section_of((scope.index, example.block));
                request["label"] = format!("{number} {section}").into();
                request
            })
        });
        let languages = edition.report().map_or(&[][..], |report| &report.languages);
        let offer = json!({"languages": languages, "examples": Vec::from_iter(examples)});
        let path = &edition.outline.own.playground;
        let mut context = self.context(path, "Playground", None);
        context.insert("offer", &offer.to_string());
        self.page("playground.html", path, &context)
    }

    /// The pages by which an mdBook keeps its old addresses.
    pub fn redirects(&self) -> impl Iterator<Item = Result<File, Diagnostic>> {
        self.edition.config.redirects.iter().map(|(path, target)| {
            let mut context = self.shared.clone();
            context.insert("target", target);
            self.page("redirect.html", path, &context)
        })
    }

    pub fn definitions(&self) -> Result<Option<File>, Diagnostic> {
        let edition = self.edition;
        if edition.formulas.glossary().iter().next().is_none() {
            return Ok(None);
        }
        let place = |&definition: &&'a Definition| {
            let scope = edition.scope(definition.chapter);
            let block = edition.formulas.block_of(definition.chapter, definition.block);
            let (number, title) = scope.section_of((definition.chapter, block));
            IndexPlace {
                href: scope.page.href.clone() + &url::fragment(&definition.anchor),
                signature: &definition.signature,
                section: if number.is_empty() { title } else { number },
            }
        };
        let groups = |groups: Vec<Group<'a>>, typeset: bool| {
            let line = |line: &Vec<&'a Definition>| {
                let Definition { name, kind, notation, .. } = line[0];
                let notation =
                    if typeset { notation.inline_mathml(&NoLinks) } else { String::new() };
                let places = line.iter().map(place).collect();
                Value::from_serializable(&IndexLine { name, kind: kind.noun(), notation, places })
            };
            let group = |Group { heading, lines }| {
                let lines = Value::from(lines.par_iter().map(line).collect::<Vec<_>>());
                Value::from(BTreeMap::from([("heading", Value::from(heading)), ("lines", lines)]))
            };
            Value::from(groups.into_iter().map(group).collect::<Vec<_>>())
        };
        let mut context = self.context(&self.edition.outline.own.definitions, "Index", None);
        context.insert_value("notation", groups(index::notation(edition), true));
        context.insert_value("letters", groups(index::alphabetical(edition), false));
        self.page("definitions.html", &self.edition.outline.own.definitions, &context).map(Some)
    }

    pub fn bibliography(&self) -> Result<Option<File>, Diagnostic> {
        let works = self.edition.bibliography();
        if works.is_empty() {
            return Ok(None);
        }
        let entry = |(key, work): (&str, &crate::bibliography::Work)| {
            let citing = self
                .edition
                .scopes()
                .filter(|scope| scope.prose.cited.iter().any(|cited| cited == key));
            Value::from(BTreeMap::from([
                ("id", Value::from(work_id(key))),
                ("lead", Value::from(work.lead())),
                ("work", Value::from_serializable(work)),
                (
                    "cited_in",
                    Value::from(
                        citing
                            .map(|scope| self.navigation.chapter(Some(scope.index)))
                            .collect::<Vec<_>>(),
                    ),
                ),
            ]))
        };
        let mut context =
            self.context(&self.edition.outline.own.bibliography, "Bibliography", None);
        context
            .insert_value("entries", Value::from(works.into_iter().map(entry).collect::<Vec<_>>()));
        self.page("bibliography.html", &self.edition.outline.own.bibliography, &context).map(Some)
    }
}
