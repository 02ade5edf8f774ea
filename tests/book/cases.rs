//! The programs of `tests/programs`. Each says in comments what it needs and gives:
//! `args`, the semantics to run it `by`, each line to `expect`, its `exit` status, and words that its message `says`.

use crate::{programs, semantics};
use serde_json::Value;

#[test]
fn programs_give_what_they_say() {
    let programs = programs();
    assert!(programs.len() > 20);
    for path in programs {
        let text = std::fs::read_to_string(&path).unwrap();
        let given = |key: &str| {
            text.lines()
                .filter_map(|line| line.strip_prefix(&format!("-- {key}: ")))
                .collect::<Vec<_>>()
        };
        let extra = shlex::split(&given("args").join(" ")).unwrap();
        let named: Vec<Vec<&str>> = given("by")
            .iter()
            .flat_map(|names| names.split(' '))
            .map(|by| vec!["--by", by])
            .collect();
        for by in if named.is_empty() { vec![Vec::new()] } else { named } {
            let arguments = [
                vec!["run", path.to_str().unwrap()],
                by,
                extra.iter().map(String::as_str).collect(),
            ]
            .concat();
            let ran = semantics(&arguments, "");
            let status = given("exit").first().map_or(0, |status| status.parse().unwrap());
            assert_eq!(
                (ran.status, ran.out.lines().collect()),
                (Some(status), given("expect")),
                "{arguments:?}: {}",
                ran.err
            );
            assert!(
                given("says").iter().all(|word| ran.err.contains(word)),
                "{arguments:?}: {}",
                ran.err
            );
        }
    }
}

fn factorial_trace(by: &str) -> Value {
    let program = "z := 1; while not (y = 1) do (z := z * y; y := y - 1)";
    let ran = semantics(
        &[
            "trace", "--lang", "while", "--by", by, "--set", "y=3", "--format", "json", "-e",
            program,
        ],
        "",
    );
    serde_json::from_str(&ran.out).unwrap()
}

fn rules(node: &Value) -> Vec<&str> {
    let above = node["premises"].as_array().unwrap().iter().flat_map(rules);
    node["rule"].as_str().into_iter().chain(above).collect()
}

#[test]
fn the_factorial_of_three_has_hartels_derivations() {
    let figure_2 = [
        "comp", "ass", "while_tt", "comp", "ass", "ass", "while_tt", "comp", "ass", "ass",
        "while_ff",
    ];
    assert_eq!(rules(&factorial_trace("natural")), figure_2);
    let run = factorial_trace("structural");
    assert_eq!(run["premises"][0]["premises"].as_array().unwrap().len(), 11);
    assert_eq!(run["premises"][1]["rule"], "skip");
}

#[test]
fn a_stuck_program_is_explained_with_both_places() {
    let ran = semantics(
        &["run", "--lang", "mini-freja", "-"],
        "let f is fn x =>\n  if x then 1 else 2\nin f 7",
    );
    assert_eq!(ran.status, Some(1));
    for words in
        [":2:3", "rule if_tt (semantics/mini-freja/02-rules.md:", "rule if_ff", "that gives 7"]
    {
        assert!(ran.err.contains(words), "{words} is not in {}", ran.err);
    }
}

#[test]
fn a_syntax_error_shows_its_line_and_what_was_expected() {
    let ran = semantics(&["run", "--lang", "imp", "-"], "X := 1;\nwhile X != 3 X := X + 1 od");
    assert_eq!(ran.status, Some(2));
    for words in [":2:14", "while X != 3 X := X + 1 od", "expected `!=`, `+` or `do`, found `X`"] {
        assert!(ran.err.contains(words), "{words} is not in {}", ran.err);
    }
}
