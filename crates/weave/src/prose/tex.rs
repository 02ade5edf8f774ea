//! LaTeX in prose, converted to MathML.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use strachey_chapters::{Diagnostic, Source};

use super::raw::unescape;

/// The longest formula, in bytes.
const LONGEST: usize = 10_000;
/// How many symbols a formula in running text may have before it is given places to break.
const UNBROKEN: usize = 16;
const BREAK_AFTER: &str = "=≠<>≤≥→⟶↦⇒⟹⇔⟺⇓∈⊆⊑⊢≡∧∨∪,;";

/// A converter that knows the book's macros.
#[derive(Default)]
pub struct Tex(LatexToMathML);

impl Tex {
    /// Also gives the name of each macro that is left out, and what is wrong with it.
    pub fn new(macros: &BTreeMap<String, String>) -> (Self, Vec<(String, String)>) {
        let mut macros: Vec<_> = macros.clone().into_iter().collect();
        let mut faulty = Vec::new();
        loop {
            let bare = |(name, body): &(String, String)| {
                (name.trim_start_matches('\\').to_owned(), body.clone())
            };
            let config = MathCoreConfig {
                macros: macros.iter().map(bare).collect(),
                allow_unreliable_rendering: true,
                ..MathCoreConfig::default()
            };
            match LatexToMathML::new(config) {
                Ok(converter) => return (Self(converter), faulty),
                Err((error, index, _)) => {
                    faulty.push((macros.remove(index).0, error.error_message()));
                }
            }
        }
    }

    /// The inside of the `math` element. `range` is that of the formula with its dollars.
    pub fn convert(
        &self,
        tex: &str,
        display: bool,
        source: &Arc<Source>,
        range: &Range<usize>,
    ) -> Result<String, Diagnostic> {
        if tex.len() > LONGEST {
            let message = format!("this formula is longer than the limit of {LONGEST} bytes");
            return Err(Diagnostic::error(message).at(source, range.start..range.start + 1));
        }
        let (mode, dollars) =
            if display { (MathDisplay::Block, 2) } else { (MathDisplay::Inline, 1) };
        // The converter recurses, at worst once for each byte.
        let stack = (tex.len() + 8) * 16 * 1024;
        let convert = || survive(|| self.0.convert_with_local_state(tex, mode));
        let Some(converted) = stacker::maybe_grow(stack, stack * 2, convert) else {
            let fault = Diagnostic::error("faulty LaTeX: this formula cannot be set");
            return Err(fault.at(source, range.clone()).hint("a command may lack an argument"));
        };
        match converted {
            Ok(result) => {
                let inside = result.mathml.split_once('>').map_or("", |(_, rest)| rest);
                Ok(inside.trim_end_matches("</math>").to_owned())
            }
            Err(error) => {
                // In a quotation or a list the formula's lines have lost their margins.
                let start = range.start + dollars;
                let exact = range.len() == tex.len() + 2 * dollars;
                let place =
                    if exact { start + error.0.start..start + error.0.end } else { range.clone() };
                let fault = Diagnostic::error(format!("faulty LaTeX: {}", error.error_message()));
                Err(fault.at(source, place).hint(
                    "define commands under `[macros]` in book.toml, and write `\\$` for a dollar",
                ))
            }
        }
    }
}

/// Runs a library that panics on some faulty input, as the converter does on `x^&` in a matrix.
/// Only those panics are kept from being printed.
pub fn survive<T>(convert: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static CONVERTING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !CONVERTING.get() {
                usual(info);
            }
        }));
    });
    CONVERTING.set(true);
    let converted = panic::catch_unwind(AssertUnwindSafe(convert));
    CONVERTING.set(false);
    converted.ok()
}

/// Some MathML as a line of text, with signs for the roots, fractions and powers that only its layout shows.
pub fn text(mathml: &str) -> String {
    // The texts of the children of each open element.
    let mut open = vec![Vec::new()];
    for piece in mathml.split_inclusive('>') {
        let (words, tag) = piece.split_at(piece.find('<').unwrap_or(piece.len()));
        let mut text = unescape(words);
        if let Some(name) = tag.strip_prefix("</").filter(|_| open.len() > 1) {
            text = linear(name.trim_end_matches('>'), &open.pop().unwrap_or_default()) + &text;
        }
        if let Some(children) =
            open.last_mut().filter(|_| !text.is_empty() || tag.starts_with("</"))
        {
            children.push(text);
        }
        open.extend(
            (tag.ends_with('>') && !tag.starts_with("</") && !tag.ends_with("/>")).then(Vec::new),
        );
    }
    open.concat().concat()
}

fn linear(element: &str, children: &[String]) -> String {
    let whole = |text: &str| match text.chars().nth(1).is_none()
        || text.chars().all(|c| c.is_ascii_digit())
    {
        true => text.to_owned(),
        false => format!("({text})"),
    };
    let raised = |text: &str| {
        if text.starts_with(['′', '″', '‴']) {
            text.into()
        } else {
            format!("^{}", whole(text))
        }
    };
    match (element, children) {
        ("msqrt", _) => format!("√{}", whole(&children.concat())),
        ("mroot", [base, index]) => format!("{}^(1/{})", whole(base), whole(index)),
        ("mfrac", [above, below]) => format!("{}/{}", whole(above), whole(below)),
        ("msup" | "msubsup", [base @ .., power]) => base.concat() + &raised(power),
        _ => children.concat(),
    }
}

/// Cuts a long formula after its outermost relations, since browsers do not break MathML.
pub fn pieces(mathml: &str) -> Vec<(&str, usize)> {
    let length = |piece: &str| text(piece).chars().count();
    let whole = length(mathml);
    if whole <= UNBROKEN {
        return vec![(mathml, whole)];
    }
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, _) in mathml.match_indices('>') {
        let (before, tag) = mathml[..at].rsplit_once('<').unwrap_or_default();
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
            if depth == 0
                && tag == "/mo"
                && before.ends_with(|c| c != '>' && BREAK_AFTER.contains(c))
            {
                pieces.push(&mathml[start..=at]);
                start = at + 1;
            }
        } else if !tag.ends_with('/') {
            depth += 1;
        }
    }
    pieces.push(&mathml[start..]);
    pieces.into_iter().filter(|piece| !piece.is_empty()).map(|p| (p, length(p))).collect()
}
