//! The LaTeX package. `tests/latex.sh` at the top of the repository compiles it.

use crate::Project;

#[test]
fn each_definition_and_example_has_a_command_that_the_paper_uses() {
    let mut project = Project::awkward();
    project.options.latex = true;
    let site = project.weave().clean();
    for name in ["grammarSumsSum", "functionSumsValue", "propertySumsAgreement", "exampleSumsTwo"] {
        site.shows("latex/book.sty", &[&format!("\\newcommand\\{name}{{")]);
        site.shows("latex/paper.tex", &[&format!("\n\\{name}\n")]);
    }
    let package = site.text("latex/book.sty");
    assert_eq!(package.matches("\\newcommand\\rule").count(), 2);
    let function =
        package.split("\\newcommand").find(|body| body.starts_with("\\functionSumsValue")).unwrap();
    assert_eq!(function.matches("{=}").count(), 2, "both clauses, from two blocks: {function}");
    site.shows(
        "latex/book.sty",
        &["\\providecommand{\\sem}[1]", "\\#\\ \\$\\ \\textbackslash{}\\ \\%\\ \\{\\{"],
    );
    assert!(package.is_ascii() && site.text("latex/paper.tex").is_ascii());
}
