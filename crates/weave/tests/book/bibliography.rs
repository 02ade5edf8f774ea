//! Works from `book.toml` and from BibTeX's files.

use crate::{Pages, Project};

fn citing(text: &str, bib: &str) -> Pages {
    let strings = "@STRING(popl = \"Principles of\")\n@string{Full = POPL # { Languages}}\n";
    Project::new(&[("a.md", text), ("book/a.bib", bib), ("book/strings.bib", strings)]).weave()
}

#[test]
fn a_researchers_file_is_read() {
    let bib = r#"% Kept by someone@example.org
@preamble{"\newcommand{\x}{}" # "y"}
@InProceedings{DBLP:conf/x/B72,
  Author = {de Bruijn, Nicolaas Govert and Kurt G{\"o}del},
  title = {The $\lambda$-calculus {\em and} \emph{Its} {U}ses},
  crossref = {x72}, pages = {1--9}, month = jun, doi = {10.1/a_b},
}
Ask someone@example.org for a copy.
@proceedings{x72, title = full, year = "1972"}
@article{many, author = {Ren\'{e} van der Berg and {\v{C}}apek, Karel and others}, title = {T \& U},
  journal = {J}, volume = 3, number = 2, date = {2001-05-01}}
@Comment{jabref-meta: {nested};}
"#;
    let site = citing("[@DBLP:conf/x/B72; @many] and [@types/node]", bib).clean();
    site.shows(
        "a.html",
        &["de Bruijn and Gödel\u{a0}1972", "van der Berg et al.\u{a0}2001", "[@types/node]"],
    );
    site.shows(
        "bibliography.html",
        &[
            "Nicolaas Govert de Bruijn and Kurt Gödel (1972).",
            "https://doi.org/10.1/a_b\">The λ-calculus and Its Uses</a>",
            "Principles of Languages, pages 1–9.",
            "René van der Berg, Karel Čapek and others (2001).",
            "T &amp; U</cite>. J, 3(2).",
        ],
    );
}

#[test]
fn a_faulty_entry_is_a_warning_that_costs_only_itself() {
    let bib = "@book{open, title = {T\n@string{a = a}\n@book{b, title = nowhere}\n\
               @book{c, title = {C}, crossref = {c}}\n@book{c, title = {Again}}\n";
    let site = citing("[@c]", bib);
    let places = Vec::from_iter(site.messages().into_iter().map(|own| own[..20].to_owned()));
    assert_eq!(places, [1, 2, 3, 5].map(|line| format!("Warning book/a.bib:{line}")));
    site.shows("bibliography.html", &["<cite>C</cite>"]);
}

#[test]
fn mutated_entries_do_not_panic() {
    let entry = r#"@book{k, author = {von A, Jr, B and {\"O} C}, title = "$x^2$ {\c{c}}" # popl, year = 1}"#;
    let mut rng = fastrand::Rng::with_seed(1);
    let mutated = |number| {
        let mut text = Vec::from_iter(entry.replace("{k,", &format!("{{k{number},")).chars());
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(6..text.len());
            text.splice(
                at..=at,
                rng.choice(["", "{", "}", ",", "\\", "é", "$", "\"", " and ", "(", ")"])
                    .unwrap()
                    .chars(),
            );
        }
        String::from_iter(text) + "\n"
    };
    let bib = (0..2000).map(mutated).collect::<String>() + entry;
    let site = citing("[@k]", &bib);
    assert!(site.messages().iter().all(|own| own.starts_with("Warning book/a.bib:")));
    site.shows("a.html", &["von A and C\u{a0}1"]);
}

#[test]
fn a_year_may_be_quoted() {
    let settings = "[bibliography.a]\nlabel = 'A'\nyear = '1997'\n[bibliography.b]\nlabel = 'B'\nyear = 'to appear'\n";
    let site = Project::new(&[("a.md", "[@a; @b]"), ("book/book.toml", settings)]).weave().clean();
    site.shows("a.html", &["A\u{a0}1997", "B\u{a0}to appear"]);
}
