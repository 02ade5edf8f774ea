//! Which block each piece of mathematics stands in, and what is left as Rust.

use crate::{fenced, weave};

fn texts(chapter: &str) -> Vec<String> {
    weave(&[("a.md", chapter)]).texts(0)
}

#[test]
fn clauses_stand_where_they_are_written() {
    let chapter = [
        fenced("use x::y;"),
        fenced("fn f(n: usize) -> usize { match n {"),
        fenced("0 => 1,"),
        fenced("m => m,"),
        fenced("} }"),
    ];
    assert_eq!(texts(&chapter.concat()), ["", "f : ℕ → ℕ", "f(0) = 1", "f(m) = m otherwise", ""]);
}

#[test]
fn a_body_may_go_on_in_a_later_block() {
    let chapter = [
        fenced("fn f(n: usize) -> Option<usize> { let m = f(n)?;"),
        fenced("match m { 0 => None,"),
        fenced("k if k > 9 => Some(2), _ => Some(3) } }"),
    ];
    assert_eq!(
        texts(&chapter.concat()),
        [
            "f : ℕ → ℕ?\nf(n) = let m ⇐ f(n) in ⋯",
            "⋯ { none if m = 0; ⋯ if ⋯ }",
            "⋯ { some(2) if m > 9; some(3) otherwise }"
        ]
    );
}

#[test]
fn chunks_are_named_where_they_are_used() {
    let chapter =
        fenced("fn f(n: usize) -> Lifted<usize> {\n<<check>>\nlet m = f(n)?;\n<<finish>>\n}")
            + "```rust,chunk=finish\nOk(m + k)\n```\n```rust,chunk=check\nlet k = f(0)?;\n```\n";
    assert_eq!(
        texts(&chapter),
        [
            "f : ℕ → ℕ⊥\nf(n) = let ⟨check⟩, m ⇐ f(n) in ⟨finish⟩",
            "⟨finish⟩ ≡ m + k",
            "⟨check⟩ ≡ let k ⇐ f(0) in ⋯"
        ]
    );
}

#[test]
fn a_chunk_of_clauses_shows_them_as_equations() {
    let chapter = fenced("fn f(n: usize) -> usize { match n {\n<<small>>\n_ => 9,\n} }")
        + "```rust,chunk=small\n0 => 1,\n1 => 2,\n```\n";
    assert_eq!(texts(&chapter), ["f : ℕ → ℕ\n⟨small⟩\nf(n) = 9 otherwise", "f(0) = 1\nf(1) = 2"]);
}

#[test]
fn rules_that_two_modules_share_are_shown_once() {
    let module = |name: &str| format!("mod {name} {{ rules! {{ ok(usize);\n<<rules>>\n}} }}\n");
    let chapter = format!(
        "```rust,hidden\n{}{}```\n```rust,chunk=rules\n--- zero\nok(0);\n```\n",
        module("a"),
        module("b")
    );
    assert_eq!(texts(&chapter), ["—— a.ok(0) [zero]"]);
}

