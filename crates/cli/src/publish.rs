//! The commands that write a folder: `tangle`, `weave` and `book`.

use std::mem::ManuallyDrop;
use std::path::Path;

use strachey_chapters::{Book, Diagnostic, OutputFolder, write_folder};
use strachey_weave::report::Report;
use strachey_weave::{HAS_PDF, Options, Weaver};

use crate::Stop;
use crate::arguments::{self, Formats};
use crate::check::{Plan, examine, is_about_code};
use crate::console::{Console, count, status};
use crate::project::Project;

pub fn tangle(project: &Project, out: &Path, console: &mut Console) -> Result<(), Stop> {
    let book = project.read();
    console.show_all(&book.diagnostics);
    console.go_on()?;
    write_folder(out, &book.tangle(), &project.sources(&book))?;
    status(
        "Tangled",
        &format!("{} into {}", count(book.chapters.len(), "chapter"), out.join("lib.rs").display()),
    );
    Ok(())
}

pub fn weave(
    project: &Project,
    options: &arguments::WeaveOptions,
    console: &mut Console,
) -> Result<(), Stop> {
    let wanted = weave_options(&options.formats, false)?;
    let mut book = project.read();
    if !project.is_ours() {
        book.forgive_tangling();
    }
    console.show_all(&book.diagnostics);
    publish(project, &book, None, wanted, &options.out, console)
}

pub fn book(
    project: &Project,
    options: &arguments::BookOptions,
    console: &mut Console,
) -> Result<(), Stop> {
    let wanted = weave_options(&options.formats, true)?;
    let out = options.out.clone().unwrap_or_else(|| Path::new(&console.folder).join("target/book"));
    let plan = Plan { release: options.package.release, properties: true, ..Plan::default() };
    let (book, report) = examine(project, plan, console);
    publish(project, &book, report.as_ref(), wanted, &out, console)
}

fn weave_options(formats: &Formats, strict: bool) -> Result<Options, Diagnostic> {
    if formats.pdf && !HAS_PDF {
        return Err(Diagnostic::error("this strachey was built without its feature `pdf`")
            .hint("in Strachey's checkout, run `cargo run --package strachey --features pdf -- book --pdf`")
            .hint("or repeat the `cargo install` that installed it, with `--features pdf`"));
    }
    Ok(Options { strict, pdf: formats.pdf, latex: formats.latex })
}

/// Weaves, and writes only if neither that nor anything before it found a fault.
fn publish(
    project: &Project,
    book: &Book,
    report: Option<&Report>,
    mut options: Options,
    out: &Path,
    console: &mut Console,
) -> Result<(), Stop> {
    let is_lost = console.go_on().is_err();
    options.pdf &= !is_lost;
    // The process is about to end, and freeing all that the weaver keeps would take a tenth of its time.
    let mut weaver = ManuallyDrop::new(Weaver::new());
    let folder = OutputFolder::open(out, &project.sources(book));
    let add = |path: &str, bytes: &[u8]| folder.iter().for_each(|folder| folder.add(path, bytes));
    let woven = project.weave(book, report, options, |input| weaver.stream(input, &add));
    let is_echo = |diagnostic| is_lost && report.is_none() && is_about_code(book, diagnostic);
    console.show_all(woven.diagnostics.iter().filter(|&diagnostic| !is_echo(diagnostic)));
    console.go_on()?;
    woven.files.iter().for_each(|file| add(&file.path, &file.bytes));
    folder?.finish()?;
    if woven.definitions > 0 {
        status(
            "Typeset",
            &format!(
                "{}, of which {} fell back to Rust",
                count(woven.definitions, "definition"),
                woven.fallbacks
            ),
        );
    }
    status(
        "Wove",
        &format!(
            "{} into {}",
            count(book.chapters.len(), "chapter"),
            out.join("index.html").display()
        ),
    );
    Ok(())
}
