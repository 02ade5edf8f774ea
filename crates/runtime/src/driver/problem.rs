//! The one type of all that a prototype tells its user besides results.

use crate::limits::{Exceeded, Limit};
use crate::syntax::SyntaxError;
use crate::{Bottom, Note, Place};

/// A value, or the problem that prevented it. `?` accepts a ⊥, a syntax error and a reached limit.
pub type Outcome<T> = Result<T, Problem>;

/// How grave a [`Problem`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// A remark.
    Note,
    /// Something doubtful, which does not stop the program.
    Warning,
    /// The program has no meaning: ⊥, a stuck derivation or a static error.
    Error,
    /// Bad usage, an unreadable file or a syntax error.
    Usage,
    /// A limit was reached.
    Limit,
    /// The user pressed Ctrl-C.
    Interrupted,
    /// The semantics itself panicked.
    Panic,
}

impl Severity {
    /// The exit status that it causes.
    pub fn status(self) -> u8 {
        match self {
            Severity::Note | Severity::Warning => 0,
            Severity::Error => 1,
            Severity::Usage => 2,
            Severity::Limit => 3,
            Severity::Panic => 101,
            Severity::Interrupted => 130,
        }
    }

    pub(super) fn word(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            _ => "error",
        }
    }
}

/// An error or a warning, with its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// How grave it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, if that is known.
    pub place: Place,
    /// Further lines of explanation.
    pub notes: Vec<Note>,
}

impl Problem {
    /// A problem with no place.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Problem { severity, message: message.into(), place: Place::NONE, notes: Vec::new() }
    }

    /// A static error.
    pub fn error(place: Place, message: impl Into<String>) -> Self {
        Problem::new(Severity::Error, message).at(place)
    }

    /// A warning.
    pub fn warning(place: Place, message: impl Into<String>) -> Self {
        Problem::new(Severity::Warning, message).at(place)
    }

    /// A mistake in how the prototype was called.
    pub fn usage(message: impl Into<String>) -> Self {
        Problem::new(Severity::Usage, message)
    }

    /// Gives it a place, unless it has one.
    pub fn at(self, place: Place) -> Self {
        Problem { place: self.place.or(place), ..self }
    }

    /// Adds a line of explanation, about a place or [`Place::NONE`].
    pub fn note(mut self, text: impl Into<String>, place: Place) -> Self {
        self.notes.push(Note { text: text.into(), place });
        self
    }

    /// The same problem as a warning.
    pub fn as_warning(&self) -> Self {
        Problem { severity: Severity::Warning, ..self.clone() }
    }

    /// Whether it makes the command fail.
    pub fn is_error(&self) -> bool {
        self.severity.status() != 0
    }

    /// Its first line, as a result block holds it.
    pub(super) fn headline(&self) -> String {
        format!("{}: {}\n", self.severity.word(), self.message.lines().next().unwrap_or_default())
    }

    pub(super) fn hint(self, text: impl Into<String>) -> Self {
        self.note(text, Place::NONE)
    }

    /// A usage error for a name that is not among the known ones.
    pub(super) fn unknown(what: &str, given: &str, known: &[&str]) -> Self {
        let problem = Problem::usage(format!("there is no {what} `{given}`"));
        let distance =
            |name: &&&str| strsim::damerau_levenshtein(&name.to_lowercase(), &given.to_lowercase());
        match known.iter().min_by_key(distance) {
            None => problem,
            Some(near) if distance(&near) <= given.len() / 3 => {
                problem.hint(format!("did you mean `{near}`?"))
            }
            Some(_) => problem.hint(format!("choose from: {}", known.join(", "))),
        }
    }
}

impl From<Bottom> for Problem {
    fn from(bottom: Bottom) -> Self {
        Problem { notes: bottom.notes().to_vec(), ..Problem::error(bottom.place(), bottom.cause()) }
    }
}

impl From<SyntaxError> for Problem {
    fn from(error: SyntaxError) -> Self {
        Problem::usage(error.message).at(error.place)
    }
}

impl From<Exceeded> for Problem {
    fn from(exceeded: Exceeded) -> Self {
        let severity = match exceeded.limit {
            Limit::Interrupted => Severity::Interrupted,
            _ => Severity::Limit,
        };
        let problem = Problem::new(severity, exceeded.to_string());
        let problem = exceeded.notes.into_iter().fold(problem, Problem::hint);
        match exceeded.limit {
            Limit::Steps(_) | Limit::Time(_) => {
                problem.hint("the program may never end; `--steps N` allows it N steps in any time")
            }
            _ => problem,
        }
    }
}
