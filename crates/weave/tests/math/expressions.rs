//! Each kind of Rust and the mathematics that it becomes.

use crate::{LAMPS, fenced, shown, weave, with_lamps};

/// Checks the right sides of functions with these result types and bodies, which all have the same parameters.
pub fn check(cases: &[(&str, &str)]) {
    const PARAMETERS: &str = "m: &Stage, s: &Set<Name>, xs: &[Int], o: Option<Int>, k: &Name, a: Int, b: Int, v: &Reading, d: &Desk";
    const HELPERS: &str =
        "use crate::lamps::*; fn g(a: Int) -> Lifted<Int> { Ok(a) } fn h(a: Int) -> Int { a }
        fn wide(a: Int, b: Int, c: Int, d: Int, e: Int, f: Int) -> Option<Int> { None }";
    let function = |(case, _): &(&str, &str)| {
        let (ty, body) = case.split_once(" = ").expect("a case is `Type = body`");
        fenced(&format!("fn f({PARAMETERS}) -> {ty} {{ {body} }}"))
    };
    // Each stands in a chapter of its own, or they would be told apart.
    let chapters: Vec<_> = cases
        .iter()
        .enumerate()
        .map(|(at, case)| (format!("2-case{at:02}.md"), fenced(HELPERS) + &function(case)))
        .collect();
    let files = [("1-lamps.md", LAMPS)]
        .into_iter()
        .chain(chapters.iter().map(|(path, text)| (&**path, &**text)));
    let woven = weave(&files.collect::<Vec<_>>());
    let right = |at: usize| {
        let text = woven.texts(at + 1)[1].split_whitespace().collect::<Vec<_>>().join(" ");
        let right = text.split_once("v, d) = ").or(text.split_once("v, d) ⟺ "));
        right.map_or_else(
            || format!("{:?}", woven.mathematics.remarks()),
            |(_, right)| right.to_owned(),
        )
    };
    let found =
        cases.iter().enumerate().map(|(at, (case, expected))| (*case, right(at), *expected));
    let wrong: Vec<_> = found.filter(|(_, found, expected)| found != expected).collect();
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
        ("Lifted<Box<Int>> = Ok(Box::new((*&a).clone().into()))", "a"),
        ("Lifted<Level> = use Reading::*; Ok(term(Lit(int(3))).form().to_owned())", "3"),
        ("Int = let a = a.clone(); a", "a"),
        ("Lifted<Int> = Ok(m.get(name(\"X\"))?)", "m(X)"),
        ("Vec<Int> = xs.iter().map(|x| x.clone()).collect()", "xs"),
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
        ("Lifted<Int> = let m = m.bind(k, a); m.get(k)", "m′(k) where m′ = m[k ↦ a]"),
        ("Lifted<Int> = Ok(match v { Lux(v) => v, _ => a })", "{ v′ if v = v′ ∈ ℤ; a otherwise }"),
        (
            "Vec<Int> = xs.iter().filter(|a| **a > b).map(|x| x + a).collect()",
            "[a′ + a ∣ a′ ∈ xs, a′ > b]",
        ),
    ]);
}

