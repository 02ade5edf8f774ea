//! Tangles `semantics/` into the crate.

fn main() {
    strachey_typeset::build();
}
