//! Weaving a book that was written for mdBook.

use crate::Folder;

const CODE: &str = "// ANCHOR: all\nfn one() {}\n// ANCHOR: inner\nfn two() {}\n// ANCHOR_END: inner\n// ANCHOR_END: all\nfn three() {}\n";

/// The text of a page's chapter.
fn shown(folder: &Folder, page: &str) -> String {
    let html = folder.read(&format!("site/{page}"));
    let article = html.split("<article>").nth(1).unwrap().split("</article>").next().unwrap();
    article.split('<').map(|piece| piece.split_once('>').map_or(piece, |own| own.1)).collect()
}

fn with_chapter(text: &str) -> Folder {
    Folder::with(&[
        ("b/book.toml", "[book]\ntitle = 'T'\n"),
        ("b/src/SUMMARY.md", "- [A](a.md)\n"),
        ("b/src/a.md", text),
        ("b/listings/x.rs", CODE),
        ("secret.txt", "private words"),
    ])
}

#[test]
fn ordinary_rust_stays_rust_without_its_hidden_lines() {
    let rust = "# fn hidden() {}\n#\n#[derive(Debug)]\nstruct S;\n## shown\nfn double(n: u8) -> u8 { n + n }\n";
    let folder = with_chapter(&format!("# A\n\n```rust\n{rust}```\n\n```sh\n# a comment\n```\n"));
    folder
        .strachey(&["weave", "b", "--out", "site"])
        .exits(0)
        .never_says("warning")
        .never_says("note");
    let text = shown(&folder, "a.html");
    assert!(text.contains("#[derive(Debug)]\nstruct S;\n# shown\nfn double"), "{text}");
    assert!(text.contains("# a comment") && !text.contains("hidden"), "{text}");
    assert!(!folder.read("site/a.html").contains("<math"));

    folder.write(
        "b/src/a.md",
        "# A\n\n```rust\n#[auxiliary]\nfn double(n: &Int) -> Int { n + n }\n```\n",
    );
    folder.strachey(&["weave", "b", "--out", "site"]).exits(0);
    assert!(folder.read("site/a.html").contains("<math"));
}

#[test]
fn includes_take_files_lines_and_anchors() {
    for (part, wanted) in [
        ("", CODE.trim_end()),
        (":2", "fn one() {}"),
        (":7:", "fn three() {}"),
        ("::2", "// ANCHOR: all\nfn one() {}"),
        (":3:4", "// ANCHOR: inner\nfn two() {}"),
        (":all", "fn one() {}\nfn two() {}"),
        (":inner", "fn two() {}"),
    ] {
        let folder = with_chapter(&format!(
            "# A\n\n```text\n<{{{{#include ../listings/x.rs{part}}}}}>\n```\n"
        ));
        folder.strachey(&["weave", "b", "--out", "site"]).exits(0).never_says("warning");
        let text = shown(&folder, "a.html");
        assert!(text.contains(&format!("&lt;{wanted}&gt;")), "{part}: {text}");
    }
}

#[test]
fn a_faulty_include_is_a_warning_and_places_are_as_written() {
    let folder = with_chapter(
        "# A\n\n{{#include part.md}}\n\n[x](late.md)\n\n{{#include ../../secret.txt}}\n\n\
         {{#include gone.md}} {{#include part.md:nowhere}} \\{{#include typed.md}}\n\n{{#include loop.txt}}\n",
    );
    folder.write("b/src/part.md", "One\r\n\r\nTwo\r\n\r\n[y](early.md)\r\n");
    folder.write(
        "b/src/loop.txt",
        "{{#include loop.txt}} {{#include loop.txt}} {{#include loop.txt}}",
    );
    let run = folder.strachey(&["weave", "b", "--out", "site"]).exits(0).never_says("left out");
    let run = run.says("b/src/part.md:5:1").says("b/src/a.md:5:1").says("b/src/a.md:7:1");
    run.says("outside the book's folder")
        .says("`gone.md`")
        .says("no such anchor")
        .says("nest deeper");
    let text = shown(&folder, "a.html");
    assert!(
        text.contains("Two")
            && text.contains(" {{#include typed.md}}")
            && !text.contains("private"),
        "{text}"
    );
}

#[test]
fn pages_keep_their_addresses_and_numbers_wherever_the_source_is() {
    let folder = Folder::with(&[
        (
            "b/book.toml",
            "[book]\nsrc = '../docs'\n[output.html.redirect]\n'/old.html' = 'part/index.html'\n",
        ),
        (
            "docs/SUMMARY.md",
            "[Intro](README.md)\n\n- [Draft]()\n- [Part](part/README.md)\n  - [Terms](definitions.md)\n",
        ),
        ("docs/README.md", "# Intro\n\n[on](part/README.md)\n"),
        ("docs/part/README.md", "# Part\n\n## Section\n"),
        ("docs/definitions.md", "# Terms\n"),
    ]);
    folder.strachey(&["weave", "b", "--out", "site"]).exits(0).never_says("warning");
    let first = folder.read("site/index.html");
    assert!(first.contains("<h1>Intro") && first.contains("\"contents.html\""));
    assert!(first.contains("\"part/index.html#") && folder.has("site/contents.html"));
    assert!(shown(&folder, "definitions.html").contains("Chapter 2.1"));
    assert!(folder.read("site/old.html").contains("url=part/index.html"));
}
