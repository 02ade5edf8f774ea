//! Each error, with its place.

use crate::{ask, finds, semantics, spec};

#[test]
fn a_wrong_sort_is_found_wherever_a_term_stands() {
    let equations = "f(true) = z\nf(z) = 'c'\nf(s(n)) = s(\"x\") if n\nf(n) = if n then n else 1.5";
    finds(
        &spec("f : Nat -> Nat", equations),
        &[
            "3:3 error: `true` has sort `Boolean`, but `Nat` is expected",
            "4:8 error: `'c'` has sort `Char`, but `Nat` is expected",
            "5:13 error: `\"x\"` has sort `String`, but `Nat` is expected",
            "5:21 error: `n` has sort `Nat`, but `Boolean` is expected",
            "6:11 error: `n` has sort `Nat`, but `Boolean` is expected",
            "6:25 error: `1.5` has sort `Real`, but `Nat` is expected",
        ],
    );
}

#[test]
fn a_variable_keeps_to_its_declaration_and_to_itself() {
    finds(
        &spec("f : Nat, Boolean -> Nat variables b : Boolean", "f(x, x) = z\nf(b, _) = z"),
        &[
            "3:6 error: `x` has sort `Nat`, but `Boolean` is expected",
            "4:3 error: `b` has sort `Boolean`, but `Nat` is expected",
        ],
    );
}

#[test]
fn a_wrong_arity_is_found_on_both_sides() {
    finds(
        &spec("f : Nat -> Nat  f : Nat, Nat, Nat -> Nat", "f(n) = plus(s, z(n))\nf(m, n) = n"),
        &[
            "3:13 error: `s` takes 1 argument, but is given 0",
            "3:16 error: `z` takes 0 arguments, but is given 1",
            "4:1 error: `f` takes 1 or 3 arguments, but is given 2",
        ],
    );
}

#[test]
fn an_unknown_operation_comes_with_a_suggestion() {
    let report = finds(
        &spec("f : Nat -> Nat", "f(z) = pluss(z, z)\nf(s(n)) = pred(n)"),
        &[
            "3:8 error: unknown operation: `T` has no `pluss`",
            "4:11 error: unknown operation: `T` has no `pred`",
        ],
    );
    assert!(report.notes.contains("did you mean `plus`?"));
    assert!(report.notes.contains("`Integers` has one: include it"));
    let report = finds("\nplus(z, z)", &["2:1 error: unknown operation `plus`: no ATO is current"]);
    assert!(report.notes.contains("say `/in Nats`"));
}

#[test]
fn a_call_is_checked_against_its_ato() {
    finds(
        "\nICS(Nuts, z)\nICS(Nats, minus, [z])\nICS(Nats, plus, [z])\nICS(Nats, plus, [z, 1])",
        &[
            "2:5 error: there is no ATO `Nuts`",
            "3:11 error: unknown operation: `Nats` has no `minus`",
            "4:11 error: `plus` takes 2 arguments, but is given 1",
            "5:21 error: `1` has sort `Integer`, but `Nat` is expected",
        ],
    );
}

#[test]
fn a_reference_must_take_the_rest_of_a_chain() {
    finds(
        &spec("f : Boolean, Nat -> Nat", "f(true) = ICS(Nats, s)\nf(false) = ICS(Nats, plus)"),
        &["4:12 error: `ICS(Nats, plus)` has sort `Nat, Nat -> Nat`, but `Nat -> Nat` is expected"],
    );
}

#[test]
fn a_chain_with_no_reference_is_stuck() {
    finds(
        &(spec("f : Nat -> Nat  f : Nat, Nat -> Nat", "f(n) = n\nf(m, n) = m")
            + "ICS(T, f, [z, z])"),
        &["6:8 error: this call is stuck: `f` has an equation with one argument, which makes the \
           call monadic, but none that gives an `ICS` reference"],
    );
}

#[test]
fn the_left_side_must_bind_what_the_right_uses() {
    finds(
        &spec("f : Nat -> Nat variables k : Nat", "f(z) = k if Equals y z\nf(s(_)) = _"),
        &[
            "3:8 error: `k` is not bound by the left side, and is no constant",
            "3:20 error: `y` is not bound by the left side, and is no constant",
            "4:11 error: `_` may stand only on the left side of an equation",
        ],
    );
}

