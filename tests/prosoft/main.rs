//! Algebraic Prosoft's prototype, from the outside.

mod benchmarks;
mod loading;
mod reading;
mod reducing;
#[cfg(unix)]
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use tempfile::TempDir;

const PROTOTYPE: &str = env!("CARGO_BIN_EXE_semantics");

#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    out: String,
    err: String,
}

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
    let mut command = Command::new(PROTOTYPE);
    command.args(arguments).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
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
