//! What generated code calls while it is watched. Each open judgment or call has a frame on a stack.

use super::derivation::{Condition, Derivation, Inference, Judgment, Notation, RuleText};
use super::stuck::{FailedRule, Stuck};
use super::{DETAIL, Detail, FRAMES, take_room};
use crate::limits::{Deep, Finally};
use crate::{Bottom, Place, Shown, Site};
use std::rc::Rc;

/// The values of a premise's variables.
pub type Values = Vec<(&'static str, Shown)>;

#[derive(Default)]
pub(super) struct Frame {
    /// The judgment being derived. A function's call and the frame around a whole search have none.
    goal: Option<Judgment>,
    recorded: bool,
    /// The nearest place in the program, for judgments that have none of their own.
    place: Place,
    site: Option<&'static Site>,
    rule: Option<&'static RuleText>,
    pub premises: Vec<Rc<Derivation>>,
    conditions: Vec<Condition>,
    attempts: Vec<FailedRule>,
    /// The rule that got furthest before it failed, and what it had derived.
    furthest: (Option<&'static Site>, Vec<Rc<Derivation>>),
    /// The most telling failure among the premises of all rules tried.
    pub failure: Option<Rc<Stuck>>,
    /// The derivations of premises that rules share.
    shared: Vec<(usize, Vec<Rc<Derivation>>)>,
}

fn top<R: Default>(action: impl FnOnce(&mut Frame) -> R) -> R {
    FRAMES.with_borrow_mut(|frames| frames.last_mut().map(action).unwrap_or_default())
}

fn pop() -> Frame {
    FRAMES.with_borrow_mut(Vec::pop).unwrap_or_default()
}

/// Evaluates inside a new frame and gives that back. What was derived before a limit is kept for the trace.
pub(super) fn within<R>(evaluate: impl FnOnce() -> R) -> (R, Frame) {
    let place = top(|frame| frame.place);
    let depth = FRAMES.with_borrow_mut(|frames| {
        frames.push(Frame { place, ..Frame::default() });
        frames.len()
    });
    let _unwound = Finally(|| {
        while FRAMES.with_borrow(Vec::len) >= depth {
            abandon(pop());
        }
    });
    let result = evaluate();
    (result, pop())
}

/// Leaves what a frame has derived in the trace, under its judgment with the output unknown.
fn abandon(mut frame: Frame) {
    match frame.goal.take() {
        Some(goal) if frame.recorded => attach([node(Inference::Rule, goal, frame)]),
        _ => attach(frame.premises),
    }
}

pub(super) fn attach(derivations: impl IntoIterator<Item = Rc<Derivation>>) {
    top(|frame| frame.premises.extend(derivations));
}

fn goal(notation: &'static Notation, operands: Vec<Option<Shown>>) -> Judgment {
    Judgment { notation, starred: false, operands }
}

/// A judgment is to be derived. Its outputs are not yet known.
pub fn open(notation: &'static Notation, operands: Vec<Option<Shown>>) {
    let around = top(|frame| frame.place);
    push(goal(notation, operands), around);
}

fn push(goal: Judgment, around: Place) {
    let place = crate::Show::place(&goal).or(around);
    let frame = Frame {
        goal: Some(goal),
        place,
        recorded: take_room(Detail::Everything),
        ..Frame::default()
    };
    FRAMES.with_borrow_mut(|frames| frames.push(frame));
}

/// Whether the open judgment needs a node of its own, so that its last premise cannot take its place.
pub fn is_recorded() -> bool {
    top(|frame| frame.recorded)
}

/// A last premise takes the place of the open judgment.
pub fn reopen(notation: &'static Notation, operands: Vec<Option<Shown>>) {
    push(goal(notation, operands), pop().place);
}

/// A rule's conclusion matches the inputs.
pub fn attempt(rule: &'static RuleText) {
    top(|frame| {
        (frame.rule, frame.site) = (Some(rule), Some(rule.site));
        frame.premises.clear();
        frame.conditions.clear();
    });
}

/// A side condition or binding holds.
pub fn condition(premise: usize, values: Values) {
    top(|frame| {
        frame
            .conditions
            .extend(frame.rule.map(|rule| Condition { text: rule.premises[premise], values }))
    });
}

/// How many derivations the current rule has gathered.
pub fn mark() -> usize {
    top(|frame| frame.premises.len())
}

/// The derivations since `mark` belong to a premise that later rules share.
pub fn keep(key: usize, mark: usize) {
    top(|frame| frame.shared.push((key, frame.premises[mark..].to_vec())));
}

/// The current rule uses a premise that an earlier one evaluated.
pub fn reuse(key: usize) {
    top(|frame| {
        let kept = frame.shared.iter().filter(|(shared, _)| *shared == key);
        frame.premises.extend(kept.flat_map(|(_, derivations)| derivations.iter().cloned()));
    });
}

/// The current rule fails at a premise: on ⊥, or with a result that does not fit, or with none.
pub fn refuse(premise: usize, values: Values, found: Option<Shown>, bottom: Option<Bottom>) {
    top(|frame| {
        if frame.premises.len() >= frame.furthest.1.len() {
            frame.furthest = (frame.site, frame.premises.clone());
        }
        let attempt = |rule: &RuleText| FailedRule {
            site: rule.site,
            premise: Condition { text: rule.premises[premise], values },
            found,
            bottom,
        };
        frame.attempts.extend(frame.rule.map(attempt));
    });
}

/// The current rule succeeds. The outputs fill the gaps among the operands.
pub fn close(outputs: Vec<Shown>) {
    let mut frame = pop();
    match frame.goal.take() {
        Some(goal) if frame.recorded => {
            attach([node(Inference::Rule, answered(goal, outputs), frame)])
        }
        _ => attach(frame.premises),
    }
}

fn answered(mut goal: Judgment, outputs: Vec<Shown>) -> Judgment {
    goal.operands
        .iter_mut()
        .filter(|operand| operand.is_none())
        .zip(outputs)
        .for_each(|(gap, output)| *gap = Some(output));
    goal
}

fn node(kind: Inference, conclusion: Judgment, frame: Frame) -> Rc<Derivation> {
    let rule = match (kind, frame.site) {
        (Inference::Rule, Some(site)) => site.name.into(),
        (_, Some(site)) => format!("{} {}", site.owner, site.name).into(),
        (Inference::Sequence, None) => format!("{}*", conclusion.notation.name).into(),
        (_, None) => conclusion.notation.name.into(),
    };
    let Frame { site, conditions, premises, .. } = frame;
    Rc::new(Derivation {
        kind,
        rule,
        conclusion,
        conditions,
        site,
        place: Place::NONE,
        premises: Deep::new(premises),
    })
}

/// No rule applies.
pub fn stuck() {
    let depth = FRAMES.with_borrow(Vec::len);
    let mut frame = pop();
    let Some(goal) = frame.goal.clone() else { return };
    let own = Rc::new(Stuck {
        goal,
        attempts: std::mem::take(&mut frame.attempts),
        place: frame.place,
        depth,
    });
    blame(Stuck::more_telling(frame.failure.take(), own));
    (frame.site, frame.premises) = std::mem::take(&mut frame.furthest);
    frame.conditions.clear();
    abandon(frame);
}

pub(super) fn blame(failure: Rc<Stuck>) {
    top(|frame| frame.failure = Some(Stuck::more_telling(frame.failure.take(), failure)));
}

/// Joins the steps of a closure into one node, and remembers why the last configuration is final.
pub(super) fn sequence(
    notation: &'static Notation,
    (operands, outputs): (Vec<Option<Shown>>, Vec<Shown>),
    mut frame: Frame,
) {
    frame.failure.take().into_iter().for_each(blame);
    if DETAIL.get() == Some(Detail::Everything) {
        attach([node(
            Inference::Sequence,
            answered(Judgment { notation, starred: true, operands }, outputs),
            frame,
        )]);
    } else {
        attach(frame.premises);
    }
}

/// Drops the derivations since `mark`.
pub(super) fn rewind(mark: usize) {
    top(|frame| frame.premises.truncate(mark));
}

/// Forgets why earlier steps' rejected rules failed.
pub(super) fn forget_failure() {
    top(|frame| frame.failure = None);
}

/// A semantic function takes one of its clauses.
#[cold]
pub fn clause(site: &'static Site) {
    top(|frame| {
        if frame.recorded && frame.goal.is_none() {
            frame.site.get_or_insert(site);
        }
    });
}

/// Calls a semantic function for a trace. Inside a rule a call is only a side condition, and gets no node.
#[cold]
#[inline(never)]
pub fn call<R>(
    notation: &'static Notation,
    body: impl FnOnce() -> R,
    operands: impl FnOnce(&R) -> Vec<Option<Shown>>,
) -> R {
    if top(|frame| frame.goal.is_some()) || !take_room(Detail::Everything) {
        return body();
    }
    let (result, frame) = within(|| {
        top(|frame| frame.recorded = true);
        body()
    });
    attach([node(Inference::Clause, goal(notation, operands(&result)), frame)]);
    result
}
