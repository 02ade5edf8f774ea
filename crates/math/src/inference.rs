//! Inference rules: premises that wrap, and rules side by side.

use crate::breaking::{self};
use crate::display::{Above, Line, Rule};
use crate::row;
use crate::symbols::{WORD, roman, symbol};
use crate::tree::{BAR_MARGIN, Math, widest};

/// The space between two premises.
pub(crate) const BETWEEN_PREMISES: f32 = 1.6;

/// A formula as lines of one width, so that they keep their indents when they are centred.
pub(crate) fn block(math: &Math, width: f32) -> Vec<Math> {
    let lines = breaking::lines(math, 0.0, 0.0, width);
    let width = widest(&lines);
    if lines.len() == 1 {
        lines
    } else {
        lines.into_iter().map(|line| line.in_cell(width)).collect()
    }
}

/// Groups things into as few rows as fit, as even in length as they can be.
fn rows(items: &[Math], between: f32, width: f32) -> Vec<&[Math]> {
    let pack = |width: f32| {
        let (mut rows, mut start, mut used) = (Vec::new(), 0, -between);
        for (index, item) in items.iter().enumerate() {
            if index > start && !item.fits(width - used - between) {
                rows.push(&items[start..index]);
                (start, used) = (index, -between);
            }
            used += between + if item.is_forced() { width } else { item.width() };
        }
        rows.extend((start < items.len()).then(|| &items[start..]));
        rows
    };
    let fewest = pack(width);
    let narrower = (5..10).map(|tenths| pack(width * tenths as f32 / 10.0));
    narrower.into_iter().find(|rows| rows.len() == fewest.len()).unwrap_or(fewest)
}

pub(crate) fn spaced(items: &[Math], between: f32) -> Math {
    Math::row(items.iter().flat_map(|item| [Math::space(between), item.clone()]).skip(1).collect())
}

impl Rule {
    /// The rule's lines: one, or two if its name must stand above it.
    pub(crate) fn set(&self, width: f32) -> Vec<Math> {
        let label = row![Math::space(0.3), self.name.clone().small()];
        let pick = |side: bool| {
            self.premises.iter().filter(move |premise| premise.1 == side).map(|p| p.0.clone())
        };
        let conditions: Vec<Math> = pick(true).collect();
        if !conditions.is_empty() {
            let list = conditions
                .iter()
                .flat_map(|item| [symbol(","), Math::space(WORD), item.clone()])
                .skip(2);
            let side =
                row![Math::space(0.5), roman("if"), Math::space(WORD), Math::row(list.collect())];
            let judgments: Vec<Math> = pick(false).collect();
            let whole = row![self.bar(&judgments, f32::MAX), &label, &side];
            if side.fits(16.0) && whole.fits(width) {
                return vec![whole];
            }
        }
        let premises: Vec<Math> =
            self.premises.iter().map(|(premise, _)| premise.clone()).collect();
        let room = width - label.width();
        let longest = widest(&premises).max(self.conclusion.width()) + BAR_MARGIN;
        if longest <= room || room > 28.0 {
            vec![row![self.bar(&premises, room), label]]
        } else {
            vec![self.name.clone().small(), self.bar(&premises, width)]
        }
    }

    fn bar(&self, premises: &[Math], width: f32) -> Math {
        let width = width - BAR_MARGIN;
        let above = rows(premises, BETWEEN_PREMISES, width).into_iter().flat_map(|row| match row {
            [only] => block(only, width),
            _ => vec![spaced(row, BETWEEN_PREMISES)],
        });
        Math::bar(above.collect(), block(&self.conclusion, width))
    }
}

pub(crate) fn side_by_side(rules: impl Iterator<Item = Vec<Math>>, width: f32) -> Vec<Line> {
    const BETWEEN: f32 = 2.2;
    let centred = |math, above| Line { math, centred: true, above };
    let (mut lines, mut waiting) = (Vec::new(), Vec::new());
    let flush = |waiting: &mut Vec<Math>, lines: &mut Vec<Line>| {
        lines.extend(
            rows(waiting, BETWEEN, width)
                .into_iter()
                .map(|row| centred(spaced(row, BETWEEN), Above::Much)),
        );
        waiting.clear();
    };
    for rule in rules {
        if let [name, bar] = rule.as_slice() {
            flush(&mut waiting, &mut lines);
            lines.push(centred(name.clone().in_cell(bar.width().max(name.width())), Above::Much));
            lines.push(centred(bar.clone(), Above::Nothing));
        } else {
            waiting.extend(rule);
        }
    }
    flush(&mut waiting, &mut lines);
    lines
}
