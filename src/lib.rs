//! The prototype.
