//! Weaves a book, and redoes only what has changed since the last time.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use strachey_chapters::{Book, Chapter, Diagnostic, Kind, Severity};

use crate::config::Config;
use crate::edition::Edition;
use crate::formulas::Formulas;
use crate::html::{self, Take, WebBook, WebChapter};
use crate::outline::Outline;
use crate::prose::{self, Prose, Tex};
use crate::report::Request;
use crate::templates::Templates;
use crate::{File, Input, Woven, bibliography, digest, latex};

/// Turns chapters into a book. One that is kept weaves an edited book much faster than a new one.
#[derive(Default)]
pub struct Weaver {
    settings: Memo<Setup>,
    formulas: Memo<Formulas>,
    index: Memo<Result<Option<File>, Diagnostic>>,
    requests: Memo<Vec<Request>>,
    prose: Memo<Prose>,
    chapters: Memo<WebChapter>,
    has_playground: bool,
}

/// What is made from `book/`.
struct Setup {
    config: Config,
    tex: Tex,
    templates: Templates,
    diagnostics: Vec<Diagnostic>,
}

impl Weaver {
    /// A weaver that has seen no book.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says whether books get the page of a playground. Whoever publishes it must add the scripts that work it.
    pub fn set_playground(&mut self, wanted: bool) {
        self.has_playground = wanted;
    }

    /// All that a book asks of the prototype, each once: its examples, listings and quoted phrases.
    pub fn requests(&mut self, book: &Book) -> Vec<Request> {
        let mut seen = FxHashSet::default();
        let all = self.requests_by_chapter(book);
        all.iter()
            .flat_map(|requests| requests.iter())
            .filter(|&r| seen.insert(r))
            .cloned()
            .collect()
    }

    /// Weaves a book. Whatever is wrong with it, every page that can be written is.
    pub fn weave(&mut self, input: &Input) -> Woven {
        self.weave_with(input, None)
    }

    /// Weaves a book without holding its chapters' pages, which are most of its size. `take` is given the path and
    /// the bytes of each, on the thread that made it, and [`Woven::files`] has the other files.
    pub fn stream(&mut self, input: &Input, take: &(dyn Fn(&str, &[u8]) + Sync)) -> Woven {
        self.weave_with(input, Some(take))
    }

    fn weave_with(&mut self, input: &Input, take: Option<Take>) -> Woven {
        let book = input.book;
        let settings_key = digest(&(input.config, input.overrides));
        let settings = self.settings.one(settings_key, || {
            let mut diagnostics = Vec::new();
            let (mut config, tex) = Config::read(input.config, &mut diagnostics);
            for (key, work) in bibliography::read(input.overrides, &tex, &mut diagnostics) {
                config.bibliography.entry(key).or_insert(work);
            }
            let templates = Templates::new(input.overrides, &mut diagnostics);
            Setup { config, tex, templates, diagnostics }
        });
        let texts: Vec<_> =
            book.chapters.iter().map(|c| digest(&(text_key(c), settings_key))).collect();
        let prose =
            self.prose.all(&texts, |at| prose::parse(&book.chapters[at].source, &settings.tex));
        let outline = Outline::new(book, &prose, &settings.tex);
        let rust_key = Formulas::key(book, &outline);
        let formulas = self.formulas.one(rust_key, || Formulas::new(book, &outline));
        let (config, templates) = (&settings.config, &settings.templates);
        let edition =
            Edition { input, book, config, prose: &prose, outline: &outline, formulas: &formulas };

        let shared = digest(&(
            settings_key,
            rust_key,
            shape(&edition),
            self.has_playground,
            book.is_mdbook(),
        ));
        let site = WebBook::new(&edition, templates, self.has_playground);
        let keys = self.page_keys(&edition, &texts, shared);
        self.chapters.kept.retain(|_, chapter| chapter.is_fresh(input));
        let chapter = |at| site.chapter(at, take);
        let ((index, contents), chapters) = rayon::join(
            || (self.index.one(shared, || site.definitions()), site.contents()),
            || match take {
                Some(_) => (0..keys.len()).into_par_iter().map(chapter).map(Arc::new).collect(),
                None => self.chapters.all(&keys, chapter),
            },
        );

        let mut found = formulas.diagnostics(book);
        for (prose, chapter) in prose.iter().zip(&chapters) {
            let start = found.len();
            found.extend(prose.faults.iter().chain(&chapter.diagnostics).cloned());
            found[start..].sort_by_key(|fault| fault.places.first().map(|place| place.range.start));
        }
        if !input.options.strict {
            found
                .iter_mut()
                .for_each(|fault| fault.severity = fault.severity.min(Severity::Warning));
        }

        let mut made = vec![contents, Ok(html::search_index(&chapters))];
        made.extend(
            [(*index).clone(), site.bibliography()].into_iter().filter_map(Result::transpose),
        );
        made.extend(chapters.iter().flat_map(|chapter| chapter.files()));
        made.extend(self.has_playground.then(|| site.playground()));
        made.extend(site.redirects());
        if input.options.latex {
            made.extend(latex::write(&edition, templates, &mut found));
        }
        if input.options.pdf {
            #[cfg(feature = "pdf")]
            made.push(crate::pdf::write(&edition, templates, &mut found));
            #[cfg(not(feature = "pdf"))]
            made.push(Err(Diagnostic::error("writing a PDF takes the feature `pdf`")));
        }

        let mut woven = Woven {
            files: templates.assets.clone(),
            diagnostics: [settings.diagnostics.clone(), found].concat(),
            definitions: formulas.glossary().iter().count(),
            fallbacks: formulas.fallbacks(),
        };
        // Chapters share their pictures, and a faulty template fails on every page.
        let (mut paths, mut messages) = (FxHashSet::default(), FxHashSet::default());
        paths.extend(chapters.iter().flat_map(|chapter| chapter.handed.iter().cloned()));
        for result in made {
            match result {
                Ok(file) if paths.insert(file.path.clone()) => woven.files.push(file),
                Err(fault) if messages.insert(fault.message.clone()) => {
                    woven.diagnostics.push(fault)
                }
                _ => {}
            }
        }
        woven
    }

