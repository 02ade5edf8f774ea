//! Turns the Rust of a chapter into formulas.
