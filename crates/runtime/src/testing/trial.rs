//! One case of a property.

use super::Counterexample;
use crate::limits::Limits;
use crate::panics::{Unwound, catch};
use crate::search::{Purpose, afresh};
use crate::{Printer, Property, Random, Shown, Span};

/// The steps of one case, unless the property says otherwise. Random programs often never end.
const STEPS: u64 = 20_000;
/// The steps that drawing or printing a case may take.
const CLERICAL_STEPS: u64 = 1_000_000;
const VALUE_BYTES: usize = 4000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    Holds,
    False,
    Panics(String),
    Undecided,
    Vacuous,
}

pub(super) struct Trial {
    pub truth: Truth,
    pub choices: Vec<u32>,
    pub spans: Vec<Span>,
    pub size: usize,
    values: Vec<(&'static str, Shown)>,
}

/// There is no limit on time, so that a verdict does not depend on the machine.
fn limits(steps: u64) -> Limits {
    Limits { steps, time: None, stack: 256 << 20, ..Limits::default() }
}

impl Trial {
    pub fn fresh(property: &Property, seed: u64, size: usize) -> Trial {
        Trial::new(property, Random::new(seed, size), |_| true)
    }

    /// Draws a case. If its choices are not `wanted`, it counts as vacuous and is not evaluated.
    pub fn new(
        property: &Property,
        mut random: Random,
        wanted: impl FnOnce(&[u32]) -> bool,
    ) -> Trial {
        let (size, mut values) = (random.size(), Vec::new());
        let evaluated = catch(|| {
            limits(CLERICAL_STEPS).run(|| {
                // A generator may try relations on many phrases, and to explain each failure would take most of its time.
                let case = afresh(Purpose::First, || (property.case)(&mut random));
                values = case.values;
                crate::assume(wanted(random.choices()));
                crate::search::testing(false, || {
                    limits(property.steps.unwrap_or(STEPS)).run(case.holds)
                })
            })?
        });
        let truth = match evaluated {
            Ok(Ok(true)) => Truth::Holds,
            Ok(Ok(false)) => Truth::False,
            Ok(Err(_)) => Truth::Undecided,
            Err(Unwound::Vacuous) => Truth::Vacuous,
            Err(Unwound::Panic(message)) => Truth::Panics(message),
        };
        Trial {
            truth,
            choices: random.choices().to_vec(),
            spans: random.spans().to_vec(),
            size,
            values,
        }
    }

    pub fn counterexample(self) -> Counterexample {
        let printed = |(name, value): (&'static str, Shown)| {
            let mut out = Printer::new().with_tokens().at_most(VALUE_BYTES);
            if !matches!(catch(|| limits(CLERICAL_STEPS).run(|| value.show(&mut out))), Ok(Ok(())))
            {
                out.symbol("…");
            }
            (name, out.into_tokens())
        };
        let panic = if let Truth::Panics(message) = self.truth { Some(message) } else { None };
        Counterexample { values: self.values.into_iter().map(printed).collect(), panic }
    }
}
