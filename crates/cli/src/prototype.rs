//! Asking the built prototype to run examples and properties, through its hidden `report` command.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use strachey_chapters::Diagnostic;
use strachey_weave::report::{Language, Outcome, Property, Report, Request};

/// The exit status of a Rust program that panics.
pub const PANICKED: i32 = 101;

/// The most that is read of an answer.
const ANSWER_SIZE: u64 = 1 << 30;

#[derive(Clone)]
pub struct Prototype {
    pub program: PathBuf,
    /// The folder that it runs in.
    pub root: PathBuf,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Query<'a> {
    pub sandbox: bool,
    pub requests: &'a [Request],
    pub properties: bool,
    /// Whether new counterexamples are kept in the project.
    pub keeps: bool,
    pub coverage: bool,
    pub grammars: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Findings {
    pub outcomes: Vec<Outcome>,
    pub languages: Vec<Language>,
    pub properties: Vec<Verdict>,
    pub unreached: Vec<Unreached>,
    pub warnings: Vec<Warning>,
}

/// How a property fared.
#[derive(Deserialize)]
pub struct Verdict {
    #[serde(flatten)]
    pub property: Property,
    /// The same in words, with the counterexample or the panic.
    pub message: String,
}

/// A rule or clause that nothing reached.
#[derive(Deserialize)]
pub struct Unreached {
    pub name: String,
    pub file: String,
    pub line: usize,
}

/// A trap in a grammar.
#[derive(Deserialize)]
pub struct Warning {
    pub file: String,
    pub line: usize,
    pub message: String,
    pub note: Option<String>,
    pub hint: String,
}

/// Why there is no answer.
pub enum Silence {
    /// The caller lost interest.
    Cancelled,
    /// The prototype failed, and said this.
    Failed(String),
}

impl Silence {
    pub fn diagnostic(&self, doing: &str) -> Diagnostic {
        let fault = Diagnostic::error(format!("the prototype stopped while {doing}"));
        match self {
            Self::Cancelled => fault,
            Self::Failed(words) => fault.with_note(words),
        }
    }
}

impl Prototype {
    /// Adds to `report` the outcomes that it lacks. A request that brings the prototype down gets that as its outcome.
    pub fn complete(
        &self,
        report: &mut Report,
        requests: &[Request],
        cancel: &dyn Fn() -> bool,
    ) -> Result<(), Silence> {
        let lacking: Vec<Request> = requests
            .iter()
            .filter(|request| !report.outcomes.contains_key(request))
            .cloned()
            .collect();
        if report.languages.is_empty() {
            report.languages = self.ask(Query::default(), cancel)?.languages;
        }
        let mut pending = vec![lacking.as_slice()];
        while let Some(requests) = pending.pop().filter(|requests| !requests.is_empty()) {
            match (self.ask(Query { requests, ..Query::default() }, cancel), requests) {
                (Ok(answer), _) => {
                    report.outcomes.extend(requests.iter().cloned().zip(answer.outcomes))
                }
                (Err(Silence::Failed(message)), [request]) => {
                    report.outcomes.insert(
                        request.clone(),
                        Outcome { status: PANICKED, message, ..Outcome::default() },
                    );
                }
                (Err(Silence::Failed(_)), _) => {
                    pending.extend(requests.chunks(requests.len().div_ceil(2)))
                }
                (Err(Silence::Cancelled), _) => return Err(Silence::Cancelled),
            }
        }
        Ok(())
    }

    /// Asks once. The prototype is stopped as soon as `cancel` says so.
    pub fn ask(&self, query: Query, cancel: &dyn Fn() -> bool) -> Result<Findings, Silence> {
        let failed = |error: &dyn std::fmt::Display| Silence::Failed(error.to_string());
        let question = serde_json::to_vec(&query).map_err(|error| failed(&error))?;
        let mut command = Command::new(&self.program);
        command
            .arg("report")
            .current_dir(&self.root)
            .env("NO_COLOR", "1")
            .env("RUST_BACKTRACE", "0");
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().map_err(|error| failed(&error))?;
        let (stdin, stdout, stderr) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take());
        // If the prototype ends before it has read the question, its status says why.
        std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&question)));
        let (answer, complaints) = (collect(stdout), collect(stderr));
        let answer = loop {
            match answer.recv_timeout(Duration::from_millis(20)) {
                Err(RecvTimeoutError::Timeout) if cancel() => {
                    let _ = child.kill().and_then(|()| child.wait());
                    return Err(Silence::Cancelled);
                }
                Err(RecvTimeoutError::Timeout) => {}
                answer => break answer.unwrap_or_default(),
            }
        };
        let status = child.wait().map_err(|error| failed(&error))?;
        if !status.success() {
            let complaints = complaints.recv().unwrap_or_default();
            return Err(failed(
                &format!("{}\n{status}", String::from_utf8_lossy(&complaints).trim()).trim(),
            ));
        }
        let answer = parse(&answer)
            .map_err(|error| failed(&format!("its report cannot be read: {error}")))?;
        if answer.outcomes.len() == query.requests.len() {
            Ok(answer)
        } else {
            Err(failed(&"its report is incomplete"))
        }
    }
}

fn parse(output: &[u8]) -> serde_json::Result<Findings> {
    // An author who is hunting a fault may well print from a definition, before the report begins.
    let output = String::from_utf8_lossy(output);
    let mut reader =
        serde_json::Deserializer::from_str(&output[output.find("{\"outcomes\"").unwrap_or(0)..]);
    // A derivation is as deep as the program is long, and the prototype bounds it.
    reader.disable_recursion_limit();
    Findings::deserialize(&mut reader)
}

fn collect(stream: Option<impl Read + Send + 'static>) -> mpsc::Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = stream.map(|stream| stream.take(ANSWER_SIZE).read_to_end(&mut bytes));
        sender.send(bytes)
    });
    receiver
}
