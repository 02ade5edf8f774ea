//! Each kind of Rust and the mathematics that it becomes.

use crate::{LAMPS, fenced, shown, weave, with_lamps};

/// Checks the right sides of functions with these bodies, which all have the same parameters.
fn check(cases: &[(&str, &str)]) {
    const PARAMETERS: &str = "m: &Stage, s: &Set<Name>, xs: &[Int], o: Option<Int>, k: &Name, a: Int, b: Int, v: &Reading, d: &Desk";
    let function =
        |(body, _): &(&str, &str)| fenced(&format!("fn f({PARAMETERS}) -> T {{ {body} }}"));
    let chapter = fenced("use crate::lamps::*;") + &cases.iter().map(function).collect::<String>();
    let texts = weave(&[("1-lamps.md", LAMPS), ("2-test.md", &chapter)]).texts(1);
    let right = |text: &String| {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        text.split_once("v, d) = ").map_or(text.clone(), |(_, right)| right.to_owned())
    };
    let found: Vec<_> =
        cases.iter().zip(&texts[1..]).map(|((body, _), text)| (*body, right(text))).collect();
    assert_eq!(found.len(), cases.len());
    let wrong: Vec<_> = found
        .iter()
        .zip(cases)
        .filter(|(found, case)| found.1 != case.1)
        .map(|(found, _)| found)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn grammars_domains_and_clauses() {
    let woven = weave(&[("lamps.md", LAMPS)]);
    let texts = woven.texts(0);
    assert_eq!(
        texts[0].lines().collect::<Vec<_>>(),
        [
            "e ∈ Level ::= n ∣ x ∣ e₁ + e₂ ∣ e₁ ^ e₂ ∣ e₁ < e₂ ∣ dim e ∣ with x. e ∣ mix(e, …, e)",
            "c ∈ Cue ::= wait ∣ x := e ∣ c₁; c₂ ∣ when e do c₁ [else c₂]?",
            "σ ∈ Σ = Name ⇀ ℤ",
            "v ∈ Reading = ℤ + 𝔹 + Both(Reading, Reading) + Broken",
            "Desk = ⟨stage : Σ, queue : Cue*⟩",
        ]
    );
    assert_eq!(
        texts[1].lines().take(10).collect::<Vec<_>>(),
        [
            "ℒ : Level → Σ → ℤ⊥",
            "ℒ⟦n⟧σ = n",
            "ℒ⟦x⟧σ = σ(x)",
            "ℒ⟦e₁ + e₂⟧σ = ℒ⟦e₁⟧σ + ℒ⟦e₂⟧σ",
            "ℒ⟦with x. e⟧σ = ℒ⟦e⟧(σ[x ↦ 0]) if x ∉ dom σ",
            "ℒ⟦e⟧σ = ⊥ otherwise",
            "𝒞 : Cue → Σ → Σ⊥",
            "𝒞⟦wait⟧ = λσ. σ",
            "𝒞⟦x := e⟧ = λσ. σ[x ↦ ℒ⟦e⟧σ]",
            "𝒞⟦c₁; c₂⟧ = λσ. 𝒞⟦c₂⟧(𝒞⟦c₁⟧σ)",
        ]
    );
    assert!(woven.mathematics.fallbacks().is_empty() && woven.mathematics.problems().is_empty());
}

#[test]
fn plumbing_vanishes() {
    check(&[
        ("Ok(Box::new((*&a).clone().into()))", "a"),
        ("use Reading::*; Ok(term(Lit(int(3))).form().to_owned())", "3"),
        ("let a = a.clone(); a", "a"),
        ("m.get(name(\"X\"))?", "m(X)"),
        ("xs.iter().map(|x| x.clone()).collect()", "xs"),
    ]);
}

#[test]
fn variables() {
    assert_eq!(
        shown(
            "fn apply_op(rho: A, e1: A, s_: A, s1__: A, r#match: A, v_new: A, big_gamma: A, old_store: A) -> A { rho }"
        ),
        "apply-op : A × A × A × A × A × A × A × A → A apply-op(ρ, e₁, s′, s″₁, match, v_new, Γ, old-store) = ρ"
    );
}

#[test]
fn a_hidden_variable_keeps_its_own_letter() {
    check(&[
        ("let m = m.bind(k, a); m.get(k)", "m′(k) where m′ = m[k ↦ a]"),
        ("Ok(match v { Lux(v) => v, _ => a })", "{ v′ if v = v′ ∈ ℤ; a otherwise }"),
        ("xs.iter().filter(|a| **a > b).map(|x| x + a).collect()", "[a′ + a ∣ a′ ∈ xs, a′ > b]"),
    ]);
}

#[test]
fn collections() {
    check(&[
        ("m.has(k) && !s.has(k)", "k ∈ dom m ∧ k ∉ s"),
        ("m.without(k).overridden_by(map![k => a])", "(m ∖ {k}) ⊕ {k ↦ a}"),
        ("s.with(k).union(s).difference(m.domain())", "(s ∪ {k} ∪ s) ∖ dom m"),
        ("xs.is_empty() || s.is_empty() || xs.len() > 2", "xs = [ ] ∨ s = ∅ ∨ |xs| > 2"),
        ("list![a, b, ..xs]", "a : b : xs"),
        ("list![..xs, a]", "xs ⧺ [a]"),
        ("set![x * x for x in xs if *x > a]", "{x ⋅ x ∣ x ∈ xs, x > a}"),
        ("map![x => n + 1 for (x, n) in m]", "{x ↦ n + 1 ∣ (x ↦ n) ∈ m}"),
        (
            "Ok(match xs { [] => a, [x] => x, [x, .., y] => y })",
            "{ a if xs = [ ]; x if xs = [x]; y if xs = (x : _) ⧺ [y] }",
        ),
        ("Desk { queue: d.queue.cons(Wait), ..d.clone() }", "d[queue := wait : d.queue]"),
        ("Desk { queue: List::new(), stage: Map::new() }", "⟨stage = ∅, queue = [ ]⟩"),
        ("[a, b].contains(&a)", "(a ∈ {a, b})"),
        ("(a, b).1", "π₂(a, b)"),
        ("format!(\"get_{k}\")", "“get_” ⧺ k"),
    ]);
}

#[test]
fn iterators() {
    check(&[
        ("xs.iter().all(|x| xs.iter().any(|y| x < y))", "∀x ∈ xs. ∃y ∈ xs. x < y"),
        (
            "xs.iter().zip(xs).map(|(x, y)| x - y).collect::<Set<_>>()",
            "{x − y ∣ (x, y) ∈ zip(xs, xs)}",
        ),
        ("xs.iter().find(|x| **x == a)", "first [x ∣ x ∈ xs, x = a]"),
        ("s.iter().find_map(|y| m.find(y))", "first [n ∣ y ∈ s, m(y) = n]"),
        ("xs.iter().filter_map(|x| (x > a).then(|| x + 1)).collect()", "[x + 1 ∣ x ∈ xs, x > a]"),
        (
            "xs.iter().flat_map(|x| s.iter().map(move |y| (x, y))).collect()",
            "[(x, y) ∣ x ∈ xs, y ∈ s]",
        ),
        (
            "m.iter().filter(|(y, _)| s.has(y)).map(|(_, z)| z).collect()",
            "[n ∣ (y ↦ n) ∈ m, y ∈ s]",
        ),
        ("xs.iter().chain(xs).fold(a, |t, x| t + x)", "fold(λ(t, x). t + x, a, xs ⧺ xs)"),
        ("xs.contains(&a) && xs.first() == xs.last()", "a ∈ xs ∧ first xs = last xs"),
    ]);
}

#[test]
fn control() {
    check(&[
        ("let n = m.get(k)?; Ok(n + 1)", "let n ⇐ m(k) in n + 1"),
        ("if a < b { return Ok(a); } Ok(b)", "{ a if a < b; b otherwise }"),
        (
            "let Some(n) = m.find(k) else { return bottom!(\"no\") }; Ok(n)",
            "{ n if m(k) = n; ⊥ otherwise }",
        ),
        (
            "if let Some(n) = o && n > a { n } else { b }",
            "{ n if o = some(n) ∧ n > a; b otherwise }",
        ),
        (
            "let n = match o { Some(n) => n, None => return a }; n + b",
            "{ n + b if o = some(n); a otherwise }",
        ),
        (
            "Ok(match (v, a) { (Lighted(_), 0) => a, (Both(l, _), _) => l, _ => b })",
            "{ a if v ∈ 𝔹 ∧ a = 0; l if v = Both(l, _); b otherwise }",
        ),
        ("matches!(v, Both(l, r) if l == r)", "∃l, r. v = Both(l, r) ∧ l = r"),
        ("!matches!(v, Broken | Lux(0))", "(v ∉ {Broken, 0})"),
        ("m.find(k).is_none()", "(k ∉ dom m)"),
        ("o.unwrap_or(a) + b", "(o or else a) + b"),
        ("match (g(a)?, b) { (_, 0) => a, _ => b }", "case (g(a), b) of (_, 0) ⇒ a _ ⇒ b"),
        ("check(a)?; b", "let _ ⇐ check(a) in b"),
        (
            "match g(a, b, a, b, a, b) { Some(n) if n > 0 => n, Some(n) => -n, None => a }",
            "case g(a, b, a, b, a, b) of some(n) if n > 0 ⇒ n some(n) ⇒ −n none ⇒ a",
        ),
    ]);
}

#[test]
fn a_summand_without_a_sign_is_named_unless_its_letter_says_it() {
    assert_eq!(
        shown("fn f(v: &Reading) -> Int { match v { Lux(n) => n, Lighted(on) => 1, v => 0 } }"),
        "f : Reading → ℤ f(n) = n f(on) = 1 if on ∈ 𝔹 f(v) = 0 otherwise"
    );
}

#[test]
fn a_matched_parameter_stands_for_its_pattern() {
    assert_eq!(
        shown("fn f(c: &Cue) -> Cue { match c { Then(Wait, _) => g(c), Wait | Set(..) => c } }"),
        "f : Cue → Cue f(wait; c₂) = g(wait; c₂) f(wait) = wait f(x := e) = (x := e)"
    );
}

#[test]
fn a_computed_numeral_is_not_a_phrase() {
    check(&[("Brighter(Lit(a + b), Lit(a))", "⌜a + b⌝ + a")]);
}

#[test]
fn traits_methods_and_constants() {
    let rust = "
        pub trait Meter { type Unit; fn read(&self, v: &Reading) -> Self::Unit; }
        pub struct Eye;
        impl Meter for Eye { type Unit = bool; fn read(&self, v: &Reading) -> bool { *v != Broken } }
        pub const MOST: usize = 2 * 50;
        fn twice<M: Meter>(meter: &M, v: &Reading) -> (M::Unit, usize) { (meter.read(v), MOST) }";
    assert_eq!(
        shown(rust),
        "signature Meter Unit : a domain read : Meter × Reading → Unit Eye = Eye Eye implements Meter Unit = 𝔹 \
         read : Eye × Reading → 𝔹 read(Eye, v) ⟺ v ≠ Broken most = 2 ⋅ 50 \
         twice : M × Reading → Unit × ℕ for any Meter M twice(meter, v) = (read(meter, v), most)"
    );
}

#[test]
fn a_property_is_a_proposition() {
    let rust = r#"#[property("Both agree", refuted)]
        fn agree(c: &Term<Cue>, #[from(stages)] s: &Stage) -> bool { assume(!s.is_empty()); play(c, s) == cue(c).apply(s) }"#;
    assert_eq!(shown(rust), "∀c ∈ Cue, s ∈ Σ (from stages). s ≠ ∅ ⟹ play(c, s) = 𝒞⟦c⟧s");
    let woven = with_lamps(rust);
    assert!(
        matches!(woven.pieces(1)[0], [strachey_weave::typeset::Piece::Proposition { title, refuted: true, .. }] if title == "Both agree")
    );
}
