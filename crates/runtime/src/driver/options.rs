//! How a program is to be run, and the arguments by which an example says so.

use super::{Outcome, Problem};
use crate::trace::Bounds;
use std::num::{NonZeroUsize, ParseIntError};
use std::str::FromStr;

#[derive(Default)]
#[cfg_attr(terminal, derive(clap::Args))]
pub(super) struct Settings {
    /// The semantics [default: the language's first]
    #[cfg_attr(terminal, arg(long, value_name = "SEMANTICS"))]
    pub by: Option<String>,
    /// Give an input a value; may be repeated
    #[cfg_attr(terminal, arg(long, value_name = "NAME=VALUE"))]
    pub set: Vec<String>,
    /// Stop after this many steps, however long they take
    #[cfg_attr(terminal, arg(long, value_name = "N"))]
    pub steps: Option<u64>,
}

/// The arguments of an example block. They are read here, since a web page has no command line's parser.
#[derive(Default)]
pub(super) struct ExampleArguments {
    pub settings: Settings,
    pub bounds: Bounds,
    pub states: Option<usize>,
}

const OPTIONS: [&str; 6] = ["--by", "--set", "--steps", "--nodes", "--width", "--states"];

impl ExampleArguments {
    pub fn read(words: &[String]) -> Outcome<Self> {
        let (mut all, mut seen) = (Self::default(), Vec::new());
        let mut words = words.iter().map(String::as_str).peekable();
        while let Some(word) = words.next() {
            let (option, joined) = word.split_once('=').map_or((word, None), |(o, v)| (o, Some(v)));
            if !OPTIONS.contains(&option) {
                let problem = Problem::usage(format!("unexpected argument '{option}' found"));
                return Err(problem.hint(format!("an example takes {}", OPTIONS.join(", "))));
            }
            if option != "--set" && seen.contains(&option) {
                return Err(Problem::usage(format!("'{option}' is given twice")));
            }
            seen.push(option);
            let value = joined.or_else(|| words.next_if(|next| !next.starts_with("--")));
            let value = value.ok_or_else(|| Problem::usage(format!("'{option}' needs a value")))?;
            match option {
                "--by" => all.settings.by = Some(value.to_owned()),
                "--set" => all.settings.set.push(value.to_owned()),
                "--steps" => all.settings.steps = Some(number(option, value)?),
                "--nodes" => all.bounds.nodes = number(option, value)?,
                "--width" => all.bounds.width = number(option, value)?,
                _ => all.states = Some(number::<NonZeroUsize>(option, value)?.get()),
            }
        }
        Ok(all)
    }
}

fn number<N: FromStr<Err = ParseIntError>>(option: &str, value: &str) -> Outcome<N> {
    let fault = |why| Problem::usage(format!("invalid value '{value}' for '{option} <N>': {why}"));
    value.parse().map_err(fault)
}
