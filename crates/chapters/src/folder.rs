//! Finding and reading a book's files.

use std::collections::HashSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::{Diagnostic, limits, output};

/// Where a project keeps its chapters: `semantics`, an mdBook's `src`, or nothing for the folder itself.
pub fn chapter_folder(project: &Path) -> &'static str {
    let has = |path: &str| project.join(path).exists();
    if has("SUMMARY.md") {
        ""
    } else if project.join("semantics").is_dir() {
        "semantics"
    } else if has("src/SUMMARY.md") || (has("book.toml") && has("src")) {
        "src"
    } else {
        ""
    }
}

pub(crate) fn is_markdown(path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    extension.eq_ignore_ascii_case("md") || extension.eq_ignore_ascii_case("markdown")
}

/// The bytes of a file, or enough of them to show that it is past the limit.
pub(crate) fn read_file(file: &Path, shown: &str) -> Result<Vec<u8>, Diagnostic> {
    let read = || {
        let metadata = fs::metadata(file)?;
        // Opening a named pipe would wait for ever.
        if !metadata.is_file() {
            return Err(std::io::Error::other("it is not an ordinary file"));
        }
        let most = limits::FILE_SIZE as u64 + 1;
        let mut bytes = Vec::with_capacity(metadata.len().min(most) as usize + 1);
        fs::File::open(file)?.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| Diagnostic::error(format!("cannot read {shown}: {error}")))
}

/// The relative path of every file under `root`, but for hidden files and build output. Links are followed,
/// but no folder is entered twice.
pub fn list_files(root: &Path, diagnostics: &mut Vec<Diagnostic>) -> Vec<String> {
    let mut files = Vec::new();
    let mut visited: HashSet<PathBuf> = HashSet::new();
    // Linked folders wait until the end, so that a folder is known by its own name if it has one.
    let (mut pending, mut linked) = (vec![String::new()], Vec::new());
    while let Some(prefix) = pending.pop().or_else(|| linked.pop()) {
        let folder = root.join(&prefix);
        let real = folder.canonicalize().unwrap_or_else(|_| folder.clone());
        let loops =
            !prefix.is_empty() && root.canonicalize().is_ok_and(|root| root.starts_with(&real));
        if loops || !visited.insert(real) {
            continue;
        }
        if prefix.matches('/').count() > limits::FOLDER_DEPTH {
            let message = format!(
                "{} lies deeper than the limit of {} folders",
                folder.display(),
                limits::FOLDER_DEPTH
            );
            diagnostics.push(Diagnostic::error(message));
            continue;
        }
        let mut entries = fs::read_dir(&folder)
            .and_then(Iterator::collect::<Result<Vec<_>, _>>)
            .unwrap_or_else(|error| {
                diagnostics
                    .push(Diagnostic::error(format!("cannot read {}: {error}", folder.display())));
                Vec::new()
            });
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            let Ok(name) = entry.file_name().into_string() else {
                let message =
                    format!("{} is left out, as its name is not Unicode", entry.path().display());
                diagnostics.push(Diagnostic::warning(message));
                continue;
            };
            let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
            let is_folder = if is_link {
                entry.path().is_dir()
            } else {
                entry.file_type().is_ok_and(|kind| kind.is_dir())
            };
            let is_output = || {
                [output::RECORD, "CACHEDIR.TAG"].iter().any(|mark| entry.path().join(mark).exists())
            };
            if name.starts_with('.') || (is_folder && (name == "node_modules" || is_output())) {
                continue;
            }
            match (is_folder, is_link) {
                (true, true) => linked.push(format!("{prefix}{name}/")),
                (true, false) => pending.push(format!("{prefix}{name}/")),
                (false, _) => files.push(format!("{prefix}{name}")),
            }
        }
    }
    files
}

/// Orders paths as a person would: `2` before `10`, and a folder's own page before the rest of it.
pub(crate) fn natural_key(path: &str) -> impl Ord + use<> {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let stem = crate::module::stem(name);
    let own = if crate::module::is_index(stem) { "" } else { stem };
    let names: Vec<_> = folder.split_terminator('/').chain([own]).map(runs).collect();
    (names, path.to_owned())
}

/// A name as runs of digits, which sort first and by value, and runs of anything else.
fn runs(name: &str) -> Vec<(bool, usize, Vec<u8>)> {
    let name = name.to_lowercase();
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| {
        if !run[0].is_ascii_digit() {
            return (true, 0, run.to_vec());
        }
        let digits: Vec<u8> = run.iter().copied().skip_while(|&digit| digit == b'0').collect();
        (false, digits.len(), digits)
    })
    .collect()
}
