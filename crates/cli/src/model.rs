//! What is known of the chapters' Rust without compiling it.

use strachey_chapters::{Book, Chapter, Diagnostic};
use strachey_notation::{Definition, uncovered};
use syn::Item;
use syn::ext::IdentExt;

/// A chapter's items, or its first syntax error.
pub fn parse(chapter: &Chapter) -> Result<Vec<Item>, Diagnostic> {
    syn::parse_file(chapter.tangled.text())
        .map(|file| file.items)
        .map_err(|error| at(chapter, Diagnostic::error(error.to_string()), error.span()))
}

/// Whether all of a chapter's definitions parse.
pub fn is_readable(chapter: &Chapter) -> bool {
    parse(chapter).is_ok_and(|items| items.into_iter().all(|item| Definition::parse(item).is_ok()))
}

fn at(chapter: &Chapter, diagnostic: Diagnostic, span: proc_macro2::Span) -> Diagnostic {
    diagnostic.at(&chapter.source, chapter.tangled.range_to_source(span.byte_range()))
}

/// A warning for each relation that has no rule for some syntactic form. What does not parse is the
/// compiler's to report.
pub fn gaps(book: &Book) -> Vec<Diagnostic> {
    let definitions = |chapter| {
        parse(chapter).into_iter().flatten().filter_map(|item| Definition::parse(item).ok())
    };
    let modules: Vec<_> = book
        .chapters
        .iter()
        .map(|chapter| (chapter.module.clone(), definitions(chapter).collect()))
        .collect();
    let gaps = uncovered(&modules).into_iter();
    gaps.map(|gap| at(&book.chapters[gap.module], Diagnostic::warning(gap.message), gap.span))
        .collect()
}

/// A `#[test]` in a chapter.
pub struct Test {
    /// Its path, as the test harness prints it.
    pub name: String,
    /// An error at its name.
    pub failure: Diagnostic,
}

pub fn tests(book: &Book) -> Vec<Test> {
    let mut tests = Vec::new();
    for chapter in book.chapters.iter().filter(|chapter| chapter.tangled.text().contains("test")) {
        find_tests(
            chapter,
            &chapter.module.join("::"),
            &parse(chapter).unwrap_or_default(),
            &mut tests,
        );
    }
    tests
}

fn find_tests(chapter: &Chapter, module: &str, items: &[Item], tests: &mut Vec<Test>) {
    for item in items {
        match item {
            Item::Fn(function)
                if function.attrs.iter().any(|attribute| attribute.path().is_ident("test")) =>
            {
                let name = &function.sig.ident;
                let failure = at(
                    chapter,
                    Diagnostic::error(format!("the test `{}` fails", name.unraw())),
                    name.span(),
                );
                tests.push(Test { name: format!("{module}::{name}"), failure });
            }
            Item::Mod(syn::ItemMod { ident, content: Some((_, items)), .. }) => {
                find_tests(chapter, &format!("{module}::{ident}"), items, tests);
            }
            _ => {}
        }
    }
}
