//! Formulas, and how they are written as MathML, Typst and LaTeX.
