//! Derivation trees and step sequences. A subtree that does not fit is given a name and set apart.

use std::collections::VecDeque;

use crate::atom::{DefinitionId, Mark, Style};
use crate::breaking::{self, INDENT};
use crate::display::{Above, Line, paragraph};
use crate::inference::{BETWEEN_PREMISES, block, spaced};
use crate::metrics::SMALL;
use crate::printed::{Node, NodeKind, Token, TokenKind};
use crate::row;
use crate::symbols::{QUAD, THICK, commas, fenced, is_arrow, roman, rule_name, symbol, words};
use crate::tokens::{phrase, plain};
use crate::tree::{BAR_MARGIN, Math, widest};

/// A tree with more storeys than this might not fit on a page.
const STOREYS: usize = 8;
/// Premises deeper than this are left out, which dots show.
const DEPTH: usize = 400;

/// A node of a derivation with its judgment typeset.
#[derive(Clone, Debug)]
pub struct Derivation {
    kind: NodeKind,
    name: Math,
    judgment: Math,
    conditions: Option<Math>,
    premises: Vec<Derivation>,
}

type Resolve<'a> = &'a dyn Fn(&Node) -> Option<DefinitionId>;

/// How many rules the label of a step names.
const MOST_RULES: usize = 4;

impl Derivation {
    pub(crate) fn new(node: &Node, rule: Resolve, depth: usize) -> Derivation {
        let mut tree = Derivation::leaf(node, rule);
        if node.kind == NodeKind::Sequence && !node.from.is_empty() {
            tree.judgment = phrase(&node.from);
            let mut from = &node.from;
            for step in &node.premises {
                tree.premises.push(Derivation::step(step, from, rule));
                from = &step.to;
            }
        } else if depth < DEPTH {
            tree.premises = crate::deep(|| {
                node.premises.iter().map(|node| Derivation::new(node, rule, depth + 1)).collect()
            });
        } else if !node.premises.is_empty() {
            tree.conditions = Some(symbol("⋮"));
        }
        tree
    }

    fn leaf(node: &Node, rule: Resolve) -> Derivation {
        let judgment =
            if node.tokens.is_empty() { plain(&node.conclusion) } else { phrase(&node.tokens) };
        // A rule's conditions are reported in Rust. Its name leads to where they are typeset.
        let conditions = (node.kind == NodeKind::Step && !node.conditions.is_empty())
            .then(|| commas(node.conditions.iter().map(|text| plain(text))));
        let name = match node.kind {
            NodeKind::Step => crate::symbols::running(Style::Roman, &node.rule),
            // The judgment shows which function a clause is of.
            NodeKind::Clause => {
                rule_name(node.rule.split_once(' ').map_or(&node.rule, |(_, clause)| clause))
            }
            _ => rule_name(&node.rule),
        };
        let name = rule(node).map_or(name.clone(), |id| name.marked(&Mark::Definition(id)));
        let name = if node.fails() { words([name, roman("fails")]) } else { name };
        Derivation { kind: node.kind, name, judgment, conditions, premises: Vec::new() }
    }

    /// A step of a sequence: its arrow, where it leads, and the rules that justify it, from the outside in.
    fn step(node: &Node, from: &[Token], rule: Resolve) -> Derivation {
        let (mut waiting, mut names) = (vec![node], Vec::new());
        while let Some(node) = waiting.pop_if(|_| names.len() < MOST_RULES) {
            names.push(Derivation::leaf(node, rule).name);
            waiting.extend(node.premises.iter().rev().filter(|own| own.kind == NodeKind::Rule));
        }
        let name = commas(names.into_iter().chain((!waiting.is_empty()).then(|| symbol("…"))));
        let judgment = row![arrow(node, from), Math::space(THICK), phrase(&node.to)];
        Derivation { kind: NodeKind::Step, name, judgment, conditions: None, premises: Vec::new() }
    }

    fn label(&self) -> Math {
        if self.name.width() == 0.0 {
            Math::default()
        } else {
            fenced("[", self.name.clone(), "]").small()
        }
    }

    fn is_list(&self) -> bool {
        matches!(self.kind, NodeKind::Sequence | NodeKind::Step)
    }
}

/// The relation's own arrow: the first one after the configuration that the step starts from.
fn arrow(step: &Node, from: &[Token]) -> Math {
    let arrows = |tokens: &[Token]| -> Vec<char> {
        let text = tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Math)
            .flat_map(|token| token.text.chars());
        text.filter(|c| is_arrow(*c) && *c != '↦' || matches!(c, '▷' | '⊳')).collect()
    };
    symbol(arrows(&step.tokens).get(arrows(from).len()).unwrap_or(&'→').to_string())
}

