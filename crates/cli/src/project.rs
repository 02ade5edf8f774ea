//! A project on disk: where it is, and reading and rewriting its files.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use strachey_chapters::{
    Book, Chapter, Diagnostic, Edit, Source, chapter_folder, list_files, rewrite,
};
use strachey_weave::report::Report;
use strachey_weave::{File, Input, Options, Woven};

use crate::console::Console;

/// The largest picture or other file that a book takes in.
const ASSET_SIZE: u64 = 256 << 20;

pub struct Project {
    /// Its folder, with links resolved.
    pub root: PathBuf,
    /// The folder of its chapters, from the root.
    prefix: String,
}

impl Project {
    /// A project, an mdBook or a folder of Markdown.
    pub fn folder(dir: &Path, console: &mut Console) -> Result<Self, Diagnostic> {
        let root = dir.canonicalize().map_err(|error| {
            Diagnostic::error(format!("cannot open {}: {error}", dir.display()))
        })?;
        if !root.is_dir() {
            return Err(Diagnostic::error(format!("{} is not a folder", dir.display()))
                .hint("name the folder that holds it"));
        }
        let shown: PathBuf = dir.components().filter(|part| *part != Component::CurDir).collect();
        console.folder = if shown.as_os_str().is_empty() {
            String::new()
        } else {
            shown.join("").display().to_string()
        };
        let prefix = mdbook_source(&root).unwrap_or_else(|| chapter_folder(&root).to_owned());
        Ok(Self { root, prefix })
    }

    /// The cargo package that holds `dir`, or else `dir` as a plain folder.
    pub fn around(dir: &Path, console: &mut Console) -> Result<Self, Diagnostic> {
        let folder = Self::folder(dir, console)?;
        let is_package =
            |root: &Path| root.join("Cargo.toml").is_file() && root.join("semantics").is_dir();
        let Some((levels, root)) =
            folder.root.ancestors().enumerate().find(|(_, root)| is_package(root))
        else {
            return Ok(folder);
        };
        // Only from the chapters' folder is it safe to guess that the whole project is meant.
        if levels > 0 && !folder.root.starts_with(root.join("semantics")) {
            return Ok(folder);
        }
        console.folder += &"../".repeat(levels);
        Ok(Self { root: root.to_owned(), prefix: "semantics".into() })
    }

    /// The cargo package that holds `dir`.
    pub fn package(dir: &Path, console: &mut Console) -> Result<Self, Diagnostic> {
        let project = Self::around(dir, console)?;
        if project.is_ours() && project.root.join("Cargo.toml").is_file() {
            return Ok(project);
        }
        Err(Diagnostic::error(format!(
            "{} is not a project, with Cargo.toml and semantics/",
            project.root.display()
        ))
        .hint(
            "`strachey new DIR` makes a project, and `strachey weave` takes any folder of Markdown",
        ))
    }

    /// Whether it has our layout, and was not written for some other tool.
    pub fn is_ours(&self) -> bool {
        self.prefix == "semantics"
    }

    pub fn read(&self) -> Book {
        Self::not_empty(Book::read_from(&self.root, &self.prefix))
    }

    /// Reads it only to be shown, so that a book for another tool need not run.
    pub fn read_to_weave(&self) -> Book {
        if self.is_ours() {
            return self.read();
        }
        let is_mdbook = self.root.join("book.toml").is_file();
        let read = if is_mdbook { Book::read_mdbook } else { Book::read_from };
        let mut book = Self::not_empty(read(&self.root, &self.prefix));
        book.forgive_tangling();
        book.diagnostics =
            book.diagnostics.iter().map(|own| book.as_written(own.clone())).collect();
        book
    }

    fn not_empty(mut book: Book) -> Book {
        if book.chapters.is_empty() && !book.has_errors() {
            let fault =
                Diagnostic::error(format!("there are no chapters in {}", book.folder.display()));
            book.diagnostics.push(
                fault.hint("a chapter is a Markdown file, which SUMMARY.md lists if there is one"),
            );
        }
        book
    }

    /// What an output folder must not hold.
    pub fn sources(&self, book: &Book) -> Vec<PathBuf> {
        let folders: BTreeSet<_> = book.chapters.iter().map(Chapter::folder).collect();
        let chapters = folders.into_iter().map(|folder| book.folder.join(folder));
        let own =
            ["book", "src"].into_iter().filter(|_| self.is_ours()).map(|name| self.root.join(name));
        [book.folder.clone()].into_iter().chain(own).chain(chapters).collect()
    }

