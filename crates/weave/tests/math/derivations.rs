//! Derivations, sequences and values that the prototype reports.

use strachey_weave::math::{Formula, NoLinks, Node, NodeKind, Token, TokenKind};

fn tokens(text: &str) -> Vec<Token> {
    vec![Token { kind: TokenKind::Math, text: text.to_owned() }]
}

fn node(rule: &str, judgment: &str, premises: Vec<Node>) -> Node {
    Node { rule: rule.to_owned(), tokens: tokens(judgment), premises, ..Node::default() }
}

fn full(depth: usize) -> Node {
    let premises = (0..2).filter(|_| depth > 0).map(|_| full(depth - 1)).collect();
    node("fork", "⟨left; right, stage⟩ → stage", premises)
}

#[test]
fn a_small_tree_is_one_tree() {
    let tree =
        node("both", "c ⇓ 2", vec![node("one", "a ⇓ 1", vec![]), node("two", "b ⇓ 1", vec![])]);
    assert_eq!(
        Formula::derivation(&[tree], &|_| None).text(),
        "—— a ⇓ 1 [one] —— b ⇓ 1 [two] —— c ⇓ 2 [both]"
    );
}

#[test]
fn a_rule_that_fails_is_no_proof() {
    let tree = Node { conditions: vec!["fails at n > 0".into()], ..node("pos", "0 ok", vec![]) };
    assert_eq!(Formula::derivation(&[tree], &|_| None).text(), "—— 0 ok [pos fails]");
}

#[test]
fn a_step_names_the_rules_of_all_its_premises_or_says_that_there_are_more() {
    let label = |premises| {
        let step = Node { to: tokens("b"), ..node("both", "a ⇒ b", premises) };
        let sequence = Node {
            kind: NodeKind::Sequence,
            from: tokens("a"),
            premises: vec![step],
            ..Node::default()
        };
        Formula::derivation(&[sequence], &|_| None).plain(42.0).text
    };
    assert!(
        label(vec![node("out", "c", vec![]), node("in", "d", vec![])]).ends_with("[both, out, in]")
    );
    assert!(label(vec![full(2)]).ends_with("[both, fork, fork, fork, …]"));
}

#[test]
fn a_wide_tree_is_cut_into_named_parts_with_every_node_kept() {
    let formula = Formula::derivation(&[full(4)], &|_| None);
    for width in [20.0, 30.0, 42.0] {
        let plain = formula.plain(width);
        assert_eq!((plain.overflow, plain.text.matches("[fork]").count()), (None, 31));
        assert_eq!(plain.text.matches("𝒟₁ =").count(), 1);
        assert_eq!(plain.text.matches('𝒟').count(), 2 * plain.text.matches('=').count());
    }
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let tree = (0..300).fold(node("end", "a", vec![]), |tree, _| node("more", "a", vec![tree]));
    assert_eq!(
        Formula::derivation(&[tree], &|_| None)
            .mathml(42.0, &NoLinks)
            .text
            .matches("<mfrac>")
            .count(),
        301
    );
}

#[test]
fn a_sequence_is_its_steps_with_the_relation_s_arrow() {
    let step =
        |rule, from, to| Node { to: tokens(to), ..node(rule, &format!("{from} ⇒ {to}"), vec![]) };
    let premises = vec![step("first", "{x ↦ 1}", "b"), step("second", "b", "c")];
    let sequence =
        Node { kind: NodeKind::Sequence, from: tokens("{x ↦ 1}"), premises, ..Node::default() };
    assert_eq!(
        Formula::derivation(&[sequence], &|_| None).plain(30.0).text,
        "{x ↦ 1}\n⇒ b [first]\n⇒ c [second]"
    );
}

#[test]
fn a_counterexample_is_equations_and_long_values_wrap() {
    let (short, long) = (tokens("1"), [Token { kind: TokenKind::Number, text: "9".repeat(200) }]);
    assert_eq!(Formula::bindings(&[("rho", &short), ("e1", &short)]).text(), "ρ = 1\ne₁ = 1");
    let wrapped = Formula::bindings(&[("n", &long)]).plain(20.0);
    assert_eq!((wrapped.overflow, wrapped.text.matches('9').count()), (None, 200));
}
