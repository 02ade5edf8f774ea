//! Relations and inference rules.

use crate::{LAMPS, shown, weave, with_lamps};

/// The rule by itself, on one line.
fn rule(rules: &str) -> String {
    let woven = with_lamps(&format!("rules! {{ {rules} }}"));
    let glossary = woven.mathematics.glossary();
    glossary
        .alone(glossary.resolve(1, "r").expect("the rule is defined"))
        .expect("it is typeset")
        .text()
}

#[test]
fn premises_bar_name_and_side_condition() {
    let woven = weave(&[("lamps.md", LAMPS)]);
    let glossary = woven.mathematics.glossary();
    let text = |name| glossary.alone(glossary.resolve(0, name).unwrap()).unwrap().text();
    assert_eq!(text("wait"), "—— ⟨wait, s⟩ → s [wait]");
    assert_eq!(text("then"), "⟨c₁, s⟩ → s′ ⟨c₂, s′⟩ → s″ —— ⟨c₁; c₂, s⟩ → s″ [then]");
    assert_eq!(
        text("when_tt"),
        "⟨c, s⟩ → s₁ ⟨when e do c, s₁⟩ → s₂ —— ⟨when e do c, s⟩ → s₂ [when^tt] if ℒ⟦e⟧s ≠ 0"
    );
}

#[test]
fn closures_bindings_and_whole_configurations() {
    let declaration =
        r#"step(Term<Cue>, Stage) -> (Term<Cue>, Stage) as "⟨{0}, {1}⟩ ⇒ ⟨{2}, {3}⟩";"#;
    assert_eq!(
        rule(&format!(
            "{declaration} step(c, s) =>* gamma, let (_, s_) = gamma --- r step(Then(c, _), s) => (Wait, s_);"
        )),
        "⟨c, s⟩ ⇒^{!} γ (_, s′) = γ —— ⟨c; c₂, s⟩ ⇒ ⟨wait, s′⟩ [r]"
    );
}

#[test]
fn components_stand_on_the_arrow_unless_the_template_places_them() {
    let components = "reads env: Stage, updates count: Int, writes out: Int";
    let text = "go(c1) => a, go(c2)[env = map![]] => b --- r go(Then(c1, c2))[out = a] => b;";
    assert_eq!(
        rule(&format!(r#"go(Term<Cue>) -> Int as "{{0}} → {{1}}", {components}; {text}"#)),
        "c₁ → a c₂ →{env = ∅} b —— c₁; c₂ →{out = a} b [r]"
    );
    assert_eq!(
        rule(&format!(
            r#"go(Term<Cue>) -> Int as "{{env}} ⊢ {{0}}, {{count}} → {{1}}, {{count'}}", {components}; {text}"#
        )),
        "c₁, count → a, count′ ∅ ⊢ c₂, count′ → b, count″ —— c₁; c₂, count →{out = a} b, count″ [r]"
    );
}

#[test]
fn a_relation_without_a_template_goes_by_its_name() {
    assert_eq!(
        rule("quiet(Term<Cue>); quiet(c) --- r quiet(Then(Wait, c));"),
        "quiet(c) —— quiet(wait; c) [r]"
    );
}

#[test]
fn a_premise_may_be_of_another_chapter() {
    assert_eq!(
        rule(r#"ends(Term<Cue>) as "{0} ↓"; play(c, map![]) => s --- r ends(c);"#),
        "⟨c, ∅⟩ → s —— c ↓ [r]"
    );
}

#[test]
fn all_results_are_a_set() {
    assert!(
        shown("fn f(c: &Cue, s: &Stage) -> Set<Stage> { play::all(c, s) }")
            .ends_with("= {σ ∣ ⟨c, s⟩ → σ}")
    );
}

#[test]
fn negation_and_the_two_closures_are_told_apart() {
    let rule = |premise: &str| {
        shown(&format!(
            r#"rules! {{ step(Int) -> Int as "{{0}} → {{1}}"; p(Int); {premise} --- r p(n); }}"#
        ))
    };
    for (premise, expected) in [
        ("not step(n)", "¬(n → _) ——"),
        ("step*(n) => 0", "n →* 0 ——"),
        ("step(n) =>* 0", "n →^{!} 0 ——"),
    ] {
        assert!(rule(premise).contains(expected), "{}", rule(premise));
    }
}

#[test]
fn a_relation_whose_first_result_is_used_says_if_order_matters() {
    let line = |option: &str, used: &str| {
        shown(&format!(
            "rules! {{ pick(Int) -> Int{option}; via(Int) -> Int; --- a pick(n) => n; --- b pick(n) => n + 1; pick(n) => m --- c via(n) => m; }} {used}"
        ))
    };
    let (first, all) =
        ("fn f(n: &Int) -> Lifted<Int> { via(n) }", "fn f(n: &Int) -> Set<Int> { via::all(n) }");
    assert_eq!(line("", first).matches("(rules tried in order)").count(), 1);
    assert!(!line("", all).contains("in order"));
    assert!(line(", deterministic", first).contains("(deterministic)"));
}

#[test]
fn a_component_passes_to_another_block_unsaid() {
    let text = shown(
        r#"rules! { known(Name) as "{0} ok", reads table: Set<Name>; }
        rules! { new(Name) as "new {0}", reads table: Set<Name>; known(c), known(c)[table = set![]] --- r new(c); }"#,
    );
    assert!(text.contains("c ok c ok_{table = ∅} —— new c"), "{text}");
}
