use pulldown_cmark::Event;
use strachey_chapters::{Book, events, rewrite};

use crate::{chapter, messages};

const CLEAN: &str = "# Sémantique\n\n```rust\nconst S: &str = \"é\n€\";\n```\n\n```sums example\n1\n```\n```result\nold\n```\n";

/// The ways in which a text gets saved, each with the note that reading it gives.
fn variants(text: &str) -> Vec<(Vec<u8>, &'static str)> {
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        (marked.clone().into(), ""),
        (crlf.clone().into(), ""),
        (text.replace('\n', "\r").into(), ""),
        (text.trim_end().into(), ""),
        (utf16(&marked, u16::to_le_bytes), "UTF-16"),
        (utf16(&marked, u16::to_be_bytes), "UTF-16"),
        (utf16(&crlf, u16::to_le_bytes), "UTF-16"),
        (encoding_rs::WINDOWS_1252.encode(&crlf).0.into(), "Windows-1252"),
    ]
}

#[test]
fn every_encoding_gives_the_same_crate() {
    let clean = Book::from_files("", [("SUMMARY.md", "- [É](a.md)\n"), ("a.md", CLEAN)]);
    for ((summary, note), (bytes, _)) in variants("- [É](a.md)\n").into_iter().zip(variants(CLEAN))
    {
        let book = Book::from_files("", [("SUMMARY.md", summary), ("a.md", bytes)]);
        assert_eq!((book.tangle(), book.chapters[0].title.as_str()), (clean.tangle(), "É"));
        let notes = messages(&book);
        assert_eq!(notes.len(), if note.is_empty() { 0 } else { 2 });
        assert!(
            notes.iter().all(|line| line.starts_with("Note") && line.contains(note)),
            "{notes:?}"
        );
    }
}

#[test]
fn rewriting_keeps_the_encoding_and_the_line_ends() {
    let old = chapter(CLEAN);
    let edits = [old.blocks[2].replace(&old.source, "new é\nlines\n")];
    for ((before, _), (after, _)) in
        variants(CLEAN).into_iter().zip(variants(&CLEAN.replace("old", "new é\nlines")))
    {
        assert_eq!(rewrite("a.md", &before, &edits).unwrap(), after);
    }
    let (legacy, _) = variants(CLEAN).pop().unwrap();
    let refusal = rewrite("a.md", &legacy, &[old.blocks[2].replace(&old.source, "⊥")]).unwrap_err();
    assert_eq!(refusal.message, "a.md is saved as Windows-1252, which has no `⊥`");
}

#[test]
fn new_text_stays_inside_its_list_and_its_fence() {
    let text = "> - ```sums example\n>   1\n>   ```";
    let old = chapter(text);
    let added = rewrite(
        "a.md",
        text.as_bytes(),
        &[old.blocks[0].follow_with(&old.source, "result", "a\n\n b")],
    )
    .unwrap();
    let added = String::from_utf8(added).unwrap();
    assert_eq!(added, format!("{text}\n>\n>   ```result\n>   a\n>\n>    b\n>   ```"));
    let old = chapter(&added);
    let fenced =
        rewrite("a.md", added.as_bytes(), &[old.blocks[1].replace(&old.source, "```\n")]).unwrap();
    assert_eq!(
        chapter(str::from_utf8(&fenced).unwrap()).examples[0].expected.as_deref(),
        Some("```\n")
    );
}

#[test]
fn front_matter_is_blanked_and_a_rule_is_not() {
    assert_eq!(chapter("---\ntags:\n  - a\n---\n# T").text(), "\n\n\n\n# T");
    assert_eq!(chapter("+++\ndraft = true\n+++\n").text(), "\n\n\n");
    for text in
        ["---\nSome prose.\n---\n", "---\n\nNote: this\n\n---\n", "---\nkey: never closed\n"]
    {
        assert_eq!(chapter(text).text(), text);
    }
}

#[test]
fn no_break_spaces_count_as_spaces_but_in_strings_and_prose() {
    let chapter = chapter(
        "#~T~t\n\n-~```rust~hidden\n~~let~a~= \"~\";\n~~```~\n".replace('~', "\u{a0}").as_str(),
    );
    assert_eq!(chapter.title, "T\u{a0}t");
    assert_eq!(chapter.tangled.text().trim(), "let a = \"\u{a0}\";");
    assert!(chapter.blocks[0].flags.hidden);
}

#[test]
fn what_is_not_text_is_refused() {
    let book = Book::from_files("", [("a.md", &b"# T\n\x89PNG\0\0\0 and so on and so forth"[..])]);
    assert!(book.has_errors() && messages(&book)[0].contains("a.md:2"), "{:?}", messages(&book));
}

#[test]
fn a_stray_byte_in_utf8_is_named_and_garbles_nothing() {
    let book = Book::from_files("", [("a.md", ["# É\n\nλ".as_bytes(), b"\xE9"].concat())]);
    assert_eq!(messages(&book), ["Error: a.md:3: this is not UTF-8 text"]);
}

#[test]
fn prices_are_not_mathematics() {
    let formulas =
        |text| events(text).filter(|(event, _)| matches!(event, Event::InlineMath(_))).count();
    assert_eq!(["$5 or $6", "$5-$6", "US$5/US$6", "$x$ and $5$"].map(formulas), [0, 0, 0, 2]);
}