    fn requests_by_chapter(&mut self, book: &Book) -> Vec<Arc<Vec<Request>>> {
        // A preamble may come from another chapter.
        let key = |chapter: &Chapter| {
            let preambles: Vec<_> =
                chapter.examples.iter().map(|example| &example.preamble).collect();
            digest(&(text_key(chapter), preambles))
        };
        self.requests.all(&book.chapters.iter().map(key).collect::<Vec<_>>(), |at| {
            let chapter = &book.chapters[at];
            let listings = chapter.blocks.iter().filter(|block| block.kind == Kind::Listing);
            let phrases = prose::phrases(chapter.text());
            (chapter.examples.iter().map(Request::example))
                .chain(listings.map(Request::listing))
                .chain(phrases.iter().map(|(language, text)| Request::quote(language, text)))
                .collect()
        })
    }

    /// For each chapter, a digest of all that its page is made from.
    fn page_keys(&mut self, edition: &Edition, texts: &[u64], shared: u64) -> Vec<u64> {
        let Some(report) = edition.report() else {
            return texts.iter().map(|text| digest(&(text, shared))).collect();
        };
        let shared = digest(&(shared, &report.languages, &report.properties));
        let requests = self.requests_by_chapter(edition.book);
        let key = |(text, requests): (&u64, &Arc<Vec<Request>>)| {
            let outcomes: Vec<_> = requests.iter().map(|r| (r, report.outcomes.get(r))).collect();
            digest(&(text, shared, outcomes))
        };
        texts.par_iter().zip(&requests).map(key).collect()
    }
}

fn text_key(chapter: &Chapter) -> u64 {
    digest(&(chapter.source.path(), chapter.text()))
}

/// A digest of what one page may show of the others: titles, numbers, anchors and citations.
fn shape(edition: &Edition) -> u64 {
    let chapter = |index| {
        let scope = edition.scope(index);
        let headings = scope.prose.headings.iter().map(|heading| {
            let blocks_before =
                scope.chapter.blocks.partition_point(|b| b.range.start < heading.offset);
            (prose::typed_words(&heading.content), heading.depth, blocks_before)
        });
        let label = html::Writer::label(scope, &scope.page.label);
        let page = (&scope.page.number, scope.page.depth, scope.page.part, label);
        let languages: Vec<_> = scope.chapter.examples.iter().map(|e| &e.language).collect();
        digest(&(page, headings.collect::<Vec<_>>(), &scope.prose.anchors, languages))
    };
    let chapters: Vec<_> = (0..edition.prose.len()).into_par_iter().map(chapter).collect();
    let parts: Vec<_> =
        edition.outline.parts.iter().map(|part| prose::typed_words(&part.title)).collect();
    digest(&(chapters, parts, edition.title(), edition.bibliography().is_empty()))
}

/// The values that were last asked for, by the digests of what they were made from.
struct Memo<T> {
    kept: FxHashMap<u64, Arc<T>>,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { kept: FxHashMap::default() }
    }
}

impl<T: Send + Sync> Memo<T> {
    fn one(&mut self, key: u64, make: impl FnOnce() -> T) -> Arc<T> {
        self.kept.retain(|&kept, _| kept == key);
        self.kept.entry(key).or_insert_with(|| Arc::new(make())).clone()
    }

    /// A value for each key. Those that are missing are made in parallel, from their indices.
    fn all(&mut self, keys: &[u64], make: impl Fn(usize) -> T + Sync) -> Vec<Arc<T>> {
        let value = |(at, key)| self.kept.get(key).cloned().unwrap_or_else(|| Arc::new(make(at)));
        let values: Vec<_> = keys.par_iter().enumerate().map(value).collect();
        self.kept = keys.iter().copied().zip(values.iter().cloned()).collect();
        values
    }
}
