//! Compiled rules agree with their definition, on random rule sets.
//!
//! `RULE_SEED=n` tries other sets.

mod meaning;
mod mutants;
mod sets;

use crate::project::Project;
use meaning::{Inferred, Model};
use sets::{RuleSet, VALUES, Way};

const SETS: usize = 40;

/// Prints a line for each input: the first result, all results, and the same with their derivations.
const MAIN: &str = r#"#![allow(unused, clippy::all)]
use strachey_runtime::limits::Limits;
use strachey_runtime::prelude::*;
use strachey_runtime::watch::{Derivation, Detail, record};
#[domain]
pub enum Hue { Red, Tan, Sky }
fn after(hue: &Hue) -> Hue { match hue { Red => Tan, Tan => Sky, Sky => Red } }
fn tree(node: &Derivation) -> String {
    let (own, premises) = (&node.conclusion, node.premises().iter().map(|own| tree(own)).collect::<String>());
    format!("{} {} {} {} {premises}", node.rule, own.source().printed(), own.target().printed(), node.premises().len())
}
fn report<T: Show + Ord + Clone>(first: fn(&Hue) -> Lifted<T>, all: fn(&Hue) -> Set<T>) {
    for hue in [Red, Tan, Sky] {
        let words = |all: Set<T>| all.iter().map(|own| own.printed() + " ").collect::<String>();
        let first = || Limits { steps: 20_000, ..Limits::default() }.run(|| first(&hue));
        let (traced, one) = record(Detail::Everything, 100_000, first);
        let (every, each) = record(Detail::Everything, 100_000, || all(&hue));
        assert!(!one.truncated && !each.truncated);
        let trees: String = one.roots.iter().filter(|_| matches!(traced, Ok(Ok(_)))).chain(&each.roots).map(|own| tree(own)).collect();
        let [first, traced] = [first(), traced].map(|own| own.map_or("limit".into(), |own| words(own.into_iter().collect())));
        println!("{first}|{traced}|{}|{}|{trees}", words(all(&hue)), words(every));
    }
}
"#;

#[test]
fn first_results_all_results_and_derivations_are_those_of_the_least_fixed_point() {
    let seed = std::env::var("RULE_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(seed);
    let sets: Vec<RuleSet> = (0..SETS).map(|_| RuleSet::new(&mut random)).collect();
    let module =
        |(at, set): (usize, &RuleSet)| format!("mod s{at} {{\nuse super::*;\n{}}}\n", set.text());
    let report = |own: usize| format!("report(s{0}::r{1}, s{0}::r{1}::all);\n", own / 4, own % 4);
    let (modules, reports): (String, String) =
        (sets.iter().enumerate().map(module).collect(), (0..4 * SETS).map(report).collect());
    let project = Project::new("engine", &[], "");
    project.write("src/main.rs", &format!("{MAIN}{modules}fn main() {{\n{reports}}}\n"));
    let ran = project.run(&[]);
    assert_eq!(ran.status, Some(0), "{}", ran.err);

    let (mut lines, mut several) = (ran.out.lines(), 0);
    for set in &sets {
        let model = Model::new(set);
        for (relation, input) in (0..12).map(|own| (own / 3, own % 3)) {
            let (line, right) = (lines.next().unwrap(), &model.results[relation][input]);
            let about = format!(
                "r{relation}({}) has {right:?}, but gave {line}\n{}",
                VALUES[input],
                set.text()
            );
            let parts: Vec<&str> = line.split('|').collect();
            let value = |word| VALUES.iter().position(|own| *own == word).unwrap_or(0);
            let [mut first, traced, all, every] =
                [0, 1, 2, 3].map(|at| parts[at].split_whitespace().map(value).collect::<Vec<_>>());
            let mut sorted = right.clone();
            sorted.sort_unstable();
            assert!(
                all == sorted && every == sorted && first == traced && parts[0] == parts[1],
                "{about}"
            );
            // A run to a normal form that goes round with no choice is a limit, unless all results are asked for.
            let is_limit = parts[..2] == ["limit"; 2] && set.normalises(relation);
            first.retain(|_| !is_limit);
            // A table has its results in the order in which they are found.
            let is_ordered = !set.below(relation).into_iter().any(|own| set.is_tabled(own));
            assert!(
                is_limit
                    || first.first() == right.first()
                    || !is_ordered && first.len() == 1 && right.contains(&first[0]),
                "{about}"
            );

            let mut words = parts[4].split_whitespace().peekable();
            let trees: Vec<Inferred> =
                std::iter::from_fn(|| words.peek().is_some().then(|| Inferred::read(&mut words)))
                    .collect();
            assert!(
                trees
                    .iter()
                    .all(|tree| tree.input == input && model.is_valid(tree, relation, Way::Once)),
                "{about}"
            );
            let mut derived: Vec<usize> = trees.iter().map(|tree| tree.output).collect();
            derived[first.len()..].sort_unstable();
            assert_eq!(derived, [first, sorted].concat(), "{about}");
            several += usize::from(right.len() > 1);
        }
    }
    assert!(several > SETS, "only {several} judgments had several results");
}
