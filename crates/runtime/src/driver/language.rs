//! The description of a language.

use super::session::AnySession;
use super::{Outcome, Phrases, Problem, Session};
use crate::Property;
use crate::site::chapter_path;
use crate::syntax::Phrase;
use std::path::Path;
use std::rc::Rc;

/// A language that a prototype runs. Finish it with [`syntax`](Self::syntax) or [`session`](Self::session).
#[derive(Clone)]
pub struct Language {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) extensions: Vec<&'static str>,
    pub(super) semantics: Vec<&'static str>,
    /// The file that describes it.
    file: &'static str,
    start: Option<Rc<dyn Fn() -> Box<dyn AnySession>>>,
}

impl Language {
    /// A language with the name that commands and example blocks use, and the title that readers see.
    #[track_caller]
    pub fn new(name: &'static str, title: &'static str) -> Self {
        let file = std::panic::Location::caller().file();
        Language { name, title, extensions: Vec::new(), semantics: Vec::new(), file, start: None }
    }

    /// Adds an extension of its files, without the dot.
    pub fn extension(mut self, extension: &'static str) -> Self {
        self.extensions.push(extension);
        self
    }

    /// Says that a program is one whole phrase `P`.
    pub fn syntax<P: Phrase>(self) -> Phrases<P> {
        Phrases::new(self)
    }

    /// Adds a name for `--by` to a language with a session, which finds it in [`Context::semantics`](super::Context::semantics).
    pub fn semantics(mut self, name: &'static str) -> Self {
        self.semantics.push(name);
        self
    }

    /// Gives it a session of its own. `start` is called only when the language is used.
    pub fn session<S: Session + Clone + 'static>(self, start: impl Fn() -> S + 'static) -> Self {
        Language { start: Some(Rc::new(move || Box::new(start()))), ..self }
    }

    /// The name that commands use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(super) fn start(&self) -> Outcome<Box<dyn AnySession>> {
        let unfinished = || {
            Problem::usage(format!("the language `{}` has no semantics", self.name))
                .hint("finish its description with `.syntax()` or `.session()`")
        };
        self.start.as_ref().map(|start| start()).ok_or_else(unfinished)
    }

    /// The semantics of this name, or else the first.
    pub(super) fn choose(&self, name: Option<&str>) -> Outcome<&'static str> {
        let Some(name) = name else { return Ok(self.semantics.first().copied().unwrap_or("")) };
        let what = format!("{} semantics called", self.title);
        let known = self.semantics.iter().copied().find(|known| *known == name);
        known.ok_or_else(|| Problem::unknown(&what, name, &self.semantics))
    }

    /// The extension of a path, if it is one of this language's.
    pub(super) fn extension_of(&self, path: &Path) -> Option<&'static str> {
        let extension = path.extension()?;
        self.extensions.iter().copied().find(|known| extension.eq_ignore_ascii_case(known))
    }

    pub(super) fn has_property(&self, property: &Property) -> bool {
        let module = self.name.replace('-', "_");
        self.has_chapter(property.chapter())
            || property
                .module
                .split("::")
                .skip(1)
                .any(|part| part.trim_start_matches("r#") == module)
    }

    /// Whether a chapter lies beside the one that describes the language, or in a folder of its name.
    pub(super) fn has_chapter(&self, chapter: &str) -> bool {
        let chapter = Path::new(chapter);
        chapter.parent() == Path::new(chapter_path(self.file)).parent()
            || chapter.iter().any(|folder| folder == self.name)
    }
}

/// The language with this name or extension.
pub(super) fn find<'a>(languages: &'a [Language], name: &str) -> Outcome<&'a Language> {
    let named = languages.iter().find(|language| language.name == name);
    named
        .or_else(|| languages.iter().find(|language| language.extensions.contains(&name)))
        .ok_or_else(|| {
            let names: Vec<&str> = languages.iter().map(Language::name).collect();
            Problem::unknown("language", name, &names)
        })
}
