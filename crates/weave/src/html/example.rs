//! Writes an example: its program, its derivation, its drawings and its result.

use strachey_chapters::Example;

use super::Escaped;
use super::blocks::styled;
use super::writer::Writer;
use crate::math::{self, Formula, Link, NoLinks, Target};
use crate::report::{Node, Outcome, Token};
use crate::{edition, highlight, put};

/// The depth below which judgments are left out. Browsers flatten elements nested much deeper.
const DEEPEST: usize = 100;
/// About how many judgments are unfolded at first.
const UNFOLDED: usize = 12;

/// The derivation, drawings and result of an outcome: the inside of an example's `.outcome`.
pub fn outcome_html(outcome: &Outcome) -> String {
    let tree = edition::tree(outcome, &|_| None).map(|tree| tree.html(&NoLinks).text);
    shown(outcome, tree, &format!("live-{:x}", crate::digest(&outcome.svg)), &|_| None)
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
        let tree = scope.tree(&outcome).map(|tree| tree.html(self));
        let tree = tree
            .map(|tree| scope.fitted(tree, example.line, "the web page", &mut self.diagnostics));
        let rule = |node: &Node| math::Links::link(self, Target::Definition(scope.rule(node)?));
        let html = shown(&outcome, tree, &id, &rule);
        put!(self.out, "<div class=\"outcome\">{html}</div><div class=\"tools\">");
        self.source_link(example.line);
        self.out.push_str("</div></figure>\n");
    }
}

fn shown(
    outcome: &Outcome,
    tree: Option<String>,
    id: &str,
    rule: &dyn Fn(&Node) -> Option<Link>,
) -> String {
    let mut out = String::new();
    if !outcome.derivation.is_empty() {
        let open = if tree.is_some() { "" } else { " open" };
        out.push_str(&tree.unwrap_or_default());
        put!(out, "<details class=\"derivation\"{open}><summary>Step by step</summary>");
        judgments(&mut out, &outcome.derivation, (0, unfolded_depth(&outcome.derivation)), rule);
        out.push_str("</details>");
    }
    if outcome.truncated {
        out.push_str("<p class=\"verdict\">The derivation is too long to show in full.</p>");
    }
    for (index, svg) in outcome.svg.iter().enumerate() {
        put!(out, "<div class=\"drawing\">{}</div>", with_own_ids(svg, &format!("{id}-{index}-")));
    }
    if !outcome.text.trim().is_empty() {
        let class = if outcome.status == 0 { "result" } else { "result failed" };
        put!(out, "<pre class=\"{class}\"><samp>{}</samp></pre>", Escaped(&outcome.text));
    }
    out
}

/// How many levels can be unfolded before the outline grows long.
fn unfolded_depth(roots: &[Node]) -> usize {
    let (mut level, mut depth): (Vec<_>, _) = (roots.iter().collect(), 0);
    let mut count = level.len();
    loop {
        level = level.into_iter().flat_map(|node| &node.premises).collect();
        count += level.len();
        if level.is_empty() || count > UNFOLDED {
            return depth.max(usize::from(roots.len() == 1));
        }
        depth += 1;
    }
}

fn judgments(
    out: &mut String,
    nodes: &[Node],
    (depth, unfolded): (usize, usize),
    rule: &dyn Fn(&Node) -> Option<Link>,
) {
    if depth == DEEPEST {
        return out.push_str("<div class=\"judgment\">…</div>");
    }
    for node in nodes {
        let mut line = match &node.tokens[..] {
            [] => format!("<code>{}</code>", Escaped(&node.conclusion)),
            tokens => Formula::phrase(tokens).inline_mathml(&NoLinks),
        };
        let name = Escaped(&node.rule);
        match rule(node) {
            Some(link) => {
                put!(line, " <a class=\"by\" href=\"{}\">{name}</a>", Escaped(&link.href))
            }
            None => put!(line, " <span class=\"by\">{name}</span>"),
        }
        if node.premises.is_empty() && node.conditions.is_empty() {
            put!(*out, "<div class=\"judgment\">{line}</div>");
            continue;
        }
        let open = if depth < unfolded { " open" } else { "" };
        put!(*out, "<details{open}><summary class=\"judgment\">{line}</summary>");
        judgments(out, &node.premises, (depth + 1, unfolded), rule);
        for condition in &node.conditions {
            put!(*out, "<div class=\"judgment\">{}</div>", Escaped(condition));
        }
        out.push_str("</details>");
    }
}

/// A drawing whose ids clash with no other's.
fn with_own_ids(svg: &str, prefix: &str) -> String {
    let svg = &svg[svg.find("<svg").unwrap_or(0)..];
    let renamed = |piece: &str| {
        let (text, tag) = piece.split_at(piece.find('<').unwrap_or(piece.len()));
        let marks = [" id=\"", "url(#", "href=\"#", "aria-labelledby=\""];
        let tag = marks
            .iter()
            .fold(tag.to_owned(), |tag, mark| tag.replace(mark, &format!("{mark}{prefix}")));
        text.to_owned() + &tag
    };
    svg.split_inclusive('>').map(renamed).collect()
}
