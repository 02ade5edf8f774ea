//! Sequences, the premises about them, and fixed components.

use crate::{all_differ, cooked, with_recipes};

#[test]
fn bars_do_without_the_index_where_it_can_be_put_back() {
    assert_eq!(
        cooked(
            "for i: cook(ds[i]) => ds_[i] --- r cook(Fill([Portion(xs[i], ds[i]) for i], d)) => Fill([Portion(xs[i], ds_[i]) for i], d);"
        ),
        "d̄ ⟶ d̄′ —— fill x̄ by d̄ in d ⟶ fill x̄ by d̄′ in d"
    );
    assert_eq!(
        cooked(
            "for i: taste(ds[i]) => {big_f}, taste(d) => big_f --- r taste(Mix(d, Stack(ds))) => big_f;"
        ),
        "d̄ : F d : F —— d + stack(d̄) : F"
    );
}

#[test]
fn the_index_is_shown_where_it_cannot() {
    // Something is the same in each item.
    assert_eq!(
        cooked("--- r cook(Mix(d, Stack(ds))) => Stack([Mix(d, ds[i]) for i]);"),
        "—— d + stack(d̄) ⟶ stack(‾{d + d_i}^i)"
    );
    // Only the index says that two lists have one length.
    assert_eq!(cooked("--- r both([ds[i] for i], [es[i] for i]);"), "—— ‾{d_i}^i ∼ ‾{e_i}^i");
    assert_eq!(
        cooked(
            "for i: { cook(ds[i]) => e, not taste(e) => \"HOT\", taste(e) => big_fs[i] } --- r cook(Stack(ds)) => Grams(0);"
        ),
        "for each i, d_i ⟶ e_i and ¬(e_i : HOT) and e_i : F_i —— stack(d̄) ⟶ 0"
    );
    assert_eq!(
        cooked(
            "--- r cook(Stack([Stack([dss[i][j] for j]) for i])) => Stack(vector![d for i for d in dss[i]]);"
        ),
        "—— stack(‾{stack(‾{d_ij}^j)}^i) ⟶ stack([d ∣ 1 ≤ i ≤ |d̄̄|, d ∈ d̄_i])"
    );
}

#[test]
fn rules_that_differ_in_an_index_look_different() {
    let rule = |premises: &str| cooked(&format!("{premises} --- r both(ds, es);"));
    all_differ(
        [
            "for i: cook(ds[i]) => {es[i]}",
            "for i: for j: cook(ds[i]) => {es[j]}",
            "for i: cook(ds[i]) => _, for i: cook(es[i]) => _",
            "for i: cook(ds[i]) => _, for j: cook(es[j]) => _",
            "for i: not cook(ds[i]) => {es[i]}",
            "for i: cook(Stack(ds)) => {es[i]}",
            "for i: cook(Stack([ds[i]])) => {es[i]}",
            "for i: both([ds[i]], es)",
            "for i: both([ds[i]], [es[i]])",
            "both(ds, es)",
            "for i: cook(ds[i]) => e",
            "for i: cook(ds[i]) => {e}, e in es",
            "for i: { cook(ds[i]) => {e}, e in es }",
            "for i: {ds[i]} in es",
            "for i: not {ds[i]} in es",
        ]
        .map(rule),
    );
}

#[test]
fn a_relation_on_lists_is_not_taken_for_one_on_each_item() {
    let rule = |premise: &str| {
        cooked(&format!(
            r#"all(Vec<Term<Dish>>) -> Vec<Term<Dish>> as "{{0}} ⟶ {{1}}"; {premise} --- r cook(Stack(ds)) => Stack(es);"#
        ))
    };
    all_differ(["all(ds) => es", "for i: cook(ds[i]) => es[i]"].map(rule));
}