    /// Reads all else that the book is made from, for `weave`.
    pub fn weave(
        &self,
        book: &Book,
        report: Option<&Report>,
        options: Options,
        weave: impl FnOnce(&Input) -> Woven,
    ) -> Woven {
        let mut faults = Vec::new();
        let own = self.root.join("book");
        // An mdBook has its settings at the top, and its book/ is output.
        let has_own = own.join("book.toml").exists() || (self.is_ours() && own.is_dir());
        let names = if has_own { list_files(&own, &mut faults) } else { Vec::new() };
        let mut load = |path: &str, name: &str| match read_inside(&self.root, path) {
            Ok(bytes) => Some(File::new(name, bytes)),
            Err(error) => {
                faults.push(Diagnostic::error(format!("cannot read {path}: {error}")));
                None
            }
        };
        let others = names.iter().filter(|name| *name != "book.toml");
        let overrides: Vec<File> =
            others.filter_map(|name| load(&format!("book/{name}"), name)).collect();
        let config =
            ["book/book.toml", "book.toml"].into_iter().find(|path| self.root.join(path).exists());
        let config = config.and_then(|path| load(path, path));
        let folder = book.folder.canonicalize().unwrap_or_else(|_| book.folder.clone());
        let read = &|path: &str| read_inside(&folder, path).ok();
        let mut woven = weave(&Input {
            book,
            config: config.as_ref(),
            overrides: &overrides,
            report,
            read,
            options,
        });
        faults.extend(woven.diagnostics.into_iter().map(|own| book.as_written(own)));
        woven.diagnostics = faults;
        woven
    }

    /// Edits a chapter's file in one step, so that it is whole whenever the program stops.
    pub fn edit(&self, book: &Book, chapter: &Chapter, edits: &[Edit]) -> Result<(), Diagnostic> {
        let shown = chapter.source.path();
        let failure =
            |error: io::Error| Diagnostic::error(format!("cannot rewrite {shown}: {error}"));
        // Replacing a link would cut it off from the file that it names.
        let file = book.folder.join(&chapter.path).canonicalize().map_err(failure)?;
        let old = fs::read(&file).map_err(failure)?;
        let now = Book::from_files("", [("now.md", old.as_slice())]);
        if now.chapters.first().is_none_or(|now| now.text() != chapter.text()) {
            return Err(Diagnostic::error(format!(
                "{shown} was changed meanwhile, and is left as it is"
            ))
            .hint("try again"));
        }
        let new = rewrite(shown, &old, edits)?;
        let replace = || {
            let permissions = fs::metadata(&file)?.permissions();
            if permissions.readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            let mut staged = tempfile::NamedTempFile::new_in(file.parent().unwrap_or(&self.root))?;
            staged.write_all(&new)?;
            staged.as_file().set_permissions(permissions)?;
            staged.as_file().sync_all()?;
            staged.persist(&file).map(drop).map_err(|error| error.error)
        };
        replace().map_err(failure)
    }
}

/// A TOML file's table, if it can be read.
pub fn read_toml(file: &Path) -> Option<toml::Table> {
    Source::read(file, "", &mut Vec::new())?.text().parse().ok()
}

/// The folder of chapters that an mdBook's book.toml names.
fn mdbook_source(root: &Path) -> Option<String> {
    let settings = read_toml(&root.join("book.toml"))?;
    let path = Path::new(settings.get("book")?.get("src")?.as_str()?);
    let path: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    Some(path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/"))
}

/// Reads a file, unless a link leads out of `folder`: a published book must not take in other files.
fn read_inside(folder: &Path, path: &str) -> io::Result<Vec<u8>> {
    let file = folder.join(path).canonicalize()?;
    let metadata = fs::metadata(&file)?;
    if !file.starts_with(folder) {
        Err(io::Error::other("it is a link that leads out of the project"))
    } else if !metadata.is_file() || metadata.len() > ASSET_SIZE {
        Err(io::Error::other(format!(
            "it is not an ordinary file of at most {} MiB",
            ASSET_SIZE >> 20
        )))
    } else {
        fs::read(file)
    }
}
