//! Prosoft's built-ins and diagrams, beyond the book's examples and laws.

mod built_ins;
mod pictures;
#[path = "../support/mod.rs"]
mod support;

use support::{feed, prototype};

/// What a command prints for a program, which must succeed.
fn semantics(command: &str, program: &str) -> String {
    let ran = feed(&mut prototype(&[command, "--lang", "prosoft", "-e", program]), "");
    assert_eq!(ran.status, Some(0), "{}", ran.err);
    ran.out
}
