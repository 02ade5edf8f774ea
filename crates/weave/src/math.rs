//! Formulas, broken into lines by measure and written as MathML, Typst or LaTeX.

pub use strachey_math::{
    Formula, LATEX_PRELUDE, Link, Links, NoLinks, Node, NodeKind, Rendered, TYPST_PRELUDE, Target,
    Token, TokenKind, latex_text,
};
