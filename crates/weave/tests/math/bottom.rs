//! The one reading of ⊥: what is strict has no mark, and all else has one.

use crate::expressions::check;
use crate::shown;

#[test]
fn a_strict_use_has_no_mark() {
    check(&[
        ("Lifted<Int> = Ok(g(a)? + g(b)?)", "g(a) + g(b)"),
        ("Lifted<Int> = g(g(a)?)", "g(g(a))"),
        ("Lifted<Int> = g(a).and_then(g)", "g(g(a))"),
        ("Lifted<Reading> = a.quotient(b).map(Lux)", "a div b"),
        ("Lifted<Int> = g(a).map(|n| &n * &n)", "let n ⇐ g(a) in n ⋅ n"),
        ("Lifted<Vec<Int>> = xs.iter().map(|x| g(x.clone())).collect()", "[g(x) ∣ x ∈ xs]"),
        (
            "Lifted<usize> = let ns = list![g(x)? for x in xs]; Ok(ns.len())",
            "let ns ⇐ [g(x) ∣ x ∈ xs] in |ns|",
        ),
    ]);
}

#[test]
fn a_value_that_is_handed_on_is_tried() {
    check(&[
        ("Lifted<Vec<Lifted<Int>>> = Ok(vec![g(a), Ok(g(b)?)])", "[try g(a), g(b)]"),
        ("Lifted<Vec<Lifted<Int>>> = Ok(vec![g(g(a)?)])", "[try g(strict g(a))]"),
        ("Vec<Lifted<Int>> = vec![g(a).and_then(g)]", "[try g(g(a))]"),
        (
            "Vec<Lifted<Int>> = xs.iter().map(|x| g(g(x.clone())?)).collect()",
            "[try g(g(x)) ∣ x ∈ xs]",
        ),
        ("Lifted<Int> = let _n = g(a); Ok(b)", "let n = try g(a) in b"),
        ("Lifted<Lifted<Int>> = Ok(g(a))", "⌊try g(a)⌋"),
    ]);
}

#[test]
fn a_test_for_bottom_is_seen() {
    check(&[
        ("bool = g(a).is_err()", "g(a) = ⊥"),
        ("bool = g(a) == g(b)", "g(a) ≃ g(b)"),
        ("Lifted<bool> = Ok(g(a)? == g(b)?)", "(g(a) = g(b))"),
        ("Lifted<bool> = Ok(g(a) != Ok(g(b)?))", "(g(a) ≄ strict g(b))"),
        (
            "Int = match g(a) { Ok(n) if n > b => n, _ => b }",
            "{ n if g(a) = ⌊n⌋ ∧ n > b; b otherwise }",
        ),
        ("Lifted<Int> = g(a).or_else(|_| g(b))", "try g(a) or else g(b)"),
        ("Option<Int> = Some(h(g(a).ok()?))", "some(h(strict try g(a)))"),
    ]);
}

#[test]
fn an_operand_that_is_skipped_or_needless_is_seen_where_that_matters() {
    check(&[
        ("Lifted<bool> = Ok((a > b) & (g(a)? > b))", "a > b ∧ g(a) > b"),
        ("Lifted<bool> = Ok(a > b && g(a)? > b)", "a > b and then g(a) > b"),
        ("Lifted<bool> = Ok(a > b || g(a)? > b)", "a > b or else g(a) > b"),
        ("bool = xs.len() > 1 && xs[1] > b", "|xs| > 1 and then xs(1) > b"),
        ("bool = a > b && h(a) > b", "a > b ∧ h(a) > b"),
        ("bool = (a > b) & (h(a) > b)", "a > b ∧ b₁ where b₁ = h(a) > b"),
        ("Lifted<Int> = Ok(o.unwrap_or(g(a)?))", "let n ⇐ g(a) in o or else n"),
        ("Int = o.unwrap_or(h(a))", "let n = h(a) in o or else n"),
        ("Int = o.unwrap_or_else(|| h(a))", "o or else h(a)"),
        ("Int = let n = h(a); if a > b { n } else { b }", "let n = h(a) in if a > b then n else b"),
        (
            "Lifted<Int> = Ok(if let (true, _) = (a > b, g(a)?) { a } else { b })",
            "{ a if (a > b, g(a)) = (tt, _); b otherwise }",
        ),
        (
            "Lifted<Int> = if a > b { if g(a)? > b { return Ok(a); } } Ok(b)",
            "{ a if a > b and then g(a) > b; b otherwise }",
        ),
    ]);
}

#[test]
fn a_fold_that_stops_is_marked() {
    check(&[
        ("Lifted<Int> = xs.iter().try_fold(a, |n, x| g(n + x))", "fold⊥(λ(n, x). g(n + x), a, xs)"),
        ("Option<Int> = xs.iter().try_fold(a, |_, _| o)", "fold?(λ(_, _). o, a, xs)"),
        ("Lifted<Int> = xs.iter().fold(Ok(a), |_, x| g(x))", "fold(λ(_, x). try g(x), a, xs)"),
    ]);
}

#[test]
fn none_and_an_abort_are_not_bottom() {
    check(&[
        ("Option<Int> = Some(o? + a)", "some(strict o + a)"),
        ("Option<Int> = let n = o?; Some(n + a)", "let n ⇐ o in some(n + a)"),
        ("Lifted<Int> = Ok(g(a).unwrap())", "the(try g(a))"),
        ("Lifted<Int> = panic!()", "abort"),
    ]);
}

#[test]
fn a_rule_shows_whether_its_binding_is_strict() {
    let rule = |premise: &str| {
        shown(&format!("rules! {{ set(Name, Stage); {premise} --- r set(x, s); }}"))
    };
    assert!(rule("let _n = s.get(x)?").contains(" n = s(x) ——"));
    assert!(rule("let _n = s.get(x)").contains(" n = try s(x) ——"));
}

#[test]
fn it_is_seen_when_the_items_of_a_list_are_computed() {
    check(&[
        ("Int = let ys = xs.iter().map(|x| h(x.clone())); a", "let ys = lazy [h(x) ∣ x ∈ xs] in a"),
        (
            "Lifted<Option<Int>> = Ok(vector![g(x)? for x in xs].first().cloned())",
            "let ns ⇐ [g(x) ∣ x ∈ xs] in first ns",
        ),
        ("Vec<Int> = xs.iter().flat_map(|x| g(x.clone())).collect()", "[n ∣ x ∈ xs, g(x) = ⌊n⌋]"),
        ("bool = matches!((a == b, h(a) == b), (true, true))", "(a = b, h(a) = b) = (tt, tt)"),
    ]);
}

#[test]
fn a_languages_own_bottom_is_not_the_one_that_is_tested_for() {
    let start = r#"#[syntax(var = "T")] enum Ty { #[form("⊥")] Bot } fn g(n: i64) -> Lifted<Ty> { Ok(Bot) } rules! { p(i64);"#;
    let premise = |premise: &str| shown(&format!("{start} {premise} --- r p(n); }}"));
    assert!(premise("let Bot = g(*n)?").ends_with("⊥ = g(n) —— p(n) [r]"));
    assert!(premise("let Err(_) = g(*n)").ends_with("⊥ = try g(n) —— p(n) [r]"));
}
