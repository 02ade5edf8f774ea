//! Tangles `semantics/` into the crate.

fn main() {
    strachey_chapters::build();
}
