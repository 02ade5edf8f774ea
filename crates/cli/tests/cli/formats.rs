//! What users stored with an earlier release.

use std::fs;
use std::path::Path;

use crate::{Folder, workspace};

fn copy(from: &Path, to: &Folder) {
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            copy(&entry.path(), &to.inner(&name));
        } else {
            to.write(&name, fs::read(entry.path()).unwrap());
        }
    }
}

#[test]
fn a_project_in_format_1_opens_whole() {
    let project = Folder::lasting("format-1");
    copy(&workspace().join("tests/format-1"), &project);
    let root = workspace().to_str().unwrap().replace('\\', "/");
    project.write("Cargo.toml", project.read("Cargo.toml").replace("../..", &root));
    project.lock_versions();

    project.run("cargo", &["run", "-q", "--", "run", "programs/answer.sums"]).exits(0).prints("42");
    // What that release passed in silence is a warning now, and no error.
    project.strachey(&["check"]).exits(0).says("warning: `swapped` falls back to Rust");
    project.strachey(&["check", "--deny-warnings"]).exits(1);
    project.strachey(&["book"]).exits(0).says("of which 1 fell back");
    let page = project.read("target/book/steps.html");
    for kept in ["A draft of Steps", "Sums of the first format", "Plotkin", "⟦", "congruences"] {
        assert!(page.contains(kept), "the page lacks {kept}");
    }
}
