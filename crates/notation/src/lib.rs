//! Parses and checks Strachey's declarations of syntax, functions and rules.

#![warn(missing_docs)]
