//! Which block each piece of mathematics stands in, and what is left as Rust.

use crate::{fenced, weave};

fn texts(chapter: &str) -> Vec<String> {
    weave(&[("a.md", chapter)]).texts(0)
}

#[test]
fn clauses_stand_where_they_are_written() {
    let chapter = [
        fenced("use x::y;"),
        fenced("fn f(n: u8) -> u8 { match n {"),
        fenced("0 => 1,"),
        fenced("m => m,"),
        fenced("} }"),
    ];
    assert_eq!(texts(&chapter.concat()), ["", "f : ℕ → ℕ", "f(0) = 1", "f(m) = m otherwise", ""]);
}

#[test]
fn a_body_may_go_on_in_a_later_block() {
    let chapter = [
        fenced("fn f(n: u8) -> u8 { let m = g(n)?;"),
        fenced("match m { 0 => 1,"),
        fenced("k if k > 9 => 2, _ => 3 } }"),
    ];
    assert_eq!(
        texts(&chapter.concat()),
        [
            "f : ℕ → ℕ\nf(n) = let m ⇐ g(n) in ⋯",
            "⋯ { 1 if m = 0; ⋯ if ⋯ }",
            "⋯ { 2 if m > 9; 3 otherwise }"
        ]
    );
}

#[test]
fn chunks_are_named_where_they_are_used() {
    let chapter = fenced("fn f(n: u8) -> u8 {\n<<check>>\nlet m = g(n)?;\n<<finish>>\n}")
        + "```rust,chunk=finish\nm + k\n```\n```rust,chunk=check\nlet k = h(n)?;\n```\n";
    assert_eq!(
        texts(&chapter),
        [
            "f : ℕ → ℕ\nf(n) = let ⟨check⟩, m ⇐ g(n) in ⟨finish⟩",
            "⟨finish⟩ ≡ m + k",
            "⟨check⟩ ≡ let k ⇐ h(n) in ⋯"
        ]
    );
}

#[test]
fn a_chunk_of_clauses_shows_them_as_equations() {
    let chapter = fenced("fn f(n: u8) -> u8 { match n {\n<<small>>\n_ => 9,\n} }")
        + "```rust,chunk=small\n0 => 1,\n1 => 2,\n```\n";
    assert_eq!(texts(&chapter), ["f : ℕ → ℕ\n⟨small⟩\nf(n) = 9 otherwise", "f(0) = 1\nf(1) = 2"]);
}

#[test]
fn rules_that_two_modules_share_are_shown_once() {
    let module = |name: &str| format!("mod {name} {{ rules! {{ ok(u8);\n<<rules>>\n}} }}\n");
    let chapter = format!(
        "```rust,hidden\n{}{}```\n```rust,chunk=rules\n--- zero\nok(0);\n```\n",
        module("a"),
        module("b")
    );
    assert_eq!(texts(&chapter), ["—— ok(0) [zero]"]);
}

#[test]
fn only_the_clause_without_a_form_falls_back() {
    let woven = weave(&[(
        "a.md",
        &fenced(
            "#[denotation]\nfn f(n: u8) -> u8 { match n {\n0 => 1,\n1 => loop {\n},\n2 => { x = 1 }\n} }",
        ),
    )]);
    assert_eq!(woven.texts(0), ["f : ℕ → ℕ\nf(0) = 1\nRUST 5..=7"]);
    let [fallback] = woven.mathematics.fallbacks() else { panic!("one definition falls back") };
    assert_eq!(
        (fallback.name.as_str(), fallback.line, fallback.reason.as_str(), fallback.semantic),
        ("f", 5, "a loop", true)
    );
}

#[test]
fn mutation_is_never_shown_as_mathematics() {
    for rust in [
        "fn f(a: &mut Vec<u8>) -> u8 { g(a) }",
        "fn f() -> u8 { let mut a = 1; g(a) }",
        "fn f(a: A) -> u8 { g(&mut a.b) }",
        "fn f(a: A) -> u8 { g(if a { return 1 } else { 2 }) }",
        "fn f(a: A) -> u8 { mystery!(a) }",
    ] {
        assert_eq!(texts(&fenced(rust)), ["RUST 2..=2"], "{rust}");
    }
}

#[test]
fn code_and_hidden_blocks_define_but_are_not_typeset_or_counted() {
    let woven = weave(&[(
        "a.md",
        "```rust,code\nfn f() { loop {} }\n```\n```rust,hidden\nfn g() {}\n```\n",
    )]);
    assert!(woven.texts(0).is_empty() && woven.mathematics.fallbacks().is_empty());
    assert_eq!(
        woven
            .mathematics
            .glossary()
            .iter()
            .map(|(_, definition)| definition.block)
            .collect::<Vec<_>>(),
        [1, 4]
    );
}

#[test]
fn a_fragment_does_not_spoil_its_neighbours() {
    let woven = weave(&[(
        "a.md",
        &[fenced("fn f() -> u8 { 1 }"), fenced("let x = 1;"), fenced("fn g() -> u8 { f() }")]
            .concat(),
    )]);
    assert_eq!(woven.texts(0), ["f : ℕ\nf = 1", "g : ℕ\ng = f"]);
    assert_eq!(woven.mathematics.fallbacks().len(), 1);
}

#[test]
fn a_template_that_leaves_out_an_operand_is_a_problem_at_its_line() {
    let woven =
        weave(&[("a.md", &fenced("\n#[denotation(\"F {a}\")]\nfn f(a: u8, b: u8) -> u8 { b }"))]);
    let [problem] = woven.mathematics.problems() else { panic!("there is one problem") };
    assert!(problem.line == 3 && problem.message.contains("leaves out `b`"), "{problem:?}");
    assert_eq!(woven.texts(0), ["RUST 3..=4"]);
}
