//! The notation and the runtime, tried on small made-up languages.

mod binding;
mod caches;
mod contexts;
mod domains;
mod functions;
mod labels;
mod memory;
mod mutants;
mod passing;
mod rules;
mod search;
mod sequences;
mod syntax;

use strachey_runtime::prelude::*;

fn read<T: Phrase>(text: &str) -> T {
    parse(&Source::new("test", text)).unwrap()
}
