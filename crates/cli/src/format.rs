//! `strachey fmt`: rustfmt on the blocks of the chapters.

use std::io::Write;
use std::process::{Command, Stdio};

use strachey_chapters::{Chapter, Diagnostic, Edit, Unformatted};

use crate::console::{Console, status};
use crate::examples::excerpt;
use crate::project::{Project, read_toml};
use crate::{Stop, model};

enum Obstacle {
    Missing(std::io::Error),
    Complaint(String),
}

pub fn format(project: &Project, only_check: bool, console: &mut Console) -> Result<(), Stop> {
    let book = project.read();
    console.show_all(&book.diagnostics);
    console.go_on()?;
    let manifest = read_toml(&project.root.join("Cargo.toml"));
    let edition =
        manifest.as_ref().and_then(|manifest| manifest.get("package")?.get("edition")?.as_str());
    for chapter in &book.chapters {
        let path = chapter.source.path();
        match chapter.format(|code| rustfmt(project, edition.unwrap_or("2024"), code)) {
            Ok(edits) if edits.is_empty() => {}
            Ok(edits) if only_check => edits.iter().for_each(|edit| console.show(&difference(chapter, edit))),
            Ok(edits) => match project.edit(&book, chapter, &edits) {
                Ok(()) => status("Formatted", &format!("{}{path}", console.folder)),
                Err(fault) => console.show(&fault),
            },
            Err(Unformatted::Formatter(Obstacle::Missing(error))) => {
                let fault = Diagnostic::error(format!("cannot run rustfmt: {error}"));
                return Err(fault.hint("`rustup component add rustfmt` installs it").into());
            }
            Err(Unformatted::Formatter(Obstacle::Complaint(words))) => {
                // rustfmt's own line numbers are those of the joined text.
                let vague = || Diagnostic::error(format!("rustfmt refuses {path}")).with_note(excerpt(&words));
                console.show(&model::parse(chapter).err().unwrap_or_else(vague));
            }
            Err(Unformatted::Seam) => console.show(
                &Diagnostic::warning(format!("{path} is left as it is, as its formatted code cannot be cut into the same blocks"))
                    .hint("end each block between items, statements, arms or fields"),
            ),
        }
    }
    console.go_on()
}

/// An error at the first line that an edit changes.
fn difference(chapter: &Chapter, edit: &Edit) -> Diagnostic {
    let old: Vec<&str> = edit.lines.clone().map(|line| chapter.source.line_text(line)).collect();
    let before = old.iter().zip(&edit.replacement).take_while(|(old, new)| *old == new).count();
    let new = &edit.replacement[before..];
    let after = old[before..]
        .iter()
        .rev()
        .zip(new.iter().rev())
        .take_while(|(old, new)| *old == new)
        .count();
    Diagnostic::error("this block is not formatted")
        .at_line(&chapter.source, edit.lines.start + before)
        .with_note(match &new[..new.len() - after] {
            [] => "`strachey fmt` would remove this line".to_owned(),
            lines => format!("`strachey fmt` would write:\n{}", excerpt(&lines.join("\n"))),
        })
}

fn rustfmt(project: &Project, edition: &str, code: &str) -> Result<String, Obstacle> {
    let mut command = Command::new(std::env::var_os("RUSTFMT").unwrap_or_else(|| "rustfmt".into()));
    // It looks for rustfmt.toml from the folder that it runs in. Line ends are the chapter's own affair.
    command
        .args(["--edition", edition, "--color=never", "--config", "newline_style=Unix"])
        .current_dir(&project.root);
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().map_err(Obstacle::Missing)?;
    let stdin = child.stdin.take();
    let output = std::thread::scope(|scope| {
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(code.as_bytes())));
        child.wait_with_output().map_err(Obstacle::Missing)
    })?;
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(Obstacle::Complaint(text(&output.stderr)))
    }
}
