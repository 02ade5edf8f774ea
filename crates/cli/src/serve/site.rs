//! What the builder and the server share: the last good book, and how the next one is doing.

use std::collections::HashMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use serde::Serialize;
use strachey_weave::File;

use crate::prototype::Prototype;

#[derive(Default)]
pub struct Served {
    state: Mutex<Latest>,
    changed: Condvar,
}

#[derive(Default)]
struct Latest {
    files: HashMap<String, Arc<[u8]>>,
    prototype: Option<Prototype>,
    status: Status,
}

/// What a page is told whenever something changes.
#[derive(Clone, Default, Serialize)]
pub struct Status {
    /// Changes with any of the rest.
    tick: u64,
    /// Changes with the book's files.
    edition: u64,
    /// Changes with the files that a page cannot take in without loading again.
    assets: u64,
    progress: Option<String>,
    errors: Vec<String>,
}

impl Served {
    pub fn is_empty(&self) -> bool {
        self.lock().files.is_empty()
    }

    /// A file if the book has it, and the status that it belongs to.
    pub fn file(&self, path: &str) -> (Option<Arc<[u8]>>, Status) {
        let state = self.lock();
        (state.files.get(path).cloned(), state.status.clone())
    }

    pub fn prototype(&self) -> Option<Prototype> {
        self.lock().prototype.clone()
    }

    /// The status once it is other than that of `tick`, or after a while.
    pub fn status_after(&self, tick: Option<u64>) -> Status {
        let waited =
            self.changed.wait_timeout_while(self.lock(), Duration::from_secs(20), |state| {
                Some(state.status.tick) == tick
            });
        waited.unwrap_or_else(PoisonError::into_inner).0.status.clone()
    }

    pub fn run_with(&self, prototype: Prototype) {
        self.lock().prototype = Some(prototype);
    }

    pub fn progress(&self, doing: &str) {
        self.update(|state| state.status.progress = Some(doing.to_owned()));
    }

    pub fn finish(&self, errors: Vec<String>) {
        self.update(|state| (state.status.progress, state.status.errors) = (None, errors));
    }

    pub fn publish(&self, files: Vec<File>) {
        let files: HashMap<_, _> = files.into_iter().map(|file| (file.path, file.bytes)).collect();
        self.update(|state| {
            let mut changed = files
                .iter()
                .filter(|&(path, bytes)| state.files.get(path) != Some(bytes))
                .peekable();
            if changed.peek().is_some() || files.len() != state.files.len() {
                state.status.edition = state.status.tick;
            }
            if changed.any(|(path, _)| !path.ends_with(".html") && !path.contains("search")) {
                state.status.assets = state.status.tick;
            }
            state.files = files;
        });
    }

    fn update(&self, change: impl FnOnce(&mut Latest)) {
        let mut state = self.lock();
        // Ticks follow the clock, so that a page left open from an earlier run sees that this one is new.
        let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64);
        state.status.tick = now.max(state.status.tick + 1);
        change(&mut state);
        self.changed.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, Latest> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Status {
    /// The attributes that tell a page's script which edition the page is.
    pub fn attributes(&self) -> String {
        format!("data-edition=\"{}\" data-assets=\"{}\"", self.edition, self.assets)
    }
}
