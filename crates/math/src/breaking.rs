//! Breaks a tree into lines of a given width, from the outside in, so that the loosest operators break first.

use std::cell::Cell;

use crate::tree::{Layout, Math, When};

/// The indent of a line that continues another.
pub(crate) const INDENT: f32 = 1.2;
/// How many times one formula may be set both ways to choose between them, which is exponential unless bounded.
const TRIALS: u32 = 400;

/// The lines of `math` when it begins `start` ems into a measure of `width`.
///
/// Later lines begin with their indent, which is `indent` if the formula does not ask for more.
pub(crate) fn lines(math: &Math, start: f32, indent: f32, width: f32) -> Vec<Math> {
    if math.fits(width - start) {
        return vec![math.clone()];
    }
    let trials = Cell::new(TRIALS);
    let mut page =
        Breaker { width, trials: &trials, lines: vec![new_line()], column: start, cost: 0.0 };
    page.set(math, indent, 0.0);
    page.lines.into_iter().map(Math::row).collect()
}

fn new_line() -> Vec<Math> {
    Vec::with_capacity(16)
}

struct Breaker<'a> {
    width: f32,
    trials: &'a Cell<u32>,
    lines: Vec<Vec<Math>>,
    column: f32,

    /// The lines taken so far, with a heavy charge for what sticks out.
    cost: f32,
}

impl<'a> Breaker<'a> {
    /// Sets `math`, leaving room for `trailing` ems that must stay on its last line.
    fn set(&mut self, math: &Math, indent: f32, trailing: f32) {
        if math.fits(self.width - self.column - trailing) {
            return self.put(math);
        }
        crate::deep(|| match math.shape() {
            Layout::Row(items) => self.row(items, indent, trailing),
            Layout::Align(offset, body) => {
                // Lining up is given up where it would leave too narrow a column.
                let cramped = self.width - self.column < (self.width * 0.36).max(9.0)
                    && self.column > indent + 3.0;
                let wanted = self.column + offset;
                let indent = if cramped { wanted.min(indent + INDENT) } else { wanted };
                self.set(body, indent.min(self.width * 0.6), trailing);
            }
            Layout::Hang(space, body) => self.hang(*space, body, indent, trailing),
            Layout::Either(_, broken) => self.set(broken, indent, trailing),
            Layout::Script { base, sub, sup } if base.head().is_some() => {
                self.set(base, indent, trailing + math.width() - base.width());
                self.put(&Math::default().scripts(sub.clone(), sup.clone()));
            }
            _ => self.put(math),
        })
    }

    fn row(&mut self, items: &[Math], indent: f32, trailing: f32) {
        // For each item: the width that cannot be parted from its end, and the width from there to the row's next break.
        let mut after = vec![(trailing, trailing); items.len()];
        for index in (1..items.len()).rev() {
            let (item, (glued, stretch)) = (&items[index], after[index]);
            after[index - 1] = match item.shape() {
                Layout::Break(..) => (0.0, 0.0),
                _ if item.is_forced() => (item.head().unwrap_or(0.0), f32::INFINITY),
                _ => (item.head().unwrap_or(item.width() + glued), item.width() + stretch),
            };
        }
        for (item, (glued, stretch)) in items.iter().zip(after) {
            match item.shape() {
                Layout::Break(space, When::Needed) => {
                    let fits = self.column + space + stretch <= self.width;
                    if fits || self.column < indent + 1.5 {
                        self.put(item)
                    } else {
                        self.end_line(indent)
                    }
                }
                Layout::Break(..) => self.end_line(indent),
                _ => self.set(item, indent, glued),
            }
        }
    }

    fn hang(&mut self, space: f32, body: &Math, indent: f32, trailing: f32) {
        let indent = (indent + INDENT).min(self.width * 0.6);
        let beside = |page: &mut Breaker| {
            page.put(&Math::space(space));
            page.set(body, page.column, trailing);
        };
        let below = |page: &mut Breaker| {
            page.end_line(indent);
            page.set(body, indent, trailing);
        };
        if self.column + space < indent + 1.0 {
            return beside(self);
        }
        if self.trials.get() == 0 || self.width - self.column < 7.0 {
            return below(self);
        }
        self.trials.set(self.trials.get() - 1);
        let (mut first, mut second) = (self.trial(), self.trial());

        beside(&mut first);
        below(&mut second);
        // Lines that hang far to the right leave a hole on the left.
        let hole =
            1.2 * (first.lines.len() - 1) as f32 * (self.column - indent).max(0.0) / self.width;
        let best = if first.cost + hole < second.cost { first } else { second };
        let mut lines = best.lines.into_iter();
        self.current().extend(lines.next().unwrap_or_default());
        self.lines.extend(lines);
        (self.column, self.cost) = (best.column, self.cost + best.cost);
    }

    fn trial(&self) -> Breaker<'a> {
        Breaker { lines: vec![new_line()], cost: 0.0, ..*self }
    }

    fn current(&mut self) -> &mut Vec<Math> {
        let last = self.lines.len() - 1;
        &mut self.lines[last]
    }

    fn put(&mut self, math: &Math) {
        self.column += math.width();
        self.cost += 0.7 * math.extra_lines() as f32
            + 20.0 * (self.column - self.width).clamp(0.0, math.width().abs());
        self.current().push(math.clone());
    }

    fn end_line(&mut self, indent: f32) {
        self.lines.push(new_line());
        self.current().push(Math::space(indent));
        self.column = indent;
        self.cost += 1.0;
    }
}
