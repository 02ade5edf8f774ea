//! Remembers what each category gave at each position, so that backtracking stays linear.

use super::grammar::Category;
use super::{Parser, Tree};
use rustc_hash::FxHashMap;

/// A category, a position and a level.
type Key = (usize, usize, u8);

#[derive(Default)]
pub(super) struct Memo {
    known: FxHashMap<Key, Entry>,
    /// What was found at the positions where a phrase is still being read.
    recent: Vec<Key>,
}

#[derive(Default)]
struct Entry {
    /// The longest phrase so far, and where it ends.
    found: Option<(Tree, usize)>,
    was_asked: bool,
}

impl Parser<'_> {
    /// Where categories begin with each other, a phrase is asked for while it is being read. It is then
    /// read again with the last answer at hand, for as long as that makes it longer.
    pub(super) fn remembered(&mut self, category: &'static Category, level: u8) -> Option<Tree> {
        let (position, next) = (self.position(), self.peek());
        let key = (category.id(), position, level);
        if let Some(entry) = self.memo.known.get_mut(&key) {
            entry.was_asked = true;
            let (tree, end) = entry.found.clone()?;
            self.seek(end);
            return Some(tree);
        }
        self.memo.known.insert(key, Entry::default());
        let before = self.memo.recent.len();
        loop {
            let tree = self.attempt(|parser| match category.parser {
                Some(plugged) => plugged(parser).map(|tree| tree.at(parser.place_from(next.start))),
                None => parser.climb(category, level),
            });
            let (end, Memo { known, recent }) = (self.position(), &mut self.memo);
            let entry = known.entry(key).or_default();
            let longer = tree.filter(|_| entry.found.as_ref().is_none_or(|last| end > last.1));
            let (grew, is_recursive) =
                (longer.is_some(), entry.was_asked && category.parser.is_none());
            entry.found = longer.map(|tree| (tree, end)).or(entry.found.take());
            let found = entry.found.clone();
            if is_recursive {
                recent.drain(before..).filter(|inner| inner.1 == position).for_each(|inner| {
                    known.remove(&inner);
                });
                self.return_to(position, next);
            } else {
                recent.extract_if(before.., |inner| inner.1 != position).for_each(drop);
            }
            if !(grew && is_recursive) {
                self.memo.recent.push(key);
                let (tree, end) = found?;
                self.seek(end);
                return Some(tree);
            }
        }
    }
}
