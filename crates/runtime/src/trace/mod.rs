//! Derivations as text, JSON, LaTeX and HTML.
