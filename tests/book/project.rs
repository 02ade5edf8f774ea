//! A scratch project with copies of some of the book's chapters.

use crate::{ROOT, Ran, feed, files};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use strachey_chapters::Book;
use strachey_weave::{Input, Weaver};

pub struct Project {
    root: PathBuf,
    name: String,
}

impl Project {
    /// Copies these folders of `semantics/`. `languages` is the Rust that lists their languages.
    pub fn new(name: &str, folders: &[&str], languages: &str) -> Project {
        let project = Project {
            root: Path::new(env!("CARGO_TARGET_TMPDIR")).join(name),
            name: name.to_owned(),
        };
        if project.root.exists() {
            fs::remove_dir_all(&project.root).unwrap();
        }
        let chapters = folders
            .iter()
            .flat_map(|folder| files(&Path::new(ROOT).join("semantics").join(folder)));
        for path in
            chapters.chain(["Cargo.lock", "build.rs"].map(|file| Path::new(ROOT).join(file)))
        {
            project.write(path.strip_prefix(ROOT).unwrap(), &fs::read_to_string(&path).unwrap());
        }
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n\
             [dependencies]\nstrachey-runtime.path = '{ROOT}/crates/runtime'\n\
             [build-dependencies]\nstrachey-typeset.path = '{ROOT}/crates/typeset'\n[profile.dev]\ndebug = false\n"
        );
        project.write("Cargo.toml", &manifest);
        let main = format!(
            "#![allow(dead_code)]\ninclude!(concat!(env!(\"OUT_DIR\"), \"/lib.rs\"));\n\
             fn main() -> std::process::ExitCode {{ strachey_runtime::driver::main(\"0\", vec![{languages}]) }}\n"
        );
        project.write("src/main.rs", &main);
        project
    }

    pub fn write(&self, path: impl AsRef<Path>, text: &str) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn remove(&self, path: &str) {
        fs::remove_file(self.root.join(path)).unwrap();
    }

    /// Does something with one piece of a chapter replaced. `action` gets the piece's `line:column`.
    pub fn with_edit<R>(
        &self,
        chapter: &str,
        old: &str,
        new: &str,
        action: impl FnOnce(&str) -> R,
    ) -> R {
        let path = format!("semantics/{chapter}");
        let original = fs::read_to_string(self.root.join(&path)).unwrap();
        let (before, after) =
            original.split_once(old).unwrap_or_else(|| panic!("{chapter} does not hold `{old}`"));
        self.write(&path, &[before, new, after].concat());
        let result = action(&format!(
            "{}:{}",
            before.split('\n').count(),
            1 + before.rsplit('\n').next().unwrap().chars().count()
        ));
        self.write(&path, &original);
        result
    }

    fn target() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("target")
    }

    pub fn build(&self) -> Ran {
        let mut cargo = Command::new(env!("CARGO"));
        feed(
            cargo
                .args(["build", "--offline", "--color", "never"])
                .current_dir(&self.root)
                .env("CARGO_TARGET_DIR", Self::target()),
            "",
        )
    }

    /// Builds the prototype and runs it.
    pub fn run(&self, arguments: &[&str]) -> Ran {
        let built = self.build();
        assert_eq!(built.status, Some(0), "{}", built.err);
        feed(Command::new(Self::target().join("debug").join(&self.name)).args(arguments), "")
    }

    /// The text of all mathematics in the book, without markup or spaces.
    pub fn mathematics(&self) -> String {
        let book = Book::read(&self.root);
        let woven = Weaver::new().weave(&Input::new(&book));
        let pages = woven.files.iter().filter(|file| file.path.ends_with(".html"));
        let html: String = pages.map(|file| String::from_utf8_lossy(&file.bytes)).collect();
        let formulas =
            html.split("<math").skip(1).map(|formula| formula.split("</math>").next().unwrap());
        let text = formulas
            .flat_map(|formula| formula.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)));
        text.flat_map(str::chars).filter(|c| !c.is_whitespace()).collect()
    }
}

#[test]
fn a_namesake_in_another_language_draws_no_warning_of_trivial_cases() {
    let ran = crate::semantics(&["test", "imp", "--only", "Printing", "--cases", "100"], "");
    assert!(ran.out.contains("1 passed") && !ran.out.contains("trivial"), "{}", ran.out);
}
