//! `book.toml`.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};
use strachey_chapters::{Diagnostic, Severity, Source};
use toml::de::{DeTable, DeValue};

use crate::bibliography::Work;
use crate::prose::Tex;
use crate::{File, url};

const TABLES: &[&str] = &["book", "macros", "bibliography"];
const BOOK: &[&str] =
    &["title", "subtitle", "authors", "description", "language", "source", "paper", "latex-width"];
const WORK: &[&str] = &["authors", "title", "published", "year", "label", "url"];
const MDBOOK_TABLES: &[&str] = &["build", "rust", "output", "preprocessor"];
const MDBOOK_BOOK: &[&str] = &["src", "author", "multilingual", "text-direction"];
/// The widths, in ems, that LaTeX's lines can be broken for.
const WIDTHS: RangeInclusive<u16> = 15..=100;

/// All that an author has set.
#[derive(Debug, Default, Hash, Deserialize)]
#[serde(default)]
pub struct Config {
    pub book: About,
    pub macros: BTreeMap<String, String>,
    pub bibliography: BTreeMap<String, Work>,
    /// The old addresses of an mdBook's pages, each with the URL that it leads to.
    #[serde(skip)]
    pub redirects: Vec<(String, String)>,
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
    /// The width that LaTeX's lines are broken for, in ems.
    #[serde(rename(deserialize = "latex-width"), deserialize_with = "width")]
    pub latex_width: Option<u16>,
}

fn width<'a, D: Deserializer<'a>>(value: D) -> Result<Option<u16>, D::Error> {
    let fault = || {
        format!("the width is a whole number of ems, from {} to {}", WIDTHS.start(), WIDTHS.end())
    };
    let ems = u16::deserialize(value).ok().filter(|ems| WIDTHS.contains(ems));
    ems.map(Some).ok_or_else(|| serde::de::Error::custom(fault()))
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
        let mut config = config.unwrap_or_else(|error| {
            let place = error.span().unwrap_or_default();
            reader.diagnostics.push(reader.fault(error.message().to_owned(), place));
            Self::default()
        });
        if foreign {
            config.redirects = reader.mdbook_settings(table.get_ref(), "");
        }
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

    /// Names each of mdBook's settings under a path that has no effect here, and gives the redirects among them.
    fn mdbook_settings(&mut self, table: &DeTable, path: &str) -> Vec<(String, String)> {
        let (mut redirects, mut entries) = (Vec::new(), Vec::from_iter(table));
        entries.sort_by_key(|(key, _)| key.span().start);
        for (key, value) in entries {
            let name: &str = key.get_ref();
            let whole = format!("{path}{name}");
            let is_theirs = match path {
                "" => MDBOOK_TABLES.contains(&name),
                "book." => MDBOOK_BOOK.contains(&name) && name != "src",
                _ => true,
            };
            let is_opened = path.is_empty() && (is_theirs || name == "book")
                || whole.starts_with("output.html");
            match value.get_ref() {
                DeValue::Table(inner) if is_opened => {
                    redirects.extend(self.mdbook_settings(inner, &format!("{whole}.")))
                }
                DeValue::String(target)
                    if path == "output.html.redirect."
                        && let Some(own) = redirect(name, target) =>
                {
                    redirects.push(own)
                }
                _ if is_theirs => self
                    .diagnostics
                    .push(self.fault(format!("the setting `{whole}` is ignored"), key.span())),
                _ => {}
            }
        }
        redirects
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

/// The page that an old address means, unless it is no page of the book or leads to no web address.
fn redirect(address: &str, target: &str) -> Option<(String, String)> {
    let page =
        url::join("", address).filter(|page| page.ends_with(".html") && !page.contains(':'))?;
    let before_path = target.split('/').next().unwrap_or_default();
    let is_web = !before_path.contains(':') || ["http:", "https:"].contains(&before_path);
    is_web.then(|| (page, target.to_owned()))
}

/// Names in a sentence: `A, B and C`.
pub fn listed(names: &[String]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}
