//! The commands that need no cargo.

use std::process::Stdio;

use crate::{Folder, Run, STRACHEY};

const CHAPTER: &str = "# Title\n\n```rust\npub const N: u8 = 1;\n```\n";

#[test]
fn tangle_writes_a_crate_and_forgets_a_renamed_chapter() {
    let folder = Folder::with(&[("p/semantics/01-old.md", CHAPTER), ("code/mine.txt", "kept")]);
    folder.strachey(&["tangle", "p", "--out", "code"]).exits(0);
    std::fs::rename(
        folder.path.join("p/semantics/01-old.md"),
        folder.path.join("p/semantics/new.md"),
    )
    .unwrap();
    folder.strachey(&["tangle", "p", "--out", "code"]).exits(0);
    folder
        .run("rustc", &["--edition=2024", "--crate-type=lib", "--emit=metadata", "code/lib.rs"])
        .exits(0);
    assert!(folder.has("code/semantics/new.md") && !folder.has("code/semantics/01-old.md"));
    assert_eq!(folder.read("code/mine.txt"), "kept");
}

#[test]
fn faults_are_all_reported_and_leave_the_last_book() {
    let folder = Folder::with(&[("p/semantics/a.md", CHAPTER)]);
    folder.strachey(&["weave", "p", "--out", "site"]).exits(0);
    let page = folder.read("site/a.html");
    folder.write("p/semantics/a.md", "# Changed\n\n```rust\n<<gone>>\n```\n\n```rust\n");
    folder.write("p/book/book.toml", "\u{feff}[book]\r\ntitel = \"T\"\r\n");
    let run = folder.strachey(&["weave", "p", "--out", "site"]).exits(1).never_says("\x1b");
    run.says("p/semantics/a.md:4:1").says("p/semantics/a.md:7:1").says("p/book/book.toml:2:1");
    assert_eq!(folder.read("site/a.html"), page);
}

/// A limit on the size of files stands for a full disk, or kills the writer if its signal is not ignored.
#[cfg(unix)]
#[test]
fn a_write_that_fails_or_is_killed_loses_nothing() {
    let folder = Folder::with(&[("p/a.md", CHAPTER)]);
    folder.strachey(&["weave", "p", "--out", "site"]).exits(0);
    let page = folder.read("site/a.html");
    let long = "A line of prose.\n".repeat(1000) + "```rust\nfn f(){}\n```\n";
    folder.write("p/a.md", &long);
    let limited = |script: &str| {
        folder.run("sh", &["-c", &format!("ulimit -c 0; ulimit -f 4; {script}"), STRACHEY])
    };
    limited("trap '' XFSZ; exec \"$0\" weave p --out site").exits(2).says("cannot write site/");
    limited("trap '' XFSZ; exec \"$0\" fmt p").exits(1).says("cannot rewrite a.md");
    for command in ["weave p --out site", "fmt p"] {
        assert_eq!(limited(&format!("exec \"$0\" {command}")).status, None);
    }
    assert_eq!((folder.read("site/a.html"), folder.read("p/a.md")), (page, long));
    folder.strachey(&["weave", "p", "--out", "site"]).exits(0);
    assert!(folder.read("site/a.html").contains("A line of prose."));
}

#[test]
fn an_output_folder_may_not_hold_the_sources() {
    let folder = Folder::with(&[("semantics/sub/a.md", CHAPTER), ("book/book.toml", "")]);
    for command in ["tangle", "weave"] {
        for out in [".", "semantics", "semantics/sub", "book"] {
            folder.strachey(&[command, ".", "--out", out]).exits(2).says("holds the source");
        }
    }
    assert_eq!(folder.read("semantics/sub/a.md"), CHAPTER);
}

#[test]
fn output_inside_a_plain_folder_is_not_read_back() {
    let folder = Folder::with(&[("a.md", CHAPTER)]);
    for _ in 0..2 {
        folder.strachey(&["tangle", ".", "--out", "code"]).exits(0).says("1 chapter ");
    }
}

#[test]
fn a_book_for_another_tool_weaves_with_warnings() {
    let folder = Folder::with(&[
        (
            "book.toml",
            "[book]\ntitle = \"Theirs\"\nsrc = \"text\"\n[output.html]\nmathjax-support = true\n",
        ),
        ("book/style.css", "their output"),
        ("text/SUMMARY.md", "- [One](1-intro.md)\n- [Two](2-intro.md)\n"),
        (
            "text/1-intro.md",
            "# One\n\n[dead](no.md) $\\nosuch$\n\n```rust\n# fn main() {\nlet x = 1;\n<<y>>\n```\n",
        ),
        ("text/2-intro.md", "# Two\n"),
        ("text/3-left.md", "# Left out\n"),
    ]);
    folder
        .strachey(&["weave", ".", "--out", "site"])
        .exits(0)
        .never_says("error:")
        .says("no.md")
        .says("3-left.md")
        .says("2 chapters");
    assert!(folder.read("site/index.html").contains("Theirs"));
}

#[cfg(unix)]
#[test]
fn a_link_brings_no_outside_file_into_the_book() {
    let folder = Folder::with(&[
        ("p/a.md", "# A\n\n![in](in.png) ![out](out.png)"),
        ("p/in.png", "picture"),
        ("private", "x"),
    ]);
    std::os::unix::fs::symlink("../private", folder.path.join("p/out.png")).unwrap();
    folder.strachey(&["weave", "p", "--out", "site"]).exits(0).says("out.png");
    assert!(folder.has("site/files/in.png") && !folder.has("site/files/out.png"));
}

