//! The programs that a command line names, grouped by language.

use super::arguments::Programs;
use crate::Source;
use crate::driver::language::find;
use crate::driver::options::Settings;
use crate::driver::session::AnySession;
use crate::driver::{Context, Language, Outcome, Problem, files};
use std::path::Path;

/// A program that the command line names.
#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    File(&'a Path),
    Text(&'a str),
}

impl Input<'_> {
    pub fn read(self, context: &mut Context) -> Outcome<Source> {
        let (source, note) = match self {
            Input::File(path) if path == "-" => files::read_from("<stdin>", std::io::stdin())?,
            Input::File(path) => files::read(path)?,
            Input::Text(text) => (Source::new("<text>", files::normalised(text)), None),
        };
        note.into_iter().for_each(|note| context.report(note));
        Ok(source)
    }
}

/// Consecutive programs of one language, which share a session.
pub(super) struct Batch<'a> {
    pub context: Context,
    pub programs: Vec<Input<'a>>,
}

pub(super) fn batches<'a>(
    languages: &[Language],
    programs: &'a Programs,
    settings: &Settings,
) -> Outcome<Vec<Batch<'a>>> {
    let files = programs.files.iter().map(|path| Input::File(path));
    let mut batches: Vec<Batch> = Vec::new();
    for program in files.chain(programs.text.iter().map(|text| Input::Text(text))) {
        let previous = batches.last().map(|batch| batch.context.language.name);
        let called = match &programs.lang {
            Some(name) => name,
            None => language_of(languages, program, previous)?,
        };
        match batches.last_mut() {
            Some(batch) if batch.context.language.name == find(languages, called)?.name => {
                batch.programs.push(program)
            }
            _ => {
                let context = Context::new(find(languages, called)?, called, settings)?;
                batches.push(Batch { context, programs: vec![program] });
            }
        }
    }
    Ok(batches)
}

/// A file's language follows from its extension, and a text's from the program before it.
fn language_of(
    languages: &[Language],
    program: Input,
    previous: Option<&'static str>,
) -> Outcome<&'static str> {
    let (known, what) = match program {
        Input::File(path) if path != "-" => {
            let owner = languages.iter().find(|language| language.extension_of(path).is_some());
            if owner.is_none() && !path.is_file() {
                files::read(path)?;
            }
            (owner.map(Language::name), path.display().to_string())
        }
        Input::File(_) => (previous, "standard input".to_owned()),
        Input::Text(_) => (previous, "the text".to_owned()),
    };
    let names: Vec<&str> = languages.iter().map(Language::name).collect();
    known.or(if let [only] = names[..] { Some(only) } else { None }).ok_or_else(|| {
        Problem::usage(format!("the language of {what} is not known"))
            .hint(format!("name it with `--lang`: {}", names.join(", ")))
    })
}

impl Batch<'_> {
    /// Does something with each program, up to the first that fails. Whether none did.
    pub fn each(
        &mut self,
        timed: bool,
        mut action: impl FnMut(&mut dyn AnySession, &Source, &mut Context) -> Outcome<()>,
    ) -> bool {
        crate::cache::free_late();
        let done = self.context.guard(timed, |context| {
            let mut session = context.language.start()?;
            for program in &self.programs {
                let source = program.read(context)?;
                action(&mut *session, &source, context)?;
                if context.status != 0 {
                    break;
                }
            }
            // The process is about to end, and freeing a large session takes time.
            std::mem::forget(session);
            Ok(())
        });
        done.unwrap_or_else(|problem| self.context.report(problem));
        self.context.status == 0
    }
}

pub(super) fn status(batches: &[Batch]) -> u8 {
    batches.iter().map(|batch| batch.context.status).find(|status| *status != 0).unwrap_or(0)
}
