//! A graph as DOT, as JSON and in a few lines. Each configuration is cut short after about `width` bytes.

use super::{Fate, Graph, Space};
use serde_json::json;
use std::io::{self, Write};

impl Space {
    /// What is said of a configuration that has no step: its result unless that is itself, or why it is stuck.
    pub(crate) fn remark(&self, at: usize, fate: &Fate, width: usize) -> Option<String> {
        match fate {
            Fate::GoesOn => None,
            Fate::Final(result) if result.abridged(width) == self.show(at).abridged(width) => {
                Some("final".to_owned())
            }
            Fate::Final(result) => Some(format!("final: {}", result.abridged(width))),
            Fate::Stuck(cause) => Some(format!("stuck: {cause}")),
            Fate::Unexplored => Some("not explored".to_owned()),
        }
    }
}

impl Graph {
    /// Its size, and then each result and each configuration that is stuck, in order.
    pub fn summary(&self, width: usize) -> Vec<String> {
        let count = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let ending = |(at, fate): (usize, &Fate)| match fate {
            Fate::Final(result) => Some(format!("final: {}", result.abridged(width))),
            Fate::Stuck(_) => Some(format!("stuck: {}", self.space.show(at).abridged(width))),
            _ => None,
        };
        let endings: std::collections::BTreeSet<String> =
            self.fates.iter().enumerate().filter_map(ending).collect();
        [format!(
            "{}, {}",
            count(self.fates.len(), "configuration"),
            count(self.edges.len(), "step")
        )]
        .into_iter()
        .chain(endings)
        .collect()
    }

    pub fn write_dot(&self, out: &mut dyn Write, width: usize) -> io::Result<()> {
        let quoted = |text: &str| {
            format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
        };
        writeln!(out, "digraph {{\n  node [shape=box, style=rounded];")?;
        for (at, fate) in self.fates.iter().enumerate() {
            let lines: Vec<String> = [self.space.show(at).abridged(width)]
                .into_iter()
                .chain(self.space.remark(at, fate, width))
                .collect();
            let style = match fate {
                Fate::GoesOn => "",
                Fate::Final(_) => ", peripheries=2",
                Fate::Stuck(_) => ", color=red",
                Fate::Unexplored => ", style=dashed",
            };
            writeln!(out, "  {at} [label={}{style}];", quoted(&lines.join("\n")))?;
        }
        self.edges().try_for_each(|(from, to, label)| {
            writeln!(out, "  {from} -> {to} [label={}];", quoted(label))
        })?;
        writeln!(out, "}}")
    }

    pub fn write_json(&self, out: &mut dyn Write, width: usize) -> io::Result<()> {
        let comma = |at: usize| if at == 0 { "" } else { "," };
        write!(out, "{{\"complete\":{},\"states\":[", self.bound.is_none())?;
        for (at, fate) in self.fates.iter().enumerate() {
            let text = json!(self.space.show(at).abridged(width));
            write!(
                out,
                "{}\n{{\"id\":{at},\"text\":{text},\"kind\":\"{}\"",
                comma(at),
                fate.name()
            )?;
            match fate {
                Fate::Final(result) => {
                    write!(out, ",\"result\":{}}}", json!(result.abridged(width)))?
                }
                Fate::Stuck(cause) => write!(out, ",\"reason\":{}}}", json!(cause))?,
                _ => write!(out, "}}")?,
            }
        }
        write!(out, "],\"edges\":[")?;
        for (at, (from, to, label)) in self.edges().enumerate() {
            write!(
                out,
                "{}\n{{\"from\":{from},\"to\":{to},\"rules\":{}}}",
                comma(at),
                json!(label)
            )?;
        }
        writeln!(out, "]}}")
    }
}
