//! Writing a folder of output without losing anything.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use crate::Diagnostic;

/// The file that lists what was written, and so what may be replaced or deleted.
pub(crate) const RECORD: &str = ".strachey-files";
/// The folder in which new files wait until all are written.
const STAGE: &str = ".strachey-stage";

/// Makes the folder `out` hold `files`, given by relative path, and says how many changed.
///
/// A file whose content is the same is not touched. Files of an earlier call that are no longer wanted are
/// deleted, and no other file is deleted or replaced. All are written in full before the first takes its place,
/// and none through a symbolic link. `out` must not hold any of `sources`.
pub fn write_folder<P: AsRef<str>, B: AsRef<[u8]>>(
    out: &Path,
    files: &[(P, B)],
    sources: &[PathBuf],
) -> Result<usize, Diagnostic> {
    fs::create_dir_all(out).map_err(failure("create", out))?;
    let real = out.canonicalize().map_err(failure("open", out))?;
    if let Some(source) = sources
        .iter()
        .find(|source| source.canonicalize().is_ok_and(|path| path.starts_with(&real)))
    {
        let message =
            format!("the output folder {} holds the source {}", out.display(), source.display());
        return Err(Diagnostic::error(message).hint("choose a folder of its own for the output"));
    }
    // Two writers take turns where a folder can be locked.
    let _turn = File::open(out).and_then(|folder| folder.lock().map(|()| folder));

    let record = out.join(RECORD);
    let recorded = if is_file(&record) {
        fs::read_to_string(&record).map_err(failure("read", &record))?
    } else {
        String::new()
    };
    let old: BTreeSet<&str> = recorded.lines().filter(|path| is_inside(path)).collect();
    let (mut new, mut changed) = (BTreeSet::new(), Vec::new());
    for (path, bytes) in files {
        let (path, bytes) = (path.as_ref(), bytes.as_ref());
        if !is_inside(path) || !new.insert(path) {
            return Err(Diagnostic::error(format!(
                "cannot write {path:?}: it is not a name of its own in {}",
                out.display()
            )));
        }
        if let Some(link) = link_above(out, path) {
            let message = format!(
                "{} is a symbolic link, and nothing is written through one",
                link.display()
            );
            return Err(
                Diagnostic::error(message).hint("remove the link, or choose another output folder")
            );
        }
        let target = out.join(path);
        match fs::symlink_metadata(&target) {
            Ok(found)
                if found.is_file()
                    && found.len() == bytes.len() as u64
                    && fs::read(&target).is_ok_and(|old| old == bytes) => {}
            Ok(found) if found.is_dir() || !old.contains(path) => {
                let message =
                    format!("{} is in the way, and strachey did not write it", target.display());
                return Err(
                    Diagnostic::error(message).hint("move it, or choose another output folder")
                );
            }
            _ => changed.push((target, bytes)),
        }
    }
    if changed.is_empty() && old == new {
        return Ok(0);
    }

    let stage = out.join(STAGE);
    let result = replace(out, &stage, &changed, &old, &new);
    let _ = fs::remove_dir_all(&stage);
    result.map(|()| changed.len())
}

fn replace(
    out: &Path,
    stage: &Path,
    changed: &[(PathBuf, &[u8])],
    old: &BTreeSet<&str>,
    new: &BTreeSet<&str>,
) -> Result<(), Diagnostic> {
    // A killed run may have left its stage behind.
    let _ = fs::remove_dir_all(stage);
    fs::create_dir(stage).map_err(failure("write in", out))?;
    let mut folders = BTreeSet::new();
    for (index, (target, bytes)) in changed.iter().enumerate() {
        fs::write(stage.join(index.to_string()), bytes).map_err(failure("write", target))?;
        if let Some(folder) = target.parent().filter(|&folder| folders.insert(folder)) {
            fs::create_dir_all(folder).map_err(failure("create", folder))?;
        }
    }
    let record = |paths: &mut dyn Iterator<Item = &&str>| {
        let (staged, record) = (stage.join("record"), out.join(RECORD));
        let text: String = paths.flat_map(|path| [path, "\n"]).collect();
        fs::write(&staged, text)
            .and_then(|()| fs::rename(&staged, &record))
            .map_err(failure("write", &record))
    };
    // Whenever a run is killed, the record must name every file that it may have left.
    record(&mut old.union(new))?;
    for (index, (target, _)) in changed.iter().enumerate() {
        fs::rename(stage.join(index.to_string()), target).map_err(failure("write", target))?;
    }
    if old.is_subset(new) {
        return Ok(());
    }
    for path in old.difference(new).filter(|path| link_above(out, path).is_none()) {
        let target = out.join(path);
        if is_file(&target) {
            fs::remove_file(&target).map_err(failure("delete", &target))?;
        }
        // Only a folder that is now empty can be removed.
        let _ = folders_above(out, path).try_for_each(fs::remove_dir);
    }
    record(&mut new.iter())
}

fn is_file(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_file())
}

fn is_inside(path: &str) -> bool {
    let plain = Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
    plain && !path.is_empty() && !path.contains(['\n', '\r']) && !path.starts_with(".strachey-")
}

/// The folders between a file and `out`, innermost first.
fn folders_above(out: &Path, path: &str) -> impl Iterator<Item = PathBuf> {
    path.rmatch_indices('/').map(move |(slash, _)| out.join(&path[..slash]))
}

fn link_above(out: &Path, path: &str) -> Option<PathBuf> {
    folders_above(out, path).find(|folder| folder.is_symlink())
}

fn failure(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Diagnostic {
    move |error| Diagnostic::error(format!("cannot {verb} {}: {error}", path.display()))
}
