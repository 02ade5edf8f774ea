//! The file of a property's counterexamples.
//!
//! A phrase is kept as its text, which outlasts changes to the grammar's tables. What an author's generator drew is kept as
//! its choices, since only those keep what the generator guarantees.

use super::subject::Subject;
use super::trial::Trial;
use crate::syntax::Tree;
use crate::syntax::grammar::Shape;
use std::io::Write;
use std::path::PathBuf;

const CHOICES: &str = "choices of size ";

pub(super) struct Kept(pub PathBuf);

impl Kept {
    /// There is none for a property that is declared false, or away from its package.
    pub fn of(subject: &Subject) -> Option<Kept> {
        let root = subject.declaration.filter(|own| !own.property.refuted)?.root.map(PathBuf::from);
        let folder = match std::env::var_os("STRACHEY_COUNTEREXAMPLES") {
            Some(own) => Some(PathBuf::from(own)).filter(|own| !own.as_os_str().is_empty())?,
            None => root.filter(|own| own.join("Cargo.toml").is_file())?.join("counterexamples"),
        };
        let words =
            subject.property.module.split("::").skip(1).chain([subject.property.name, "txt"]);
        Some(Kept(
            folder.join(Vec::from_iter(words.map(|own| own.trim_start_matches("r#"))).join(".")),
        ))
    }

    /// The path as the author would type it.
    pub fn name(&self) -> String {
        let here = std::env::current_dir().unwrap_or_default();
        self.0.strip_prefix(here).unwrap_or(&self.0).display().to_string()
    }

    /// A file that is not there is empty.
    fn text(&self) -> Result<String, String> {
        let bytes = match std::fs::read(&self.0) {
            Err(_) if !self.0.exists() => Vec::new(),
            read => read.map_err(|error| format!("{} cannot be read: {error}", self.name()))?,
        };
        let text =
            String::from_utf8(bytes).map_err(|_| format!("{} is not UTF-8 text", self.name()))?;
        Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n"))
    }

    /// Each case, or what is wrong with it.
    pub fn cases(&self, subject: &Subject) -> Vec<Result<Trial, String>> {
        let text = match self.text() {
            Ok(text) => text,
            Err(fault) => return vec![Err(fault)],
        };
        let lines =
            Vec::from_iter((1..).zip(text.lines()).filter(|(_, line)| !line.starts_with('#')));
        let case = |lines: &[(usize, &str)]| {
            let mut entries: Vec<String> = Vec::new();
            for (_, line) in lines {
                match (line.strip_prefix('|'), entries.last_mut()) {
                    (Some(more), Some(last)) => *last += &format!("\n{more}"),
                    _ => entries.push(line.trim_start().to_owned()),
                }
            }
            read(subject, &entries).map_err(|why| {
                format!("{}:{}: this case is not tried, as {why}", self.name(), lines[0].0)
            })
        };
        lines
            .split(|(_, line)| line.trim().is_empty())
            .filter(|own| !own.is_empty())
            .map(case)
            .collect()
    }

    pub fn add(&self, subject: &Subject, trial: &Trial) -> Result<(), String> {
        let mut case = String::new();
        for (at, ((name, _), tree)) in subject.phrases.iter().zip(&trial.trees).enumerate() {
            if !subject.reads_back(at, tree) {
                return Err(format!("the text of `{name}` does not read back"));
            }
            // A list has a line for each item.
            case.extend(
                tree.items()
                    .iter()
                    .map(|own| format!("{name} = {}\n", own.text().replace('\n', "\n|"))),
            );
        }
        if subject.has_choices() || case.is_empty() {
            let drawn = trial
                .counterexample()
                .lines()
                .into_iter()
                .filter(|line| !case.contains(line.as_str()));
            case +=
                &String::from_iter(drawn.map(|line| format!("# {}\n", line.replace('\n', "\n# "))));
            case += &format!(
                "{CHOICES}{}:{}\n",
                trial.size,
                String::from_iter(trial.other_choices.iter().map(|own| format!(" {own}")))
            );
        }
        let old = self.text()?;
        if old.contains(&format!("\n\n{case}")) {
            return Ok(());
        }
        let lead = match old.as_str() {
            "" => format!(
                "# Counterexamples to `{}`, which are tried before any other case.\n\n",
                subject.property.name
            ),
            old if old.ends_with('\n') => "\n".to_owned(),
            _ => "\n\n".to_owned(),
        };
        let append = || {
            self.0.parent().map(std::fs::create_dir_all).transpose()?;
            std::fs::File::options()
                .create(true)
                .append(true)
                .open(&self.0)?
                .write_all((lead + &case).as_bytes())
        };
        append().map_err(|error| format!("{} cannot be written: {error}", self.name()))
    }
}

fn read(subject: &Subject, entries: &[String]) -> Result<Trial, String> {
    let phrase = |(name, own): &(&str, super::declaration::Untyped)| {
        let texts = entries
            .iter()
            .filter_map(|entry| entry.strip_prefix(name)?.trim_start().strip_prefix('='));
        let items = texts
            .map(own.read)
            .collect::<Option<Vec<Tree>>>()
            .ok_or_else(|| format!("its `{name}` cannot be parsed"))?;
        match (own.hole.shape, &items[..]) {
            (Shape::One, [only]) => Ok(only.clone()),
            (Shape::Many, _) | (Shape::Optional, [] | [_]) => Ok(Tree::Many(items.into())),
            _ => Err(format!("it needs one line `{name} = …`")),
        }
    };
    let trees = subject.phrases.iter().map(phrase).collect::<Result<Vec<Tree>, String>>()?;
    let numbers = |line: &str| {
        line.split([':', ' '])
            .filter(|own| !own.trim().is_empty())
            .map(|own| own.trim().parse().ok())
            .collect::<Option<Vec<u32>>>()
    };
    let numbers =
        entries.iter().find_map(|entry| entry.strip_prefix(CHOICES)).map_or(Some(vec![1]), numbers);
    match numbers.as_deref() {
        Some([size @ 0..=1000, choices @ ..]) => {
            Ok(Trial::replay(subject, &trees, choices.to_vec(), *size as usize))
        }
        _ => Err("its choices are not a size and a list of numbers".to_owned()),
    }
}
