//! A LaTeX package with a command for each definition and example, and a paper that uses them all.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use strachey_chapters::{Diagnostic, Example};

use crate::config::listed;
use crate::edition::{Edition, Scope};
use crate::highlight::{self, Colour};
use crate::math::{Formula, LATEX_PRELUDE, latex_text};
use crate::templates::Templates;
use crate::typeset::{DefinitionId, Kind, Piece};
use crate::{File, prose, put};

/// The width that lines are broken for unless the author chooses, in ems.
const WIDTH: u16 = 42;
const DIGITS: [&str; 10] =
    ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];

/// What the templates are given. All of it is LaTeX.
#[derive(Serialize)]
struct LatexPackage {
    title: String,
    authors: String,
    prelude: &'static str,
    width: u16,
    macros: Vec<String>,
    chapters: Vec<Section>,
}

#[derive(Serialize)]
struct Section {
    title: String,
    snippets: Vec<Snippet>,
}

#[derive(Serialize)]
struct Snippet {
    /// With its backslash.
    command: String,
    /// With its braces.
    body: String,
}

pub fn write(
    edition: &Edition,
    templates: &Templates,
    diagnostics: &mut Vec<Diagnostic>,
) -> [Result<File, Diagnostic>; 2] {
    let mut taken = FxHashSet::default();
    let section = |scope| {
        let snippets = PackageWriter { scope, diagnostics }.snippets();
        let named = |(name, body): (String, String)| Snippet {
            command: command(&name, &mut taken),
            body: format!("{{%\n{body}}}"),
        };
        Section {
            title: one_line(&prose::plain(scope.title())),
            snippets: snippets.into_iter().map(named).collect(),
        }
    };
    let package = LatexPackage {
        title: one_line(&edition.title()),
        authors: one_line(&listed(&edition.config.book.authors)),
        prelude: LATEX_PRELUDE,
        width: width(edition),
        macros: edition.config.macros.iter().map(|(name, body)| provide(name, body)).collect(),
        chapters: edition
            .scopes()
            .map(section)
            .filter(|section| !section.snippets.is_empty())
            .collect(),
    };
    ["book.sty", "paper.tex"]
        .map(|name| Ok(File::new(format!("latex/{name}"), templates.render(name, &package)?)))
}

fn width(edition: &Edition) -> u16 {
    edition.config.book.latex_width.unwrap_or(WIDTH)
}

struct PackageWriter<'a> {
    scope: Scope<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl PackageWriter<'_> {
    /// The words of each command's name, and its body.
    fn snippets(&mut self) -> Vec<(String, String)> {
        let Scope { edition, index, chapter, .. } = self.scope;
        let mut bodies = self.bodies();
        let mut snippets = Vec::new();
        let mut examples = chapter.examples.iter().zip(1..).peekable();
        for block in 0..chapter.blocks.len() {
            for &id in edition.formulas.defined_in((index, block)) {
                let definition = edition.definition(id);
                let kind = match definition.kind {
                    kind if kind.is_syntactic() => "grammar",
                    Kind::Domain => "domain",
                    Kind::Function | Kind::Constant => "function",
                    Kind::Relation => "relation",
                    Kind::Rule => "rule",
                    Kind::Property => "property",
                    _ => continue,
                };
                let alone = edition.formulas.glossary().alone(id);
                let body = alone
                    .map(|formula| self.formula(formula, self.scope.line_now(definition.line)));
                let name = format!("{kind} {}", definition.path.replace("r#", ""));
                snippets.extend(body.or_else(|| bodies.remove(&id)).map(|body| (name, body)));
            }
            if let Some((example, number)) = examples.next_if(|(example, _)| example.block == block)
            {
                let module = chapter.module.join(" ").replace("r#", "");
                snippets.push((format!("example {module} {number}"), self.example(example)));
            }
        }
        snippets
    }

    /// All that is shown of each definition, gathered from the blocks that it is spread over.
    fn bodies(&mut self) -> FxHashMap<DefinitionId, String> {
        let Scope { edition, index, chapter, .. } = self.scope;
        let mut bodies: FxHashMap<DefinitionId, String> = FxHashMap::default();
        let blocks =
            (0..chapter.blocks.len()).filter_map(|block| edition.formulas.block((index, block)));
        for piece in blocks.flat_map(|block| &block.pieces) {
            let (of, text) = match piece {
                Piece::Formula { formula, line, of } => {
                    (of.clone(), self.formula(formula, self.scope.line_now(*line)))
                }
                Piece::Proposition { of, line, statement, .. } => {
                    (vec![*of], self.formula(statement, self.scope.line_now(*line)))
                }
                Piece::Rust { lines } => {
                    let owner = edition.formulas.fallen_back(index, *lines.start());
                    (
                        Vec::from_iter(owner),
                        code("sycode", highlight::rust(&self.scope.rust_of(lines).0)),
                    )
                }
            };
            of.into_iter().for_each(|id| bodies.entry(id).or_default().push_str(&text));
        }
        bodies
    }

    fn formula(&mut self, formula: &Formula, line: usize) -> String {
        self.scope.fitted(
            formula.latex(width(self.scope.edition).into()),
            line,
            "the LaTeX paper",
            self.diagnostics,
        ) + "%\n"
    }

    fn example(&mut self, example: &Example) -> String {
        let outcome = self.scope.outcome(example);
        let mut body = code("sycode", highlight::program(&example.program, &outcome.tokens));
        if let Some(derivation) = self.scope.printed_derivation(&outcome) {
            body += &self.formula(&derivation, example.line);
        }
        if !outcome.text.is_empty() {
            body += &code("syresult", vec![(Colour::Plain, &outcome.text)]);
        }
        body
    }
}

fn code(command: &str, pieces: Vec<(Colour, &str)>) -> String {
    let mut out = format!("\\{command}{{%\n");
    for (indent, line) in highlight::printed_lines(pieces) {
        put!(out, "\\sycodeline{{{indent}}}{{");
        for (style, text) in line {
            let words: Vec<_> = text
                .split(highlight::MAY_BREAK)
                .map(|run| {
                    // A line may end at any space, and TeX reads lines of limited length.
                    run.split(' ').map(latex_text).collect::<Vec<_>>().join("\\ ")
                })
                .collect();
            let text = words.join("\\allowbreak%\n");
            match style {
                Colour::Keyword => put!(out, "\\sykeyword{{{text}}}"),
                _ => out += &text,
            }
        }
        out += "}%\n";
    }
    out + "}%\n"
}

fn one_line(text: &str) -> String {
    latex_text(&text.replace(['\n', '\r'], " "))
}

/// A command that is not taken, from some words. TeX allows only letters in it.
fn command(words: &str, taken: &mut FxHashSet<String>) -> String {
    let mut name = String::from("\\");
    let mut capital = false;
    for c in words.chars() {
        match c.to_digit(10) {
            Some(digit) => name += DIGITS[digit as usize],
            None if c.is_ascii_alphabetic() => {
                name.push(if capital { c.to_ascii_uppercase() } else { c })
            }
            None => {}
        }
        capital = !c.is_ascii_alphabetic();
    }
    // A name with no letters of its own must not be TeX's `\rule`.
    while !name.contains(char::is_uppercase) || !taken.insert(name.clone()) {
        name.push('X');
    }
    name
}

fn provide(name: &str, body: &str) -> String {
    let arguments = (1..=9).rfind(|n| body.contains(&format!("#{n}"))).unwrap_or(0);
    format!("\\providecommand{{\\{}}}[{arguments}]{{{body}}}", name.trim_start_matches('\\'))
}
