//! The commands that build a project, and plain cargo on one.

use serde_json::Value;

use crate::{Folder, SUMS};

#[test]
fn a_new_project_builds_tests_and_weaves() {
    let project = Folder::project("fresh");
    project.run("cargo", &["run", "-q", "--", "run", "-e", "2 * (3 + 4)"]).exits(0).prints("14");
    project.run("cargo", &["build"]).exits(0).never_says("Compiling").never_says("warning");
    project.run("cargo", &["test", "--lib"]).exits(0).prints("3 passed");
    project.run("cargo", &["fmt", "--check"]).exits(0);
    project.strachey(&["fmt", "--check"]).exits(0).never_says("warning");
    project.inner("semantics").strachey(&["check", "--coverage"]).exits(0).never_says("warning:");
    project.strachey(&["book"]).exits(0).says("of which 0 fell back");
    assert!(project.read("target/book/sums.html").contains("<math"));
}

#[test]
fn one_edit_changes_the_answer_and_the_equation() {
    let project = Folder::project("edited");
    project.strachey(&["book"]).exits(0);
    let before = project.read("target/book/sums.html");
    project.replace(SUMS, "value(e1) + value(e2)", "value(e1) - value(e2)");
    project.run("cargo", &["run", "-q", "--", "run", "-e", "5 + 3"]).exits(0).prints("2");

    // The book now lies twice, and must not be written.
    let result = project.place(SUMS, "7\n```");
    let run = project.strachey(&["book"]).exits(1).says("this result is stale").says(&result);
    run.says("the property `agreement` fails").says("e = ");
    assert_eq!(project.read("target/book/sums.html"), before);

    project.replace(SUMS, "n1 + n2", "n1 - n2");
    let stale = project.read(SUMS);
    let saved = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    project.write(SUMS, saved(&(stale.clone() + "\n> ```sums example\n> 4\n> ```\n")));
    project.strachey(&["check", "--bless"]).exits(0);
    let blessed = stale.replace("\n7\n", "\n-5\n").replace("\n9\n", "\n-3\n");
    assert_eq!(
        project.read(SUMS),
        saved(&(blessed + "\n> ```sums example\n> 4\n> ```\n>\n> ```result\n> 4\n> ```\n"))
    );
    project.strachey(&["book"]).exits(0);
    assert!(!before.contains("−</mo>") && project.read("target/book/sums.html").contains("−</mo>"));
}

const TRAPS: &str = r#"
```rust
#[syntax(var = "s")]
pub enum Signed {
    Whole(Int),
    #[form("{0}.{1}")] Decimal(Int, Int),
}
```
"#;

#[test]
fn a_trap_in_a_grammar_is_a_warning_at_its_line() {
    let project = Folder::project("traps");
    project.write(SUMS, project.read(SUMS) + TRAPS);
    let place = project.place(SUMS, "#[form(\"{0}.{1}\")]");
    let run = project.strachey(&["check", "--quick"]).exits(0).says(&place);
    run.says("warning: `Decimal` reads `1.05` and `1.5`").says("`strachey_runtime::Real`");
    project.strachey(&["check", "--deny-warnings"]).exits(1);
}

const FAULTY: &str = r#"# Faults

See [`nothing`].

> ```rust
> pub fn quoted() -> u8 { let _語 = 0; "in a quotation" }
> ```

```rust
use strachey_runtime::prelude::*;
use super::sums::*;
pub fn outer() -> u8 {
    <<inner>>
}
rules! {
    pub size(Term<Exp>) -> Int;
    <<rule>>
}
pub fn closure() -> u8 { || 1 }
```

1. In a list:

   ```rust,chunk=inner
   // A comment.
   1 + unknown_in_chunk
   ```

```rust,chunk=rule
--------------------------------- one
size(Num(n)) => n.no_such_method();
```
"#;

#[test]
fn compiler_errors_name_the_chapter() {
    let (project, path) = (Folder::project("faulty"), "semantics/deep/01 é.md");
    project.write("semantics/SUMMARY.md", "- [Sums](sums.md)\n- [Faults](<deep/01 é.md>)\n");
    project.write(path, FAULTY.replace("super::", "crate::"));
    let places = ["\"in a quotation\"", "unknown_in_chunk", "no_such_method", "[`nothing`]"]
        .map(|words| project.place(path, words));
    project.run("cargo", &["build"]).exits(101).says(&places[0]);

    let run = project.strachey(&["check"]).exits(1).never_says("target/").says("> pub fn quoted()");
    places.iter().fold(run, |run, place| run.says(&format!("--> {place}\n")));

    let json = project.strachey(&["check", "--message-format", "json"]).exits(1).stdout;
    let lines: Vec<Value> = json.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let span = &lines.iter().find(|line| line["message"]["code"]["code"] == "E0425").unwrap()["message"]
        ["spans"][0];
    assert_eq!(
        format!(
            "{}:{}:{}",
            span["file_name"].as_str().unwrap(),
            span["line_start"],
            span["column_start"]
        ),
        places[1]
    );
    assert_eq!(
        lines.last().unwrap(),
        &serde_json::json!({"reason": "build-finished", "success": false})
    );

    // A faulty chapter stops a plain build too, and a deleted one leaves nothing behind.
    project.write(path, "```rust\n<<gone>>\n```\n");
    project.run("cargo", &["build"]).exits(101).says(&format!("{path}:2:1"));
    std::fs::remove_dir_all(project.path.join("semantics/deep")).unwrap();
    std::fs::remove_file(project.path.join("semantics/SUMMARY.md")).unwrap();
    project.run("cargo", &["build"]).exits(0);
}

