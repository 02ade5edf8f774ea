//! Does what docs/tutorial.md says, block by block.
//!
//! A `console` block holds commands, each with pieces of its output. A block with `file=PATH` is added to that
//! file, or is a `diff` to apply to it.

use std::path::Path;

use strachey_chapters::Book;

use crate::{Folder, Run, STRACHEY, workspace};

#[test]
fn the_tutorial_works_as_written() {
    let book = Book::from_files(
        "",
        [("tutorial.md", std::fs::read(workspace().join("docs/tutorial.md")).unwrap())],
    );
    let (tutorial, mut folder) = (&book.chapters[0], Folder::lasting("tutorial"));
    for block in &tutorial.blocks {
        match (block.language.as_str(), tutorial.text()[block.fence.clone()].split_once("file=")) {
            ("console", _) => format!("\n{}", block.text)
                .split("\n$ ")
                .skip(1)
                .for_each(|step| run(&mut folder, step)),
            ("diff", Some((_, path))) => {
                let side = |other| {
                    block
                        .text
                        .split_inclusive('\n')
                        .filter(|line| !line.starts_with(other))
                        .map(|line| &line[1..])
                        .collect::<String>()
                };
                folder.replace(path, &side('+'), &side('-'));
            }
            (_, Some((_, path))) if folder.has(path) => {
                folder.write(path, folder.read(path) + "\n" + &block.text)
            }
            (_, Some((_, path))) => folder.write(path, &block.text),
            _ => panic!("the block at line {} is not a step", block.line),
        }
    }
    assert!(folder.read("target/book/lambda.html").contains("Evaluation keeps types"));
}

fn run(folder: &mut Folder, step: &str) {
    let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
    if let Some(name) = command.strip_prefix("cd ") {
        *folder = folder.inner(name);
        return folder.lock_versions();
    }
    let path = std::env::var_os("PATH").unwrap();
    let path = Path::new(STRACHEY)
        .parent()
        .map(Path::to_owned)
        .into_iter()
        .chain(std::env::split_paths(&path));
    let mut shell = folder.command("sh", &["-c", &format!("{command} 2>&1")]);
    let run = Run::from(shell.env("PATH", std::env::join_paths(path).unwrap()).output().unwrap());
    let run = run.exits(i32::from(expected.starts_with("error") || expected.starts_with("FAILED")));
    assert!(!run.stdout.contains("warning:"), "{}", run.stdout);
    expected.lines().fold(run, |run, line| run.prints(line.trim()));
}
