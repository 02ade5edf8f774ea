//! Large and awkward programs.

use crate::{ask, finds, spec};

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + core + &close.repeat(depth)
}

#[test]
fn a_deep_term_is_checked_to_its_core() {
    let fault = "3:60001 error: `1` has sort `Integer`, but `Nat` is expected";
    finds(&format!("\n/in Nats\n{}", nested("s(", "1", ")", 30_000)), &[fault]);
}

#[test]
fn a_deep_pattern_is_checked() {
    let equation = format!("f({}) = n", nested("s(", "n", ")", 20_000));
    finds(
        &spec("f : Nat -> Nat", &equation),
        &["3:1 warning: missing case: no equation covers `f(z)`"],
    );
}

#[test]
fn nested_overloading_is_not_searched() {
    let operations = "c : -> A  c : -> B  f : A, A -> A  f : B, B -> B  f : A, B -> B";
    finds(&(spec(operations, "") + "/in T\n" + &nested("f(c, ", "c", ")", 500)), &[]);
}

#[test]
fn a_diamond_of_includes_is_walked_once() {
    let level = |n: usize| format!("specification D{} include D{n}, D{n} end\n", n + 1);
    let base = "specification D0 formal sort X operations f : X -> X end\n";
    finds(&(base.to_owned() + &(0..60).map(level).collect::<String>() + "ICS(D60, f, [1])"), &[]);
}

/// The equations cover all cases because pigeons cannot each have a hole of their own.
#[test]
fn a_table_that_needs_exponential_time_is_given_up() {
    const HOLES: usize = 9;
    let columns = (HOLES + 1) * HOLES;
    let row = |value: &str, at: &dyn Fn(usize) -> bool| {
        let patterns: Vec<_> = (0..columns).map(|i| if at(i) { value } else { "_" }).collect();
        format!("f({}) = z\n", patterns.join(", "))
    };
    let mut equations: String = (0..=HOLES).map(|p| row("false", &|i| i / HOLES == p)).collect();
    for a in 0..columns {
        for b in (a + HOLES..columns).step_by(HOLES) {
            equations += &row("true", &|i| i == a || i == b);
        }
    }
    finds(
        &spec(&format!("f : {} -> Nat", vec!["Boolean"; columns].join(", ")), &equations),
        &["3:1 warning: `f` has too many cases to tell whether all are covered"],
    );
}

#[test]
fn a_run_shows_twenty_findings() {
    let report = ask("run", &format!("\n{}", nested("u(", "1", ")", 25)));
    assert_eq!((report.status, report.problems.len()), (0, 21));
    assert_eq!(report.problems[20], "2:41 warning: not shown, from here on: 5 more findings");
}

#[test]
fn a_run_does_not_wait_for_a_long_check() {
    let term = nested("u(", "1", ", v)", 4000);
    let report = ask("run", &format!("\nEquals {term} 1"));
    let warning =
        "2:1 warning: this is too large to check before a run: `semantics check` takes the time";
    assert_eq!(report.problems, [warning]);
    assert_eq!((report.status, report.results), (0, serde_json::json!(["false"])));
}
