//! The chapters of a folder, in order.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::mdbook::{Expanded, Includer};
use crate::summary::{self, SummaryLine};
use crate::{Chapter, Diagnostic, Severity, Source, encoding, example, folder, markdown, module};

const SUMMARY: &str = "SUMMARY.md";

/// A line of the table of contents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    /// The title of a part.
    Part(String),
    /// A rule between entries.
    Separator,
    /// A chapter.
    Chapter {
        /// Its index in [`Book::chapters`].
        index: usize,
        /// How deep it is nested, from 0.
        depth: usize,
        /// False for a preface or an appendix, which the summary links to outside any list.
        numbered: bool,
    },
    /// A title whose chapter is still to be written: `- [Title]()`.
    Draft {
        /// The title.
        title: String,
        /// How deep it is nested, from 0.
        depth: usize,
    },
}

/// A folder of chapters. Reading never fails: what is wrong is in [`diagnostics`](Self::diagnostics).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Book {
    /// The folder of chapters on disk. It is empty for a book made [from values](Self::from_files).
    pub folder: PathBuf,
    /// The same folder as the author sees it from the project: `semantics`, `src` or nothing.
    pub prefix: String,
    /// The heading of SUMMARY.md, which is often just "Summary".
    pub heading: Option<String>,
    /// The chapters, in reading order.
    pub chapters: Vec<Chapter>,
    /// The table of contents.
    pub contents: Vec<Entry>,
    /// The paths of the folder's other files, such as pictures.
    pub assets: Vec<String>,
    /// Every fault, warning and note.
    pub diagnostics: Vec<Diagnostic>,
    /// The indices of those that matter only to running the book.
    tangling: Vec<usize>,
    /// The path of SUMMARY.md as the author sees it.
    summary: Option<String>,
    /// For an mdBook, how each chapter's text was put together.
    expansions: Option<Vec<Expanded>>,
}

type Load<'a> = &'a (dyn Fn(&str, &str) -> Result<Vec<u8>, Diagnostic> + Sync);

impl Book {
    /// Reads a project with `semantics/`, an mdBook with `src/`, or any folder of Markdown.
    pub fn read(project: &Path) -> Self {
        let prefix = folder::chapter_folder(project);
        Self::read_from(project, prefix)
    }

    /// Reads the chapters in the folder `prefix` of a project.
    pub fn read_from(project: &Path, prefix: &str) -> Self {
        Self::read_with(project, prefix, None)
    }

    /// Reads them as mdBook shows them: with the files that they include, and with their ordinary Rust not compiled.
    /// Messages about such a book must go through [`as_written`](Self::as_written).
    pub fn read_mdbook(project: &Path, prefix: &str) -> Self {
        let folders = [project.to_owned(), project.join(prefix)];
        let includer = Includer(folders.iter().flat_map(|own| own.canonicalize()).collect());
        Self::read_with(project, prefix, Some(&includer))
    }

    fn read_with(project: &Path, prefix: &str, includer: Option<&Includer>) -> Self {
        let mut book =
            Self { folder: project.join(prefix), prefix: prefix.to_owned(), ..Self::default() };
        let root = book.folder.clone();
        let paths = folder::list_files(&root, &mut book.diagnostics);
        book.assemble(paths, includer, &|path, shown| folder::read_file(&root.join(path), shown));
        book
    }

    /// Makes a book of paths and their contents, which lie in the folder `prefix` as the author sees it.
    pub fn from_files<P: Into<String>, B: Into<Vec<u8>>>(
        prefix: &str,
        files: impl IntoIterator<Item = (P, B)>,
    ) -> Self {
        let files: BTreeMap<String, Vec<u8>> =
            files.into_iter().map(|(path, bytes)| (path.into(), bytes.into())).collect();
        let mut book = Self { prefix: prefix.to_owned(), ..Self::default() };
        book.assemble(files.keys().cloned().collect(), None, &|path, _| Ok(files[path].clone()));
        book
    }

    /// Whether it was read [as an mdBook](Self::read_mdbook).
    pub fn is_mdbook(&self) -> bool {
        self.expansions.is_some()
    }

    /// Whether its order and nesting come from a SUMMARY.md.
    pub fn has_summary(&self) -> bool {
        self.summary.is_some()
    }

