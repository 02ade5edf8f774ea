//! The command line.

use crate::driver::Language;
use crate::driver::options::Settings;
use crate::trace::Bounds;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use std::path::{Path, PathBuf};

/// Runs programs by the semantics that a book gives their language.
#[derive(Parser)]
#[command(arg_required_else_help = true)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Action,
}

#[derive(Subcommand)]
pub(super) enum Action {
    /// Run programs and print their results
    Run {
        #[command(flatten)]
        programs: Programs,
        #[command(flatten)]
        settings: Settings,
        /// Print the results and messages as one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Run programs and print their derivations, or their reduction steps
    Trace {
        #[command(flatten)]
        programs: Programs,
        #[command(flatten)]
        settings: Settings,
        /// How to write the derivation
        #[arg(long, value_enum, default_value_t)]
        format: TraceFormat,
        /// The same as `--format json`
        #[arg(long, conflicts_with = "format")]
        json: bool,
        #[command(flatten)]
        size: TraceSize,
    },
    /// Show every configuration that a program can reach, and the steps between them
    Graph {
        #[command(flatten)]
        programs: Programs,
        #[command(flatten)]
        settings: Settings,
        /// How to write the graph
        #[arg(long, value_enum, default_value_t)]
        format: GraphFormat,
        #[command(flatten)]
        size: GraphSize,
        /// Cut each configuration short after about this many bytes
        #[arg(long, value_name = "N", default_value_t = Bounds::default().width)]
        width: usize,
    },
    /// Parse programs and make their static checks, without running them
    Check {
        #[command(flatten)]
        programs: Programs,
        /// Print the messages as one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Draw programs as SVG
    Draw {
        #[command(flatten)]
        programs: Programs,
        #[command(flatten)]
        settings: Settings,
        /// Write to this file. Several pictures are numbered: NAME-1.svg, NAME-2.svg
        #[arg(long, short, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Test the book's properties on random programs, and run its examples
    Test {
        /// Only this language's
        #[arg(value_name = "LANG")]
        language: Option<String>,
        /// Cases for each property [default: 300, or 3000 with a hypothesis]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
        cases: Option<u64>,
        /// Test the properties for this long, all together
        #[arg(long, value_name = "N", value_parser = duration, conflicts_with = "mutants")]
        seconds: Option<std::time::Duration>,
        /// Drop each rule, condition and comparison in turn, and list those that no test misses
        #[arg(long)]
        mutants: bool,
        /// The seed, to repeat a run [default: a fresh one, or 1 with --mutants]
        #[arg(long, value_name = "N")]
        seed: Option<u64>,
        /// Only the properties whose name or title holds this text, and no examples
        #[arg(long, value_name = "TEXT")]
        only: Option<String>,
    },
    /// Run programs as you type them
    Repl {
        /// The language, which may be left out if there is only one
        #[arg(value_name = "LANG")]
        language: Option<String>,
        /// Files to run first
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        settings: Settings,
        #[command(flatten)]
        size: TraceSize,
    },
    /// List the languages with their extensions and semantics
    List,
    /// Print a script that completes these commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Answer the book's requests, given as JSON on standard input
    #[command(hide = true)]
    Report,
}

#[derive(Args)]
pub(super) struct Programs {
    /// Programs, run in order; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "text")]
    pub files: Vec<PathBuf>,
    /// A program's text, run after any files
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Vec<String>,
    /// The language [default: by the file's extension]
    #[arg(long, value_name = "LANG")]
    pub lang: Option<String>,
}

#[derive(Args)]
pub(super) struct TraceSize {
    /// Record at most this many nodes of a derivation
    #[arg(long, value_name = "N", default_value_t = Bounds::default().nodes)]
    nodes: usize,
    /// Cut each term of a derivation short after about this many bytes
    #[arg(long, value_name = "N", default_value_t = Bounds::default().width)]
    width: usize,
}

impl TraceSize {
    pub fn bounds(&self) -> Bounds {
        Bounds { nodes: self.nodes, width: self.width }
    }
}

#[derive(Args)]
pub(super) struct GraphSize {
    /// Stop at this many configurations [default: 200 in a picture, and otherwise 100000]
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub states: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum TraceFormat {
    #[default]
    Text,
    Json,
    Html,
    Latex,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum GraphFormat {
    #[default]
    Svg,
    Dot,
    Json,
}

/// The name that the executable was called by.
pub(super) fn program_name() -> String {
    let path = std::env::args_os().next().unwrap_or_default();
    Path::new(&path).file_stem().map_or("semantics".into(), |stem| stem.to_string_lossy().into())
}

/// The command line, with examples in the prototype's own languages.
pub(super) fn command(version: &'static str, languages: &[Language]) -> clap::Command {
    let program = program_name();
    let richest = languages.iter().rev().max_by_key(|language| language.semantics.len());
    let name = richest.map_or("LANG", |language| language.name);
    let file =
        format!("a.{}", richest.and_then(|language| language.extensions.first()).unwrap_or(&"txt"));
    let by = richest.and_then(|language| language.semantics.last()).unwrap_or(&"SEMANTICS");
    let examples = [
        format!("run {file} --set x=3"),
        format!("run {file} --by {by} --steps 1000000"),
        format!("run --lang {name} - < {file}"),
        format!("trace {file}"),
        format!("trace {file} --format html > a.html"),
        format!("graph {file} > a.svg"),
        format!("check {file}"),
        "draw FILE --out a.svg".to_owned(),
        format!("test {name} --cases 1000 --seed 7"),
        format!("repl {name}"),
        "list".to_owned(),
        format!("completions bash > ~/.local/share/bash-completion/completions/{program}"),
    ];
    let listed = |command: &str| {
        let lines = examples.iter().filter(|example| example.starts_with(command));
        lines.fold("Examples:".to_owned(), |text, example| format!("{text}\n  {program} {example}"))
    };
    let statuses = "Exit status:\n  0  done\n  1  the program has no meaning, or a test failed\n  \
        2  bad usage, an unreadable file or a syntax error\n  3  a limit was reached";
    CommandLine::command()
        .name(program.clone())
        .version(version)
        .after_help(format!("{}\n\n{statuses}", listed("")))
        .mut_subcommands(|command| {
            let examples = listed(command.get_name());
            if command.is_hide_set() { command } else { command.after_help(examples) }
        })
}

fn duration(text: &str) -> Result<std::time::Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds < 1e9);
    seconds
        .map(std::time::Duration::from_secs_f64)
        .ok_or("give a positive number of seconds, below a billion")
}
