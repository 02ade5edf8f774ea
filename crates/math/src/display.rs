//! Arranges equations, grammars and rules as lines of a given width.

use crate::atom::DefinitionId;
use crate::breaking::{self, INDENT};
use crate::derivation::Derivation;
use crate::inference::side_by_side;
use crate::row;
use crate::symbols::{THICK, WORD, symbol};
use crate::tree::{Math, widest};

/// One thing in a display.
#[derive(Clone, Debug)]
pub enum Part {
    /// A formula by itself, such as a signature.
    Line(Math),
    /// Equations that line up at their signs.
    Equations(Vec<Equation>),
    /// Productions that line up at their signs.
    Grammar(Vec<Production>),
    /// Rules, side by side where they fit.
    Rules(Vec<Rule>),
    /// Trees and step sequences, as [`Formula::derivation`](crate::Formula::derivation) makes them.
    Derivation(Vec<Derivation>),
}

/// Two sides and a sign, with what qualifies them.
#[derive(Clone, Debug)]
pub struct Equation {
    /// What stands before the sign.
    pub left: Math,
    /// The sign, such as `=`.
    pub sign: &'static str,
    /// What stands after the sign.
    pub right: Math,
    /// What stands to the right, with its "if".
    pub condition: Option<Math>,
    /// The local definitions, with their "where".
    pub local: Option<Math>,
}

/// A category or a domain, and its alternatives.
#[derive(Clone, Debug)]
pub struct Production {
    /// What is defined.
    pub left: Math,
    /// The sign, such as `::=`.
    pub sign: &'static str,
    /// What stands between two alternatives.
    pub bar: &'static str,
    /// The alternatives, which fill their lines.
    pub alternatives: Vec<Math>,
}

/// An inference rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its label, which is set small.
    pub name: Math,
    /// Each premise, and whether it is a side condition, which stands beside the bar if there is room.
    pub premises: Vec<(Math, bool)>,
    /// What stands below the bar.
    pub conclusion: Math,
}

/// One line of a display.
pub(crate) struct Line {
    pub math: Math,
    pub centred: bool,
    pub above: Above,
}

/// The space above a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Above {
    /// It continues the line before.
    Nothing,
    /// It begins another equation.
    Little,
    /// It begins another part, or another row of rules.
    Much,
}

impl Equation {
    /// An equation with no condition and no local definitions.
    pub fn new(left: Math, sign: &'static str, right: Math) -> Equation {
        Equation { left, sign, right, condition: None, local: None }
    }
}

impl Part {
    /// Adds the definitions that its symbols lead to.
    pub fn mentions(&self, found: &mut Vec<DefinitionId>) {
        let all: Vec<&Math> = match self {
            Part::Line(math) => vec![math],
            Part::Equations(all) => all
                .iter()
                .flat_map(|e| [&e.left, &e.right].into_iter().chain(&e.condition).chain(&e.local))
                .collect(),
            Part::Grammar(all) => {
                all.iter().flat_map(|production| &production.alternatives).collect()
            }
            Part::Rules(all) => all
                .iter()
                .flat_map(|r| r.premises.iter().map(|premise| &premise.0).chain([&r.conclusion]))
                .collect(),
            Part::Derivation(_) => Vec::new(),
        };
        all.into_iter().for_each(|math| math.mentions(found));
    }

    pub(crate) fn lines(&self, width: f32) -> Vec<Line> {
        match self {
            Part::Line(math) => paragraph(breaking::lines(math, 0.0, 0.0, width)),
            Part::Equations(equations) => aligned(equations, width),
            Part::Grammar(productions) => grammar(productions, width),
            Part::Rules(rules) => side_by_side(rules.iter().map(|rule| rule.set(width)), width),
            Part::Derivation(trees) => crate::derivation::lines(trees, width),
        }
    }
}

/// Lines that belong together, flush left.
pub(crate) fn paragraph(lines: Vec<Math>) -> Vec<Line> {
    let above = |index| if index == 0 { Above::Little } else { Above::Nothing };
    lines
        .into_iter()
        .enumerate()
        .map(|(index, math)| Line { math, centred: false, above: above(index) })
        .collect()
}

