//! Configurations, which are numbered as they are found.

use crate::search::{self, Last, Purpose, Results, Sameness, Sink};
use crate::watch::{self, Detail, hooks};
use crate::{Lifted, Show, Shown};
use rustc_hash::FxHashMap;

/// The nodes of one step's derivation that its label can name.
const NODES: usize = 10_000;

type Stepper<T> = Box<dyn Fn(&T, Sink<T>) -> Last<T>>;

/// A relation as the steps from one configuration. `step::transitions(&c, &s)` gives it for a relation `step`.
pub struct Transitions<T> {
    states: Results<T>,
    finish: fn(T) -> T,
    show: fn(&T) -> Shown,
    step: Stepper<T>,
}

/// What becomes of a configuration.
#[derive(Clone)]
pub(crate) enum Fate {
    GoesOn,
    /// With its result.
    Final(Shown),
    /// With the reason.
    Stuck(String),
    Unexplored,
}

impl Fate {
    pub fn name(&self) -> &'static str {
        match self {
            Fate::GoesOn => "inner",
            Fate::Final(_) => "final",
            Fate::Stuck(_) => "stuck",
            Fate::Unexplored => "unexplored",
        }
    }
}

/// Transitions of any type, with the test that tells a final configuration from one that is stuck.
pub struct Space {
    states: Box<dyn States>,
    labels: Vec<String>,
    /// The label of each sequence of rules, by the addresses of their names.
    by_rules: FxHashMap<Vec<usize>, usize>,
}

trait States {
    fn len(&self) -> usize;
    fn is_comparable(&self) -> bool;
    fn show(&self, at: usize) -> Shown;
    /// The successors, each with the number that `label` gives while its derivation is open.
    fn successors(
        &mut self,
        at: usize,
        label: &mut dyn FnMut(hooks::Mark) -> usize,
    ) -> Vec<(usize, usize)>;
    fn ending(&self, at: usize) -> Fate;
}

impl<T: Clone + 'static> Transitions<T> {
    #[doc(hidden)]
    pub fn new(
        start: T,
        sameness: Sameness<T>,
        finish: fn(T) -> T,
        show: fn(&T) -> Shown,
        step: impl Fn(&T, Sink<T>) -> Last<T> + 'static,
    ) -> Self {
        let mut states = Results::new(sameness);
        states.add(start);
        Transitions { states, finish, show, step: Box::new(step) }
    }

    /// Says what the result is of a configuration that has no step. Where that is ⊥, it is stuck.
    pub fn ending<R: Show + 'static>(self, result: impl Fn(&T) -> Lifted<R> + 'static) -> Space {
        Space {
            states: Box::new((self, result)),
            labels: Vec::new(),
            by_rules: FxHashMap::default(),
        }
    }
}

impl<T: Clone, R: Show + 'static, F: Fn(&T) -> Lifted<R>> States for (Transitions<T>, F) {
    fn len(&self) -> usize {
        self.0.states.len()
    }

    fn is_comparable(&self) -> bool {
        self.0.states.is_comparable()
    }

    fn show(&self, at: usize) -> Shown {
        (self.0.show)(&(self.0.finish)(self.0.states[at].clone()))
    }

    fn successors(
        &mut self,
        at: usize,
        label: &mut dyn FnMut(hooks::Mark) -> usize,
    ) -> Vec<(usize, usize)> {
        let (own, mut all) = (&mut self.0, Vec::new());
        watch::record(Detail::Everything, NODES, || {
            search::afresh(Purpose::All, || {
                let mark = hooks::mark();
                _ = search::each(|sink| (own.step)(&own.states[at], sink), &mut |next| {
                    all.push((label(mark), next));
                    Ok(())
                });
            })
        });
        all.into_iter().map(|(label, next)| (label, own.states.add(next).0)).collect()
    }

    fn ending(&self, at: usize) -> Fate {
        let (own, result) = self;
        match result(&(own.finish)(own.states[at].clone())) {
            Ok(result) => Fate::Final(std::rc::Rc::new(result)),
            Err(bottom) => {
                let why = search::first(
                    || None,
                    || search::first_of(|sink| (own.step)(&own.states[at], sink)),
                );
                let cause = |bottom: crate::Bottom| bottom.cause().to_owned();
                // A ⊥ that a rule met says more than that no rule applies.
                let met = why.err().map(cause).filter(|cause| !cause.starts_with("no rule"));
                Fate::Stuck(met.unwrap_or_else(|| cause(bottom)))
            }
        }
    }
}

impl Space {
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    /// Whether a configuration can be known again.
    pub(crate) fn is_comparable(&self) -> bool {
        self.states.is_comparable()
    }

    pub(crate) fn show(&self, at: usize) -> Shown {
        self.states.show(at)
    }

    /// The rules of a step, the outermost first.
    pub(crate) fn label(&self, number: usize) -> &str {
        &self.labels[number]
    }

    /// The label and the end of each step from a configuration.
    pub(crate) fn steps(&mut self, at: usize) -> (Vec<(usize, usize)>, Fate) {
        let Space { states, labels, by_rules } = self;
        let mut key = Vec::new();
        let mut steps = states.successors(at, &mut |mark| {
            let proof = hooks::since(mark);
            key.clear();
            key.extend(crate::trace::rules(proof.derivations()).map(|name| name.as_ptr().addr()));
            by_rules.get(&key).copied().unwrap_or_else(|| {
                let label = crate::trace::listed(crate::trace::rules(proof.derivations()));
                let number = labels.iter().position(|own| *own == label).unwrap_or(labels.len());
                labels.extend((number == labels.len()).then_some(label));
                by_rules.insert(key.clone(), number);
                number
            })
        });
        let mut seen = rustc_hash::FxHashSet::default();
        steps.retain(|step| seen.insert(*step));
        let fate = if steps.is_empty() { states.ending(at) } else { Fate::GoesOn };
        (steps, fate)
    }
}
