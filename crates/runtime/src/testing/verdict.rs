//! How a property fared.

use crate::{Property, Token};
use std::fmt;

/// The outcome of testing one property.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The property.
    pub property: &'static Property,
    /// The seed that gives the same cases again.
    pub seed: u64,
    /// How many cases were tried. The smallest cases of a property with no hypothesis count only if one of them fails.
    pub cases: u64,
    /// How many of them reached a limit.
    pub undecided: u64,
    /// How many of them an assumption discarded.
    pub vacuous: u64,
    /// The last case, shrunk, if it failed.
    pub counterexample: Option<Counterexample>,
}

/// A case for which a property is false, or panics.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// Each variable with its value in concrete syntax.
    pub values: Vec<(&'static str, Vec<Token>)>,
    /// The place and message of the panic, if it was one.
    pub panic: Option<String>,
}

impl Counterexample {
    /// A line `name = value` for each variable.
    pub fn lines(&self) -> Vec<String> {
        let text = |tokens: &[Token]| {
            let mut out = crate::Printer::new();
            tokens.iter().fold(&mut out, |out, token| out.push(token.kind, &token.text));
            out.into_text()
        };
        self.values.iter().map(|(name, tokens)| format!("{name} = {}", text(tokens))).collect()
    }
}

impl Verdict {
    /// Whether the property behaved as declared.
    pub fn passed(&self) -> bool {
        match &self.counterexample {
            Some(counterexample) => self.property.refuted && counterexample.panic.is_none(),
            None => !self.property.refuted && self.is_mostly_decided() && !self.is_unsatisfied(),
        }
    }

    fn is_unsatisfied(&self) -> bool {
        self.cases == 0
            && super::declaration::Declaration::of(self.property)
                .is_some_and(|own| own.has_hypothesis)
    }

    pub(super) fn is_mostly_decided(&self) -> bool {
        2 * (self.undecided + self.vacuous) <= self.cases
    }
}

/// The title and the counts, and on further lines the counterexample or the reason for failure.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Verdict { property, seed, cases, undecided, vacuous, counterexample } = self;
        write!(f, "{}: ", property.title)?;
        let Some(counterexample) = counterexample else {
            write!(f, "{cases} cases")?;
            for (count, what) in [(undecided, "undecided"), (vacuous, "vacuous")] {
                if *count > 0 {
                    write!(f, ", {count} {what}")?;
                }
            }
            let reason = match () {
                _ if self.passed() => return Ok(()),
                _ if self.is_unsatisfied() => {
                    "nothing was found that satisfies its hypothesis: weaken that, or draw its parameters with `#[from]`"
                }
                _ if property.refuted => "it is declared false, but no counterexample was found",
                _ if undecided >= vacuous => {
                    "too many cases reached a limit: raise `steps`, or draw programs that end"
                }
                _ => "too many cases were discarded: draw cases that meet the assumptions",
            };
            return write!(f, " (seed {seed})\n    {reason}");
        };
        let what = match counterexample.panic {
            Some(_) => "panics",
            None if property.refuted => "false, as declared,",
            None => "false",
        };
        match cases {
            0 => write!(f, "{what} at a kept case")?,
            _ => write!(f, "{what} at case {cases} of seed {seed}")?,
        }
        let lines = counterexample.lines().into_iter().chain(counterexample.panic.clone());
        lines
            .map(|line| line.replace('\n', "\n    "))
            .try_for_each(|line| write!(f, "\n    {line}"))
    }
}
