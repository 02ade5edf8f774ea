//! `book.toml`, and the other files of `book/`.

use strachey_weave::File;

use crate::Project;

fn with(path: &str, text: &str) -> Project {
    Project::new(&[("a.md", "# A\n"), (path, text)])
}

#[test]
fn settings_are_read_in_any_encoding() {
    let text = "[book]\r\ntitle = \"Sémantique\"";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = text.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin] {
        let mut project = Project::new(&[("a.md", "")]);
        project.files.push(File::new("book/book.toml", bytes));
        let site = project.weave();
        site.shows("index.html", &["<h1>Sémantique</h1>"]);
        assert!(site.messages().iter().all(|message| message.starts_with("Note")));
    }
}

#[test]
fn no_break_spaces_are_kept_only_in_strings() {
    let site =
        with("book/book.toml", "[book] # it's\ntitle\u{a0}=\u{202f}\"\\\"a\u{a0}b\"\u{a0}").weave();
    site.clean().shows("index.html", &["<h1>&quot;a\u{a0}b</h1>"]);
}

#[test]
fn every_unknown_key_is_an_error_at_its_line() {
    let site =
        with("book/book.toml", "[book]\ntitel = 'x'\n[bibliography.a]\nyaer = 1\n[output]\n")
            .text_only()
            .weave();
    let mut messages = site.messages();
    messages.sort();
    assert_eq!(
        messages,
        [
            "Error book/book.toml:2:1: unknown key `titel`",
            "Error book/book.toml:4:1: unknown key `yaer`",
            "Error book/book.toml:5:2: unknown key `output`",
        ]
    );
}

#[test]
fn faulty_values_are_reported_at_their_lines() {
    for text in [
        "\n[book",
        "[book]\ntitle = 3",
        "[book]\npaper = 'a9'",
        "[book]\nlatex-width = 0",
        "[macros]\nx = '\\nope{'",
    ] {
        let messages = with("book/book.toml", text).weave().messages();
        assert!(
            messages.len() == 1 && messages[0].starts_with("Error book/book.toml:2:"),
            "{messages:?}"
        );
    }
}

#[test]
fn an_mdbooks_settings_are_understood() {
    let text = "[book]\ntitle = 'Theirs'\nsrc = 'src'\nmultilingual = false\n[output.html]\nmathjax-support = true\n\
                [preprocessor.a]\nb = 1\nc = 2\n[output.html.redirect]\n'/x.html' = 'javascript:y'\n";
    let site = with("book.toml", text).weave();
    site.shows("index.html", &["<h1>Theirs</h1>"]);
    assert_eq!(
        site.messages(),
        [
            "Warning book.toml:4:1: the setting `book.multilingual` is ignored",
            "Warning book.toml:6:1: the setting `output.html.mathjax-support` is ignored",
            "Warning book.toml:11:1: the setting `output.html.redirect./x.html` is ignored",
            "Warning book.toml:7:15: the setting `preprocessor.a` is ignored",
        ]
    );
    assert_eq!(
        with("book.toml", "[odd]").weave().messages(),
        ["Warning book.toml:1:2: unknown key `odd`"]
    );
}

#[test]
fn macros_templates_and_style_can_be_overridden() {
    let template = "{% extends \"default/chapter.html\" %}{% block main %}<p>Draft of {{ title }}</p>{{ super() }}{% endblock %}";
    let site = Project::new(&[
        ("a.md", "# A\n$\\twice{x}$"),
        ("book/book.toml", "[macros]\ntwice = '#1 + #1'"),
        ("book/templates/chapter.html", template),
        ("book/style.css", "p { color: red }"),
        ("book/assets/prose.css", ""),
    ])
    .weave()
    .clean();
    site.shows("a.html", &["<p>Draft of A</p>", "<mi>x</mi><mo>+</mo><mi>x</mi>"]);
    assert_eq!(
        (site.text("assets/style.css"), site.text("assets/prose.css")),
        ("p { color: red }", "")
    );
}

#[test]
fn a_faulty_template_is_reported_once_at_its_line() {
    for template in ["\n{% if %}", "\n{{ unknown }}"] {
        let messages =
            Project::new(&[("a.md", ""), ("b.md", ""), ("book/templates/chapter.html", template)])
                .weave()
                .messages();
        assert!(
            messages.len() == 1 && messages[0].starts_with("Error book/templates/chapter.html:2:"),
            "{messages:?}"
        );
    }
    let misnamed = with("book/templates/chaptre.html", "").weave();
    assert_eq!(misnamed.0.diagnostics[0].hints, ["did you mean `chapter.html`?"]);
}