#[test]
fn fmt_changes_only_the_blocks_and_obeys_rustfmt_toml() {
    let before = "\u{feff}Prose  \r\n\r\n- ```rust\r\n  fn f(){g()}\r\n  ```\r\n\r\nEnd";
    let folder = Folder::with(&[("semantics/a.md", before), ("rustfmt.toml", "tab_spaces = 2")]);
    folder.strachey(&["fmt", "--check"]).exits(1).says("semantics/a.md:4:3");
    assert_eq!(folder.read("semantics/a.md"), before);
    folder.strachey(&["fmt"]).exits(0);
    assert_eq!(folder.read("semantics/a.md"), before.replace("(){g()}", "() {\r\n    g()\r\n  }"));
    folder.strachey(&["fmt", "--check"]).exits(0);
    folder.write("semantics/b.md", "# B\n\n```rust\nfn f() { let = 1; }\n```\n");
    folder.strachey(&["fmt"]).exits(1).says("semantics/b.md:4:14");
}

#[test]
fn new_overwrites_nothing() {
    let folder = Folder::with(&[("p/src/main.rs", "mine")]);
    folder.strachey(&["new", "p"]).exits(2).says("src/main.rs");
    assert!(!folder.has("p/Cargo.toml") && folder.read("p/src/main.rs") == "mine");
}

#[test]
fn new_takes_the_crates_from_where_it_is_told() {
    let folder = Folder::with(&[]);
    let manifest = |arguments: &[&str]| {
        folder.strachey(&[&["new"], arguments].concat()).exits(0);
        folder.read(&format!("{}/Cargo.toml", arguments[0])).parse::<toml::Table>().unwrap()
    };
    let runtime =
        |arguments: &[&str]| manifest(arguments)["dependencies"]["strachey-runtime"].clone();
    assert!(runtime(&["own"])["path"].as_str().unwrap().ends_with("runtime"));
    assert_eq!(
        runtime(&["git", "--git", "file:///a \"b\""])["git"].as_str(),
        Some("file:///a \"b\"")
    );
    assert_eq!(
        runtime(&["version", "--by-version"])["version"].as_str(),
        Some(env!("CARGO_PKG_VERSION"))
    );
    folder.strachey(&["new", "path", "--path", "."]).exits(2).says("not a checkout");
    for (dir, name) in [
        ("My Language", "my-language"),
        ("while", "semantics-while"),
        ("2d", "semantics-2d"),
        ("λ", "semantics"),
    ] {
        assert_eq!(manifest(&[dir])["package"]["name"].as_str(), Some(name));
    }
}

#[test]
fn bad_usage_exits_with_two() {
    let folder = Folder::with(&[("a.md", CHAPTER)]);
    folder.strachey(&["tangle", "nowhere", "--out", "code"]).exits(2).says("cannot open nowhere");
    folder.strachey(&["tangle", ".", "--out", "a.md/code"]).exits(2).says("cannot create");
    folder.strachey(&["check"]).exits(2).says("is not a project");
    folder.strachey(&["tangel"]).exits(2).says("tangle");
    if !cfg!(feature = "pdf") {
        folder.strachey(&["weave", ".", "--out", "site", "--pdf"]).exits(2).says("--features pdf");
    }
}

#[test]
fn every_command_has_help_with_examples() {
    let folder = Folder::with(&[]);
    for command in ["new", "check", "book", "serve", "fmt", "tangle", "weave", "completions"] {
        folder.strachey(&[command, "--help"]).exits(0).prints("Example");
        folder.strachey(&["completions", "zsh"]).exits(0).prints(command);
    }
    folder.strachey(&["--version"]).exits(0).prints(env!("CARGO_PKG_VERSION"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for arguments in [&["completions", "bash"][..], &["--help"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Folder::with(&[])
            .command(STRACHEY, arguments)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!(Run::from(output).exits(0).stderr, "");
    }
}

#[test]
fn tangling_no_rust_is_a_warning() {
    let folder = Folder::with(&[("p/a.md", "# A\n\n```rust,ignore\nfn f() {}\n```\n")]);
    folder.strachey(&["tangle", "p", "--out", "code"]).exits(0).says("warning: no chapter has");
    folder.write("p/b.md", CHAPTER);
    folder.strachey(&["tangle", "p", "--out", "code"]).exits(0).never_says("warning");
}

#[cfg(unix)]
#[test]
fn live_names_the_command_that_adds_the_target() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::with(&[("rustc", "#!/bin/sh\necho /nowhere\n")]);
    let rustc = folder.path.join("rustc");
    std::fs::set_permissions(&rustc, PermissionsExt::from_mode(0o755)).unwrap();
    folder.write("q/.github/workflows/pages.yml", "mine");
    folder.strachey(&["new", "q"]).exits(0);
    assert_eq!(folder.read("q/.github/workflows/pages.yml"), "mine");
    folder.strachey(&["new", "p", "--git", "https://example.org/s.git"]).exits(0);
    let output = folder.command(STRACHEY, &["book", "p", "--live"]).env("RUSTC", rustc).output();
    Run::from(output.unwrap()).exits(2).says("`rustup target add wasm32-unknown-unknown`");
    let workflow = folder.read("p/.github/workflows/pages.yml");
    assert!(workflow.contains("--git 'https://example.org/s.git' strachey\n"), "{workflow}");
}
