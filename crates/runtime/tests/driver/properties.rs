use strachey_runtime::prelude::*;
use strachey_runtime::testing::{Verdict, test};
use strachey_runtime::{Case, Property};

#[syntax]
enum Prop {
    Atom(Name),
    Count(Int),
    #[form("{0} & {1}", left = 2)]
    Both(Term<Prop>, Term<Prop>),
    #[form("{0} | {1}", left = 1)]
    Either(Term<Prop>, Term<Prop>),
    #[form("all {0}. {1}")]
    All(Name, Term<Prop>),
    #[form("[{0:,*}]")]
    Group(Vec<Term<Prop>>),
}

fn has(formula: &Prop, wanted: &dyn Fn(&Prop) -> bool) -> bool {
    wanted(formula)
        || match formula {
            Atom(_) | Count(_) => false,
            Both(a, b) | Either(a, b) => has(a, wanted) || has(b, wanted),
            All(_, a) => has(a, wanted),
            Group(parts) => parts.iter().any(|part| has(part, wanted)),
        }
}

#[property("No binder is used under a conjunction", refuted)]
fn unused(f: &Prop) -> bool {
    let uses = |x: Name, f: &Prop| matches!(f, Both(..)) && has(f, &|g| *g == Atom(x));
    !has(f, &|f| matches!(f, All(x, body) if has(body, &|g| uses(*x, g))))
}

#[property("No group holds a large number", refuted)]
fn small(f: &Prop) -> bool {
    !has(f, &|f| matches!(f, Group(_)) && has(f, &|g| matches!(g, Count(n) if *n > int(136))))
}

#[property("One number in ten thousand is not drawn", refuted)]
fn rare(n: &Int) -> bool {
    *n != int(777)
}

fn declared(name: &str) -> &'static Property {
    Property::all().into_iter().find(|property| property.name == name).unwrap()
}

/// Tests a property that `cargo test` must not run by itself, since it fails.
macro_rules! tested {
    ($refuted:expr, |$n:ident| $holds:expr) => {{
        static PROPERTY: Property = Property {
            name: "p",
            title: "P",
            module: "",
            file: "a.md",
            line: 1,
            refuted: $refuted,
            steps: Some(100),
            case: |random| {
                let $n = random.below(100);
                Case { values: vec![("n", std::rc::Rc::new($n))], holds: Box::new(move || $holds) }
            },
        };
        test(&PROPERTY, 200, 3)
    }};
}

fn counterexample(verdict: &Verdict) -> String {
    verdict.counterexample.as_ref().unwrap().lines().join(", ")
}

#[test]
fn every_seed_shrinks_to_the_least_counterexample() {
    for seed in 0..20 {
        assert_eq!(
            counterexample(&test(declared("unused"), 1, seed)),
            "f = all x. x & x",
            "{seed}"
        );
        assert_eq!(counterexample(&test(declared("small"), 1, seed)), "f = [137]", "{seed}");
    }
}

#[test]
fn a_refuted_property_searches_on_and_its_seed_replays_it() {
    let verdict = test(declared("rare"), 10, 4);
    assert!(verdict.passed() && verdict.cases > 10);
    assert_eq!(verdict.to_string(), test(declared("rare"), 300, 4).to_string());
}

#[test]
fn a_false_property_fails_with_its_counterexample() {
    let verdict = tested!(false, |n| n < 40);
    assert!(!verdict.passed());
    assert_eq!(counterexample(&verdict), "n = 40");
    assert!(tested!(false, |n| n < 100).passed());
}

#[test]
fn a_panic_fails_even_a_refuted_property() {
    let verdict = tested!(true, |n| n < 50 || panic!("too large"));
    let text = verdict.to_string();
    assert!(!verdict.passed());
    assert!(
        text.contains("n = 50") && text.contains("properties.rs:") && text.ends_with("too large")
    );
}

#[test]
fn mostly_undecided_or_vacuous_cases_fail() {
    fn ends(soon: bool) -> bool {
        strachey_runtime::limits::charge(if soon { 1 } else { 1000 });
        true
    }
    fn assuming(condition: bool) -> bool {
        assume(condition);
        true
    }
    let (few, most) = (tested!(false, |n| ends(n > 20)), tested!(false, |n| ends(n > 80)));
    assert!(few.passed() && few.undecided > 0 && !most.passed(), "{few}\n{most}");
    let (few, most) = (tested!(false, |n| assuming(n > 20)), tested!(false, |n| assuming(n > 80)));
    assert!(few.passed() && few.vacuous > 0 && !most.passed(), "{few}\n{most}");
}
