//! Large programs run, and runaway ones stop.

use crate::semantics;

const WHILE: [&str; 5] = ["natural", "structural", "machine", "denotational", "continuation"];
const TOY: [&str; 3] = ["denotational", "operational", "operational-2006"];

#[test]
fn a_hundred_thousand_statements_run() {
    let program = format!("X := 0{}", "; X := X + 1".repeat(100_000));
    for (language, by) in [("while", "natural"), ("while", "continuation"), ("imp", "denotational")]
    {
        let ran = semantics(&["run", "--lang", language, "--by", by, "-"], &program);
        assert_eq!(ran.out.lines().next(), Some("X = 100000"), "{by}: {}", ran.err);
    }
}

#[test]
fn deep_nesting_runs() {
    let program = format!("{}1{}", "neg (".repeat(20_001), ")".repeat(20_001));
    assert_eq!(semantics(&["run", "--lang", "mini-freja", "-"], &program).out, "-1\n");
}

#[test]
fn runaway_programs_reach_a_limit() {
    let endless: [(&str, &[&str], &str); 6] = [
        ("while", &WHILE, "while true do skip"),
        ("while", &WHILE[..1], "x := 2; while true do x := x * x"),
        ("imp", &["denotational"], "while 0 != 1 do X := X + 1 od"),
        ("toy", &TOY, "f = \\x. 1 + f x; f 0"),
        ("mini-freja", &["natural"], "rec (fn ones => 1 :: ones)"),
        ("mini-freja", &["natural"], "rec (fn loop => loop)"),
    ];
    for (language, all, program) in endless {
        for by in all {
            let ran = semantics(
                &["run", "--lang", language, "--by", by, "--steps", "50000", "-e", program],
                "",
            );
            assert!(
                ran.status == Some(3) && ran.err.contains("limit"),
                "{program} by {by}: {}",
                ran.err
            );
        }
    }
}

#[test]
fn a_failure_under_many_calls_is_still_explained() {
    let calls: String = (1..60).map(|n| format!("f{n} = \\x. 1 + f{} x; ", n - 1)).collect();
    for by in TOY {
        let ran = semantics(
            &["run", "--lang", "toy", "--by", by, "--steps", "100000", "-"],
            &format!("{calls} f59 0"),
        );
        assert!(
            ran.status == Some(1) && ran.err.contains("`f0` is not bound"),
            "{by}: {}",
            ran.err
        );
    }
}
