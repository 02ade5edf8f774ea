use crate::definitions;

const SYNTAX: &str = r#"
    #[syntax] enum Op { #[form("+")] Plus, #[form("-")] Minus }
    #[syntax] enum E { N(Int), V(Name), #[form("{0} {1} {2}", left = 1)] B(Term<E>, Op, Term<E>) }"#;

fn gaps(rules: &str) -> Vec<String> {
    let module =
        |path: [&str; 2], text: &str| (path.map(String::from).to_vec(), definitions(text).unwrap());
    let modules = [
        module(["calc", "syntax"], SYNTAX),
        module(["calc", "rules"], &format!("rules! {{ {rules} }}")),
        module(["other", "syntax"], "#[syntax] enum E { Unrelated(Int) }"),
    ];
    strachey_notation::uncovered(&modules).into_iter().map(|gap| gap.message).collect()
}

#[test]
fn a_form_without_a_rule_is_found_at_any_depth() {
    assert_eq!(
        gaps("ev(Term<E>) -> Int; --- n ev(N(n)) => n; --- b ev(B(_, Plus, _)) => 0;"),
        [
            "no rule of `ev` covers `V`, `B(_, Minus, _)`; add rules, or declare the relation `partial`"
        ]
    );
    assert_eq!(gaps("run(List<Op>); --- end run([]); --- plus run([Plus, ..]);").len(), 1);
}

#[test]
fn complete_and_partial_relations_pass() {
    assert_eq!(gaps("ev(Term<E>) -> Int; --- n ev(N(n)) => n; --- rest ev(e @ _) => 0;"), [""; 0]);
    assert_eq!(gaps("ev(Term<E>) -> Int, partial; --- n ev(N(n)) => n;"), [""; 0]);
}
