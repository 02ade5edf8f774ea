//! An example's outcome as HTML: its derivation, its drawings and its result.

use std::fmt::Write;
use std::hash::BuildHasher;

use crate::{DefinitionId, Escaped, Formula, Link, NoLinks, Node, NodeKind, Outcome};

/// The most judgments that are drawn as one tree of bars.
const LARGEST_TREE: usize = 60;
/// The depth below which judgments are left out. Browsers flatten elements nested much deeper.
const DEEPEST: usize = 100;
/// About how many judgments are unfolded at first.
const UNFOLDED: usize = 12;

impl Outcome {
    /// How many judgments its derivation shows. A sequence shows its steps without their own derivations.
    pub fn judgments(&self) -> usize {
        let (mut size, mut waiting) = (0, Vec::from_iter(&self.derivation));
        while let Some(node) = waiting.pop() {
            size += 1;
            match node.kind {
                NodeKind::Sequence => size += node.premises.len(),
                _ => waiting.extend(&node.premises),
            }
        }
        size
    }

    /// Its derivation as a tree of bars, if that is made of rules and small enough to take in.
    pub fn tree(&self, rule: &dyn Fn(&Node) -> Option<DefinitionId>) -> Option<Formula> {
        let is_drawn = |root: &Node| matches!(root.kind, NodeKind::Rule | NodeKind::Sequence);
        (self.derivation.iter().all(is_drawn) && (1..=LARGEST_TREE).contains(&self.judgments()))
            .then(|| Formula::derivation(&self.derivation, rule))
    }

    /// Its HTML where there is no book to link to.
    pub fn standalone_html(&self) -> String {
        let tree = self.tree(&|_| None).map(|tree| tree.html(&NoLinks).text);
        let id = format!("live-{:x}", rustc_hash::FxBuildHasher.hash_one(&self.svg));
        self.html(tree, &id, &|_| None)
    }

    /// Its HTML, given that of its [tree](Self::tree), a prefix for ids, and where the name of a rule leads.
    pub fn html(
        &self,
        tree: Option<String>,
        id: &str,
        rule: &dyn Fn(&Node) -> Option<Link>,
    ) -> String {
        let mut out = String::new();
        if !self.derivation.is_empty() {
            let open = if tree.is_some() { "" } else { " open" };
            out.push_str(&tree.unwrap_or_default());
            _ = write!(out, "<details class=\"derivation\"{open}><summary>Step by step</summary>");
            judgments(&mut out, &self.derivation, (0, unfolded_depth(&self.derivation)), rule);
            out.push_str("</details>");
        }
        if self.truncated {
            out.push_str("<p class=\"verdict\">The derivation is too long to show in full.</p>");
        }
        for (index, svg) in self.svg.iter().enumerate() {
            _ = write!(
                out,
                "<div class=\"drawing\">{}</div>",
                with_own_ids(svg, &format!("{id}-{index}-"))
            );
        }
        if !self.text.trim().is_empty() {
            let class = if self.status == 0 { "result" } else { "result failed" };
            _ = write!(out, "<pre class=\"{class}\"><samp>{}</samp></pre>", Escaped(&self.text));
        }
        out
    }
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
                _ = write!(line, " <a class=\"by\" href=\"{}\">{name}</a>", Escaped(&link.href))
            }
            None => _ = write!(line, " <span class=\"by\">{name}</span>"),
        }
        if node.premises.is_empty() && node.conditions.is_empty() {
            _ = write!(out, "<div class=\"judgment\">{line}</div>");
            continue;
        }
        let open = if depth < unfolded { " open" } else { "" };
        _ = write!(out, "<details{open}><summary class=\"judgment\">{line}</summary>");
        judgments(out, &node.premises, (depth + 1, unfolded), rule);
        for condition in &node.conditions {
            _ = write!(out, "<div class=\"judgment\">{}</div>", Escaped(condition));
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
