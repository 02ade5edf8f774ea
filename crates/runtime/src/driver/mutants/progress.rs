//! A count on the terminal, for work that may take minutes.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;

pub(super) struct Progress {
    what: &'static str,
    all: usize,
    /// How many are done. Its lock also keeps two threads from writing at once.
    done: Mutex<usize>,
}

impl Progress {
    pub fn new(what: &'static str, all: usize) -> Self {
        show(format_args!("{what}: 0 of {all}"));
        Progress { what, all, done: Mutex::new(0) }
    }

    /// Does one piece of the work.
    pub fn count<R>(&self, work: impl FnOnce() -> R) -> R {
        let result = work();
        if let Ok(mut done) = self.done.lock() {
            *done += 1;
            show(format_args!("{}: {done} of {}", self.what, self.all));
        }
        result
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        show(format_args!(""));
    }
}

fn show(text: std::fmt::Arguments) {
    let mut stderr = std::io::stderr().lock();
    if stderr.is_terminal() {
        // Spaces wipe the last count on any terminal, and a count that cannot be written is no loss.
        let _ = write!(stderr, "\r{:60}\r{text}", "");
    }
}
