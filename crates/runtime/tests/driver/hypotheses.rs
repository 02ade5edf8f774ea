//! Properties whose cases are drawn from a judgment.

use std::cell::RefCell;
use strachey_runtime::Property;
use strachey_runtime::prelude::*;
use strachey_runtime::testing::{Verdict, test};

#[syntax]
enum Heap {
    #[form("·")]
    Empty,
    #[form("({0} {1} {2})")]
    Fork(Term<Heap>, Int, Term<Heap>),
}

#[name]
struct Register;

#[syntax]
enum Kind {
    #[form("num")]
    Number,
    #[form("<{0:,*}>")]
    Row(Vec<Term<Kind>>),
    #[form("{0} => {1}", right = 1)]
    Takes(Term<Kind>, Term<Kind>),
}

#[syntax]
enum Code {
    Use(Register),
    Digit(Int),
    #[form("[{0:,*}]")]
    Pack(Vec<Term<Code>>),
    #[form("fn {0}: {1} . {2}", binds(0 in 2))]
    Func(Register, Term<Kind>, Term<Code>),
    #[form("{0} @ {1}", left = 1)]
    Call(Term<Code>, Term<Code>),
}

rules! {
    // A search tree with all its leaves at one depth.
    perfect(Int, Int, Term<Heap>) -> Int;

    --- leaf
    perfect(_, _, Empty) => 0;

    if low <= n, if n <= high, perfect(low, n, l) => h, perfect(n, high, r) => {h}
    --- fork
    perfect(low, high, Fork(l, n, r)) => h + 1;

    kind(Map<Register, Term<Kind>>, Term<Code>) -> Term<Kind>;

    --- register
    kind(g, Use(x)) => g.get(x)?;

    --- digit
    kind(_, Digit(_)) => Number;

    for i: kind(g, cs[i]) => ks[i]
    --- pack
    kind(g, Pack(cs)) => Row(ks);

    kind(g.bind(x, k), c) => k_
    --- func
    kind(g, Func(x, k, c)) => Takes(k, k_);

    kind(g, f) => Takes(k, k_), kind(g, c) => {k}
    --- call
    kind(g, Call(f, c)) => k_;

    spins(Term<Heap>);

    spins(Fork(h, 0, h))
    --- again
    spins(h);
}

