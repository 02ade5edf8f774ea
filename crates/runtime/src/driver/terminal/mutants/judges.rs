//! Runs the tests once with nothing dropped, and then each mutant on those that it could change.

use super::count::Count;
use crate::driver::{Example, Language};
use crate::limits::capped;
use crate::mutants::{Mutant, Touched, survey};
use crate::{Property, testing};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// With a mutant, an example may take so many times the steps that it took without, and some more.
const SLOWDOWN: u64 = 10;
const SPARE_STEPS: u64 = 20_000;

pub(super) struct Tests<'a> {
    pub languages: &'a [Language],
    pub examples: Vec<&'static Example>,
    pub properties: Vec<&'static Property>,
    pub cases: Option<u64>,
    pub seed: u64,
}

pub(super) enum Fate {
    /// By the test that is described so.
    Noticed(String),
    /// No test could go another way.
    Unreached,
    Unnoticed,
}

/// A test, and how it went with nothing dropped.
struct Judge<T: 'static, R> {
    test: &'static T,
    result: R,
    touched: Touched,
    /// Quick tests are asked first.
    time: Duration,
}

/// With its verdict, and the steps of its longest evaluation.
type ExampleJudge = Judge<Example, (Result<(), String>, u64)>;

pub(super) struct Judges<'a> {
    tests: Tests<'a>,
    examples: Vec<ExampleJudge>,
    properties: Vec<Judge<Property, bool>>,
    /// The tests that fail as the chapters stand.
    pub failing: Vec<String>,
    /// Those that fail only by the mutable copies, which take more stack.
    pub unsure: Vec<String>,
}

impl<T, R> Judge<T, R> {
    fn new(test: &'static T, run: impl FnOnce() -> R) -> Self {
        let start = Instant::now();
        let (result, touched) = survey(run);
        Judge { test, result, touched, time: start.elapsed() }
    }
}

fn example_name(example: &Example) -> String {
    format!("the example at {}:{}", example.file, example.line)
}

fn property_name(property: &Property) -> String {
    format!("the property `{}` at {}:{}", property.name, property.chapter(), property.line)
}

impl<'a> Judges<'a> {
    pub fn survey(tests: Tests<'a>) -> Self {
        let Tests { languages, cases, seed, .. } = tests;
        let count = Count::new("tests", tests.examples.len() + tests.properties.len());
        let example = |own: &&'static Example| {
            count.one(|| Judge::new(*own, || capped(u64::MAX, || own.verify(languages))))
        };
        let mut examples: Vec<_> = tests.examples.iter().map(example).collect();
        let mut properties = on_all_cores(&tests.properties, |own| {
            count.one(|| apart(|| Judge::new(*own, || testing::passes(own, cases, seed))))
        });
        let (mut failing, mut unsure) = (Vec::new(), Vec::new());
        let mut sort = |passes, name| if passes { unsure.push(name) } else { failing.push(name) };
        for Judge { test, .. } in examples.iter().filter(|own| own.result.0.is_err()) {
            sort(test.verify(languages).is_ok(), example_name(test));
        }
        for Judge { test, .. } in properties.extract_if(.., |own| !own.result) {
            sort(apart(|| testing::passes(test, cases, seed)), property_name(test));
        }
        examples.sort_by_key(|own| own.time);
        properties.sort_by_key(|own| own.time);
        Judges { tests, examples, properties, failing, unsure }
    }

    /// What becomes of each mutant. A language belongs to its thread, so only properties run on all cores.
    pub fn fates(&self, mutants: &[&'static Mutant]) -> Vec<Fate> {
        let count = Count::new("mutants, by examples", mutants.len());
        let mut fates: Vec<Fate> =
            mutants.iter().map(|own| count.one(|| self.by_examples(own))).collect();
        drop(count);
        let left: Vec<usize> =
            (0..fates.len()).filter(|at| !matches!(fates[*at], Fate::Noticed(_))).collect();
        let count = Count::new("mutants left, by properties", left.len());
        let (properties, Tests { cases, seed, .. }) = (&self.properties, &self.tests);
        let later = on_all_cores(&left, |at| {
            let mutant = mutants[*at];
            let notices = |own: &Judge<_, _>| {
                !apart(|| mutant.apply(|| testing::passes(own.test, *cases, *seed)))
            };
            count.one(|| fate(mutant, properties, notices, property_name))
        });
        for (at, fate) in left.into_iter().zip(later) {
            if !matches!(fate, Fate::Unreached) {
                fates[at] = fate;
            }
        }
        fates
    }

    fn by_examples(&self, mutant: &'static Mutant) -> Fate {
        let notices = |own: &ExampleJudge| {
            let (usual, steps) = &own.result;
            let steps = steps.saturating_mul(SLOWDOWN).saturating_add(SPARE_STEPS);
            let (verdict, _) =
                capped(steps, || mutant.apply(|| own.test.verify(self.tests.languages)));
            verdict.is_err() && verdict != *usual
        };
        fate(mutant, &self.examples, notices, example_name)
    }
}

fn fate<T, R>(
    mutant: &Mutant,
    judges: &[Judge<T, R>],
    notices: impl Fn(&Judge<T, R>) -> bool,
    name: fn(&T) -> String,
) -> Fate {
    let mut concerned = judges.iter().filter(|own| own.touched.has(mutant)).peekable();
    if concerned.peek().is_none() {
        return Fate::Unreached;
    }
    let first = concerned.find(|own| notices(own));
    first.map_or(Fate::Unnoticed, |own| Fate::Noticed(name(own.test)))
}

/// Does work on a new thread. The caches of an old one would change what a property's search sees, and so its cases.
fn apart<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    let done = std::thread::scope(|scope| scope.spawn(work).join());
    done.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// The results of some work for each item, in the items' order.
fn on_all_cores<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        taken.map_while(|at| Some((at, work(items.get(at)?)))).collect::<Vec<_>>()
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
    let mut results: Vec<(usize, R)> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(worker)).collect();
        let joined = workers.into_iter().map(|worker| worker.join());
        joined
            .flat_map(|done| done.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}
