use crate::functions::value;
use crate::read;
use crate::syntax::*;
use strachey_runtime::limits::Limits;
use strachey_runtime::prelude::*;
use strachey_runtime::watch::{Derivation, Detail, record};

rules! {
    /// Here `+` chooses an operand, and `<` is 1 only if it holds.
    pub pick(Term<Exp>) -> Int as "{0} ⇓ {1}", partial;
    sum([Term<Exp>], Int) -> Int, partial;
    even(Int);

    ------------- num
    pick(Num(n)) => n;

    let n = value(&term(Var(x)), &map![name("one") => int(1)])?
    ------------- var
    pick(Var(x)) => n;

    pick(e) => n
    ------------- left
    pick(Add(e, _)) => n;

    pick(e) => n
    ------------- right
    pick(Add(_, e)) => n;

    if m < n, pick(a) => m, pick(b) => n
    ------------------------------------ less
    pick(Less(a, b)) => 1;

    pick(a) => n, pick(b) => n + 1
    ------------------------------ successor
    pick(Sub(b, a)) => 1;

    pick(e) => 0
    ------------- not_zero
    pick(Neg(e)) => 1;

    pick(e) => n, if n != 0
    ----------------------- not_other
    pick(Neg(e)) => 0;

    ----------------------- twice
    pick(Pow(Num(n), Num(n))) => n * n;

    sum(es, 0) => n, even(n)
    ------------------------ items
    pick(Items(es)) => n;

    ------------- none
    sum([], n) => n;

    sum(es, m + n) => total
    ----------------------- some
    sum([Num(m), es @ ..], n) => total;

    if n.remainder(int(2))? == 0
    ---------------------------- even
    even(n);
}

rules! {
    step(Int, List<Int>) -> (Int, List<Int>) as "⟨{0}, {1}⟩ ▷ ⟨{2}, {3}⟩";
    digits(Term<Exp>) -> List<Int>;
    count(Int) -> bool;

    if n > 0
    -------------------------------------------------------- digit
    step(n, ds) => (n.quotient(int(10))?, [n.remainder(int(10))?, ..ds]);

    pick(e) => n, step(n, []) =>* (0, ds)
    ------------------------------------- run
    digits(e) => ds;

    if n > 0, count(n - 1) => b
    --------------------------- more
    count(n) => b;

    if !(n > 0), if n == 0
    ---------------------- done
    count(n) => true;
}

fn outline(derivation: &Derivation) -> String {
    let premises: Vec<String> =
        derivation.premises().iter().map(|premise| outline(premise)).collect();
    if premises.is_empty() {
        derivation.rule.to_string()
    } else {
        format!("{}({})", derivation.rule, premises.join(" "))
    }
}

#[test]
fn first_and_all_results() {
    assert_eq!(pick(&read("3 + 1 + 2")), Ok(int(3)));
    assert_eq!(pick::all(&read("3 + 1 + 2 + 3")).to_string(), "{1, 2, 3}");
    assert_eq!(pick::all(&read("-(0 + 1)")).to_string(), "{0, 1}");
    assert_eq!(digits::all(&read("12 + 345")).to_string(), "{[1, 2], [3, 4, 5]}");
}

#[test]
fn the_first_result_may_need_backtracking() {
    assert_eq!(pick(&read("5 + 1 < 0 + 2")), Ok(int(1)));
    assert!(pick(&read("5 + 4 < 0 + 2")).is_err());
}

#[test]
fn patterns_nest_repeat_and_compare() {
    let results = ["3 ^ 3", "3 ^ 2", "3 - 2", "3 - 1", "[1, 2, 3]", "[1, 2]"]
        .map(|text| pick(&read(text)).ok());
    assert_eq!(results, [Some(int(9)), None, Some(int(1)), None, Some(int(6)), None]);
}

#[test]
fn a_shared_premise_is_evaluated_once() {
    let nested = read(&("- ".repeat(101) + "one"));
    assert_eq!(Limits { steps: 200, ..Limits::default() }.run(|| pick(&nested)), Ok(Ok(int(0))));
}

#[test]
fn a_last_premise_takes_no_stack() {
    assert_eq!(
        Limits { stack: 1, ..Limits::default() }.run(|| count(&int(3_000_000))),
        Ok(Ok(true))
    );
}

#[test]
fn derivations_hold_every_rule_used() {
    let (_, trace) = record(Detail::Everything, 100, || digits(&read("-one + 12")));
    assert_eq!(outline(&trace.roots[0]), "run(left(not_other(var)) step*)");
    let (_, trace) = record(Detail::Everything, 100, || digits(&read("[4, 8]")));
    assert_eq!(outline(&trace.roots[0]), "run(items(some(some(none)) even) step*(digit digit))");
    let steps = &trace.roots[0].premises()[1];
    assert_eq!(steps.conclusion.printed(), "⟨12, []⟩ ▷! ⟨0, [1, 2]⟩");
    assert_eq!(steps.premises()[0].conclusion.target().printed(), "⟨1, [2]⟩");
    assert_eq!(steps.premises()[0].conditions[0].printed(), "if n > 0, with n = 12");
}

#[test]
fn failure_is_explained() {
    let explain = |text| {
        let bottom = pick(&read(text)).unwrap_err();
        let notes = bottom.notes().iter().map(|note| note.text.replace(file!(), "FILE"));
        std::iter::once(bottom.to_string()).chain(notes).collect::<Vec<_>>()
    };
    let less = explain("-(2 < 1)");
    assert_eq!(less[0], "test:1:3: no rule derives 2 < 1 ⇓ ?");
    assert!(
        less[1].starts_with("rule less (FILE:")
            && less[1].ends_with(") fails at if m < n, with m = 2, n = 1"),
        "{less:?}"
    );
    assert_eq!(
        explain("1 < two")[..2],
        ["test:1:5: `two` is not bound", "so no rule derives two ⇓ ?"]
    );
    assert_eq!(explain("-3!")[1], "no rule of `pick` has a conclusion that matches");
    assert!(
        explain("3 - 1")[1].ends_with("fails at pick(b) => { n + 1 }, with b = 3; that gives 3")
    );
}

#[test]
fn a_failed_trace_shows_how_far_it_got() {
    let (result, trace) = record(Detail::Everything, 100, || pick(&read("1 < 3!")));
    assert!(result.is_err());
    assert_eq!(outline(&trace.roots[0]), "less(num pick)");
    assert_eq!(trace.roots[0].conclusion.printed(), "1 < 3! ⇓ ?");
    let (_, trace) = record(Detail::Everything, 100, || {
        Limits { steps: 3, ..Limits::default() }.run(|| count(&int(9)))
    });
    assert!(outline(&trace.roots[0]).starts_with("more(more(more"));
}

#[test]
fn a_long_slice_is_kept_only_in_part() {
    let items = vec![read::<Term<Exp>>("0"); 300];
    let (_, trace) = record(Detail::Everything, 1000, || sum(&items, &int(0)));
    assert!(trace.roots[0].conclusion.printed().ends_with("0, …], 0) ⇒ 0"));
}
