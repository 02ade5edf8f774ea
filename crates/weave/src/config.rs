//! `book.toml`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use strachey_chapters::{Diagnostic, Severity, Source};
use toml::de::{DeTable, DeValue};

use crate::File;
use crate::prose::Tex;

const TABLES: &[&str] = &["book", "macros", "bibliography"];
const BOOK: &[&str] =
    &["title", "subtitle", "authors", "description", "language", "source", "paper"];
const WORK: &[&str] = &["authors", "title", "published", "year", "label", "url"];
const MDBOOK_TABLES: &[&str] = &["build", "rust", "output", "preprocessor"];
const MDBOOK_BOOK: &[&str] = &["src", "author", "multilingual", "text-direction"];

/// All that an author has set.
#[derive(Debug, Default, Hash, Deserialize)]
#[serde(default)]
pub struct Config {
    pub book: About,
    pub macros: BTreeMap<String, String>,
    pub bibliography: BTreeMap<String, Work>,
}

/// The table `[book]`.
#[derive(Clone, Debug, Default, Hash, Deserialize, Serialize)]
#[serde(default)]
pub struct About {
    pub title: String,
    pub subtitle: String,
    pub authors: Vec<String>,
    pub description: String,
    pub language: String,
    /// The URL of a chapter's line, with `{path}` and `{line}` to fill in.
    pub source: Option<String>,
    pub paper: Paper,
}

/// The size of the PDF's pages, by Typst's names.
#[derive(Clone, Copy, Debug, Default, Hash, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Paper {
    #[default]
    A4,
    A5,
    IsoB5,
    UsLetter,
}

/// An entry of the bibliography.
#[derive(Debug, Default, Hash, Deserialize, Serialize)]
#[serde(default)]
pub struct Work {
    pub authors: Vec<String>,
    pub title: String,
    pub published: String,
    pub year: Option<u32>,
    pub label: Option<String>,
    pub url: Option<String>,
}

impl Config {
    /// Reads the file, and makes the converter that knows its macros. What is faulty is left out.
    pub fn read(file: Option<&File>, diagnostics: &mut Vec<Diagnostic>) -> (Self, Tex) {
        let Some(file) = file else { return Default::default() };
        let source = Source::decode(&file.path, &file.bytes, diagnostics);
        let source = match DeTable::parse(source.text()) {
            Ok(_) => source.clone(),
            Err(_) => Arc::new(Source::new(&file.path, plain_spaces(source.text()))),
        };
        // Ours lies in book/, and an mdBook's at the top.
        let foreign = !file.path.ends_with("book/book.toml");
        let mut reader = Reader { source: &source, foreign, diagnostics };
        let (table, errors) = DeTable::parse_recoverable(source.text());
        let config = match errors.first() {
            Some(error) => Err(error.clone()),
            None => {
                reader.check_tables(table.get_ref());
                toml::from_str::<Self>(source.text())
            }
        };
        let config = config.unwrap_or_else(|error| {
            let place = error.span().unwrap_or_default();
            reader.diagnostics.push(reader.fault(error.message().to_owned(), place));
            Self::default()
        });
        let (tex, faulty) = Tex::new(&config.macros);
        let macros = table.get_ref().get("macros").and_then(|macros| macros.get_ref().as_table());
        for (name, why) in faulty {
            let place = macros.and_then(|macros| macros.get(name.as_str())).map(|body| body.span());
            let message = format!("the macro `{name}` is faulty: {why}");
            reader.diagnostics.push(reader.fault(message, place.unwrap_or_default()));
        }
        (config, tex)
    }
}

/// Makes ordinary spaces of the no-break ones outside strings, which TOML forbids.
fn plain_spaces(toml: &str) -> String {
    // The character that ends the string or comment that is open.
    let (mut closer, mut escaped) = (None, false);
    let plain = |c: char| {
        match (closer, c) {
            (None, '\u{a0}' | '\u{202f}') => return ' ',
            (None, '"' | '\'') => closer = Some(c),
            (None, '#') => closer = Some('\n'),
            (Some(end), _) if end == c && !escaped => closer = None,
            _ => {}
        }
        escaped = closer == Some('"') && c == '\\' && !escaped;
        c
    };
    toml.chars().map(plain).collect()
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    foreign: bool,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    fn fault(&self, message: String, place: Range<usize>) -> Diagnostic {
        let severity = if self.foreign { Severity::Warning } else { Severity::Error };
        Diagnostic::new(severity, message).at(self.source, place)
    }

    fn check_tables(&mut self, top: &DeTable) {
        self.check_keys(top, TABLES, MDBOOK_TABLES);
        let table = |name: &str| top.get(name).and_then(|value| value.get_ref().as_table());
        if let Some(book) = table("book") {
            self.check_keys(book, BOOK, MDBOOK_BOOK);
        }
        for work in table("bibliography").into_iter().flat_map(|works| works.values()) {
            if let DeValue::Table(work) = work.get_ref() {
                self.check_keys(work, WORK, &[]);
            }
        }
    }

    fn check_keys(&mut self, table: &DeTable, ours: &[&str], mdbooks: &[&str]) {
        for key in table.keys() {
            let name: &str = key.get_ref();
            if ours.contains(&name) || self.foreign && mdbooks.contains(&name) {
                continue;
            }
            let fault = self.fault(format!("unknown key `{name}`"), key.span());
            self.diagnostics.push(match strachey_chapters::nearest(name, ours.iter().copied()) {
                Some(near) => fault.hint(format!("did you mean `{near}`?")),
                None if BOOK.contains(&name) => fault.hint("it belongs under `[book]`"),
                None => fault.hint(format!("the keys here are `{}`", ours.join("`, `"))),
            });
        }
    }
}

impl Work {
    /// The authors as a citation names them.
    pub fn cited_as(&self) -> String {
        let last = |name: &String| name.rsplit(' ').next().unwrap_or_default().to_owned();
        self.label.clone().unwrap_or_else(|| match &self.authors[..] {
            [] => self.title.clone(),
            [one] => last(one),
            [one, two] => format!("{} and {}", last(one), last(two)),
            [first, ..] => format!("{} et al.", last(first)),
        })
    }

    /// The authors and the year, as the bibliography begins an entry.
    pub fn lead(&self) -> String {
        let year = self.year.map(|year| format!(" ({year})")).unwrap_or_default();
        let lead = listed(&self.authors) + &year;
        if lead.is_empty() { lead } else { format!("{}.", lead.trim_start()) }
    }
}

/// Names in a sentence: `A, B and C`.
pub fn listed(names: &[String]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}
