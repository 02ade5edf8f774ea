use crate::{definitions, refused};
use strachey_notation::{Definition, Pattern, Premise};

const HEAD: &str = "rules! {\n ev(Exp) -> Int, reads env: Env;\n other(Exp) -> Int;\n";

#[track_caller]
fn rule(text: &str, words: &str) {
    refused(&format!("{HEAD}{text}\n}}"), words);
}

#[test]
fn purity() {
    rule("--- r\n ev(N(n)) => §m;", "the rule `r` is not pure: nothing binds `m`");
    rule("ev(§b) => n\n --- r\n ev(F(a)) => n;", "nothing binds `b`");
    rule("if xs.iter().all(|x| x < §y)\n --- r\n ev(L(xs)) => 0;", "nothing binds `y`");
}

#[test]
fn linearity() {
    rule(
        "ev(a) => n, ev(b) => §n\n --- r\n ev(F(a, b)) => n;",
        "not linear: `n` is bound twice; write `{n}`",
    );
    rule("let §a = 1\n --- r\n ev(F(a)) => 0;", "`a` is bound twice");
}

#[test]
fn source_dependency() {
    rule(
        "ev(F(§m)) => n, ev(F(n)) => m\n --- r\n ev(G) => n;",
        "not source dependent: `m` is needed before it can be bound",
    );
    rule("ev(a) => n\n --- r\n ev(F(a, {§n})) => 0;", "compare it in a side condition");
}

#[test]
fn a_call_in_an_output_is_compared() {
    let parsed =
        definitions(&format!("{HEAD} ev(a) => double(n) --- r ev(F(a, n)) => 0; }}")).unwrap();
    let Definition::Rules(rules) = &parsed[0] else { panic!("not rules") };
    let Premise::Judgment(judgment) = &rules.rules[0].premises[0] else { panic!("not a judgment") };
    assert!(matches!(judgment.output, Some(Pattern::Equal(_))));
    rule("ev(a) => double(§n)\n --- r\n ev(F(a)) => n;", "nothing binds `n`");
}

#[test]
fn mistakes_in_layout_say_what_to_write() {
    rule("--§-\n ev(G) => 0;", "write the rule's name after its bar");
    rule("--- r\n §ev(G) => 0\n --- s\n ev(H) => 1;", "end this conclusion with `;`");
    rule("§ev(G) => 0;", "a rule with a bar");
    rule("--- r\n §eve(G) => 0;", "no relation `eve`; write `ev`");
    rule("--- r\n §ev(G, H) => 0;", "takes 1 input, not 2");
    rule("--- r\n §ev(G);", "write `=>`");
    rule("§n > 0\n --- r\n ev(N(n)) => 0;", "`if condition`");
    rule("ev(a) => §m ev(b) => n\n --- r\n ev(F(a, b)) => n;", "write a comma");
    rule("--- r\n ev(G §| H) => 0;", "one rule for each");
    rule("--- r\n ev(G) => 0;\n --- §r\n ev(H) => 0;", "already a rule `r`");
}

#[test]
fn mistakes_in_labels_say_what_to_write() {
    rule("--- r\n ev(G)[§evn = rho] => 0;", "no component `evn`; write `env`");
    rule("--- r\n ev(G)[env = rho §=> rho] => 0;", "only an `updates` component changes");
    rule("§ev(a) => n\n --- r\n other(a) => n;", "`other` has no component `env` to pass on");
}

#[test]
fn negation_binds_nothing_and_is_not_recursive() {
    rule("not other(a) => §n\n --- r\n ev(F(a)) => 0;", "a negated premise binds nothing");
    rule("not §other(a)\n --- r\n other(F(a)) => 0;", "negation through recursion");
}

#[test]
fn two_axioms_can_refute_determinism() {
    refused(
        "rules! { f(Exp) -> Int, deterministic;\n --- a\n f(G) => 0;\n --- §b\n f(_) => 1; }",
        "the rules `a` and `b` give two results",
    );
}
