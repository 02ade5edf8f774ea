//! A formula as the rest of the book sees it.

use crate::atom::{DefinitionId, Mark};
use crate::derivation::Derivation;
use crate::display::{Above, Equation, Line, Part};
use crate::inference::spaced;
use crate::printed::{Node, Token};
use crate::symbols::{QUAD, variable};
use crate::tree::{Math, unshared};
use crate::{latex, mathml, tokens, typst};

/// The widths in ems for which a web page carries a formula, with the classes that `math.css` picks them by.
const SCREENS: [(f32, &str); 3] = [(42.0, "wide"), (30.0, "middling"), (20.0, "narrow")];
/// Rounding in the table of widths may add this much to a line.
const SLACK: f32 = 0.25;

/// Mathematics that can be set at any width, in any of the book's formats.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    parts: Vec<Part>,
}

/// Says where the symbols of a formula lead.
pub trait Links {
    /// The link to `target`, if it has one.
    fn link(&self, target: Target) -> Option<Link>;
}

/// Links nothing.
pub struct NoLinks;

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<'a> {
    /// What the caller gave this number to.
    Definition(DefinitionId),
    /// A chunk of the formula's own chapter.
    Chunk(&'a str),
}

/// Where a symbol leads.
#[derive(Clone, Debug, Default)]
pub struct Link {
    /// A URL in HTML, and the name of a label that exists in Typst.
    pub href: String,
    /// What is shown on hover.
    pub title: String,
}

/// A formula in one format.
#[derive(Clone, Debug)]
pub struct Rendered {
    /// The markup.
    pub text: String,
    /// By how many ems the formula is too wide, if no way of breaking it fits.
    pub overflow: Option<f32>,
}

impl Links for NoLinks {
    fn link(&self, _: Target) -> Option<Link> {
        None
    }
}

impl Mark {
    pub(crate) fn link(&self, links: &dyn Links) -> Option<Link> {
        match self {
            Mark::Definition(id) => links.link(Target::Definition(*id)),
            Mark::Chunk(name) => links.link(Target::Chunk(name)),
            Mark::Hint(_) => None,
        }
    }
}

impl Formula {
    /// A display of these parts, one below the other.
    pub fn new(parts: Vec<Part>) -> Formula {
        Formula { parts }
    }

    /// A display of one line.
    pub fn of(math: Math) -> Formula {
        Formula::new(vec![Part::Line(math)])
    }

    /// A quoted term, or one judgment.
    pub fn phrase(tokens: &[Token]) -> Formula {
        Formula::of(tokens::phrase(tokens))
    }

    /// Variables with their values, as in a counterexample.
    pub fn bindings(pairs: &[(&str, &[Token])]) -> Formula {
        let equations = pairs
            .iter()
            .map(|(name, value)| Equation::new(variable(name), "=", tokens::phrase(value)));
        Formula::new(vec![Part::Equations(equations.collect())])
    }

    /// Derivation trees and step sequences. `rule` finds the definition that a node's name links to.
    pub fn derivation(roots: &[Node], rule: &dyn Fn(&Node) -> Option<DefinitionId>) -> Formula {
        Formula::new(vec![Part::Derivation(
            roots.iter().map(|root| Derivation::new(root, rule, 0)).collect(),
        )])
    }

    /// A `<div>` with the formula broken for wide, middling and narrow columns, as far as those differ.
    pub fn html(&self, links: &dyn Links) -> Rendered {
        // Few formulas are shorter, and growing to this size would copy them several times.
        let mut text = String::with_capacity(8 << 10) + "<div class=\"formula\">";
        let mut overflow = None;
        let mut screens = SCREENS.as_slice();
        while let [(width, _), narrower @ ..] = screens {
            let lines = self.lines(*width);
            if screens.len() == SCREENS.len() {
                overflow = excess(&lines, *width);
            }
            let served = 1 + narrower
                .iter()
                .take_while(|(width, _)| excess(&lines, *width).is_none())
                .count();
            let classes: Vec<&str> = screens[..served].iter().map(|(_, class)| *class).collect();
            let classes = if served == SCREENS.len() { String::new() } else { classes.join(" ") };
            mathml::display(&lines, &classes, links, &mut text);
            screens = &screens[served..];
        }
        text.push_str("</div>");
        Rendered { text, overflow }
    }

    /// One displayed `<math>` element, `width` ems wide at most.
    pub fn mathml(&self, width: f32, links: &dyn Links) -> Rendered {
        let (lines, mut text) = (self.lines(width), String::new());
        mathml::display(&lines, "", links, &mut text);
        Rendered { text, overflow: excess(&lines, width) }
    }

    /// A block of Typst markup, which needs [`TYPST_PRELUDE`](crate::TYPST_PRELUDE). What cannot fit is set smaller.
    pub fn typst(&self, width: f32, links: &dyn Links) -> Rendered {
        let lines = self.lines(width);
        Rendered { text: typst::display(&lines, width, links), overflow: excess(&lines, width) }
    }

    /// A display for LaTeX's text mode, in ASCII, which needs [`LATEX_PRELUDE`](crate::LATEX_PRELUDE).
    pub fn latex(&self, width: f32) -> Rendered {
        let lines = self.lines(width);
        Rendered { text: latex::display(&lines), overflow: excess(&lines, width) }
    }

    /// MathML for running text. A long formula is several `<math>` elements, so that the line can break.
    pub fn inline_mathml(&self, links: &dyn Links) -> String {
        mathml::inline(&self.unbroken(), links)
    }

    /// Typst markup for running text.
    pub fn inline_typst(&self, links: &dyn Links) -> String {
        typst::inline(&self.unbroken(), links)
    }

    /// LaTeX for running text, with its dollars.
    pub fn inline_latex(&self) -> String {
        latex::inline(&self.unbroken())
    }

    /// Plain Unicode text, with a line for each equation, production and rule.
    pub fn text(&self) -> String {
        self.plain(f32::MAX / 4.0).text
    }

    /// Plain Unicode text, broken as it would be at `width` ems, with two spaces to an em of indent.
    pub fn plain(&self, width: f32) -> Rendered {
        let lines = self.lines(width);
        let text = |line: &Line| {
            " ".repeat((line.math.indent() * 2.0).min(80.0) as usize) + &line.math.text()
        };
        Rendered {
            text: lines.iter().map(text).collect::<Vec<_>>().join("\n"),
            overflow: excess(&lines, width),
        }
    }

    fn lines(&self, width: f32) -> Vec<Line> {
        let mut lines = Vec::new();
        for part in &self.parts {
            let first = lines.len();
            lines.extend(unshared(|| part.lines(width - SLACK)));
            if let Some(line) = lines.get_mut(first) {
                line.above = if first == 0 { Above::Nothing } else { Above::Much };
            }
        }
        lines
    }

    fn unbroken(&self) -> Math {
        match self.parts.as_slice() {
            [Part::Line(math)] => math.clone(),
            _ => spaced(
                &self.lines(1000.0).into_iter().map(|line| line.math).collect::<Vec<_>>(),
                QUAD,
            ),
        }
    }
}

fn excess(lines: &[Line], width: f32) -> Option<f32> {
    Some(lines.iter().map(|line| line.math.width()).fold(0.0, f32::max) - width)
        .filter(|excess| *excess > 0.01)
}
