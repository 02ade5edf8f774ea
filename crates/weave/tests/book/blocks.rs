//! Blocks: formulas, Rust, chunks and examples.

use strachey_weave::report::{Node, Outcome};

use crate::{Pages, Project, SUMS, attributes, chapter};

pub const DRAWING: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><path id="p" d="M0 0h9"/><use href="#p"/><text y="15">url(#p) &lt;b&gt;</text></svg>"##;

pub fn derivation() -> Vec<Node> {
    let node = |rule: &str, conclusion: &str, premises| Node {
        rule: rule.into(),
        conclusion: conclusion.into(),
        premises,
        place: "semantics/1-sums.md:50".into(),
        ..Node::default()
    };
    vec![node(
        "add",
        "1 + 2 ⇓ 3",
        vec![node("num", "1 ⇓ 1", vec![]), node("num", "2 ⇓ <b>", vec![])],
    )]
}

fn sums() -> Pages {
    Project::new(&[("1-sums.md", SUMS)]).weave().clean()
}

/// The HTML of a block of `sums.md`, counted from 1.
fn block(site: &Pages, number: usize) -> &str {
    let (_, rest) =
        site.text("1-sums.html").split_once(&format!(" id=\"1-sums:block-{number}\"")).unwrap();
    rest.split("class=\"block").next().unwrap()
}

#[test]
fn a_clause_is_shown_where_it_stands_with_its_rust_and_its_source_line() {
    let site = sums();
    let clause = block(&site, 4);
    for piece in [
        "<math",
        "𝒱",
        "class=\"flip\"",
        "<span class=\"t\">Add</span>(e1, e2)",
        "1-sums.source.html#1-sums:line-31",
    ] {
        assert!(clause.contains(piece), "{piece} in {clause}");
    }
    site.shows(
        "1-sums.source.html",
        &["<li id=\"1-sums:line-31\">```rust\n<li>        Add(e1, e2)"],
    );
    assert!(block(&site, 1).contains("<details><summary>Supporting code"));
    assert_eq!(site.0.fallbacks, 0);
}

#[test]
fn symbols_link_to_definitions_and_definitions_to_their_uses() {
    let site = sums();
    let definition = format!("#{}", attributes(block(&site, 3), "id")[0]);
    assert!(attributes(block(&site, 10), "href").contains(&&*definition));
    assert!(attributes(block(&site, 10), "title").iter().any(|title| title.starts_with("𝒱 :")));
    assert!(block(&site, 3).contains("<span>1.3</span> Rules</a>"));
    site.shows("definitions.html", &[&definition, "<code>add</code>"]);
    site.shows("assets/search-index.js", &["\"title\":\"add\"", "A sum is worth its parts."]);
}

#[test]
fn with_a_repository_blocks_link_to_it() {
    let settings = "[book]\nsource = 'https://example.org/{path}#L{line}'";
    let site = Project::new(&[
        ("a b.md", "\n```rust\n```\n[c](../src/c.rs)"),
        ("book/book.toml", settings),
    ])
    .weave()
    .clean();
    site.shows(
        "a b.html",
        &["https://example.org/semantics/a%20b.md#L2", "https://example.org/src/c.rs"],
    );
    assert!(site.get("a b.source.html").is_none());
}

#[test]
fn chunks_link_both_ways() {
    let text = "## One\n```rust,code\nfn f() {\n    <<x>>\n    \"\n<<x>>\n\";\n}\n```\n## Two\n```rust,code,chunk=x\ng();\n```\n```rust,code,chunk=x\nh();\n```\n";
    chapter(&format!("# A\n{text}")).clean().shows(
        "a.html",
        &[
            "<a class=\"chunk\" href=\"#a:block-2\">⟨x⟩</a>",
            "<span class=\"s\">&lt;&lt;x&gt;&gt;</span>",
            "Used in <a href=\"#a:block-1\">§1.1</a>. Continued in <a href=\"#a:block-3\">§1.2</a>",
            "⟩ +≡",
        ],
    );
}

#[test]
fn what_is_not_whole_rust_is_highlighted() {
    chapter("```rust\nlet c = '\\''; /* a /* b */ */ f::<'a>(r#\"x\"y\"#, \"open\n```").shows("a.html", &[
        "<span class=\"k\">let</span> c = <span class=\"s\">'\\''</span>",
        "<span class=\"c\">/* a /* b */ */</span> f::&lt;'a&gt;(<span class=\"s\">r#&quot;x&quot;y&quot;#</span>",
    ]);
}

#[test]
fn an_example_shows_the_prototypes_result_or_else_the_chapters() {
    sums().shows(
        "1-sums.html",
        &[
            "<b>Example 1.1.</b> Sums, big semantics, x\u{a0}=\u{a0}1.",
            "data-args=\"[&quot;--by&quot;,&quot;big&quot;,&quot;--set&quot;,&quot;x=1&quot;]\"",
            "<samp>ran 1 + 2\n</samp>",
        ],
    );
    let site = Project::new(&[("a.md", SUMS)]).text_only().weave().clean();
    site.shows("a.html", &["<samp>3\n</samp>", "gives <code>1 + 2</code> a number"]);
}

#[test]
fn a_listing_is_named_and_highlighted_and_so_is_its_use() {
    chapter("```sums const=ONE\n1\n```\n```sums example with=ONE\n+ 2\n```\n")
        .clean()
        .shows("a.html", &[">ONE</p><pre><code><span class=\"n\">1</span>", "Sums, after ONE."]);
}

#[test]
fn a_derivation_is_a_tree_and_folds() {
    let site = sums();
    let example = block(&site, 8);
    for piece in
        ["<mfrac>", "<summary class=\"judgment\">", "2 ⇓ &lt;b&gt;", "<a class=\"by\" href=\"#def-"]
    {
        assert!(example.contains(piece), "{piece} in {example}");
    }
    let live =
        strachey_weave::outcome_html(&Outcome { derivation: derivation(), ..Outcome::default() });
    assert!(live.contains("<mfrac>") && live.contains("<summary class=\"judgment\">"));
}

#[test]
fn a_drawing_gets_ids_of_its_own_and_keeps_its_text() {
    sums().shows(
        "1-sums.html",
        &["id=\"1-sums:block-9-0-p\"", "href=\"#1-sums:block-9-0-p\"", ">url(#p) &lt;b&gt;</text>"],
    );
}
