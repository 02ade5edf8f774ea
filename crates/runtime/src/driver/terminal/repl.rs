//! The read-evaluate-print loop.

use super::arguments::program_name;
use super::editor::{Editor, Typed, Vocabulary};
use super::stroll::Stroll;
use crate::driver::context::Tracing;
use crate::driver::options::Settings;
use crate::driver::session::AnySession;
use crate::driver::{Context, Inputs, Language, Outcome, Problem, ReplCommand, console, files};
use crate::trace::Bounds;
use crate::{Kind, Source, limits};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A language's own command of the same name takes the place of one of these.
const COMMANDS: [ReplCommand; 10] = [
    ReplCommand { usage: "/load FILE", help: "run a file" },
    ReplCommand { usage: "/by [SEMANTICS]", help: "choose a semantics, or list them" },
    ReplCommand { usage: "/set [NAME=VALUE]", help: "give an input a value, or list the inputs" },
    ReplCommand { usage: "/unset [NAME]", help: "forget an input, or all of them" },
    ReplCommand { usage: "/trace [on|off]", help: "show derivations, or stop showing them" },
    ReplCommand {
        usage: "/step [PROGRAM|N|back]",
        help: "list a program's steps, take the one numbered N, or go back",
    },
    ReplCommand {
        usage: "/steps [N]",
        help: "allow each entry N steps, or restore the usual limits",
    },
    ReplCommand { usage: "/reset", help: "forget all definitions and inputs" },
    ReplCommand { usage: "/help", help: "show this text" },
    ReplCommand { usage: "/quit", help: "leave; so does Ctrl-D" },
];

const KEYS: &str =
    "An entry that is not complete goes on in the next line; two empty lines end it as it is.
Tab completes, the arrow keys recall earlier entries, and Ctrl-C stops an evaluation.";

struct Repl {
    context: Context,
    session: Box<dyn AnySession>,
    editor: Rc<RefCell<Editor>>,
    bounds: Bounds,
    stroll: Option<Stroll>,
    /// How many lines a pipe has given.
    lines: usize,
    finished: bool,
}

/// Gives status 0 at a terminal. With piped input it gives that of the first entry that failed.
pub(super) fn run(
    language: &Language,
    called: &str,
    files: &[PathBuf],
    settings: &Settings,
    bounds: Bounds,
) -> Outcome<u8> {
    let mut context = Context::new(language, called, settings)?;
    let session = context.guard(true, |_| language.start())?;
    let editor = Editor::open(&format!("{}-{}.history", program_name(), language.name))?;
    let (at_terminal, editor) = (editor.is_terminal(), Rc::new(RefCell::new(editor)));
    let asked = editor.clone();
    context.asker = Some(Rc::new(move |prompt| match asked.borrow_mut().read(prompt) {
        Ok(Typed::Text(reply)) => Some(reply),
        Ok(Typed::Interrupted) => limits::exceed(limits::Limit::Interrupted),
        _ => None,
    }));
    if at_terminal {
        ctrlc::set_handler(|| limits::interrupt(true))
            .map_err(|error| Problem::usage(format!("cannot catch Ctrl-C: {error}")))?;
        console::line(format_args!(
            "{}. /help lists the commands, and /quit leaves.",
            language.title
        ));
    }
    let mut repl =
        Repl { context, session, editor, bounds, stroll: None, lines: 0, finished: false };
    files.iter().for_each(|path| repl.load(path));
    while !repl.finished {
        if let Some(entry) = repl.read()? {
            limits::interrupt(false);
            repl.obey(&entry).unwrap_or_else(|problem| repl.context.report(problem));
        }
    }
    Ok(if at_terminal { 0 } else { repl.context.status })
}

fn name_of(command: &ReplCommand) -> &'static str {
    command.usage.split(' ').next().unwrap_or_default()
}

impl Repl {
    /// Asks the session a question. A session that panics or loops over it gives the default answer.
    fn consult<R: Default>(&mut self, question: impl FnOnce(&dyn AnySession) -> R) -> R {
        self.context.guard(true, |_| Ok(question(&*self.session))).unwrap_or_default()
    }

    /// Reads lines until they make an entry. There is none if they are blank, or given up.
    fn read(&mut self) -> Outcome<Option<Source>> {
        let editor = self.editor.clone();
        editor.borrow_mut().complete_with(|| self.vocabulary());
        let name =
            self.consult(|session| session.prompt()).unwrap_or(self.context.language.name.into());
        let mut prompt = format!("{name}> ");
        let first_line = if editor.borrow().is_terminal() { 1 } else { self.lines + 1 };
        let mut text = String::new();
        let entry = loop {
            let line = editor.borrow_mut().read(&prompt)?;
            self.lines += 1;
            match line {
                Typed::Text(line) => text += &line,
                Typed::Interrupted => return Ok(None),
                Typed::End => self.finished = true,
            }
            if self.is_blank(&text) {
                return Ok(None);
            }
            let entry = Source::excerpt("<repl>", first_line, &text);
            let given_up =
                self.finished || (text.ends_with("\n\n") && editor.borrow().is_terminal());
            if given_up || !self.is_incomplete(&entry) {
                break entry;
            }
            text.push('\n');
            prompt = format!("{:>1$}> ", "..", name.chars().count());
        };
        editor.borrow_mut().remember(text.trim_end());
        Ok(Some(entry))
    }

    fn is_blank(&mut self, text: &str) -> bool {
        let is_blank = |token: &crate::Token| match token.kind {
            Kind::Space => true,
            Kind::Comment => !text.contains('\n'),
            _ => false,
        };
        text.trim().is_empty()
            || self.consult(|session| {
                // A comment that is still open would take in a further line too.
                let tokens = session.highlight(&format!("{text}\n"));
                tokens.iter().all(is_blank)
                    && tokens.last().is_some_and(|last| last.kind == Kind::Space)
            })
    }