thread_local! {
    static SEEN: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

fn seen(text: String) -> bool {
    SEEN.with_borrow_mut(|all| all.push(text));
    true
}

/// The verdict, and what the claim was given.
fn tested(name: &str, cases: u64, seed: u64) -> (Verdict, Vec<String>) {
    SEEN.take();
    let property = Property::all().into_iter().find(|own| own.name == name).unwrap();
    (test(property, cases, seed), SEEN.take())
}

fn calls(c: &Code) -> usize {
    match c {
        Use(_) | Digit(_) => 0,
        Pack(cs) => cs.iter().map(|c| calls(c)).sum(),
        Func(_, _, c) => calls(c),
        Call(f, c) => 1 + calls(f) + calls(c),
    }
}

// Within a function they are no tests of their own, which some would fail.
#[allow(unnameable_test_items, dead_code, non_local_definitions)]
fn declarations() {
    #[property("Closed code")]
    #[given(kind(map![], c) => k)]
    fn closed(c: &Term<Code>, k: &Term<Kind>) -> bool {
        kind(&map![], c).as_ref() == Ok(k) && seen(format!("{} {c}", calls(c)))
    }

    #[property("Open code")]
    #[given(kind(g, c) => _, if !Register::free(c).is_empty())]
    fn open(g: &Map<Register, Term<Kind>>, c: &Term<Code>) -> bool {
        Register::free(c).iter().all(|x| g.has(x)) && seen(format!("{} {c}", calls(c)))
    }

    #[property("Code of one kind")]
    #[given(kind(map![], c) => Takes(Takes(Number, Row([Number, Number])), Takes(Row([]), Row([Number, Row([Number])]))))]
    fn particular(c: &Term<Code>) -> bool {
        seen(kind(&map![], c).unwrap().to_string())
    }

    #[property("Perfect trees")]
    #[given(perfect(0, 50, h) => 3)]
    fn tall(h: &Term<Heap>) -> bool {
        seen(h.to_string())
    }

    #[property("A needle")]
    #[given(if xs.len() == 7, if xs.contains(&int(86_400)))]
    fn needle(xs: &[Int]) -> bool {
        xs.len() == 7 && xs.contains(&int(86_400))
    }

    #[property("No call is nested", refuted)]
    #[given(kind(map![], c) => Number)]
    fn shallow(c: &Term<Code>) -> bool {
        calls(c) < 2
    }

    #[property("There are few")]
    #[given(perfect(0, 1, h) => 1)]
    fn few(h: &Term<Heap>) -> bool {
        seen(h.to_string())
    }

    #[property("There are none")]
    #[given(perfect(1, 0, h) => 1)]
    fn none(h: &Term<Heap>) -> bool {
        seen(h.to_string())
    }

    #[property("It never ends", steps = 300)]
    #[given(spins(h))]
    fn endless(h: &Term<Heap>) -> bool {
        seen(h.to_string())
    }

    #[property("Every result counts", refuted)]
    #[given(n in ns)]
    fn each(ns: &[Int], n: &Int) -> bool {
        ns.iter().all(|other| n <= other)
    }

    #[property("Any heap")]
    fn any_heap(h: &Term<Heap>) -> bool {
        seen(h.to_string())
    }

    #[syntax]
    #[form("{0:*} {1:*}")]
    struct Halves(Vec<Term<Heap>>, Vec<Term<Heap>>);

    #[property("The first half takes all")]
    fn written(both: &Halves) -> bool {
        both.1.is_empty()
    }

    #[property("It reads back")]
    fn read_back(both: &Halves) -> bool {
        reparsed(both).is_ok_and(|own| own == *both)
    }
}

#[test]
fn cases_satisfy_the_hypothesis_differ_and_are_not_trivial() {
    for name in ["closed", "open"] {
        let (verdict, all) = tested(name, 400, 1);
        assert!(verdict.passed() && all.len() == 400, "{verdict}");
        let different = std::collections::BTreeSet::from_iter(&all);
        assert!(different.len() > if name == "closed" { 399 } else { 200 }, "{name}");
        assert!(all.iter().filter(|own| !own.starts_with('0')).count() > 80, "{name}");
    }
}

#[test]
fn a_seed_fixes_the_cases_and_more_only_add_to_them() {
    let [short, long, other] =
        [(150, 5), (300, 5), (150, 6)].map(|(cases, seed)| tested("closed", cases, seed).1);
    assert!(long.starts_with(&short) && short != other);
}

#[test]
fn rare_cases_are_found() {
    for seed in 0..2 {
        let (_, kinds) = tested("particular", 20, seed);
        assert_eq!(kinds, ["(num => <num, num>) => <> => <num, <num>>"; 20], "{seed}");
        let (_, heaps) = tested("tall", 20, seed);
        assert!(
            heaps.len() == 20 && heaps.iter().all(|own| own.matches('·').count() == 8),
            "{seed}"
        );
        let (verdict, _) = tested("needle", 20, seed);
        assert!(verdict.passed() && verdict.cases == 20, "{verdict}");
    }
}

#[test]
fn shrinking_keeps_the_hypothesis() {
    for seed in 0..5 {
        let text = tested("shallow", 1, seed).0.counterexample.unwrap().lines().remove(0);
        let c: Term<Code> = parse(&Source::new("c", text.strip_prefix("c = ").unwrap())).unwrap();
        assert_eq!((kind(&map![], &c), calls(&c)), (Ok(term(Number)), 2), "{text}");
        assert!(text.split_whitespace().count() <= 16, "{text}");
    }
}

#[test]
fn the_claim_must_hold_for_each_result() {
    let lines = tested("each", 1, 1).0.counterexample.unwrap().lines();
    assert_eq!(lines, ["ns = [0, 1]", "n = 1"]);
}

#[test]
fn few_cases_are_all_tried_and_none_is_a_failure() {
    let (verdict, all) = tested("few", 100, 1);
    assert!(verdict.passed() && all == ["(· 0 ·)", "(· 1 ·)"], "{verdict}");
    for name in ["none", "endless"] {
        let (verdict, all) = tested(name, 100, 1);
        assert!(!verdict.passed() && all.is_empty());
        assert!(
            verdict.to_string().contains("nothing was found that satisfies its hypothesis"),
            "{verdict}"
        );
    }
}

#[test]
fn all_small_phrases_come_first_in_order_of_size() {
    fn heaps(forks: usize) -> Vec<String> {
        let pairs = (0..forks).flat_map(|left| {
            heaps(left)
                .into_iter()
                .flat_map(move |l| heaps(forks - 1 - left).into_iter().map(move |r| (l.clone(), r)))
        });
        let all = pairs.flat_map(|(l, r)| [0, 1].map(|n| format!("({l} {n} {r})")));
        all.chain((forks == 0).then(|| "·".to_owned())).collect()
    }
    let (verdict, mut all) = tested("any_heap", 100, 1);
    for forks in 0..4 {
        let mut wanted = heaps(forks);
        let mut found = Vec::from_iter(all.drain(..wanted.len()));
        wanted.sort();
        found.sort();
        assert_eq!(found, wanted);
    }
    assert_eq!((verdict.cases, all.len()), (100, 100));
}

#[test]
fn what_cannot_be_written_is_drawn_only_to_test_printing() {
    let verdict = tested("written", 300, 1).0;
    assert!(verdict.passed() && verdict.cases == 300, "{verdict}");
    assert!(!tested("read_back", 300, 1).0.passed());
}
