//! Sheets: a language with a session, in which each line defines a name, or prints a sum.

use crate::tally::{Sum, sum};
use strachey_runtime::driver::{Context, Outcome, ReplCommand, Session};
use strachey_runtime::prelude::*;

#[syntax]
enum Row {
    #[form("{0} = {1}")]
    Define(Name, Term<Sum>),
    #[form("/read {0}")]
    Read(Text),
    #[form("ask {0}")]
    Ask(Name),
    #[form("spin")]
    Spin,
    Print(Term<Sum>),
}

#[derive(Clone, Default)]
struct Sheet(Map<Name, Int>);

impl Session for Sheet {
    fn run(&mut self, source: &Source, context: &mut Context) -> Outcome<()> {
        for row in parse::<Vec<Term<Row>>>(source)? {
            match row.form() {
                Define(x, e) => self.0 = self.0.bind(x, context.evaluate(|| sum(e, &self.0))??),
                Read(path) => self.run(&context.read(path.as_str(), row.place())?, context)?,
                Ask(x) => {
                    if let Some(reply) = context.ask(&format!("{x}? ")) {
                        self.0 = self.0.bind(x, parse::<Int>(&reply)?);
                    }
                }
                Spin => {
                    context.print("spinning")?;
                    context.evaluate(|| {
                        loop {
                            strachey_runtime::limits::step()
                        }
                    })?
                }
                Print(e) => {
                    let value = context.evaluate(|| sum(e, &self.0))??;
                    context.print(if context.extension(source) == "owed" {
                        -value
                    } else {
                        value
                    })?
                }
            }
        }
        Ok(())
    }

    fn check(&mut self, source: &Source, _: &mut Context) -> Outcome<()> {
        Ok(parse::<Vec<Row>>(source).map(drop)?)
    }

    fn commands(&self) -> &[ReplCommand] {
        &[ReplCommand { usage: "/read FILE", help: "run the rows of a file" }]
    }

    fn completions(&self) -> Vec<String> {
        self.0.keys().map(Name::to_string).collect()
    }

    fn prompt(&self) -> Option<String> {
        Some(format!("sheet {}", self.0.len()))
    }
}

pub fn language() -> Language {
    Language::new("sheet", "Sheets").extension("sheet").extension("owed").session(Sheet::default)
}
