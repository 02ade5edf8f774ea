//! The graph of a program.

use super::session::AnySession;
use super::{Context, Outcome, Problem, Severity};
use crate::Source;
use crate::graph::{Graph, Space};

/// The most configurations in a picture, and in a text, unless more are asked for.
pub(super) const DRAWN: usize = 200;
pub(super) const LISTED: usize = 100_000;

/// A program's first configuration. There is none if its errors have been reported.
pub(super) fn start(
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