/// The lines of some derivations, each followed by the subtrees that were cut from it.
pub(crate) fn lines(trees: &[Derivation], width: f32) -> Vec<Line> {
    let mut setter = TreeSetter { apart: VecDeque::new(), named: 0 };
    let mut lines = Vec::new();
    for tree in trees {
        // A large tree is set smaller, so that it falls into fewer parts. A phone's type is small enough already.
        let small = width > 25.0
            && natural(tree, 1) > width
            && !tree.premises.iter().any(Derivation::is_list);
        setter.apart.push_back((Math::default(), tree));
        while let Some((heading, tree)) = setter.apart.pop_front() {
            let first = lines.len();
            let room = if small { width / SMALL } else { width };
            let centred = |math: Math| Line {
                math: if small { math.small() } else { math },
                centred: true,
                above: Above::Nothing,
            };
            if tree.is_list() {
                list(
                    &Derivation { judgment: row![heading, &tree.judgment], ..tree.clone() },
                    0.0,
                    width,
                    &mut lines,
                );
            } else if width > 25.0 || heading.width() == 0.0 {
                lines.push(centred(row![&heading, setter.bar(tree, room - heading.width(), 1)]));
            } else {
                lines.extend(paragraph(vec![heading]));
                lines.push(centred(setter.bar(tree, room, 1)));
            }
            if let Some(line) = lines.get_mut(first).filter(|_| tree.kind != NodeKind::Step) {
                line.above = Above::Much;
            }
        }
    }
    lines
}

/// Steps one below the other, with their names at the right and what they rest on indented.
fn list(tree: &Derivation, indent: f32, width: f32, lines: &mut Vec<Line>) {
    let mut set = breaking::lines(&row![Math::space(indent), &tree.judgment], 0.0, indent, width);
    if tree.kind != NodeKind::Sequence && tree.name.width() > 0.0 {
        let label = tree.label();
        let tab = width - label.width() - 0.05;
        match set.last_mut() {
            Some(last) if last.fits(tab - QUAD) => *last = row![last.clone().in_cell(tab), label],
            _ if tab > 0.0 => set.push(row![Math::space(tab), label]),
            _ => set
                .extend(breaking::lines(&tree.name, 0.0, 0.0, width).into_iter().map(Math::small)),
        }
    }
    if let Some(conditions) = &tree.conditions {
        let conditions =
            row![Math::space(indent + INDENT), words([roman("if"), conditions.clone()])];
        set.extend(breaking::lines(&conditions, 0.0, indent + INDENT, width));
    }
    lines.extend(paragraph(set));
    let deeper =
        if tree.kind == NodeKind::Sequence { indent } else { (indent + INDENT).min(width / 3.0) };
    crate::deep(|| tree.premises.iter().for_each(|premise| list(premise, deeper, width, lines)));
}

struct TreeSetter<'a> {
    /// The subtrees that are yet to be set, each with its heading.
    apart: VecDeque<(Math, &'a Derivation)>,
    named: usize,
}

impl<'a> TreeSetter<'a> {
    /// The tree within `width`. Premises are kept in place from the narrowest up, while they fit.
    fn bar(&mut self, tree: &'a Derivation, width: f32, storey: usize) -> Math {
        const NAME: f32 = 1.9;
        let label = row![Math::space(0.2), tree.label()];
        let room = width - label.width() - BAR_MARGIN;
        let whole: Vec<f32> =
            tree.premises.iter().map(|premise| natural(premise, storey + 1)).collect();
        let mut order: Vec<usize> = (0..whole.len()).collect();
        order.sort_by(|&a, &b| whole[a].total_cmp(&whole[b]));
        let mut spare = room + BETWEEN_PREMISES - (NAME + BETWEEN_PREMISES) * whole.len() as f32;
        let mut allowed = vec![None; whole.len()];
        for index in order {
            let premise = &tree.premises[index];
            // A premise that is too wide as a whole may still show its last inferences.
            let least = premise.judgment.width() + premise.label().width() + BAR_MARGIN + 0.25;
            let given = whole[index].min(spare + NAME);
            if !premise.is_list() && storey < STOREYS && least <= given + 0.1 {
                allowed[index] = Some(given + 0.1);
                spare -= given - NAME;
            }
        }
        let premises: Vec<Math> = std::iter::zip(&tree.premises, allowed)
            .map(|(premise, allowed)| match allowed {
                Some(width) => self.bar(premise, width, storey + 1),
                None => self.name(premise),
            })
            .collect();
        let mut above = match spaced(&premises, BETWEEN_PREMISES) {
            _ if premises.is_empty() => Vec::new(),
            all if all.fits(room + 0.5) => vec![all],
            _ => block(&commas(premises), room),
        };
        above.extend(tree.conditions.iter().flat_map(|conditions| block(conditions, room)));
        row![Math::bar(above, block(&tree.judgment, room)), label]
    }

    fn name(&mut self, tree: &'a Derivation) -> Math {
        self.named += 1;
        let name = symbol("𝒟").sub(Math::atom(Style::Number, self.named.to_string()));
        self.apart
            .push_back((row![&name, Math::space(THICK), symbol("="), Math::space(0.5)], tree));
        name
    }
}

/// The width of a tree with nothing set apart, or infinity if that cannot be.
fn natural(tree: &Derivation, storey: usize) -> f32 {
    if tree.is_list() || storey > STOREYS {
        return f32::INFINITY;
    }
    let premises: f32 =
        tree.premises.iter().map(|premise| natural(premise, storey + 1) + BETWEEN_PREMISES).sum();
    let own = tree.judgment.width().max(widest(tree.conditions.as_slice()));
    own.max(premises - BETWEEN_PREMISES) + BAR_MARGIN + 0.2 + tree.label().width()
}
