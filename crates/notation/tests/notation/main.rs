//! Declarations in, messages out.

mod coverage;
mod declarations;
mod mutation;
mod rules;
mod sequences;

use strachey_notation::Definition;

fn definitions(text: &str) -> syn::Result<Vec<Definition>> {
    syn::parse_file(text)?.items.into_iter().map(Definition::parse).collect()
}

/// Asserts that the text has one mistake, at the `§`, whose message holds the words.
#[track_caller]
fn refused(marked: &str, words: &str) {
    let before = marked.split('§').next().unwrap();
    let place = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count());
    let error =
        definitions(&marked.replace('§', "")).err().unwrap_or_else(|| panic!("accepted: {marked}"));
    let start = error.span().start();
    assert!(error.to_string().contains(words), "{marked}\ngave: {error}");
    assert_eq!((start.line, start.column), place, "{marked}\ngave: {error}");
    assert_eq!(error.into_iter().count(), 1);
}
