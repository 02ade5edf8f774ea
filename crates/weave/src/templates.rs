//! The Tera templates and the files that go with them: ours, unless `book/` has its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use strachey_chapters::{Diagnostic, Source};
use tera::{Context, ErrorKind, Tera};

use crate::File;

macro_rules! built_in {
    ($include:ident, $folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, $include!(concat!("../", $folder, "/", $name)))),*]
    };
}

const TEMPLATES: &[(&str, &str)] = built_in!(include_str, "templates":
    "base.html", "chapter.html", "contents.html", "definitions.html", "bibliography.html",
    "playground.html", "redirect.html", "source.html", "book.typ", "book.sty", "paper.tex",
);

const ASSETS: &[(&str, &[u8])] = built_in!(include_bytes, "assets":
    "frame.css", "prose.css", "blocks.css", "math.css", "book.js", "search.js",
    "fonts/LICENSES.txt", "fonts/DejaVuSansMono.woff2", "fonts/NewCMMath-Book.woff2",
    "fonts/NewCM10-Italic.woff2", "fonts/NewCM10-Bold.woff2",
    "fonts/LibertinusSerif-Regular.woff2", "fonts/LibertinusSerif-Italic.woff2",
    "fonts/LibertinusSerif-Semibold.woff2", "fonts/LibertinusSerif-SemiboldItalic.woff2",
);

pub struct Templates {
    tera: Tera,
    /// The author's templates, for messages to point into.
    own: BTreeMap<String, Arc<Source>>,
    /// Style sheets, scripts and fonts.
    pub assets: Vec<File>,
}

impl Templates {
    /// If the author's templates are faulty, that is reported and ours are used.
    pub fn new(overrides: &[File], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut assets: BTreeMap<String, Arc<[u8]>> =
            ASSETS.iter().map(|&(name, bytes)| (format!("assets/{name}"), bytes.into())).collect();
        assets.insert("assets/style.css".into(), Arc::default());
        let mut own = BTreeMap::new();
        for File { path, bytes } in overrides {
            let mut decoded = || Source::decode(&format!("book/{path}"), bytes, diagnostics);
            if let Some(name) = path.strip_prefix("templates/") {
                own.insert(name.to_owned(), decoded());
            } else if path == "style.css" {
                assets.insert("assets/style.css".into(), decoded().text().as_bytes().into());
            } else if path.starts_with("assets/") {
                assets.insert(path.clone(), bytes.clone());
            }
        }
        let assets = assets.into_iter().map(|(path, bytes)| File { path, bytes }).collect();
        let mut this = Self { tera: Tera::new(), own, assets };
        if let Err(fault) = this.load() {
            diagnostics.push(fault);
            this.own.clear();
            diagnostics.extend(this.load().err());
        }
        diagnostics.extend(this.unused());
        this
    }

    fn load(&mut self) -> Result<(), Diagnostic> {
        let mut all = BTreeMap::new();
        for &(name, text) in TEMPLATES {
            all.extend([(name.to_owned(), text), (format!("default/{name}"), text)]);
        }
        all.extend(self.own.iter().map(|(name, source)| (name.clone(), source.text())));
        self.tera = Tera::new();
        self.tera.add_raw_templates(all).map_err(|error| self.fault(&error))
    }

    /// A warning for each template that replaces none of ours and that no other one names.
    fn unused(&self) -> impl Iterator<Item = Diagnostic> {
        let ours = || TEMPLATES.iter().map(|(name, _)| *name);
        self.own.iter().filter_map(move |(name, source)| {
            let used = ours().any(|our| our == name)
                || source.text().contains("component ")
                || self.own.values().any(|other| other.text().contains(name));
            let warning =
                Diagnostic::warning(format!("nothing uses the template {}", source.path()));
            (!used).then(|| warning.suggest(name, ours()))
        })
    }

    pub fn render(&self, name: &str, values: &impl Serialize) -> Result<String, Diagnostic> {
        let page =
            Context::from_serialize(values).and_then(|context| self.tera.render(name, &context));
        page.map_err(|error| self.fault(&error))
    }

    /// `size` is a guess at the page's, which saves copying it as it grows.
    pub fn page(&self, name: &str, context: &Context, size: usize) -> Result<Vec<u8>, Diagnostic> {
        let mut page = Vec::with_capacity(size);
        self.tera.render_to(name, context, &mut page).map_err(|error| self.fault(&error))?;
        Ok(page)
    }

    fn fault(&self, error: &tera::Error) -> Diagnostic {
        if let ErrorKind::SyntaxError(report) | ErrorKind::RenderingError(report) = error.kind()
            && let Some(source) = self.own.get(report.filename())
        {
            let fault = Diagnostic::error(format!("faulty template: {}", report.message()));
            return fault.at(source, report.span().range.clone());
        }
        Diagnostic::error("a template in book/templates is faulty").with_note(error.to_string())
    }
}
