//! Links, references, quoted phrases and citations.

use std::collections::HashSet;

use percent_encoding::percent_decode_str;

use crate::{Pages, Project, SUMS, attributes, chapter};

/// Checks that ids are unique in the whole book, and that every link within it leads somewhere.
pub fn assert_sound(site: &Pages) {
    let pages: Vec<_> =
        site.0.files.iter().map(|file| &file.path).filter(|path| path.ends_with(".html")).collect();
    let mut ids = HashSet::new();
    for id in pages.iter().flat_map(|page| attributes(site.text(page), "id")) {
        assert!(ids.insert(id), "the id {id} is repeated");
    }
    let decode = |url: &str| percent_decode_str(url).decode_utf8().unwrap().into_owned();
    for page in pages {
        let urls =
            [attributes(site.text(page), "href"), attributes(site.text(page), "src")].concat();
        for url in
            urls.into_iter().filter(|url| !url.starts_with("data:") && !url.starts_with("https:"))
        {
            let (path, id) = url.split_once('#').unwrap_or((url, ""));
            let mut names: Vec<_> = page.split('/').map(String::from).collect();
            if !path.is_empty() {
                names.pop();
                path.split('/').for_each(|name| {
                    if name == ".." {
                        names.pop().map(drop).unwrap()
                    } else {
                        names.push(decode(name))
                    }
                });
            }
            let target = names.join("/");
            assert!(site.get(&target).is_some(), "{page} links to {url}");
            let found =
                id.is_empty() || attributes(site.text(&target), "id").contains(&&*decode(id));
            assert!(found || decode(url).contains("main::"), "{page} links to {url}");
        }
    }
}

#[test]
fn every_link_leads_somewhere_and_no_id_is_repeated() {
    assert_sound(&Project::awkward().weave().clean());
}

#[test]
fn chapters_with_awkward_names_each_get_a_page() {
    let text = "# Same\n## Same\n[^1]\n\n[^1]: note\n\n```text\nx\n```\n";
    let names = [
        "index.md",
        "definitions.md",
        "a/b.md",
        "a-b.md",
        "A-B.md",
        "a/b.source.md",
        "50% #1?.md",
        "é/ü.md",
    ];
    let site = Project::new(&names.map(|name| (name, text))).weave();
    assert_sound(&site);
    let chapters =
        site.0.files.iter().filter(|file| file.bytes.windows(9).any(|tag| tag == b"<article>"));
    assert_eq!(chapters.count(), names.len());
}

#[test]
fn links_are_read_as_github_and_mdbook_read_them() {
    let text = "[1](b%20c.md#whats--up) [2](<b c.html>) [3](../d/) [4](/d/index.html#own) [5](#raw) <a name=raw></a>";
    let site = Project::new(&[
        ("a/a.md", text),
        ("a/b c.md", "# B\n## What's -- up?"),
        ("d/README.md", "# D\n## E {#own}"),
    ])
    .weave()
    .clean();
    site.shows(
        "a/a.html",
        &["\"../a/b%20c.html#a-b-c.whats--up\">1", "#d-readme:top\">3", "#d-readme.own\">4"],
    );
    assert_sound(&site);
}

#[test]
fn a_remote_picture_is_linked_to_and_not_loaded() {
    let site = chapter(
        "![one](https://example.org/1.png) [![two](//example.org/2.png)](https://example.org)",
    );
    site.shows(
        "a.html",
        &["<a href=\"https://example.org/1.png\">one</a> <a href=\"https://example.org\">two</a>"],
    );
    assert!(site.messages()[0].starts_with("Warning semantics/a.md:1:1: a book loads nothing"));
}

#[test]
fn a_bare_word_gets_its_number() {
    let site = Project::awkward().weave();
    site.shows(
        "2-é ?#.html",
        &[">Section\u{a0}2.2<", ">Figure\u{a0}1.1<", ">Chapter\u{a0}1<", "<b>Table 2.1.</b>"],
    );
}

#[test]
fn all_that_is_broken_is_reported_in_one_run() {
    let text = "[a](gone.md)\n[b](1-sums.md#sintax)\n![c](gone.png)\n[`valeu`]\n`1 +`{sums}\n`1`{sum}\n[@nobody]\n";
    let project = Project::new(&[("1-sums.md", SUMS), ("b.md", text)]);
    let site = project.weave();
    assert_eq!(
        site.messages(),
        [
            "Error semantics/b.md:1:1: dead link: `gone.md` is not in the book",
            "Error semantics/b.md:2:1: dead link: semantics/1-sums.md has no anchor `sintax`",
            "Error semantics/b.md:3:1: dead link: `gone.png` is not in the book",
            "Error semantics/b.md:4:1: the book defines nothing named `valeu`",
            "Error semantics/b.md:5:1: `1 +` is not a phrase of sums",
            "Error semantics/b.md:6:1: the book has no language named `sum`",
            "Error semantics/b.md:7:1: the bibliography has no work `nobody`",
        ]
    );
    assert_eq!(site.0.diagnostics[3].hints, ["did you mean `value`?"]);
    assert!(project.text_only().weave().0.diagnostics.iter().all(|fault| !fault.is_error()));
}

#[test]
fn a_name_of_two_chapters_needs_its_path_elsewhere() {
    let weave = |text| Project::new(&[("x/a.md", SUMS), ("y/a.md", SUMS), ("z.md", text)]).weave();
    assert_eq!(
        weave("[`value`]").messages(),
        ["Error semantics/z.md:1:1: `value` is ambiguous here"]
    );
    weave("[`y::a::value`]").clean().shows("z.html", &["href=\"y/a.html#def-", "𝒱"]);
}

#[test]
fn only_cited_works_are_listed() {
    let works = "[bibliography.a]\nauthors = ['X Yew', 'Z Ash']\ntitle = 'Cited'\nyear = 1999\n[bibliography.b]\ntitle = 'Unread'";
    let site = Project::new(&[("a.md", "[@a, p. 3] and [-@a]"), ("book/book.toml", works)])
        .weave()
        .clean();
    site.shows("a.html", &[">Yew and Ash\u{a0}1999, p. 3</a>)", ">1999</a>)"]);
    site.shows("bibliography.html", &["X Yew and Z Ash (1999).", "Cited"]);
    assert!(!site.text("bibliography.html").contains("Unread"));
    assert!(chapter("Nothing is cited.").get("bibliography.html").is_none());
}

#[test]
fn a_page_of_a_long_book_is_no_larger_than_one_of_a_shorter() {
    let size = |count: usize| {
        let names: Vec<_> = (100..100 + count).map(|n| format!("c{n}.md")).collect();
        let site =
            Project::new(&names.iter().map(|name| (&**name, "# C")).collect::<Vec<_>>()).weave();
        site.shows("index.html", &[&format!("c{}.html", 99 + count)]);
        site.text("c150.html").len()
    };
    assert_eq!(size(100), size(300));
}