#[test]
fn collections() {
    check(&[
        ("bool = m.has(k) && !s.has(k)", "k ∈ dom m ∧ k ∉ s"),
        ("Stage = m.without(k).overridden_by(map![k => a])", "(m ∖ {k}) ⊕ {k ↦ a}"),
        ("Set<Name> = s.with(k).union(s).difference(m.domain())", "(s ∪ {k} ∪ s) ∖ dom m"),
        ("bool = xs.is_empty() || s.is_empty() || xs.len() > 2", "xs = [ ] ∨ s = ∅ ∨ |xs| > 2"),
        ("List<Int> = list![a, b, ..xs]", "a : b : xs"),
        ("List<Int> = list![..xs, a]", "xs ⧺ [a]"),
        ("Set<Int> = set![x * x for x in xs if *x > a]", "{x ⋅ x ∣ x ∈ xs, x > a}"),
        ("Stage = map![x => n + 1 for (x, n) in m]", "{x ↦ n + 1 ∣ (x ↦ n) ∈ m}"),
        (
            "Lifted<Int> = Ok(match xs { [] => a, [x] => x, [x, .., y] => y })",
            "{ a if xs = [ ]; x if xs = [x]; y if xs = x : _ ⧺ [y] }",
        ),
        ("Desk = Desk { queue: d.queue.cons(Wait), ..d.clone() }", "d[queue := wait : d.queue]"),
        ("Desk = Desk { queue: List::new(), stage: Map::new() }", "⟨stage = ∅, queue = [ ]⟩"),
        ("bool = [a, b].contains(&a)", "a ∈ {a, b}"),
        ("Int = (a, b).1", "π₂(a, b)"),
        ("String = format!(\"get_{k} {a}\")", "“get_” ⧺ k ⧺ “ ” ⧺ show(a)"),
        ("Vec<Int> = xs[1..].to_vec()", "xs[1, …]"),
        ("Vec<Int> = xs[..xs.len() / 2].to_vec()", "xs[…, |xs| div 2 − 1]"),
    ]);
}

#[test]
fn a_set_is_never_a_list() {
    check(&[
        ("Set<Int> = set![..xs]", "set xs"),
        ("Set<Int> = xs.iter().cloned().collect()", "set xs"),
        ("Vec<Name> = vector![..s]", "list s"),
        ("Vec<Name> = m.keys().cloned().collect()", "list(dom m)"),
        ("Set<Name> = m.keys().cloned().collect()", "dom m"),
        ("Set<Name> = set![k, ..s]", "{k} ∪ s"),
        ("Option<Name> = s.iter().next().cloned()", "first(list s)"),
    ]);
}

#[test]
fn iterators() {
    check(&[
        ("bool = xs.iter().all(|x| xs.iter().any(|y| x < y))", "∀x ∈ xs. ∃y ∈ xs. x < y"),
        (
            "Set<Int> = xs.iter().zip(xs).map(|(x, y)| x - y).collect::<Set<_>>()",
            "{x − y ∣ (x, y) ∈ zip(xs, xs)}",
        ),
        ("Option<&Int> = xs.iter().find(|x| **x == a)", "first [x ∣ x ∈ xs, x = a]"),
        ("Option<&Int> = s.iter().find_map(|y| m.find(y))", "first [n ∣ y ∈ s, (y ↦ n) ∈ m]"),
        (
            "Vec<Int> = xs.iter().filter_map(|x| (x > a).then(|| x + 1)).collect()",
            "[x + 1 ∣ x ∈ xs, x > a]",
        ),
        (
            "Vec<(Int, Name)> = xs.iter().flat_map(|x| s.iter().map(move |y| (x, y))).collect()",
            "[(x, y) ∣ x ∈ xs, y ∈ s]",
        ),
        (
            "Vec<Int> = m.iter().filter(|(y, _)| s.has(y)).map(|(_, z)| z).collect()",
            "[n ∣ (y ↦ n) ∈ m, y ∈ s]",
        ),
        ("Int = xs.iter().chain(xs).fold(a, |t, x| t + x)", "fold(λ(t, x). t + x, a, xs ⧺ xs)"),
        ("bool = xs.contains(&a) && xs.first() == xs.last()", "a ∈ xs ∧ first xs = last xs"),
        ("Vec<Reading> = xs.iter().cloned().map(h).map(Lux).collect()", "[h(n) ∣ n ∈ xs]"),
    ]);
}

