//! Writing a folder of output without losing anything.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Diagnostic;

/// The file that lists what was written, and so what may be replaced or deleted.
pub(crate) const RECORD: &str = ".strachey-files";
/// The folder in which new files wait until all are written.
const STAGE: &str = ".strachey-stage";

/// Makes the folder `out` hold `files`, given by relative path, and says how many changed. See [`OutputFolder`].
pub fn write_folder<P: AsRef<str>, B: AsRef<[u8]>>(
    out: &Path,
    files: &[(P, B)],
    sources: &[PathBuf],
) -> Result<usize, Diagnostic> {
    let folder = OutputFolder::open(out, sources)?;
    files.iter().for_each(|(path, bytes)| folder.add(path.as_ref(), bytes.as_ref()));
    folder.finish()
}

/// A folder that is given its files one by one, from any thread, and is as it was unless it is finished.
///
/// A file whose content is the same is not touched. Files of an earlier writing that are no longer wanted are
/// deleted, and no other file is deleted or replaced. All are written in full before the first takes its place,
/// and none through a symbolic link.
pub struct OutputFolder {
    out: PathBuf,
    /// The folders that were made for it, innermost first.
    made: Vec<PathBuf>,
    old: BTreeSet<String>,
    added: Mutex<Added>,
    /// Two writers take turns where a folder can be locked.
    _turn: Option<File>,
}

#[derive(Default)]
struct Added {
    paths: BTreeSet<String>,
    /// The place of each file in the stage, where its name is its index.
    staged: Vec<PathBuf>,
    /// The fault of the least path, so that it does not depend on the order of threads.
    fault: Option<(String, Diagnostic)>,
}

impl OutputFolder {
    /// Begins to write the folder `out`, which must not hold any of `sources`.
    pub fn open(out: &Path, sources: &[PathBuf]) -> Result<Self, Diagnostic> {
        let made =
            out.ancestors().take_while(|folder| !folder.exists()).map(Path::to_owned).collect();
        fs::create_dir_all(out).map_err(failure("create", out))?;
        let real = out.canonicalize().map_err(failure("open", out))?;
        if let Some(source) = sources
            .iter()
            .find(|source| source.canonicalize().is_ok_and(|path| path.starts_with(&real)))
        {
            let message = format!(
                "the output folder {} holds the source {}",
                out.display(),
                source.display()
            );
            return Err(
                Diagnostic::error(message).hint("choose a folder of its own for the output")
            );
        }
        let _turn = File::open(out).and_then(|folder| folder.lock().map(|()| folder)).ok();
        let record = out.join(RECORD);
        let recorded = if is_file(&record) {
            fs::read_to_string(&record).map_err(failure("read", &record))?
        } else {
            String::new()
        };
        let old = recorded.lines().filter(|path| is_inside(path)).map(str::to_owned).collect();
        Ok(Self { out: out.to_owned(), made, old, added: Mutex::default(), _turn })
    }

    /// Adds a file by its relative path. If that fails, [`finish`](Self::finish) says why.
    pub fn add(&self, path: &str, bytes: &[u8]) {
        if let Err(fault) = self.stage(path, bytes) {
            let mut added = self.added();
            if added.fault.as_ref().is_none_or(|(least, _)| path < least.as_str()) {
                added.fault = Some((path.to_owned(), fault));
            }
        }
    }

    /// Puts the files in their places, and says how many changed.
    pub fn finish(mut self) -> Result<usize, Diagnostic> {
        let Added { paths: new, staged, fault } = std::mem::take(&mut *self.added());
        if let Some((_, fault)) = fault {
            return Err(fault);
        }
        self.made.clear();
        let (out, old, stage) = (&self.out, &self.old, self.out.join(STAGE));
        if staged.is_empty() {
            if *old == new {
                return Ok(0);
            }
            self.clear_stage()?;
        }
        for folder in BTreeSet::from_iter(staged.iter().filter_map(|target| target.parent())) {
            fs::create_dir_all(folder).map_err(failure("create", folder))?;
        }
        let record = |paths: &mut dyn Iterator<Item = &String>| {
            let (staged, record) = (stage.join("record"), out.join(RECORD));
            let text: String = paths.flat_map(|path| [path, "\n"]).collect();
            fs::write(&staged, text)
                .and_then(|()| fs::rename(&staged, &record))
                .map_err(failure("write", &record))
        };
        // Whenever a run is killed, the record must name every file that it may have left.
        record(&mut old.union(&new))?;
        for (index, target) in staged.iter().enumerate() {
            fs::rename(stage.join(index.to_string()), target).map_err(failure("write", target))?;
        }
        for path in old.difference(&new).filter(|path| link_above(out, path).is_none()) {
            let target = out.join(path);
            if is_file(&target) {
                fs::remove_file(&target).map_err(failure("delete", &target))?;
            }
            // Only a folder that is now empty can be removed.
            let _ = folders_above(out, path).try_for_each(fs::remove_dir);
        }
        if !old.is_subset(&new) {
            record(&mut new.iter())?;
        }
        Ok(staged.len())
    }

    fn stage(&self, path: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        let out = &self.out;
        if !is_inside(path) || !self.added().paths.insert(path.to_owned()) {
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
        if let Ok(found) = fs::symlink_metadata(&target) {
            if found.is_file()
                && found.len() == bytes.len() as u64
                && fs::read(&target).is_ok_and(|old| old == bytes)
            {
                return Ok(());
            }
            if found.is_dir() || !self.old.contains(path) {
                let message =
                    format!("{} is in the way, and strachey did not write it", target.display());
                return Err(
                    Diagnostic::error(message).hint("move it, or choose another output folder")
                );
            }
        }
        let mut added = self.added();
        let index = added.staged.len();
        if index == 0 {
            self.clear_stage()?;
        }
        added.staged.push(target.clone());
        drop(added);
        fs::write(out.join(STAGE).join(index.to_string()), bytes).map_err(failure("write", &target))
    }

    /// Makes an empty stage. A killed run may have left its own behind.
    fn clear_stage(&self) -> Result<(), Diagnostic> {
        let stage = self.out.join(STAGE);
        let _ = fs::remove_dir_all(&stage);
        fs::create_dir_all(stage).map_err(failure("write in", &self.out))
    }

    fn added(&self) -> MutexGuard<'_, Added> {
        self.added.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for OutputFolder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.out.join(STAGE));
        let _ = self.made.iter().try_for_each(fs::remove_dir);
    }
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
