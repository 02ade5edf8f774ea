//! How the names of a sort are spelt.

use super::grammar::{Category, NameSort, Sort};
use super::lexer::Lexicon;
use super::pattern::Pattern;
use crate::{Name, name};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

thread_local! {
    static PATTERNS: RefCell<FxHashMap<Sort, Rc<Pattern>>> = RefCell::default();
    /// The first names of each sort, and whether those are all.
    static SUPPLIES: RefCell<FxHashMap<Sort, (Vec<Name>, bool)>> = RefCell::default();
    /// A made-up name may end up in a phrase of any grammar.
    static ALL: Lexicon = Lexicon::gather(&Category::all(), None);
}

impl NameSort {
    pub(super) fn automaton(&'static self) -> Option<Rc<Pattern>> {
        let expression = self.pattern?;
        Some(PATTERNS.with_borrow_mut(|known| {
            let compile = || Rc::new(Pattern::new(expression));
            known.entry(Sort::Named(self)).or_insert_with(compile).clone()
        }))
    }

    fn matches(&'static self, text: &str) -> bool {
        match self.automaton() {
            Some(pattern) => pattern.longest(text) == Some(text.len()),
            None => Lexicon::default().is_name(None, text),
        }
    }

    fn admits(&'static self, text: &str) -> bool {
        ALL.with(|all| all.is_name(Some(self), text))
    }

    /// Other spellings of a name, for a binder that must be renamed. They end only if the pattern's names do.
    pub(super) fn variants(&'static self, own: Name) -> impl Iterator<Item = Name> {
        let stem = own.as_str().trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        let primed = (1..).map(move |count| format!("{own}{}", "'".repeat(count)));
        let numbered = (1..).map(move |number: usize| format!("{stem}{number}"));
        // A keyword interrupts a series, but what is wrong with several in a row is wrong with all.
        let series = |texts: Box<dyn Iterator<Item = String>>| {
            let with_misses = texts.scan(0, move |misses, text| {
                *misses = if self.admits(&text) { 0 } else { *misses + 1 };
                (*misses < 4).then(|| (*misses == 0).then(|| name(&text)))
            });
            with_misses.flatten()
        };
        let supplied = (0..).map_while(|number| self.nth(number));
        let all = series(Box::new(primed)).chain(series(Box::new(numbered))).chain(supplied);
        all.filter(move |other| *other != own)
    }

    /// A name for each number, for `fresh` premises. Beyond the last of a finite pattern they are still all different.
    pub(super) fn supply(&'static self, number: usize) -> Name {
        self.nth(number).unwrap_or_else(|| name(&format!("{}#{number}", self.var.unwrap_or("x"))))
    }

    fn nth(&'static self, number: usize) -> Option<Name> {
        SUPPLIES.with_borrow_mut(|supplies| {
            let (names, are_all) = supplies.entry(Sort::Named(self)).or_default();
            let mut count = number + 32;
            while names.len() <= number && !*are_all {
                count *= 2;
                let (before, texts) = (names.len(), self.candidates(count));
                *names =
                    texts.iter().filter(|text| self.admits(text)).map(|text| name(text)).collect();
                *are_all = texts.len() < count || names.len() == before;
            }
            names.get(number).copied()
        })
    }

    fn candidates(&'static self, count: usize) -> Vec<String> {
        let numbered = |var: &str, number: usize| format!("{var}{number}");
        let fits = |var: &&str| {
            self.admits(&numbered(var, 1000))
                && [1, usize::MAX].iter().all(|n| self.matches(&numbered(var, *n)))
        };
        match (self.var.filter(fits), self.automaton()) {
            (None, Some(pattern)) => pattern.examples(count),
            (var, _) => (1..=count).map(|number| numbered(var.unwrap_or("x"), number)).collect(),
        }
    }
}

/// The few names that random phrases draw from: the `usual` ones if they will do. There is at least one.
pub(super) fn pool(
    sort: Option<&'static NameSort>,
    lexicon: &Lexicon,
    usual: &[Name],
) -> Vec<Name> {
    let Some((own, pattern)) = sort.and_then(|sort| Some((sort, sort.automaton()?))) else {
        let unreserved = |own: &Name| own.fresh(|name| lexicon.is_reserved(name.as_str()));
        // Beside variables with a pattern, a sort with none is most likely that of constructors.
        let is_claimed =
            |name: &Name| lexicon.patterned().any(|other| other.matches(name.as_str()));
        let capitals = usual.iter().map(|own| unreserved(&name(&own.as_str().to_uppercase())));
        let (usual, capitals) =
            (Vec::from_iter(usual.iter().map(unreserved)), Vec::from_iter(capitals));
        let is_better = usual.iter().any(is_claimed) && !capitals.iter().any(is_claimed);
        return if is_better { capitals } else { usual };
    };
    let fits = |name: &Name| lexicon.is_name(sort, name.as_str());
    let mut names = Vec::from_iter(usual.iter().copied().filter(fits));
    for count in [8, 256] {
        if names.is_empty() {
            names
                .extend(pattern.examples(count).iter().map(|text| name(text)).filter(fits).take(3));
        }
    }
    if names.is_empty() { vec![own.supply(0)] } else { names }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sort(var: Option<&'static str>, pattern: Option<&'static str>) -> &'static NameSort {
        Box::leak(Box::new(NameSort { name: "S", var, pattern, file: "", line: 0 }))
    }

    #[crate::syntax]
    #[form("b X2")]
    #[allow(dead_code)]
    struct Keywords;

    #[test]
    fn made_up_names_match_differ_and_are_no_keywords() {
        for (var, pattern, supplied, own, variants) in [
            (None, None, "x1 x2 x3", "y", "y' y'' y'''"),
            (Some("X"), Some("[A-Z]\\w*"), "X1 X3 X4", "Y1", "Y2 Y3 Y4"),
            (Some("α"), Some("'[a-z]+"), "'a 'b 'c", "'b", "'a 'c 'd"),
            (Some("v"), Some("[a-z]+"), "a c d", "c", "a d e"),
        ] {
            let sort = sort(var, pattern);
            let three =
                |names: &[Name]| Vec::from_iter(names[..3].iter().map(Name::as_str)).join(" ");
            let supply = Vec::from_iter((0..1000).map(|number| sort.supply(number)));
            let others = Vec::from_iter(sort.variants(name(own)).take(100));
            assert_eq!((&*three(&supply), &*three(&others)), (supplied, variants));
            assert!(supply.iter().chain(&others).all(|name| sort.matches(name.as_str())));
            assert_eq!(std::collections::BTreeSet::from_iter(supply).len(), 1000);
        }
    }

    #[test]
    fn a_finite_pattern_runs_out() {
        let sort = sort(Some("r"), Some("r[0-2]"));
        assert_eq!(Vec::from_iter(sort.variants(name("r1")).take(9)).last(), Some(&name("r2")));
        assert_eq!([2, 3].map(|number| sort.supply(number)), [name("r2"), name("r#3")]);
    }
}
