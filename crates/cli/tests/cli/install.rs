//! Installing outside the checkout. CI runs these with `--ignored`.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use strachey_chapters::{Book, Command, list_files};

use crate::{Folder, Run, SUMS, workspace};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Makes a project with an installed program, breaks it, finds the fault, mends it and builds its book.
fn make_break_and_mend(folder: &Folder, name: &str, dependency: &str) {
    let strachey = folder.path.join("installed/bin/strachey");
    folder.run(&strachey, &["new", name]).exits(0);
    let project = folder.inner(name);
    assert!(project.read("Cargo.toml").contains(&format!("strachey-runtime = {dependency}")));
    project.lock_versions();
    project.replace(SUMS, "value(e1) * value(e2)", "value(e1) * valeu(e2)");
    project
        .run(&strachey, &["check"])
        .exits(1)
        .says(&format!("--> {}\n", project.place(SUMS, "valeu")));
    project.replace(SUMS, "valeu", "value");
    project.run(&strachey, &["book"]).exits(0);
    assert!(project.read("target/book/sums.html").contains("<math"));
    assert!(
        list_files(&project.path.join("target/book"), &mut Vec::new())
            .iter()
            .any(|file| file.contains("fonts/"))
    );
}

#[test]
#[ignore = "compiles the whole tool again"]
fn it_installs_from_a_git_url() {
    let folder = Folder::lasting("from-git");
    let repository = folder.inner("repository");
    for file in
        list_files(workspace(), &mut Vec::new()).iter().filter(|file| !file.starts_with("target/"))
    {
        repository.write(file, fs::read(workspace().join(file)).unwrap());
    }
    let identity =
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
    for step in [&["init", "-q"][..], &["add", "."], &["commit", "-qm", "All"]] {
        repository.run("git", &[&identity, step].concat()).exits(0);
    }
    let url = format!("file://{}", repository.path.display()).replace(' ', "%20");
    folder
        .run(
            "cargo",
            &["install", "--debug", "--locked", "--root", "installed", "--git", &url, "strachey"],
        )
        .exits(0);
    make_break_and_mend(&folder, "by-git", &format!("{{ git = \"{url}\", rev = "));
}

#[test]
#[ignore = "compiles the whole tool and the prototype again"]
fn it_installs_from_its_packages() {
    // Outside the workspace, cargo takes the unpacked crates for what they are.
    let folder = Folder::with(&[]);
    let manifest = workspace().join("Cargo.toml");
    let package = [
        "package",
        "--workspace",
        "--no-verify",
        "--allow-dirty",
        "--target-dir",
        "packed",
        "--manifest-path",
    ];
    folder.run("cargo", &[&package[..], &[manifest.to_str().unwrap()]].concat()).exits(0);
    let libraries =
        ["chapters", "notation", "macros", "runtime", "calculus", "math", "typeset", "weave"]
            .map(|name| format!("strachey-{name}"));
    for name in libraries.iter().map(String::as_str).chain(["strachey", "strachey-semantics"]) {
        folder.run("tar", &["-xzf", &format!("packed/package/{name}-{VERSION}.crate")]).exits(0);
        fs::copy(
            workspace().join("Cargo.lock"),
            folder.path.join(format!("{name}-{VERSION}/Cargo.lock")),
        )
        .unwrap();
    }
    let patches: String = libraries
        .iter()
        .map(|name| format!("{name} = {{ path = \"{name}-{VERSION}\" }}\n"))
        .collect();
    folder.write(".cargo/config.toml", format!("[patch.crates-io]\n{patches}"));
    for name in ["strachey", "strachey-semantics"] {
        let path = format!("{name}-{VERSION}");
        folder
            .run(
                "cargo",
                &["install", "--debug", "--offline", "--root", "installed", "--path", &path],
            )
            .exits(0);
        // What is installed must need nothing that it was built from.
        fs::remove_dir_all(folder.path.join(path)).unwrap();
    }
    make_break_and_mend(&folder, "by-version", &format!("{{ version = \"{VERSION}\""));

    let book = Book::read(workspace());
    let examples = book.chapters.iter().flat_map(|chapter| &chapter.examples);
    for example in
        examples.filter(|example| example.command == Command::Run && example.with.is_empty())
    {
        let mut command = folder.command(
            folder.path.join("installed/bin/semantics"),
            &["run", "-", "--lang", &example.language],
        );
        let mut child = command
            .args(&example.args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(example.program.as_bytes()).unwrap();
        let expected = example.expected.as_deref().unwrap_or("");
        let results = expected.lines().take_while(|line| !line.starts_with("error:"));
        results.fold(Run::from(child.wait_with_output().unwrap()), |run, line| run.prints(line));
    }
}

#[test]
fn a_project_is_a_dependency_from_read_only_sources() {
    let folder = Folder::lasting("dependent");
    folder.strachey(&["new", "language"]).exits(0);
    let files = || list_files(&folder.path.join("language"), &mut Vec::new());
    let before = files();
    for file in &before {
        let file = folder.path.join("language").join(file);
        let mut permissions = fs::metadata(&file).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(file, permissions).unwrap();
    }
    let user = folder.inner("user");
    // With the same profile, the runtime need not be compiled again.
    let manifest = folder.read("language/Cargo.toml");
    let profiles = &manifest[manifest.find("[profile").unwrap()..];
    let package = "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\nlanguage.path = \"../language\"\n";
    user.write("Cargo.toml", format!("{package}{profiles}"));
    user.write(
        "src/main.rs",
        "use language::sums::*;\nfn main() { print!(\"{}\", value(&Num(42.into()).into())); }",
    );
    user.lock_versions();
    user.run("cargo", &["run", "-q"]).exits(0).prints("42");
    assert_eq!(files(), before);
}

#[test]
fn only_the_command_line_has_the_terminals_libraries() {
    let folder = Folder::project("lean");
    let has = |options: &[&str]| {
        let tree = folder
            .run("cargo", &[&["tree", "--edges=normal", "--prefix=none"], options].concat())
            .exits(0);
        ["clap ", "ctrlc ", "rustyline ", "libmimalloc-sys "].map(|name| tree.stdout.contains(name))
    };
    assert_eq!(has(&[]), [true; 4]);
    assert_eq!(has(&["--no-default-features"]), [false; 4]);
    assert_eq!(has(&["--target=wasm32-unknown-unknown"]), [false; 4]);
}
