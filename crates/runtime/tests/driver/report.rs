use crate::{TRIANGLE, piped};
use serde_json::{Value, json};

fn ask(questions: Value) -> Value {
    piped("report", questions.to_string()).json()
}

fn request(language: &str, command: &str, args: &[&str], text: &str) -> Value {
    json!({"language": language, "command": command, "args": args, "text": text})
}

#[test]
fn each_request_gets_its_own_outcome() {
    let report = ask(json!({"requests": [
        {"language": "sheet", "command": "run", "preamble": "a = 2\n", "text": "a b"},
        request("sheet", "run", &[], "a"),
        request("tally", "run", &["--frob"], "rest"),
        request("tally", "run", &[], "x := crash"),
        request("tally", "quote", &[], "1+x"),
        request("tally", "draw", &[], "rest"),
        request("tally", "trace", &["--by", "small", "--set", "x=0"], TRIANGLE),
    ]}));
    let outcomes = report["outcomes"].as_array().unwrap();
    let statuses: Vec<&Value> = outcomes.iter().map(|outcome| &outcome["status"]).collect();
    assert_eq!(statuses, [1, 1, 2, 101, 0, 0, 0]);
    assert_eq!(outcomes[0]["text"], "2\nerror: `b` is not bound\n");
    assert_eq!(outcomes[4]["tokens"][4], json!({"kind": "name", "text": "x"}));
    assert_eq!(outcomes[5]["svg"][0], "<svg><text>rest</text></svg>");
    let sequence = &outcomes[6]["derivation"][0]["premises"][0];
    assert_eq!(sequence["kind"], "sequence");
    assert_eq!(sequence["premises"][2]["to"][1], json!({"kind": "keyword", "text": "rest"}));
    assert_eq!(report["languages"][0]["semantics"], json!(["big", "small", "echo"]));
}

#[test]
fn the_text_of_a_check_holds_its_warnings() {
    let report = ask(json!({"requests": [request("tally", "check", &[], "until 1 repeat rest")]}));
    assert_eq!(report["outcomes"][0]["text"], "warning: this loop does nothing\n");
}

#[test]
fn grammars_are_examined_only_on_request() {
    assert_eq!(ask(json!({"grammars": true}))["warnings"], json!([]));
    assert_eq!(ask(json!({})).get("warnings"), None);
}

#[test]
fn a_sandbox_reads_no_file_and_ends_a_loop() {
    let report = ask(json!({"sandbox": true, "requests": [
        request("sheet", "run", &[], "/read \"Cargo.toml\""),
        request("sheet", "run", &["--steps", "999999999999"], "spin"),
    ]}));
    assert_eq!(report["outcomes"][0]["text"], "error: a live example cannot read files\n");
    assert_eq!(report["outcomes"][1]["status"], 3);
}

#[test]
fn properties_and_coverage_come_on_request() {
    let report = ask(json!({"properties": true, "coverage": true}));
    let refuted = &report["properties"][1];
    assert_eq!([&refuted["refuted"], &refuted["passed"]], [true, true]);
    assert_eq!(refuted["counterexample"][0]["name"], "c");
    assert!(report["unreached"].as_array().unwrap().iter().any(|site| site["name"] == "sum Crash"));
    piped("report", "{").fails(2, "cannot read the requests");
}
