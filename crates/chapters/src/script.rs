//! A project's build script.

use std::path::PathBuf;

use crate::{Book, Diagnostic, write_folder};

/// Tangles the package's `semantics/` into `OUT_DIR`. It is the whole of a build script's `main`.
///
/// The crate then has `include!(concat!(env!("OUT_DIR"), "/lib.rs"));` at its root. If a chapter is faulty,
/// this reports every fault and ends the process, which fails the build.
pub fn build() {
    build_with(|_| String::new());
}

/// The same, with some Rust that is made from the book at the end of `lib.rs`.
pub fn build_with(more: impl FnOnce(&Book) -> String) {
    println!("cargo::rerun-if-changed=semantics");
    if let Err(faults) = tangle(more) {
        faults.iter().for_each(|fault| eprintln!("{fault}\n"));
        std::process::exit(1);
    }
}

fn tangle(more: impl FnOnce(&Book) -> String) -> Result<(), Vec<Diagnostic>> {
    let folder = |name: &str| {
        let missing = || {
            vec![
                Diagnostic::error(format!("{name} is not set"))
                    .hint("call this from a build script"),
            ]
        };
        std::env::var_os(name).map(PathBuf::from).ok_or_else(missing)
    };
    let project = folder("CARGO_MANIFEST_DIR")?;
    if !project.join("semantics").exists() {
        println!("cargo::warning=there is no folder semantics/, so the crate has no chapters");
        return write_folder(&folder("OUT_DIR")?, &Book::default().tangle(), &[])
            .map(drop)
            .map_err(|fault| vec![fault]);
    }
    let book = Book::read_from(&project, "semantics");
    if book.has_errors() {
        return Err(book.diagnostics);
    }
    for diagnostic in &book.diagnostics {
        let place = diagnostic.places.first().map(|place| format!("{place}: ")).unwrap_or_default();
        let hints: String = diagnostic.hints.iter().map(|hint| format!(" ({hint})")).collect();
        println!(
            "cargo::warning={}",
            format!("{place}{}{hints}", diagnostic.message).replace('\n', " ")
        );
    }
    let mut files = book.tangle();
    if let Some((_, root)) = files.iter_mut().find(|(path, _)| path == "lib.rs") {
        *root += &more(&book);
    }
    write_folder(&folder("OUT_DIR")?, &files, &[book.folder]).map(drop).map_err(|fault| vec![fault])
}
