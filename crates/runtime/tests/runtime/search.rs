//! Choices, cycles and negation.

use strachey_runtime::limits::{Exceeded, Limits};
use strachey_runtime::prelude::*;
use strachey_runtime::watch::{Detail, record};

fn within<R>(steps: u64, evaluate: impl FnOnce() -> R) -> Result<R, Exceeded> {
    Limits { steps, ..Limits::default() }.run(evaluate)
}

rules! {
    coin(i64) -> bool;
    twice(i64) -> bool;
    down(i64) -> i64;
    countdown(i64) -> i64;
    abyss(i64) -> i64;
    echo(i64) -> i64;
    nest(i64) -> i64;
    upto(i64) -> i64;
    beyond(i64);

    --- tails
    coin(_) => false;

    --- heads
    coin(_) => true;

    --- once
    twice(_) => true;

    --- again
    twice(_) => true;

    if *n > 0, coin(n) => true
    --- down
    down(n) => n - 1;

    down(n) =>* m
    --- countdown
    countdown(n) => m;

    if *n > 0, coin(n) => _, abyss(n - 1) => m
    --- abyss
    abyss(n) => m + 1;

    if *n > 0, twice(n) => b, echo(if *b { n - 1 } else { n }) => m
    --- echo
    echo(n) => m + 1;

    if *n > 0, let m = nest(&(n - 1))?
    --- nest
    nest(n) => m;

    --- same
    upto(n) => n;

    upto(n + 1) => m
    --- more
    upto(n) => m;

    not upto(n) => {n - 1}
    --- beyond
    beyond(n);
}

#[test]
fn a_long_run_takes_the_second_choice_at_each_step() {
    assert_eq!(within(1_000_000, || countdown(&200_000)), Ok(Ok(0)));
    let (result, trace) = record(Detail::Everything, 5, || countdown(&1500));
    assert_eq!((result, trace.truncated), (Ok(0), true));
}

#[test]
fn a_failure_costs_in_proportion_to_its_depth() {
    for relation in [abyss, echo, nest] {
        assert!(within(5000, || relation(&500)).unwrap().is_err());
    }
}

#[test]
fn a_search_that_runs_out_is_a_limit() {
    assert!(within(2000, || upto::all(&0)).is_err());
    assert!(within(2000, || beyond(&0)).is_err());
    assert_eq!(within(2000, || upto(&0)), Ok(Ok(0)));
}

rules! {
    tick(u8) -> u8 as "{0} → {1}";
    ends(u8) -> u8;
    passes(u8) -> u8;
    grid(i64, i64) -> (i64, i64);
    corner(i64) -> (i64, i64);

    --- tick
    tick(n) => (n + 1) % 3;

    tick(n) =>* m
    --- ends
    ends(n) => m;

    tick*(n) => m
    --- passes
    passes(n) => m;

    if *a > 0
    --- left
    grid(a, b) => (a - 1, b);

    if *b > 0
    --- right
    grid(a, b) => (a, b - 1);

    grid(n, n) =>* p
    --- corner
    corner(n) => p;
}

#[test]
fn a_closure_visits_each_state_once() {
    assert_eq!(within(100, || ends::all(&0)), Ok(set![]));
    assert_eq!(within(100, || passes::all(&1)), Ok(set![0, 1, 2]));
    assert_eq!(within(1700, || corner::all(&40)), Ok(set![(0, 0)]));
    let (_, trace) = record(Detail::Everything, 100, || passes::all(&1));
    let last = &trace.roots[2].premises()[0];
    assert_eq!((last.conclusion.printed(), last.premises().len()), ("1 →* 0".to_owned(), 2));
}

rules! {
    linked(u8, u8) as "{0} ~ {1}", tabled;
    mirrored(u8, u8) as "{0} ≈ {1}";
    above(u8) -> u8, tabled;

    linked(b, a)
    --- symmetry
    linked(a, b);

    --- link
    linked(1, 2);

    mirrored(b, a)
    --- symmetry
    mirrored(a, b);

    above(a) => b, above(b) => c
    --- trans
    above(a) => c;

    --- next
    above(a) => (a + 1) % 20;
}

#[test]
fn a_tabled_relation_ends_and_another_says_that_it_could() {
    assert_eq!((linked(&2, &1), linked(&2, &3).is_ok()), (Ok(()), false));
    assert_eq!(above::all(&3).len(), 20);
    let notes = within(10_000, || mirrored(&1, &2)).unwrap_err().notes;
    assert!(notes[0].starts_with("`mirrored` calls itself") && notes[0].ends_with("`tabled`"));
    assert_eq!(within(10_000, || upto::all(&0)).unwrap_err().notes, [""; 0]);
}

rules! {
    total(Vec<i64>) -> i64;

    --- none
    total([]) => 0i64;

    total(rest) => m
    --- some
    total([n, rest @ ..]) => n + m;
}

#[test]
fn the_rest_of_a_vector_is_passed_on() {
    assert_eq!(total(&vec![1, 2, 3]), Ok(6));
}
