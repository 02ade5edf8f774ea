//! `strachey check`, and the steps that `book` shares with it.

use strachey_chapters::{Book, Diagnostic, Severity};
use strachey_weave::report::Report;
use strachey_weave::{Options, Weaver, requests};

use crate::cargo::{self, Goal};
use crate::compiler::Locator;
use crate::console::{Console, count, status};
use crate::project::Project;
use crate::prototype::{Prototype, Query, Warning};
use crate::{Stop, arguments, examples, model, testing};

/// How much to do besides compiling and running the examples.
#[derive(Clone, Copy, Default)]
pub struct Plan {
    pub release: bool,
    pub bless: bool,
    pub properties: bool,
    /// Whether their counterexamples are kept in the project.
    pub keeps: bool,
    pub coverage: bool,
    pub grammars: bool,
}

pub fn check(
    project: &Project,
    options: &arguments::CheckOptions,
    console: &mut Console,
) -> Result<(), Stop> {
    let &arguments::CheckOptions { bless, quick, coverage, .. } = options;
    let release = options.package.release;
    let (book, report) = examine(
        project,
        Plan { release, bless, properties: !quick, keeps: true, coverage, grammars: true },
        console,
    );
    let strict = Options { strict: true, ..Options::default() };
    let woven = project
        .weave(&book, report.as_ref(), strict, |input| Weaver::new().stream(input, &|_, _| ()));
    console.show_all(
        woven
            .diagnostics
            .iter()
            .filter(|diagnostic| report.is_some() || !is_about_code(&book, diagnostic)),
    );
    let Some(report) = report else { return Err(Stop::Faults) };
    let tests = if quick { Vec::new() } else { model::tests(&book) };
    if !tests.is_empty() {
        console.show_all(&testing::run(project, &book, &tests, release));
    }
    console.go_on()?;
    if options.deny_warnings && console.has_warnings() {
        return Err(Stop::Warnings);
    }
    let examples = book.chapters.iter().map(|chapter| chapter.examples.len()).sum();
    let counts = [
        (book.chapters.len(), "chapter"),
        (examples, "example"),
        (report.properties.len(), "property"),
        (tests.len(), "test"),
    ];
    let counts: Vec<_> = counts
        .into_iter()
        .filter(|&(number, _)| number > 0)
        .map(|(number, noun)| count(number, noun))
        .collect();
    status("Checked", &counts.join(", "));
    Ok(())
}

/// Whether the weaver's complaint is likely an echo of one that the compiler has made: it lies in Rust, or is
/// a reference in a book whose definitions could not all be read.
pub fn is_about_code(book: &Book, diagnostic: &Diagnostic) -> bool {
    let Some(place) = diagnostic.places.first() else { return false };
    let Some(chapter) = book.chapter(place.source.path()) else { return false };
    let in_rust = chapter
        .block_at(place.range.start)
        .is_some_and(|block| chapter.blocks[block].is_compiled());
    let is_reference = chapter.text()[place.range.clone()].contains('`');
    in_rust || (is_reference && book.chapters.iter().any(|chapter| !model::is_readable(chapter)))
}

fn grammar_warnings(prototype: &Prototype, book: &Book) -> Vec<Diagnostic> {
    let describe = |Warning { file, line, message, note, hint }| {
        let warning = note.into_iter().fold(Diagnostic::warning(message), Diagnostic::with_note);
        examples::at_line(book, warning.hint(hint), &file, line)
    };
    match prototype.ask(Query { grammars: true, ..Query::default() }, &|| false) {
        Ok(answer) => answer.warnings.into_iter().map(describe).collect(),
        Err(silence) => {
            let fault = silence.diagnostic("examining the grammars");
            vec![Diagnostic { severity: Severity::Warning, ..fault }]
        }
    }
}

/// Reads, compiles and runs, and shows what is wrong. There is a report if there was a prototype to ask.
pub fn examine(project: &Project, plan: Plan, console: &mut Console) -> (Book, Option<Report>) {
    let book = project.read();
    console.show_all(&book.diagnostics);
    if book.has_errors() {
        return (book, None);
    }
    let build = cargo::build(project, &book, Goal::Prototype, plan.release, &status);
    console.show_all(&build.diagnostics);
    let Some(program) = build.program else { return (book, None) };
    console.show_all(&model::gaps(&book));

    let prototype = Prototype { program, root: project.root.clone() };
    let (requests, mut report) = (requests(&book), Report::default());
    let (completed, traps) = std::thread::scope(|scope| {
        let traps = plan.grammars.then(|| scope.spawn(|| grammar_warnings(&prototype, &book)));
        (prototype.complete(&mut report, &requests, &|| false), traps.map(|traps| traps.join()))
    });
    if let Err(silence) = completed {
        console.show(
            &silence
                .diagnostic("starting")
                .hint("its `main` must call `strachey_runtime::driver::main`"),
        );
        return (book, None);
    }
    console.show_all(traps.iter().flatten().flatten());
    let locator = Locator { root: &project.root, book: &book, out_dir: &build.out_dir };
    if plan.properties {
        let requests = if plan.coverage { requests.as_slice() } else { &[] };
        match prototype.ask(
            Query {
                requests,
                properties: true,
                keeps: plan.keeps,
                coverage: plan.coverage,
                ..Query::default()
            },
            &|| false,
        ) {
            Ok(answer) => {
                console.show_all(&examples::failed_properties(&answer.properties, &locator));
                report.properties =
                    answer.properties.into_iter().map(|verdict| verdict.property).collect();
                for unreached in answer.unreached {
                    let warning = Diagnostic::warning(format!(
                        "no example or property reaches `{}`",
                        unreached.name
                    ));
                    console.show(&examples::at_line(
                        &book,
                        warning,
                        &unreached.file,
                        unreached.line,
                    ));
                }
            }
            Err(silence) => console.show(&silence.diagnostic("testing the properties")),
        }
    }

    let mut blessed = false;
    for chapter in &book.chapters {
        let (curable, rest): (Vec<_>, Vec<_>) = examples::faults(chapter, &report, &locator)
            .into_iter()
            .partition(|fault| plan.bless && fault.remedy.is_some());
        console.show_all(rest.iter().map(|fault| &fault.diagnostic));
        let edits: Vec<_> = curable.iter().filter_map(|fault| fault.remedy.clone()).collect();
        if edits.is_empty() {
            continue;
        }
        match project.edit(&book, chapter, &edits) {
            Ok(()) => {
                curable.iter().for_each(|fault| status("Blessed", &fault.summary(&console.folder)))
            }
            Err(fault) => console.show(&fault),
        }
        blessed = true;
    }
    (if blessed { project.read() } else { book }, Some(report))
}