    fn is_incomplete(&mut self, entry: &Source) -> bool {
        self.own_command(entry).is_none() && self.consult(|session| session.is_incomplete(entry))
    }

    fn commands(&self) -> Vec<ReplCommand> {
        let mut commands = self.session.commands().to_vec();
        let is_new = |command: &&ReplCommand| {
            self.session.commands().iter().all(|other| name_of(other) != name_of(command))
                && (name_of(command) != "/by" || !self.context.language.semantics.is_empty())
        };
        commands.extend(COMMANDS.iter().filter(is_new));
        commands
    }

    fn vocabulary(&mut self) -> Vocabulary {
        let mut words = self.consult(|session| session.completions());
        words.extend(self.context.inputs().sources().map(|(name, _)| name.to_string()));
        let semantics = self.context.language.semantics.clone();
        Vocabulary {
            commands: self.commands().iter().map(|command| command.usage).collect(),
            choices: vec![("/by", semantics), ("/trace", vec!["on", "off"])],
            words,
        }
    }

    /// The name and argument of an entry that looks like a command, and is not one of the session's.
    fn own_command<'a>(&self, entry: &'a Source) -> Option<(&'a str, &'a str)> {
        let text = entry.text().trim();
        let (name, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let is_command = name.strip_prefix('/')?.chars().all(|c| c.is_alphabetic() || c == '?');
        let is_sessions = self.session.commands().iter().any(|command| name_of(command) == name);
        (is_command && !is_sessions).then(|| (name, argument.trim()))
    }

    fn obey(&mut self, entry: &Source) -> Outcome<()> {
        let Some((name, argument)) = self.own_command(entry) else {
            self.context
                .transact(&mut self.session, false, |session, context| session.run(entry, context));
            return Ok(());
        };
        let context = &mut self.context;
        match (name, argument) {
            ("/quit" | "/q" | "/exit", "") => self.finished = true,
            ("/help" | "/?", _) => self.help(),
            ("/load", path) if !path.is_empty() => self.load(Path::new(&unquoted(path))),
            ("/by", "") => {
                for name in &context.language.semantics {
                    let mark = if *name == context.semantics { '*' } else { ' ' };
                    console::line(format_args!("{mark} {name}"));
                }
            }
            ("/by", name) => {
                (context.semantics, context.is_chosen) =
                    (context.language.choose(Some(name))?, true)
            }
            ("/step", wish) => self.step(wish)?,
            ("/set", "") => {
                let inputs = context.inputs();
                inputs.sources().for_each(|(name, value)| {
                    console::line(format_args!("{name} = {}", value.text()))
                });
            }
            ("/set", pair) => context.inputs.set(pair)?,
            ("/unset", "") => context.inputs = Inputs::default(),
            ("/unset", name) => context.inputs.unset(name)?,
            ("/trace", "" | "on" | "off") => {
                let wanted = argument == "on" || (argument.is_empty() && context.tracing.is_none());
                let tracing =
                    Tracing { detail: self.session.detail(), bounds: self.bounds, at_once: true };
                context.tracing = wanted.then_some(tracing);
                console::line(if wanted { "tracing is on" } else { "tracing is off" });
            }
            ("/steps", "") => context.limit_steps(None),
            ("/steps", steps) if steps.parse::<u64>().is_ok() => {
                context.limit_steps(steps.parse().ok())
            }
            ("/reset", "") => {
                self.session = context.guard(true, |context| context.language.start())?;
                (context.inputs, self.stroll) = (Inputs::default(), None);
            }
            _ => return Err(self.misuse(name)),
        }
        Ok(())
    }

    /// During a walk a number is a step, so a program that is only a numeral needs brackets.
    fn step(&mut self, wish: &str) -> Outcome<()> {
        let Repl { context, session, stroll, bounds, .. } = self;
        let is_move = matches!(wish, "" | "back")
            || stroll.is_some() && wish.bytes().all(|own| own.is_ascii_digit());
        context.guard(false, |context| {
            if !is_move {
                let Some(new) = Stroll::begin(
                    &mut **session,
                    &Source::new("<repl>", wish),
                    context,
                    bounds.width,
                )?
                else {
                    return Ok(());
                };
                *stroll = Some(new);
            }
            let stroll =
                stroll.as_mut().ok_or_else(|| Problem::usage("begin with `/step PROGRAM`"))?;
            stroll.go(if is_move { wish } else { "" }, context)
        })
    }

    fn misuse(&self, name: &str) -> Problem {
        let commands = self.commands();
        match commands.iter().find(|command| name_of(command) == name) {
            Some(command) => Problem::usage(format!("write `{}`", command.usage)),
            None => {
                Problem::unknown("command", name, &commands.iter().map(name_of).collect::<Vec<_>>())
            }
        }
    }

    fn load(&mut self, path: &Path) {
        self.context.transact(&mut self.session, false, |session, context| {
            let (source, note) = files::read(path)?;
            note.into_iter().for_each(|note| context.report(note));
            session.run(&source, context)
        });
    }

    fn help(&self) {
        let commands = self.commands();
        let width = commands.iter().map(|command| command.usage.chars().count()).max().unwrap_or(0);
        for ReplCommand { usage, help } in commands {
            console::line(format_args!("  {usage:width$}  {help}"));
        }
        console::line(KEYS);
    }
}

/// A path as it stands if there is such a file, and else as a shell would read it, which is how it is completed.
fn unquoted(path: &str) -> String {
    match shlex::split(path).as_deref() {
        Some([word]) if !Path::new(path).exists() => word.clone(),
        _ => path.to_owned(),
    }
}
