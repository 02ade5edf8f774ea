//! What the links, references, phrases and citations in prose point to.

use strachey_chapters::Diagnostic;

use crate::edition::Scope;
use crate::prose::{AnchorKind, Citation, Hyperlink, ProseNode, QuotedPhrase};
use crate::report::{Request, Token};
use crate::typeset::DefinitionId;
use crate::url;

/// Where a link leads.
pub enum Destination {
    Outside(String),
    Contents,
    /// A chapter, and perhaps one of its anchors.
    Chapter(usize, Option<usize>),
    /// A file beside the chapters, with its contents.
    File(String, Vec<u8>),
}

impl<'a> Scope<'a> {
    pub fn destination(&self, link: &Hyperlink) -> Result<Destination, Diagnostic> {
        let target = link.target.trim();
        match url::scheme(target).as_deref() {
            Some("data") if target.starts_with("data:image/") => {
                return Ok(Destination::Outside(target.into()));
            }
            Some(scheme @ ("javascript" | "vbscript" | "data" | "file")) => {
                return Err(
                    self.error(&link.range, format!("a book cannot link to a `{scheme}:` URL"))
                );
            }
            Some(_) => return Ok(Destination::Outside(target.into())),
            None => {}
        }
        let (path, anchor) = target.split_once('#').unwrap_or((target, ""));
        if path.is_empty() {
            return self.place(link, self.index, anchor);
        }
        // A name may hold `?`, `#` or `%` as they are, though a URL ought not to.
        let bare = path.split('?').next().unwrap_or(path);
        let readings =
            [(url::decode(bare), anchor), (path.to_owned(), anchor), (target.to_owned(), "")];
        for (path, anchor) in &readings {
            let Some(path) = url::join(self.chapter.folder(), path) else { continue };
            if let Some(chapter) = self.edition.outline.find(&path) {
                return self.place(link, chapter, anchor);
            }
            if matches!(path.as_str(), "" | "SUMMARY.md" | "index.html") {
                return Ok(Destination::Contents);
            }
            if let Some(bytes) = (self.edition.input.read)(&path) {
                return Ok(Destination::File(path, bytes));
            }
        }
        self.beyond_chapters(link, &readings[0].0)
    }

    fn beyond_chapters(&self, link: &Hyperlink, path: &str) -> Result<Destination, Diagnostic> {
        let dead =
            self.error(&link.range, format!("dead link: `{}` is not in the book", link.target));
        if let Some(path) = url::join(self.chapter.folder(), path) {
            let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
            let neighbours = self.edition.book.chapters.iter().filter(|c| c.folder() == folder);
            return Err(dead.suggest(&path, neighbours.map(|c| c.path.as_str())));
        }
        let folder = format!("{}/{}", self.edition.book.prefix, self.chapter.folder());
        match url::join(&folder, path).and_then(|path| self.in_repository(&path, 1)) {
            Some(url) => Ok(Destination::Outside(url)),
            None => {
                Err(dead.hint("to link to the project's other files, set `source` in book.toml"))
            }
        }
    }

    fn place(
        &self,
        link: &Hyperlink,
        chapter: usize,
        name: &str,
    ) -> Result<Destination, Diagnostic> {
        if name.is_empty() {
            return Ok(Destination::Chapter(chapter, None));
        }
        let (there, name) = (self.edition.scope(chapter), url::decode(name));
        let names = || there.prose.anchors.iter().map(|anchor| anchor.name.as_str());
        // Tools differ in what they make of a heading's punctuation.
        let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let found = names().position(|known| known == name);
        match found.or_else(|| names().position(|known| letters(known) == letters(&name))) {
            Some(anchor) => Ok(Destination::Chapter(chapter, Some(anchor))),
            None => {
                let message =
                    format!("dead link: {} has no anchor `{name}`", there.chapter.source.path());
                Err(self.error(&link.range, message).suggest(&name, names()))
            }
        }
    }

    /// The id that a [`Destination::Chapter`] stands for.
    pub fn id_of(&self, chapter: usize, anchor: Option<usize>) -> String {
        let there = self.edition.scope(chapter);
        anchor.map_or_else(|| there.page.top(), |at| there.page.anchor_id(&there.prose.anchors[at]))
    }

