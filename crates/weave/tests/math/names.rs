//! The glossary, and what names mean where several languages use them.

use std::collections::HashSet;

use crate::{TypesetBook, fenced, weave};

fn two_languages(user: &str) -> TypesetBook {
    let language = |sign: &str| {
        fenced(&format!(
            "#[syntax] pub enum Exp {{ #[form(\"{sign} {{0}}\")] Var(Name) }}
             #[denotation(\"{sign}⟦{{e}}⟧\")] pub fn eval(e: &Exp) -> Int {{ 0 }}"
        ))
    };
    let (one, two) = (language("one"), language("two"));
    weave(&[
        ("1-one/1-base.md", &one),
        ("2-two/1-base.md", &two),
        ("2-two/2-user.md", &fenced(user)),
    ])
}

#[test]
fn imports_decide_as_in_rust() {
    let shown = |imports: &str, call: &str| {
        let text = two_languages(&format!("{imports} fn f(x: Name) -> Int {{ {call} }}"))
            .texts(2)
            .concat();
        text.replace("f : Name → ℤ\nf(x) = ", "")
    };
    assert_eq!(shown("use super::base::*;", "eval(Var(x))"), "two⟦two x⟧");
    assert_eq!(shown("use crate::one::base::*;", "eval(Var(x))"), "one⟦one x⟧");
    assert_eq!(
        shown("use super::base::*; use crate::one::base::{eval, Var};", "eval(Var(x))"),
        "one⟦one x⟧"
    );
    assert_eq!(shown("use super::base::*;", "use crate::one::base::*; eval(Var(x))"), "one⟦one x⟧");
    assert_eq!(shown("", "eval(Var(x))"), "RUST 2..=2");
    assert_eq!(
        shown(
            "use super::base::*; use crate::one::base::{eval as other, Var as V};",
            "other(V(x)) + eval(Var(x))"
        ),
        "one⟦one x⟧ + two⟦two x⟧"
    );
    assert_eq!(shown("use crate::one::base;", "base::eval(base::Exp::Var(x))"), "one⟦one x⟧");
}

#[test]
fn prose_finds_the_nearest_or_the_one_that_it_qualifies() {
    let woven = two_languages("");
    let glossary = woven.mathematics.glossary();
    let path = |chapter, name| glossary.resolve(chapter, name).map(|id| glossary[id].path.as_str());
    assert_eq!(path(0, "eval"), Some("one::base::eval"));
    assert_eq!(path(2, "Exp::Var"), Some("two::base::Exp::Var"));
    assert_eq!(path(2, "one::eval"), Some("one::base::eval"));
    assert_eq!(path(2, "evil"), None);
    assert_eq!(glossary[glossary.resolve(0, "eval").unwrap()].signature, "one : Exp → ℤ");
}

#[test]
fn anchors_are_unique_and_ascii() {
    let woven = weave(&[(
        "é.md",
        &fenced("struct A; impl X for A { fn ß() {} } impl Y for A { fn ß() {} }"),
    )]);
    let anchors: HashSet<&str> = woven
        .mathematics
        .glossary()
        .iter()
        .map(|(_, definition)| definition.anchor.as_str())
        .collect();
    assert!(anchors.len() == 3 && anchors.iter().all(|anchor| anchor.is_ascii()), "{anchors:?}");
}

#[test]
fn a_block_knows_what_it_defines_and_uses() {
    let woven = two_languages("use super::base::*; fn f(x: Name) -> Int { f(x) + eval(Var(x)) }");
    let (glossary, block) = (woven.mathematics.glossary(), woven.mathematics.block(2, 1).unwrap());
    let paths = |ids: &[_]| ids.iter().map(|id| glossary[*id].path.clone()).collect::<Vec<_>>();
    assert_eq!(paths(&block.defines), ["two::user::f"]);
    assert_eq!(paths(&block.uses), ["two::base::Exp::Var", "two::base::eval"]);
}

#[test]
fn a_glob_brings_in_only_what_is_visible() {
    let modules = r#"mod a { #[auxiliary("A {n}")] fn op(n: Int) -> Int { n } }
        mod b { #[auxiliary("B {n}")] pub fn op(n: Int) -> Int { n } }
        mod c { pub use super::b::*; use super::a::*; }
        use a::*; use c::*; fn f(n: Int) -> Int { op(n) }"#;
    assert!(crate::shown(modules).ends_with("f(n) = B n"));
}

#[test]
fn imports_that_go_round_in_a_circle_end() {
    let modules = "mod a { pub use super::b::*; pub use super::b::g; } mod b { pub use super::a::*; pub use super::a::g; }";
    assert_eq!(crate::shown(&format!("{modules} use a::*; fn f() -> Int {{ g() }}")), "RUST 2..=2");
}
