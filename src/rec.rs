//! Reads the `.rec` files of the Rewrite Engines Competition as Prosoft specifications.

use crate::prosoft::domains::truth;
use crate::prosoft::notation::FOREIGN;
use crate::prosoft::syntax::*;
use std::collections::HashSet;
use strachey_runtime::driver::{Context, Outcome};
use strachey_runtime::limits::guarded;
use strachey_runtime::prelude::*;

const SECTIONS: [&str; 7] = ["SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "END-SPEC"];
const SIGNS: [&str; 5] = ["REC-SPEC", "END-SPEC", "and-if", "->", "<>"];
/// The names that mean something in Prosoft whatever a specification says.
const TAKEN: [&str; 5] = ["true", "false", "error", "zero", "succ"];

/// A file and those that its header names, as one specification, and the terms to reduce in it.
pub fn read(source: &Source, context: &mut Context) -> Outcome<(Specification, Vec<Term<Expr>>)> {
    let mut whole = Whole::default();
    let name = whole.file(source, context)?;
    let Whole { sorts, operations, variables, equations, terms, .. } = whole;
    let declared = operations.iter().map(|o| o.name).collect();
    let known = variables.iter().map(|v| v.name).collect();
    equations
        .iter()
        .try_for_each(|e| check_names(crate::prosoft::domains::left_side(e), &declared, &known))?;
    let (includes, formals) = (Vec::new(), Vec::new());
    Ok((Specification { name, includes, formals, sorts, operations, variables, equations }, terms))
}

/// Prosoft would take an undeclared name in a pattern for a variable, but here it is a slip.
fn check_names(
    p: &Term<Expr>,
    operations: &HashSet<Name>,
    variables: &HashSet<Name>,
) -> Outcome<()> {
    match p.form() {
        Id(x) if !operations.contains(x) && !variables.contains(x) => Err(Problem::error(
            p.place(),
            format!("`{x}` is declared neither as an operation nor as a variable"),
        )),
        Apply(_, ps) => {
            ps.iter().try_for_each(|p| guarded(|| check_names(p, operations, variables)))
        }
        _ => Ok(()),
    }
}

#[derive(Default)]
struct Whole {
    /// The lower-cased names of the files that have been read.
    seen: HashSet<String>,
    sorts: Vec<Name>,
    operations: Vec<Operation>,
    variables: Vec<Variable>,
    equations: Vec<Term<Equation>>,
    terms: Vec<Term<Expr>>,
}

impl Whole {
    /// Adds a file, after those that it names, and gives the name in its header.
    fn file(&mut self, source: &Source, context: &mut Context) -> Outcome<Name> {
        let text = &mut Tokens::new(source);
        text.expect("REC-SPEC")?;
        let title = text.name("the name of the specification")?;
        self.seen.insert(title.as_str().to_lowercase());
        let has_imports = text.eat(":");
        while has_imports && text.in_section() {
            let other = text.name("the name of a specification")?;
            let file = other.as_str().to_lowercase();
            if self.seen.insert(file.clone()) {
                let source = context.read(&format!("{file}.rec"), other.place())?;
                guarded(|| self.file(&source, context))?;
            }
        }
        for section in SECTIONS {
            let present = section != "END-SPEC" && text.eat(section);
            while present && text.in_section() {
                match section {
                    "SORTS" => self.sorts.push(text.name("a sort")?),
                    "CONS" | "OPNS" => self.operations.push(text.operation()?),
                    "VARS" => self.variables.extend(text.variables()?),
                    "RULES" => self.equations.push(text.rule()?),
                    _ => self.terms.push(text.term()?),
                }
            }
        }
        text.expect("END-SPEC")?;
        if text.next.is_empty() { Ok(title) } else { text.unexpected("the end of the file") }
    }
}

struct Tokens<'a> {
    source: &'a Source,
    /// The next token, which is empty at the end.
    next: &'a str,
    start: usize,
    /// The offset after the last token taken.
    end: usize,
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '"')
}

impl<'a> Tokens<'a> {
    fn new(source: &'a Source) -> Self {
        let mut tokens = Tokens { source, next: "", start: 0, end: 0 };
        tokens.advance();
        tokens
    }

