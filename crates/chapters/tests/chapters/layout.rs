use std::io::Write;
use std::process::{Command, Stdio};

use strachey_chapters::{Unformatted, rewrite};

use crate::{block, chapter};

fn rustfmt(code: &str) -> Result<String, ()> {
    let mut command = Command::new("rustfmt");
    let mut child =
        command.arg("--edition=2024").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(code.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    if output.status.success() { Ok(String::from_utf8(output.stdout).unwrap()) } else { Err(()) }
}

/// Formats blocks given by flags, text before and text after. Formatting again must change nothing.
fn check(blocks: &[(&str, &str, &str)]) {
    let before: String = blocks
        .iter()
        .map(|(info, before, _)| block(info, before) + "Some  *prose*.  \n\n")
        .collect();
    let after: String =
        blocks.iter().map(|(info, _, after)| block(info, after) + "Some  *prose*.  \n\n").collect();
    let edits = chapter(&before).format(rustfmt).unwrap();
    assert_eq!(
        String::from_utf8(rewrite("a.md", before.as_bytes(), &edits).unwrap()).unwrap(),
        after
    );
    assert_eq!(chapter(&after).format(rustfmt), Ok(Vec::new()));
}

#[test]
fn an_item_may_go_on_across_blocks() {
    check(&[
        ("rust", "use z::z;", "use z::z;"),
        (
            "rust",
            "use b::b;use a::a;\nfn f(n:u8)->u8{match n{",
            "use a::a;\nuse b::b;\nfn f(n: u8) -> u8 {\n    match n {",
        ),
        ("rust,ignore", "not   touched", "not   touched"),
        ("rust", "0=>1,", "        0 => 1,"),
        ("rust", "_=>2", "        _ => 2,"),
        ("rust", "}}", "    }\n}"),
    ]);
}

#[test]
fn chunks_are_formatted_where_they_are_used() {
    check(&[
        (
            "rust",
            "fn f(){\nlet a=1;\n\n<<body>>\n\nmatch a{\n<<arms>>\n}}",
            "fn f() {\n    let a = 1;\n\n    <<body>>\n\n    match a {\n        <<arms>>\n    }\n}",
        ),
        ("rust,chunk=body", "   if a{\n<<inner>>\n}", "if a {\n    <<inner>>\n}"),
        ("rust,chunk=inner", "let s=\"a\n      b\";", "let s = \"a\n      b\";"),
        ("rust,chunk=arms", "0=>1,_=>2", "0 => 1,\n_ => 2,"),
    ]);
}

#[test]
fn rules_and_rows_keep_their_layout() {
    let (open, rule) =
        ("rules! {\n    f(A)  ->  B;\n\n    <<rule>>", "a  => b\n------- r\n  f(a) => b;");
    check(&[
        ("rust", open, open),
        ("rust,chunk=rule", rule, rule),
        ("rust", "    ---- s\n    f(x) => x;\n}", "    ---- s\n    f(x) => x;\n}"),
        (
            "rust",
            "enum E{\nN(u8),\n#[form(\"[{0}]\", left = 1)]  Add(A,B),\n#[form(\"x\")] If{a:A},\n}",
            "enum E {\n    N(u8),\n    #[form(\"[{0}]\", left = 1)]  Add(A, B),\n    #[form(\"x\")] If { a: A },\n}",
        ),
    ]);
}

#[test]
fn a_nested_macro_call_does_not_drift() {
    let (open, close) =
        ("mod inner {\n    rules! {\n        f(A) -> B;", "        f(x) => x;\n    }\n}");
    check(&[("rust", open, open), ("rust", close, close)]);
}

#[test]
fn a_string_that_spans_blocks_is_left_alone() {
    let text = block("rust", "const S:&str=\"a") + &block("rust", "b\";");
    assert_eq!(chapter(&text).format(rustfmt), Err(Unformatted::Seam));
}
