//! Standard output and standard error.

use super::{Problem, message};
use std::io::{self, BufWriter, IsTerminal, Write};

/// Writes to standard output. A reader that has gone away ends the process quietly.
pub(super) fn write(emit: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    let mut out = BufWriter::new(io::stdout().lock());
    match emit(&mut out).and_then(|()| out.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => fail(&Problem::usage(format!("cannot write the output: {error}"))),
    }
}

/// Writes a line to standard output.
pub(super) fn line(text: impl std::fmt::Display) {
    write(|out| writeln!(out, "{text}"));
}

/// Writes a problem to standard error.
pub(super) fn complain(problem: &Problem) {
    let stderr = io::stderr();
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(stderr.lock(), "{}", message::render(problem, has_colour(&stderr)));
}

/// Writes a problem and ends the process with its status.
pub(super) fn fail(problem: &Problem) -> ! {
    complain(problem);
    std::process::exit(problem.severity.status().into())
}

pub(super) fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}
