//! The driver, tested through a prototype of made-up languages that runs as a process.

mod commands;
mod files;
mod hypotheses;
mod mutants;
mod properties;
mod repl;
mod report;
mod traces;

use std::io::Write;
use std::process::{Command, Stdio};

const PROTOTYPE: &str = env!("CARGO_BIN_EXE_tally");
const TRIANGLE: &str = "y := 0; until x repeat (y := y + x; x := x - 1)";

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    #[track_caller]
    fn prints(&self, text: &str) -> &Self {
        assert_eq!((self.status, &*self.out), (0, text), "{}", self.err);
        self
    }

    #[track_caller]
    fn fails(&self, status: i32, text: &str) -> &Self {
        assert!(self.status == status && self.err.contains(text), "{self:#?}");
        self
    }

    #[track_caller]
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// Runs a command line, split as a shell would, with this standard input.
fn piped(line: &str, input: impl AsRef<[u8]>) -> Ran {
    let mut command = Command::new(PROTOTYPE);
    command.args(shlex::split(line).unwrap()).env_remove("RUST_BACKTRACE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The prototype need not read all of its input.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn call(line: &str) -> Ran {
    piped(line, "")
}

/// Gives a program of Tally to a command.
fn tally(line: &str, program: impl AsRef<[u8]>) -> Ran {
    piped(&format!("{line} --lang tally -"), program)
}
