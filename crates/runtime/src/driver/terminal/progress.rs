//! Says on standard error that a long run is going on.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_secs(2);
/// The time between two lines, where a line cannot be rewritten.
const INTERVAL: Duration = Duration::from_secs(10);
const WIDTH: usize = 70;

pub(super) struct Progress {
    started: Instant,
    next: Duration,
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { started: Instant::now(), next: DELAY, is_shown: false }
    }

    pub fn show(&mut self, text: impl FnOnce() -> String) {
        let (elapsed, mut out) = (self.started.elapsed(), std::io::stderr());
        if elapsed < self.next {
            return;
        }
        let line = format!("[{} s] {}", elapsed.as_secs(), text());
        // A run does not fail for want of a place to show its progress.
        if out.is_terminal() {
            self.is_shown = true;
            let _ = write!(out, "\r{line:WIDTH$.WIDTH$}");
        } else {
            self.next = elapsed + INTERVAL;
            let _ = writeln!(out, "{line}");
        }
    }

    /// Makes room for other output.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(std::io::stderr(), "\r{:WIDTH$}\r", "");
        }
    }
}
