//! The graph of a program, and the REPL's walk through it.

use super::session::AnySession;
use super::{Context, Outcome, Problem, Severity, console};
use crate::Source;
use crate::graph::{Graph, Space};

/// The most configurations in a picture, and in a text, unless more are asked for.
pub(super) const DRAWN: usize = 200;
pub(super) const LISTED: usize = 100_000;

/// A program's first configuration. There is none if its errors have been reported.
fn start(
    session: &mut dyn AnySession,
    source: &Source,
    context: &mut Context,
) -> Outcome<Option<Space>> {
    match session.steps(source, context)? {
        Some(space) if !space.is_comparable() => {
            Err(Problem::usage("these configurations cannot be compared")
                .hint("derive `PartialEq` and `Hash` for their types, as `#[domain]` does"))
        }
        space => Ok(space),
    }
}

/// Explores a program, and reports it if there are more configurations than `most`.
pub(super) fn explore(
    session: &mut dyn AnySession,
    source: &Source,
    context: &mut Context,
    most: usize,
) -> Outcome<Option<Graph>> {
    let Some(space) = start(session, source, context)? else { return Ok(None) };
    let graph = context.limits.run(|| Graph::explore(space, most))?;
    if let Some(most) = graph.bound {
        let message =
            format!("the limit of {most} configurations was reached, so the graph is not complete");
        context.report(Problem::new(Severity::Limit, message).hint("`--states N` raises it"));
    }
    Ok(Some(graph))
}

/// The configurations that `/step` has passed, of which the last is the current one.
pub(super) struct Stroll {
    space: Space,
    way: Vec<usize>,
    width: usize,
}

impl Stroll {
    pub fn begin(
        session: &mut dyn AnySession,
        source: &Source,
        context: &mut Context,
        width: usize,
    ) -> Outcome<Option<Stroll>> {
        Ok(start(session, source, context)?.map(|space| Stroll { space, way: vec![0], width }))
    }

    fn current(&self) -> usize {
        self.way.last().copied().unwrap_or_default()
    }

    /// Goes back, or takes the step with a number, or with neither stays. Then it lists the steps from there.
    pub fn go(&mut self, wish: &str, context: &Context) -> Outcome<()> {
        let limits = context.limits;
        match wish {
            "" => {}
            "back" if self.way.len() == 1 => {
                return Err(Problem::usage("this is the first configuration"));
            }
            "back" => _ = self.way.pop(),
            number => {
                let (steps, _) = limits.run(|| self.space.steps(self.current()))?;
                let chosen = number
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| steps.get(number.checked_sub(1)?));
                let none = || {
                    Problem::usage(format!("there is no step {number}"))
                        .hint("`/step` lists the steps")
                };
                self.way.push(chosen.ok_or_else(none)?.1);
            }
        }
        let (at, width) = (self.current(), self.width);
        let (steps, fate) = limits.run(|| self.space.steps(at))?;
        console::line(self.space.show(at).abridged(width));
        for (number, (label, to)) in (1..).zip(steps) {
            console::line(format_args!(
                "{number:>3} ⇒ {}  [{}]",
                self.space.show(to).abridged(width),
                self.space.label(label)
            ));
        }
        self.space
            .remark(at, &fate, width)
            .into_iter()
            .for_each(|remark| console::line(format_args!("    {remark}")));
        Ok(())
    }
}