#[test]
fn some_terms_are_no_patterns() {
    finds(
        &spec("f : Nat -> Nat", "f(ICS(Nats, s, [n])) = n\nf(n) = n"),
        &["3:3 error: `ICS(Nats, s, [n])` cannot be a pattern: it matches no term"],
    );
}

#[test]
fn an_external_sort_must_be_where_it_says() {
    finds(
        &spec("f : ExternalSort Nuts Nat -> ExternalSort Nats Not", ""),
        &["2:18 error: there is no ATO `Nuts`", "2:48 error: `Nats` has no sort `Not`"],
    );
}

#[test]
fn a_formal_sort_is_rigid_in_its_own_specification() {
    finds(
        "specification G formal sort X operations f : X -> Integer equations\nf(x) = x end",
        &["2:8 error: `x` has sort `X`, but `Integer` is expected"],
    );
}

#[test]
fn an_instance_must_supply_what_is_called() {
    let report = finds(
        "specification G formal sort X operations f : X -> X equations
f(x) = ICS(X, plus, [x, x]) end
specification Good include instantiation of G using Nats for X end
specification Lacking include instantiation of G
using Booleans for X end
specification NoAto include instantiation of G
using Nat for X end",
        &[
            "5:7 error: with `Booleans` for `X`, unknown operation: `Booleans` has no `plus`",
            "7:7 error: with `Nat` for `X`, there is no ATO `Nat`",
        ],
    );
    assert!(report.notes.contains("in this equation"));
}

#[test]
fn a_fault_of_a_generic_equation_is_not_repeated_for_its_instances() {
    finds(
        "specification G formal sort X operations f : X -> X equations
f(x) = ICS(X, plus, [x, y]) end
specification I include instantiation of G using Nats for X end",
        &["2:25 error: `y` is not bound by the left side, and is no constant"],
    );
}

#[test]
fn instances_of_one_specification_are_told_apart() {
    finds(
        "specification Two
include instantiation of Lists using String for Component using Words for List
include instantiation of Lists using Char for Component using Letters for List
include instantiation of Records using Words for Title using Book for Record end
/in Two
cons('a', cons(\"b\", emptyList))
make_book(cons('a', emptyList))
cons(1, emptyList)",
        &[
            "6:11 error: `cons(\"b\", emptyList)` has sort `Words`, but `Letters` is expected",
            "7:11 error: `cons('a', emptyList)` has sort `Letters`, but `Words` is expected",
            "8:6 error: `1` has sort `Integer`, but `Char` or `String` is expected",
        ],
    );
}

#[test]
fn an_undeclared_operation_is_held_to_its_equations() {
    finds(
        &spec(
            "f : Nat -> Nat",
            "f(z) = odd(z, z)\nf(s(n)) = odd(true)\nodd(z) = false\nodd(s(n)) = odd(n)",
        ),
        &[
            "3:8 error: `odd` takes 1 argument, but is given 2",
            "4:11 error: `odd(true)` has sort `Boolean`, but `Nat` is expected",
            "4:15 error: `true` has sort `Boolean`, but `Nat` is expected",
        ],
    );
}

#[test]
fn a_message_shows_mixfix_terms_as_they_are_written() {
    finds(
        "\n/in Integers\nnot(1 + 2 * 3)",
        &["3:5 error: `1 + 2 * 3` has sort `Integer`, but `Boolean` is expected"],
    );
}

#[test]
fn a_run_warns_of_faults_and_goes_on() {
    let report = ask("run", &(spec("f : Nat -> Nat", "f(z) = true") + "/in T\nplus(z, 1)"));
    let warnings = [
        "3:8 warning: `true` has sort `Boolean`, but `Nat` is expected",
        "6:9 warning: `1` has sort `Integer`, but `Nat` is expected",
    ];
    assert_eq!(report.problems, warnings);
    assert_eq!((report.status, report.results), (0, serde_json::json!(["1"])));
}

#[test]
fn the_repl_warns_of_faults_and_goes_on() {
    let output = semantics(&["repl", "prosoft"], "/in Booleans\nand(true, 7)\n");
    let warning = "warning: `7` has sort `Integer`, but `Boolean` is expected";
    assert!(output.err.contains(warning));
    assert!(output.out.contains('7'));
}
