//! The chapters, as modules, and the languages that they define.

include!(concat!(env!("OUT_DIR"), "/lib.rs"));

/// The languages that the prototype runs.
pub fn languages() -> Vec<strachey_runtime::driver::Language> {
    vec![lists::language(), fsub::language(), fj::language(), ml::language(), control::language()]
}

strachey_runtime::examples!(languages);
