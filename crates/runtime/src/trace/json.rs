//! Derivations as JSON.

use super::walk::{Event, Visit, Walk, both};
use super::{Bounds, Document};
use crate::watch::{Inference, Recording};
use serde_json::json;
use std::io::{self, Write};

/// The book reads and sets a derivation by recursion, and a browser stops nesting at some depth.
const BOOK_DEPTH: usize = 100;

impl Document<'_> {
    /// Writes one object. Several derivations, or none, are the premises of a node of kind `run`.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Recording { roots, truncated } = self.recording;
        let note = if *truncated { ",\"truncated\":true" } else { "" };
        let wrapped = roots.len() != 1;
        if wrapped {
            let result = json!(self.result.trim_end());
            write!(
                out,
                "{{\"rule\":\"run\",\"kind\":\"run\",\"conclusion\":{result},\"premises\":["
            )?;
        }
        for event in Walk::new(roots) {
            match event {
                Event::Enter(visit) => open(out, visit, self.bounds.width, false)?,
                Event::Leave(visit) if visit.depth == 0 && !wrapped => {}
                Event::Leave(_) => out.write_all(b"]}")?,
            }
        }
        writeln!(out, "]{note}}}")
    }
}

/// Writes the nodes of the report, apart by commas. Whether any were left out.
pub(crate) fn write_for_book(
    out: &mut dyn Write,
    recording: &Recording,
    bounds: Bounds,
) -> io::Result<bool> {
    let (mut walk, mut truncated) = (Walk::new(&recording.roots), recording.truncated);
    while let Some(event) = walk.next() {
        match event {
            Event::Enter(visit) => {
                open(out, visit, bounds.width, true)?;
                if visit.depth == BOOK_DEPTH {
                    truncated |= !visit.node.premises().is_empty();
                    walk.skip_premises();
                }
            }
            Event::Leave(_) => out.write_all(b"]}")?,
        }
    }
    Ok(truncated)
}

/// Writes a node up to its premises.
fn open(out: &mut dyn Write, visit: Visit, width: usize, with_tokens: bool) -> io::Result<()> {
    let node = visit.node;
    let (conclusion, tokens) = both(visit.conclusion(width));
    out.write_all(if visit.index > 0 { b"," } else { b"" })?;
    out.write_all(if visit.index + visit.depth > 0 { b"\n" } else { b"" })?;
    write!(out, "{{\"rule\":{},", json!(node.rule))?;
    if with_tokens || node.kind != Inference::Rule {
        write!(out, "\"kind\":{},", json!(node.kind))?;
    }
    let mut conditions = visit.conditions();
    // A predicate has no `?` for its result, and would look like an axiom in the book.
    if with_tokens && node.kind == Inference::Rule && node.site.is_none() {
        conditions.push("fails at once, as no rule matches".to_owned());
    }
    write!(out, "\"conclusion\":{},\"conditions\":{},", json!(conclusion), json!(conditions))?;
    if let Some(place) = node.origin() {
        write!(out, "\"place\":{},", json!(place))?;
    }
    if with_tokens {
        write!(out, "\"tokens\":{},", json!(tokens))?;
    }
    let from = (node.kind == Inference::Sequence).then(|| ("from", visit.source(width)));
    let to = visit.is_transition().then(|| ("to", visit.target(width)));
    for (key, printed) in from.into_iter().chain(to) {
        let value = if with_tokens { json!(printed.into_tokens()) } else { json!(printed.text()) };
        write!(out, "\"{key}\":{value},")?;
    }
    out.write_all(b"\"premises\":[")
}
