//! What generated code calls while it is watched. Each open judgment or call has a frame on a stack.

mod circle;
mod listening;

pub(crate) use circle::circle;
pub use circle::probe;
pub use listening::differ;
pub(crate) use listening::{Heard, listen};

use super::derivation::{Condition, Derivation, Inference, Judgment, Notation, Steps};
use super::stuck::{FailedRule, Stuck};
use super::{Detail, FRAMES, ROOM, RuleText, records_rules, take_room};
use crate::limits::{Deep, Finally};
use crate::{Bottom, Place, Show, Shown, Site};
use std::rc::Rc;

/// The values of a premise's variables.
pub type Values = Vec<(&'static str, Shown)>;

#[derive(Default)]
pub(crate) struct Frame {
    /// The judgment being derived. A function's call and the frame around a whole search have none.
    goal: Option<Judgment>,
    recorded: bool,
    /// Whether it has given a result already.
    gave: bool,
    /// The room in the trace before it was opened, and after.
    room: [Room; 2],
    /// The nearest place in the program, for judgments that have none of their own.
    place: Place,
    site: Option<&'static Site>,
    rule: Option<&'static RuleText>,
    pub premises: Vec<Rc<Derivation>>,
    conditions: Vec<Condition>,
    attempts: Vec<FailedRule>,
    /// The rule that got furthest before it failed, with what it had derived and the conditions that held.
    furthest: Option<(FailedRule, Proof, Vec<Condition>)>,
    /// The most telling failure among the premises of all rules tried.
    pub failure: Option<Rc<Stuck>>,
    /// Whether that arose in the item that is being tried.
    has_new_failure: bool,
    /// The derivations of premises that are evaluated only once.
    shared: Vec<(usize, Proof)>,
    landmark: circle::Landmark,
}

/// How many more nodes may be recorded, and whether one was refused.
type Room = (usize, bool);

/// How far the open rule has got.
#[derive(Clone, Copy)]
pub struct Mark {
    premises: usize,
    conditions: usize,
    room: Room,
}

/// Some derivations, with the room that they take and whether any of their nodes were left out.
pub(crate) struct Proof(Vec<Rc<Derivation>>, Room);

impl Proof {
    pub fn derivations(&self) -> &[Rc<Derivation>] {
        &self.0
    }
}

fn top<R: Default>(action: impl FnOnce(&mut Frame) -> R) -> R {
    FRAMES.with_borrow_mut(|frames| frames.last_mut().map(action).unwrap_or_default())
}

fn pop() -> Frame {
    FRAMES.with_borrow_mut(Vec::pop).unwrap_or_default()
}

/// A frame to stand within another.
fn inner(around: &mut Frame) -> Frame {
    Frame { place: around.place, landmark: around.landmark.clone(), ..Frame::default() }
}

/// Evaluates inside a new frame and gives that back. What was derived before a limit is kept for the trace.
pub(crate) fn within<R>(evaluate: impl FnOnce() -> R) -> (R, Frame) {
    let frame = top(inner);
    let depth = FRAMES.with_borrow_mut(|frames| {
        frames.push(frame);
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
        Some(goal) if frame.recorded => attach([Rc::new(node(Inference::Rule, goal, &frame))]),
        _ => attach(frame.premises),
    }
}

pub(crate) fn attach(derivations: impl IntoIterator<Item = Rc<Derivation>>) {
    top(|frame| frame.premises.extend(derivations));
}

fn goal(notation: &'static Notation, operands: Vec<Option<Shown>>) -> Judgment {
    Judgment { notation, steps: Steps::One, operands }
}

/// A judgment with its outputs.
pub fn judgment(
    notation: &'static Notation,
    operands: Vec<Option<Shown>>,
    outputs: Vec<Shown>,
) -> Judgment {
    answered(goal(notation, operands), outputs)
}

/// A judgment is to be derived. Its outputs are not yet known.
pub fn open(notation: &'static Notation, operands: Vec<Option<Shown>>) {
    push(goal(notation, operands), top(inner));
}

fn push(goal: Judgment, frame: Frame) {
    let (place, before) = (goal.place().or(frame.place), ROOM.get());
    let recorded = take_room(Detail::Everything);
    FRAMES.with_borrow_mut(|frames| {
        frames.push(Frame {
            goal: Some(goal),
            place,
            recorded,
            room: [before, ROOM.get()],
            ..frame
        })
    });
}

/// Whether the open judgment needs a node of its own, so that its last premise cannot take its place.
pub fn is_recorded() -> bool {
    top(|frame| frame.recorded)
}

/// A last premise takes the place of the open judgment.
pub fn reopen(notation: &'static Notation, operands: Vec<Option<Shown>>) {
    let mut old = pop();
    push(goal(notation, operands), Frame { gave: old.gave, ..inner(&mut old) });
}

/// A rule's conclusion matches the inputs.
pub fn attempt(rule: &'static RuleText) {
    top(|frame| {
        (frame.rule, frame.site) = (Some(rule), Some(rule.site));
        frame.premises.clear();
        frame.conditions.clear();
        ROOM.set(frame.room[1]);
    });
}

/// A side condition, a binding or a negated premise holds.
pub fn condition(premise: usize, values: Values) {
    top(|frame| frame.conditions.extend(frame.rule.map(|rule| rule.premise(premise, values))));
}

/// Where the open rule is now.
pub fn mark() -> Mark {
    let (premises, conditions) = top(|frame| (frame.premises.len(), frame.conditions.len()));
    Mark { premises, conditions, room: ROOM.get() }
}

/// What has been derived since a mark.
pub(crate) fn since(mark: Mark) -> Proof {
    let (left, refused) = ROOM.get();
    Proof(
        top(|frame| frame.premises[mark.premises..].to_vec()),
        (mark.room.0.saturating_sub(left), refused),
    )
}

/// Drops that, and frees its room.
pub fn rewind(mark: Mark) {
    ROOM.set(mark.room);
    top(|frame| {
        frame.premises.truncate(mark.premises);
        frame.conditions.truncate(mark.conditions);
    });
}

/// Uses derivations again, if there is room for them.
pub(crate) fn replay(Proof(derivations, (size, is_cut)): &Proof) {
    let (left, refused) = ROOM.get();
    ROOM.set((left.saturating_sub(*size), refused || *is_cut || *size > left));
    attach(derivations.iter().filter(|_| *size <= left).cloned());
}

/// The derivations since `mark` belong to a premise that will not be evaluated again.
pub fn keep(key: usize, mark: Mark) {
    let proof = since(mark);
    top(|frame| frame.shared.push((key, proof)));
}

/// The current rule uses such a premise.
pub fn reuse(key: usize) {
    let shared = top(|frame| std::mem::take(&mut frame.shared));
    shared.iter().filter(|(own, _)| *own == key).for_each(|(_, proof)| replay(proof));
    top(|frame| frame.shared = shared);
}

/// The current rule fails at a premise: on ⊥, or with a result that does not fit, or with none.
pub fn refuse(stage: usize, values: Values, found: Option<Shown>, bottom: Option<Bottom>) {
    let (Some(rule), room) = top(|frame| (frame.rule, frame.room[1])) else { return };
    listening::refused(rule.site, stage);
    let failed =
        FailedRule { site: rule.site, stage, premise: rule.premise(stage, values), found, bottom };
    let proof = is_recorded().then(|| since(Mark { premises: 0, conditions: 0, room }));
    top(|frame| {
        let is_furthest = |proof: &Proof| {
            frame
                .furthest
                .as_ref()
                .is_none_or(|(its, other, _)| (proof.0.len(), stage) >= (other.0.len(), its.stage))
        };
        if let Some(proof) = proof.filter(is_furthest) {
            frame.furthest = Some((failed.clone(), proof, frame.conditions.clone()));
        }
        // Of the ways in which one rule fails, the first that got furthest is told.
        match frame.attempts.last_mut().filter(|last| std::ptr::eq(last.site, rule.site)) {
            Some(last) if last.stage < stage => *last = failed,
            Some(_) => {}
            None => frame.attempts.push(failed),
        }
    });
}

/// A premise of the current rule fails for one item.
pub(crate) fn item_fails(at: usize, count: usize) {
    top(|frame| {
        let note = frame.rule.map(|rule| (rule.site, at + 1, count));
        frame
            .failure
            .iter()
            .filter(|_| frame.has_new_failure)
            .for_each(|failure| failure.items.borrow_mut().extend(note));
    });
}

/// A premise of the current rule is tried for one item.
pub(crate) fn item_begins() {
    top(|frame| frame.has_new_failure = false);
}

/// The current rule gives the last result. The outputs fill the gaps among the operands.
pub fn close(outputs: Vec<Shown>) {
    conclude(&pop(), outputs);
}

fn conclude(frame: &Frame, outputs: Vec<Shown>) {
    listening::concluded(frame.site, frame.goal.as_ref(), &outputs);
    match &frame.goal {
        Some(goal) if frame.recorded => {
            attach([Rc::new(node(Inference::Rule, answered(goal.clone(), outputs), frame))])
        }
        _ => attach(frame.premises.iter().cloned()),
    }
}

/// The current rule gives a result that may not be the last. It is closed for as long as the search goes on from there.
pub fn suspend<E>(outputs: Vec<Shown>, give: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
    let (mut frame, mark) = (Box::new(pop()), mark());
    frame.gave = true;
    conclude(&frame, outputs);
    give()?;
    rewind(mark);
    FRAMES.with_borrow_mut(|frames| frames.push(*frame));
    Ok(())
}

fn answered(mut goal: Judgment, outputs: Vec<Shown>) -> Judgment {
    goal.operands
        .iter_mut()
        .filter(|operand| operand.is_none())
        .zip(outputs)
        .for_each(|(gap, output)| *gap = Some(output));
    goal
}

fn node(kind: Inference, conclusion: Judgment, frame: &Frame) -> Derivation {
    let rule = match (kind, frame.site) {
        (Inference::Rule, Some(site)) => site.name.into(),
        (_, Some(site)) => format!("{} {}", site.owner, site.name).into(),
        (Inference::Sequence, None) => format!("{}*", conclusion.notation.name).into(),
        (_, None) => conclusion.notation.name.into(),
    };
    let (conditions, premises) = (frame.conditions.clone(), Deep::new(frame.premises.clone()));
    Derivation {
        kind,
        rule,
        conclusion,
        conditions,
        failed: None,
        site: frame.site,
        place: Place::NONE,
        premises,
    }
}

/// No further rule applies.
pub fn stuck() {
    let (depth, furthest) = (FRAMES.with_borrow(Vec::len), top(|frame| frame.furthest.take()));
    if let Some((_, proof, _)) = &furthest {
        rewind(Mark { premises: 0, conditions: 0, room: top(|frame| frame.room[1]) });
        replay(proof);
    }
    let mut frame = pop();
    let Some(goal) = frame.goal.take().filter(|_| !frame.gave) else {
        return ROOM.set(frame.room[0]);
    };
    listening::stuck(&goal);
    let own = Stuck {
        goal: goal.clone(),
        attempts: std::mem::take(&mut frame.attempts),
        place: frame.place,
        depth,
        items: Default::default(),
    };
    blame(Stuck::more_telling(frame.failure.take(), Rc::new(own)));
    let failed = furthest.map(|(failed, _, conditions)| {
        (frame.site, frame.conditions) = (Some(failed.site), conditions);
        failed.premise
    });
    match frame.recorded {
        true => attach([Rc::new(Derivation { failed, ..node(Inference::Rule, goal, &frame) })]),
        false => attach(frame.premises),
    }
}

pub(crate) fn blame(failure: Rc<Stuck>) {
    top(|frame| {
        let telling = Stuck::more_telling(frame.failure.take(), failure.clone());
        frame.has_new_failure |= Rc::ptr_eq(&telling, &failure);
        frame.failure = Some(telling);
    });
}

/// Joins the steps of a closure into one node, and remembers why the last configuration is final.
pub(crate) fn sequence(
    notation: &'static Notation,
    steps: Steps,
    (operands, outputs): (Vec<Option<Shown>>, Vec<Shown>),
    mut frame: Frame,
) {
    frame.failure.take().into_iter().for_each(blame);
    if records_rules() {
        attach([Rc::new(node(
            Inference::Sequence,
            answered(Judgment { notation, steps, operands }, outputs),
            &frame,
        ))]);
    } else {
        attach(frame.premises);
    }
}

/// Forgets why earlier steps' rejected rules failed.
pub(crate) fn forget_failure() {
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
    attach([Rc::new(node(Inference::Clause, goal(notation, operands(&result)), &frame))]);
    result
}
