//! Weaves small books, and reads what comes out.

mod bibliography;
mod blocks;
mod editing;
mod latex;
mod links;
#[cfg(feature = "pdf")]
mod pdf;
mod prose;
mod settings;

use strachey_chapters::Book;
use strachey_weave::report::{Language, Outcome, Report, Request, Token, TokenKind};
use strachey_weave::{File, Input, Options, Weaver, Woven};

/// A little language: a grammar, a function that goes on across blocks, rules and a property.
const SUMS: &str = include_str!("sums.md");
/// Every kind of prose, with text that means something to HTML, Tera, Typst or LaTeX.
const AWKWARD: &str = include_str!("awkward.md");
const AWKWARD_SETTINGS: &str = r#"
[book]
title = 'T <script> # $ \ % {{ x }} " &'
authors = ["A. N. Author", 'B <b> \ %']
[macros]
sem = '\llbracket #1 \rrbracket'
[bibliography.sums]
authors = ["First Author", "Second Writer"]
title = 'On <b>sums</b> & $ # \ "'
year = 2001
"#;

/// A project in memory. Paths that begin `book/` are settings, and the rest lie among the chapters.
#[derive(Clone)]
struct Project {
    files: Vec<File>,
    options: Options,
    /// Whether a stand-in for the prototype answers.
    answered: bool,
}

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let files = files.iter().map(|&(path, text)| File::new(path, text)).collect();
        Self { files, options: Options { strict: true, ..Options::default() }, answered: true }
    }

    fn awkward() -> Self {
        let picture = r#"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><circle r="9"/></svg>"#;
        Self::new(&[
            ("1-sums.md", SUMS),
            ("2-é ?#.md", AWKWARD),
            ("dot.svg", picture),
            ("book/book.toml", AWKWARD_SETTINGS),
        ])
    }

    /// As `strachey weave` does it: leniently, and with no prototype.
    fn text_only(self) -> Self {
        Self { options: Options::default(), answered: false, ..self }
    }

    fn weave(&self) -> Pages {
        self.weave_with(&mut Weaver::new())
    }

    fn weave_with(&self, weaver: &mut Weaver) -> Pages {
        let is_setting = |file: &&File| file.path.starts_with("book/") || file.path == "book.toml";
        let chapters = self.files.iter().filter(|file| !is_setting(file));
        let book = Book::from_files("semantics", chapters.map(|file| (&file.path, &*file.bytes)));
        let within = |file: &File| Some(File::new(file.path.strip_prefix("book/")?, &*file.bytes));
        let report = self.answered.then(|| answer(weaver.requests(&book)));
        Pages(weaver.weave(&Input {
            book: &book,
            config: self.files.iter().find(|file| file.path.ends_with("book.toml")),
            overrides: &self.files.iter().filter_map(within).collect::<Vec<_>>(),
            report: report.as_ref(),
            read: &|path| {
                self.files.iter().find(|file| file.path == path).map(|file| file.bytes.to_vec())
            },
            options: self.options,
        }))
    }
}

/// Stands in for a prototype that knows `sums`, in which no phrase ends with `+`.
fn answer(requests: Vec<Request>) -> Report {
    let token = |c: char| Token {
        kind: match c {
            '0'..='9' => TokenKind::Number,
            ' ' | '\n' => TokenKind::Space,
            _ => TokenKind::Symbol,
        },
        text: c.into(),
    };
    let outcome = |request: Request| {
        let outcome = Outcome {
            status: if request.text.ends_with('+') { 2 } else { 0 },
            text: format!("ran {}", request.text),
            message: "error: expected a number".into(),
            tokens: request.text.chars().map(token).collect(),
            derivation: if request.command == "trace" { blocks::derivation() } else { Vec::new() },
            svg: Vec::from_iter((request.command == "draw").then(|| blocks::DRAWING.into())),
            ..Outcome::default()
        };
        (request, outcome)
    };
    let semantics = vec!["big".into()];
    let sums =
        Language { name: "sums".into(), title: "Sums".into(), semantics, ..Language::default() };
    Report {
        outcomes: requests.into_iter().map(outcome).collect(),
        languages: vec![sums],
        properties: Vec::new(),
    }
}

struct Pages(Woven);

impl Pages {
    fn get(&self, path: &str) -> Option<&File> {
        self.0.files.iter().find(|file| file.path == path)
    }

    #[track_caller]
    fn text(&self, path: &str) -> &str {
        std::str::from_utf8(&self.get(path).unwrap_or_else(|| panic!("no {path}")).bytes).unwrap()
    }

    /// Each diagnostic as `Severity place: message`.
    fn messages(&self) -> Vec<String> {
        let line = |fault: &strachey_chapters::Diagnostic| {
            let place = fault.places.first().map(ToString::to_string).unwrap_or_default();
            format!("{:?} {place}: {}", fault.severity, fault.message)
        };
        self.0.diagnostics.iter().map(line).collect()
    }

    #[track_caller]
    fn clean(self) -> Self {
        assert_eq!(self.messages(), [""; 0]);
        self
    }

    #[track_caller]
    fn shows(&self, path: &str, pieces: &[&str]) -> &Self {
        let text = self.text(path);
        let shown = text.split_once("<main").map_or(text, |(_, main)| main);
        for piece in pieces {
            assert!(text.contains(piece), "{path} lacks {piece:?}:\n{shown}");
        }
        self
    }
}

/// Weaves one chapter, `a.md`.
fn chapter(text: &str) -> Pages {
    Project::new(&[("a.md", text)]).weave()
}

/// The values of an attribute in some HTML.
fn attributes<'a>(html: &'a str, name: &str) -> Vec<&'a str> {
    html.split(&format!(" {name}=\"")).skip(1).filter_map(|rest| rest.split('"').next()).collect()
}