#[test]
fn a_list_is_split_with_the_separator_of_its_form() {
    assert_eq!(
        cooked(
            "cook(d) => d_ --- r cook(Stack([cs @ .., d, rest @ ..])) => Stack([..cs, d_, ..rest]);"
        ),
        "d ⟶ d′ —— stack(c̄, d, ‾{rest}) ⟶ stack(c̄, d′, ‾{rest})"
    );
    let rule = |pattern: &str| cooked(&format!("--- r cook(Stack({pattern})) => d;"));
    assert_eq!(rule("[.., d, ..]"), "—— stack(…, d, …) ⟶ d");
    all_differ(
        [
            "[d]",
            "[d, ..]",
            "[.., d]",
            "[.., d, ..]",
            "[.., d, _]",
            "[.., d, .., d]",
            "[_: Ready for i, d, ..]",
        ]
        .map(rule),
    );
}

#[test]
fn a_sequence_as_an_item_is_not_its_items() {
    let rule =
        |list: &str| cooked(&format!("if {list}.is_empty() --- r both([.., _, ds @ ..], es);"));
    all_differ(
        [
            "[ds, es]",
            "[..ds, ..es]",
            "set![ds]",
            "set![ds[i] for i]",
            "map![ds => es]",
            "map![ds[i] => es[i] for i]",
        ]
        .map(rule),
    );
}

#[test]
fn membership() {
    assert_eq!(
        cooked(
            "Portion({x}, d) in ps, not Portion(_, From({x})) in ps --- r cook(Fill(ps, From(x))) => d;"
        ),
        "x by d ∈ p̄ _ by x ∉ p̄ —— fill p̄ in x ⟶ d"
    );
    assert_eq!(
        cooked("has(Map<Bowl, Int>) -> Bowl; (x, 0) in m --- r has(m) => x;"),
        "(x ↦ 0) ∈ m —— has(m) ⇒ x"
    );
}

#[test]
fn components_that_are_shown_pass_from_item_to_item() {
    let rule = |premises: &str| {
        cooked(&format!(
            r#"heat(Term<Dish>) as "{{0}}, {{t}} ⇓ {{t'}}, {{log}}", updates t: Int, writes log: Int;
            {premises} --- r heat(Mix(Stack(ds), d));"#
        ))
    };
    assert_eq!(
        rule("for i: heat(ds[i]), heat(d)"),
        "t₀ = t for each i, d_i, t_{i−1} ⇓ t_i, log_i d, t_{|d̄|} ⇓ t′, log —— stack(d̄) + d, t ⇓ t′, concat ‾{log_i}^i ⧺ log"
    );
    all_differ(
        [
            "for i: heat(ds[i]), heat(d)",
            "heat(d), for i: heat(ds[i])",
            "for i: { heat(ds[i]), heat(d) }",
            "for i: heat(ds[i])[t = 0 => u], heat(d)",
        ]
        .map(rule),
    );
}

#[test]
fn a_fixed_component_is_shown_only_where_it_is_set() {
    let woven = with_recipes(
        r#"rules! {
            stocked(Bowl) as "⊢ {0}", fixed shelf: Set<Bowl>;
            usable(Term<Dish>) as "{0} ↓", fixed shelf: Set<Bowl>;
            x in shelf --- In-Stock2 stocked(x_);
            stocked(x) --- Use usable(From(x));
            start(Bowl) as "{0} ↑";
            stocked(x)[shelf = set![x]] --- Set start(x);
            look(Bowl) as "{0} ⇑", reads shelf: Set<Bowl>;
            stocked(x) --- Pass look(x);
        }
        fn same(x: &Bowl, shelf: &Set<Bowl>, s: &Set<Bowl>) -> bool { stocked::all(x, shelf) == stocked::all(x, s) }"#,
    );
    assert!(woven.texts(0)[1].contains("⊢ Bowl, fixed shelf : 𝒫(Bowl)"));
    assert_eq!(woven.alone("In-Stock2"), "x ∈ shelf —— ⊢ x′ [In-Stock2]");
    assert!(
        woven.texts(0)[1].ends_with("{() ∣ ⊢ x} = {() ∣ ⊢_{shelf = s} x}"),
        "{}",
        woven.texts(0)[1]
    );
    assert_eq!(woven.alone("Use"), "⊢ x —— x ↓ [Use]");
    assert_eq!(woven.alone("Set"), "⊢_{shelf = {x}} x —— x ↑ [Set]");
    assert_eq!(woven.alone("Pass"), "⊢_{shelf = shelf} x —— x ⇑_{shelf = shelf} [Pass]");
}
