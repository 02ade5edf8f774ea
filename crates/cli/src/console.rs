//! All that the program says: diagnostics, progress and the closing count.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};

use strachey_chapters::{Diagnostic, Severity};

use crate::{Stop, json};

/// Shows each diagnostic once, and counts them.
#[derive(Default)]
pub struct Console {
    /// The project's folder as the user named it, to go before paths. It is empty or ends in a slash.
    pub folder: String,
    /// Whether diagnostics go to standard output as cargo's JSON.
    pub json: bool,
    shown: HashSet<String>,
    errors: usize,
    warnings: usize,
}

impl Console {
    pub fn show(&mut self, diagnostic: &Diagnostic) {
        let text = diagnostic.render_under(&self.folder, !self.json && colour());
        if !self.shown.insert(text.clone()) {
            return;
        }
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        self.warnings += usize::from(diagnostic.severity == Severity::Warning);
        if self.json {
            print(format!("{}\n", json::message(diagnostic, &self.folder, &text)).as_bytes());
        } else {
            say(&format!("{text}\n"));
        }
    }

    pub fn show_all<'a>(&mut self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.show(diagnostic));
    }

    /// Fails if an error has been shown.
    pub fn go_on(&self) -> Result<(), Stop> {
        if self.errors == 0 { Ok(()) } else { Err(Stop::Faults) }
    }

    pub fn has_warnings(&self) -> bool {
        self.warnings > 0
    }

    /// Starts afresh, so that what was shown before is shown again.
    pub fn forget(&mut self) {
        (self.shown, self.errors, self.warnings) = Default::default();
    }

    pub fn finish(&mut self, result: &Result<(), Stop>) {
        if let Err(Stop::Warnings) = result {
            let warnings = count(self.warnings, "warning");
            self.show(&Diagnostic::error(format!(
                "found {warnings}, and `--deny-warnings` allows none"
            )));
        } else if !self.json && self.errors + self.warnings > 1 {
            status(
                "Found",
                &format!("{} and {}", count(self.errors, "error"), count(self.warnings, "warning")),
            );
        }
        if self.json {
            print(format!("{}\n", json::finished(result.is_ok())).as_bytes());
        }
    }
}

/// A line of progress, laid out as cargo's are.
pub fn status(verb: &str, rest: &str) {
    say(&if colour() {
        format!("\x1b[1;32m{verb:>12}\x1b[0m {rest}")
    } else {
        format!("{verb:>12} {rest}")
    });
}

/// A number with its noun.
pub fn count(number: usize, noun: &str) -> String {
    match (number, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        (_, None) => format!("{number} {noun}s"),
    }
}

/// Writes to standard output. When nobody reads it any more, the work goes on to its true exit status.
pub fn print(bytes: &[u8]) {
    let mut out = io::stdout();
    if let Err(error) = out.write_all(bytes).and_then(|()| out.flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        say(&format!("error: cannot write to standard output: {error}"));
        std::process::exit(2);
    }
}

fn say(line: &str) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(io::stderr(), "{line}");
}

fn colour() -> bool {
    let is = |name, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
    io::stderr().is_terminal()
        && !is("NO_COLOR", |value| !value.is_empty())
        && !is("TERM", |value| value == "dumb")
}
