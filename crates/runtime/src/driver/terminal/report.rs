//! The hidden command `report`, through which the book asks its questions in JSON.

use crate::driver::request::Request;
use crate::driver::{Language, Outcome, Problem, console};
use crate::limits::on_large_stack;
use crate::syntax::{grammar::Category, lint};
use crate::testing::{self, Counterexample, FIXED_SEED, Keeping, Plan, Report, Verdict};
use crate::{Property, Site, Token};
use serde_json::{Value, json};
use std::io;

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Questions {
    sandbox: bool,
    requests: Vec<Request>,
    properties: bool,
    /// Whether new counterexamples are kept.
    keeps: bool,
    coverage: bool,
    grammars: bool,
}

pub(super) fn answer(languages: &[Language]) -> Outcome<u8> {
    let questions: Questions = serde_json::from_reader(io::stdin().lock())
        .map_err(|error| Problem::usage(format!("cannot read the requests: {error}")))?;
    console::write(|out| {
        out.write_all(b"{\"outcomes\":[")?;
        for (number, request) in questions.requests.iter().enumerate() {
            out.write_all(if number == 0 { b"\n" } else { b",\n" })?;
            request.answer(languages, questions.sandbox).write(out)?;
        }
        let languages: Value = languages.iter().map(describe).collect();
        let properties: Value =
            if questions.properties { properties(questions.keeps) } else { json!([]) };
        let unreached: Value = if questions.coverage { unreached() } else { json!([]) };
        writeln!(out, "],\n\"languages\":{languages},")?;
        if questions.grammars {
            let warnings = on_large_stack(|| lint::warnings(&Category::all()));
            writeln!(out, "\"warnings\":{},", json!(warnings))?;
        }
        writeln!(out, "\"properties\":{properties},\n\"unreached\":{unreached}}}")
    });
    Ok(0)
}

fn describe(language: &Language) -> Value {
    let Language { name, title, extensions, semantics, .. } = language;
    json!({"name": name, "title": title, "extensions": extensions, "semantics": semantics})
}

fn properties(keeps: bool) -> Value {
    let describe = |report: Report| {
        let verdict = &report.verdict;
        let Verdict { property, seed, cases, undecided, vacuous, counterexample } = verdict;
        let binding = |(name, tokens): &(&str, Vec<Token>)| json!({"name": name, "tokens": tokens});
        let bindings = |found: &Counterexample| found.values.iter().map(binding).collect::<Value>();
        json!({
            "name": property.name, "file": property.chapter(), "line": property.line,
            "title": property.title, "refuted": property.refuted, "passed": verdict.passed(),
            "cases": cases, "undecided": undecided, "vacuous": vacuous, "seed": seed,
            "counterexample": counterexample.as_ref().map(bindings), "message": report.message(),
        })
    };
    let plan = Plan::quick(None, FIXED_SEED, if keeps { Keeping::Writes } else { Keeping::Reads });
    testing::reports(&Property::all(), plan, |_| {}).into_iter().map(describe).collect()
}

fn unreached() -> Value {
    let sites = Site::all().into_iter().filter(|site| !site.is_reached());
    let describe = |site: &Site| json!({"name": format!("{} {}", site.owner, site.name), "file": site.file(), "line": site.line});
    sites.map(describe).collect()
}
