//! Runs the `#[test]` functions of the chapters, and reports failures at their lines.

use std::process::{Command, Stdio};

use strachey_chapters::{Book, Diagnostic};

use crate::cargo::{self, Goal};
use crate::compiler::Locator;
use crate::console;
use crate::examples::excerpt;
use crate::model::Test;
use crate::project::Project;

pub fn run(project: &Project, book: &Book, tests: &[Test], release: bool) -> Vec<Diagnostic> {
    let build = cargo::build(project, book, Goal::Tests, release, &console::status);
    let mut diagnostics = build.diagnostics;
    let Some(program) = build.program else { return diagnostics };
    let mut command = Command::new(program);
    // Examples and properties are tests too, but they have been run already.
    command.args(["--color=never", "--exact"]).args(tests.iter().map(|test| &test.name));
    command.current_dir(&project.root).env("RUST_BACKTRACE", "0").env_remove("RUST_TEST_NOCAPTURE");
    let output = match command.stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() => return diagnostics,
        Ok(output) => output,
        Err(error) => return vec![Diagnostic::error(format!("cannot run the tests: {error}"))],
    };

    let locator = Locator { root: &project.root, book, out_dir: &build.out_dir };
    let report = locator.relocate(&String::from_utf8_lossy(&output.stdout));
    let failed =
        |test: &&Test| report.lines().any(|line| line.strip_prefix("    ") == Some(&test.name));
    let known = diagnostics.len();
    for test in tests.iter().filter(failed) {
        let said = report
            .split_once(&format!("---- {} stdout ----\n", test.name))
            .map_or("", |(_, rest)| rest);
        let said =
            said.lines().take_while(|line| !line.starts_with("---- ") && *line != "failures:");
        let said =
            said.filter(|line| !line.contains("RUST_BACKTRACE")).collect::<Vec<_>>().join("\n");
        let mut failure = test.failure.clone();
        let panic = said
            .split_once("panicked at ")
            .and_then(|(before, rest)| Some((before, rest, locator.find(rest)?)));
        match panic.filter(|(_, _, (range, _))| range.start == 0) {
            Some((before, rest, (range, place))) => {
                let printed = before.rsplit_once('\n').map_or("", |(printed, _)| printed).trim();
                failure.places[0].label = "the test".into();
                failure.places.insert(0, place);
                let notes = [printed, rest[range.end..].trim_start_matches(':').trim()];
                failure
                    .notes
                    .extend(notes.into_iter().filter(|note| !note.is_empty()).map(excerpt));
            }
            None => failure.notes.push(excerpt(said.trim())),
        }
        diagnostics.push(failure);
    }
    if diagnostics.len() == known {
        let said = locator.relocate(String::from_utf8_lossy(&output.stderr).trim());
        diagnostics.push(
            Diagnostic::error(format!("the tests stopped with {}", output.status))
                .with_note(excerpt(&said)),
        );
    }
    diagnostics
}
