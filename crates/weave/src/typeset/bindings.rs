//! `let` and `where`.

use super::term::{BINDER, PHRASE, Shape, Term};
use std::rc::Rc;
use strachey_math::symbols::{THICK, WORD, commas, keyword, symbol};
use strachey_math::{Math, row};

/// A line of a `let`.
#[derive(Clone)]
pub struct Binding {
    pub math: Math,
    /// Whether ⊥ here makes the whole ⊥, so that it cannot be said afterwards by `where`.
    pub strict: bool,
}

impl Binding {
    pub(super) fn new(pattern: &Term, value: &Term, strict: bool) -> Binding {
        let sign = match strict {
            true => symbol("⇐").marked(&strachey_math::Mark::Hint(
                "strict: if this is undefined, so is the whole".into(),
            )),
            false => symbol("="),
        };
        Binding {
            math: row![
                pattern.at(PHRASE),
                Math::space(THICK),
                sign,
                value.math.clone().hung(THICK)
            ],
            strict,
        }
    }

    /// Bindings after a word: on its line if they fit, and otherwise one below the other.
    pub fn listed(word: Math, bindings: &[Binding]) -> Math {
        let lines =
            bindings.iter().flat_map(|binding| [Math::line_end(), binding.math.clone()]).skip(1);
        let stacked = row![&word, Math::space(WORD), Math::row(lines.collect()).aligned(0.0)];
        let flat = row![
            word,
            Math::space(WORD),
            commas(bindings.iter().enumerate().map(|(at, binding)| row![
                Math::space(if at > 0 { WORD } else { 0.0 }),
                &binding.math
            ]))
        ];
        if bindings.len() > 1 && flat.fits(22.0) && !flat.is_tall() {
            flat.or(stacked)
        } else {
            stacked
        }
    }

    pub(super) fn before(self, body: Term) -> Term {
        let (bindings, body) = match body.shape {
            Shape::Let(more, body) => {
                ([self].into_iter().chain(more.iter().cloned()).collect(), body)
            }
            _ => (Rc::from([self]), Rc::new(body)),
        };
        let head = Binding::listed(keyword("let"), &bindings);
        let tall = head.is_tall() || body.math.is_tall();
        let gap = if tall { Math::line_end() } else { Math::gap(WORD) };
        let math =
            row![head, gap, keyword("in"), Math::space(WORD), body.math.clone().aligned(0.0)]
                .aligned(0.0);
        Term::new(math, BINDER).typed(body.ty.clone()).shaped(Shape::Let(bindings, body))
    }
}
