//! Algebraic Prosoft's prototype, from the outside.

mod benchmarks;
mod loading;
mod reading;
mod reducing;
#[path = "../support/mod.rs"]
mod support;
#[cfg(unix)]
mod terminal;

use std::path::Path;
use support::{Ran, feed, prototype};
use tempfile::TempDir;

impl Ran {
    #[track_caller]
    fn prints(&self, out: &str) {
        assert_eq!((self.status, self.out.trim_end()), (Some(0), out), "{}", self.err);
    }

    #[track_caller]
    fn fails(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:?}");
        for word in words {
            assert!(self.err.contains(word), "no `{word}` in:\n{}", self.err);
        }
    }
}

fn semantics(folder: &Path, arguments: &[&str], input: &str) -> Ran {
    feed(prototype(arguments).current_dir(folder), input)
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// Gives a command the program, as the file `p.prosoft`.
fn with(arguments: &[&str], program: &str) -> Ran {
    semantics(folder(&[("p.prosoft", program)]).path(), &[arguments, &["p.prosoft"]].concat(), "")
}

fn run(program: &str) -> Ran {
    with(&["run"], program)
}