/// Tries a few columns for the signs, and keeps the one that takes the fewest lines.
fn aligned(equations: &[Equation], width: f32) -> Vec<Line> {
    let mut columns: Vec<f32> = equations.iter().map(|equation| equation.left.width()).collect();
    columns.retain(|column| *column < width * 0.6);
    columns.sort_by(|a, b| b.total_cmp(a));
    columns.dedup_by(|a, b| *b - *a < 1.0);
    columns.truncate(4);
    columns.push(0.0);
    let mut best: Option<(f32, Vec<Line>)> = None;
    for column in columns {
        let lines = at_column(equations, column, width);
        let cost = |line: &Line| {
            1.0 + 0.7 * line.math.extra_lines() as f32 + 20.0 * (line.math.width() - width).max(0.0)
        };
        let ragged = equations.iter().filter(|equation| equation.left.width() > column).count();
        let cost = lines.iter().map(cost).sum::<f32>() + 0.35 * ragged as f32;
        let perfect = lines.len() == equations.len() && ragged == 0;
        if best.as_ref().is_none_or(|(least, _)| cost < *least) {
            best = Some((cost, lines));
        }
        if perfect {
            break;
        }
    }
    best.map(|(_, lines)| lines).unwrap_or_default()
}

fn at_column(equations: &[Equation], column: f32, width: f32) -> Vec<Line> {
    let bodies: Vec<Vec<Math>> = equations
        .iter()
        .map(|equation| {
            let left = match equation.left.fits(column) {
                true => equation.left.clone().in_cell(column),
                false => equation.left.clone().aligned(2.0 * INDENT),
            };
            let body = row![
                left,
                Math::space(WORD),
                symbol(equation.sign),
                equation.right.clone().hung(WORD)
            ];
            breaking::lines(&body, 0.0, 0.0, width)
        })
        .collect();
    let beside = |equation: &Equation, body: &[Math]| match (&equation.condition, body) {
        (Some(condition), [line]) => {
            condition.fits(width - line.width() - 1.5).then(|| line.width() + 1.5)
        }
        _ => None,
    };
    let tab = equations
        .iter()
        .zip(&bodies)
        .filter_map(|(equation, body)| beside(equation, body))
        .fold(0.0, f32::max);
    let mut lines = Vec::new();
    for (equation, mut body) in equations.iter().zip(bodies) {
        let below = |math: &Math| {
            let under_right =
                column.max(equation.left.width()) + 2.0 * WORD + symbol(equation.sign).width();
            let indent = if math.fits(width - under_right) && body.len() == 1 {
                under_right
            } else {
                INDENT
            };
            breaking::lines(&row![Math::space(indent), math], 0.0, indent, width)
        };
        let local = equation.local.as_ref().map(below);
        match (&equation.condition, beside(equation, &body)) {
            (Some(condition), Some(least)) => {
                let tab = if condition.fits(width - tab) { tab } else { least };
                body[0] = row![body[0].clone().in_cell(tab), condition];
            }
            (Some(condition), None) => body.extend(below(condition)),
            (None, _) => {}
        }
        body.extend(local.unwrap_or_default());
        lines.extend(paragraph(body));
    }
    lines
}

fn grammar(productions: &[Production], width: f32) -> Vec<Line> {
    let column = productions.iter().map(|production| production.left.width()).fold(0.0, f32::max);
    let longest =
        productions.iter().map(|production| widest(&production.alternatives)).fold(0.0, f32::max);
    let roomy = column + 2.5 + longest.min(width * 0.6) <= width;
    let mut lines = Vec::new();
    for Production { left, sign, bar, alternatives } in productions {
        let (sign, bar) = (symbol(*sign), symbol(*bar));
        let pad = if bar.width() < 0.5 { 0.45 } else { THICK };
        let left = if roomy { left.clone().in_cell(column) } else { left.clone() };
        let head = row![left, Math::space(0.4), &sign, Math::space(pad)];
        let indent = if roomy { head.width() } else { INDENT + bar.width() + pad };
        let mut done = Vec::new();
        let (mut line, mut used) = (vec![head.clone()], head.width());
        let mut full = false;
        for (index, alternative) in alternatives.iter().enumerate() {
            let between = if index == 0 {
                Math::default()
            } else {
                row![Math::space(pad), &bar, Math::space(pad)]
            };
            if (full || !alternative.fits(width - used - between.width()))
                && (index > 0 || used > indent + 1.0)
            {
                done.push(Math::row(std::mem::take(&mut line)));
                let bar = if index == 0 { Math::default() } else { row![&bar, Math::space(pad)] };
                (line, used) =
                    (vec![row![Math::space(indent - bar.width()), bar].in_cell(indent)], indent);
            } else {
                used += between.width();
                line.push(between);
            }
            let pieces = breaking::lines(alternative, used, indent + INDENT, width);
            full = pieces.len() > 1;
            used += alternative.width();
            for (index, piece) in pieces.into_iter().enumerate() {
                if index > 0 {
                    done.push(Math::row(std::mem::take(&mut line)));
                }
                line.push(piece);
            }
        }
        done.push(Math::row(line));
        lines.extend(paragraph(done));
    }
    lines
}
