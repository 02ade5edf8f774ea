//! The command line and the REPL, which alone use the terminal's libraries.

mod arguments;
mod batch;
mod editor;
mod mutants;
mod progress;
mod repl;
mod report;
mod stroll;
mod suite;

use crate::driver::context::{Tracing, truncated};
use crate::driver::language::find;
use crate::driver::options::Settings;
use crate::driver::{Context, Language, Outcome, Problem, console, graphs, message};
use crate::limits::on_large_stack;
use crate::trace::{self, Bounds};
use arguments::{Action, CommandLine, GraphFormat, Programs, TraceFormat};
use batch::{Batch, batches, status};
use clap::FromArgMatches;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use suite::Suite;

/// The whole of a prototype's `main`: reads the command line, and does what it asks.
pub fn main(version: &'static str, languages: Vec<Language>) -> ExitCode {
    let command = || arguments::command(version, &languages);
    let arguments = CommandLine::from_arg_matches(&command().get_matches());
    let status = match arguments.unwrap_or_else(|error| error.exit()).command {
        Action::Run { programs, settings, json } => run(&languages, &programs, &settings, json),
        Action::Trace { programs, settings, format, json, size } => {
            let format = if json { TraceFormat::Json } else { format };
            trace(&languages, &programs, &settings, format, size.bounds())
        }
        Action::Graph { programs, settings, format, size, width } => {
            graph(&languages, &programs, &settings, format, size.states, width)
        }
        Action::Check { programs, json } => check(&languages, &programs, json),
        Action::Draw { programs, settings, out } => {
            draw(&languages, &programs, &settings, out.as_deref())
        }
        Action::Test { language, cases, seconds, seed, only, mutants: false } => {
            Suite { language: language.as_deref(), only: only.as_deref(), cases, seconds, seed }
                .run(&languages)
        }
        Action::Test { language, cases, seed, only, mutants: true, .. } => {
            mutants::run(&languages, language.as_deref(), only.as_deref(), cases, seed)
        }
        Action::Repl { language, files, settings, size } => {
            let called = language.as_deref().map_or_else(|| only_language(&languages), Ok);
            called.and_then(|called| {
                repl::run(find(&languages, called)?, called, &files, &settings, size.bounds())
            })
        }
        Action::List => Ok(list(&languages)),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), arguments::program_name(), &mut script);
            console::write(|out| out.write_all(&script));
            Ok(0)
        }
        Action::Report => on_large_stack(|| report::answer(&languages)),
    };
    ExitCode::from(status.unwrap_or_else(|problem| {
        console::complain(&problem);
        problem.severity.status()
    }))
}

fn only_language(languages: &[Language]) -> Outcome<&str> {
    let names: Vec<&str> = languages.iter().map(Language::name).collect();
    let [only] = names[..] else {
        return Err(
            Problem::usage("name a language").hint(format!("choose from: {}", names.join(", ")))
        );
    };
    Ok(only)
}

fn run(
    languages: &[Language],
    programs: &Programs,
    settings: &Settings,
    json: bool,
) -> Outcome<u8> {
    let mut batches = batches(languages, programs, settings)?;
    for batch in &mut batches {
        (batch.context.keeps_answers, batch.context.keeps_problems) = (json, json);
        if !json {
            batch.context.limits.on_exceeded = Some(|limit| console::fail(&limit.clone().into()));
        }
        if !batch.each(false, |session, source, context| session.run(source, context)) {
            break;
        }
    }
    if json {
        print_json(&batches);
    }
    Ok(status(&batches))
}

fn check(languages: &[Language], programs: &Programs, json: bool) -> Outcome<u8> {
    let mut batches = batches(languages, programs, &Settings::default())?;
    for Batch { context, programs } in &mut batches {
        context.keeps_problems = json;
        let mut session = context.guard(true, |context| context.language.start())?;
        for program in programs {
            context.transact(&mut session, true, |session, context| {
                session.check(&program.read(context)?, context)
            });
        }
    }
    if json {
        print_json(&batches);
    }
    Ok(status(&batches))
}

fn print_json(batches: &[Batch]) {
    let kept = || batches.iter().map(|batch| &batch.context.kept);
    let answers = || kept().flat_map(|kept| &kept.answers);
    let bindings = answers().flat_map(|answer| &answer.bindings);
    console::line(json!({
        "status": status(batches),
        "results": answers().flat_map(|answer| &answer.lines).collect::<Vec<_>>(),
        "state": bindings.map(|(name, value)| (name, value.as_str())).collect::<Value>(),
        "problems": kept().flat_map(|kept| &kept.problems).map(message::to_json).collect::<Value>(),
    }));
    kept().flat_map(|kept| &kept.problems).for_each(console::complain);
}

