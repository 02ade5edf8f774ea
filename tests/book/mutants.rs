//! The book's examples and properties notice each change to its rules, but for those that it calls harmless.

use crate::{ROOT, semantics};

#[test]
fn a_mutant_in_a_chunk_is_listed_at_its_own_line_for_each_use() {
    let chapter = "semantics/toy/02-operational.md";
    let text = std::fs::read_to_string(format!("{ROOT}/{chapter}")).unwrap();
    let lines = |wanted| (1..).zip(text.lines()).filter(move |(_, line)| line.trim() == wanted);
    let (line, _) = lines("if rho.has(x)").next().unwrap();
    let ran = semantics(&["test", "toy", "--mutants"], "");
    assert_eq!(ran.status, Some(0), "{}", ran.out);
    let listed = Vec::from_iter(ran.out.lines().filter_map(|own| own.trim().strip_prefix(chapter)));
    let uses = lines("<<common rules>>").map(|(used, _)| {
        format!(":{line}: step update without `if rho.has(x)` (as used at line {used})")
    });
    assert_eq!(listed, Vec::from_iter(uses));
}

#[test]
#[ignore = "it runs every test of the book, and many of them again"]
fn no_mutant_of_the_book_survives() {
    let ran = semantics(&["test", "--mutants"], "");
    assert_eq!(ran.status, Some(0), "{}", ran.out);
}
