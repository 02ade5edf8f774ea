//! What a Strachey prototype runs on: domains and terms, parsing and printing, derivations,
//! limits, random testing, and the driver that gives it a command line and a REPL.
//!
//! A chapter begins with `use strachey_runtime::prelude::*;`.

#![warn(missing_docs)]
// Much is there for the commands alone.
#![cfg_attr(not(terminal), allow(dead_code, unused_imports))]

// The macros name this crate by its public path, also in its own tests.
extern crate self as strachey_runtime;

#[cfg(terminal)]
mod allocator;
mod cache;
mod domains;
pub mod driver;
#[doc(hidden)]
pub mod fitting;
pub mod graph;
pub mod limits;
pub mod mutants;
mod panics;
mod property;
mod random;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod search;
mod show;
mod site;
mod source;
#[doc(hidden)]
pub mod support;
pub mod syntax;
pub mod testing;
pub mod trace;
pub mod watch;

#[cfg(terminal)]
pub use allocator::Allocator;
pub use cache::uncached;
pub use domains::{
    Assoc, Bottom, Env, Fun, Index, Int, Lift, Lifted, List, Map, Name, Net, Note, Real, Set,
    Shared, Term, Text, fix, fun, int, name, shared, term, text,
};
pub use property::{Case, Property, Vacuous, assume};
pub use random::{Arbitrary, Random, Span};
pub use show::{Kind, Piece, Printer, Show, Shown, Token};
pub use site::Site;
pub use source::{Place, Source};
/// Without the feature `terminal`, and in WebAssembly, a prototype has the system's allocator.
#[cfg(not(terminal))]
pub use std::alloc::System as Allocator;
pub use strachey_macros::{
    auxiliary, bottom, denotation, domain, list, map, name, property, rules, set, subsets, syntax,
    vector,
};

/// All that a chapter needs.
pub mod prelude {
    #[allow(unused_imports)]
    pub use crate::driver::prelude::*;
    pub use crate::syntax::{Parser, Phrase, SyntaxError, parse, reparsed};
    pub use crate::{
        Assoc, Bottom, Env, Fun, Index, Int, Lifted, List, Map, Name, Net, Place, Printer, Random,
        Set, Shared, Show, Source, Term, Text,
    };
    pub use crate::{assume, fix, fun, int, name, shared, term, text, uncached};
    pub use strachey_macros::{
        auxiliary, bottom, denotation, domain, list, map, property, rules, set, subsets, syntax,
        vector,
    };
}
