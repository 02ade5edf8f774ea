//! How much of some work is done, shown on a terminal.

use crate::driver::terminal::progress::Progress;
use std::io::IsTerminal;
use std::sync::Mutex;

pub(super) struct Count {
    what: &'static str,
    all: usize,
    done: Mutex<(usize, Progress)>,
}

impl Count {
    pub fn new(what: &'static str, all: usize) -> Self {
        Count { what, all, done: Mutex::new((0, Progress::new())) }
    }

    /// Does one piece of the work, on any thread.
    pub fn one<R>(&self, work: impl FnOnce() -> R) -> R {
        let result = work();
        if let Some(mut done) = self.done.lock().ok().filter(|_| std::io::stderr().is_terminal()) {
            let (done, progress) = &mut *done;
            *done += 1;
            progress.show(|| format!("{}: {done} of {}", self.what, self.all));
        }
        result
    }
}

impl Drop for Count {
    fn drop(&mut self) {
        if let Ok((_, progress)) = self.done.get_mut() {
            progress.clear();
        }
    }
}
