//! Mutants, against the same rules with the thing really left out.

use crate::contexts::*;
use std::fmt::Debug;
use strachey_runtime::limits::Limits;
use strachey_runtime::mutants::{Mutant, survey};
use strachey_runtime::prelude::*;
use strachey_runtime::{Arbitrary, Random};

const CASES: u64 = 400;

fn mutants() -> impl Iterator<Item = &'static Mutant> {
    Mutant::all().into_iter().filter(|own| own.module == module_path!())
}

/// On random inputs, `written` with the change is `edited`, and a survey names the mutant wherever that matters.
#[track_caller]
fn compare<T: Arbitrary + Show, R: PartialEq + Debug>(
    change: &str,
    written: impl Fn(&T) -> R,
    edited: impl Fn(&T) -> R,
) {
    let mutant = mutants().find(|own| own.change == change).expect(change);
    let (limits, mut differences) = (Limits { steps: 5000, ..Limits::default() }, 0);
    for seed in 0..CASES {
        let input: T = Random::new(seed, 1 + seed as usize % 12).any();
        let run = |rules: &dyn Fn(&T) -> R| limits.run(|| rules(&input)).ok();
        let (usual, (surveyed, touched)) = (run(&written), survey(|| run(&written)));
        let (changed, about) = (mutant.apply(|| run(&written)), input.printed());
        assert_eq!(surveyed, usual, "{about}");
        assert_eq!(changed, run(&edited), "{about}");
        assert!(changed == usual || touched.has(mutant), "{about}");
        differences += usize::from(changed != usual);
    }
    assert!(differences > 0, "no input shows the change");
}

/// A relation's first result and all its results, as a function of one value.
macro_rules! results {
    ($relation:ident, |$input:tt: $type:ty| $($argument:expr),*) => {
        |$input: &$type| ($relation($($argument),*).ok().printed(), $relation::all($($argument),*).printed())
    };
}

fn small(n: &Int) -> Int {
    n.abs().remainder(int(3)).unwrap()
}

rules! {
    kind(Int) -> Int;
    kind_edited(Int) -> Int;
    late(Int) -> Int;
    late_edited(Int) -> Int;

    if n < 0
    --- below
    kind(n) => 0;

    if n >= 0
    --- above
    kind(n) => n + 1;

    --- below
    kind_edited(_) => 0;

    if n >= 0
    --- above
    kind_edited(n) => n + 1;

    kind(n) => k, if k != 0, not kind(n) => 0
    --- sure
    late(n) => k;

    kind(n) => k, if k != 0
    --- likely
    late(n) => k + 100;

    kind_edited(n) => k, if k != 0, not kind_edited(n) => 0
    --- sure
    late_edited(n) => k;

    kind_edited(n) => k, if k != 0
    --- likely
    late_edited(n) => k + 100;
}

#[test]
fn rules_that_were_disjoint_overlap_for_backtracking_and_negation() {
    let change = "kind below without `if n < 0`";
    compare(change, results!(kind, |n: Int| n), results!(kind_edited, |n: Int| n));
    compare(change, results!(late, |n: Int| n), results!(late_edited, |n: Int| n));
}

rules! {
    step(Term<Exp>) -> Term<Exp>, partial;
    step_edited(Term<Exp>) -> Term<Exp>, partial;
    run(Term<Exp>) -> Term<Exp>;
    run_edited(Term<Exp>) -> Term<Exp>;

    --- left
    step(k: Pure[Add(Num(_), v: Value)]) => k[v];

    --- reset
    step(k: Pure[Reset(e)]) => k[Add(e, Num(1))];

    --- left
    step_edited(k: Pure[Add(Num(_), v)]) => k[v];

    --- reset
    step_edited(k: Pure[Reset(e)]) => k[Add(e, Num(1))];

    step(e) =>* d
    --- run
    run(e) => d;

    step_edited(e) =>* d
    --- run
    run_edited(e) => d;
}

#[test]
fn a_term_does_not_remember_for_a_mutant_where_the_rules_found_nothing() {
    let change = "step left without the subset of `v: Value` in its conclusion";
    compare(change, results!(step, |e: Term<Exp>| e), results!(step_edited, |e: Term<Exp>| e));
    compare(change, results!(run, |e: Term<Exp>| e), results!(run_edited, |e: Term<Exp>| e));
}

rules! {
    bodies(Term<Exp>, Term<Exp>) -> (Term<Exp>, Term<Exp>), partial;
    bodies_edited(Term<Exp>, Term<Exp>) -> (Term<Exp>, Term<Exp>), partial;

    --- both
    bodies(Lam(x, a), Lam(x, b)) => (a, b);

    --- both
    bodies_edited(Lam(_x, a), Lam(_, b)) => (a, b);
}

