//! What the driver asks of a language.

use super::{Context, Outcome, Problem};
use crate::graph::Space;
use crate::syntax::SyntaxError;
use crate::watch::Detail;
use crate::{Place, Source, Token};

/// A command of the REPL that a language adds.
#[derive(Clone, Copy, Debug)]
pub struct ReplCommand {
    /// How it is typed, as in `/load FILE`. An argument called `FILE` is completed with paths.
    pub usage: &'static str,
    /// What it does, for `/help`.
    pub help: &'static str,
}

/// A language's state between one file or REPL entry and the next.
///
/// The driver clones the session before each, and puts the clone back if the call gives an error,
/// reaches a limit or is interrupted. So a session is never left half changed.
pub trait Session {
    /// Runs a file or an entry of the REPL. An entry may be one of the session's own [commands](Self::commands).
    fn run(&mut self, source: &Source, context: &mut Context) -> Outcome<()>;

    /// Parses a file, and [reports](Context::report) its static errors and warnings.
    fn check(&mut self, source: &Source, context: &mut Context) -> Outcome<()>;

    /// Draws a file, as one SVG document for each picture.
    fn draw(&mut self, _source: &Source, _context: &mut Context) -> Outcome<Vec<String>> {
        Err(nothing_to_draw())
    }

    /// Gives a program's first configuration with its steps, or none if it has reported errors.
    fn steps(&mut self, _source: &Source, _context: &mut Context) -> Outcome<Option<Space>> {
        Err(no_steps())
    }

    /// The REPL commands that [`run`](Self::run) understands.
    fn commands(&self) -> &[ReplCommand] {
        &[]
    }

    /// The keywords and names that the REPL completes.
    fn completions(&self) -> Vec<String> {
        Vec::new()
    }

    /// What the REPL shows before `> `, if not the language's name.
    fn prompt(&self) -> Option<String> {
        None
    }

    /// Whether the REPL should read another line before it runs this entry.
    fn is_incomplete(&self, _entry: &Source) -> bool {
        false
    }

    /// All of a text as tokens, with its white space and comments, whether or not it parses.
    fn highlight(&self, text: &str) -> Vec<Token> {
        crate::syntax::highlight::<crate::Name>(text)
    }

    /// Parses a phrase of any category, and prints it as tokens for the book.
    fn quote(&self, _phrase: &Source) -> Result<Vec<Token>, SyntaxError> {
        Err(SyntaxError::new("this language cannot quote its phrases", Place::NONE))
    }

    /// What a trace holds.
    fn detail(&self) -> Detail {
        Detail::Everything
    }
}

pub(super) fn nothing_to_draw() -> Problem {
    Problem::usage("this language has no drawings")
}

pub(super) fn no_steps() -> Problem {
    Problem::usage("this language names no relation as its step")
        .hint("its description can, with `.steps(…)`")
}

/// A session of any type, which can be copied.
pub(super) trait AnySession: Session {
    fn snapshot(&self) -> Box<dyn AnySession>;
}

impl<S: Session + Clone + 'static> AnySession for S {
    fn snapshot(&self) -> Box<dyn AnySession> {
        Box::new(self.clone())
    }
}
