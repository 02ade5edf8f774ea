//! The REPL's walk through the graph of a program.

use crate::Source;
use crate::driver::graphs::start;
use crate::driver::session::AnySession;
use crate::driver::{Context, Outcome, Problem, console};
use crate::graph::Space;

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
