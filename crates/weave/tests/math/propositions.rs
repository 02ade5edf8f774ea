//! The hypotheses of properties, and judgments within claims.

use crate::{RECIPES, TypesetBook, all_differ, fenced, weave};

const RELATIONS: &str = r#"rules! {
    pub cook(Term<Dish>) -> Term<Dish> as "{0} ⟶ {1}", partial;
    pub taste(Term<Dish>) -> Flavour as "{0} : {1}", partial;
    pub weigh(Term<Dish>) -> (Int, Flavour) as "{0} ⇓ {1} of {2}", partial;
    pub milder(Flavour, Flavour) as "{0} ≺ {1}";
    pub sold(Term<Dish>) as "{0} sold", partial, fixed menu: Vec<Term<Dish>>;
    pub stir(Term<Dish>) -> Term<Dish> as "⟨{0}, {heat}⟩ ⇝ ⟨{1}, {heat'}⟩", partial, updates heat: Int;

    --- stay cook(d) => d;
    --- burn cook(_d) => Grams(0);
}"#;

const DISH: &str = "d: &Term<Dish>";
const DISHES: &str = "ds: &Vec<Term<Dish>>";

/// The recipes with their relations, and a chapter of one property.
fn book(given: &str, parameters: &str, claim: &str) -> TypesetBook {
    let given = if given.is_empty() { String::new() } else { format!("#[given({given})]") };
    let rust = format!(
        r#"use crate::recipes::*; #[property("P")] {given} fn p({parameters}) -> bool {{ {claim} }}"#
    );
    let recipes = format!("{RECIPES}\n{}", fenced(RELATIONS));
    weave(&[("1-recipes.md", &recipes), ("2-test.md", &fenced(&rust))])
}

fn stated(given: &str, parameters: &str, claim: &str) -> String {
    let woven = book(given, parameters, claim);
    assert!(woven.mathematics.remarks().is_empty(), "{:?}", woven.mathematics.remarks());
    woven.texts(1).concat()
}

/// What stands between "if" and "then".
fn supposed(given: &str, parameters: &str) -> String {
    let whole = stated(given, parameters, "true");
    whole.split_once(": if ").unwrap().1.strip_suffix(", then tt").unwrap().to_owned()
}

#[test]
fn a_hypothesis_stands_between_the_parameters_and_the_claim() {
    assert_eq!(
        stated(
            "taste(d) => big_f, cook(d) => d_",
            "d: &Term<Dish>, big_f: &Flavour, d_: &Term<Dish>",
            "taste::all(d_).has(big_f)"
        ),
        "For all d ∈ Dish, F ∈ Flavour and d′ ∈ Dish: if d : F and d ⟶ d′, then d′ : F"
    );
    assert_eq!(stated("cook(Grams(0)) => Grams(0)", "", "true"), "If 0 ⟶ 0, then tt");
}

#[test]
fn what_is_no_parameter_is_said_to_exist() {
    for (given, expected) in [
        ("taste(d) => _", "d : F for some F"),
        ("taste(d)", "d : F for some F"),
        ("weigh(d) => _", "d ⇓ n of F for some n and F"),
        ("stir(d)[heat = 0] => {d}", "⟨d, 0⟩ ⇝ ⟨d, heat⟩ for some heat"),
        ("let Grams(n) = d, if n > 0", "there is n such that n = d and n > 0"),
        ("cook(d1) => _, cook(d) => d1", "there are d₁ and d₂ such that d₁ ⟶ d₂ and d ⟶ d₁"),
    ] {
        assert_eq!(supposed(given, DISH), expected);
    }
}

#[test]
fn a_negated_premise_denies_all_values() {
    assert_eq!(supposed("not cook(d)", DISH), "¬(d ⟶ _)");
    assert_eq!(supposed("not cook(d) => _: Ready", DISH), "¬(d ⟶ v)");
}

#[test]
fn a_letter_restricts_no_parameter() {
    assert_eq!(supposed("cook(d) => v: Ready", DISH), "d ⟶ v for some v");
    assert_eq!(supposed("cook(d) => v", DISH), "there is v such that d ⟶ v and v ∈ Dish");
    assert_eq!(
        supposed("cook(d) => v: Ready", "d: &Term<Dish>, v: &Term<Dish>"),
        "d ⟶ v and v ∈ Ready"
    );
}

#[test]
fn sequences_and_labels_are_shown_as_in_a_rule() {
    for (given, expected) in [
        ("for i: taste(ds[i]) => _", "d̄ : F̄ for some F̄"),
        ("d in ds, sold(d)[menu = ds]", "there is d such that d ∈ ds and d sold {menu = ds}"),
        (
            "for i: { cook(ds[i]) => d, taste(d) => _ }",
            "(for each i, d_i ⟶ d′_i and d′_i : F_i) for some d̄′ and F̄",
        ),
    ] {
        assert_eq!(supposed(given, DISHES), expected);
    }
}

