//! Reads the REPL's lines: with editing, history and completion at a terminal, and plainly from a pipe.

use crate::driver::{Outcome, Problem, files};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config};
use std::io::{BufRead, Cursor, IsTerminal, Read};
use std::path::PathBuf;

const HISTORY: usize = 1000;

pub(super) enum Typed {
    Text(String),
    Interrupted,
    End,
}

pub(super) enum Editor {
    Terminal { editor: Box<rustyline::Editor<Vocabulary, FileHistory>>, history: Option<PathBuf> },
    Pipe(Box<dyn BufRead>),
}

/// What can be completed.
#[derive(Default)]
pub(super) struct Vocabulary {
    /// The usage of each command, as in `/load FILE`.
    pub commands: Vec<&'static str>,
    /// The commands whose argument is one of a few words.
    pub choices: Vec<(&'static str, Vec<&'static str>)>,
    pub words: Vec<String>,
}

impl Editor {
    /// `history` names the file that keeps the entries between runs.
    pub fn open(history: &str) -> Outcome<Editor> {
        if !std::io::stdin().is_terminal() {
            return Editor::piped();
        }
        let open = || {
            let config = Config::builder().completion_type(CompletionType::List);
            rustyline::Editor::with_config(config.max_history_size(HISTORY)?.build())
        };
        let mut editor =
            open().map_err(|error| Problem::usage(format!("cannot use the terminal: {error}")))?;
        let history = history_folder().map(|folder| folder.join(history));
        // A missing or damaged history is no reason not to start.
        history.iter().for_each(|path| drop(editor.load_history(path)));
        Ok(Editor::Terminal { editor: Box::new(editor), history })
    }

    /// UTF-16 cannot be split into lines before it is decoded, so it is read whole.
    fn piped() -> Outcome<Editor> {
        let mut input = std::io::stdin().lock();
        if !input.fill_buf().is_ok_and(files::is_utf16) {
            return Ok(Editor::Pipe(Box::new(input)));
        }
        let (source, _) = files::read_from("<stdin>", input)?;
        Ok(Editor::Pipe(Box::new(Cursor::new(source.text().to_owned()))))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Editor::Terminal { .. })
    }

    pub fn read(&mut self, prompt: &str) -> Outcome<Typed> {
        let unreadable = |error: &dyn std::error::Error| {
            Problem::usage(format!("cannot read the input: {error}"))
        };
        match self {
            Editor::Terminal { editor, .. } => match editor.readline(prompt) {
                Ok(text) => Ok(Typed::Text(files::normalised(&text))),
                Err(ReadlineError::Interrupted) => Ok(Typed::Interrupted),
                Err(ReadlineError::Eof) => Ok(Typed::End),
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    crate::driver::console::complain(&Problem::usage(
                        "the terminal sent text that is not UTF-8",
                    ));
                    Ok(Typed::Interrupted)
                }
                Err(error) => Err(unreadable(&error)),
            },
            Editor::Pipe(input) => {
                let mut bytes = Vec::new();
                let read = input.take(files::FILE_BYTES as u64 + 1).read_until(b'\n', &mut bytes);
                if read.map_err(|error| unreadable(&error))? == 0 {
                    return Ok(Typed::End);
                }
                let (text, note) = files::decode("<stdin>", &bytes)?;
                note.iter().for_each(crate::driver::console::complain);
                Ok(Typed::Text(text.trim_end_matches('\n').to_owned()))
            }
        }
    }

    pub fn complete_with(&mut self, vocabulary: impl FnOnce() -> Vocabulary) {
        if let Editor::Terminal { editor, .. } = self {
            editor.set_helper(Some(vocabulary()));
        }
    }

    /// Adds an entry to the history. If that cannot be saved, it lasts for this run.
    pub fn remember(&mut self, entry: &str) {
        if let Editor::Terminal { editor, history } = self
            && editor.add_history_entry(entry).is_ok_and(|added| added)
            && let Some(path) = history
            && path.parent().is_some_and(|folder| std::fs::create_dir_all(folder).is_ok())
        {
            drop(editor.append_history(path));
        }
    }
}

fn history_folder() -> Option<PathBuf> {
    let set =
        |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = set("XDG_STATE_HOME").or_else(|| set("LOCALAPPDATA"));
    Some(state.or_else(|| Some(set("HOME")?.join(".local/state")))?.join("strachey"))
}

impl Completer for Vocabulary {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let command = before.split_whitespace().next().unwrap_or_default();
        let takes_file = |usage: &&str| usage.split_once(' ') == Some((command, "FILE"));
        let stem = |part: fn(char) -> bool| before.trim_end_matches(part).len();
        let (start, mut words): (usize, Vec<&str>) = if command.starts_with('/')
            && command == before.trim_start()
        {
            let names = self.commands.iter().filter_map(|usage| usage.split(' ').next());
            (cursor - command.len(), names.collect())
        } else if self.commands.iter().any(takes_file) {
            return FilenameCompleter::new().complete_path(line, cursor);
        } else if let Some((_, choices)) = self.choices.iter().find(|(name, _)| *name == command) {
            (stem(|c| !c.is_whitespace()), choices.clone())
        } else {
            let start = stem(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
            (start, self.words.iter().map(String::as_str).collect())
        };
        words.retain(|word| word.starts_with(&before[start..]));
        words.sort_unstable();
        words.dedup();
        let pair = |word: &str| Pair { display: word.to_owned(), replacement: word.to_owned() };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl rustyline::hint::Hinter for Vocabulary {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Vocabulary {}
impl rustyline::validate::Validator for Vocabulary {}
impl rustyline::Helper for Vocabulary {}
