//! Derivations as one self-contained page, which builds a subtree when it is unfolded.

use super::Document;
use super::walk::{Event, Walk};
use crate::watch::Inference;
use crate::{Kind, Printer};
use serde_json::json;
use std::io::{self, Write};

const PAGE: &str = include_str!("../../assets/trace.html");
const STYLE: &str = include_str!("../../assets/trace.css");
const SCRIPT: &str = include_str!("../../assets/trace.js");

impl Document<'_> {
    /// Writes a page that needs no other file.
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let note = if self.recording.truncated { self.truncation() } else { String::new() };
        for (number, part) in PAGE.split("@@").enumerate() {
            match part {
                _ if number % 2 == 0 => out.write_all(part.as_bytes())?,
                "title" => out.write_all(escaped(self.title).as_bytes())?,
                "result" => out.write_all(escaped(self.result).as_bytes())?,
                "note" => out.write_all(escaped(&note).as_bytes())?,
                "style" => out.write_all(STYLE.as_bytes())?,
                "script" => out.write_all(SCRIPT.as_bytes())?,
                _ => self.write_rows(out)?,
            }
        }
        Ok(())
    }

    /// The nodes in a flat list, parents first, because nested JSON would overflow the browser's stack.
    fn write_rows(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut separator = "";
        for event in Walk::new(&self.recording.roots) {
            let Event::Enter(visit) = event else { continue };
            let (node, width) = (visit.node, self.bounds.width);
            let mut conditions = visit.conditions();
            if node.kind == Inference::Sequence {
                conditions.push(format!("from {}", visit.source(width).text()));
            }
            let printed =
                if visit.is_transition() { visit.target(width) } else { visit.conclusion(width) };
            let step = if visit.is_transition() { visit.index + 1 } else { 0 };
            let place = node.origin().unwrap_or_default();
            let row = json!([visit.depth, step, node.rule, place, conditions, pieces(printed)]);
            // Within a script, `</script>` and `<!--` would not be text.
            writeln!(out, "{separator}{}", row.to_string().replace('<', "\\u003c"))?;
            separator = ",";
        }
        Ok(())
    }
}

/// The text in pieces, each after one character that says how to set it.
fn pieces(printed: Printer) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    for token in printed.into_tokens() {
        let style = match token.kind {
            Kind::Keyword => 'k',
            Kind::Math => 'm',
            Kind::Sub => '_',
            Kind::Sup => '^',
            _ => '-',
        };
        match pieces.last_mut() {
            Some(last) if last.starts_with(style) => *last += &token.text,
            _ => pieces.push(format!("{style}{}", token.text)),
        }
    }
    pieces
}

pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
