//! Subsets and contexts.

use strachey_weave::typeset::Kind;

use crate::{RECIPES, all_differ, cooked, fenced, weave, with_recipes};

#[test]
fn both_are_grammars() {
    let woven = with_recipes(
        r#"subsets! {
            Pair as "w" in Dish = Mix(_: Ready, _: Ready) | _: Oven[Pause(_)];
            Nameless in Dish = Mix(Nameless, _);
            Serving as "S" in Portion around Dish = Portion(_, hole);
        }"#,
    );
    assert_eq!(woven.alone("Ready"), "v ∈ Ready ::= n ∣ spice F or G ∣ stack(v̄)");
    assert_eq!(woven.alone("Oven"), "K ∈ Oven ::= [ ] ∣ K + d ∣ v + K ∣ stack(v̄, K, …)");
    assert_eq!(woven.alone("Pair"), "w ∈ Pair ::= v₁ + v₂ ∣ K₁[pause K₂]");
    assert_eq!(woven.alone("Nameless"), "Nameless ::= (d₁ + d₂ with d₁ ∈ Nameless)");
    assert_eq!(woven.alone("Serving"), "S ∈ Serving ::= x by [ ]");
    let glossary = woven.mathematics.glossary();
    let ready = &glossary[glossary.resolve(0, "Ready").unwrap()];
    assert_eq!((ready.kind, ready.signature.as_str()), (Kind::Subset, "v ∈ Ready ⊆ Dish"));
}

#[test]
fn a_restriction_goes_without_saying_only_by_its_letter() {
    let left = |pattern: &str| cooked(&format!("--- r cook({pattern}) => Grams(0);"));
    assert_eq!(left("v: Ready"), "—— v ⟶ 0");
    assert_eq!(left("v"), "—— v ⟶ 0 if v ∈ Dish");
    assert_eq!(left("d: Ready"), "—— d ⟶ 0 if d ∈ Ready");
    assert_eq!(left("Stack(ds): Ready"), "—— stack(d̄) ⟶ 0 if stack(d̄) ∈ Ready");
    assert_eq!(left("Stack(vs)"), "—— stack(v̄) ⟶ 0 if v̄ ∈ Dish*");
    all_differ(
        [
            "d",
            "v",
            "d: Ready",
            "v: Ready",
            "Mix(v, v)",
            "Mix(v, v: Ready)",
            "Mix(v: Ready, _)",
            "Mix(_, _: Ready)",
            "Stack(vs)",
            "Stack([vs[i]: Ready for i])",
            "Stack(ds)",
            "Stack([ds[i]: Ready for i])",
            "Stack([v: Ready])",
            "_: Oven[d]",
            "_: Oven[v: Ready]",
            "k: Oven[d]",
        ]
        .map(left),
    );
}

#[test]
fn the_letter_of_two_subsets_says_neither() {
    let rule = |subset: &str| {
        with_recipes(&format!(
            r#"subsets! {{ Raw as "v" in Dish = From(_); }} rules! {{ done(Term<Dish>); --- r done(v: {subset}); }}"#
        ))
        .alone("r")
    };
    assert_eq!(rule("Raw"), "—— done(v) [r] if v ∈ Raw");
    assert_eq!(rule("Ready"), "—— done(v) [r] if v ∈ Ready");
}

#[test]
fn contexts_are_plugged_kept_and_dropped() {
    assert_eq!(
        cooked("cook(d) => d_ --- r cook(big_k: Oven[d]) => big_k[d_];"),
        "d ⟶ d′ —— K[d] ⟶ K[d′]"
    );
    assert_eq!(
        cooked("--- r cook(k: Oven[From(x)]) => Pause(k);"),
        "—— k[x] ⟶ pause k if k ∈ Oven"
    );
    assert_eq!(
        cooked("--- r cook(_: Oven[Pause(big_k)]) => big_k.plug(Grams(1));"),
        "—— K₁[pause K] ⟶ K[1]"
    );
}

#[test]
fn a_restriction_stays_under_its_negation() {
    assert_eq!(
        cooked("not cook(d) => Stack([_]): Ready --- r taste(Mix(d, Spice(big_f, _))) => big_f;"),
        "¬(d ⟶ stack(d₁) ∧ stack(d₁) ∈ Ready) —— d + spice F or G : F"
    );
}

#[test]
fn a_property_ranges_over_a_subset_from_any_chapter() {
    let rust = r#"use crate::recipes::*;
        #[property("Cooled")]
        fn cooled(#[from(Oven::draw)] k: &Oven, #[from(Ready::draw)] v: &Term<Dish>) -> bool { !Ready::has(k.plug(v)) }"#;
    let woven = weave(&[("1-recipes.md", RECIPES), ("2-test.md", &fenced(rust))]);
    assert_eq!(woven.texts(1), ["∀k ∈ Oven, v ∈ Ready. k[v] ∉ Ready"]);
}

#[test]
fn what_is_no_subset_falls_back() {
    for (rust, reason) in [
        ("rules! { done(Term<Dish>); --- r done(v: Oven); }", "`Oven` is no subset"),
        (
            "rules! { done(Term<Dish>); --- r done(k: Ready[d]); }",
            "`Ready` is no grammar of contexts",
        ),
        (
            "rules! { done(Portion); --- r done(v: Ready); }",
            "`Dish` stands where `Portion` is expected",
        ),
        ("subsets! { Burnt in Dish = Ash(_); }", "`Ash` is not known"),
        ("rules! { done(Int); for i: done(n[i]) --- r done(n); }", "`n` has no items"),
    ] {
        let woven = with_recipes(rust);
        let remarks: Vec<&str> =
            woven.mathematics.remarks().iter().map(|own| &*own.message).collect();
        assert!(matches!(remarks[..], [only] if only.ends_with(reason)), "{remarks:?}");
    }
}
