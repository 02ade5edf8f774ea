//! Explains why a judgment has no derivation.

use super::derivation::{Condition, Judgment};
use crate::{Bottom, Place, Show, Shown, Site};
use std::rc::Rc;

const OPERAND_BYTES: usize = 80;
/// A ⊥ that has passed through so many rules gets no further notes.
const NOTES: usize = 24;

/// Of the items that a failure lies in, so many are told.
const ITEMS: usize = 3;

/// A judgment to which no rule applies.
pub struct Stuck {
    pub goal: Judgment,
    /// The rules whose conclusions matched.
    pub(super) attempts: Vec<FailedRule>,
    pub place: Place,
    pub depth: usize,
    /// The rules that needed it for an item, innermost first, with the item's number and the number of items.
    pub(super) items: std::cell::RefCell<Vec<(&'static Site, usize, usize)>>,
}

/// A rule that failed.
#[derive(Clone)]
pub(super) struct FailedRule {
    /// How many of its premises held.
    pub stage: usize,
    pub site: &'static Site,
    pub premise: Condition,
    /// The premise's result, where it had one that did not fit.
    pub found: Option<Shown>,
    pub bottom: Option<Bottom>,
}

impl Stuck {
    /// A failure that met ⊥ says most, and after that the deepest does.
    pub fn more_telling(earlier: Option<Rc<Stuck>>, later: Rc<Stuck>) -> Rc<Stuck> {
        let rank =
            |stuck: &Stuck| (stuck.bottom().is_some(), stuck.depth, !stuck.attempts.is_empty());
        earlier.filter(|earlier| rank(earlier) >= rank(&later)).unwrap_or(later)
    }

    fn bottom(&self) -> Option<&Bottom> {
        self.attempts.iter().find_map(|attempt| attempt.bottom.as_ref())
    }

    pub fn explain(&self) -> Bottom {
        if let Some(cause) = self.bottom().filter(|cause| cause.notes().len() > NOTES) {
            return cause.clone();
        }
        let headline =
            format!("no rule derives {}", self.goal.with_operands_cut(OPERAND_BYTES).printed());
        let mut bottom = match self.bottom() {
            Some(cause) => cause.clone().at(self.place).note(format!("so {headline}"), Place::NONE),
            None => Bottom::new(headline).at(self.place),
        };
        if self.attempts.is_empty() {
            let owner = self.goal.notation.name;
            bottom = bottom
                .note(format!("no rule of `{owner}` has a conclusion that matches"), Place::NONE);
        }
        for FailedRule { site, premise, found, bottom: cause, .. } in &self.attempts {
            let outcome = match (cause, found) {
                (Some(_), _) => "; that is ⊥".to_owned(),
                (None, Some(found)) => format!("; that gives {}", found.abridged(OPERAND_BYTES)),
                (None, None) => String::new(),
            };
            let text = format!(
                "rule {} ({}:{}) fails at {}{outcome}",
                site.name,
                site.file(),
                site.line,
                premise.printed()
            );
            bottom = bottom.note(text, Place::NONE);
        }
        for (site, item, count) in self.items.borrow().iter().take(ITEMS) {
            let text = format!(
                "so rule {} ({}:{}) fails for item {item} of {count}",
                site.name,
                site.file(),
                site.line
            );
            bottom = bottom.note(text, Place::NONE);
        }
        bottom
    }
}
