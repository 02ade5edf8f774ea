//! Noticing that a file was saved.
//!
//! A project has few files, so looking at them all is cheap. Unlike a system's notifications, it works on every
//! file system and however an editor saves.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use strachey_chapters::list_files;

const BOOK: [&str; 2] = ["semantics", "book"];
const SHELL: [&str; 3] = ["src", "build.rs", "Cargo.toml"];
const INTERVAL: Duration = Duration::from_millis(30);

type Stamp = (PathBuf, u64, Option<SystemTime>);

/// The sizes and times of a project's files at one moment.
pub struct Snapshot {
    root: PathBuf,
    book: Vec<Stamp>,
    shell: Vec<Stamp>,
    next_look: Cell<Instant>,
}

impl Snapshot {
    pub fn take(root: &Path) -> Self {
        let next_look = Cell::new(Instant::now());
        Self {
            root: root.to_owned(),
            book: stamps(root, &BOOK),
            shell: stamps(root, &SHELL),
            next_look,
        }
    }

    /// The files outside the chapters that the program is built from.
    pub fn shell(&self) -> &[Stamp] {
        &self.shell
    }

    /// Whether a file has changed since.
    pub fn is_stale(&self) -> bool {
        let start = Instant::now();
        let now = Self::take(&self.root);
        // In a very large project, looking takes at most a tenth of the time.
        self.next_look.set(start + INTERVAL.max(start.elapsed() * 10));
        now.book != self.book || now.shell != self.shell
    }

    pub fn wait_for_change(&self) {
        while !self.is_stale() {
            std::thread::sleep(self.next_look.get().saturating_duration_since(Instant::now()));
        }
        // An editor may empty a file before it fills it.
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn stamps(root: &Path, names: &[&str]) -> Vec<Stamp> {
    let files = names.iter().map(|name| root.join(name)).flat_map(|path| match path.is_dir() {
        true => list_files(&path, &mut Vec::new()).iter().map(|file| path.join(file)).collect(),
        false => vec![path],
    });
    let stamp = |file: PathBuf| {
        file.metadata().ok().map(|metadata| (file, metadata.len(), metadata.modified().ok()))
    };
    files.filter(|file| !file.to_string_lossy().ends_with('~')).filter_map(stamp).collect()
}
