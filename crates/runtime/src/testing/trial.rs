//! One case of a property.

use super::Counterexample;
use super::declaration::{Draw, Drawn};
use super::subject::Subject;
use crate::limits::{Exceeded, Limits, steps_taken};
use crate::panics::{Unwound, catch};
use crate::search::{Purpose, afresh, testing};
use crate::site::Trail;
use crate::syntax::Tree;
use crate::syntax::binding::phrases;
use crate::syntax::drawing::Parts;
use crate::watch::hooks::{Heard, listen};
use crate::{Case, Printer, Random, Shown, Span};

/// The steps that drawing or printing a case may take.
const CLERICAL_STEPS: u64 = 1_000_000;
const VALUE_BYTES: usize = 4000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    /// It is drawn, and its claim is not yet evaluated.
    Open,
    /// The hypothesis does not hold of it.
    Unmet,
    /// No text stands for its phrases.
    Unwritten,
    Holds,
    False,
    Panics(String),
    Undecided,
    Vacuous,
}

pub(super) struct Trial {
    pub truth: Truth,
    /// All choices that were made, with the parts that they drew.
    pub choices: Vec<u32>,
    pub spans: Vec<Span>,
    pub size: usize,
    /// The parameters that are known by their trees, and the choices that drew the others.
    pub trees: Vec<Tree>,
    pub other_choices: Vec<u32>,
    /// The steps of the hypothesis.
    pub steps: u64,
    /// What the hypothesis reached, and what the claim did.
    pub trails: [Trail; 2],
    drawn: Option<Drawn>,
    cases: Vec<Case>,
}

/// There is no limit on time, so that a verdict does not depend on the machine.
fn within<R>(steps: u64, call: impl FnOnce() -> R) -> Result<R, Truth> {
    let limits = Limits { steps, time: None, stack: 256 << 20, ..Limits::default() };
    match catch(|| limits.run(call)) {
        Ok(result) => result.map_err(|_: Exceeded| Truth::Undecided),
        Err(Unwound::Vacuous) => Err(Truth::Vacuous),
        Err(Unwound::Panic(message)) => Err(Truth::Panics(message)),
    }
}

/// A generator or a hypothesis tries relations on many phrases, and to explain each failure would take most of its time.
fn unexplained<R>(steps: u64, call: impl FnOnce() -> R) -> Result<R, Truth> {
    within(steps, || afresh(Purpose::First, call))
}

impl Trial {
    /// Draws a case, with these trees if there are any, and runs its hypothesis for at most so many steps.
    pub fn draw(subject: &Subject, trees: &[Tree], mut random: Random, steps: u64) -> Trial {
        let (size, mut draw) = (random.size(), Draw::new(&mut random, &subject.are_trees, trees));
        let drawn = unexplained(CLERICAL_STEPS, || match subject.declaration {
            Some(declaration) => (declaration.draw)(&mut draw),
            None => {
                let case = (subject.property.case)(draw.random);
                draw.choices = draw.random.choices().to_vec();
                let (values, case) = (case.values.clone(), std::cell::Cell::new(Some(case)));
                Drawn { values, cases: Box::new(move |_| Vec::from_iter(case.take())) }
            }
        });
        let Draw { trees, choices: other_choices, .. } = draw;
        let (cases, trail) = Trail::of(|| {
            let drawn = drawn.as_ref().map_err(Truth::clone)?;
            unexplained(steps, || testing(false, || ((drawn.cases)(false), steps_taken())))
        });
        let (truth, (cases, steps)) = match cases {
            Ok(found) => (if found.0.is_empty() { Truth::Unmet } else { Truth::Open }, found),
            Err(truth) => (truth, (Vec::new(), steps)),
        };
        let (choices, spans) = (random.choices().to_vec(), random.spans().to_vec());
        Trial {
            truth,
            choices,
            spans,
            size,
            trees,
            other_choices,
            steps,
            trails: [trail, Trail::default()],
            drawn: drawn.ok(),
            cases,
        }
    }

    /// Draws a case from old choices.
    pub fn replay(subject: &Subject, trees: &[Tree], choices: Vec<u32>, size: usize) -> Trial {
        Trial::draw(subject, trees, Random::replay(choices, size), subject.steps())
    }

    /// Evaluates the claim, for each result of the hypothesis.
    pub fn evaluated(mut self, subject: &Subject) -> Trial {
        let is_unwritten = |this: &Trial| {
            within(CLERICAL_STEPS, || subject.is_unwritten(&this.trees, this.fails())) == Ok(true)
        };
        if self.truth == Truth::Open && !is_unwritten(&self) {
            (self.truth, self.trails[1]) = Trail::of(|| self.truth_of_all(subject));
        }
        if self.truth == Truth::Open || self.fails() && is_unwritten(&self) {
            self.truth = Truth::Unwritten;
        }
        self
    }

    /// A case that fails is left first.
    fn truth_of_all(&mut self, subject: &Subject) -> Truth {
        let mut whole = Truth::Vacuous;
        for at in 0..self.cases.len() {
            match within(subject.steps(), || testing(false, &self.cases[at].holds)) {
                Ok(true) if whole == Truth::Vacuous => whole = Truth::Holds,
                Ok(true) | Err(Truth::Vacuous) => {}
                Err(Truth::Undecided) => whole = Truth::Undecided,
                failure => {
                    self.cases.swap(0, at);
                    return failure.err().unwrap_or(Truth::False);
                }
            }
        }
        whole
    }

    pub fn fails(&self) -> bool {
        matches!(self.truth, Truth::False | Truth::Panics(_))
    }

    pub fn fails_like(&self, other: &Trial) -> bool {
        std::mem::discriminant(&self.truth) == std::mem::discriminant(&other.truth)
    }

    /// Runs the hypothesis again, and hears how its rules fare.
    pub fn heard(&self) -> Heard {
        let watched = |drawn: &Drawn| {
            within(4 * self.steps + 1000, || listen(|| _ = (drawn.cases)(true))).ok()
        };
        self.drawn.as_ref().and_then(watched).unwrap_or_default()
    }

    /// The phrases in the values that were drawn.
    pub fn phrases(&self) -> Parts {
        let values = self.drawn.iter().flat_map(|own| &own.values);
        let all = || Parts::of(values.flat_map(|(_, own)| phrases(&**own)).collect());
        within(CLERICAL_STEPS, all).unwrap_or_else(|_| Parts::of(Vec::new()))
    }

    /// The phrases that the hypothesis computed.
    pub fn computed(&self) -> Vec<Tree> {
        let drawn =
            Vec::from_iter(self.drawn.iter().flat_map(|own| &own.values).map(|(name, _)| *name));
        let values = self
            .cases
            .iter()
            .take(4)
            .flat_map(|own| &own.values)
            .filter(|(name, _)| !drawn.contains(name));
        values.flat_map(|(_, own)| phrases(&**own)).collect()
    }

    pub fn counterexample(&self) -> Counterexample {
        let printed = |(name, value): &(&'static str, Shown)| {
            let mut out = Printer::new().with_tokens().at_most(VALUE_BYTES);
            if within(CLERICAL_STEPS, || value.show(&mut out)).is_err() {
                out.symbol("…");
            }
            (*name, out.into_tokens())
        };
        let panic =
            if let Truth::Panics(message) = &self.truth { Some(message.clone()) } else { None };
        let values = self
            .cases
            .first()
            .map(|own| &own.values)
            .or(self.drawn.as_ref().map(|own| &own.values));
        Counterexample { values: values.into_iter().flatten().map(printed).collect(), panic }
    }
}
