//! Derivations as a LaTeX document.
//!
//! A page holds only a small tree. So a premise that would make its tree too wide or too tall is
//! replaced by a name, and set as a tree of its own further on.

use super::text::rules_of;
use super::walk::{Event, Visit, Walk};
use super::{Document, tex};
use crate::Printer;
use crate::watch::Inference;
use std::io::{self, Write};

const PREAMBLE: &str = include_str!("../../assets/trace.tex");
/// About how many characters fit across the page, and how many lines down it.
const WIDTH: usize = 150;
const HEIGHT: usize = 18;
/// The characters that a tree's name takes, and the space between two premises.
const NAME: usize = 6;
const GAP: usize = 4;
/// The most lines of the result that are shown.
const RESULT_LINES: usize = 40;

/// Part of a tree in LaTeX, with an estimate of its size.
struct Subtree {
    latex: String,
    width: usize,
    height: usize,
}

impl Subtree {
    fn new(latex: String, characters: usize) -> Subtree {
        match characters.div_ceil(WIDTH - 20) {
            0 | 1 => Subtree { latex, width: characters, height: 1 },
            height => Subtree { latex: format!("\\wrapped{{{latex}}}"), width: WIDTH - 20, height },
        }
    }
}

/// The displays that have names, in the order that they were set apart.
#[derive(Default)]
struct SetApart(Vec<String>);

impl SetApart {
    fn add(&mut self, display: String) -> Subtree {
        self.0.push(display);
        Subtree { latex: format!("\\named{{{}}}", self.0.len()), width: NAME, height: 1 }
    }

    fn set_apart(&mut self, block: &mut Subtree) {
        *block = self.add(format!("\\tree{{{}}}", block.latex));
    }
}

impl Document<'_> {
    /// Writes a whole document, which needs the packages amsmath, amssymb, geometry and graphicx.
    pub fn write_latex(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{PREAMBLE}\\begin{{document}}")?;
        writeln!(out, "\\formula{{{}}}\\medskip", tex::text("textbf", self.title))?;
        for line in self.result.lines().take(RESULT_LINES) {
            writeln!(out, "\\formula{{{}}}", tex::text("texttt", &cut(line, 1000)))?;
        }
        if self.recording.truncated {
            writeln!(out, "\\formula{{{}}}", tex::text("textit", &self.truncation()))?;
        }
        let (mut named, mut open) = (SetApart::default(), Vec::<Vec<Subtree>>::new());
        let (mut walk, mut roots) = (Walk::new(&self.recording.roots), Vec::new());
        while let Some(event) = walk.next() {
            let visit = match event {
                Event::Enter(visit) => {
                    open.push(Vec::new());
                    if visit.node.kind == Inference::Sequence {
                        walk.skip_premises();
                    }
                    continue;
                }
                Event::Leave(visit) => visit,
            };
            let premises = open.pop().unwrap_or_default();
            match (open.last_mut(), visit.node.kind) {
                (Some(siblings), Inference::Sequence) => {
                    siblings.push(named.add(self.steps(visit)))
                }
                (Some(siblings), _) => siblings.push(self.inference(visit, premises, &mut named)),
                (None, Inference::Sequence) => roots.push(self.steps(visit)),
                (None, _) => {
                    let tree = self.inference(visit, premises, &mut named);
                    roots.push(format!("\\tree{{{}}}", tree.latex));
                }
            }
        }
        writeln!(out, "\\newcommand{{\\names}}{{{}}}", named.0.len())?;
        roots.iter().try_for_each(|root| writeln!(out, "{root}"))?;
        for (number, display) in named.0.iter().enumerate().rev() {
            writeln!(out, "\\where{{{}}}\n{display}", number + 1)?;
        }
        writeln!(out, "\\end{{document}}")
    }

    fn inference(&self, visit: Visit, mut premises: Vec<Subtree>, named: &mut SetApart) -> Subtree {
        let rule = &visit.node.rule;
        let room = WIDTH.saturating_sub(rule.chars().count());
        for premise in premises.iter_mut().filter(|premise| premise.height >= HEIGHT) {
            named.set_apart(premise);
        }
        let condition =
            |text: String| Subtree::new(tex::text("texttt", &text), text.chars().count());
        let conditions: Vec<Subtree> = visit.conditions().into_iter().map(condition).collect();
        while across(&premises) > room
            && let Some(widest) =
                premises.iter_mut().filter(|p| p.width > NAME).max_by_key(|p| p.width)
        {
            named.set_apart(widest);
        }
        premises.extend(conditions);
        let above = stacked(premises, room, named);
        let printed = visit.conclusion(self.bounds.width.min(WIDTH * 4));
        let characters = printed.text().chars().count();
        let below = Subtree::new(formula(printed), characters);
        Subtree {
            latex: format!(
                "\\infer{{{}}}{{%\n{}}}{{%\n{}}}",
                tex::text("textsf", rule),
                above.latex,
                below.latex
            ),
            width: above.width.max(below.width) + rule.chars().count(),
            height: above.height + below.height,
        }
    }

    /// A transitive closure, as its configurations.
    fn steps(&self, sequence: Visit) -> String {
        let width = self.bounds.width.min(WIDTH * 4);
        let mut latex = format!("\\start{{{}}}", formula(sequence.source(width)));
        for (index, node) in sequence.node.premises().iter().enumerate() {
            let step = Visit { node, parent: Some(sequence.node), index, ..sequence };
            let rules = tex::text("textsf", &cut(&rules_of(step), WIDTH));
            latex +=
                &format!("\n\\step{{{}}}{{{}}}{{{rules}}}", index + 1, formula(step.target(width)));
        }
        latex
    }
}

fn formula(printed: Printer) -> String {
    tex::formula(&printed.into_tokens())
}

fn cut(text: &str, characters: usize) -> String {
    text.char_indices()
        .nth(characters)
        .map_or(text.to_owned(), |(at, _)| format!("{}…", &text[..at]))
}

fn across(blocks: &[Subtree]) -> usize {
    blocks.iter().map(|block| block.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Blocks side by side, in as many rows as they need. Too many rows become a list that may span pages.
fn stacked(blocks: Vec<Subtree>, room: usize, named: &mut SetApart) -> Subtree {
    let mut rows: Vec<Vec<Subtree>> = Vec::new();
    for block in blocks {
        match rows.last_mut() {
            Some(row) if across(row) + GAP + block.width <= room => row.push(block),
            _ => rows.push(vec![block]),
        }
    }
    let joined = |row: &Vec<Subtree>| {
        row.iter().map(|block| &*block.latex).collect::<Vec<_>>().join("\\qquad\n")
    };
    let lines: Vec<String> = rows.iter().map(joined).collect();
    if rows.len() > HEIGHT {
        return named.add(lines.iter().map(|line| format!("\\tree{{{line}}}\n")).collect());
    }
    Subtree {
        latex: if lines.len() > 1 {
            format!("\\rows{{{}}}", lines.join("\\\\{}\n"))
        } else {
            lines.concat()
        },
        width: rows.iter().map(|row| across(row)).max().unwrap_or(0),
        height: rows.iter().filter_map(|row| row.iter().map(|block| block.height).max()).sum(),
    }
}
