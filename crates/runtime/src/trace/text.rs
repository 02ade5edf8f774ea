//! Derivations as an indented outline.

use super::Bounds;
use super::walk::{Event, Visit, Walk};
use crate::watch::{Derivation, Inference, Recording};
use std::io::{self, Write};
use std::rc::Rc;

/// After this many levels the indentation starts again from the margin.
const LEVELS: usize = 24;

/// Writes each conclusion with its rule, and under it its conditions and premises.
/// A transitive closure is written as its numbered configurations, each with the rules that led to it.
pub fn write_text(out: &mut dyn Write, recording: &Recording, bounds: Bounds) -> io::Result<()> {
    // For each open node, whether a line must run down past it to a later sibling.
    let mut rails: Vec<bool> = Vec::new();
    let mut walk = Walk::new(&recording.roots);
    while let Some(event) = walk.next() {
        let Event::Enter(visit) = event else { continue };
        rails.truncate(visit.depth);
        let (node, margin) = (visit.node, margin(&rails));
        rails.push(!visit.is_last);
        if visit.is_transition() {
            let (target, rules) = (visit.target(bounds.width), rules_of(visit));
            writeln!(out, "{margin}{:>3} ⇒ {}  [{rules}]", visit.index + 1, target.text())?;
            walk.skip_premises();
            continue;
        }
        let (branch, rail) = match (visit.depth, visit.is_last) {
            (0, _) => ("", ""),
            (_, true) => ("└─ ", "   "),
            (_, false) => ("├─ ", "│  "),
        };
        write!(out, "{margin}{branch}{}  [{}", visit.conclusion(bounds.width).text(), node.rule)?;
        match node.origin() {
            Some(place) if node.kind == Inference::Step => writeln!(out, ", {place}]")?,
            _ => writeln!(out, "]")?,
        }
        let below = if node.premises().is_empty() { "   " } else { "│  " };
        for condition in visit.conditions() {
            writeln!(out, "{margin}{rail}{below}{condition}")?;
        }
        if node.kind == Inference::Sequence {
            writeln!(out, "{margin}{rail}      {}", visit.source(bounds.width).text())?;
        }
    }
    Ok(())
}

/// The lines that run down the left of a node with these ancestors.
fn margin(rails: &[bool]) -> String {
    let rails = rails.get(1..).unwrap_or_default();
    let hidden = rails.len() / LEVELS * LEVELS;
    let mut margin = if hidden == 0 { String::new() } else { format!("(+{hidden}) ") };
    margin.extend(rails[hidden..].iter().map(|more| if *more { "│  " } else { "   " }));
    margin
}

/// The rules that derive one transition, outermost first.
pub(super) fn rules_of(visit: Visit) -> String {
    listed(
        [&*visit.node.rule].into_iter().chain(nodes(visit.node.premises()).map(|node| &*node.rule)),
    )
}

fn nodes(roots: &[Rc<Derivation>]) -> impl Iterator<Item = &Derivation> {
    Walk::new(roots)
        .filter_map(|event| if let Event::Enter(visit) = event { Some(visit.node) } else { None })
}

/// The names of the inference rules in some derivations, outermost first.
pub(crate) fn rules(roots: &[Rc<Derivation>]) -> impl Iterator<Item = &str> {
    nodes(roots).filter(|node| node.kind == Inference::Rule).map(|node| &*node.rule)
}

pub(crate) fn listed<'a>(rules: impl Iterator<Item = &'a str>) -> String {
    let rules: Vec<&str> = rules.collect();
    let run = |same: &[&str]| match same {
        [only] => (*only).to_owned(),
        _ => format!("{} ×{}", same[0], same.len()),
    };
    rules.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(", ")
}
