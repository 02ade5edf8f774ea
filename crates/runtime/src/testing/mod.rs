//! Runs properties on random cases, and shrinks their counterexamples.

mod shrink;
mod trial;
mod verdict;

pub use verdict::{Counterexample, Verdict};

use crate::Property;
use crate::limits::on_large_stack;
use std::sync::atomic::{AtomicUsize, Ordering};
use trial::{Trial, Truth};

/// The seed of `cargo test` and of the book, so that both are repeatable.
pub(crate) const FIXED_SEED: u64 = 1;
/// The cases of each property under `cargo test` and in the book.
pub(crate) const QUICK_CASES: u64 = 100;
/// How many cases a property that is declared false may take to find its counterexample.
const SEARCH: u64 = 200_000;
/// The size of cases grows to this, and then starts again.
const LARGEST: usize = 40;

/// Tests a property. The same seed gives the same cases, and more cases only add to them.
pub fn test(property: &'static Property, cases: u64, seed: u64) -> Verdict {
    on_large_stack(|| try_cases(property, cases, seed))
}

fn try_cases(property: &'static Property, cases: u64, seed: u64) -> Verdict {
    let mut verdict =
        Verdict { property, seed, cases: 0, undecided: 0, vacuous: 0, counterexample: None };
    let mut seeds = fastrand::Rng::with_seed(seed);
    let wanted = if property.refuted { cases.max(SEARCH) } else { cases };
    // A handful of cases could be mostly undecided by chance.
    let is_unsure = |verdict: &Verdict| verdict.cases < QUICK_CASES && !verdict.is_mostly_decided();
    while verdict.cases < wanted || is_unsure(&verdict) {
        let size = 1 + verdict.cases as usize % LARGEST;
        let trial = Trial::fresh(property, seeds.u64(..), size);
        verdict.cases += 1;
        match trial.truth {
            Truth::Holds => {}
            Truth::Undecided => verdict.undecided += 1,
            Truth::Vacuous => verdict.vacuous += 1,
            Truth::False | Truth::Panics(_) => {
                verdict.counterexample = Some(shrink::shrink(property, trial).counterexample());
                break;
            }
        }
    }
    verdict
}

/// Tests properties on as many threads as there are cores, and gives the verdicts in the same order.
pub fn test_all(properties: &[&'static Property], cases: u64, seed: u64) -> Vec<Verdict> {
    let next = AtomicUsize::new(0);
    let work = || {
        let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let tested = taken.map_while(|at| Some((at, test(properties.get(at)?, cases, seed))));
        tested.collect::<Vec<_>>()
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut verdicts: Vec<(usize, Verdict)> = std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..threads.min(properties.len())).map(|_| scope.spawn(work)).collect();
        let joined = workers.into_iter().map(|worker| worker.join());
        joined
            .flat_map(|done| done.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    verdicts.sort_by_key(|(at, _)| *at);
    verdicts.into_iter().map(|(_, verdict)| verdict).collect()
}

/// Tests a property as `cargo test` does, and fails the test unless it behaves as declared.
///
/// The variables `STRACHEY_CASES` and `STRACHEY_SEED` replace the 100 cases and the fixed seed.
pub fn assert_holds(property: &'static Property) {
    let setting = |variable: &str, usual: u64| match std::env::var(variable) {
        Ok(text) => text.parse().unwrap_or_else(|_| fail(&format!("{variable} is not a number"))),
        Err(_) => usual,
    };
    let (cases, seed) =
        (setting("STRACHEY_CASES", QUICK_CASES), setting("STRACHEY_SEED", FIXED_SEED));
    let verdict = test(property, cases, seed);
    if !verdict.passed() {
        fail(&format!("{}:{}: {verdict}", property.chapter(), property.line));
    }
}

/// Fails a test with a message that names the chapter's line, and no place in this crate.
pub(crate) fn fail(message: &str) -> ! {
    eprintln!("{message}");
    std::panic::resume_unwind(Box::new(message.to_owned()))
}

/// Whether a property behaves as declared.
pub(crate) fn passes(property: &'static Property, cases: Option<u64>, seed: u64) -> bool {
    test(property, cases.unwrap_or(QUICK_CASES), seed).passed()
}
