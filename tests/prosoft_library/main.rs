//! Prosoft's built-ins and diagrams, beyond the book's examples and laws.

mod built_ins;
mod pictures;

use std::process::Command;

/// What a command prints for a program, which must succeed.
fn semantics(command: &str, program: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_semantics"))
        .args([command, "--lang", "prosoft", "-e", program])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
