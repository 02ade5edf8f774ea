//! Prose as people write it.

use crate::{Project, attributes, chapter};

#[test]
fn text_stays_text() {
    let site = Project::awkward().weave().clean();
    site.shows(
        "2-é ?#.html",
        &[
            r"<h1>A &lt;script&gt; # $ \ % {{ x }} title with <math",
            "{{ x }} {% y %} {# z #}",
            "as Lifted&lt;T&gt;, with H<sub>2</sub>O",
            "&lt;script&gt;alert(&quot;block&quot;)&lt;/script&gt;",
            r"<samp>ran &lt;/pre&gt;&lt;script&gt; # $ \ % {{ x }}",
        ],
    );
    site.shows("assets/search-index.js", &[r#""title":"A <script> # $ \\ % {{ x }} title with"#]);
    for page in site.0.files.iter().filter(|file| file.path.ends_with(".html")) {
        let html = site.text(&page.path);
        assert_eq!(
            html.matches("<script").count(),
            html.matches("<script src=").count(),
            "{}",
            page.path
        );
    }
}

#[test]
fn prices_are_not_mathematics() {
    let site = chapter("Costs $5 or $6, and $5-$6 *or*$7. But $2x$ is.").clean();
    site.shows("a.html", &["Costs $5 or $6, and $5-$6 <em>or</em>$7. But <math"]);
}

#[test]
fn mathematics_is_set_in_headings_tables_and_quotations() {
    let site = chapter("# $a$\n\n## $b$\n\n> $c$\n\n| $d$ |\n|-|\n| $e$ |\n").clean();
    site.shows("a.html", &["<mi>a</mi>", "<mi>b</mi>", "<mi>c</mi>", "<mi>d</mi>", "<mi>e</mi>"]);
    site.shows("index.html", &["<mi>a</mi>", "<mi>b</mi>"]);
}

#[test]
fn a_long_formula_can_break_after_its_relations() {
    let site = chapter("$a + b + c + d + e = f + g + h + i + j$ and $a = b$");
    assert_eq!(site.text("a.html").matches("<mo>=</mo></math><wbr>").count(), 1);
}

#[test]
fn a_prime_is_not_a_script() {
    chapter("$s'$ and $s_1''$").shows(
        "a.html",
        &[
            "<mrow><mi>s</mi><mn>′</mn></mrow>",
            "<mrow><msub><mi>s</mi><mn>1</mn></msub><mn>″</mn></mrow>",
        ],
    );
}

#[test]
fn faulty_latex_is_reported_at_its_column_and_shown_as_typed() {
    let project = Project::new(&[("a.md", "# A\n\n漢 $x + \\nope y$\n")]);
    assert!(project.weave().messages()[0].starts_with("Error semantics/a.md:3:8: faulty LaTeX"));
    let lenient = project.text_only().weave();
    assert!(lenient.messages()[0].starts_with("Warning semantics/a.md:3:8"));
    lenient.shows("a.html", &["$x + \\nope y$"]);
}

#[test]
fn latex_that_trips_the_converter_is_an_ordinary_error() {
    let messages = chapter(r"$$\begin{matrix} \frac{a}& b \end{matrix}$$").messages();
    assert!(messages[0].starts_with("Error semantics/a.md:1:"), "{messages:?}");
}

#[test]
fn raw_html_formats_but_cannot_run_or_leak() {
    let site = chapter(
        "<div onclick=\"x()\" align=center>\n\n<b>bold <!-- gone --> &amp;\n\n</main></div></div>\n\nAfter <a href='javascript:x()'>this</a>",
    );
    site.shows(
        "a.html",
        &["<div align=\"center\">", "<b>bold  &amp;</b></p>", "&lt;/main&gt;", "After this"],
    );
    let html = site.text("a.html");
    assert!(!html.contains("x()") && !html.contains("gone"));
    assert_eq!(html.matches("<div").count(), html.matches("</div>").count());
}

#[test]
fn a_reused_footnote_label_means_the_next_note() {
    let site =
        chapter("One[^1]\n\n[^1]: first\n\nTwo[^1]\n\n[^1]: second\n\n[^x]: unmarked\n").clean();
    let html = site.text("a.html");
    let notes: Vec<_> =
        attributes(html, "href").into_iter().filter(|href| href.contains("note")).collect();
    assert_eq!(notes, ["#a:note-1", "#a:note-2"]);
    assert!(html.find("first") < html.find("second") && html.contains("unmarked"));
}

#[test]
fn parts_chapters_and_sections_are_numbered() {
    let summary = "# Summary\n[Preface](p.md)\n# One\n- [Short $x$](a.md)\n  - [B](b.md)\n# Appendices\n- [C](c.md)\n";
    let text = "# Long\n## S\n#### Skips a level\n## T\n";
    let site = Project::new(&[
        ("SUMMARY.md", summary),
        ("p.md", text),
        ("a.md", text),
        ("b.md", text),
        ("c.md", text),
    ])
    .weave()
    .clean();
    site.shows("index.html", &["Part I</span> One", "Short <math"]);
    site.shows("a.html", &["Chapter 1", "<h1>Long</h1>", ">1.1.1</a> Skips", ">1.2</a> T"]);
    site.shows(
        "b.html",
        &["Chapter 1.3", "rel=\"prev\" href=\"a.html\"", "rel=\"next\" href=\"c.html\""],
    );
    site.shows("c.html", &["Appendix A", ">A.1</a> S"]);
    site.shows("p.html", &["<h2 id=\"p.s\">S</h2>"]);
}

#[test]
fn other_peoples_brackets_and_braces_stay_as_typed() {
    let text = "See [`Vec`], [@someone], [1], [`a + b`] and `x`{y}. {{#include a.rs}}\n\nFigure: no picture.";
    let site = Project::new(&[("a.md", text)]).text_only().weave();
    site.shows("a.html", &[
        "See [<code>Vec</code>], [@someone], [1], [<code>a + b</code>] and <code>x</code>{y}. {{#include a.rs}}",
        "<p>Figure: no picture.</p>",
    ]);
    assert!(site.messages().iter().all(|message| message.starts_with("Warning")));
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let deep = 3000;
    for text in [
        format!("{}x", "<b>".repeat(deep)),
        format!("{} x", ">".repeat(90)),
        format!("{}x{}", "![".repeat(deep), "][`x`]".repeat(deep)),
        format!("${}x{}$", "{".repeat(deep), "}".repeat(deep)),
        format!("${} x$", "\\hat".repeat(2400)),
    ] {
        chapter(&text).shows("a.html", &["</article>"]);
    }
}

#[test]
fn a_title_keeps_its_roots_fractions_and_powers() {
    let site = chapter("# The $\\sqrt{x}$, $\\frac{a+b}{2}$ and $\\sqrt[3]{y_1}$ and $f'$\n");
    site.shows("a.html", &["<title>The √x, (a+b)/2 and (y1)^(1/3) and f′"]);
    chapter("# $x^{n+1}$").shows("a.html", &["<title>x^(n+1)"]);
}

#[test]
fn subchapters_go_on_from_their_chapters_sections() {
    let summary = "- [A](a.md)\n  - [B](b.md)\n    - [C](c.md)\n  - [D](d.md)\n- [E](e.md)\n\n\
                   # Appendices\n\n- [F](f.md)\n  - [G](g.md)\n";
    let mut files =
        vec![("SUMMARY.md", summary), ("a.md", "# A\n## One\n## Two\n"), ("d.md", "# D\n## One\n")];
    files.extend(["b.md", "c.md", "e.md", "f.md", "g.md"].map(|path| (path, "# T\n")));
    let site = Project::new(&files).weave().clean();
    for (page, number) in
        std::iter::zip("abcdefg".chars(), ["1", "1.3", "1.3.1", "1.4", "2", "A", "A.1"])
    {
        site.shows(&format!("{page}.html"), &[&format!(" {number}</p>")]);
    }
    site.shows("d.html", &[">1.4.1</a>"]);
}