#[test]
fn only_the_clause_without_a_form_falls_back() {
    let woven = weave(&[(
        "a.md",
        &fenced(
            "#[denotation]\nfn f(n: usize) -> usize { match n {\n0 => 1,\n1 => loop {\n},\n2 => { x = 1 }\n} }",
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
        "fn f(a: &mut Vec<usize>) -> usize { g(a) }",
        "fn f() -> usize { let mut a = 1; g(a) }",
        "fn f(a: usize) -> usize { f(&mut a) }",
        "fn f(a: bool) -> usize { f(if a { return 1 } else { a }) }",
        "fn f(a: A) -> usize { mystery!(a) }",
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
        &[fenced("fn f() -> usize { 1 }"), fenced("let x = 1;"), fenced("fn g() -> usize { f() }")]
            .concat(),
    )]);
    assert_eq!(woven.texts(0), ["f : ℕ\nf = 1", "g : ℕ\ng = f"]);
    assert_eq!(woven.mathematics.fallbacks().len(), 1);
}

#[test]
fn a_template_that_leaves_out_an_operand_is_a_problem_at_its_line() {
    let woven = weave(&[(
        "a.md",
        &fenced("\n#[denotation(\"F {a}\")]\nfn f(a: usize, b: usize) -> usize { b }"),
    )]);
    let [problem] = woven.mathematics.problems() else { panic!("there is one problem") };
    assert!(problem.line == 3 && problem.message.contains("leaves out `b`"), "{problem:?}");
    assert_eq!(woven.texts(0), ["RUST 3..=4"]);
}

#[test]
fn a_chunk_that_means_two_things_is_shown_for_each() {
    let module = |name: &str, sign: &str| {
        format!(
            "mod {name} {{ #[auxiliary(\"{{m}} {sign} {{n}}\")] fn op(m: Int, n: Int) -> Int {{ m }}\nfn f(m: Int, n: Int) -> Int {{\n<<body>>\n}} }}\n"
        )
    };
    let chapter = |second| {
        format!(
            "```rust\n{}{}```\n```rust,chunk=body\nop(m, n)\n```\n",
            module("up", "⊔"),
            module("down", second)
        )
    };
    assert_eq!(texts(&chapter("⊓"))[1], "In up.f:\n⟨body⟩ ≡ m ⊔ n\nIn down.f:\n⟨body⟩ ≡ m ⊓ n");
}

#[test]
fn what_is_hidden_leaves_a_mark() {
    let around = |first: &str, hidden: &str, last: &str| {
        texts(&format!("{}```rust,hidden\n{hidden}\n```\n{}", fenced(first), fenced(last)))
            .join("\n")
    };
    assert_eq!(
        around("fn f(n: usize) -> usize { match n {\n0 => 0,", "7 => 99,", "k => k } }"),
        "f : ℕ → ℕ\nf(0) = 0\n⋯ (a part that is not shown)\nf(k) = k otherwise"
    );
    assert!(
        around("rules! { ok(usize);\n--- zero\nok(0);", "--- one\nok(1);", "}")
            .ends_with("[zero]\n⋯ (rules that are not shown)\n")
    );
}

#[test]
fn what_is_not_understood_is_rust_with_a_warning_that_says_what_would_settle_it() {
    use strachey_chapters::Severity::{Note, Warning};
    for (rust, line, severity, reason, advice) in [
        (
            "fn f(n: u32) -> u32 {\nn.swap_bytes() }",
            3,
            Warning,
            "`swap_bytes` on `u32` is not known",
            "`hidden` block",
        ),
        ("fn f(n: Int) -> Int { other::g(n) }", 2, Warning, "`other::g` is not known", "import it"),
        (
            "fn f(n: Int) -> Int {\nlet g = |k| k.abs();\ng(n) }",
            3,
            Warning,
            "the type of what `abs` is applied to",
            "write the type",
        ),
        (
            "fn f(a: Shared<Int>) -> bool { a == a }",
            2,
            Warning,
            "by identity",
            "a function with a name",
        ),
        (
            "fn f(n: u8) -> u8 { match n {\n#[cfg(unix)]\n0 => 1,\n_ => 2 } }",
            3,
            Warning,
            "`cfg` may leave it out",
            "mark the block `code`",
        ),
        (
            "#[cfg(unix)]\nmod a { fn f() -> u8 { 1 } }",
            3,
            Warning,
            "`cfg` may leave it out",
            "mark the block `code`",
        ),
        ("fn f(n: u8) -> u8 { loop {} }", 2, Note, "a loop", ""),
    ] {
        let woven = weave(&[("a.md", &fenced(rust))]);
        let [remark] = woven.mathematics.remarks() else { panic!("{rust} has one remark") };
        assert_eq!((remark.line, remark.severity), (line, severity), "{rust}");
        assert!(remark.message.contains(reason), "{remark:?}");
        assert!(remark.advice.as_deref().unwrap_or("").contains(advice), "{remark:?}");
        assert!(woven.texts(0)[0].contains("RUST"), "{rust}");
    }
}
