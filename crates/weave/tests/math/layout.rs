//! Line breaking.

use strachey_weave::math::NoLinks;

use crate::{LAMPS, weave, with_lamps};

#[test]
fn everything_fits_a_phone_and_loses_no_symbol() {
    let woven = weave(&[("lamps.md", LAMPS)]);
    // Cases that are too wide for their brace become conditionals, so only operands are compared.
    let operands = |text: String| {
        let mut operands: Vec<char> = text.chars().filter(|c| "σ⟦⟧₁₂↦0→ℤ".contains(*c)).collect();
        operands.sort_unstable();
        operands
    };
    for formula in woven.formulas(0) {
        for width in 20..45 {
            let broken = formula.plain(width as f32);
            assert_eq!(broken.overflow, None, "at {width} em:\n{}", broken.text);
            assert_eq!(operands(broken.text), operands(formula.text()));
        }
    }
}

#[test]
fn the_loosest_operator_breaks_first_and_begins_the_next_line() {
    let woven = with_lamps(
        "fn f(first: Int, second: Int) -> Int { first * first * first + second * second * second * second }",
    );
    let text = woven.formulas(1)[0].plain(20.0).text;
    let lines: Vec<&str> = text.lines().map(str::trim).skip(1).collect();
    assert_eq!(
        lines,
        ["f(first, second) =", "first ⋅ first ⋅ first", "+ second ⋅ second ⋅ second ⋅ second"]
    );
}

#[test]
fn rules_stand_side_by_side_and_premises_wrap() {
    let woven = weave(&[("lamps.md", LAMPS)]);
    let rules = woven.formulas(0).pop().unwrap();
    assert_eq!(
        rules.plain(42.0).text.lines().map(|line| line.matches("——").count()).collect::<Vec<_>>(),
        [2, 1]
    );
    let rows = |width| rules.mathml(width, &NoLinks).text.matches("<mtr>").count();
    assert!(rows(20.0) > rows(42.0) + 1);
}

#[test]
fn a_page_has_only_the_breakings_that_differ() {
    let woven = weave(&[("lamps.md", LAMPS)]);
    let short = with_lamps("const A: u8 = 1;");
    assert_eq!(short.formulas(1)[0].html(&NoLinks).text.matches("<math").count(), 1);
    let grammar = woven.formulas(0)[0].html(&NoLinks).text;
    assert!(
        ["wide", "middling", "narrow"].iter().all(|class| grammar.matches(class).count() == 1),
        "{grammar}"
    );
}

#[test]
fn what_cannot_fit_says_by_how_much() {
    let woven = with_lamps(&format!("fn f({0}: Int) -> Int {{ {0} }}", "m".repeat(80)));
    assert!(woven.formulas(1)[0].html(&NoLinks).overflow.is_some_and(|excess| excess > 20.0));
}
