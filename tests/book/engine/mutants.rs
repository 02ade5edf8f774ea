//! A mutant of a random rule set gives what the least fixed point of the edited set does.

use super::meaning::Model;
use super::sets::{Requirement, RuleSet, VALUES, Wanted};
use crate::project::Project;

const SETS: usize = 30;

/// Prints a line for each mutant: its line, its words, and for each input the first result and all results.
const MAIN: &str = r#"#![allow(unused, clippy::all)]
use strachey_runtime::limits::Limits;
use strachey_runtime::mutants::{Mutant, survey};
use strachey_runtime::prelude::*;
#[domain]
pub enum Hue { Red, Tan, Sky }
fn after(hue: &Hue) -> Hue { match hue { Red => Tan, Tan => Sky, Sky => Red } }
fn changed(mutant: &'static Mutant, run: &dyn Fn() -> String) -> String {
    let ((usual, touched), changed) = (survey(run), mutant.apply(run));
    assert_eq!(usual, run());
    assert!(changed == usual || touched.has(mutant), "a survey misses {mutant:?}");
    changed
}
fn results<T: Show + Ord + Clone>(mutant: &'static Mutant, first: fn(&Hue) -> Lifted<T>, all: fn(&Hue) -> Set<T>) -> String {
    let words = |all: Set<T>| all.iter().map(|own| own.printed() + " ").collect::<String>();
    let each = [Red, Tan, Sky].map(|hue| {
        let first = || Limits { steps: 2000, ..Limits::default() }.run(|| first(&hue));
        let first = || first().map_or("limit".into(), |own| words(own.into_iter().collect()));
        format!("|{};{}", changed(mutant, &first), changed(mutant, &|| words(all(&hue))))
    });
    each.concat()
}
fn report(module: &str, results: fn(&'static Mutant) -> String) {
    for mutant in Mutant::all().into_iter().filter(|own| own.module.ends_with(module)) {
        println!("{module}|{}|{}{}", mutant.line(), mutant.change, results(mutant));
    }
}
"#;

/// Each way to drop something, with its line in the set's text, and whether it is a part of a premise.
fn edits(set: &RuleSet) -> Vec<(usize, bool, RuleSet)> {
    let (text, mut all) = (set.text(), Vec::new());
    for (relation, own) in set.0.iter().enumerate() {
        for (number, rule) in own.rules.iter().enumerate() {
            let bar = text.lines().position(|line| line == format!("--- a{relation}{number}"));
            let bar = bar.unwrap() + 1;
            all.push_mut((bar, false, set.clone())).2.0[relation].rules.remove(number);
            for (at, premise) in rule.premises.iter().enumerate() {
                let line = bar - rule.premises.len() + at;
                let (is_idle, compares) = match *premise {
                    Requirement::Compare(..) => (true, false),
                    Requirement::Holds { negated, output, .. } => (
                        negated || matches!(output, Wanted::Anything),
                        matches!(output, Wanted::Equal(_)),
                    ),
                };
                for is_part in is_idle.then_some(false).into_iter().chain(compares.then_some(true))
                {
                    let edited = &mut all.push_mut((line, is_part, set.clone())).2;
                    let premises = &mut edited.0[relation].rules[number].premises;
                    match &mut premises[at] {
                        Requirement::Holds { output, .. } if is_part => *output = Wanted::Anything,
                        _ => drop(premises.remove(at)),
                    }
                }
            }
        }
    }
    all
}

#[test]
fn the_first_result_and_all_results_of_a_mutant_are_those_of_the_edited_rules() {
    let seed = std::env::var("RULE_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(seed);
    let sets: Vec<RuleSet> = (0..SETS).map(|_| RuleSet::new(&mut random)).collect();
    let (project, mut main) = (Project::new("mutated", &[], ""), MAIN.to_owned());
    let mut reports = String::new();
    for (at, set) in sets.iter().enumerate() {
        project.write(format!("src/s{at}.rs"), &format!("use super::*; {}", set.text()));
        let results = (0..4).map(|own| format!("results(m, s{at}::r{own}, s{at}::r{own}::all), "));
        main += &format!("mod s{at};\n");
        reports +=
            &format!("report(\"::s{at}\", |m| [{}].concat());\n", String::from_iter(results));
    }
    project.write("src/main.rs", &format!("{main}fn main() {{\n{reports}}}\n"));
    let ran = project.run(&[]);
    assert_eq!(ran.status, Some(0), "{}", ran.err);

    let mut gained = 0;
    for (at, set) in sets.iter().enumerate() {
        let (usual, mut edits) = (Model::new(set), edits(set));
        for line in ran.out.lines().filter(|line| line.starts_with(&format!("::s{at}|"))) {
            let parts: Vec<&str> = line.split('|').collect();
            let key = (parts[1].parse().unwrap(), parts[2].contains("` in `"));
            let found = edits.iter().position(|(line, is_part, _)| (*line, *is_part) == key);
            let (.., edited) = edits.remove(found.expect(line));
            let model = Model::new(&edited);
            for (own, results) in parts[3..].iter().enumerate() {
                let (relation, input) = (own / 3, own % 3);
                let right = &model.results[relation][input];
                let about = format!("r{relation}({input}) has {right:?}: {line}\n{}", set.text());
                let value = |word| VALUES.iter().position(|own| *own == word).unwrap_or(0);
                let (first, all) = results.split_once(';').unwrap();
                let mut sorted = right.clone();
                sorted.sort_unstable();
                assert_eq!(Vec::from_iter(all.split_whitespace().map(value)), sorted, "{about}");
                gained += usize::from(right.len() > usual.results[relation][input].len().max(1));
                if first == "limit" {
                    assert!(edited.normalises(relation), "{about}");
                    continue;
                }
                let first = first.split_whitespace().next().map(value);
                // A table has its results in the order in which they are found.
                let is_ordered = !set.below(relation).into_iter().any(|own| set.is_tabled(own));
                let is_among = first.is_some_and(|own| right.contains(&own));
                assert!(first == right.first().copied() || !is_ordered && is_among, "{about}");
            }
        }
        assert!(edits.is_empty(), "line {} has no mutant:\n{}", edits[0].0, set.text());
    }
    assert!(gained > SETS, "only {gained} judgments gained a further result");
}
