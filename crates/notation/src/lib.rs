//! Parses and checks Strachey's declarations of syntax, domains, functions, rules and properties.
//!
//! The macros compile this model and the weaver typesets it, so both see one meaning. Every parser
//! here gives a single [`syn::Error`] that points at the mistake and says what to write.

#![warn(missing_docs)]

mod binders;
mod collection;
mod coverage;
mod definition;
mod domain;
mod form;
mod function;
mod names;
mod options;
mod property;
mod rules;
mod shape;
mod subsets;
mod syntax;
mod template;
mod variables;

pub use collection::{Collection, Entry, Failure, Matches, Qualifier};
pub use coverage::{Gap, uncovered};
pub use definition::Definition;
pub use domain::{Domain, DomainBody, Summand};
pub use form::{Element, Repetition, Slot};
pub use function::{Clause, Clauses, Function, Parameter, Role};
pub use names::NameSort;
pub use options::{Associativity, Level};
pub use property::{Property, Quantified};
pub use rules::{
    Access, Analysis, Component, Conclusion, EACH, Each, Facts, ForEach, Judgment, Label,
    Membership, Nature, Operand, Passing, Pattern, Premise, Relation, Rule, Rules, Segment,
    Threaded, as_written, item_of, list_of, polarity,
};
pub use shape::{Field, Shape, member_name, type_argument, type_name, without_handles};
pub use subsets::Subset;
pub use syntax::{Category, Form, Lexical};
pub use template::{Piece, Template};
pub use variables::{bound_variables, free_variables, is_variable, ranges};
