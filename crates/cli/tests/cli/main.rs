//! The program, run as its users run it.

mod formats;
mod install;
mod mdbook;
mod mistakes;
mod project;
mod serve;
mod text;
mod tutorial;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const STRACHEY: &str = env!("CARGO_BIN_EXE_strachey");

/// The chapter that `strachey new` writes.
const SUMS: &str = "semantics/sums.md";

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// A folder to work in.
struct Folder {
    path: PathBuf,
    _temporary: Option<tempfile::TempDir>,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let temporary = tempfile::tempdir().unwrap();
        let folder = Self { path: temporary.path().to_owned(), _temporary: Some(temporary) };
        files.iter().for_each(|(path, text)| folder.write(path, text));
        folder
    }

    /// An empty folder with the same path in every run, so that what is built in it is not built anew beside the old.
    fn lasting(name: &str) -> Self {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self { path, _temporary: None }
    }

    /// What `strachey new` makes, with the versions of this workspace.
    fn project(name: &str) -> Self {
        let folder = Self::lasting(name);
        folder.strachey(&["new", "."]).exits(0);
        folder.lock_versions();
        folder
    }

    fn lock_versions(&self) {
        self.write("Cargo.lock", fs::read(workspace().join("Cargo.lock")).unwrap());
    }

    fn inner(&self, name: &str) -> Self {
        Self { path: self.path.join(name), _temporary: None }
    }

    #[track_caller]
    fn replace(&self, path: &str, old: &str, new: &str) {
        let text = self.read(path);
        assert!(text.contains(old), "no {old:?} in {path}");
        self.write(path, text.replacen(old, new, 1));
    }

    /// Where some words begin in a file, as `PATH:LINE:COLUMN`.
    fn place(&self, path: &str, words: &str) -> String {
        let source = strachey_chapters::Source::new(path, self.read(path));
        let position = source.position(source.text().find(words).unwrap());
        format!("{path}:{}:{}", position.line, position.column)
    }

    fn write(&self, path: &str, bytes: impl AsRef<[u8]>) {
        let file = self.path.join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, bytes).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path.join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    fn has(&self, path: &str) -> bool {
        self.path.join(path).exists()
    }

    /// A command that runs here. All builds share one target folder, so the runtime is compiled once.
    fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(&self.path).env("RUST_BACKTRACE", "0");
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("target"));
        command
    }

    fn run(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Run {
        Run::from(self.command(program, arguments).output().unwrap())
    }

    fn strachey(&self, arguments: &[&str]) -> Run {
        self.run(STRACHEY, arguments)
    }
}

/// What a command did.
#[derive(Debug)]
struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "no {words:?} in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    fn never_says(self, words: &str) -> Self {
        assert!(!self.stderr.contains(words), "{words:?} in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    fn prints(self, words: &str) -> Self {
        assert!(self.stdout.contains(words), "no {words:?} in:\n{}", self.stdout);
        self
    }
}