    fn advance(&mut self) {
        self.end = self.start + self.next.len();
        let mut rest = self.source.text()[self.end..].trim_start();
        while rest.starts_with('#') {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        let length = match SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
            Some(sign) => sign.len(),
            None if rest.starts_with(is_name_character) => {
                rest.find(|c| !is_name_character(c)).unwrap_or(rest.len())
            }
            None => rest.chars().next().map_or(0, char::len_utf8),
        };
        (self.start, self.next) = (self.source.text().len() - rest.len(), &rest[..length]);
    }

    fn in_section(&self) -> bool {
        !self.next.is_empty() && !SECTIONS.contains(&self.next)
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.next == token;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: &str) -> Outcome<()> {
        if self.eat(token) { Ok(()) } else { self.unexpected(&format!("`{token}`")) }
    }

    fn unexpected<T>(&self, wanted: &str) -> Outcome<T> {
        let found = match self.next {
            "" => "the end of the file".to_owned(),
            token => format!("`{}`", token.abridged(40)),
        };
        let place = self.source.place(self.start..self.start + self.next.len());
        Err(Problem::usage(format!("expected {wanted}, found {found}")).at(place))
    }

    fn place_from(&self, start: usize) -> Place {
        self.source.place(start..self.end)
    }

    fn name(&mut self, what: &str) -> Outcome<Name> {
        let (start, word) = (self.start, self.next);
        if !self.in_section() || !word.chars().all(is_name_character) {
            return self.unexpected(what);
        }
        self.advance();
        Ok(name(word).at(self.place_from(start)))
    }

    /// The name of an operation or variable, changed invisibly if Prosoft would read a meaning or a mixfix form into it.
    fn symbol(&mut self, what: &str) -> Outcome<Name> {
        let x = self.name(what)?;
        let word = x.as_str();
        let is_taken = TAKEN.contains(&word) || word.starts_with('_') || word.ends_with('_');
        Ok(if is_taken { name(&format!("{word}{FOREIGN}")).at(x.place()) } else { x })
    }

    fn operation(&mut self) -> Outcome<Operation> {
        let name = self.symbol("an operation")?;
        self.expect(":")?;
        let mut domain = Vec::new();
        while !self.eat("->") {
            domain.push(Sort(self.name("a sort or `->`")?));
        }
        Ok(Operation { name, domain, range: Sort(self.name("a sort")?), precedence: None })
    }

    fn variables(&mut self) -> Outcome<Vec<Variable>> {
        let mut names = vec![self.symbol("a variable")?];
        while !self.eat(":") {
            names.push(self.symbol("a variable or `:`")?);
        }
        let sort = self.name("a sort")?;
        Ok(names.into_iter().map(|name| Variable { name, sort: Sort(sort) }).collect())
    }

    fn rule(&mut self) -> Outcome<Term<Equation>> {
        let (start, left) = (self.start, self.term()?);
        self.expect("->")?;
        let right = self.term()?;
        let rule = if self.eat("if") {
            Conditional(left, right, self.conditions()?)
        } else {
            Direct(left, right)
        };
        Ok(Term::at(self.place_from(start), rule))
    }

    fn conditions(&mut self) -> Outcome<Term<Expr>> {
        let (start, left) = (self.start, self.term()?);
        let compare = match self.next {
            "=" => Equals,
            "<>" => NotEquals,
            _ => return self.unexpected("`=` or `<>`"),
        };
        self.advance();
        let first = compare(left, self.term()?);
        let first = Term::at(self.place_from(start), first);
        if !self.eat("and-if") {
            return Ok(first);
        }
        let others = guarded(|| self.conditions())?;
        Ok(Term::at(self.place_from(start), If(first, others, term(truth(false)))))
    }

    fn term(&mut self) -> Outcome<Term<Expr>> {
        let (start, op) = (self.start, self.symbol("a term")?);
        let mut args = Vec::new();
        while self.eat(if args.is_empty() { "(" } else { "," }) {
            args.push(guarded(|| self.term())?);
        }
        if !args.is_empty() && !self.eat(")") {
            return self.unexpected("`,` or `)`");
        }
        Ok(Term::at(self.place_from(start), if args.is_empty() { Id(op) } else { Apply(op, args) }))
    }
}
