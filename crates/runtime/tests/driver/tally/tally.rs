//! Tally: counters and loops, by rules, by small steps and by a function.

use strachey_runtime::prelude::*;

#[syntax(comment = "--")]
pub enum Sum {
    Num(Int),
    Var(Name),
    #[form("{0} + {1}", left = 1)]
    Add(Term<Sum>, Term<Sum>),
    #[form("{0} - {1}", left = 1)]
    Sub(Term<Sum>, Term<Sum>),
    #[form("size {0}", weight = 0)]
    Size(Text),
    #[form("crash", weight = 0)]
    Crash,
}

#[syntax]
pub enum Order {
    #[form("rest")]
    Rest,
    #[form("{0} := {1}")]
    Put(Name, Term<Sum>),
    #[form("{0}; {1}", right = 1)]
    Then(Term<Order>, Term<Order>),
    #[form("until {0} repeat {1}", prec = 2)]
    Until(Term<Sum>, Term<Order>),
}

type Counters = Map<Name, Int>;

#[denotation("𝒮⟦{e}⟧{s}")]
pub fn sum(e: &Term<Sum>, s: &Counters) -> Lifted<Int> {
    match e {
        Num(n) => Ok(n.clone()),
        Var(x) => s.get(x),
        Add(a, b) => Ok(sum(a, s)? + sum(b, s)?),
        Sub(a, b) => Ok(sum(a, s)? - sum(b, s)?),
        Size(t) => Ok(int(t.as_str().len() as i64)),
        Crash => panic!("a planted fault"),
    }
}

rules! {
    obey(Term<Order>, Counters) -> Counters as "⟨{0}, {1}⟩ → {2}";

    ------------------ rest
    obey(Rest, s) => s;

    ------------------------------------------- put
    obey(Put(x, e), s) => s.bind(x, sum(e, s)?);

    obey(a, s) => s1, obey(b, s1) => s2
    ----------------------------------- then
    obey(Then(a, b), s) => s2;

    if sum(e, s)? != 0, obey(c, s) => s1, obey(Until(e, c), s1) => s2
    ----------------------------------------------------------------- again
    obey(Until(e, c), s) => s2;

    if sum(e, s)? == 0
    ------------------------- done
    obey(Until(e, _), s) => s;
}

rules! {
    step(Term<Order>, Counters) -> (Term<Order>, Counters) as "⟨{0}, {1}⟩ ⇒ ⟨{2}, {3}⟩", partial;
    finish(Term<Order>, Counters) -> Counters as "⟨{0}, {1}⟩ ⇓ {2}";

    --------------------------------------------------- store
    step(Put(x, e), s) => (Rest, s.bind(x, sum(e, s)?));

    -------------------------------- next
    step(Then(Rest, b), s) => (b, s);

    step(a, s) => (a1, s1)
    ---------------------------------------- first
    step(Then(a, b), s) => (Then(a1, b), s1);

    if sum(e, s)? != 0
    ------------------------------------------------- unroll
    step(Until(e, c), s) => (Then(c, Until(e, c)), s);

    if sum(e, s)? == 0
    --------------------------------- leave
    step(Until(e, _), s) => (Rest, s);

    step(c, s) =>* (Rest, s1)
    ------------------------- finish
    finish(c, s) => s1;
}

fn problems(c: &Term<Order>) -> Vec<Problem> {
    match c.form() {
        Until(_, body) if *body.form() == Rest => {
            vec![Problem::warning(c.place(), "this loop does nothing")]
        }
        Put(x, _) if *x == "pi" => vec![Problem::error(x.place(), "`pi` is a constant")],
        _ => Vec::new(),
    }
}

pub fn language() -> Language {
    Language::new("tally", "Tally")
        .extension("tally")
        .syntax::<Term<Order>>()
        .by("big", |c, inputs| Ok(Answer::state(&obey(c, &inputs.map::<Int>()?)?)))
        .by("small", |c, inputs| {
            Ok(Answer::state(&finish(c, &inputs.only(&["n", "x", "y"])?.map()?)?))
        })
        .by("echo", |c, _| Ok(c.clone()))
        .check(problems)
        .draw(|c, _| Ok(vec![format!("<svg><text>{c}</text></svg>")]))
        .into()
}

fn zeros() -> Counters {
    map![name("x") => int(0), name("y") => int(0), name("z") => int(0)]
}

#[property("Big and small steps agree", steps = 2000)]
fn agreement(c: &Term<Order>) -> bool {
    obey(c, &zeros()) == finish(c, &zeros())
}

#[property("No counter passes 4", refuted, steps = 2000)]
fn bounded(c: &Term<Order>) -> bool {
    obey(c, &zeros()).is_ok_and(|s| s.values().all(|n| *n <= int(4)))
}

strachey_runtime::harmless!(
    "finish finish without `Rest` in `step(c, s) =>* (Rest, s1)`",
    "an order is stuck only if a counter has no value"
);
strachey_runtime::harmless!("obey without its rule put", "a claim that is false");
strachey_runtime::harmless!("obey without its rule jump", "a claim that is stale");