    /// What follows the text of a link that is only a word such as `Section`: the number.
    pub fn number_after(&self, link: &Hyperlink, chapter: usize, anchor: Option<usize>) -> String {
        let [ProseNode::Text(word)] = &link.content[..] else { return String::new() };
        let there = self.edition.scope(chapter);
        let anchor = anchor.map(|at| &there.prose.anchors[at]);
        let number = match (word.to_lowercase().as_str(), anchor) {
            ("chapter" | "appendix", _) => there.page.number.clone(),
            ("section" | "§", Some(anchor)) if anchor.kind == AnchorKind::Section => {
                there.page.number_of(anchor)
            }
            ("figure" | "table", Some(anchor)) if anchor.kind != AnchorKind::Section => {
                there.page.number_of(anchor)
            }
            _ => String::new(),
        };
        if number.is_empty() { number } else { format!("\u{a0}{number}") }
    }

    pub fn referent(&self, link: &Hyperlink) -> Result<DefinitionId, Diagnostic> {
        let glossary = self.edition.formulas.glossary();
        match glossary.candidates(self.index, &link.target)[..] {
            [only] => Ok(only),
            [] => {
                let name = link.target.rsplit("::").next().unwrap_or_default();
                let message = format!("the book defines nothing named `{}`", link.target);
                let known = glossary.iter().map(|(_, definition)| definition.name.as_str());
                Err(self.error(&link.range, message).suggest(name, known))
            }
            ref several => {
                let paths: Vec<_> =
                    several.iter().take(6).map(|&id| glossary[id].path.as_str()).collect();
                let fault = self.error(&link.range, format!("`{}` is ambiguous here", link.target));
                Err(fault.hint(format!("write more of its path: `{}`", paths.join("`, `"))))
            }
        }
    }

    /// A phrase's tokens, or none if the prototype was not asked.
    pub fn tokens(&self, phrase: &QuotedPhrase) -> Result<Option<&'a [Token]>, Diagnostic> {
        let QuotedPhrase { language, text, range } = phrase;
        let Some(report) = self.edition.report() else { return Ok(None) };
        if self.edition.spoken(language).is_none() {
            let known = report.languages.iter().map(|known| known.name.as_str());
            let message = format!("the book has no language named `{language}`");
            return Err(self.error(range, message).suggest(language, known));
        }
        match self.edition.outcome(&Request::quote(language, text)) {
            Some(outcome) if outcome.status != 0 => {
                let fault = self.error(range, format!("`{text}` is not a phrase of {language}"));
                let why = outcome.message.lines().next().unwrap_or_default();
                Err(if why.is_empty() {
                    fault
                } else {
                    fault.with_note(why.trim_start_matches("error: "))
                })
            }
            outcome => {
                Ok(outcome.map(|outcome| &outcome.tokens[..]).filter(|tokens| !tokens.is_empty()))
            }
        }
    }

    /// Whether `{name}` after code can be taken for a language, when no prototype can say.
    pub fn may_be_language(&self, name: &str) -> bool {
        let speaks = |chapter: &strachey_chapters::Chapter| {
            chapter.examples.iter().any(|e| e.language == name)
        };
        self.edition.spoken(name).is_some() || self.edition.book.chapters.iter().any(speaks)
    }

    /// The key and the words of each work that is cited.
    pub fn cited<'c>(&self, citation: &'c Citation) -> Result<Vec<(&'c str, String)>, Diagnostic> {
        let works = &self.edition.config.bibliography;
        let mut cited = Vec::new();
        for item in &citation.works {
            let Some(work) = works.get(&item.key) else {
                let fault = self
                    .error(&citation.range, format!("the bibliography has no work `{}`", item.key));
                let fault = fault.suggest(&item.key, works.keys().map(String::as_str));
                return Err(fault.hint(format!(
                    "a work is a table `[bibliography.{}]` in book/book.toml, or an entry of book/*.bib",
                    item.key
                )));
            };
            let mut words = match &work.year {
                Some(year) if item.year_only => year.to_string(),
                Some(year) => format!("{}\u{a0}{year}", work.cited_as()),
                None => work.cited_as(),
            };
            if !item.place.is_empty() {
                words = format!("{words}, {}", item.place);
            }
            cited.push((item.key.as_str(), words));
        }
        Ok(cited)
    }
}

/// The id of a work in the bibliography.
pub fn work_id(key: &str) -> String {
    format!("work::{key}")
}
