//! No chapter makes the typesetter panic, overflow its stack or run for ever.

use strachey_weave::math::NoLinks;

use crate::{LAMPS, fenced, weave};

fn render(chapter: &str) -> usize {
    let woven = weave(&[("a.md", chapter)]);
    for formula in woven.formulas(0) {
        assert!(formula.html(&NoLinks).text.ends_with("</div>"));
        assert!(formula.latex(30.0).text.is_ascii());
        assert!(formula.typst(30.0, &NoLinks).text.starts_with('#'));
    }
    woven.mathematics.fallbacks().len()
}

#[test]
fn what_nests_too_deep_falls_back() {
    for count in [600, 20_000] {
        for body in [
            "n + ".repeat(count) + "n",
            "-".repeat(count) + "n",
            "n".to_owned() + &".abs()".repeat(count),
            "if a { n } else ".repeat(count) + "{ n }",
            "let n = f(a, n);".repeat(count) + "n",
        ] {
            assert_eq!(
                render(&fenced(&format!("fn f(a: bool, n: Int) -> Int {{ {body} }}"))),
                1,
                "{}",
                &body[..30]
            );
        }
        assert_eq!(
            render(&fenced(&format!("type T = {}u8{};", "Vec<".repeat(count), ">".repeat(count)))),
            usize::from(count > 600)
        );
    }
}

#[test]
fn what_nests_just_deep_enough_is_typeset() {
    let closures = "(|a| if a { ".repeat(20) + "n" + &" } else { n })(a)".repeat(20);
    let cons = format!("int(list![{} ..[n]].len() as i64)", "n, ".repeat(2000));
    for body in [closures, cons, "f(a, ".repeat(100) + "n" + &")".repeat(100)] {
        assert_eq!(render(&fenced(&format!("fn f(a: bool, n: Int) -> Int {{ {body} }}"))), 0);
    }
}

#[test]
fn what_would_grow_exponentially_falls_back() {
    let branching = "if a { if n > 0 { return n; } }".repeat(40);
    assert_eq!(render(&fenced(&format!("fn f(a: bool, n: Int) -> Int {{ {branching} n }}"))), 1);
    let doubling: String = (0..60).map(|n| format!("let x{} = (x{n}, x{n});", n + 1)).collect();
    assert_eq!(
        render(&fenced(&format!("fn f(a: bool, n: Int) -> Int {{ let x0 = n; {doubling} n }}"))),
        1
    );
}

#[test]
fn cyclic_aliases_end() {
    assert_eq!(
        render(&fenced(
            "type A = B; type B = Vec<A>; type C = C; fn f(a: A, c: C) -> B { a.get(c).is_empty() }"
        )),
        1
    );
}

#[test]
fn chapters_with_words_swapped_are_typeset_or_fall_back() {
    let pieces: Vec<&str> = LAMPS.split_inclusive([' ', '(', ',', '{', '"', '.']).collect();
    let mut random = fastrand::Rng::with_seed(7);
    let mut typeset = 0;
    for _ in 0..300 {
        let mut mutant = pieces.clone();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..pieces.len());
            let alike: Vec<&str> = pieces
                .iter()
                .copied()
                .filter(|piece| piece.chars().last() == pieces[at].chars().last())
                .collect();
            mutant[at] = alike[random.usize(..alike.len())];
        }
        typeset += usize::from(render(&mutant.concat()) == 0);
    }
    assert!(typeset > 20, "only {typeset} mutants still parse, so little is tested");
}
