//! The command `test`: properties, examples, and what they never reach.

use super::arguments::program_name;
use super::progress::Progress;
use crate::driver::language::find;
use crate::driver::{Example, Language, Outcome, Problem, console};
use crate::testing::{self, Event, Keeping, Plan, QUICK_CASES, Report, Verdict};
use crate::{Property, Site};
use std::time::{Duration, Instant};

pub(super) struct Suite<'a> {
    pub language: Option<&'a str>,
    pub only: Option<&'a str>,
    pub cases: Option<u64>,
    pub seconds: Option<Duration>,
    pub seed: Option<u64>,
}

impl Suite<'_> {
    pub fn run(&self, languages: &[Language]) -> Outcome<u8> {
        let language = self.language.map(|name| find(languages, name)).transpose()?;
        let language = language.filter(|_| languages.len() > 1);
        let seed = self.seed.unwrap_or_else(|| fastrand::u64(..1_000_000_000));
        let properties = properties(language, self.only)?;
        let deadline = self.seconds.map(|time| Instant::now() + time);
        let plan = Plan {
            usual: 3 * QUICK_CASES,
            deadline,
            ..Plan::quick(self.cases, seed, Keeping::Writes)
        };
        let (mut progress, mut chapter) = (Progress::new(), "");
        let reports = testing::reports(&properties, plan, |event| match event {
            Event::Running(all) => progress.show(|| {
                Vec::from_iter(
                    all.iter().map(|(own, cases)| format!("{}: {cases} cases", own.name)),
                )
                .join(", ")
            }),
            Event::Done(report) => {
                progress.clear();
                let own = report.verdict.property.chapter();
                if std::mem::replace(&mut chapter, own) != own {
                    console::line(own);
                }
                self.print(report);
            }
        });
        let failed = reports.iter().filter(|own| !own.verdict.passed()).count();
        let mut summary =
            vec![format!("{} with seed {seed}", tally("properties", reports.len(), failed))];
        let mut stale = 0;
        if self.only.is_none() {
            let count;
            (count, stale) = run_examples(languages, language);
            summary.extend([tally("examples", count, stale), coverage(language)]);
        }
        console::line(format_args!("\n{}", summary.join("\n")));
        Ok(u8::from(failed + stale > 0))
    }

    fn print(&self, report: &Report) {
        let (verdict @ Verdict { property, seed, .. }, text) =
            (&report.verdict, report.message().replace('\n', "\n      "));
        console::line(format_args!(
            "  {}  {text}",
            if verdict.passed() { "ok    " } else { "FAILED" }
        ));
        let warnings = report.warnings.iter().map(|own| format!("warning: {own}"));
        report
            .quality
            .iter()
            .cloned()
            .chain(warnings)
            .for_each(|line| console::line(format_args!("          {line}")));
        if !verdict.passed() {
            // A run for a time may have gone on where one for a number of cases gives up.
            let cases = self.cases.or(self.seconds.map(|_| verdict.cases.max(1_000_000)));
            console::line(format_args!(
                "          at {}:{}; to repeat: {} test --only {} --seed {seed}{}",
                property.chapter(),
                property.line,
                program_name(),
                property.name,
                cases.map(|cases| format!(" --cases {cases}")).unwrap_or_default(),
            ));
        }
    }
}

fn tally(what: &str, all: usize, failed: usize) -> String {
    format!("{what}: {} passed, {failed} failed", all - failed)
}

/// How many examples there are, and how many of them failed.
fn run_examples(languages: &[Language], language: Option<&Language>) -> (usize, usize) {
    let mut examples = Example::all();
    examples.retain(|example| {
        let own = find(languages, example.language).map(Language::name);
        language
            .is_none_or(|language| own == Ok(language.name) || language.has_chapter(example.file))
    });
    let failures = examples.iter().filter_map(|example| example.verify(languages).err());
    (examples.len(), failures.map(|why| console::line(format_args!("\nFAILED {why}"))).count())
}

/// Lists the rules and clauses that nothing has reached, and counts them in a line.
fn coverage(language: Option<&Language>) -> String {
    let mut sites = Site::all();
    sites.retain(|site| language.is_none_or(|language| language.has_chapter(site.file())));
    let missed: Vec<&&Site> = sites.iter().filter(|site| !site.is_reached()).collect();
    if !missed.is_empty() {
        console::line("\nnever reached:");
    }
    for site in &missed {
        console::line(format_args!(
            "  {}:{}: {} {}",
            site.file(),
            site.line,
            site.owner,
            site.name
        ));
    }
    format!("rules and clauses: {} of {} reached", sites.len() - missed.len(), sites.len())
}

/// Those of a language that `--only` picks.
pub(super) fn properties(
    language: Option<&Language>,
    only: Option<&str>,
) -> Outcome<Vec<&'static Property>> {
    let mut properties = Property::all();
    properties.retain(|property| language.is_none_or(|language| language.has_property(property)));
    let Some(only) = only else { return Ok(properties) };
    let names: Vec<&str> = properties.iter().map(|property| property.name).collect();
    properties.retain(|property| match names.contains(&only) {
        true => property.name == only,
        false => property.name.contains(only) || property.title.contains(only),
    });
    if properties.is_empty() {
        return Err(Problem::unknown("property", only, &names));
    }
    Ok(properties)
}
