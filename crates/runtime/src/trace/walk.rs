//! The walk over derivations, and the printing of one node.

use crate::limits::{Limit, Limits, exceed};
use crate::watch::{Derivation, Inference};
use crate::{Printer, Show, Token};
use std::rc::Rc;

/// The steps that printing one judgment may take. A term with shared parts can need any number.
const PRINTING_STEPS: u64 = 10_000_000;

/// A node, with where it stands.
#[derive(Clone, Copy)]
pub(super) struct Visit<'a> {
    pub node: &'a Derivation,
    pub parent: Option<&'a Derivation>,
    pub depth: usize,
    /// Its number among its parent's premises, from 0.
    pub index: usize,
    pub is_last: bool,
}

pub(super) enum Event<'a> {
    /// Before the node's premises.
    Enter(Visit<'a>),
    /// After them.
    Leave(Visit<'a>),
}

pub(super) struct Walk<'a> {
    roots: &'a [Rc<Derivation>],
    open: Vec<Visit<'a>>,
    /// The index of the next premise of the innermost open node.
    next: usize,
}

impl<'a> Walk<'a> {
    pub fn new(roots: &'a [Rc<Derivation>]) -> Self {
        Walk { roots, open: Vec::new(), next: 0 }
    }

    /// Passes over the premises of the node just entered.
    pub fn skip_premises(&mut self) {
        self.next = usize::MAX;
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Event<'a>;

    fn next(&mut self) -> Option<Event<'a>> {
        let parent = self.open.last().map(|visit| visit.node);
        let siblings = parent.map_or(self.roots, Derivation::premises);
        let Some(node) = siblings.get(self.next) else {
            let visit = self.open.pop()?;
            self.next = visit.index + 1;
            return Some(Event::Leave(visit));
        };
        let (index, depth) = (std::mem::take(&mut self.next), self.open.len());
        let visit = Visit { node, parent, depth, index, is_last: index + 1 == siblings.len() };
        self.open.push(visit);
        Some(Event::Enter(visit))
    }
}

/// How many nodes there are.
pub(crate) fn count(roots: &[Rc<Derivation>]) -> usize {
    Walk::new(roots).filter(|event| matches!(event, Event::Enter(_))).count()
}

impl Visit<'_> {
    /// Whether it is a step of a transitive closure.
    pub fn is_transition(&self) -> bool {
        self.parent.is_some_and(|parent| parent.kind == Inference::Sequence)
    }

    pub fn conclusion(&self, width: usize) -> Printer {
        // A reported step is one operand that holds both its sides.
        let sides = if self.node.kind == Inference::Step { 2 } else { 1 };
        print(&self.node.conclusion.with_operands_cut(width.saturating_mul(sides)))
    }

    pub fn source(&self, width: usize) -> Printer {
        print(&self.node.conclusion.with_operands_cut(width).source())
    }

    pub fn target(&self, width: usize) -> Printer {
        print(&self.node.conclusion.with_operands_cut(width).target())
    }

    pub fn conditions(&self) -> Vec<String> {
        let failed =
            self.node.failed.iter().map(|premise| format!("fails at {}", print(premise).text()));
        self.node
            .conditions
            .iter()
            .map(|condition| print(condition).into_text())
            .chain(failed)
            .collect()
    }
}

fn print(value: &dyn Show) -> Printer {
    let mut out = Printer::new().with_tokens();
    let limits = Limits { steps: PRINTING_STEPS, ..Limits::default() };
    match limits.run(|| value.show(&mut out)) {
        Ok(()) => {}
        Err(exceeded) if exceeded.limit == Limit::Interrupted => exceed(exceeded.limit),
        Err(_) => _ = out.symbol("…"),
    }
    out
}

/// The text and the tokens.
pub(super) fn both(printed: Printer) -> (String, Vec<Token>) {
    (printed.text().to_owned(), printed.into_tokens())
}
