//! The command `test`: properties, examples, and what they never reach.

use super::arguments::program_name;
use super::language::find;
use super::{Example, Language, Outcome, Problem, console};
use crate::testing::{self, Verdict};
use crate::{Property, Site};

pub(super) struct Suite<'a> {
    pub language: Option<&'a str>,
    pub only: Option<&'a str>,
    pub cases: Option<u64>,
    pub seconds: Option<std::time::Duration>,
    pub seed: Option<u64>,
}

impl Suite<'_> {
    pub fn run(&self, languages: &[Language]) -> Outcome<u8> {
        let language = self.language.map(|name| find(languages, name)).transpose()?;
        let language = language.filter(|_| languages.len() > 1);
        let seed = self.seed.unwrap_or_else(|| fastrand::u64(..1_000_000_000));
        let mut properties = Property::all();
        properties
            .retain(|property| language.is_none_or(|language| language.has_property(property)));
        if let Some(only) = self.only {
            let names: Vec<&str> = properties.iter().map(|property| property.name).collect();
            properties.retain(|property| match names.contains(&only) {
                true => property.name == only,
                false => property.name.contains(only) || property.title.contains(only),
            });
            if properties.is_empty() {
                return Err(Problem::unknown("property", only, &names));
            }
        }
        let verdicts = testing::test_all(&properties, self.cases.unwrap_or(300), seed);
        for chapter in verdicts.chunk_by(|a, b| a.property.file == b.property.file) {
            console::line(chapter[0].property.chapter());
            chapter.iter().for_each(|verdict| self.print(verdict));
        }
        let failed = verdicts.iter().filter(|verdict| !verdict.passed()).count();
        let mut summary =
            vec![format!("{} with seed {seed}", tally("properties", verdicts.len(), failed))];
        let mut stale = 0;
        if self.only.is_none() {
            let count;
            (count, stale) = run_examples(languages, language);
            summary.extend([tally("examples", count, stale), coverage(language)]);
        }
        console::line(format_args!("\n{}", summary.join("\n")));
        Ok(u8::from(failed + stale > 0))
    }

    fn print(&self, verdict: &Verdict) {
        let text = verdict.to_string().replace('\n', "\n      ");
        if verdict.passed() {
            return console::line(format_args!("  ok      {text}"));
        }
        let Verdict { property, seed, .. } = verdict;
        console::line(format_args!("  FAILED  {text}"));
        console::line(format_args!(
            "          at {}:{}; to repeat: {} test --only {} --seed {seed} --cases {}",
            property.chapter(),
            property.line,
            program_name(),
            property.name,
            self.cases.unwrap_or(300),
        ));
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
