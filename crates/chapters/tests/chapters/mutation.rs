//! Seeded damage to a book: reading it must not panic, and what is read must be consistent.

use strachey_chapters::{Book, Chapter, rewrite};

const SUMMARY: &str = "# Summary\n\n[P](p.md)\n\n# Part\n\n- [A](a.md)\n  - [B](b%20c.md)\n";
const CHAPTER: &str = "---\ntitle: T\n---\n# É $x$\n\n```rust,hidden\nfn f() {\n    <<a>>\n    let s = r#\"x\ny\"#;\n```\n\n\
    > - ```rust,chunk=a\n>   /// d\n>   \"a\\\n>    b\"; '\"'; /* c\n>   */\n>   <<b>>\n>   ```\n\n~~~rust chunk=b\n1\n~~~\n\n\
    ```s const=L\nx\n```\n\n1.\t```s example trace --set 'a b' with=L\n\t1\n\t```\n\n[^n]: Note\n\n    ```result\n    2\n    ```\n\n```rust\n}\n```\n";
const PIECES: &[&str] = &[
    "```", "~~~", "````", "\n", "\n\n", "\r", "\t", " ", "    ", "> ", "- ", "1. ", "<<a>>\n",
    "<<b>>\n", "<<", ">>", "\"", "'", "\\", "r#\"", "\"#", "/*", "*/", "//", "rust", ",chunk=a",
    " example", "result", "const=L", "\u{a0}", "\u{feff}", "語", "\u{301}", "$", "[^n]: ", "[",
    "](", ")", "%", "#", "---\n", "<div>", "|", "..", "/", "\u{c}", "\u{b}", "[r]: x\n",
];

fn mutate(random: &mut fastrand::Rng, text: &str) -> Vec<u8> {
    let mut text = text.to_owned();
    for _ in 0..random.usize(..8) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let end = text.floor_char_boundary(start + random.usize(..24));
        match random.u8(..4) {
            0 => text.replace_range(start..end, ""),
            1 => text.insert_str(
                text.floor_char_boundary(random.usize(..=text.len())),
                &text.clone()[start..end],
            ),
            _ => text.insert_str(start, PIECES[random.usize(..PIECES.len())]),
        }
    }
    let mut bytes = text.into_bytes();
    if !bytes.is_empty() && random.u8(..20) == 0 {
        let at = random.usize(..bytes.len());
        bytes[at] = random.u8(..);
    }
    bytes
}

fn check(chapter: &Chapter, bytes: &[u8], sound: bool) {
    let tangled = &chapter.tangled;
    for (at, c) in tangled.text().char_indices() {
        assert!(chapter.text().get(tangled.range_to_source(at..at + c.len_utf8())).is_some());
    }
    assert!(tangled.text().lines().count() <= chapter.text().lines().count());
    for block in &chapter.blocks {
        assert_eq!(block.lines.len(), block.text.lines().count());
        for (line, range) in (block.line + 1..).zip(&block.lines) {
            assert_eq!(chapter.source.line(range.start), line);
        }
    }
    if sound {
        let _ = chapter.format(|code| Ok::<_, ()>(code.to_owned()));
        // Blessing a result must change that result and no other block.
        for result in chapter.examples.iter().filter_map(|example| example.result) {
            let edit = chapter.blocks[result].replace(&chapter.source, "a\n\n  ```\n");
            let new = Book::from_files("", [("a.md", rewrite("a.md", bytes, &[edit]).unwrap())]);
            let mut expected: Vec<_> =
                chapter.blocks.iter().map(|block| block.text.as_str()).collect();
            expected[result] = "a\n\n  ```\n";
            assert_eq!(
                new.chapters[0].blocks.iter().map(|block| &block.text).collect::<Vec<_>>(),
                expected
            );
        }
    }
}

/// `MUTATIONS=1000000` in the environment runs it for longer.
#[test]
fn damaged_books_are_read_without_a_panic() {
    let rounds = std::env::var("MUTATIONS").map_or(3000, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let random = &mut fastrand::Rng::with_seed(seed);
        let text = mutate(random, CHAPTER);
        let summary = if seed % 4 == 0 { mutate(random, SUMMARY) } else { SUMMARY.into() };
        let outcome = std::panic::catch_unwind(|| {
            let files = [
                ("SUMMARY.md", summary.clone()),
                ("a.md", text.clone()),
                ("b c.md", vec![]),
                ("p.md", vec![]),
            ];
            let book = Book::from_files("semantics", files);
            assert!(book.diagnostics.iter().all(|diagnostic| !diagnostic.to_string().is_empty()));
            assert!(book.tangle().iter().any(|(path, _)| path == "lib.rs"));
            book.chapter("semantics/a.md")
                .into_iter()
                .for_each(|chapter| check(chapter, &text, !book.has_errors()));
        });
        assert!(outcome.is_ok(), "seed {seed}: {:?}", String::from_utf8_lossy(&text));
    }
}