#[test]
fn the_claim_and_the_hypothesis_share_only_parameters() {
    assert!(
        stated("cook(d) => d1", DISH, "cook::all(d).iter().all(|d1| d1 == d)")
            .ends_with("for some d₁, then ∀d′₁. d ⟶ d′₁ ⟹ d′₁ = d")
    );
    assert_eq!(
        supposed("for i: { taste(ds[i]) => c, milder(c, c) }", &format!("{DISHES}, c: &Int")),
        "(for each i, d_i : c_i and c_i ≺ c_i) for some c̄"
    );
}

#[test]
fn properties_whose_hypotheses_differ_look_different() {
    let all = [
        "",
        "cook(d) => _",
        "cook(d) => d_",
        "cook(d_) => d",
        "cook(d) => {d}",
        "cook(d) => _: Ready",
        "cook(d) =>* d_",
        "cook*(d) => d_",
        "not cook(d)",
        "not cook(d) => {d_}",
        "cook(d) => d_, taste(d) => _",
        "cook(d) => d_, taste(d_) => _",
        "taste(d) => big_f, taste(d_) => {big_f}",
        "taste(d) => _, taste(d_) => _",
        "sold(d)[menu = [d]]",
        "sold(d)[menu = [d_]]",
        "if d == d_",
        "if d != d_",
    ];
    all_differ(all.map(|given| stated(given, "d: &Term<Dish>, d_: &Term<Dish>", "true")));
}

#[test]
fn a_hypothesis_that_is_not_understood_leaves_the_whole_as_rust() {
    let woven = book("cook(d) => _, if n.swap_bytes() > 0", "d: &Term<Dish>, n: &u32", "true");
    assert_eq!(woven.texts(1), ["RUST 2..=2"]);
    assert_eq!(
        woven.mathematics.remarks()[0].message,
        "`p` falls back to Rust: `swap_bytes` on `u32` is not known"
    );
}

#[test]
fn a_hypothesis_uses_its_relations_and_asks_for_no_first_result() {
    let woven = book("cook(d) => _", DISH, "true");
    let cook = woven.mathematics.glossary().resolve(0, "cook").unwrap();
    let line = woven.book.chapters[1].blocks[0].line as u32;
    assert!(woven.mathematics.block(1, line).unwrap().uses.contains(&cook));

    let is_ordered = |woven: TypesetBook| woven.texts(0).concat().contains("tried in order");
    assert!(!is_ordered(woven));
    assert!(is_ordered(book("let d_ = cook(d)?", DISH, "true")));
}

#[test]
fn a_long_statement_breaks_at_its_words() {
    let parameters = "d: &Term<Dish>, d1: &Term<Dish>, d2: &Term<Dish>";
    let given = "cook(Mix(d, d)) => Mix(d1, d2), cook(Mix(d1, d2)) => Mix({d2}, {d1})";
    let woven = book(given, parameters, "Ready::has(d1) || Ready::has(d2)");
    let lines = |width: f32| {
        let broken = woven.formulas(1)[0].plain(width);
        assert_eq!(broken.overflow, None);
        let first_word = |line: &str| line.split_whitespace().next().unwrap().to_owned();
        broken.text.lines().map(first_word).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        [60.0, 42.0, 30.0, 18.0].map(lines),
        ["For", "For if", "For if then", "For if and then"]
    );
}

#[test]
fn to_have_a_result_is_a_judgment() {
    let parameters = "d: &Term<Dish>, big_f: &Flavour, ds: &Vec<Term<Dish>>";
    for (claim, expected) in [
        ("milder(big_f, big_f).is_ok()", "F ≺ F"),
        ("milder(big_f, big_f).is_err()", "¬(F ≺ F)"),
        ("Ready::has(d) || cook(d).is_ok()", "d ∈ Ready ∨ (∃d₁. d ⟶ d₁)"),
        ("weigh(d).is_err()", "¬(∃n, G. d ⇓ n of G)"),
        ("sold(d, ds).is_ok()", "d sold {menu = ds}"),
        ("!taste::all(d).has(big_f)", "¬(d : F)"),
        ("taste::all(d).iter().any(|big_g| milder(big_g, big_f).is_ok())", "∃G. d : G ∧ G ≺ F"),
        ("weigh::all(d).iter().all(|(_, big_g)| big_g == big_f)", "∀n, G. d ⇓ n of G ⟹ G = F"),
        (
            "cook::all(d).iter().any(|d_| taste(d_).unwrap() == *big_f)",
            "∃d′ ∈ {d₁ ∣ d ⟶ d₁}. the(try taste(d′)) = F",
        ),
        ("stir(d, &int(1)).is_ok()", "∃d₁, n. ⟨d, 1⟩ ⇝ ⟨d₁, n⟩"),
    ] {
        assert_eq!(stated("", parameters, claim).split_once(". ").unwrap().1, expected);
    }
}