#[test]
fn without_its_repetition_a_binder_keeps_its_own_name() {
    type Two = (Variable, Variable);
    let identity = |x: &Variable| term(Lam(*x, term(Var(*x))));
    compare(
        "bodies both without the repeated `x` in its conclusion",
        results!(bodies, |(x, y): Two| &identity(x), &identity(y)),
        results!(bodies_edited, |(x, y): Two| &identity(x), &identity(y)),
    );
}

rules! {
    twin(Vec<Int>, Int) -> Int;
    twin_edited(Vec<Int>, Int) -> Int;

    kind(n) => k
    --- same
    twin([n, ..], n) => k;

    kind(n) => k
    --- any
    twin([n, ..], _) => k + 100;

    kind(n) => k
    --- same
    twin_edited([_, ..], n) => k;

    kind(n) => k
    --- any
    twin_edited([n, ..], _) => k + 100;
}

#[test]
fn a_premise_is_not_shared_through_a_variable_that_is_no_longer_repeated() {
    compare(
        "twin same without the repeated `n` in its conclusion",
        results!(twin, |(ns, n): (Vec<Int>, Int)| ns, n),
        results!(twin_edited, |(ns, n): (Vec<Int>, Int)| ns, n),
    );
}

rules! {
    marks(Vec<Int>) -> Vec<Int>, updates count: Int;
    marks_unsigned(Vec<Int>) -> Vec<Int>, updates count: Int;
    marks_unlisted(Vec<Int>) -> Vec<Int>, updates count: Int;
    marks_uncompared(Vec<Int>) -> Vec<Int>, updates count: Int;
    marks_unbarred(Vec<Int>) -> Vec<Int>, updates count: Int;

    for i: { if ns[i] >= 0, mark(ns[i]) => ms[i] },
    {small(&int(ns.len() as i64))} in ms,
    not 7 in ns
    --- all
    marks(ns) => ms;

    for i: mark(ns[i]) => ms[i], {small(&int(ns.len() as i64))} in ms, not 7 in ns
    --- all
    marks_unsigned(ns) => ms;

    for i: { if ns[i] >= 0, mark(ns[i]) => ms[i] }, not 7 in ns
    --- all
    marks_unlisted(ns) => ms;

    for i: { if ns[i] >= 0, mark(ns[i]) => ms[i] }, _ in ms, not 7 in ns
    --- all
    marks_uncompared(ns) => ms;

    for i: { if ns[i] >= 0, mark(ns[i]) => ms[i] }, {small(&int(ns.len() as i64))} in ms, not _ in ns
    --- all
    marks_unbarred(ns) => ms;
}

rules! {
    mark(Int) -> Int, updates count: Int;

    --- own
    mark(n)[count = c => c + 1] => small(n);

    if small(n) == 1
    --- counted
    mark(n)[count = c] => small(c);
}

#[test]
fn items_memberships_and_components_go_on_as_in_the_edited_rule() {
    let written = results!(marks, |ns: Vec<Int>| ns, &int(0));
    let listed = "`{small(&int(ns.len() as i64))} in ms`";
    compare(
        "marks all without `if ns[i] >= 0`",
        written,
        results!(marks_unsigned, |ns: Vec<Int>| ns, &int(0)),
    );
    compare(
        &format!("marks all without {listed}"),
        written,
        results!(marks_unlisted, |ns: Vec<Int>| ns, &int(0)),
    );
    compare(
        &format!("marks all without `{{small(&int(ns.len() as i64))}}` in {listed}"),
        written,
        results!(marks_uncompared, |ns: Vec<Int>| ns, &int(0)),
    );
    compare(
        "marks all without `7` in `not 7 in ns`",
        written,
        results!(marks_unbarred, |ns: Vec<Int>| ns, &int(0)),
    );
}

#[test]
fn a_failure_is_explained_by_the_changed_rules() {
    let mutant = mutants().find(|own| own.change == "kind without its rule above").unwrap();
    let bottom = mutant.apply(|| late(&int(4))).unwrap_err();
    assert_eq!(bottom.cause(), "no rule derives kind(4) ⇒ ?");
}

#[test]
fn each_is_listed_at_the_line_of_what_it_drops() {
    let lines: Vec<&str> = include_str!("mutants.rs").lines().collect();
    let own = mutants().filter(|own| own.change.starts_with("marks "));
    let starts: Vec<&str> = own.map(|own| &lines[own.line() as usize - 1].trim()[..5]).collect();
    assert_eq!(starts, ["for i", "{smal", "{smal", "not 7", "not 7", "--- a"]);
}
