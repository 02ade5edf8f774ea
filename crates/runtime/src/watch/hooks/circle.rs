//! Looks for a judgment that is needed for its own derivation, by Brent's method.

use super::{top, within};
use crate::Show;
use crate::limits::{self, Finally, Limit};
use crate::watch::{Notation, Stored, unrecorded};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// How many judgments one lies within, and the relation and inputs of that after the last power of two.
pub(super) type Landmark = (usize, Option<Rc<(&'static Notation, Vec<Stored>)>>);

thread_local! {
static PROBING: Cell<bool> = const { Cell::new(false) };
static CIRCLE: RefCell<Option<(&'static str, String)>> = const { RefCell::new(None) };
}

/// Runs watched rules until a judgment is met within itself, and gives its relation and its text.
pub(crate) fn circle(run: impl FnOnce()) -> Option<(&'static str, String)> {
    if PROBING.replace(true) {
        return None;
    }
    let _restore = Finally(|| PROBING.set(false));
    unrecorded(|| within(run));
    CIRCLE.take()
}

/// The judgment that was just opened has these inputs.
pub fn probe(inputs: &dyn Fn() -> Vec<Option<Stored>>) {
    if !PROBING.get() {
        return;
    }
    let (Some(goal), (depth, landmark)) = top(|frame| (frame.goal.clone(), frame.landmark.clone()))
    else {
        return;
    };
    let Some(inputs) = inputs().into_iter().collect::<Option<Vec<Stored>>>() else { return };
    if landmark.as_ref().is_some_and(|own| std::ptr::eq(own.0, goal.notation) && own.1 == inputs) {
        CIRCLE.set(Some((goal.notation.name, goal.with_operands_cut(80).printed())));
        limits::exceed(Limit::Interrupted);
    }
    let landmark = if (depth + 1).is_power_of_two() {
        Some(Rc::new((goal.notation, inputs)))
    } else {
        landmark
    };
    top(|frame| frame.landmark = (depth + 1, landmark));
}
