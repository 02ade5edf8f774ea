//! Chapters in, mathematics out.

mod back_ends;
mod binders;
mod blocks;
mod bottom;
mod brackets;
mod derivations;
mod expressions;
mod layout;
mod names;
mod propositions;
mod robustness;
mod rules;
mod sequences;
mod subsets;
mod symbols;

use strachey_chapters::Book;
use strachey_weave::math::Formula;
use strachey_weave::typeset::{Mathematics, Piece, Source};

/// A little language of lamps that most tests speak of.
const LAMPS: &str = include_str!("lamps.md");

/// One with sorts of names, binders and subsets.
const RECIPES: &str = include_str!("recipes.md");

struct TypesetBook {
    book: Book,
    mathematics: Mathematics,
}

fn weave(files: &[(&str, &str)]) -> TypesetBook {
    let book = Book::from_files("semantics", files.iter().copied());
    let sources: Vec<Source> =
        book.chapters.iter().map(|chapter| Source { chapter, number: "" }).collect();
    let mathematics = Mathematics::new(&sources);
    TypesetBook { book, mathematics }
}

impl TypesetBook {
    /// The pieces of each block of a chapter that is typeset.
    fn pieces(&self, chapter: usize) -> Vec<&[Piece]> {
        let blocks = self.book.chapters[chapter].blocks.iter();
        blocks
            .filter_map(|block| self.mathematics.block(chapter, block.line as u32))
            .map(|b| &b.pieces[..])
            .collect()
    }

    fn formulas(&self, chapter: usize) -> Vec<&Formula> {
        self.pieces(chapter).into_iter().flatten().filter_map(formula).collect()
    }

    /// Each typeset block of a chapter as plain text.
    fn texts(&self, chapter: usize) -> Vec<String> {
        let text = |piece: &Piece| match piece {
            Piece::Rust { lines } => format!("RUST {lines:?}"),
            piece => formula(piece).map(Formula::text).unwrap_or_default(),
        };
        self.pieces(chapter)
            .into_iter()
            .map(|pieces| pieces.iter().map(text).collect::<Vec<_>>().join("\n"))
            .collect()
    }
}

fn formula(piece: &Piece) -> Option<&Formula> {
    match piece {
        Piece::Formula { formula, .. } | Piece::Proposition { statement: formula, .. } => {
            Some(formula)
        }
        Piece::Rust { .. } => None,
    }
}

fn fenced(rust: &str) -> String {
    format!("```rust\n{rust}\n```\n\n")
}

/// A chapter of one block that follows the lamps.
fn with_lamps(rust: &str) -> TypesetBook {
    weave(&[("1-lamps.md", LAMPS), ("2-test.md", &fenced(&format!("use crate::lamps::*; {rust}")))])
}

/// The recipes, with one more block in their chapter.
fn with_recipes(rust: &str) -> TypesetBook {
    weave(&[("recipes.md", &format!("{RECIPES}\n{}", fenced(rust)))])
}

impl TypesetBook {
    /// A rule or a production by itself, on one line.
    fn alone(&self, name: &str) -> String {
        assert!(self.mathematics.problems().is_empty(), "{:?}", self.mathematics.problems());
        assert!(self.mathematics.remarks().is_empty(), "{:?}", self.mathematics.remarks());
        let glossary = self.mathematics.glossary();
        let id = glossary.resolve(self.book.chapters.len() - 1, name).expect("it is defined");
        let text = glossary.alone(id).expect("it is typeset").text();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// A rule about recipes, whose name is `r`.
fn cooked(rule: &str) -> String {
    const RELATIONS: &str = r#"
        cook(Term<Dish>) -> Term<Dish> as "{0} ⟶ {1}", partial;
        taste(Term<Dish>) -> Flavour as "{0} : {1}", partial;
        both(Vec<Term<Dish>>, Vec<Term<Dish>>) as "{0} ∼ {1}";"#;
    with_recipes(&format!("rules! {{ {RELATIONS} {rule} }}")).alone("r").replace(" [r]", "")
}

/// Asserts that no two of some texts are the same.
fn all_differ(texts: impl IntoIterator<Item = String>) {
    let texts = Vec::from_iter(texts);
    for (at, text) in texts.iter().enumerate() {
        assert!(!texts[..at].contains(text), "number {at} is shown like an earlier one: {text}");
    }
}

/// The mathematics of one block, on one line.
fn shown(rust: &str) -> String {
    with_lamps(rust).texts(1).concat().split_whitespace().collect::<Vec<_>>().join(" ")
}
