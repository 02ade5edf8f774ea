//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// Turns Markdown chapters into a running prototype and a typeset book.
#[derive(Parser)]
#[command(
    name = "strachey",
    version,
    after_help = "\
Examples:
  strachey new sums        make a small language in the folder sums
  strachey serve sums      read its book in a browser while you edit
  strachey check sums      find every problem, at its chapter's line
  strachey book sums       write the book to sums/target/book

Exit status: 0 done, 1 a chapter is faulty, 2 bad usage or a folder that cannot be used."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Task,
}

#[derive(Subcommand)]
pub enum Task {
    /// Make a small working language with its book, examples and tests
    #[command(after_help = "\
By default the project takes Strachey's crates from where this program came from.

Examples:
  strachey new sums
  strachey new sums --path ../strachey")]
    New(NewOptions),
    /// Compile, run the examples, and report every problem at its chapter's line
    #[command(after_help = "\
Examples:
  strachey check
  strachey check --bless
  strachey check --coverage --deny-warnings
  strachey check --quick --message-format json")]
    Check(CheckOptions),
    /// Compile, run the examples, and weave the book
    #[command(
        after_help = "Examples:\n  strachey book\n  strachey book --pdf --latex --out public\n  strachey book --live"
    )]
    Book(BookOptions),
    /// Serve the book on loopback, with live examples, and reload it on every save
    #[command(after_help = "Examples:\n  strachey serve\n  strachey serve sums --port 8000")]
    Serve(ServeOptions),
    /// Run rustfmt on the chapters' blocks, in place
    #[command(after_help = "Examples:\n  strachey fmt\n  strachey fmt --check")]
    Fmt(FormatOptions),
    /// Write the chapters' Rust as a crate, without cargo
    #[command(
        after_help = "Example:\n  strachey tangle notes --out code && rustc --edition 2024 --test code/lib.rs"
    )]
    Tangle(TangleOptions),
    /// Weave any folder of Markdown, without cargo
    #[command(after_help = "Example:\n  strachey weave notes --out site")]
    Weave(WeaveOptions),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(strachey completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct NewOptions {
    /// The folder to fill. No file in it is overwritten
    pub dir: PathBuf,
    /// The package's name [default: the folder's]
    #[arg(long)]
    pub name: Option<String>,
    /// Take Strachey's crates from this checkout
    #[arg(long, value_name = "CHECKOUT", group = "origin")]
    pub path: Option<PathBuf>,
    /// Take them from this git repository
    #[arg(long, value_name = "URL", group = "origin")]
    pub git: Option<String>,
    /// The commit to take from that repository
    #[arg(long, requires = "git")]
    pub rev: Option<String>,
    /// Take them from the registry, at this program's version
    #[arg(long, group = "origin")]
    pub by_version: bool,
}

#[derive(Args)]
pub struct Package {
    /// The project, or a folder in it
    #[arg(default_value = ".")]
    pub dir: PathBuf,
    /// Build the prototype with optimisations, for examples that are slow without
    #[arg(long)]
    pub release: bool,
}

#[derive(Args)]
pub struct Formats {
    /// Also write book.pdf
    #[arg(long)]
    pub pdf: bool,
    /// Also write a LaTeX package of the definitions, and a sample paper
    #[arg(long)]
    pub latex: bool,
}

#[derive(Args)]
pub struct CheckOptions {
    #[command(flatten)]
    pub package: Package,
    /// Rewrite stale results, and add missing ones
    #[arg(long)]
    pub bless: bool,
    /// Leave out the properties and the chapters' tests
    #[arg(long)]
    pub quick: bool,
    /// Warn of rules and clauses that no example or property reaches
    #[arg(long, conflicts_with = "quick")]
    pub coverage: bool,
    /// Fail if there is any warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// How to report problems
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// As rustc does, on standard error
    Human,
    /// As cargo's JSON, on standard output
    #[value(alias = "json-diagnostic-rendered-ansi")]
    Json,
}

#[derive(Args)]
pub struct BookOptions {
    #[command(flatten)]
    pub package: Package,
    /// The folder to write [default: DIR/target/book]
    #[arg(long)]
    pub out: Option<PathBuf>,
    /// Let readers edit and run the examples, by WebAssembly, and add a playground
    #[arg(long)]
    pub live: bool,
    #[command(flatten)]
    pub formats: Formats,
}

#[derive(Args)]
pub struct ServeOptions {
    #[command(flatten)]
    pub package: Package,
    /// The port, or 0 for any [default: the first free one from 3000]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
}

#[derive(Args)]
pub struct FormatOptions {
    /// The project, a folder in it, or any folder of Markdown
    #[arg(default_value = ".")]
    pub dir: PathBuf,
    /// Change nothing, and fail if a block would change
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct TangleOptions {
    /// A project with semantics/, or any folder of Markdown
    pub dir: PathBuf,
    /// The folder to write, whose lib.rs is the crate's root
    #[arg(long)]
    pub out: PathBuf,
}

#[derive(Args)]
pub struct WeaveOptions {
    /// A project with semantics/, an mdBook, or any folder of Markdown
    pub dir: PathBuf,
    /// The folder to write, whose index.html is the first page
    #[arg(long)]
    pub out: PathBuf,
    #[command(flatten)]
    pub formats: Formats,
}