fn trace(
    languages: &[Language],
    programs: &Programs,
    settings: &Settings,
    format: TraceFormat,
    bounds: Bounds,
) -> Outcome<u8> {
    let mut batches = batches(languages, programs, settings)?;
    let [batch] = &mut batches[..] else {
        return Err(Problem::usage("the programs of one trace must be of one language"));
    };
    let at_once = format == TraceFormat::Text;
    (batch.context.keeps_answers, batch.context.keeps_problems) = (!at_once, !at_once);
    batch.each(false, |session, source, context| {
        context.tracing = Some(Tracing { detail: session.detail(), bounds, at_once });
        session.run(source, context)
    });
    let Context { kept, status, language, semantics, .. } = &batch.context;
    let evaluated = *status != 2 || !kept.recording.roots.is_empty();
    let mut title = format!("{} {semantics}", language.title).trim_end().to_owned();
    if let Some(path) = programs.files.last() {
        title = format!("{}: {title}", path.display());
    }
    let document =
        trace::Document { title: &title, result: &kept.text(), recording: &kept.recording, bounds };
    if evaluated {
        console::write(|out| {
            on_large_stack(|| match format {
                TraceFormat::Text => Ok(()),
                TraceFormat::Json => document.write_json(out),
                TraceFormat::Html => document.write_html(out),
                TraceFormat::Latex => document.write_latex(out),
            })
        });
    }
    if kept.recording.truncated {
        console::complain(&truncated(bounds.nodes));
    }
    kept.problems.iter().for_each(console::complain);
    Ok(*status)
}

fn graph(
    languages: &[Language],
    programs: &Programs,
    settings: &Settings,
    format: GraphFormat,
    states: Option<usize>,
    width: usize,
) -> Outcome<u8> {
    let most =
        states.unwrap_or(if format == GraphFormat::Svg { graphs::DRAWN } else { graphs::LISTED });
    let mut batches = batches(languages, programs, settings)?;
    for batch in &mut batches {
        let is_done = batch.each(false, |session, source, context| {
            let Some(graph) = graphs::explore(session, source, context, most)? else {
                return Ok(());
            };
            console::write(|out| match format {
                GraphFormat::Svg => out.write_all(graph.svg(width).as_bytes()),
                GraphFormat::Dot => graph.write_dot(out, width),
                GraphFormat::Json => graph.write_json(out, width),
            });
            // The process is about to end, and freeing a large graph takes time.
            std::mem::forget(graph);
            Ok(())
        });
        if !is_done {
            break;
        }
    }
    Ok(status(&batches))
}

fn draw(
    languages: &[Language],
    programs: &Programs,
    settings: &Settings,
    out: Option<&Path>,
) -> Outcome<u8> {
    let mut pictures = Vec::new();
    for mut batch in batches(languages, programs, settings)? {
        let drawn = batch.each(false, |session, source, context| {
            session.draw(source, context).map(|more| pictures.extend(more))
        });
        if !drawn {
            return Ok(batch.context.status);
        }
    }
    if pictures.is_empty() {
        return Err(Problem::error(crate::Place::NONE, "there is nothing to draw in this program"));
    }
    let Some(out) = out else {
        pictures.iter().for_each(|picture| console::line(picture.trim_end()));
        return Ok(0);
    };
    for (number, picture) in pictures.iter().enumerate() {
        let path = if pictures.len() == 1 { out.to_owned() } else { numbered(out, number + 1) };
        let is_program = |file: &PathBuf| {
            file.canonicalize().is_ok_and(|file| path.canonicalize().is_ok_and(|path| path == file))
        };
        if programs.files.iter().any(is_program) {
            return Err(Problem::usage(format!("{} is the program itself", path.display())));
        }
        std::fs::write(&path, picture)
            .map_err(|error| Problem::usage(format!("cannot write {}: {error}", path.display())))?;
        console::line(path.display());
    }
    Ok(0)
}

fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}.svg"));
    path.with_file_name(name)
}

fn list(languages: &[Language]) -> u8 {
    let row = |language: &Language| {
        let extensions: Vec<String> = language.extensions.iter().map(|e| format!(".{e}")).collect();
        let (name, title) = (language.name.to_owned(), language.title.to_owned());
        [name, title, extensions.join(" "), language.semantics.join(", ")]
    };
    let rows: Vec<[String; 4]> = languages.iter().map(row).collect();
    let [a, b, c] =
        [0, 1, 2].map(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    for [name, title, extensions, semantics] in &rows {
        console::line(format!("{name:a$}  {title:b$}  {extensions:c$}  {semantics}").trim_end());
    }
    0
}
