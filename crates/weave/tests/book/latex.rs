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

fn package(chapter: &str, settings: &str) -> String {
    let mut project = Project::new(&[("a.md", chapter), ("book/book.toml", settings)]);
    project.options.latex = true;
    project.weave().clean().text("latex/book.sty").split("\\newcommand").skip(1).collect()
}

#[test]
fn a_caret_is_no_wedge_and_lines_are_broken_for_the_chosen_width() {
    let forms = ["^", "∧", "plus", "minus", "times", "over", "modulo"].into_iter().enumerate();
    let forms = forms.map(|(at, sign)| {
        format!("#[form(\"{{0}} {sign} {{1}}\", left = 1)] F{at}(Term<Exp>, Term<Exp>),\n")
    });
    let chapter = format!(
        "```rust\n#[syntax(var = \"e\")]\npub enum Exp {{\nNum(Int),\n{}}}\n```\n",
        String::from_iter(forms)
    );
    let (wide, narrow) = (package(&chapter, ""), package(&chapter, "[book]\nlatex-width = 20"));
    assert_eq!(
        (wide.matches("\\wedge").count(), wide.matches("\\textasciicircum").count()),
        (1, 1)
    );
    assert!(narrow.matches("\\syline").count() > wide.matches("\\syline").count());
}
