use crate::{TRIANGLE, call, tally};

#[test]
fn text_is_an_outline_and_then_the_result() {
    tally("trace", "x := 0; until x repeat rest; rest").prints(
        "\
⟨x := 0; until x repeat rest; rest, {}⟩ → {x ↦ 0}  [then]
├─ ⟨x := 0, {}⟩ → {x ↦ 0}  [put]
└─ ⟨until x repeat rest; rest, {x ↦ 0}⟩ → {x ↦ 0}  [then]
   ├─ ⟨until x repeat rest, {x ↦ 0}⟩ → {x ↦ 0}  [done]
   │     if sum(e, s)? == 0, with e = x, s = {x ↦ 0}
   └─ ⟨rest, {x ↦ 0}⟩ → {x ↦ 0}  [rest]
x = 0
",
    );
}

#[test]
fn a_closure_is_a_list_of_steps() {
    let out = tally("trace --by small", "x := 1; rest").out;
    assert!(out.contains("1 ⇒ ⟨rest; rest, {x ↦ 1}⟩  [first, store]\n"), "{out}");
    assert!(out.contains("2 ⇒ ⟨rest, {x ↦ 1}⟩  [next]\n"), "{out}");
}

#[test]
fn json_has_one_rule_key_for_each_use_of_a_rule() {
    let ran = tally("trace --format json --set x=2", TRIANGLE);
    assert_eq!(ran.out.matches("\"rule\":").count(), 11);
    let again = &ran.json()["premises"][1];
    assert_eq!(again["rule"], "again");
    assert_eq!(again["premises"].as_array().unwrap().len(), 2);
    assert_eq!(again["conditions"].as_array().unwrap().len(), 1);
    let several = call("trace --json --lang sheet -e '1 2'").json();
    assert_eq!([&several["kind"], &several["premises"][1]["rule"]], ["run", "sum Num"]);
}

#[test]
fn the_bound_on_nodes_is_noted_and_the_result_is_whole() {
    let ran = tally("trace --set x=100 --nodes 5", TRIANGLE);
    assert!(ran.out.ends_with("y = 5050\n") && ran.err.contains("only the first 5 nodes"));
    let ran = tally("trace --json --set x=100 --nodes 5", TRIANGLE);
    assert_eq!(ran.out.matches("\"rule\":").count(), 5);
    assert_eq!(ran.json()["truncated"], true);
}

#[test]
fn a_limit_leaves_what_was_derived() {
    let ran = tally("trace --set x=-1 --steps 2000", TRIANGLE);
    assert!(ran.fails(3, "2000 steps").out.contains("{x ↦ -3, y ↦ -3}"), "{}", ran.out);
}

#[test]
fn a_stuck_program_leaves_its_open_judgments() {
    let ran = tally("trace --json", "x := 1; y := q");
    let root = ran.fails(1, "`q` is not bound").json();
    assert_eq!(root["conclusion"], "⟨x := 1; y := q, {}⟩ → ?");
    assert_eq!(root["premises"][0]["conclusion"], "⟨x := 1, {}⟩ → {x ↦ 1}");
}

#[test]
fn output_grows_no_faster_than_a_deep_derivation() {
    for format in ["text", "json", "html", "latex"] {
        let bytes = |rounds: usize| {
            let line = format!("trace --format {format} --set x={rounds}");
            let ran = tally(&line, "until x repeat x := x - 1");
            assert_eq!(ran.status, 0, "{}", ran.err);
            ran.out.len()
        };
        assert!(bytes(3000) < 12 * bytes(300), "{format}");
    }
}

#[test]
fn text_stays_text() {
    let program = r#"é := size "</script><!-- #$%&_{~^\\ λ 𝒜 日 @@title@@""#;
    let page = tally("trace --format html", program).out;
    assert_eq!((page.matches("</script>").count(), page.matches("<!--").count()), (2, 0));
    assert!(page.contains(r"\u003c/script>") && !page.contains("http"));
    let latex = tally("trace --format latex", program).out;
    assert!(latex.is_ascii());
    for part in
        [r"\'{e}", r"\ascii{35}\ascii{36}\ascii{37}", r"\lambda", r"\mathcal{A}", "[U+65E5]"]
    {
        assert!(latex.contains(part), "{part} is not in {latex}");
    }
}