const FAILING: &str = r#"
```rust
#[test]
fn arithmetic() {
    <<claim>>
}

rules! {
    pub literal(Term<Exp>) -> Int;

    -------------------- only
    literal(Num(n)) => n;
}
```

```rust,chunk=claim
let two = 1 + 1;
assert_eq!(two, 3, "a false claim");
```

```rust,chunk=guard
let unlucky = *n == int(1313);
assert!(!unlucky, "an unlucky number");
```

```sums example
1313
```

```sum example
1
```
"#;

#[test]
fn panics_tests_and_gaps_name_the_chapter() {
    let project = Folder::project("failing");
    project.replace(SUMS, "Num(n) => n.clone(),", "Num(n) => {\n<<guard>>\nn.clone() }");
    let text = project.read(SUMS) + FAILING;
    project.write(SUMS, &text);
    let run = project.strachey(&["check", "--bless", "--coverage"]).exits(1).never_says("target/");
    let expected = [
        ("assert_eq!(two", "a false claim"),
        ("assert!(!unlucky", "an unlucky number"),
        ("literal(Term", "no rule of `literal` covers `Add`, `Mul`"),
        ("```sum ex", "did you mean `sums`?"),
    ];
    let run = expected.iter().fold(run, |run, (at, words)| {
        run.says(&format!("--> {}\n", project.place(SUMS, at))).says(words)
    });
    run.says("no example or property reaches");
    assert_eq!(project.read(SUMS), text);
}

#[test]
fn warnings_can_be_denied_and_notes_cannot() {
    let project = Folder::project("denying");
    let (text, deny) = (project.read(SUMS), ["check", "--coverage", "--deny-warnings"]);
    project.write("semantics/SUMMARY.md", b"- [Sums \xe9](sums.md)\n");
    project.strachey(&deny).exits(0).says("note:").says("Checked");

    let refusal = "error: found 1 warning, and `--deny-warnings` allows none";
    let unreached = "rules! {\npub any(Term<Exp>) -> Int;\n\n--- all\nany(_) => int(0);\n}";
    for (block, warning) in [
        ("rust,chunk=idle\n1", "is never used"),
        ("rust\npub fn f(idle: u8) {}", "unused variable"),
        (&format!("rust\n{unreached}"), "no example or property reaches"),
    ] {
        project.write(SUMS, format!("{text}\n```{block}\n```\n"));
        let run = project.strachey(&deny).exits(1).says(warning).never_says("Checked");
        assert_eq!(run.stderr.trim_end().lines().last(), Some(refusal));
    }

    project.write(SUMS, text);
    project.write("book/templates/idle.html", "");
    project.strachey(&["check"]).exits(0).says("nothing uses the template");
    let run = project.strachey(&["check", "--deny-warnings", "--message-format=json"]).exits(1);
    assert!(run.prints(refusal).stdout.ends_with("\"success\":false}\n"));
}

#[test]
fn clippy_judges_the_code_and_not_its_layout() {
    let project = Folder::project("linted");
    let spread = "```rust\n/// A comment.\n#[inline]\n```\n\nProse.\n\n```rust\npub fn f(a: bool, n: &mut u8) {\n<<two>>\n}\n```\n\n\
        ```rust,chunk=two\nif a {\n*n += 1;\n}\nif *n > 3 {\n*n = 0;\n}\n```\n";
    project.write(
        SUMS,
        project.read(SUMS)
            + spread
            + "\n```rust\npub fn g(s: &str) -> bool { s.len() == 0 }\n```\n",
    );
    let run = project.run("cargo", &["clippy", "--message-format=short"]).exits(0);
    run.says(&project.place(SUMS, "s.len()")).says("generated 1 warning");
}

const CHOICES: &str = r#"
```rust
rules! {
    pub half(Int) -> Int, deterministic;

    --- down
    half(n) => n.quotient(int(2))?;

    --- up
    half(n) => (n + 1).quotient(int(2))?;
}

#[property("An even number has a half")]
fn halving(n: &Int) -> bool {
    half(&(n + n)).is_ok() && half(n).is_ok()
}
```
"#;

const CIRCLE: &str = r#"
```rust
rules! {
    pub even(Int);

    not odd(n)
    --- even
    even(n);
}

rules! {
    pub odd(Int);

    even(n - 1)
    --- odd
    odd(n);
}
```
"#;

#[test]
fn claims_about_relations_are_checked() {
    let project = Folder::project("claims");
    let sums = project.read(SUMS);
    project.write(SUMS, sums.clone() + CHOICES);
    project
        .strachey(&["check"])
        .exits(1)
        .says("`half` is declared deterministic, but its rules derive both");
    project.write(SUMS, sums + CIRCLE);
    let place = project.place(SUMS, "odd(n)");
    project.strachey(&["check"]).exits(1).says("negation through recursion").says(&place);
}
