//! Mistakes in sequences, subsets, fresh names and binders.

use crate::{definitions, refused};
use strachey_notation::Definition;

#[track_caller]
fn rule(text: &str, words: &str) {
    refused(
        &format!("rules! {{\n ev(Exp) -> Int;\n top(Exp) -> Int, fixed table: Table;\n{text}\n}}"),
        words,
    );
}

#[test]
fn indices() {
    rule(
        "--- r\n ev(L([F(§a, bs[i]) for i])) => 0;",
        "`a` is bound once for each item; write `a[i]`",
    );
    rule("--- r\n ev(L([as_[i] for i])) => §as_[i];", "`as_[i]` stands under no `for i`");
    rule(
        "for i: ev(es[i]) => ns[i], if §i > 0\n --- r\n ev(L(es)) => 0;",
        "the index `i` is no number",
    );
    rule("for §i: fresh xs[i]: Var\n --- r\n ev(_) => 0;", "nothing says how far `i` goes");
    rule("--- r\n ev(_) => f([0 for §i]);", "nothing says how far `i` goes");
    rule("for i: ev(§ds[i]) => ns[i]\n --- r\n ev(L(es)) => 0;", "nothing binds `ds`");
    rule(
        "for i: ev(es[i]) => §ns[i]\n --- r\n ev(L(es, ns)) => 0;",
        "`ns[i]` is bound twice; write `{ns[i]}`",
    );
    rule("for i: ev(es[i]) => n\n --- r\n ev(L(es)) => §n;", "nothing binds `n`");
    rule(
        "§for e in es: ev(e) => _\n --- r\n ev(L(es)) => 0;",
        "write a premise for each item as `for i:",
    );
    rule("--- r\n ev(L([[.., xs[i], ..] for §i])) => 0;", "must match in one way");
    rule("--- r\n ev(L([xs[i] for i §if true])) => 0;", "a pattern ends with its `for i`");
}

#[test]
fn premises_and_patterns() {
    rule("fresh §x\n --- r\n ev(_) => 0;", "say of which sort this name is");
    rule("fresh §Var\n --- r\n ev(_) => 0;", "write a variable after `fresh`");
    rule("not F(§x) in es\n --- r\n ev(L(es)) => 0;", "a negated premise binds nothing");
    rule("--- r\n ev(v§: 3) => 0;", "write a subset after the colon");
    rule("--- r\n ev([F(_)§: Eval[e]]) => 0;", "a context cannot be taken apart");
    rule("--- r\n top(_)[§table = t] => 0;", "`table` is fixed, and every rule knows it");
    rule("top(e)[§table = table] => n\n --- r\n top(e) => n;", "no premise of `top` can set it");
    rule("--- T-App\n ev(A) => 0; --- §T-App\n ev(B) => 0;", "there is already a rule `T-App`");
}

#[test]
fn a_rule_keeps_the_hyphens_of_its_name() {
    let parsed = definitions("rules! { ev(Exp); --- E-if-2 ev(A); ---- plain_1 ev(B); }").unwrap();
    let Definition::Rules(rules) = &parsed[0] else { panic!("not rules") };
    assert_eq!([&rules.rules[0].title, &rules.rules[1].title], ["E-if-2", "plain_1"]);
}

#[test]
fn subsets() {
    let subset = |text: &str, words| refused(&format!("subsets! {{ {text} }}"), words);
    subset("Value §= Num(_);", "declare a subset as");
    subset("Value in Exp = Num(§n);", "an alternative binds nothing");
    subset("Value in Exp = A; §Value in Exp = B;", "declared twice");
    subset("Value in Exp = §A B;", "with `|` between alternatives");
    subset("Eval in Exp = hole | §App(_, _);", "this alternative has no hole");
    subset("Eval in Exp = hole | §App(Eval, hole);", "a context has one hole");
    subset("Eval in Exp = hole | §Row([Eval for i]);", "a context has one hole");
}

#[test]
fn binders() {
    let form = |text: &str, words| refused(&format!("#[syntax] enum Exp {{ {text} }}"), words);
    form(r#"#[form("{0} {1}", §binder)] P(Label, Var)"#, "say which fields hold the names");
    form(r#"#[form("p {0}", §binder)] P(Name)"#, "a pattern binds names of a declared sort");
    form(r#"#[form("p {0}", §sequential(0))] P(Def)"#, "only the items of a list");
    form(r#"#[form("p {0:*}", binds(0 in 0), §sequential(0))] P(Vec<Def>)"#, "recursive already");
    refused("#[name] §struct Var(Name);", "a sort of names has no fields");
    refused(r#"#[name(§"x")] struct Var;"#, "write `var = \"x\"`");
}
