//! The static checks of Algebraic Prosoft, through the `semantics` program.

mod accepted;
mod bounds;
mod cases;
mod faults;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;
use support::{Ran, feed, prototype};

/// Runs the prototype with a text on its standard input.
fn semantics(arguments: &[&str], input: &str) -> Ran {
    feed(&mut prototype(arguments), input)
}

/// What a command says of a program.
struct Report {
    status: i32,
    results: Value,
    /// Each as `line:column severity: message`.
    problems: Vec<String>,
    notes: String,
}

impl Report {
    fn of(output: &Ran) -> Report {
        let json: Value = serde_json::from_str(&output.out).unwrap();
        let problems = json["problems"].as_array().unwrap();
        let line = |problem: &Value| {
            let text = |key: &str| problem[key].as_str().unwrap().to_owned();
            let (line, column) = (&problem["line"], &problem["column"]);
            format!("{line}:{column} {}: {}", text("severity"), text("message"))
        };
        Report {
            status: output.status.unwrap(),
            results: json["results"].clone(),
            problems: problems.iter().map(line).collect(),
            notes: problems.iter().map(|problem| problem["notes"].to_string()).collect(),
        }
    }
}

/// It shares the first line with a test's program, whose lines therefore count from 1.
const NATS: &str = "specification Nats sort Nat operations z : -> Nat  s : Nat -> Nat \
    plus : Nat, Nat -> Nat equations plus(z, n) = n  plus(s(m), n) = s(plus(m, n)) end";

/// Gives a program, after `Nats`, to `check` or `run`.
fn ask(command: &str, program: &str) -> Report {
    let text = format!("{NATS} {program}");
    Report::of(&semantics(&[command, "--json", "--lang", "prosoft", "-"], &text))
}

/// Asserts all that `check` finds, and that it fails exactly if there is an error.
#[track_caller]
fn finds(program: &str, expected: &[&str]) -> Report {
    let report = ask("check", program);
    assert_eq!(report.problems, expected);
    assert_eq!(report.status, i32::from(expected.iter().any(|line| line.contains(" error: "))));
    report
}

/// A specification `T` that includes `Nats`, with its operations on line 2 and its equations from line 3.
fn spec(operations: &str, equations: &str) -> String {
    format!("specification T include Nats operations\n{operations} equations\n{equations}\nend\n")
}
