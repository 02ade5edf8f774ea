//! Domains, terms, derivations, random testing and the driver of a Strachey prototype.

#![warn(missing_docs)]
