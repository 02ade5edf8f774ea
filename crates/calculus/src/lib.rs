//! Lowers the Rust of a book to a small typed language, which is all that back ends read.
//!
//! [`Program::new`] reads the declarations of every chapter and resolves their names as rustc does.
//! [`Program::lower`] then gives one chapter's [`Item`]s, in which every expression has a type and all that
//! happens to ⊥ is a node of its own. Nothing is guessed: what is not understood is a [`Refusal`].
//!
//! ```
//! use strachey_calculus::{Body, Node, Program};
//!
//! let text = "```rust\nfn half(n: &Int) -> Lifted<Int> { Ok(n.quotient(int(2))?) }\n```\n";
//! let book = strachey_chapters::Book::from_files("semantics", [("a.md", text)]);
//! let program = Program::new(&[&book.chapters[0]]);
//! let items = program.lower(0, &book.chapters[0]).items;
//! let Body::Function(clauses) = &items[0].body else { panic!() };
//! let Node::Construct(_, fields) = &clauses[0].as_ref().unwrap().body.node else { panic!() };
//! assert!(matches!(fields[0].node, Node::Strict(..)));
//! ```

#![warn(missing_docs)]

mod declare;
mod expr;
mod finish;
mod item;
mod lower;
mod names;
mod primitives;
mod program;
mod read;
mod refusal;
mod site;
mod types;
mod unify;
mod walk;

pub use expr::{
    Arm, Entry, Exit, Expr, Indexed, Literal, Matcher, Node, Pattern, Qualifier, Quantifier,
    Segment, Tag, Variable,
};
pub use item::{
    Alternative, Body, Claim, Clause, Each, Item, Iteration, Judgment, Local, Lowered, Premise,
    Proposition, Rule, Supplied,
};
pub use primitives::{Notation, Primitive};
pub use program::{
    Binders, Choice, Component, Constructor, Declaration, Function, Generic, Id, Kind, Meaning,
    Program, Relation, Spelling, Subset, Writing,
};
pub use refusal::Refusal;
pub use site::Site;
pub use strachey_notation::{
    Access, Associativity, Element, Level, Operand, Piece, Repetition, Role, Template,
};
pub use types::{Family, Head, Type};
pub use walk::{Effects, Repeated, Uses};

/// The stack that the deepest chapter takes. Threads that have this much are spared making one for each chapter.
pub const STACK: usize = 256 << 20;

fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK / 4 * 3, STACK, work)
}
