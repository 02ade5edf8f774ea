//! Turns Strachey's declarations of syntax, functions and rules into Rust.

#![warn(missing_docs)]
