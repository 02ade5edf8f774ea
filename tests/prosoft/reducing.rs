//! Limits, traces, inputs and the cache.

use crate::{run, with};

#[test]
fn an_endless_reduction_names_its_equations() {
    let program =
        "specification S equations\nstart = ping\nping = pong\npong =\n  ping\nend\nICS(S, start)";
    let ran = with(&["run", "--steps", "100000"], program);
    ran.fails(3, &["`ping = pong` at p.prosoft:3:1", "`pong = ping` at p.prosoft:4:1"]);
    assert!(!ran.err.contains("start = ping"), "{}", ran.err);
}

#[test]
fn a_trace_shows_every_step_with_its_place_and_every_jump() {
    let program = "specification S equations
        down(0) = 0
        down(succ(n)) = down(n)
        both = pair(ICS(S, down, [40]), ICS(S, down, [40])) end
        ICS(S, both)";
    let ran = with(&["trace"], program);
    let count = |text: &str| ran.out.matches(text).count();
    assert_eq!((count("p.prosoft:3"), count("p.prosoft:2"), count("jump to S")), (80, 2, 3));
    assert!(ran.out.contains("down(succ(n)) = down(n)"), "{}", ran.out);
}

#[test]
fn a_result_in_one_ato_is_not_taken_for_that_in_another() {
    run("specification A equations f(0) = a  f(succ(n)) = f(n) end
         specification B equations f(0) = b  f(succ(n)) = f(n) end
         all(ICS(A, f, [300]), ICS(B, f, [300]), f(300), ICS(A, f, [f(300)]))")
    .prints("all(a, b, f(300), f(a))");
}

#[test]
fn inputs_are_put_in_once() {
    let program = "specification S equations f(1) = pair(k?, j?) end\n/in S\nf(k?)";
    with(&["run", "--set", "k=1"], program).prints("pair(k?, j?)");
    with(&["run", "--set", "k=s(k?)"], program).prints("f(s(k?))");
    with(&["run", "--set", "k=s("], program).fails(2, &["expected a term"]);
    with(&["run", "--set", "k=1 + 1"], program).fails(2, &["`+`"]);
}
