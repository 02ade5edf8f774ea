use crate::read;
use crate::syntax::*;
use strachey_runtime::prelude::*;
use strachey_runtime::watch::{Detail, record};

rules! {
    eval(Term<Exp>) -> Int as "{env} ⊢ {0} ⇓ {1}", partial, reads env: Env<Name, Int>, updates ticks: Int, writes out: Int;

    ----------------- num
    eval(Num(n)) => n;

    ------------------------------------ var
    eval(Var(x))[env = rho] => rho.get(x)?;

    eval(a) => m, eval(b) => n
    -------------------------- add
    eval(Add(a, b)) => m + n;

    eval(a) => m, eval(b)[env = rho.bind(x, m)] => n
    ------------------------------------------------ bind
    eval(App(Lam(x, b), a))[env = rho] => n;

    eval(e) => n
    ----------------------------- print
    eval(Fact(e))[out = n] => n;

    -------------------------------------- tick
    eval(Items([]))[ticks = t => t + 1] => t;

    eval(e)[out = printed] => _
    ------------------------------ mute
    eval(Neg(e)) => printed.len();

    fall(Int) -> Int, reads by: Int, updates ticks: Int, writes out: Int;
    land(Int), reads by: Int, updates ticks: Int, writes out: Int;

    if n > 0
    ------------------------------------------------ fall
    fall(n)[by = d, ticks = t => t + 1, out = n] => n - d;

    fall(n) =>* 0
    ------------- land
    land(n);
}

#[test]
fn unmentioned_components_are_passed_threaded_and_joined() {
    let run = |text| eval(&read(text), &Env::new(), &int(10)).printed();
    assert_eq!(run("(λx. x! + []! + x) []!"), "⟨31, 12, [10, 10, 11]⟩");
    assert_eq!(run("(-(1! + []!))!"), "⟨2, 11, [2]⟩");
}

#[test]
fn a_closure_carries_components() {
    assert_eq!(land(&int(6), &int(2), &int(0)).printed(), "⟨3, [6, 4, 2]⟩");
}

#[test]
fn judgments_show_their_components() {
    let (_, trace) = record(Detail::Everything, 10, || eval(&read("[]!"), &Env::new(), &int(0)));
    assert_eq!(trace.roots[0].conclusion.printed(), "{} ⊢ []! ⇓ 0 [ticks = 0 → 1, out = [0]]");
}
