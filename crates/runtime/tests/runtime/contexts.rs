//! Subsets and contexts, against rules that say the same without them.

use crate::read;
use strachey_runtime::limits::Limits;
use strachey_runtime::prelude::*;

#[name(var = "x")]
pub struct Variable;

#[syntax]
pub enum Exp {
    #[form(weight = 3)]
    Num(Int),
    Var(Variable),
    #[form("{0} + {1}", left = 1, weight = 3)]
    Add(Term<Exp>, Term<Exp>),
    #[form("{0} {1}", left = 2)]
    App(Term<Exp>, Term<Exp>),
    #[form("fn {0}. {1}", binds(0 in 1))]
    Lam(Variable, Term<Exp>),
    #[form("[{0:,*}]")]
    Row(Vec<Entry>),
    #[form("reset {0}", prec = 3)]
    Reset(Term<Exp>),
    #[form("grab", weight = 0)]
    Grab,
    #[form("<{0}>", weight = 0)]
    Kept(Full),
}

#[syntax]
#[form("{label} [?= {value}?]")]
pub struct Entry {
    label: Int,
    value: Option<Term<Exp>>,
}

#[syntax]
pub enum Stm {
    #[form("say {0}")]
    Say(Term<Exp>),
    #[form("{0}; {1}", left = 1)]
    Then(Term<Stm>, Term<Stm>),
}

subsets! {
    pub Value in Exp = Num(_) | Lam(..) | Row([Done for i]);
    pub Done in Entry = Entry { value: None, .. } | Entry { value: Some(Value), .. };
    pub Pure in Exp = hole | Add(Pure, _) | Add(Value, Pure) | App(Pure, _) | App(Value, Pure)
        | Row([Done for i, Entry { value: Some(Pure), .. }, ..]);
    pub Eval in Exp = Pure | _: Pure[Reset(Eval)];
    pub Full in Exp = hole | Add(Full, _) | Add(_, Full) | App(Full, _) | App(_, Full) | Lam(_, Full);
    pub Next in Stm around Exp = Say(Eval) | Then(Next, _);
}

fn is_value(e: &Exp) -> bool {
    match e {
        Row(entries) => entries.iter().all(|entry| entry.value.iter().all(|e| is_value(e))),
        e => matches!(e, Num(_) | Lam(..)),
    }
}

rules! {
    pub reduce(Term<Exp>) -> Term<Exp>;

    --- add
    reduce(Add(Num(m), Num(n))) => Num(m + n);

    --- beta
    reduce(App(Lam(x, e), v: Value)) => e.substitute(x, v);

    --- reset
    reduce(Reset(v: Value)) => v;

    pub step(Term<Exp>) -> Term<Exp>;

    reduce(e) => e_
    --- context
    step(k: Eval[e]) => k[e_];

    pub run(Term<Exp>) -> Term<Exp>;

    step(e) =>* v
    --- run
    run(e) => v;

    pub plain(Term<Exp>) -> Term<Exp>;

    reduce(e) => e_
    --- here
    plain(e) => e_;

    plain(a) => a_
    --- add1
    plain(Add(a, b)) => Add(a_, b);

    if is_value(a), plain(b) => b_
    --- add2
    plain(Add(a, b)) => Add(a, b_);

    plain(a) => a_
    --- app1
    plain(App(a, b)) => App(a_, b);

    if is_value(a), plain(b) => b_
    --- app2
    plain(App(a, b)) => App(a, b_);

    plain(e) => e_
    --- reset
    plain(Reset(e)) => Reset(e_);

    plain(e) => e_
    --- head
    plain(Row([Entry { label, value: Some(e) }, rest @ ..])) => Row([Entry { label, value: Some(e_) }, ..rest]);

    if is_value(Row([first])), plain(Row(rest)) => Row(rest_)
    --- tail
    plain(Row([first, rest @ ..])) => Row([first, ..rest_]);

    pub put(Int, Term<Exp>) -> Term<Exp>;

    if m == n
    --- put
    put(m, k: Full[Num(n)]) => k[Grab];

    pub inline(Variable, Term<Exp>) -> Term<Exp>;

    --- inline
    inline(x, k: Full[Grab]) => k[Var(x)];

    pub capture(Term<Exp>) -> Term<Exp>;

    --- capture
    capture(k: Full[Grab]) => Kept(k);

    pub resume(Term<Exp>, Term<Exp>) -> Term<Exp>;

    --- resume
    resume(Kept(k), e) => k[e];

    pub act(Term<Stm>) -> Term<Stm>;

    reduce(e) => e_
    --- act
    act(k: Next[e]) => k[e_];
}

