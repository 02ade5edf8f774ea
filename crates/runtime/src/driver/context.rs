//! All that a session may do in the world.

use super::answer::ANSWER_BYTES;
use super::options::Settings;
use super::session::AnySession;
use super::{Answer, Inputs, Language, Outcome, Problem, Severity, console, files};
use crate::limits::Limits;
use crate::panics::{self, Unwound};
use crate::watch::{self, Detail, Recording};
use crate::{Place, Source, trace};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

const SANDBOX: Limits = Limits {
    steps: 50_000_000,
    time: Some(Duration::from_secs(5)),
    stack: 256 << 20,
    memory: 1 << 30,
    on_exceeded: None,
};
const SANDBOX_ANSWER_BYTES: usize = 1 << 20;

/// Shows a question and gives the user's reply.
type Asker = Rc<dyn Fn(&str) -> Option<String>>;

/// A [`Session`](super::Session)'s way to evaluate, print, read inputs and files, and ask the user.
pub struct Context {
    pub(super) language: Language,
    pub(super) semantics: &'static str,
    /// Whether the user named it.
    pub(super) is_chosen: bool,
    pub(super) inputs: Inputs,
    pub(super) limits: Limits,
    /// The extension that stands for that of a source which has none.
    pub(super) extension: &'static str,
    pub(super) sandbox: bool,
    pub(super) asker: Option<Asker>,
    pub(super) tracing: Option<Tracing>,
    /// What has not been written at once.
    pub(super) kept: Kept,
    pub(super) keeps_answers: bool,
    pub(super) keeps_problems: bool,
    /// The exit status of the first error.
    pub(super) status: u8,
}

pub(super) struct Tracing {
    pub detail: Detail,
    pub bounds: trace::Bounds,
    /// Whether each derivation is written as text when it is complete, and not kept.
    pub at_once: bool,
}

pub(super) struct Kept {
    pub answers: Vec<Answer>,
    pub problems: Vec<Problem>,
    pub recording: Recording,
}

impl Context {
    /// Evaluates one program or term under the limits, and records its derivation if one is wanted.
    pub fn evaluate<R>(&mut self, evaluate: impl FnOnce() -> R) -> Outcome<R> {
        let limits = self.limits;
        let Some(tracing) = &self.tracing else { return Ok(limits.run(evaluate)?) };
        let kept = &mut self.kept.recording;
        let room = tracing.bounds.nodes.saturating_sub(trace::count(&kept.roots));
        let (result, recording) = watch::record(tracing.detail, room, || limits.run(evaluate));
        if tracing.at_once {
            console::write(|out| trace::write_text(out, &recording, tracing.bounds));
            if recording.truncated {
                self.report(truncated(room));
            }
        } else {
            kept.roots.extend(recording.roots);
            kept.truncated |= recording.truncated;
        }
        Ok(result?)
    }

    /// Prints a result, or a reply to a command. It fails if the text passes a limit.
    pub fn print(&mut self, answer: impl Into<Answer>) -> Outcome<()> {
        let answer = self.clerical_limits(true).run(|| answer.into())?;
        let most = if self.sandbox { SANDBOX_ANSWER_BYTES } else { ANSWER_BYTES };
        if answer.bytes > most {
            let message = format!("the result is longer than the limit of {} MiB", most >> 20);
            return Err(Problem::new(Severity::Limit, message));
        }
        if self.is_interactive() {
            answer.bindings.iter().for_each(|(name, value)| self.inputs.insert(name, value, true));
        }
        if self.keeps_answers {
            self.kept.answers.push(answer);
        } else {
            console::write(|out| answer.lines.iter().try_for_each(|line| writeln!(out, "{line}")));
        }
        Ok(())
    }

    /// Shows an error or a warning, and goes on. An error makes the command fail in the end.
    pub fn report(&mut self, problem: impl Into<Problem>) {
        let problem = problem.into();
        if self.status == 0 {
            self.status = problem.severity.status();
        }
        if self.keeps_problems {
            self.kept.problems.push(problem);
        } else {
            console::complain(&problem);
        }
    }

    /// The inputs.
    pub fn inputs(&self) -> Inputs {
        self.inputs.clone()
    }