    /// A message with its places in the files that the author wrote, where includes have moved them.
    pub fn as_written(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        for place in &mut diagnostic.places {
            let mut all = self.chapters.iter().zip(self.expansions.iter().flatten());
            let found = all.find(|(chapter, _)| Arc::ptr_eq(&chapter.source, &place.source));
            if let Some(written) = found.and_then(|(_, expanded)| expanded.as_written(place)) {
                *place = written;
            }
        }
        diagnostic
    }

    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Makes warnings of the errors that only keep the book from running, such as two files for one module.
    /// A book that was written for another tool can be woven in spite of them.
    pub fn forgive_tangling(&mut self) {
        for index in std::mem::take(&mut self.tangling) {
            if let Some(diagnostic) = self.diagnostics.get_mut(index) {
                diagnostic.severity = diagnostic.severity.min(Severity::Warning);
            }
        }
    }

    /// The chapter that the author sees at `path`, such as `semantics/sums/01-syntax.md`.
    pub fn chapter(&self, path: &str) -> Option<&Chapter> {
        self.chapters.iter().find(|chapter| chapter.source.path() == path)
    }

    /// The files of the tangled crate by relative path: `lib.rs`, `examples.rs` and the chapters.
    pub fn tangle(&self) -> Vec<(String, String)> {
        module::files(self)
    }

    fn shown(&self, path: &str) -> String {
        if self.prefix.is_empty() { path.to_owned() } else { format!("{}/{path}", self.prefix) }
    }

    fn assemble(&mut self, mut paths: Vec<String>, includer: Option<&Includer>, load: Load) {
        paths.sort_by_cached_key(|path| folder::natural_key(path));
        let summary = paths
            .iter()
            .position(|path| path.eq_ignore_ascii_case(SUMMARY) && path.starts_with('S'));
        let summary = summary.map(|index| paths.remove(index));
        let (pages, assets): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| folder::is_markdown(path));
        self.assets = assets;
        let listed =
            match summary.map(|path| load(&path, &self.shown(&path)).map(|bytes| (path, bytes))) {
                Some(Ok((path, bytes))) => {
                    let shown = self.shown(&path);
                    let (text, _) =
                        markdown::tidy(encoding::read(&shown, &bytes, &mut self.diagnostics));
                    self.summary = Some(shown.clone());
                    self.follow_summary(&Arc::new(Source::new(shown, text)), &pages)
                }
                Some(Err(fault)) => return self.diagnostics.push(fault),
                None => self.list_all(&pages),
            };

