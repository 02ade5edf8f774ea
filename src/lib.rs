//! Algebraic Prosoft and five smaller languages, tangled from the chapters in `semantics/`.

include!(concat!(env!("OUT_DIR"), "/lib.rs"));

mod rec;

/// Every language of the book.
pub fn languages() -> Vec<strachey_runtime::driver::Language> {
    vec![
        prosoft::session::language(rec::read),
        imp::language(),
        r#while::agreement::language(),
        r#while::extensions::language(),
        r#while::parallel::language(),
        toy::operational::language(),
        mini_freja::rules::language(),
        adt::language(),
    ]
}

strachey_runtime::examples!(languages);
