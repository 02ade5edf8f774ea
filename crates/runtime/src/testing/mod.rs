//! Runs properties on small and random cases, and shrinks their counterexamples.

mod corpus;
#[allow(missing_docs)]
pub(crate) mod declaration;
mod growth;
mod kept;
mod quality;
mod reduce;
mod run;
mod screen;
mod shrink;
mod subject;
mod traits;
mod trial;
mod verdict;

pub(crate) use run::{Keeping, Plan, QUICK_CASES, Report};
pub use verdict::{Counterexample, Verdict};

use crate::Property;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// The seed of `cargo test` and of the book, so that both are repeatable.
pub(crate) const FIXED_SEED: u64 = 1;

/// Tests a property. The same seed gives the same cases, and more cases only add to them. No file is read or written.
pub fn test(property: &'static Property, cases: u64, seed: u64) -> Verdict {
    run::run(property, Plan::quick(Some(cases), seed, Keeping::Never), &AtomicU64::new(0)).verdict
}

/// Whether a property behaves as declared.
pub(crate) fn passes(property: &'static Property, cases: Option<u64>, seed: u64) -> bool {
    let plan = Plan { shrinks: false, ..Plan::quick(cases, seed, Keeping::Reads) };
    run::run(property, plan, &AtomicU64::new(0)).verdict.passed()
}

/// Tests properties on as many threads as there are cores, and gives the verdicts in the same order.
pub fn test_all(properties: &[&'static Property], cases: u64, seed: u64) -> Vec<Verdict> {
    let reports = reports(properties, Plan::quick(Some(cases), seed, Keeping::Never), |_| {});
    reports.into_iter().map(|own| own.verdict).collect()
}

/// What happens while properties are tested.
pub(crate) enum Event<'a> {
    /// One is done, and so are all before it.
    Done(&'a Report),
    /// Time passes. These are being tested, and have had so many cases.
    Running(Vec<(&'static Property, u64)>),
}

/// The same by any plan. Those that wait share the time that is left.
pub(crate) fn reports(
    properties: &[&'static Property],
    plan: Plan,
    mut tell: impl FnMut(Event),
) -> Vec<Report> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let counts = Vec::from_iter(properties.iter().map(|_| AtomicU64::new(0)));
    let mut reports = Vec::from_iter(properties.iter().map(|_| None));
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        let (mut running, mut next, mut told) = (Vec::new(), 0, 0);
        while told < properties.len() {
            while running.len() < cores && next < properties.len() {
                let (at, sender, count, now) =
                    (next, sender.clone(), &counts[next], Instant::now());
                let rounds = (properties.len() - next + running.len()).div_ceil(cores) as u32;
                let plan = Plan {
                    deadline: plan
                        .deadline
                        .map(|end| now + end.saturating_duration_since(now) / rounds),
                    ..plan
                };
                // A thread of its own has no caches that another property has filled, which would change what is reached.
                scope.spawn(move || {
                    let work =
                        std::panic::AssertUnwindSafe(|| run::run(properties[at], plan, count));
                    // No one listens once another property has brought the run down.
                    _ = sender.send((at, std::panic::catch_unwind(work)));
                });
                running.push(at);
                next += 1;
            }
            match receiver.recv_timeout(Duration::from_millis(200)) {
                Ok((at, report)) => {
                    reports[at] =
                        Some(report.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
                    running.retain(|own| *own != at);
                }
                Err(_) => tell(Event::Running(
                    running
                        .iter()
                        .map(|at| (properties[*at], counts[*at].load(Ordering::Relaxed)))
                        .collect(),
                )),
            }
            while let Some(Some(report)) = reports.get(told) {
                tell(Event::Done(report));
                told += 1;
            }
        }
    });
    reports.into_iter().flatten().collect()
}

/// Tests a property as `cargo test` does, and fails the test unless it behaves as declared.
///
/// The variables `STRACHEY_CASES` and `STRACHEY_SEED` replace the usual number of cases and the fixed seed.
pub fn assert_holds(property: &'static Property) {
    let setting = |variable: &str| {
        let text = std::env::var(variable).ok()?;
        Some(text.parse().unwrap_or_else(|_| fail(&format!("{variable} is not a number"))))
    };
    let plan = Plan::quick(
        setting("STRACHEY_CASES"),
        setting("STRACHEY_SEED").unwrap_or(FIXED_SEED),
        Keeping::Writes,
    );
    let report = run::run(property, plan, &AtomicU64::new(0));
    if !report.verdict.passed() {
        fail(&format!("{}:{}: {}", property.chapter(), property.line, report.message()));
    }
}

/// Fails a test with a message that names the chapter's line, and no place in this crate.
pub(crate) fn fail(message: &str) -> ! {
    eprintln!("{message}");
    std::panic::resume_unwind(Box::new(message.to_owned()))
}
