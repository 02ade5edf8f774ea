//! Runs one example or quotation of the book, and keeps all that it gives.

use super::context::Tracing;
use super::language::find;
use super::options::ExampleArguments;
use super::{Context, Language, Outcome, Problem, Severity, files, graphs, message};
use crate::trace::{self, Bounds};
use crate::watch::{Recording, is_mutating};
use crate::{Source, Token};
use serde_json::json;
use std::io::{self, Write};

/// A page cannot show a larger derivation.
const NODES: usize = 2000;
/// Nor a larger graph.
const STATES: usize = 500;

#[derive(Clone, Default, serde::Deserialize)]
#[serde(default)]
pub(super) struct Request {
    pub language: String,
    pub command: String,
    pub args: Vec<String>,
    pub preamble: String,
    pub text: String,
}

#[derive(Default)]
pub(super) struct Reply {
    pub status: u8,
    /// What a result block holds.
    pub text: String,
    /// What the command would write to standard error.
    pub message: String,
    pub tokens: Vec<Token>,
    pub trace: Option<(Recording, Bounds)>,
    pub svg: Vec<String>,
}

impl From<Problem> for Reply {
    fn from(problem: Problem) -> Self {
        Reply {
            status: problem.severity.status(),
            text: problem.headline(),
            message: message::render(&problem, false) + "\n",
            ..Reply::default()
        }
    }
}

impl Reply {
    /// Writes it as the JSON that the book reads.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Reply { status, text, message, tokens, trace, svg } = self;
        write!(out, "{{\"status\":{status},\"text\":{},", json!(text))?;
        write!(out, "\"message\":{},\"tokens\":{},", json!(message), json!(tokens))?;
        write!(out, "\"svg\":{},\"derivation\":[", json!(svg))?;
        let truncated = match trace {
            Some((recording, bounds)) => trace::write_for_book(out, recording, *bounds)?,
            None => false,
        };
        write!(out, "],\"truncated\":{truncated}}}")
    }
}

impl Request {
    pub fn answer(&self, languages: &[Language], sandbox: bool) -> Reply {
        let answer = || self.try_answer(languages, sandbox);
        // The book's examples are tests, but what a reader types is not.
        let reply = if sandbox { answer() } else { crate::search::testing(true, answer) };
        reply.unwrap_or_else(Reply::from)
    }

    fn try_answer(&self, languages: &[Language], sandbox: bool) -> Outcome<Reply> {
        let arguments = ExampleArguments::read(&self.args)?;
        let language = find(languages, &self.language)?;
        let mut context = Context::new(language, &self.language, &arguments.settings)?;
        (context.keeps_answers, context.keeps_problems) = (true, true);
        if sandbox {
            context.enter_sandbox();
        }
        let Bounds { nodes, width } = arguments.bounds;
        let bounds = Bounds { nodes: nodes.min(NODES), width: width.min(NODES) };
        let (states, mut reply) =
            (arguments.states.unwrap_or(graphs::DRAWN).min(STATES), Reply::default());
        let done =
            context.guard(false, |context| self.perform(context, bounds, states, &mut reply));
        done.unwrap_or_else(|problem| context.report(problem));
        let Context { kept, status, tracing, .. } = context;
        let rendered = kept.problems.iter().map(|problem| message::render(problem, false) + "\n");
        (reply.status, reply.text, reply.message) = (status, kept.text(), rendered.collect());
        if self.command == "check" {
            reply.text = kept.problems.iter().map(Problem::headline).collect();
        }
        reply.trace = tracing.map(|_| (kept.recording, bounds));
        if self.command == "run" && status == Severity::Error.status() && !is_mutating() {
            let traced = Request { command: "trace".to_owned(), ..self.clone() }
                .try_answer(languages, sandbox)?;
            reply.trace = traced.trace.filter(|(recording, _)| {
                recording.roots.last().is_some_and(|root| root.has_failed())
            });
        }
        Ok(reply)
    }

    fn perform(
        &self,
        context: &mut Context,
        bounds: Bounds,
        states: usize,
        reply: &mut Reply,
    ) -> Outcome<()> {
        let mut session = context.language.start()?;
        let source =
            Source::new("example", files::normalised(&[&*self.preamble, &self.text].concat()));
        reply.tokens = session.highlight(&self.text);
        match &*self.command {
            "run" => session.run(&source, context),
            "trace" => {
                context.tracing =
                    Some(Tracing { detail: session.detail(), bounds, at_once: false });
                session.run(&source, context)
            }
            "graph" => {
                let Some(graph) = graphs::explore(&mut *session, &source, context, states)? else {
                    return Ok(());
                };
                // No test looks at the picture, and a mutant's may take minutes to lay out.
                reply.svg.extend((!is_mutating()).then(|| graph.svg(bounds.width)));
                context.print(super::Answer::lines(graph.summary(bounds.width)))
            }
            "check" => session.check(&source, context),
            "draw" => session.draw(&source, context).map(|svg| reply.svg = svg),
            "quote" => Ok(session.quote(&source).map(|tokens| reply.tokens = tokens)?),
            other => Err(Problem::unknown(
                "command",
                other,
                &["run", "trace", "check", "draw", "graph", "quote"],
            )),
        }
    }
}
