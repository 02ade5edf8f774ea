//! Sorts of names, what forms bind, and substitution.

use crate::{all_differ, cooked, fenced, weave, with_recipes};

#[test]
fn a_grammar_has_its_sorts_and_says_what_its_forms_bind() {
    let woven = with_recipes("");
    assert_eq!(woven.alone("Bowl"), "x ∈ Bowl (names)");
    assert_eq!(woven.alone("Flavour"), "F, G ∈ Flavour (names matching [A-Z]+)");
    assert_eq!(woven.alone("Portion"), "p ∈ Portion ::= x by d (binder x)");
    assert_eq!(
        woven.alone("Dish"),
        "d ∈ Dish ::= x ∣ n ∣ spice F or G ∣ d₁ + d₂ ∣ stack(d, …, d) ∣ fill p, …, p in d (bind p in d) ∣ pause K"
    );
}

#[test]
fn forms_that_bind_differently_look_different() {
    let form = |var: &str, options: &str| {
        let rust = format!(
            r#"#[name(var = "x")] struct Cup; #[name(var = "y")] struct Jug;
            #[syntax({var})] enum Brew {{
                Of(Cup),
                #[form("pour {{0}} {{1}} {{2:,*}} by {{3:,*}} in {{4}}", {options})]
                Pour(Cup, Cup, Vec<Term<Brew>>, Vec<Term<Brew>>, Term<Brew>),
            }}"#
        );
        weave(&[("a.md", &fenced(&rust))]).alone("Brew")
    };
    let options = [
        "",
        "binds(0 in 4)",
        "binds(1 in 4)",
        "binds(0 in 2)",
        "binds(0 in 3)",
        "binds(0 in 3, 4)",
        "binds(2 in 2)",
        "binder(0)",
        "binder(1)",
        "sequential(2)",
        "sequential(3)",
    ];
    for var in ["var = \"b\"", ""] {
        all_differ(options.map(|own| form(var, own)));
    }
    // The next letter is another sort's.
    assert!(form("var = \"b\"", "").contains("pour x₁ x₂ b"));
}

#[test]
fn a_variable_with_a_sign_is_said_to_be_one() {
    let woven = with_recipes(
        r#"#[syntax] enum Tray { #[form("${0}", variable)] Use(Bowl), #[form("&{0}")] Label(Bowl) }"#,
    );
    assert_eq!(woven.alone("Tray"), "Tray ::= $x (variable) ∣ &x");
}

#[test]
fn a_letter_that_a_chapter_uses_for_one_sort_joins_its_line() {
    let rule = "--- r cook(Mix(From(z), From(w))) => Grams(1);";
    let woven = with_recipes(&format!(
        "rules! {{ cook(Term<Dish>) -> Term<Dish>; {rule} --- s cook(Grams(w)) => Grams(w); }}"
    ));
    assert_eq!(woven.alone("Bowl"), "x, z ∈ Bowl (names)");
    assert_eq!(woven.alone("r"), "—— cook(z + w) ⇒ 1 [r] if w ∈ Bowl");
}

#[test]
fn a_sort_does_not_take_the_letter_of_the_numerals() {
    let rust = r#"#[name(var = "m")] struct Mould;
        #[syntax(var = "c")] enum Cake { Size(Int), #[form("{0} in {1}")] Nest(Mould, Mould) }"#;
    assert_eq!(weave(&[("a.md", &fenced(rust))]).alone("Cake"), "c ∈ Cake ::= n ∣ m₁ in m₂");
}

#[test]
fn names_are_bare_fresh_or_free() {
    assert_eq!(cooked(r#"--- r taste(Spice("SALT", _)) => "HOT";"#), "—— spice SALT or F : HOT");
    assert_eq!(cooked("fresh x: Bowl --- r cook(d) => Mix(From(x), d);"), "x fresh —— d ⟶ x + d");
    assert_eq!(
        cooked("fresh n: Bowl --- r cook(Grams(n1)) => From(n);"),
        "n fresh —— n₁ ⟶ n if n ∈ Bowl"
    );
    assert_eq!(
        cooked(
            "if Bowl::free(d).has(x), if Flavour::free(d).is_empty() --- r cook(Mix(From(x), d)) => d;"
        ),
        "—— x + d ⟶ d if x ∈ FV_x(d), FV_F(d) = ∅"
    );
    assert_eq!(cooked("--- r taste(From(x)) => Flavour::new(x.as_str());"), "—— x : Flavour(x)");
}

#[test]
fn a_simultaneous_substitution_lists_its_map_if_that_is_written_out() {
    let result = |map: &str| {
        let rule = cooked(&format!("--- r cook(Fill([Portion(xs[i], ds[i]) for i], d)) => {map};"));
        rule.split_once(" ⟶ ").unwrap().1.to_owned()
    };
    let all = "map![xs[i] => ds[i] for i]";
    assert_eq!(result(&format!("d.substitute_all({all})")), "d[d̄/x̄]");
    assert_eq!(result(&format!(r#"d.substitute_all({all}.bind("pot", d))"#)), "d[d̄/x̄, d/pot]");
    assert_eq!(
        result(&format!(r#"d.substitute_all({all}).substitute(Bowl::new("pot"), d)"#)),
        "d[d̄/x̄][d/pot]"
    );
    assert_eq!(result(&format!(r#"d.substitute_all({all}.without("pot"))"#)), "d[{x̄ ↦ d̄} ∖ {pot}]");
}

#[test]
fn reals_and_characters() {
    let woven = with_recipes(
        r#"#[syntax(var = "u")] enum Unit { Litres(Real), Mark(char) }
        fn share(r: &Real, n: &Int) -> Lifted<Real> { (-r * r).quotient(Real::from(n)) }"#,
    );
    assert_eq!(woven.alone("Unit"), "u ∈ Unit ::= r ∣ Char");
    assert!(
        woven.texts(0)[1].ends_with("share(r, n) = (−r) ⋅ r / Real(n)"),
        "{}",
        woven.texts(0)[1]
    );
}
