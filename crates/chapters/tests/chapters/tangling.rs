use strachey_chapters::{Command, Kind, Position};

use crate::{block, book, chapter, passes};

#[test]
fn code_keeps_its_lines_and_columns() {
    let text = "# T\n\n> 1. Item\n>\n>    ```rust\n>    let é = 1;\n>    ```\n\n~~~~Rust\n\tlet b = 2;\n~~~~";
    assert_eq!(chapter(text).tangled.text(), "\n\n\n\n\n     let é = 1;\n\n\n\n\tlet b = 2;\n");
}

#[test]
fn only_compiled_blocks_are_tangled() {
    let shown = ["rust,ignore", "rust ignore", "rust ,compile_fail", "text", ""]
        .map(|info| block(info, "no"))
        .concat();
    let nested =
        "````markdown\n```rust\nno\n```\n````\n\n    no\n\n<!--\n```rust\nno\n```\n-->\n\n";
    let compiled = ["rust,hidden", "rust code", "rs,no_run,edition2021", "{.rust}"]
        .map(|info| block(info, "yes"))
        .concat();
    assert_eq!(
        chapter(&(shown + nested + &compiled))
            .tangled
            .text()
            .split_whitespace()
            .collect::<Vec<_>>(),
        ["yes"; 4]
    );
}

#[test]
fn chunks_mean_what_they_would_mean_written_out() {
    const LITERALS: &str = r####"(
    "one
  two", // a comment, with " and '
    "joined \
        here \

     too",
    r#"raw "quoted" \n
<<not a reference>>
// no comment"#, /* several
    lines /* nested */ " */
    br"a\
b", '"', '\'', "\\", r"\", "//",
)"####;
    let text = [
        block(
            "rust",
            &format!(
                "#[test]\nfn same() {{\n    let plain = {LITERALS};\n    let joined =\n    <<literals>>\n    ;"
            ),
        ),
        block("rust,chunk=literals", LITERALS),
        block("rust", "    assert_eq!(plain, joined);\n}"),
    ];
    let quoted: String = text.concat().lines().map(|line| format!("> {line}\n")).collect();
    let length = block("rust", "#[test] fn margin() { assert_eq!(\"a\nb\".len(), 3); }")
        .replace('\n', "\n   ");
    passes(&[("a.md", &text.concat()), ("b.md", &quoted), ("c.md", &format!("1. {length}"))], 3);
}

#[test]
fn chunks_nest_repeat_and_move_no_lines() {
    let text = [
        block(
            "rust",
            "macro_rules! sum { ($($n:literal)*) => { 0 $(+ $n)* } }\nconst N: u32 = sum! {\n<<twice>>\n};",
        ),
        block("rust", "<<item>>\n#[test] fn t() { assert_eq!((N, f(1), line!()), (6, 1, 10)); }"),
        block("rust,chunk=twice", "<<the numbers>>\n<<the numbers>>"),
        block("rust,chunk=\"the numbers\"", "1 // one"),
        block("rust,chunk=\"the numbers\"", "2"),
        block(
            "rust,chunk=item",
            "/// A \"documented\" function.\nfn f<'a>(n: u8) -> u8 where u8: 'a {\n    n\n}",
        ),
    ];
    passes(&[("a.md", &text.concat())], 1);
}

#[test]
fn the_source_map_goes_both_ways() {
    let text = block("rust", "f(\n  <<a>>\n, <<no>>\n  <<a>>\nend)")
        + &block("rust,chunk=a", "  wide語 + // gone\n  last");
    let chapter = chapter(&text);
    let (tangled, last) = (&chapter.tangled, text.find("last").unwrap());
    let copies = tangled.to_tangled(last);
    let lines: Vec<_> = copies.iter().map(|&at| tangled.position(at).line).collect();
    assert_eq!(lines, [3, 5]);
    for at in copies {
        assert_eq!(&text[tangled.range_to_source(at..at + 4)], "last");
        assert_eq!(chapter.block_of_tangled(at), Some(1));
    }
    let plus = tangled.to_source(tangled.text().find('+').unwrap());
    assert_eq!(chapter.source.position(plus), Position { line: 10, column: 9 });
    assert_eq!(tangled.to_tangled(text.find("gone").unwrap()), [0; 0]);
    assert_eq!(chapter.chunks[0].uses.iter().map(|used| used.line).collect::<Vec<_>>(), [3, 5]);
}

#[test]
fn paths_become_modules() {
    let cases = [
        ("01-Big Step.md", "big_step"),
        ("2.1_while/10 type.md", "r#while::r#type"),
        ("Sémantique?#.md", "sémantique__"),
        ("07.md", "_07"),
        ("01-2d.md", "_2d"),
        ("self/crate.md", "self_::crate_"),
        ("loop/README.md", "r#loop"),
        ("loop/deep/er/index.md", "r#loop::deep::er"),
        ("loop/a.md", "r#loop::a"),
        ("sums.md", "sums"),
        ("03-sums/x.md", "sums::x"),
        ("README.md", "readme"),
    ];
    let texts = cases.map(|(_, module)| {
        let test = format!("#[test] fn t() {{ assert_eq!(module_path!(), \"lib::{module}\"); }}");
        block("rust", &format!("//! Inner attributes are allowed.\n{test}"))
    });
    let files: Vec<_> =
        cases.iter().zip(&texts).map(|((path, _), text)| (*path, text.as_str())).collect();
    passes(&files, cases.len());
}

#[test]
fn a_listing_is_a_constant_that_keeps_its_lines() {
    let text = [
        block("rust", "#[test] fn t() {"),
        block("sums const=TWO", "a \"b\""),
        block("sums const=TWO hidden", "c"),
        block("rust", r#"assert_eq!(TWO, ("semantics/a.md", 6, "a \"b\"\n\n\n\nc\n")); }"#),
    ];
    passes(&[("a.md", &text.concat())], 1);
}

#[test]
fn examples_have_arguments_preambles_and_results() {
    let text = [
        block(r"sums example trace --set 'x=a b' with=ONE --set y=\\z", "1 + 1"),
        "It gives\n\n".into(),
        block("result", "2"),
        block("Sums,example draw", "3"),
    ];
    let book = book(&[("f/a.md", &text.concat()), ("f/b.md", &block("sums const=ONE", "one"))]);
    let [first, second] = &book.chapters[0].examples[..] else { panic!() };
    assert_eq!((first.command, first.line, first.preamble.as_str()), (Command::Trace, 1, "one\n"));
    assert_eq!(first.args, ["--set", "x=a b", "--set", "y=\\z"]);
    assert_eq!(book.chapters[0].blocks[first.result.unwrap()].kind, Kind::Result);
    assert_eq!((second.command, second.result), (Command::Draw, None));
    let calls = &book.tangle().into_iter().find(|(path, _)| path == "examples.rs").unwrap().1;
    let call =
        r#"example!(f_a_line_11, "semantics/f/a.md", 11, "sums", "draw", [], "", "3\n", None);"#;
    assert_eq!(calls.lines().nth(1), Some(call));
}
