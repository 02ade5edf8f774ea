//! What a watched search tells the search for a property's cases.

use super::within;
use crate::limits::Finally;
use crate::search::{Purpose, afresh};
use crate::syntax::Tree;
use crate::syntax::binding::phrases;
use crate::watch::{FRAMES, Judgment};
use crate::{Show, Shown, Site};
use std::cell::RefCell;

/// Of a longer search, only so many conclusions and differences are heard.
const MOST: usize = 400;
const INPUTS: usize = 8;

#[derive(Default)]
pub(crate) struct Heard {
    /// The rules that gave results, each after its premises: the depth, the rule and its outputs.
    pub conclusions: Vec<(usize, &'static Site, Vec<Shown>)>,
    /// The rules that failed, each with the premise at which it did.
    pub refusals: Vec<(&'static Site, usize)>,
    /// The inputs of the first judgments to be derived or to fail.
    pub inputs: Vec<Shown>,
    /// The phrases in two values that should have been equal.
    pub differences: Vec<[Vec<Tree>; 2]>,
    /// The last of those that arose in the outermost rule.
    pub outermost: Option<usize>,
}

thread_local! {
    static HEARD: RefCell<Option<Heard>> = const { RefCell::new(None) };
}

pub(crate) fn listen(watched: impl FnOnce()) -> Heard {
    HEARD.set(Some(Heard::default()));
    let _end = Finally(|| HEARD.set(None));
    afresh(Purpose::First, || within(watched));
    HEARD.take().unwrap_or_default()
}

fn hear(note: impl FnOnce(&mut Heard)) {
    HEARD.with_borrow_mut(|heard| heard.as_mut().map(note));
}

impl Heard {
    fn meet(&mut self, goal: &Judgment) {
        if self.inputs.len() < INPUTS {
            self.inputs.extend(goal.operands.iter().flatten().cloned());
        }
    }
}

pub(super) fn concluded(site: Option<&'static Site>, goal: Option<&Judgment>, outputs: &[Shown]) {
    hear(|heard| {
        goal.into_iter().for_each(|goal| heard.meet(goal));
        let (depth, site) =
            (FRAMES.with_borrow(Vec::len), site.filter(|_| heard.conclusions.len() < MOST));
        heard.conclusions.extend(site.map(|site| (depth, site, outputs.to_vec())));
    });
}

pub(super) fn refused(site: &'static Site, stage: usize) {
    hear(|heard| heard.refusals.extend((heard.refusals.len() < MOST).then_some((site, stage))));
}

/// A comparison fails.
pub fn differ(found: &dyn Show, wanted: &dyn Show) {
    if HEARD.with_borrow(|heard| heard.as_ref().is_some_and(|heard| heard.differences.len() < MOST))
    {
        let both = [phrases(found), phrases(wanted)];
        hear(|heard| {
            // The search has a frame of its own, round that of its judgment.
            heard.outermost = (FRAMES.with_borrow(Vec::len) <= 2)
                .then_some(heard.differences.len())
                .or(heard.outermost);
            heard.differences.push(both);
        });
    }
}

/// A predicate such as subtyping often holds once its last two operands are equal.
pub(super) fn stuck(goal: &Judgment) {
    hear(|heard| heard.meet(goal));
    if let [.., Some(left), Some(right)] = &goal.operands[..]
        && FRAMES.with_borrow(Vec::len) > 1
    {
        differ(&**left, &**right);
    }
}
