//! The program `strachey`: makes, checks, weaves and serves a book of semantics.

mod arguments;
mod cargo;
mod check;
mod compiler;
mod console;
mod echoes;
mod examples;
mod format;
mod json;
mod live;
mod model;
mod new;
mod origin;
mod project;
mod prototype;
mod publish;
mod serve;
mod testing;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use strachey_chapters::Diagnostic;

use arguments::{Arguments, Task};
use console::Console;
use project::Project;

/// Why a command stopped.
enum Stop {
    /// Faults in the chapters, which have been shown.
    Faults,
    /// Warnings, which have been shown, where none is allowed.
    Warnings,
    /// The command cannot be carried out as it was given.
    Usage(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Usage(diagnostic)
    }
}

/// Weaving makes many small values on several threads, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// syn recurses on the shape of its input, and a long expression is deep.
const STACK: usize = 1 << 30;

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || run(&command)) {
            Ok(thread) => thread.join().unwrap_or(ExitCode::from(101)),
            Err(_) => run(&command),
        }
    })
}

fn run(command: &Task) -> ExitCode {
    let mut console = Console::default();
    let result = dispatch(command, &mut console);
    if let Err(Stop::Usage(diagnostic)) = &result {
        console.show(diagnostic);
    }
    console.finish(&result);
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Stop::Faults | Stop::Warnings) => ExitCode::from(1),
        Err(Stop::Usage(_)) => ExitCode::from(2),
    }
}

fn dispatch(command: &Task, console: &mut Console) -> Result<(), Stop> {
    match command {
        Task::New(options) => Ok(new::new(options)?),
        Task::Check(options) => {
            console.json = options.message_format == arguments::MessageFormat::Json;
            check::check(&Project::package(&options.package.dir, console)?, options, console)
        }
        Task::Book(options) => {
            publish::book(&Project::package(&options.package.dir, console)?, options, console)
        }
        Task::Serve(options) => {
            serve::serve(&Project::package(&options.package.dir, console)?, options, console)
        }
        Task::Fmt(options) => {
            format::format(&Project::around(&options.dir, console)?, options.check, console)
        }
        Task::Tangle(options) => {
            publish::tangle(&Project::folder(&options.dir, console)?, &options.out, console)
        }
        Task::Weave(options) => {
            publish::weave(&Project::folder(&options.dir, console)?, options, console)
        }
        Task::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "strachey", &mut script);
            console::print(&script);
            Ok(())
        }
    }
}
