//! A parser that finds a parse whenever there is one, for the texts that the greedy parser refuses.
//!
//! It is Earley's, over byte offsets so that a symbol can be split. It climbs levels as the greedy
//! parser does and looks one token ahead, which keeps it linear on ordinary programs.

mod chart;
mod choice;
mod table;

use super::grammar::{Shape, Sort};
use super::memo::Memo;
use super::{Parser, SyntaxError, Tree};
use chart::{Chart, Ending};
use choice::gathered;
use table::Table;

impl Parser<'_> {
    /// Reads the whole text as one phrase.
    pub(super) fn complete(mut self, sort: Sort, shape: Shape) -> Result<Tree, SyntaxError> {
        let is_plugged =
            matches!((sort, shape), (Sort::Category(root), Shape::One) if root.parser.is_some());
        let mut error = match self.whole(|parser| parser.shaped(sort, shape)) {
            Ok(tree) => return Ok(tree),
            Err(error) if self.is_refused() || is_plugged => return Err(error),
            Err(error) => error,
        };
        self.memo = Memo::default();
        let table = Table::of(sort, shape);
        let mut chart = Chart::new(&table, self.again(), None);
        let stop = match chart.fill() {
            Ending::Parsed(whole) => {
                match chart.phrases(whole).and_then(|all| gathered(shape, all)) {
                    Some(tree) => return Ok(tree),
                    None => None,
                }
            }
            Ending::Stuck(position) => Some(position),
            Ending::Spent => None,
        };
        let Some(stop) = stop else {
            error.message += " (the text is too ambiguous to try every other reading)";
            return Err(error);
        };
        let bytes = |error: &SyntaxError| error.place.locate().map(|(_, bytes)| bytes);
        if bytes(&error).is_none_or(|bytes| bytes.is_empty() || stop < bytes.end) {
            return Err(error);
        }
        // Looking ahead hides what could have come next, so the last token is tried without.
        let mut chart = Chart::new(&table, self.again(), Some(stop));
        chart.fill();
        Err(chart.parser.error())
    }
}
