//! Holds what the chapters claim against what the prototype answers.

use strachey_chapters::{Book, Chapter, Command, Diagnostic, Edit, Example};
use strachey_weave::report::{Outcome, Property, Report, Request};

use crate::compiler::Locator;
use crate::prototype::{PANICKED, Verdict};

/// What is wrong with an example, and the edit that `--bless` would mend it with.
pub struct Fault {
    pub diagnostic: Diagnostic,
    pub remedy: Option<Edit>,
}

impl Fault {
    /// Its place and the new result's last line, which shows at a glance if an error is being blessed.
    pub fn summary(&self, folder: &str) -> String {
        let place = self.diagnostic.places.first().map(ToString::to_string).unwrap_or_default();
        let result = self.diagnostic.notes.first().and_then(|note| note.lines().skip(1).last());
        format!("{folder}{place}  {}", result.unwrap_or("").chars().take(100).collect::<String>())
    }
}

pub fn faults(chapter: &Chapter, report: &Report, locator: &Locator) -> Vec<Fault> {
    let fault =
        |example| judge(chapter, example, report.outcomes.get(&request(example))?, report, locator);
    chapter.examples.iter().filter_map(fault).collect()
}

fn request(example: &Example) -> Request {
    Request {
        language: example.language.clone(),
        command: example.command.name().to_owned(),
        args: example.args.clone(),
        preamble: example.preamble.clone(),
        text: example.program.clone(),
    }
}

fn judge(
    chapter: &Chapter,
    example: &Example,
    outcome: &Outcome,
    report: &Report,
    locator: &Locator,
) -> Option<Fault> {
    let (source, block) = (&chapter.source, &chapter.blocks[example.block]);
    let incurable = |diagnostic| Some(Fault { diagnostic, remedy: None });
    let names = || report.languages.iter().map(|language| language.name.as_str());
    let extensions = || report.languages.iter().flat_map(|language| &language.extensions);
    if !names().any(|name| name == example.language)
        && !extensions().any(|name| *name == example.language)
    {
        let fault =
            Diagnostic::error(format!("the prototype has no language `{}`", example.language));
        let known =
            format!("`languages` in src/lib.rs lists: {}", names().collect::<Vec<_>>().join(", "));
        return incurable(
            fault
                .at(source, block.fence.clone())
                .suggest(&example.language, names())
                .with_note(known),
        );
    }
    let message = locator.relocate(outcome.message.trim());
    if outcome.status == PANICKED {
        let mut fault = Diagnostic::error("the prototype panics on an example").with_note(&message);
        fault.places.extend(locator.find(&message).map(|(_, place)| place));
        return incurable(fault.labelled(source, block.fence.clone(), "the example"));
    }

    let (fault, remedy) = match (example.result, &example.expected) {
        (Some(result), Some(expected)) if !same(expected, &outcome.text) => {
            let result = &chapter.blocks[result];
            let agreeing = expected
                .lines()
                .zip(outcome.text.lines())
                .take_while(|(a, b)| a.trim_end() == b.trim_end());
            let fault = Diagnostic::error("this result is stale")
                .at_line(source, result.line + 1 + agreeing.count());
            (fault, result.replace(source, &outcome.text))
        }
        (Some(_), _) => return None,
        (None, _) if example.command == Command::Draw && outcome.status == 0 => return None,
        (None, _) => {
            let fault =
                Diagnostic::error("this example has no result").at(source, block.fence.clone());
            (fault, block.follow_with(source, "result", &outcome.text))
        }
    };
    let mut diagnostic = fault.with_note(match outcome.text.trim_end() {
        "" => format!("the example at line {} gives nothing", example.line),
        text => format!("the example at line {} gives:\n{}", example.line, excerpt(text)),
    });
    if outcome.status != 0 && message.contains('\n') {
        diagnostic = diagnostic.with_note(excerpt(&message));
    }
    Some(Fault {
        diagnostic: diagnostic.hint("if that is right, run `strachey check --bless`"),
        remedy: Some(remedy),
    })
}

/// Editors trim the ends of lines, so those do not count. A keyboard's `-` will do for a numeral's `−`.
fn same(expected: &str, found: &str) -> bool {
    let is = |text: &str| {
        expected
            .trim_end()
            .lines()
            .map(str::trim_end)
            .eq(text.trim_end().lines().map(str::trim_end))
    };
    is(found) || is(&found.replace('−', "-"))
}

/// The first lines of a text.
pub fn excerpt(text: &str) -> String {
    const LINES: usize = 30;
    let mut lines: Vec<String> =
        text.lines().take(LINES).map(|line| line.chars().take(400).collect()).collect();
    lines.extend(text.lines().nth(LINES).map(|_| "…".to_owned()));
    lines.join("\n")
}

/// An error for each property that did not come out as declared.
pub fn failed_properties(verdicts: &[Verdict], locator: &Locator) -> Vec<Diagnostic> {
    let describe = |Verdict { property, message }: &Verdict| {
        let Property { name, seed, file, line, .. } = property;
        let message = locator.relocate(message);
        let mut fault =
            Diagnostic::error(format!("the property `{name}` fails")).with_note(excerpt(&message));
        let panic = message.split_once("panicked at ").and_then(|(_, rest)| locator.find(rest));
        fault.places.extend(panic.map(|(_, place)| place));
        let hint = format!("`cargo run -- test --only {name} --seed {seed}` tries the same cases");
        at_line(locator.book, fault, file, *line as usize).hint(hint)
    };
    verdicts.iter().filter(|verdict| !verdict.property.passed).map(describe).collect()
}

/// Places a diagnostic at a line that the prototype named.
pub fn at_line(book: &Book, diagnostic: Diagnostic, file: &str, line: usize) -> Diagnostic {
    match book.chapter(file) {
        Some(chapter) => diagnostic.at_line(&chapter.source, line),
        None => diagnostic.with_note(format!("at {file}:{line}")),
    }
}