    /// The name of the chosen semantics.
    pub fn semantics(&self) -> &'static str {
        self.semantics
    }

    /// Which of the language's extensions a source has. For a text that is no file, `--lang` decides.
    pub fn extension(&self, source: &Source) -> &'static str {
        self.language.extension_of(Path::new(source.name())).unwrap_or(self.extension)
    }

    /// Whether this is the REPL.
    pub fn is_interactive(&self) -> bool {
        self.asker.is_some()
    }

    /// Shows a prompt and reads a line. There is none outside the REPL, or if the user gives none.
    pub fn ask(&mut self, prompt: &str) -> Option<Source> {
        let reply = self.asker.as_ref()?(prompt).filter(|reply| !reply.trim().is_empty())?;
        Some(Source::new("<reply>", reply))
    }

    /// Reads a file that a program names at a place. A relative path starts from that program's folder.
    /// The source's name is a path to the file.
    pub fn read(&mut self, path: &str, place: Place) -> Outcome<Source> {
        if self.sandbox || cfg!(target_family = "wasm") {
            return Err(Problem::usage("a live example cannot read files").at(place));
        }
        let program = place.locate().map(|(source, _)| source);
        let folder = program.as_ref().and_then(|source| Path::new(source.name()).parent());
        let path = folder.unwrap_or(Path::new("")).join(path);
        let (source, note) = files::read(&path).map_err(|problem| problem.at(place))?;
        note.into_iter().for_each(|note| self.report(note));
        Ok(source)
    }

    /// A context that writes at once. `called` is the name or extension by which the language was chosen.
    pub(super) fn new(language: &Language, called: &str, settings: &Settings) -> Outcome<Self> {
        let mut inputs = Inputs::default();
        settings.set.iter().try_for_each(|pair| inputs.set(pair))?;
        let named = language.extensions.iter().find(|extension| **extension == called);
        let recording = Recording { roots: Vec::new(), truncated: false };
        Ok(Context {
            language: language.clone(),
            semantics: language.choose(settings.by.as_deref())?,
            is_chosen: settings.by.is_some(),
            inputs,
            limits: limits_for(settings.steps),
            extension: named.or(language.extensions.first()).copied().unwrap_or(""),
            sandbox: false,
            asker: None,
            tracing: None,
            kept: Kept { answers: Vec::new(), problems: Vec::new(), recording },
            keeps_answers: false,
            keeps_problems: false,
            status: 0,
        })
    }

    pub(super) fn limit_steps(&mut self, steps: Option<u64>) {
        self.limits = limits_for(steps);
    }

    pub(super) fn enter_sandbox(&mut self) {
        self.sandbox = true;
        self.limits = Limits { steps: self.limits.steps.min(SANDBOX.steps), ..SANDBOX };
    }

    /// The limits on parsing, checking and printing, which `--steps` can raise but not lower.
    fn clerical_limits(&self, timed: bool) -> Limits {
        if self.sandbox {
            return SANDBOX;
        }
        let usual = Limits::default();
        let (steps, time) = (self.limits.steps.max(usual.steps), self.limits.time);
        Limits { steps, time: time.filter(|_| timed), ..self.limits }
    }

    /// Calls the language's code within limits, and turns a panic into a problem. Work that
    /// evaluates or waits for the user is not `timed`: each evaluation has a clock of its own.
    pub(super) fn guard<R>(
        &mut self,
        timed: bool,
        work: impl FnOnce(&mut Self) -> Outcome<R>,
    ) -> Outcome<R> {
        let limits = self.clerical_limits(timed);
        panics::catch(|| limits.run(|| work(self))).map_err(|unwound| {
            let message = match unwound {
                Unwound::Panic(message) => message,
                Unwound::Vacuous => "`assume` was called outside a property".to_owned(),
            };
            Problem::new(Severity::Panic, message)
        })??
    }

    /// Lets a session do some work. If that fails, reports why and puts the session back as it was.
    pub(super) fn transact(
        &mut self,
        session: &mut Box<dyn AnySession>,
        timed: bool,
        work: impl FnOnce(&mut dyn AnySession, &mut Self) -> Outcome<()>,
    ) {
        let (before, inputs) = (session.snapshot(), self.inputs.clone());
        if let Err(problem) = self.guard(timed, |context| work(&mut **session, context)) {
            (*session, self.inputs) = (before, inputs);
            self.report(problem);
        }
    }
}

impl Kept {
    /// The results, and then the first line of the first error.
    pub fn text(&self) -> String {
        let lines = self.answers.iter().flat_map(|answer| &answer.lines);
        let mut text: String = lines.flat_map(|line| [line, "\n"]).collect();
        text.extend(self.problems.iter().find(|problem| problem.is_error()).map(Problem::headline));
        text
    }
}

/// The usual limits, or a number of steps in any time.
fn limits_for(steps: Option<u64>) -> Limits {
    steps.map_or_else(Limits::default, |steps| Limits { steps, time: None, ..Limits::default() })
}

/// The note that a trace is not complete.
pub(super) fn truncated(nodes: usize) -> Problem {
    Problem::new(Severity::Note, format!("the trace holds only the first {nodes} nodes"))
        .hint("`--nodes N` raises the bound")
}