#[test]
fn control() {
    check(&[
        ("Lifted<Int> = let n = m.get(k)?; Ok(n + 1)", "let n ⇐ m(k) in n + 1"),
        ("Lifted<Int> = if a < b { return Ok(a); } Ok(b)", "{ a if a < b; b otherwise }"),
        (
            "Lifted<Int> = let Some(n) = m.find(k) else { return bottom!(\"no\") }; Ok(n)",
            "{ n if (k ↦ n) ∈ m; ⊥ otherwise }",
        ),
        (
            "Int = if let Some(n) = o && n > a { n } else { b }",
            "{ n if o = some(n) ∧ n > a; b otherwise }",
        ),
        (
            "Int = let n = match o { Some(n) => n, None => return a }; n + b",
            "{ n + b if o = some(n); a otherwise }",
        ),
        (
            "Reading = match (v, xs.len()) { (Lighted(_), 0) => Broken, (Both(l, _), _) => l, _ => v }",
            "{ Broken if v ∈ 𝔹 ∧ |xs| = 0; l if v = Both(l, _); v otherwise }",
        ),
        ("bool = matches!(v, Both(l, r) if l == r)", "∃l, r. v = Both(l, r) ∧ l = r"),
        ("bool = !matches!(v, Broken | Lighted(true))", "v ∉ {Broken, tt}"),
        ("bool = m.find(k).is_none()", "k ∉ dom m"),
        ("Int = o.unwrap_or(a) + b", "(o or else a) + b"),
        ("Lifted<Int> = g(a)?; Ok(b)", "let _ ⇐ g(a) in b"),
        (
            "Int = match wide(a, b, a, b, a, b) { Some(n) if n > 0 => n, Some(n) => -n, None => a }",
            "case wide(a, b, a, b, a, b) of some(n) if n > 0 ⇒ n some(n) ⇒ −n none ⇒ a",
        ),
    ]);
}

#[test]
fn numbers_that_are_not_integers_do_not_pass_for_them() {
    let right = |rust: &str| shown(rust).split_once(") = ").map(|(_, right)| right.to_owned());
    for (rust, expected) in [
        ("fn f(a: f64, b: f64) -> f64 { (a + b) / 2.0 }", "(a + b) / 2.0"),
        ("fn f(i: usize, j: usize) -> usize { i - j + 2 }", "i −_ℕ j + 2"),
        ("fn f(a: u8, b: u8) -> u64 { (a + b) as u64 }", "a +_Nat₈ b"),
        ("fn f(a: u8, b: u8) -> u64 { a as u64 + b as u64 }", "a + b"),
        ("fn f(a: i64, b: i64) -> i64 { (a + b) as i32 as i64 }", "Int₃₂(a + b)"),
        ("fn f(a: i64, b: i64) -> Int { int(a * b) }", "ℤ(a ⋅ b)"),
        ("fn f(a: i64) -> usize { a as usize }", "ℕ(a)"),
        ("fn f(t: &Text) -> usize { t.as_str().len() }", "|bytes t|"),
    ] {
        assert_eq!(right(rust).as_deref(), Some(expected), "{rust}");
    }
    assert!(
        shown("fn f(a: u8, b: i64, c: f32) -> usize { 0 }")
            .starts_with("f : Nat₈ × Int₆₄ × Float₃₂ → ℕ")
    );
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
        shown("fn f(c: &Cue) -> Cue { match c { Then(Wait, _) => f(c), Wait | Set(..) => c } }"),
        "f : Cue → Cue f(wait; c₂) = f(wait; c₂) f(wait) = wait f(x := e) = (x := e)"
    );
}

#[test]
fn a_computed_numeral_is_not_a_phrase() {
    check(&[("Level = Brighter(Lit(a + b), Lit(a))", "⌜a + b⌝ + a"), ("Level = Lit(-a)", "⌜−a⌝")]);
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
    let rust = r#"fn stages(r: &mut Random) -> Stage { map![] } #[property("Both agree", refuted)]
        fn agree(c: &Term<Cue>, #[from(stages)] s: &Stage) -> bool { assume(!s.is_empty()); play(c, s) == cue(c).apply(s) }"#;
    assert!(shown(rust).ends_with("∀c ∈ Cue, s ∈ Σ (from stages). s ≠ ∅ ⟹ play(c, s) ≃ 𝒞⟦c⟧s"));
    let woven = with_lamps(rust);
    assert!(
        matches!(woven.pieces(1)[0], [_, strachey_weave::typeset::Piece::Proposition { title, refuted: true, .. }] if title == "Both agree")
    );
}
