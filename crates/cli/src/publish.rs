//! The commands that write a folder: `tangle`, `weave` and `book`.

use std::mem::ManuallyDrop;
use std::path::Path;

use strachey_chapters::{Block, Book, Diagnostic, OutputFolder, write_folder};
use strachey_weave::report::Report;
use strachey_weave::{HAS_PDF, Options, Weaver};

use crate::arguments::{self, Formats};
use crate::check::{Plan, examine, is_about_code};
use crate::console::{Console, count, status};
use crate::project::Project;
use crate::{Stop, live};

pub fn tangle(project: &Project, out: &Path, console: &mut Console) -> Result<(), Stop> {
    let book = project.read();
    console.show_all(&book.diagnostics);
    console.go_on()?;
    if !book.chapters.iter().flat_map(|chapter| &chapter.blocks).any(Block::is_compiled) {
        let warning = Diagnostic::warning("no chapter has a block of Rust, so the crate is empty");
        console.show(&warning.hint("such a block begins with ```rust, and has no flag `ignore`"));
    }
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
    let book = project.read_to_weave();
    console.show_all(&book.diagnostics);
    publish(project, &book, None, None, wanted, &options.out, console)
}

pub fn book(
    project: &Project,
    options: &arguments::BookOptions,
    console: &mut Console,
) -> Result<(), Stop> {
    let wanted = weave_options(&options.formats, true)?;
    let out = options.out.clone().unwrap_or_else(|| Path::new(&console.folder).join("target/book"));
    if options.live {
        live::require_target(project)?;
    }
    let plan = Plan { release: options.package.release, properties: true, ..Plan::default() };
    let (book, report) = examine(project, plan, console);
    let is_live = options.live && console.go_on().is_ok();
    let module = is_live.then(|| live::module(project, &book, console)).transpose()?;
    publish(project, &book, report.as_ref(), module.as_deref(), wanted, &out, console)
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
    module: Option<&[u8]>,
    mut options: Options,
    out: &Path,
    console: &mut Console,
) -> Result<(), Stop> {
    let is_lost = console.go_on().is_err();
    options.pdf &= !is_lost;
    // The process is about to end, and freeing all that the weaver keeps would take a tenth of its time.
    let mut weaver = ManuallyDrop::new(Weaver::new());
    weaver.set_playground(module.is_some());
    let folder = OutputFolder::open(out, &project.sources(book));
    let add = |path: &str, bytes: &[u8]| {
        let enlivened = module.and_then(|_| live::enlivened(path, bytes));
        folder.iter().for_each(|folder| folder.add(path, enlivened.as_deref().unwrap_or(bytes)));
    };
    let woven = project.weave(book, report, options, |input| weaver.stream(input, &add));
    let is_echo = |diagnostic| is_lost && report.is_none() && is_about_code(book, diagnostic);
    console.show_all(woven.diagnostics.iter().filter(|&diagnostic| !is_echo(diagnostic)));
    console.go_on()?;
    woven.files.iter().for_each(|file| add(&file.path, &file.bytes));
    module.into_iter().flat_map(live::files).for_each(|(path, bytes)| add(&path, bytes));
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
