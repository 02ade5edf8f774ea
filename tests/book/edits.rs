//! Edits to copies of the chapters reach the prototype, the book and the compiler's messages.

use crate::project::Project;

const IMP: &str = "imp/README.md";
const SUM: &str = "Ok(Number(n1 + n2))";

#[test]
fn one_clause_changes_both_the_answer_and_the_equation() {
    let project = Project::new("edited-clause", &["imp"], "imp::language()");
    let observe =
        || (project.run(&["run", "--lang", "imp", "-e", "X := 5 + 3"]).out, project.mathematics());
    let (answer, book) = observe();
    assert!(
        answer.starts_with("X = 8\n")
            && book.contains("num(𝑛1+𝑛2)")
            && !book.contains("num(𝑛1−𝑛2)"),
        "{answer}{book}"
    );
    assert!(["clone", "Ok", "&amp;", "unwrap"].iter().all(|rust| !book.contains(rust)), "{book}");
    let (answer, book) = project.with_edit(IMP, SUM, "Ok(Number(n1 - n2))", |_| observe());
    assert!(
        answer.starts_with("X = 2\n")
            && book.contains("num(𝑛1−𝑛2)")
            && !book.contains("num(𝑛1+𝑛2)"),
        "{answer}{book}"
    );
}

#[test]
fn a_mistake_is_one_error_at_its_line_and_column() {
    let project = Project::new("planted-errors", &["imp", "toy"], "imp::language()");
    for (chapter, old, new, words) in [
        (IMP, "n1 + n2", "true", "mismatched types"),
        (IMP, "left = 2", "lefft = 2", "write `left`"),
        (IMP, "\"ℰ⟦{e}⟧{rho} {s}\"", "\"ℰ⟦{e}⟧{s}\"", "leaves out `rho`"),
        ("toy/02-operational.md", "sigma__);", "sigma3);", "nothing binds `sigma3`"),
        ("toy/02-operational.md", "sigma__);", "v);", "expected `Store`"),
    ] {
        project.with_edit(chapter, old, new, |place| {
            let message = project.build().err.replace("toy::", "");
            let place = format!("semantics/{chapter}:{place}\n");
            assert!(
                message.contains(&place)
                    && message.contains(words)
                    && message.contains("due to 1 previous error"),
                "{place}{message}"
            );
        });
    }
}

#[test]
fn chapters_come_and_go_and_a_second_build_does_nothing() {
    let project = Project::new("changed-chapters", &["imp"], "imp::language()");
    assert_eq!(project.build().status, Some(0));
    assert!(!project.build().err.contains("Compiling"));
    project.write("semantics/new.md", "# New\n\n```rust\ncompile_error!(\"noticed\");\n```\n");
    assert!(project.build().err.contains("noticed"));
    project.remove("semantics/new.md");
    assert_eq!(project.build().status, Some(0));
}

/// A chapter, a piece of one of its rules or clauses, and a faulty version of that piece.
const FAULTS: [(&str, &str, &str); 12] = [
    ("while/README.md", "arith(a1, s)? - arith(a2, s)?", "arith(a2, s)? - arith(a1, s)?"),
    ("while/README.md", "arith(a1, s)? <= arith(a2, s)?", "arith(a1, s)? < arith(a2, s)?"),
    ("while/03-natural.md", "exec(c2, s_) => s__", "exec(c2, s) => s__"),
    ("while/03-natural.md", "exec(While(b, c), s) => s__;", "exec(While(b, c), s) => s_;"),
    ("while/04-structural.md", "(Seq(c1_, c2), s_)", "(Seq(c2, c1_), s_)"),
    ("while/04-structural.md", "Seq(c, While(b, c))", "Seq(c, Skip)"),
    ("while/05-machine.md", "Truth(t1 & t2)", "Truth(t1 | t2)"),
    ("while/05-machine.md", "Branch(compile(c1), compile(c2))", "Branch(compile(c2), compile(c1))"),
    ("while/06-direct.md", "direct(c2, &direct(c1, s)?)", "direct(c1, &direct(c2, s)?)"),
    ("while/07-continuation.md", "before(c1, &g)", "before(c1, kappa)"),
    ("toy/README.md", "Ok((v, rho.clone(), sigma2))", "Ok((v, rho.clone(), sigma.clone()))"),
    ("toy/02-operational.md", "(Seq(e1_, e2), rho_, sigma_)", "(Seq(e1_, e2), rho, sigma_)"),
];

#[test]
fn the_properties_catch_every_planted_fault() {
    let project = Project::new(
        "planted-faults",
        &["while", "toy"],
        "r#while::agreement::language(), toy::operational::language()",
    );
    let test = |language: &str| project.run(&["test", language, "--cases", "600", "--seed", "1"]);
    assert_eq!([test("while").status, test("toy").status], [Some(0); 2]);
    for (chapter, old, new) in FAULTS {
        let ran =
            project.with_edit(chapter, old, new, |_| test(chapter.split('/').next().unwrap()));
        let report = ran.out + &ran.err;
        assert!(
            ran.status == Some(1) && report.contains("seed"),
            "`{new}` in {chapter} was not caught:\n{report}"
        );
    }
}
