//! Within a formula, two things never share a symbol.

use crate::shown;

/// Checks how some definitions end.
fn check(cases: &[(&str, &str)]) {
    let found = cases.iter().map(|(rust, ending)| (shown(rust), ending));
    let wrong: Vec<_> = found.filter(|(found, ending)| !found.ends_with(*ending)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn variables_give_way_to_each_other_and_to_functions() {
    check(&[
        (
            "fn f(e1: Int, e_1: Int, _n: Int, n: Int) -> Int { e_1 + n }",
            "f(e₁, e′₁, n, n′) = e′₁ + n′",
        ),
        (
            "fn most() -> Int { int(9) } fn f(most: Int) -> Int { most + self::most() }",
            "f(most′) = most′ + most",
        ),
        (
            r#"#[syntax(var = "T")] enum Ty { #[form("1")] One, #[form("{0} → {1}", right = 1)] To(Term<Ty>, Term<Ty>) }
            rules! { from(Ty) -> Ty; --- r from(To(big_t, _)) => big_t; }"#,
            "from(T → T₂) ⇒ T [r]",
        ),
    ]);
}

#[test]
fn definitions_that_look_alike_are_qualified_or_tagged() {
    let run = "pub fn run(n: Int) -> Int { n }";
    let meet = |name: &str, ty: &str| {
        format!("#[auxiliary(\"{{a}} ⊓ {{b}}\")] fn {name}(a: {ty}, b: {ty}) -> {ty} {{ a }}")
    };
    check(&[
        (
            &format!(
                "mod eager {{ {run} }} mod lazy {{ {run} }} fn f(n: Int) -> Int {{ lazy::run(n) }}"
            ),
            "= lazy.run(n)",
        ),
        (&(meet("one", "Int") + &meet("two", "Int")), "a ⊓_two b = a"),
        (&(meet("one", "Int") + &meet("two", "Name")), "a ⊓ b = a"),
        (
            r#"rules! { slow(Int) -> Int as "{0} → {1}"; fast(Int) -> Int as "{0} → {1}"; slow(m) => n --- r fast(m) => n; }"#,
            "m →_slow n —— m →_fast n [r]",
        ),
        (
            r#"#[domain] enum Signal { #[form("⟨{0}⟩")] Normal(Int), #[form("⟨{0}⟩")] Raised(Int) } fn f(n: Int) -> Signal { Raised(n) }"#,
            "= ⟨n⟩_Raised",
        ),
        (
            r#"#[domain] enum Any { #[form("{0}")] Read(Reading), #[form("{0}")] Count(Int) } fn f(n: Int) -> Any { Count(n) }"#,
            "= n_Count",
        ),
        (
            r#"#[auxiliary("{m} + {n}")] fn plus(m: Int, n: Int) -> Int { m + n + 1 }"#,
            "m +_plus n = m + n + 1",
        ),
        (r#"#[auxiliary("{n}")] fn next(n: Int) -> Int { n + 1 }"#, "n_next = n + 1"),
        (
            r#"#[auxiliary("{n}", transparent)] fn same(n: Int) -> Int { n } fn f(n: Int) -> Int { same(n) }"#,
            "f(n) = n",
        ),
        ("fn max(m: Int, n: Int) -> Int { m.max(n) + 1 }", "max(m, n) = max_std(m, n) + 1"),
    ]);
}

#[test]
fn a_tag_check_is_shown_once_unless_the_letter_implies_it() {
    let value = r#"#[domain(var = "t")] enum V { #[form("{0}")] N(Int), #[form("{0}")] B(bool), #[form("{0}")] S(Text) }"#;
    let rule = |conclusion: &str| format!("{value} rules! {{ ok(V, V); --- r ok({conclusion}); }}");
    check(&[
        (&rule("N(n), B(_)"), "ok(n, b) [r]"),
        (&rule("S(_), t"), "ok(t₁, t) [r] if t₁ ∈ Text"),
        (&rule("B(t), _"), "ok(t, _) [r] if t ∈ 𝔹"),
        (&rule("N(a), N(a)"), "ok(a, a) [r] if a ∈ ℤ"),
        (&rule("n, _"), "ok(n, _) [r] if n ∈ V"),
    ]);
}

#[test]
fn a_phrase_does_not_pass_for_the_metalanguage() {
    let syntax = r#"#[syntax(var = "p")] enum P { #[form("_")] Any, #[form("⊥")] Bot, #[form("nil")] Nil, Id(Name) }"#;
    check(&[
        (
            &format!("{syntax} fn f(p: P) -> Lifted<P> {{ match p {{ Any => Ok(Bot) }} }}"),
            "f(⌜_⌝) = ⌜⊥⌝",
        ),
        (
            &format!(
                "{syntax} fn f() -> (P, P, P) {{ (Nil, Id(name(\"nil\")), Id(name(\"x\"))) }}"
            ),
            "(nil, ‘nil’, x)",
        ),
    ]);
}

#[test]
fn a_list_in_a_phrase_is_not_an_item() {
    let rule = |pattern: &str| format!("rules! {{ ok(Level); --- r ok(Mix({pattern})); }}");
    check(&[
        (&rule("[e, es @ ..]"), "ok(mix(e, es…)) [r]"),
        (&rule("[e, es]"), "ok(mix(e, es)) [r]"),
        (&rule("es"), "ok(mix(es)) [r]"),
        (&rule("[es]"), "ok(mix(es)) [r] if es ∈ Level"),
        (&rule("e"), "ok(mix(e…)) [r]"),
    ]);
}

#[test]
fn cons_gives_way_to_a_typing_colon() {
    let rule = |template: &str| {
        format!(r#"rules! {{ typed([Int], Int) as "{template}"; --- r typed([n, ns @ ..], _); }}"#)
    };
    check(&[(&rule("{0} ⊢ {1}"), "n : ns ⊢ _ [r]"), (&rule("⊢ {0} : {1}"), "⊢ (n ∷ ns) : _ [r]")]);
}

#[test]
fn an_omitted_operand_is_said_where_it_changes() {
    let value = r#"#[auxiliary("𝒱⟦{x}⟧", omits(s))] fn value(x: Name, s: &Stage) -> Lifted<Int> { s.get(x) }"#;
    let function =
        |body: &str| format!("{value} fn f(x: Name, s: &Stage) -> Lifted<Int> {{ {body} }}");
    let rule = |given: &str| {
        format!(
            r#"rules! {{ ok(Int, Stage) as "⊢ {{0}}", omits(1); ok(n - 1, {given}) --- r ok(n, s); }}"#
        )
    };
    check(&[
        (&function("value(x, s)"), "= 𝒱⟦x⟧"),
        (&function("value(x, &s.without(x))"), "= 𝒱⟦x⟧ with s = s ∖ {x}"),
        (&function("let s = s.without(x); value(x, &s)"), "= 𝒱⟦x⟧ with s = s′ where s′ = s ∖ {x}"),
        (&rule("s"), "⊢ n − 1 —— ⊢ n [r]"),
        (&rule("map![]"), "⊢_{∅} n − 1 —— ⊢ n [r]"),
    ]);
}

#[test]
fn the_books_own_conversions_and_operators_are_calls() {
    check(&[
        (
            "impl From<Reading> for Int { fn from(v: Reading) -> Int { int(0) } } fn f(v: Reading) -> Reading { Lux(v.into()) }",
            "f(v) = from(v)",
        ),
        (
            "impl std::ops::Add for Reading { type Output = Int; fn add(self, w: Reading) -> Int { int(0) } } fn f(v: Reading) -> Int { v + v }",
            "f(v) = v + v",
        ),
    ]);
}

#[test]
fn summands_with_a_literal_in_common_have_tags() {
    check(&[
        (
            r#"#[domain] enum V { #[form("{0}")] A(List<Int>), #[form("{0}")] B(List<Name>) } fn f() -> V { A(list![]) }"#,
            "f = [ ]_A",
        ),
        (
            r#"#[domain] enum V { #[form("{0}")] L(List<Int>), #[form("[{0}]")] B(Int) } fn f(n: Int) -> V { B(n) }"#,
            "f(n) = [n]_B",
        ),
        (
            r#"#[domain] enum V { #[form("{0}")] N(Int), #[form("0")] Zero } fn f() -> V { N(int(0)) }"#,
            "f = ⌜0⌝",
        ),
        (
            "fn f(n: &Reading, k: i64) -> i64 { match (n, k) { (_, 0) => 1, _ => 2 } }",
            "f(n, 0) = 1 if n ∈ Reading f(n, k) = 2 otherwise",
        ),
    ]);
}

#[test]
fn a_template_does_not_pass_for_a_standard_notation() {
    check(&[
        (r#"#[auxiliary("∅")] fn start() -> Set<i64> { set![1] }"#, "∅_start = {1}"),
        (
            r#"#[auxiliary("[{a}]")] fn twice(a: i64) -> List<i64> { list![a, a] }"#,
            "[a]_twice = [a, a]",
        ),
        (r#"#[auxiliary("{a}′")] fn next(a: i64) -> i64 { a + 1 }"#, "a′_next = a + 1"),
        ("const K: i64 = 3; fn f(big_k: i64) -> i64 { big_k }", "f(K′) = K′"),
    ]);
}

#[test]
fn an_item_of_a_list_does_not_pass_for_several() {
    let syntax = r#"#[syntax(var = "c")] enum C { #[form("{0}; {1}", right = 1)] Seq(Term<C>, Term<C>),
        #[form("begin {0:;*} end")] Block(Vec<Term<C>>), #[form("({0:,*})")] Tuple(Vec<Term<C>>),
        #[form("par {0:,+}")] Par(Vec<Term<C>>) } fn f(a: Term<C>, b: Term<C>) -> C"#;
    for (body, ending) in [
        ("Block(vec![a, b])", "= begin a; b end"),
        ("Block(vec![term(Seq(a, b))])", "= begin (a; b) end"),
        ("Par(vec![term(Par(vec![a])), b])", "= par (par a), b"),
        ("Tuple(vec![a])", "= (a,)"),
    ] {
        check(&[(&format!("{syntax} {{ {body} }}"), ending)]);
    }
}

#[test]
fn a_type_on_which_a_result_depends_is_shown() {
    check(&[
        ("fn f(a: u8, b: u8) -> u8 { a.wrapping_add(b) }", "= wrapping-add_Nat₈(a, b)"),
        ("fn f(a: i8) -> i8 { -a }", "= (−a)_Int₈"),
        (
            "trait Sized { fn size() -> i64; } fn g<T: Sized>() -> i64 { T::size() } struct A; fn f() -> i64 { g::<A>() }",
            "f = g_A",
        ),
    ]);
}

#[test]
fn omitted_inputs_are_all_shown_or_none_is() {
    let relation = r#"rules! { p(i64, i64, i64) -> i64 as "{0} → {3}", omits(1, 2);"#;
    for (rule, ending) in [
        ("--- r p(0, j, k) => j;", "0 →{j, k} j [r]"),
        ("--- r p(0, _, 1) => 1;", "0 →{_, 1} 1 [r]"),
        ("p(0, j, k) => m --- r p(1, j, k) => m;", "0 → m —— 1 → m [r]"),
    ] {
        check(&[(&format!("{relation} {rule} }}"), ending)]);
    }
}
