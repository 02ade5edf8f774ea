//! Definitions by cases: behind a brace where they fit, and otherwise as a chain of conditionals.

use strachey_math::symbols::{THICK, WORD, keyword, roman, symbol};
use strachey_math::{Math, row};

use crate::fragment::{BINDER, Fragment, IMPLICATION, Look};

/// A conditional narrower than this stays on one line within a larger formula.
const SHORT: f32 = 16.0;

/// One case. The first whose condition holds is taken.
#[derive(Clone)]
pub struct Branch {
    /// `None` is "otherwise".
    pub condition: Option<Fragment>,
    pub value: Fragment,
}

impl Branch {
    pub fn when(conditions: Vec<Fragment>, value: Fragment) -> Branch {
        Branch { condition: Fragment::conjunction(conditions), value }
    }

    /// Its condition in words.
    pub fn said(condition: Option<&Fragment>) -> Math {
        match condition {
            Some(condition) => {
                row![roman("if"), Math::space(WORD), condition.math.clone().aligned(0.0)]
            }
            None => roman("otherwise"),
        }
    }
}

/// The term that takes the first of these branches to apply.
pub fn of(mut branches: Vec<Branch>) -> Fragment {
    if let Some(Branch { condition: None, value: Fragment { look: Look::Choice(more), .. } }) =
        branches.last().cloned()
    {
        branches.pop();
        branches.extend(more.iter().cloned());
    }
    if let Some(merged) = merged(&branches) {
        return of(merged);
    }
    if let [Branch { condition: None, value }] = branches.as_slice() {
        return value.clone();
    }
    let chain = chain(&branches);
    let math = if branches.len() == 2 && chain.fits(SHORT) && !chain.is_tall() {
        chain
    } else {
        braced(&branches, chain)
    };
    Fragment::new(math, BINDER).looking(Look::Choice(branches.into()))
}

/// A term as the whole right side of an equation, where even two short cases get their brace.
pub fn displayed(term: &Fragment) -> Math {
    match &term.look {
        Look::Choice(branches) if branches.len() == 2 => braced(branches, chain(branches)),
        _ => term.math.clone(),
    }
}

/// Joins two tests, one within the other, that fail in the same way.
fn merged(branches: &[Branch]) -> Option<Vec<Branch>> {
    let [Branch { condition: Some(outer), value }, Branch { condition: None, value: failure }] =
        branches
    else {
        return None;
    };
    let Look::Choice(inner) = &value.look else { return None };
    let [Branch { condition: Some(inner), value }, Branch { condition: None, value: other }] =
        &inner[..]
    else {
        return None;
    };
    let failure = match (&failure.look, &other.look) {
        (Look::Bottom(first), Look::Bottom(second)) if first != second => {
            Fragment::bottom(&format!("{first}; or {second}"))
        }
        _ if failure.math.width() == other.math.width()
            && failure.math.text() == other.math.text() =>
        {
            failure.clone()
        }
        _ => return None,
    };
    Some(vec![
        Branch::when(vec![outer.clone(), inner.clone()], value.clone()),
        Branch::when(Vec::new(), failure),
    ])
}

fn braced(branches: &[Branch], chain: Math) -> Math {
    let cases: Vec<(Math, Math)> = branches
        .iter()
        .map(|branch| (branch.value.math.clone(), Branch::said(branch.condition.as_ref())))
        .collect();
    let awkward = |math: &Math| math.is_forced() || math.is_tall();
    if cases.iter().any(|(value, condition)| awkward(value) || awkward(condition)) {
        chain
    } else {
        Math::cases(&cases).or(chain)
    }
}

fn chain(branches: &[Branch]) -> Math {
    let tall = branches.len() > 2 || branches.iter().any(|branch| branch.value.math.is_tall());
    let mut items = Vec::new();
    for (at, Branch { condition, value }) in branches.iter().enumerate() {
        if at > 0 {
            items.extend([if tall { Math::line_end() } else { Math::gap(WORD) }, keyword("else")]);
        }
        let Some(condition) = condition else {
            items.push(value.math.clone().hung(WORD));
            continue;
        };
        // An inner conditional that stays on the line needs brackets to keep its `else`.
        let inline = matches!(value.look, Look::Choice(_))
            && value.math.fits(SHORT)
            && !value.math.is_tall();
        let value = if inline { value.at(IMPLICATION) } else { value.math.clone() };
        items.extend((at > 0).then(|| Math::space(WORD)));
        let test = row![keyword("if"), Math::space(WORD), condition.at(IMPLICATION).aligned(0.0)];
        let then = row![keyword("then"), value.hung(WORD)];
        // In a long chain a `then` on its own line is indented, so that the tests stand out.
        items.push(if branches.len() > 2 {
            row![test, then.hung(WORD)]
        } else {
            row![test, Math::gap(WORD), then]
        });
    }
    Math::row(items).aligned(0.0)
}

/// `case subject of`, and a line for each pattern and its value.
pub fn case_of(subject: &Fragment, arms: Vec<(Math, Fragment)>) -> Fragment {
    let widest = arms.iter().map(|(pattern, _)| pattern.width()).fold(0.0, f32::max);
    let head = row![
        keyword("case"),
        Math::space(WORD),
        subject.at(IMPLICATION).aligned(0.0),
        Math::space(WORD),
        keyword("of")
    ];
    let lines = arms.into_iter().flat_map(|(pattern, value)| {
        let pattern = if widest < 8.0 { pattern.in_cell(widest) } else { pattern.aligned(1.0) };
        [Math::line_end(), row![pattern, Math::space(THICK), symbol("⇒"), value.math.hung(THICK)]]
    });
    Fragment::new(Math::row([head].into_iter().chain(lines).collect()).aligned(1.0), BINDER)
}