        let read = |(path, title): &(String, String)| {
            let (shown, mut diagnostics, mut tangling) = (self.shown(path), Vec::new(), Vec::new());
            let bytes =
                load(path, &shown).map_err(|fault| diagnostics.push(fault)).unwrap_or_default();
            let (mut text, mut expanded) = (encoding::read(&shown, &bytes, &mut diagnostics), None);
            if let Some(includer) = includer {
                // Front matter is blanked now, as that would later move what follows it.
                let source = Arc::new(Source::new(&shown, markdown::tidy(text).0));
                let whole = includer.expand(&source, &self.folder.join(path), &mut diagnostics);
                text = std::mem::take(&mut expanded.insert(whole).text);
            }
            let is_mdbook = includer.is_some();
            let mut chapter =
                Chapter::new(path, &shown, text, is_mdbook, &mut diagnostics, &mut tangling);
            if !title.trim().is_empty() {
                chapter.title.clone_from(title);
            }
            tangling
                .sort_by_key(|diagnostic| diagnostic.places.first().map(|place| place.range.start));
            (chapter, diagnostics, tangling, expanded)
        };
        let mut all = in_parallel(&listed, read);
        self.expansions = includer.map(|_| all.iter_mut().flat_map(|own| own.3.take()).collect());
        self.warn_of_unlisted(&pages, &listed);
        for (chapter, diagnostics, tangling, _) in all {
            self.chapters.push(chapter);
            self.diagnostics.extend(diagnostics);
            self.add_tangling(tangling);
        }
        // An mdBook's chapters are no modules.
        let mut tangling =
            if self.is_mdbook() { Vec::new() } else { module::clashes(&self.chapters) };
        example::add_preambles(&mut self.chapters, &mut tangling);
        self.add_tangling(tangling);
    }

    fn warn_of_unlisted(&mut self, pages: &[String], listed: &[(String, String)]) {
        let Some(summary) = &self.summary else { return };
        let seen: HashSet<&String> = listed.iter().map(|(path, _)| path).collect();
        let included: HashSet<&PathBuf> =
            self.expansions.iter().flatten().flat_map(|own| &own.files).collect();
        let is_included = |page: &String| {
            !included.is_empty()
                && self.folder.join(page).canonicalize().is_ok_and(|file| included.contains(&file))
        };
        for page in pages.iter().filter(|&page| !seen.contains(page) && !is_included(page)) {
            let message = format!(
                "{} is left out of the book, as {} does not list it",
                self.shown(page),
                summary
            );
            let link =
                if page.contains([' ', '(', ')']) { format!("<{page}>") } else { page.clone() };
            self.diagnostics.push(
                Diagnostic::warning(message).hint(format!("add the line `- [Title]({link})`")),
            );
        }
    }

    fn add_tangling(&mut self, diagnostics: Vec<Diagnostic>) {
        self.tangling.extend((self.diagnostics.len()..).take(diagnostics.len()));
        self.diagnostics.extend(diagnostics);
    }

    /// Lists every page, each nested under the nearest folder that has a page of its own.
    fn list_all(&mut self, pages: &[String]) -> Vec<(String, String)> {
        let modules: Vec<_> = pages.iter().map(|page| module::path(page)).collect();
        let known: HashSet<&[String]> = modules.iter().map(Vec::as_slice).collect();
        for (index, module) in modules.iter().enumerate() {
            let depth =
                (1..module.len()).filter(|&length| known.contains(&module[..length])).count();
            self.contents.push(Entry::Chapter { index, depth, numbered: true });
        }
        pages.iter().map(|page| (page.clone(), String::new())).collect()
    }

    /// The path and title of each chapter that the summary lists.
    fn follow_summary(&mut self, source: &Arc<Source>, pages: &[String]) -> Vec<(String, String)> {
        let (heading, items) = summary::parse(source.text());
        self.heading = heading;
        // Some file systems store an accent apart from its letter, while the summary has them as one.
        let known: BTreeMap<String, String> = pages
            .iter()
            .chain(&self.assets)
            .map(|path| (path.nfc().collect(), path.clone()))
            .collect();
        let find = |path: String| known.get(&path.nfc().collect::<String>()).cloned();
        let (mut listed, mut seen) = (Vec::new(), HashSet::new());
        for item in items {
            let entry = match item {
                SummaryLine::Part(title) => Entry::Part(title),
                SummaryLine::Separator => Entry::Separator,
                SummaryLine::Link { title, target, depth, .. } if target.is_empty() => {
                    Entry::Draft { title, depth }
                }
                SummaryLine::Link { title, target, depth, numbered, line } => {
                    match summary::spellings(&target).into_iter().find_map(find) {
                        Some(path) if seen.insert(path.clone()) => {
                            listed.push((path, title));
                            Entry::Chapter { index: listed.len() - 1, depth, numbered }
                        }
                        found => {
                            self.diagnostics.push(
                                bad_link(&target, found.is_some(), &known).at_line(source, line),
                            );
                            continue;
                        }
                    }
                }
            };
            self.contents.push(entry);
        }
        listed
    }
}

fn bad_link(target: &str, repeated: bool, known: &BTreeMap<String, String>) -> Diagnostic {
    let (severity, problem) = if repeated {
        (Severity::Warning, "is listed already")
    } else if target.contains("://") {
        (Severity::Warning, "is not a file, and is left out")
    } else if summary::spellings(target).is_empty() {
        (Severity::Error, "lies outside the folder of chapters")
    } else {
        let fault = Diagnostic::error(format!("the chapter `{target}` is missing"));
        return fault.suggest(target, known.values().map(String::as_str));
    };
    Diagnostic::new(severity, format!("`{target}` {problem}"))
}

/// Maps on every core, in order. A thread pool would cost each project's build script more to compile than it saves.
fn in_parallel<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut shares = items.chunks(items.len().div_ceil(cores).max(8));
    let run = |share: &[T]| share.iter().map(&work).collect::<Vec<_>>();
    std::thread::scope(|scope| {
        let first = shares.next().unwrap_or_default();
        let others: Vec<_> = shares.map(|share| scope.spawn(move || run(share))).collect();
        let mut results = run(first);
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}
