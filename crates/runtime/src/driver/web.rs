//! The prototype in a web page, where each instance of the module answers one request.

use super::request::{Reply, Request};
use super::{Language, Problem, Severity};
use crate::limits::{Exceeded, Limits, host};
use serde::Deserialize;
use serde_json::json;
use std::convert::Infallible;
use std::process::ExitCode;

#[derive(Deserialize)]
struct Question {
    request: Request,
    /// The evaluations that reached a limit in earlier instances.
    cut: Vec<(u32, Exceeded)>,
}

/// The whole of a prototype's `main`: reads the page's request, and gives it the outcome.
pub fn main(_version: &'static str, languages: Vec<Language>) -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        fail(Problem::new(Severity::Panic, crate::panics::describe(panic)))
    }));
    let Question { request, cut } = serde_json::from_slice(&host::question())
        .unwrap_or_else(|error| fail(Problem::usage(format!("cannot read the request: {error}"))));
    host::replay(cut);
    let unbounded = Limits { steps: u64::MAX, time: None, ..Limits::default() };
    let Err(exceeded) = unbounded.run::<Infallible>(|| answer(&request.answer(&languages, true)));
    fail(exceeded.into())
}

fn fail(problem: Problem) -> ! {
    answer(&problem.into())
}

/// The reply goes through its JSON, so that it is shown just as one from a process is.
fn answer(reply: &Reply) -> ! {
    let mut written = Vec::new();
    _ = reply.write(&mut written);
    let mut reader = serde_json::Deserializer::from_slice(&written);
    // The writer bounds a derivation's depth.
    reader.disable_recursion_limit();
    let outcome = strachey_math::Outcome::deserialize(&mut reader).expect("a reply is an outcome");
    let Reply { status, text, message, .. } = reply;
    let html = outcome.standalone_html();
    host::end(&json!({"status": status, "text": text, "message": message, "outcome": html}))
}
