//! `let` and `where`.

use std::rc::Rc;

use strachey_math::symbols::{THICK, WORD, commas, keyword, symbol};
use strachey_math::{Math, row};

use crate::fragment::{BINDER, Fragment, Look, PHRASE, hinted};

/// A line of a `let`.
#[derive(Clone)]
pub struct Equated {
    pub math: Math,
    /// Whether it says the same after the body, as `where`, to one who evaluates only what is needed.
    pub may_follow: bool,
}

impl Equated {
    pub fn new(pattern: &Fragment, value: &Fragment, strict: bool, may_follow: bool) -> Equated {
        let sign = match strict {
            true => hinted(symbol("⇐"), "strict: if this is undefined, so is the whole"),
            false => symbol("="),
        };
        let math =
            row![pattern.at(PHRASE), Math::space(THICK), sign, value.math.clone().hung(THICK)];
        Equated { math, may_follow }
    }

    /// Bindings after a word: on its line if they fit, and otherwise one below the other.
    pub fn listed(word: Math, bindings: &[Equated]) -> Math {
        let lines =
            bindings.iter().flat_map(|binding| [Math::line_end(), binding.math.clone()]).skip(1);
        let stacked = row![&word, Math::space(WORD), Math::row(lines.collect()).aligned(0.0)];
        if bindings.len() == 1 {
            return stacked;
        }
        let spaced = |(at, own): (usize, &Equated)| {
            row![Math::space(if at > 0 { WORD } else { 0.0 }), &own.math]
        };
        let flat = row![word, Math::space(WORD), commas(bindings.iter().enumerate().map(spaced))];
        if flat.fits(22.0) && !flat.is_tall() { flat.or(stacked) } else { stacked }
    }

    pub fn before(self, body: Fragment) -> Fragment {
        let (bindings, body) = match body.look {
            Look::Let(more, body) => {
                ([self].into_iter().chain(more.iter().cloned()).collect(), body)
            }
            _ => (Rc::from([self]), Rc::new(body)),
        };
        let head = Equated::listed(keyword("let"), &bindings);
        let tall = head.is_tall() || body.math.is_tall();
        let gap = if tall { Math::line_end() } else { Math::gap(WORD) };
        let math =
            row![head, gap, keyword("in"), Math::space(WORD), body.math.clone().aligned(0.0)];
        Fragment::new(math.aligned(0.0), BINDER).looking(Look::Let(bindings, body))
    }
}
