//! The command `test --mutants`: which changes to the rules no example or property notices.

mod count;
mod judges;

use super::arguments::program_name;
use super::suite::properties;
use crate::driver::language::find;
use crate::driver::{Example, Language, Outcome, console};
use crate::mutants::{Harmless, Mutant};
use crate::testing::FIXED_SEED;
use judges::{Fate, Judges, Tests};

pub(super) fn run(
    languages: &[Language],
    language: Option<&str>,
    only: Option<&str>,
    cases: Option<u64>,
    seed: Option<u64>,
) -> Outcome<u8> {
    let language = language.map(|name| find(languages, name)).transpose()?;
    let (language, seed) = (language.filter(|_| languages.len() > 1), seed.unwrap_or(FIXED_SEED));
    let is_own = |chapter| language.is_none_or(|language| language.has_chapter(chapter));
    let (mut mutants, mut claims) = (Mutant::all(), Harmless::all());
    mutants.retain(|mutant| is_own(mutant.file()));
    claims.retain(|claim| is_own(claim.chapter()));
    let (properties, examples) = (properties(language, only)?, examples(languages, language, only));
    let mut fates = Vec::new();
    if !mutants.is_empty() {
        let judges = Judges::survey(Tests { languages, examples, properties, cases, seed });
        if !judges.failing.is_empty() {
            list("these fail with nothing dropped", judges.failing);
            let cases = cases.map(|cases| format!(" --cases {cases}")).unwrap_or_default();
            let again = format!("{} test --seed {seed}{cases}", program_name());
            console::line(format_args!("mutants: none tried; `{again}` tells what fails"));
            return Ok(1);
        }
        fates = judges.fates(&mutants);
        list("these pass only by the rules' usual copies, so may miss a mutant", judges.unsure);
    }
    Ok(report(&mutants.into_iter().zip(fates).collect::<Vec<_>>(), &claims, seed))
}

fn examples(
    languages: &[Language],
    language: Option<&Language>,
    only: Option<&str>,
) -> Vec<&'static Example> {
    let is_own = |example: &&Example| {
        let own = find(languages, example.language).map(Language::name);
        language
            .is_none_or(|language| own == Ok(language.name) || language.has_chapter(example.file))
    };
    Example::all().into_iter().filter(is_own).filter(|_| only.is_none()).collect()
}

/// Lists what nothing noticed, and gives the exit status.
fn report(fates: &[(&Mutant, Fate)], claims: &[&Harmless], seed: u64) -> u8 {
    let line = |mutant: &Mutant| {
        let used = mutant.used_at().map(|line| format!(" (as used at line {line})"));
        format!(
            "{}:{}: {}{}",
            mutant.file(),
            mutant.line(),
            mutant.change,
            used.unwrap_or_default()
        )
    };
    let (mut harmless, mut unreached, mut unnoticed) = (Vec::new(), Vec::new(), Vec::new());
    for (mutant, fate) in fates {
        match (fate, claims.iter().find(|claim| claim.covers(mutant))) {
            (Fate::Noticed(_), _) => {}
            (_, Some(claim)) => harmless.push(format!("{}\n      {}", line(mutant), claim.reason)),
            (Fate::Unreached, None) => unreached.push(line(mutant)),
            (Fate::Unnoticed, None) => unnoticed.push(line(mutant)),
        }
    }
    let refutation = |claim: &&Harmless| {
        let mut why = "this chapter has no such mutant".to_owned();
        for (_, fate) in fates.iter().filter(|(mutant, _)| claim.covers(mutant)) {
            let Fate::Noticed(test) = fate else { return None };
            why = format!("{test} notices it");
        }
        Some(format!("{}:{}: {}\n      {why}", claim.chapter(), claim.line, claim.change))
    };
    let refuted: Vec<String> = claims.iter().filter_map(refutation).collect();
    let (survived, excused) = (unreached.len() + unnoticed.len(), harmless.len());
    let status = u8::from(survived + refuted.len() > 0);
    list("declared harmless", harmless);
    list("wrongly declared harmless", refuted);
    list("survived, since no test tries the rule or fails the condition", unreached);
    list("survived, though tests run into the change", unnoticed);
    console::line(format_args!(
        "mutants: {} noticed, {excused} harmless, {survived} survived with seed {seed}",
        fates.len() - survived - excused
    ));
    status
}

fn list(heading: &str, lines: Vec<String>) {
    if !lines.is_empty() {
        console::line(format_args!("{heading}:\n  {}\n", lines.join("\n  ")));
    }
}