#[property(
    "Contexts give the steps that congruence rules give, also when terms remember earlier searches",
    steps = 1000000
)]
fn congruence(e: &Term<Exp>) -> bool {
    let states = std::iter::successors(Some(e.clone()), |e| plain(e).ok()).take(6);
    states.into_iter().all(|e| {
        Value::has(&e) == is_value(&e)
            && step::all(&e) == plain::all(&e)
            && step::all(&e) == plain::all(&e)
    })
}

#[property("A drawn value is one, and a drawn context takes a step in its hole")]
fn draws(#[from(Value::draw)] v: &Term<Exp>, #[from(Eval::draw)] k: &Eval) -> bool {
    is_value(v) && plain::all(&k.plug(Reset(v.clone()))) == set![k.plug(v)]
}

fn exp(text: &str) -> Term<Exp> {
    read(text)
}

#[test]
fn a_failure_that_depends_on_more_than_the_focus_is_not_remembered() {
    let e = exp("1 + (2 + 1)");
    let all = |n| put::all(&int(n), &e).iter().map(Show::printed).collect::<Set<_>>().printed();
    assert_eq!(
        [all(3), all(2), all(1)],
        ["{}", "{1 + (grab + 1)}", "{1 + (2 + grab), grab + (2 + 1)}"]
    );
}

#[test]
fn a_step_takes_work_in_proportion_to_the_depth() {
    // Each step lies 20 deep, beside a value of 2,000 nodes.
    let value =
        (0..2000).fold(exp("0"), |e, _| term(Row(vec![Entry { label: int(0), value: Some(e) }])));
    let sums: Vec<Entry> = (0..20)
        .map(|_| Entry { label: int(1), value: Some(exp(&["1"; 20].join(" + "))) })
        .collect();
    let e = term(Row(vector![Entry { label: int(0), value: Some(value) }, ..sums]));
    let result = Limits { steps: 380 * 400, ..Limits::default() }.run(|| run(&e));
    assert!(result.unwrap().is_ok_and(Value::has));
}

#[test]
fn binders_around_the_hole_clash_with_nothing() {
    assert_eq!(inline(&Variable::new("x"), &exp("fn x. x grab")).printed(), "fn x'. x' x");
}

#[test]
fn a_captured_context_is_printed_compared_and_substituted_into() {
    let kept = capture(&exp("y + f grab")).unwrap();
    assert_eq!(kept.printed(), "<y + f □>");
    let new = kept.substitute(Variable::new("y"), exp("1"));
    assert_eq!(new, capture(&exp("1 + f grab")).unwrap());
    assert_ne!(new, kept);
    assert_eq!(resume(&new, &exp("2 + 3")).printed(), "1 + f (2 + 3)");
    let twice =
        capture(&term(App(kept, exp("grab")))).unwrap().substitute(Variable::new("f"), exp("g"));
    assert_eq!(resume(&twice, &exp("0")).printed(), "<y + g □> 0");
}

#[test]
fn a_hole_may_be_of_another_category() {
    assert_eq!(act(&read("say 1 + (2 + 3); say 4 + 5")).printed(), "say 1 + 5; say 4 + 5");
}
