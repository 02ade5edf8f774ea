//! The values that `--set` gives to a program.

use super::{Outcome, Problem};
use crate::syntax::binding::{Atom, Sorted};
use crate::syntax::grammar::{Shape, Sort};
use crate::syntax::{Parser, Phrase, Tree, parse};
use crate::{Map, Name, Source, name};
use std::cell::Cell;

/// The pairs given by `--set NAME=VALUE`, and in the REPL by `/set` and by the last state printed.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    entries: Vec<Given>,
    consulted: Cell<bool>,
}

#[derive(Clone, Debug)]
struct Given {
    name: Name,
    value: Source,
    /// It comes from an earlier answer, not from the user.
    carried: bool,
}

impl Inputs {
    /// Every input, parsed as a `T`. An `Int` may be negative.
    pub fn map<T: Phrase + Clone>(&self) -> Outcome<Map<Name, T>> {
        self.sources().map(|(name, value)| Ok((name, read(name, value)?))).collect()
    }

    /// The same, for variables of a declared sort of names.
    pub fn store<X: Sorted, T: Phrase + Clone>(&self) -> Outcome<Map<X, T>> {
        let variable = |name: Name| X::from_tree(&Tree::Atom(Atom::new(X::names(), name)));
        Ok(self.map::<T>()?.iter().map(|(name, value)| (variable(*name), value.clone())).collect())
    }

    /// One input, if it was given, parsed as a `T`.
    pub fn get<T: Phrase>(&self, name: &str) -> Outcome<Option<T>> {
        let given = self.sources().find(|(given, _)| *given == name);
        given.map(|(name, value)| read(name, value)).transpose()
    }

    /// Every input with its text.
    pub fn sources(&self) -> impl Iterator<Item = (Name, &Source)> {
        self.consulted.set(true);
        self.entries.iter().map(|entry| (entry.name, &entry.value))
    }

    /// The same inputs, or a usage error if one has another name than these.
    pub fn only(&self, names: &[&str]) -> Outcome<&Self> {
        match self.sources().find(|(name, _)| !names.contains(&name.as_str())) {
            Some((name, _)) => Err(Problem::unknown("input", name.as_str(), names)),
            None => Ok(self),
        }
    }

    /// Adds an input written `NAME=VALUE`.
    pub(super) fn set(&mut self, pair: &str) -> Outcome<()> {
        let is_name = |name: &str| {
            name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && !name.contains(char::is_whitespace)
        };
        match pair.split_once('=') {
            Some((name, value)) if is_name(name.trim()) => {
                self.insert(name.trim(), value.trim(), false);
                Ok(())
            }
            _ => Err(Problem::usage(format!("`{pair}` does not set an input"))
                .hint("write NAME=VALUE, as in `x=3`")),
        }
    }

    pub(super) fn unset(&mut self, variable: &str) -> Outcome<()> {
        let names: Vec<&str> = self.entries.iter().map(|entry| entry.name.as_str()).collect();
        let at = names.iter().position(|name| *name == variable);
        self.entries.remove(at.ok_or_else(|| Problem::unknown("input", variable, &names))?);
        Ok(())
    }

    pub(super) fn insert(&mut self, variable: &str, value: &str, carried: bool) {
        let name = name(variable);
        let entry = Given { name, value: Source::new(format!("<input {name}>"), value), carried };
        match self.entries.iter_mut().find(|entry| entry.name == name) {
            Some(old) => *old = entry,
            None => self.entries.push(entry),
        }
    }

    /// An input from the user, if the language looked at none.
    pub(super) fn ignored(&self) -> Option<Name> {
        let given = self.entries.iter().find(|entry| !entry.carried);
        given.filter(|_| !self.consulted.get()).map(|entry| entry.name)
    }
}

fn read<T: Phrase>(name: Name, value: &Source) -> Outcome<T> {
    let phrase = if (T::sort(), T::SHAPE) == (Sort::Int, Shape::One) {
        Parser::new::<T>(value).whole(|parser| {
            let negative = matches!(parser.peek().text, "-" | "−");
            if negative {
                parser.take();
            }
            let magnitude = parser.number()?;
            Some(T::from_tree(&Tree::Int(if negative { -magnitude } else { magnitude })))
        })
    } else {
        parse(value)
    };
    phrase.map_err(|error| {
        Problem::usage(format!("in the value of `{name}`: {}", error.message)).at(error.place)
    })
}
