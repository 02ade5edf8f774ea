//! Programs in the book's own languages: examples with their results, and listings.

use std::sync::Arc;

use crate::{Block, Chapter, Diagnostic, Kind, Source};

/// What the prototype is asked to do with an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    /// Run it.
    Run,
    /// Run it, and show the derivation.
    Trace,
    /// Parse and check it.
    Check,
    /// Draw it. This needs no result block.
    Draw,
    /// Draw the graph of its configurations.
    Graph,
}

impl Command {
    /// The word that names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Trace => "trace",
            Self::Check => "check",
            Self::Draw => "draw",
            Self::Graph => "graph",
        }
    }
}

/// A program, how to run it, and the result that the chapter claims.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// Its block, as an index into the chapter's.
    pub block: usize,
    /// Its result's block.
    pub result: Option<usize>,
    /// The line of its opening fence.
    pub line: usize,
    /// Its language.
    pub language: String,
    /// What to do with it.
    pub command: Command,
    /// The command's arguments.
    pub args: Vec<String>,
    /// The listings that `with=` names.
    pub with: Vec<String>,
    /// Their text, which goes before the program.
    pub preamble: String,
    /// The program.
    pub program: String,
    /// The text of the result block, each line with its end.
    pub expected: Option<String>,
}

/// The blocks of a chapter that share a `const=NAME`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    /// The constant's name.
    pub name: String,
    /// Its blocks in order, as indices into the chapter's.
    pub blocks: Vec<usize>,
    /// The chapter's line on which the text begins.
    pub line: usize,
    /// The blocks' text, with an empty line for each line between them.
    pub text: String,
}

pub(crate) fn examples(
    source: &Arc<Source>,
    blocks: &[Block],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Example> {
    let mut examples = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        if block.kind == Kind::Result
            && blocks[..index].last().is_none_or(|before| before.kind != Kind::Example)
        {
            let warning =
                Diagnostic::warning("this result follows no example, so nothing checks it");
            let hint = "write `example` after the language of the block before it";
            diagnostics.push(warning.at(source, block.fence.clone()).hint(hint));
        }
        if block.kind != Kind::Example {
            continue;
        }
        let line = source.text()[block.arguments.clone()].replace(['\u{a0}', '\u{202f}'], " ");
        let words = shlex::split(line.trim_start_matches([',', ' '])).unwrap_or_else(|| {
            diagnostics.push(
                Diagnostic::error("a quote is never closed").at(source, block.arguments.clone()),
            );
            Vec::new()
        });
        let (with, mut args): (Vec<_>, Vec<_>) =
            words.into_iter().partition(|word| word.starts_with("with="));
        let with = with
            .iter()
            .flat_map(|word| word["with=".len()..].split(','))
            .filter(|name| !name.is_empty());
        let commands =
            [Command::Run, Command::Trace, Command::Check, Command::Draw, Command::Graph];
        let named = commands
            .into_iter()
            .find(|command| args.first().is_some_and(|word| word == command.name()));
        args.drain(..usize::from(named.is_some()));
        let result = Some(index + 1)
            .filter(|&next| blocks.get(next).is_some_and(|next| next.kind == Kind::Result));
        examples.push(Example {
            block: index,
            result,
            line: block.line,
            language: block.language.clone(),
            command: named.unwrap_or(Command::Run),
            args,
            with: with.map(str::to_owned).collect(),
            preamble: String::new(),
            program: block.text.clone(),
            expected: result.map(|result| blocks[result].text.clone()),
        });
    }
    examples
}

pub(crate) fn listings(blocks: &[Block]) -> Vec<Listing> {
    let mut listings: Vec<Listing> = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        let Some(name) = block.flags.constant.as_ref().filter(|_| !block.flags.ignore) else {
            continue;
        };
        match listings.iter_mut().find(|listing| listing.name == *name) {
            Some(listing) => {
                let before = &blocks[listing.blocks[listing.blocks.len() - 1]];
                listing.text.extend((before.last_line()..=block.line).map(|_| '\n'));
                listing.text += &block.text;
                listing.blocks.push(index);
            }
            None => {
                let (name, text) = (name.clone(), block.text.clone());
                listings.push(Listing { name, blocks: vec![index], line: block.line + 1, text });
            }
        }
    }
    listings
}

/// Gives each example the text of the listings that it names: its own chapter's, or else its folder's.
pub(crate) fn add_preambles(chapters: &mut [Chapter], diagnostics: &mut Vec<Diagnostic>) {
    for index in 0..chapters.len() {
        let mut examples = std::mem::take(&mut chapters[index].examples);
        let own = &chapters[index];
        let neighbours = || chapters.iter().filter(|other| other.folder() == own.folder());
        let visible =
            || [own].into_iter().chain(neighbours()).flat_map(|chapter| &chapter.listings);
        for example in &mut examples {
            for name in &example.with {
                if let Some(listing) = visible().find(|listing| listing.name == *name) {
                    example.preamble += &listing.text;
                    continue;
                }
                let fault = Diagnostic::error(format!(
                    "no listing in this chapter or its folder is named `{name}`"
                ));
                let fault = fault.at(&own.source, own.blocks[example.block].fence.clone());
                diagnostics
                    .push(fault.suggest(name, visible().map(|listing| listing.name.as_str())));
            }
        }
        chapters[index].examples = examples;
    }
}
