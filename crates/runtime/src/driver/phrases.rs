//! The session of a language whose programs are whole phrases.

use super::session::{no_steps, nothing_to_draw};
use super::{Answer, Context, Inputs, Language, Outcome, Problem, Session};
use crate::graph::Space;
use crate::syntax::grammar::{Element, Sort};
use crate::syntax::{Phrase, SyntaxError, highlight, parse, quote};
use crate::{Source, Token};
use std::rc::Rc;

type Evaluator<P, T> = Box<dyn Fn(&P, &Inputs) -> Outcome<T>>;
type Check<P> = Box<dyn Fn(&P) -> Vec<Problem>>;

/// A language under description, whose programs are phrases `P`. Finish it with `.into()`.
pub struct Phrases<P> {
    language: Language,
    meanings: Vec<(&'static str, Evaluator<P, Answer>)>,
    steps: Vec<(&'static str, Evaluator<P, Space>)>,
    checks: Vec<Check<P>>,
    drawing: Option<Evaluator<P, Vec<String>>>,
}

impl<P: Phrase> Phrases<P> {
    pub(super) fn new(language: Language) -> Self {
        Phrases {
            language,
            meanings: Vec::new(),
            steps: Vec::new(),
            checks: Vec::new(),
            drawing: None,
        }
    }

    /// Adds a semantics, which gives an [`Answer`] or any value that can be shown. The first is the default.
    pub fn by<A: Into<Answer>>(
        mut self,
        name: &'static str,
        meaning: impl Fn(&P, &Inputs) -> Outcome<A> + 'static,
    ) -> Self {
        self.language = self.language.semantics(name);
        self.meanings.push((name, Box::new(move |p, inputs| meaning(p, inputs).map(Into::into))));
        self
    }

    /// Names the step of the semantics that was added last, for `graph` and `/step`.
    ///
    /// ```text
    /// .steps(|c, inputs| Ok(step::transitions(c, &inputs.map()?).ending(|(c, s)| finish(c, s))))
    /// ```
    pub fn steps(mut self, steps: impl Fn(&P, &Inputs) -> Outcome<Space> + 'static) -> Self {
        self.steps.push((self.meanings.last().map_or("", |(name, _)| name), Box::new(steps)));
        self
    }

    /// Adds a static check, which gives problems or ⊥s: a `Vec` of them, or the `.err()` of a judgment.
    /// A program with an error is not run.
    pub fn check<I: IntoIterator<Item: Into<Problem>>>(
        mut self,
        check: impl Fn(&P) -> I + 'static,
    ) -> Self {
        self.checks.push(Box::new(move |p| check(p).into_iter().map(Into::into).collect()));
        self
    }

    /// Says how to draw a program, as SVG documents.
    pub fn draw(self, draw: impl Fn(&P, &Inputs) -> Outcome<Vec<String>> + 'static) -> Self {
        Phrases { drawing: Some(Box::new(draw)), ..self }
    }

    fn all_taken(&self, inputs: &Inputs) -> Outcome<()> {
        let ignored = |name| {
            Err(Problem::usage(format!(
                "`{name}` is set, but {} takes no inputs",
                self.language.title
            )))
        };
        inputs.ignored().map_or(Ok(()), ignored)
    }

    /// Parses a program, and reports its static problems. There is none if one of them is an error.
    fn admit(&self, source: &Source, context: &mut Context) -> Outcome<Option<P>> {
        let program = parse(source)?;
        let mut admitted = true;
        for problem in self.checks.iter().flat_map(|check| check(&program)) {
            admitted &= !problem.is_error();
            context.report(problem);
        }
        Ok(admitted.then_some(program))
    }
}

impl<P: Phrase> From<Phrases<P>> for Language {
    fn from(phrases: Phrases<P>) -> Self {
        let phrases = Rc::new(phrases);
        phrases.language.clone().session(move || phrases.clone())
    }
}

impl<P: Phrase> Session for Rc<Phrases<P>> {
    fn run(&mut self, source: &Source, context: &mut Context) -> Outcome<()> {
        let Some(program) = self.admit(source, context)? else { return Ok(()) };
        let (title, inputs) = (self.language.title, context.inputs());
        let Some((_, meaning)) =
            self.meanings.iter().find(|(name, _)| *name == context.semantics())
        else {
            return Err(Problem::usage(format!("{title} has no semantics to run by")));
        };
        let answer = context.evaluate(|| meaning(&program, &inputs))??;
        self.all_taken(&inputs)?;
        context.print(answer)
    }

    fn check(&mut self, source: &Source, context: &mut Context) -> Outcome<()> {
        self.admit(source, context).map(drop)
    }

    fn draw(&mut self, source: &Source, context: &mut Context) -> Outcome<Vec<String>> {
        let drawing = self.drawing.as_ref().ok_or_else(nothing_to_draw)?;
        let Some(program) = self.admit(source, context)? else { return Ok(Vec::new()) };
        let inputs = context.inputs();
        context.evaluate(|| drawing(&program, &inputs))?
    }

    fn steps(&mut self, source: &Source, context: &mut Context) -> Outcome<Option<Space>> {
        let chosen = self.steps.iter().find(|(name, _)| *name == context.semantics());
        let Some((_, steps)) = chosen.or(self.steps.first().filter(|_| !context.is_chosen)) else {
            let names: Vec<&str> = self.steps.iter().map(|(name, _)| *name).collect();
            let other =
                Problem::usage(format!("the semantics `{}` has no steps", context.semantics()));
            return Err(if names.is_empty() {
                no_steps()
            } else {
                other.hint(format!("these have: {}", names.join(", ")))
            });
        };
        let Some(program) = self.admit(source, context)? else { return Ok(None) };
        let inputs = context.inputs();
        let space = context.limits.run(|| steps(&program, &inputs))??;
        self.all_taken(&inputs).map(|()| Some(space))
    }

    fn completions(&self) -> Vec<String> {
        let (mut words, mut waiting, mut seen) = (Vec::new(), vec![P::sort()], Vec::new());
        while let Some(sort) = waiting.pop() {
            if let Sort::Category(category) = sort
                && !seen.contains(&sort)
            {
                seen.push(sort);
                for form in category.forms {
                    form.spellings.iter().for_each(|spelling| add_words(spelling, &mut words));
                    waiting.extend(form.fields.iter().map(|field| (field.sort)()));
                }
            }
        }
        words
    }

    fn is_incomplete(&self, entry: &Source) -> bool {
        parse::<P>(entry).is_err_and(|error| error.incomplete)
    }

    fn highlight(&self, text: &str) -> Vec<Token> {
        highlight::<P>(text)
    }

    fn quote(&self, phrase: &Source) -> Result<Vec<Token>, SyntaxError> {
        quote::<P>(phrase)
    }
}

fn add_words(elements: &[Element], words: &mut Vec<String>) {
    for element in elements {
        match element {
            Element::Token(word) if word.starts_with(char::is_alphabetic) => {
                words.push((*word).to_owned())
            }
            Element::Optional(inside) => add_words(inside, words),
            _ => {}
        }
    }
}
