//! Writes an example: its program, its derivation, its drawings and its result.

use strachey_chapters::Example;

use super::Escaped;
use super::blocks::styled;
use super::writer::Writer;
use crate::math::{self, Target};
use crate::report::{Node, Outcome, Token};
use crate::{highlight, put};

/// The derivation, drawings and result of an outcome: the inside of an example's `.outcome`.
pub fn outcome_html(outcome: &Outcome) -> String {
    outcome.standalone_html()
}

pub fn program(text: &str, tokens: &[Token]) -> String {
    let mut out = String::new();
    highlight::program(text, tokens)
        .into_iter()
        .for_each(|(style, text)| styled(&mut out, style, text));
    out
}

impl Writer<'_> {
    pub fn example(&mut self, number: &str, example: &Example) {
        let (scope, id) = (self.scope, self.scope.page.id("block", example.block));
        let outcome = scope.outcome(example);
        let semantics =
            scope.edition.spoken(&example.language).map_or(&[][..], |known| &known.semantics);
        let json = |words: &[String]| serde_json::Value::from(words).to_string();
        put!(self.out, "<figure class=\"block example\" id=\"{id}\"");
        for (key, value) in [
            ("language", example.language.as_str()),
            ("command", example.command.name()),
            ("args", &json(&example.args)),
            ("preamble", &example.preamble),
            ("semantics", &json(semantics)),
        ] {
            put!(self.out, " data-{key}=\"{}\"", Escaped(value));
        }
        let (how, code) = (scope.describe(example), program(&example.program, &outcome.tokens));
        put!(self.out, "><figcaption><b>Example {number}.</b> {}.</figcaption>", Escaped(&how));
        put!(self.out, "<pre class=\"program\"><code>{code}</code></pre>");
        self.searchable(&example.program);
        let tree = outcome.tree(&|node| scope.rule(node)).map(|tree| tree.html(self));
        let tree = tree
            .map(|tree| scope.fitted(tree, example.line, "the web page", &mut self.diagnostics));
        let rule = |node: &Node| math::Links::link(self, Target::Definition(scope.rule(node)?));
        let html = outcome.html(tree, &id, &rule);
        put!(self.out, "<div class=\"outcome\">{html}</div><div class=\"tools\">");
        self.source_link(example.line);
        self.out.push_str("</div></figure>\n");
    }
}
