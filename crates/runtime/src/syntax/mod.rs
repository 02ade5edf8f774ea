//! Parsing, printing, generating and substituting for every `#[syntax]` category.
//!
//! The macro emits only a table of forms and conversions to and from one untyped [`Tree`]. All
//! else is written once, here, against those tables.

#[doc(hidden)]
pub mod binding;
#[doc(hidden)]
pub mod context;
pub(crate) mod drawing;
mod error;
mod general;
#[doc(hidden)]
pub mod grammar;
mod handle;
mod leaves;
mod lexer;
#[doc(hidden)]
pub mod lint;
mod literals;
mod memo;
mod parser;
mod pattern;
mod pratt;
mod printer;
mod proof;
mod spelling;
#[cfg(test)]
mod tests;
mod tree;

pub use binding::{Replacement, Variable};
pub(crate) use drawing::generate;
pub use error::SyntaxError;
pub use lexer::{Lexeme, highlight};
pub use parser::Parser;
#[doc(hidden)]
pub use printer::show;
pub use tree::Phrase;
#[doc(hidden)]
pub use tree::{Tree, shallow};

use crate::{Printer, Source, Token};

/// Parses the whole of a source as one phrase.
pub fn parse<T: Phrase>(source: &Source) -> Result<T, SyntaxError> {
    Parser::new::<T>(source).complete(T::sort(), T::SHAPE).map(|tree| T::from_tree(&tree))
}

/// Reads one phrase of a type, or one item if that is a list.
pub(crate) fn item<T: Phrase>(text: &str) -> Option<Tree> {
    Parser::new::<T>(&Source::passing(text.to_owned()))
        .complete(T::sort(), grammar::Shape::One)
        .ok()
}

/// Prints a phrase and parses the text again.
pub fn reparsed<T: Phrase + crate::Show>(phrase: &T) -> Result<T, SyntaxError> {
    parse(&Source::new("the printed phrase", phrase.printed()))
}

/// Parses a source as a `T`, or else as any category that `T` is made of, and prints it back as tokens.
pub fn quote<T: Phrase>(source: &Source) -> Result<Vec<Token>, SyntaxError> {
    let read = |sort| Parser::new::<T>(source).complete(sort, grammar::Shape::One);
    let tree = read(T::sort()).or_else(|error| {
        let mut categories = grammar::reachable(T::sort()).into_iter();
        categories.find_map(|category| read(grammar::Sort::Category(category)).ok()).ok_or(error)
    })?;
    let mut out = Printer::new().with_tokens();
    printer::print(&tree, &mut out);
    Ok(out.into_tokens())
}
