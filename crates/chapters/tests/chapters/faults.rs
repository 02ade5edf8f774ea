use strachey_chapters::{Book, limits};

use crate::{block, book, messages};

fn said(text: &str) -> Vec<String> {
    messages(&book(&[("a.md", text)]))
}

#[test]
fn every_fault_is_reported_in_one_run() {
    let summary =
        "- [A](a.md)\n- [B](gone.md)\n- [C](1-c.md)\n- [C](2-c.md)\n- [Up](../up.md)\n- [A](a.md)";
    let text = [
        block("rust,hiden", "<<bodi>>"),
        block("rust,chunk=body", "()"),
        block("sums example with=NO", "1"),
    ];
    let files = [
        ("SUMMARY.md", summary),
        ("a.md", &text.concat()),
        ("1-c.md", "\n```rust\n"),
        ("2-c.md", ""),
        ("d.md", ""),
    ];
    let expected = [
        "Error semantics/SUMMARY.md:2:1: the chapter `gone.md` is missing",
        "Error semantics/SUMMARY.md:5:1: `../up.md` lies outside the folder of chapters",
        "Warning semantics/SUMMARY.md:6:1: `a.md` is listed already",
        "Warning: semantics/d.md is left out of the book, as semantics/SUMMARY.md does not list it",
        "Warning semantics/a.md:1:9: unknown flag `hiden`",
        "Error semantics/a.md:2:1: no chunk is named `bodi`",
        "Warning semantics/a.md:5:1: the chunk `body` is never used",
        "Error semantics/1-c.md:2:1: this block is never closed",
        "Error semantics/2-c.md:1:1: semantics/1-c.md and semantics/2-c.md are both the module `c`",
        "Error semantics/a.md:9:1: no listing in this chapter or its folder is named `NO`",
    ];
    let book = book(&files);
    assert_eq!(messages(&book), expected);
    assert_eq!(book.diagnostics[4].hints, ["did you mean `hidden`?"]);
    assert_eq!(book.diagnostics[5].hints, ["did you mean `body`?"]);
}

#[test]
fn an_open_fence_is_found_wherever_it_ends() {
    let open = [
        "```rust",
        "```rust\nx",
        "````rust\nx\n```\n",
        "~~~\nx\n```\n",
        "```rust\nx\n\nProse\n\n```rust\ny\n```\n",
    ];
    for text in open {
        assert_eq!(said(text), ["Error semantics/a.md:1:1: this block is never closed"], "{text}");
    }
    assert_eq!(
        said("> ```rust\n> x\n\nProse"),
        ["Error semantics/a.md:1:3: this block is never closed"]
    );
    for text in [
        "```rust\n```",
        "- ```rust\n  x\n  `````  \n",
        "```rust\n\n```\n",
        "-\t```rust\n\t\tx\n\t```",
    ] {
        assert_eq!(said(text), [""; 0], "{text}");
    }
}

#[test]
fn a_cycle_is_named_in_full() {
    let text = block("rust", "<<ping>>")
        + &block("rust,chunk=ping", "<<pong>>")
        + &block("rust,chunk=pong", "<<ping>>");
    assert_eq!(
        said(&text),
        ["Error semantics/a.md:10:1: a chunk cannot hold itself: `ping` → `pong` → `ping`"]
    );
}

#[test]
fn faulty_flags_say_what_to_write() {
    let cases = [
        (block("rust,chunk=", ""), "a chunk needs a name"),
        (block("sums const=lower-case", ""), "a listing needs the name"),
        (block("sums example --set 'x", ""), "a quote is never closed"),
        (block("sums exmaple", ""), "unknown flag `exmaple`"),
        (block("result", ""), "follows no example"),
        (block("rust", "<<a>>") + &block("rust,chunk=a", "\"open"), "ends inside a string"),
    ];
    for (text, words) in cases {
        assert!(said(&text).concat().contains(words), "{text}: {:?}", said(&text));
    }
}

#[test]
fn a_message_underlines_its_place_after_wide_and_combining_characters() {
    let book =
        book(&[("a.md", "```rust,chunk=語e\u{301},oops\n```\n```rust\n<<語e\u{301}>>\n```")]);
    let rendered = book.diagnostics[0].render_under("p/", false);
    assert!(rendered.contains("--> p/semantics/a.md:1:19\n"), "{rendered}");
    assert!(rendered.contains(&format!("  | {}^^^^\n", " ".repeat(18))), "{rendered}");
}

#[test]
fn limits_refuse_in_one_message() {
    let chain = |length: usize, copies: usize| {
        let link =
            |n| block(&format!("rust,chunk=c{n}"), &format!("<<c{}>>\n", n + 1).repeat(copies));
        block("rust", "<<c0>>")
            + &(0..length).map(link).collect::<String>()
            + &block(&format!("rust,chunk=c{length}"), "")
    };
    assert_eq!(said(&chain(limits::CHUNK_DEPTH - 1, 1)), [""; 0]);
    let cases = [
        (chain(10_000, 1), "chunks nest deeper than the limit"),
        (chain(60, 2), "chunks expand to more than the limit"),
        (">".repeat(100_000), "the Markdown nests deeper than the limit"),
        (block("rust", &"(".repeat(100_000)), "brackets nest deeper than the limit"),
        ("a".repeat(limits::FILE_SIZE + 1), "larger than the limit"),
    ];
    for (text, words) in cases {
        let said = said(&text);
        assert!(said.len() == 1 && said[0].contains(words), "{said:?}");
    }
}

#[test]
fn a_book_for_another_tool_is_forgiven_only_its_code() {
    let mut book =
        Book::from_files("", [("1-a.md", block("rust", "<<x>>")), ("2-a.md", String::new())]);
    book.forgive_tangling();
    assert_eq!((book.diagnostics.len(), book.has_errors()), (2, false));
    let mut book = Book::from_files("", [("a.md", "```")]);
    book.forgive_tangling();
    assert!(book.has_errors());
}
