//! Chapters in, model and tangled code out.

mod contents;
mod faults;
mod files;
mod layout;
mod mutation;
mod output;
mod tangling;

use std::process::Command;

use strachey_chapters::{Book, Chapter, write_folder};

fn book(files: &[(&str, &str)]) -> Book {
    Book::from_files("semantics", files.iter().copied())
}

/// A chapter that must have no faults or warnings.
fn chapter(text: &str) -> Chapter {
    let mut book = book(&[("a.md", text)]);
    assert_eq!(messages(&book), [""; 0]);
    book.chapters.remove(0)
}

fn block(info: &str, code: &str) -> String {
    format!("```{info}\n{code}\n```\n\n")
}

/// Each diagnostic in a line: its severity, its place and its message.
fn messages(book: &Book) -> Vec<String> {
    let line = |diagnostic: &strachey_chapters::Diagnostic| {
        let place = diagnostic.places.first().map(|place| format!(" {place}")).unwrap_or_default();
        format!("{:?}{place}: {}", diagnostic.severity, diagnostic.message)
    };
    book.diagnostics.iter().map(line).collect()
}

/// Tangles a book, compiles it with rustc, and runs its tests, of which there must be `count`.
fn passes(files: &[(&str, &str)], count: usize) {
    let (book, folder) = (book(files), tempfile::tempdir().unwrap());
    assert_eq!(messages(&book), [""; 0]);
    write_folder(folder.path(), &book.tangle(), &[]).unwrap();
    let mut rustc = Command::new("rustc");
    let built = rustc
        .args(["--edition=2024", "-Dwarnings", "--test", "lib.rs", "-o", "tests"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let report =
        String::from_utf8(Command::new(folder.path().join("tests")).output().unwrap().stdout)
            .unwrap();
    assert!(report.contains(&format!("ok. {count} passed")), "{report}");
}
