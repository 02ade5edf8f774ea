use strachey_chapters::{Book, Entry};

use crate::{book, messages};

fn paths(book: &Book) -> Vec<&str> {
    book.chapters.iter().map(|chapter| chapter.path.as_str()).collect()
}

#[test]
fn the_summary_gives_order_parts_nesting_and_titles() {
    let summary = "# Summary\n\n[Preface](z.md)\n\n# One\n\n- [The `b`](./b.md)\n\t- [A](a.md#top)\n- [Later]()\n\n---\n";
    let book = book(&[
        ("SUMMARY.md", summary),
        ("a.md", ""),
        ("b.md", "# Other"),
        ("z.md", ""),
        ("p.png", ""),
    ]);
    assert_eq!(messages(&book), [""; 0]);
    assert_eq!(paths(&book), ["z.md", "b.md", "a.md"]);
    assert_eq!(book.chapters[1].title, "The b");
    assert_eq!(book.assets, ["p.png"]);
    let entry = |index, depth, numbered| Entry::Chapter { index, depth, numbered };
    let draft = Entry::Draft { title: "Later".into(), depth: 0 };
    let part = Entry::Part("One".into());
    assert_eq!(
        book.contents,
        [entry(0, 0, false), part, entry(1, 0, true), entry(2, 1, true), draft, Entry::Separator]
    );
}

#[test]
fn links_are_taken_as_people_write_them() {
    let summary = "-\u{a0}[A](a b.md)\n- [C](<c d.md>)\n- [E](%C3%A9%20f.md)\n- [G](g?#1.md)\n- [H](h\\i.md)\n- [J](j%23.md)";
    let names = ["a b.md", "c d.md", "é f.md", "g?#1.md", "h/i.md", "j#.md"];
    let book = Book::from_files(
        "",
        names.map(|name| (name, "")).into_iter().chain([("SUMMARY.md", summary)]),
    );
    assert_eq!(messages(&book), [""; 0]);
    assert_eq!(paths(&book), names);
}

#[test]
fn an_accent_may_be_stored_apart_from_its_letter() {
    let book = book(&[("SUMMARY.md", "- [E](é.md)"), ("e\u{301}.md", "")]);
    assert_eq!(book.chapters[0].module, ["é"]);
}

#[test]
fn without_a_summary_the_order_is_natural() {
    let names = [
        "README.md",
        "2-b.md",
        "10-a.md",
        "c/index.md",
        "c/1.md",
        "c/Part 9.md",
        "c/part 10.md",
        "D.md",
    ];
    let book = Book::from_files("", names.map(|name| (name, "")));
    assert_eq!(paths(&book), names);
    assert_eq!(book.contents[4], Entry::Chapter { index: 4, depth: 1, numbered: true });
}

#[test]
fn a_title_comes_from_the_heading_the_front_matter_or_the_name() {
    let book = book(&[
        ("a.md", "# A `<b>` <c>\n# No"),
        ("b.md", "---\ntitle: \"B: b\"\n---\n"),
        ("c.md", ""),
    ]);
    let titles: Vec<_> = book.chapters.iter().map(|chapter| chapter.title.as_str()).collect();
    assert_eq!(titles, ["A <b> <c>", "B: b", "c"]);
}

#[cfg(unix)]
#[test]
fn links_between_folders_do_not_loop() {
    let folder = tempfile::tempdir().unwrap();
    let chapters = folder.path().join("semantics");
    std::fs::create_dir_all(chapters.join("real")).unwrap();
    std::fs::write(chapters.join("real/a.md"), "# A").unwrap();
    std::fs::write(folder.path().join("outside.md"), "# Outside").unwrap();
    for (link, target) in
        [("again", "real"), ("real/up", ".."), ("real/self", "."), ("out", ".."), ("knot", "knot")]
    {
        std::os::unix::fs::symlink(target, chapters.join(link)).unwrap();
    }
    assert_eq!(paths(&Book::read(folder.path())), ["real/a.md"]);
}
