//! The book's prototype and its chapters, from the outside.

mod cases;
mod edits;
mod engine;
mod formulas;
mod graphs;
mod limits;
mod mutants;
mod mutation;
mod project;
#[path = "../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};
use support::{Ran, feed, prototype};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn semantics(arguments: &[&str], input: &str) -> Ran {
    feed(&mut prototype(arguments), input)
}

/// Every file below a folder, in order.
fn files(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries
        .into_iter()
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .collect()
}

fn programs() -> Vec<PathBuf> {
    files(&Path::new(ROOT).join("tests/programs"))
}
