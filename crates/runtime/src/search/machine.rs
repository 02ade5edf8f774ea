//! The closures of a relation whose output is its inputs.

use super::roots::{Purpose, purpose};
use super::{Flow, Last, Results, Sameness, Sink, each, foremost, give, tables};
use crate::Shown;
use crate::watch::hooks::{self, Proof};
use crate::watch::{self, Notation, Steps};
use std::collections::VecDeque;

/// The operands of the judgment that leads to a state: those known at the start, and the others.
type Operands<'a, T> = &'a dyn Fn(&T) -> (Vec<Option<Shown>>, Vec<Shown>);

pub struct Machine<'a, const WATCHED: bool, T, F> {
    notation: &'static Notation,
    sameness: Sameness<T>,
    /// Whether no state has two successors.
    is_single: bool,
    /// Makes a result of a state.
    finish: fn(T) -> T,
    operands: Operands<'a, T>,
    step: F,
}

/// The state that another was reached from, and the derivation of that step.
type Link = Option<Box<(usize, Proof)>>;

impl<'a, const WATCHED: bool, T: Clone, F: Fn(&T, Sink<T>) -> Last<T>> Machine<'a, WATCHED, T, F> {
    #[inline(always)]
    pub fn new(
        notation: &'static Notation,
        sameness: Sameness<T>,
        is_single: bool,
        finish: fn(T) -> T,
        operands: Operands<'a, T>,
        step: F,
    ) -> Self {
        Machine { notation, sameness, is_single, finish, operands, step }
    }

    /// The states that have no successor, the deepest choice varying first.
    ///
    /// The first is found without keeping any state. Only if more are wanted is the way gone again, and remembered.
    #[inline]
    pub fn normal_forms(&self, start: T, sink: Sink<T>) -> Last<T> {
        let is_exhaustive = purpose() == Purpose::All || tables::is_settling();
        if self.is_single || !is_exhaustive {
            let (mark, run) =
                (WATCHED.then(hooks::mark), || self.first_run(start.clone(), is_exhaustive));
            let (end, forked) = if WATCHED {
                let ((end, forked), frame) = hooks::within(run);
                (end.map(|end| self.concluded(end, Steps::All, frame)), forked)
            } else {
                let (end, forked) = run();
                (end.map(self.finish), forked)
            };
            if !forked {
                return Ok(end);
            }
            end.map_or(Ok(()), |end| give(sink, end))?;
            mark.into_iter().for_each(hooks::rewind);
        }
        self.explore(start, Steps::All, sink).map(|()| None)
    }

    /// The states that any number of steps lead to, the nearest first.
    pub fn reachable(&self, start: T, sink: Sink<T>) -> Last<T> {
        self.explore(start, Steps::Any, sink).map(|()| None)
    }

    /// Where the first steps end, unless they are seen to go round, and whether there may have been others.
    #[inline(always)]
    fn first_run(&self, mut current: T, is_exhaustive: bool) -> (Option<T>, bool) {
        // Brent's method: each state is compared with the one after the last power of two.
        let (mut forked, mut landmark, mut count) = (false, None, 0_u64);
        loop {
            let mark = WATCHED.then(|| {
                hooks::forget_failure();
                hooks::mark()
            });
            let Some((next, is_open)) =
                tables::apart(|| foremost(|sink| (self.step)(&current, sink)))
            else {
                mark.into_iter().for_each(hooks::rewind);
                return (Some(current), forked);
            };
            (current, forked) = (next, forked || is_open);
            if let Some(comparer) = self.sameness.filter(|_| forked || is_exhaustive) {
                if landmark.as_ref().is_some_and(|landmark| (comparer.equal)(landmark, &current)) {
                    return (None, forked);
                }
                count += 1;
                if count.is_power_of_two() {
                    landmark = Some(current.clone());
                }
            }
        }
    }

    /// The result for a state, whose steps the frame holds.
    fn concluded(&self, state: T, steps: Steps, frame: hooks::Frame) -> T {
        let result = (self.finish)(state);
        hooks::sequence(self.notation, steps, (self.operands)(&result), frame);
        result
    }

    /// Visits each state once.
    fn explore(&self, start: T, steps: Steps, sink: Sink<T>) -> Flow {
        let (mut seen, mut links) = (Results::new(self.sameness), Vec::<Link>::new());
        let mut waiting = VecDeque::from([(start, None)]);
        while let Some((state, link)) = waiting.pop_front() {
            let (at, true) = seen.add(state) else { continue };
            links.extend(WATCHED.then_some(link));
            if steps == Steps::Any {
                self.deliver(&seen[at], steps, &links, sink)?;
                waiting.extend(self.successors(&seen[at], at));
                continue;
            }
            // That no rule applies is a negation, which no incomplete table may decide.
            let next = tables::apart(|| self.successors(&seen[at], at));
            if next.is_empty() {
                self.deliver(&seen[at], steps, &links, sink)?;
            }
            next.into_iter().rev().for_each(|next| waiting.push_front(next));
        }
        Ok(())
    }

    fn successors(&self, state: &T, at: usize) -> Vec<(T, Link)> {
        let mut all = Vec::new();
        let mut search = |mark: Option<hooks::Mark>| {
            _ = each(|sink| (self.step)(state, sink), &mut |next| {
                all.push((
                    next,
                    mark.filter(|_| watch::is_recording())
                        .map(|mark| Box::new((at, hooks::since(mark)))),
                ));
                Ok(())
            });
            mark.into_iter().for_each(hooks::rewind);
        };
        if WATCHED {
            hooks::within(|| search(Some(hooks::mark())));
        } else {
            search(None);
        }
        all
    }

    /// Gives the state that was seen last.
    fn deliver(&self, state: &T, steps: Steps, links: &[Link], sink: Sink<T>) -> Flow {
        if !WATCHED {
            return give(sink, (self.finish)(state.clone()));
        }
        let (mark, last) = (hooks::mark(), links.last().and_then(Option::as_deref));
        let way: Vec<_> =
            std::iter::successors(last, |(from, _)| links[*from].as_deref()).collect();
        let ((), frame) =
            hooks::within(|| way.iter().rev().for_each(|(_, proof)| hooks::replay(proof)));
        give(sink, self.concluded(state.clone(), steps, frame))?;
        hooks::rewind(mark);
        Ok(())
    }
}
