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

/// Runs the converter, which panics on some faulty formulas, such as `x^&` in a matrix.
/// Only those panics are kept from being printed.
fn survive<T>(convert: impl FnOnce() -> T) -> Option<T> {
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

/// The symbols of some MathML.
pub fn text(mathml: &str) -> String {
    let bare: String =
        mathml.split('<').map(|tag| tag.split_once('>').map_or(tag, |x| x.1)).collect();
    unescape(&bare)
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
