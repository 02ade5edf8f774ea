use crate::read;
use crate::syntax::*;
use strachey_runtime::limits::{Limit, Limits, grow};
use strachey_runtime::prelude::*;
use strachey_runtime::watch::{Detail, record};

#[denotation("ℰ⟦{e}⟧{s}")]
pub fn value(e: &Term<Exp>, s: &Map<Name, Int>) -> Lifted<Int> {
    match e {
        Num(n) => Ok(n.clone()),
        Var(x) => s.get(x),
        Add(e1, e2) => Ok(value(e1, s)? + value(e2, s)?),
        Sub(e1, e2) => value(e1, s)?.quotient(value(e2, s)?),
        _ => bottom!("{e} is no number"),
    }
}

#[auxiliary]
fn countdown(step: &Int) -> Fun<Int, Int> {
    fix(|f| fun(|n: Int| if n <= 0 { Ok(n) } else { f.apply(n - step) }))
}

#[auxiliary(cached)]
fn fibonacci(n: &Int) -> Int {
    if *n < 2 { n.clone() } else { fibonacci(&(n - 1)) + fibonacci(&(n - 2)) }
}

#[auxiliary(cached)]
fn operand(e: &Term<Exp>) -> Lifted<Term<Exp>> {
    match e {
        Neg(e1) => Ok(e1.clone()),
        Add(e1, e2) => operand(e1).and_then(|_| operand(&operand(e2)?)),
        _ => bottom!("no operand"),
    }
}

#[auxiliary]
fn endless(n: u64) -> u64 {
    endless(n) + 1
}

#[test]
fn bottom_has_a_cause_and_a_place() {
    let error = |text| value(&read(text), &Map::new()).unwrap_err().to_string();
    assert_eq!(error("1 + y"), "test:1:5: `y` is not bound");
    assert_eq!(error("1 + (2 - 0)"), "test:1:6: division by zero");
    assert_eq!(error("1 + [2]"), "test:1:5: [2] is no number");
}

#[test]
fn tail_calls_of_a_fixed_point_take_no_stack() {
    let small = Limits { stack: 1, ..Limits::default() };
    assert_eq!(small.run(|| countdown(&int(1)).apply(2_000_000)), Ok(Ok(int(0))));
}

#[test]
fn limits_end_an_evaluation() {
    let steps = Limits { steps: 1000, ..Limits::default() };
    assert_eq!(steps.run(|| countdown(&int(0)).apply(1)).unwrap_err().limit, Limit::Steps(1000));
    assert_eq!(
        Limits { stack: 1, ..Limits::default() }.run(|| endless(0)).unwrap_err().limit,
        Limit::Stack(1)
    );
}

#[test]
fn a_cache_saves_steps_and_never_shows() {
    let steps = Limits { steps: 1000, ..Limits::default() };
    assert!(steps.run(|| uncached(|| fibonacci(&int(90)))).is_err());
    assert!(steps.run(|| fibonacci(&int(9000))).is_err());
    assert_eq!(steps.run(|| fibonacci(&int(90))), Ok(int(2_880_067_194_370_816_120)));
    assert_eq!(operand(&read("-x + -x")).unwrap_err().to_string(), "test:1:7: no operand");
}

#[test]
fn clauses_are_traced() {
    let (_, trace) =
        record(Detail::Everything, 100, || value(&read("1 + x"), &map![name("x") => int(2)]));
    let root = &trace.roots[0];
    assert_eq!(
        (&*root.rule, root.conclusion.printed()),
        ("value Add", "ℰ⟦1 + x⟧{x ↦ 2} = 3".to_owned())
    );
    assert_eq!(
        root.premises().iter().map(|premise| &*premise.rule).collect::<Vec<_>>(),
        ["value Num", "value Var"]
    );
    assert!(record(Detail::Everything, 2, || value(&read("1 + 2"), &Map::new())).1.truncated);
}

#[property("Addition commutes")]
fn commutes(a: &Int, b: &Int) -> bool {
    a + b == b + a
}

#[property("Every phrase is a number", refuted)]
fn all_numbers(e: &Term<Exp>) -> bool {
    value(e, &Map::new()).is_ok()
}

#[auxiliary(cached)]
fn run_down(e: &Term<Exp>, by: &Int) -> Term<Exp> {
    match e {
        Num(n) if *n > 0 => run_down(&term(Num(n - by)), by),
        _ => e.clone(),
    }
}

#[test]
fn tail_calls_of_a_rewriter_take_no_stack() {
    let small = Limits { stack: 1, ..Limits::default() };
    assert_eq!(small.run(|| run_down(&read("3000001"), &int(2))), Ok(term(Num(int(-1)))));
}

#[auxiliary]
#[inline(always)]
fn size(e: &Term<Exp>, so_far: Int) -> Int {
    match e {
        Add(e1, e2) => size(e2, size(e1, so_far + 1)),
        Neg(e1) => size(e1, so_far + 1),
        _ => so_far + 1,
    }
}

#[test]
fn an_inlined_function_that_calls_itself_is_within_the_limits() {
    let leaf = term(Num(int(1)));
    let deep = (0..1_000_000).fold(leaf.clone(), |e, _| term(Neg(e)));
    assert_eq!(Limits::default().run(|| size(&deep, int(0))), Ok(int(1_000_001)));
    let wide = (0..80).fold(leaf, |e, _| term(Add(e.clone(), e)));
    let steps = Limits { steps: 1000, ..Limits::default() };
    assert_eq!(steps.run(|| size(&wide, int(0))).unwrap_err().limit, Limit::Steps(1000));
}

/// A caller that has found no room may have left its frame by the time that the stack is to grow.
#[test]
fn growing_the_stack_does_not_ask_again_whether_there_is_room() {
    let here = || std::ptr::from_ref(std::hint::black_box(&std::hint::black_box(0_u8))).addr();
    let distance = Limits::default().run(|| here().abs_diff(grow(here)));
    assert!(distance.unwrap() > 1 << 20);
    let small = Limits { stack: 1, ..Limits::default() };
    assert_eq!(small.run(|| grow(here)).unwrap_err().limit, Limit::Stack(1));
}

#[denotation(cached)]
fn innermost(e: &Term<Exp>) -> Term<Exp> {
    match e {
        Neg(e1) => innermost(e1),
        _ => e.clone(),
    }
}

#[test]
fn a_rewriter_that_is_a_denotation_traces_every_call() {
    assert_eq!(innermost(&read("-(-x)")), read("x"));
    let (_, trace) = record(Detail::Everything, 100, || innermost(&read("-(-x)")));
    let calls = std::iter::successors(trace.roots.first(), |call| call.premises().first());
    let rules = Vec::from_iter(calls.map(|call| call.rule.to_string()));
    assert_eq!(rules, ["innermost Neg", "innermost Neg", "innermost _"]);
}
