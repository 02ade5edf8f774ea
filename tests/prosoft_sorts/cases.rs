//! Each warning, with its place.

use crate::{finds, spec};

#[test]
fn a_hidden_equation_names_the_one_that_hides_it() {
    let report = finds(
        &spec("f : Nat -> Nat", "f(n) = z\nf(s(_)) = z"),
        &[
            "4:1 warning: the equation for `f(s(_))` is never used: the earlier one for `f(n)` hides it",
        ],
    );
    assert!(report.notes.contains("this equation applies first"));
}

#[test]
fn a_numeral_is_hidden_by_a_successor() {
    finds(
        &spec("f : Integer -> Integer", "f(0) = 0\nf(succ(n)) = n\nf(5) = 1"),
        &[
            "5:1 warning: the equation for `f(5)` is never used: the earlier one for `f(succ(n))` hides it",
        ],
    );
}

#[test]
fn a_condition_hides_only_itself() {
    finds(
        &spec("f : Nat -> Nat", "f(n) = z if Equals n z\nf(m) = m if Equals m z\nf(n) = n"),
        &[
            "4:1 warning: the equation for `f(m)` is never used: the earlier one for `f(n)` hides it",
        ],
    );
}

#[test]
fn an_equation_that_can_apply_is_not_hidden() {
    finds(&spec("f : Nat, Nat -> Nat", "f(n, n) = z\nf(_, _) = z"), &[]);
    finds(&spec("f : Nat -> Nat", "f(z) = z\nf(s(n)) = z\nf(n) = n"), &[]);
    finds(&spec("", "plus(m, n) = m"), &[]);
}

/// Asserts the cases that some equations for an operation lack.
#[track_caller]
fn lacks(operations: &str, equations: &str, cases: &str) {
    let warning = format!("3:1 warning: missing case: no equation covers {cases}");
    finds(&spec(operations, equations), &[&warning]);
}

#[test]
fn a_missing_case_is_shown_as_a_term() {
    lacks("f : Nat -> Nat", "f(z) = z\nf(s(s(n))) = n", "`f(s(z))`");
    lacks("f : Nat, Boolean -> Nat", "f(z, _) = z\nf(_, true) = z", "`f(s(_), false)`");
    lacks("f : Integer -> Nat", "f(0) = z\nf(1) = z", "`f(succ(succ(_)))`");
    lacks("f : Integer -> Nat", "f(1000000000) = z", "`f(0)`");
    lacks("_&_ : Nat, Nat -> Nat", "z & n = n", "`s(_) & _`");
    lacks("", "aux(s(n)) = n", "`aux(z)`");
}

#[test]
fn a_literal_stands_for_those_that_are_missing() {
    lacks("f : Char -> Nat", "f('a') = z", "`f('b')`");
    lacks("f : String -> Nat", "f(\"a\") = z", "`f(\"\")`");
    lacks("f : Real -> Nat", "f(0.0) = z", "`f(1.0)`");
    lacks("f : Date -> Nat", "f(2000-01-01) = z", "`f(2000-01-02)`");
}

#[test]
fn many_missing_cases_are_cut_short() {
    let constants =
        "a : -> E  b : -> E  c : -> E  d : -> E  e : -> E  g : -> E  h : -> E  f : E -> E";
    lacks(constants, "f(a) = a", "`f(b)`, `f(c)`, `f(d)`, `f(e)`, `f(g)` or more");
}

#[test]
fn cases_are_found_through_instantiation_and_in_other_atos() {
    finds(
        "specification U
include instantiation of Sets using Integer for Component using Pot for Set
include instantiation of Unions using Pot for Many using Nat for One using Some for Union
operations f : Pot -> Integer  g : Some -> Integer  h : Nat -> Integer equations
f(emptySet) = 0
g(one(_)) = 1
h(s(_)) = 2 end",
        &[
            "5:1 warning: missing case: no equation covers `f(insert(_, _))`",
            "6:1 warning: missing case: no equation covers `g(many(_))`",
            "7:1 warning: missing case: no equation covers `h(z)`",
        ],
    );
}

#[test]
fn each_overloading_has_its_own_cases() {
    lacks("f : Nat -> Nat  f : Boolean -> Nat", "f(z) = z\nf(s(n)) = n\nf(true) = z", "`f(false)`");
}

#[test]
fn a_monadic_operation_has_cases_for_its_first_argument() {
    lacks("f : Boolean, Nat -> Nat", "f(true) = ICS(Nats, s)", "`f(false)`");
}

#[test]
fn a_misspelt_constant_is_suspected() {
    for typo in ["gren", "grene", "Green", "greeen"] {
        let warning = format!(
            "3:3 warning: `{typo}` is a variable, and matches anything: did you mean the constant `green`?"
        );
        finds(
            &spec("green : -> Light  f : Light -> Light", &format!("f({typo}) = green")),
            &[&warning],
        );
    }
}

#[test]
fn the_constant_of_another_ato_is_a_variable() {
    finds(
        "specification U operations f : Nat -> Boolean equations\nf(z) = true end",
        &["2:3 warning: `z` is a variable here, and not the constant of another ATO"],
    );
}

#[test]
fn an_ordinary_variable_is_not_suspected() {
    finds(&spec("f : Nat -> Nat", "f(x) = z"), &[]);
    finds(&spec("f : Nat -> Nat", "f(tree) = z"), &[]);
    finds(&spec("", "same(tree) = tree"), &[]);
    finds(&spec("green : -> L  f : L -> L variables greet : L", "f(greet) = green"), &[]);
}

#[test]
fn an_operation_is_no_variable() {
    let report = finds(
        &spec("variables plus : Nat", "f(plus) = z"),
        &[
            "2:11 warning: `plus` is an operation here, so it is no variable",
            "3:1 warning: missing case: no equation covers `f(_)`",
            "3:3 error: `plus` takes 2 arguments, but is given 0",
        ],
    );
    assert!(report.notes.contains("a variable needs another name"));
}
