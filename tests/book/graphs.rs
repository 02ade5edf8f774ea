//! The graph of a program, and the REPL's walk through it.

use serde_json::Value;

use crate::semantics;

fn graph(language: &str, program: &str, more: &[&str]) -> crate::Ran {
    semantics(&[&["graph", "--lang", language, "-e", program], more].concat(), "")
}

fn kinds(json: &str) -> String {
    let graph: Value = serde_json::from_str(json).unwrap();
    let kind = |state: &Value| state["kind"].as_str().unwrap()[..1].to_owned();
    graph["states"].as_array().unwrap().iter().map(kind).collect()
}

#[test]
fn each_configuration_stands_once_and_the_last_ones_are_marked() {
    let json = ["--format", "json"];
    assert_eq!(kinds(&graph("while-par", "x := 1 par y := 2", &json).out), "iiiif");
    assert_eq!(kinds(&graph("while-par", "x := 1 par y := z", &json).out), "is");
    assert_eq!(kinds(&graph("while", "while true do skip", &json).out), "iii");
    assert_eq!(
        kinds(&graph("while", "x := 1", &["--format", "json", "--by", "machine"]).out),
        "iif"
    );
    for by in ["operational", "operational-2006"] {
        assert!(
            kinds(&graph("toy", "1 + 2", &["--format", "json", "--by", by]).out).ends_with("if")
        );
    }
    let dot = graph("while-par", "x := 1 par y := 2", &["--format", "dot"]).out;
    assert!(dot.contains("0 -> 2 [label=\"par_2, ass\"]"), "{dot}");
    let svg = graph("while-par", "while 1 <= 2 do skip par y := z", &[]).out;
    assert!(
        svg.starts_with("<svg") && svg.contains("&lt;=") && svg.contains(">par_1, unfold<"),
        "{svg}"
    );
}

#[test]
fn a_graph_stops_at_its_bound_and_says_so() {
    let ran =
        graph("while", "x := 0; while true do x := x + 1", &["--format", "json", "--states", "4"]);
    assert_eq!((ran.status, kinds(&ran.out).as_str()), (Some(3), "iiiu"));
    assert!(ran.err.contains("the limit of 4 configurations"), "{}", ran.err);
    let ran = graph("while", "skip", &["--by", "natural"]);
    assert!(
        ran.status == Some(2) && ran.err.contains("these have: structural, machine"),
        "{}",
        ran.err
    );
    assert!(graph("imp", "X := 1", &[]).err.contains("names no relation as its step"));
}

#[test]
fn the_repl_takes_the_step_that_is_chosen_and_goes_back() {
    let ran = semantics(
        &["repl", "while-par"],
        "/step x := 1 par x := 2\n/step 2\n/step back\n/step 3\n",
    );
    let start = "⟨x := 1 par x := 2, {}⟩\n  1 ⇒ ⟨skip par x := 2, {x ↦ 1}⟩  [par_1, ass]\n  2 ⇒ ⟨x := 1 par skip, {x ↦ 2}⟩  [par_2, ass]\n";
    let second = "⟨x := 1 par skip, {x ↦ 2}⟩\n  1 ⇒ ⟨skip par skip, {x ↦ 1}⟩  [par_1, ass]\n";
    assert_eq!(ran.out, [start, second, start].concat());
    assert!(ran.err.contains("there is no step 3"), "{}", ran.err);
}

#[test]
fn premises_are_in_the_books_notation() {
    let ran = semantics(&["trace", "--lang", "while", "-e", "while true do x := y"], "");
    assert!(ran.out.contains("if ℬ⟦b⟧s, with b = true"), "{}", ran.out);
    assert!(ran.err.contains("fails at the conclusion ⟨x := a, s⟩ → s[x ↦ 𝒜⟦a⟧s]"), "{}", ran.err);
}
