//! One tree of mathematics, broken into lines by measure and written as MathML, Typst or LaTeX.
//!
//! The tree holds every space explicitly, and the three back ends add none of their own. So a width that is
//! measured here is the width on the page, and lines that are broken here fit in all three.

#![warn(missing_docs)]

mod atom;
mod breaking;
mod derivation;
mod display;
mod escape;
mod formula;
mod inference;
mod latex;
mod mathml;
mod metrics;
mod outcome;
mod printed;
pub mod symbols;
mod tex_characters;
mod text;
pub mod tokens;
mod tree;
mod typst;

pub use atom::{DefinitionId, Mark, Style};
pub use derivation::Derivation;
pub use display::{Equation, Part, Production, Rule};
pub use escape::Escaped;
pub use formula::{Formula, Link, Links, NoLinks, Rendered, Target};
pub use latex::LATEX_PRELUDE;
pub use printed::{Node, NodeKind, Outcome, Token, TokenKind};
pub use tex_characters::latex_text;
pub use tree::Math;
pub use typst::TYPST_PRELUDE;

/// Runs `work` with room on the stack, since trees are walked on threads that others made.
fn deep<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_family = "wasm")]
    return work();
    #[cfg(not(target_family = "wasm"))]
    stacker::maybe_grow(64 << 10, 1 << 20, work)
}
