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
        if old.split("\n\n").any(|own| own.trim() == case.trim()) {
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

#[cfg(test)]
mod tests {
    use super::super::trial::Truth;
    use super::*;
    use crate::prelude::*;

    #[syntax]
    enum Knot {
        #[form("end")]
        End,
        #[form("loop {0}")]
        Loop(Term<Knot>),
    }

    #[property("Few are long", refuted)]
    fn short(knots: &[Knot], n: &Int, #[from(|random| random.below(9))] extra: usize) -> bool {
        knots.len() < 2 || *n >= int(0) || extra < 3
    }

    fn outcomes(kept: &Kept, subject: &Subject) -> Vec<Result<(Truth, Vec<String>), String>> {
        let outcome = |own: Trial| (own.truth.clone(), own.counterexample().lines());
        kept.cases(subject)
            .into_iter()
            .map(|own| own.map(|own| outcome(own.evaluated(subject))))
            .collect()
    }

    #[test]
    fn cases_come_back_once_and_a_bad_one_is_named_and_left() {
        let folder = tempfile::tempdir().unwrap();
        let (kept, subject) =
            (Kept(folder.path().join("new/short.txt")), Subject::new(&__PROPERTY_SHORT));
        let draw = |seed| Trial::draw(&subject, &[], Random::new(seed, 8), 100).evaluated(&subject);
        let failing = Vec::from_iter((0..).map(draw).filter(Trial::fails).take(20));
        failing.iter().chain(&failing).for_each(|own| kept.add(&subject, own).unwrap());
        let wanted = Vec::from_iter(
            failing.iter().map(|own| Ok((Truth::False, own.counterexample().lines()))),
        );
        assert_eq!(outcomes(&kept, &subject), wanted);

        let typed = "\u{feff}# mine\r\nknots = loop\r\n| end\r\n n=-1\r\n\r\n\r\nknots = knot\r\nn = 1\r\n\r\nknots = end";
        std::fs::write(&kept.0, typed).unwrap();
        kept.add(&subject, &failing[0]).unwrap();
        let [mine, unparsed, partial, added] = outcomes(&kept, &subject).try_into().unwrap();
        assert_eq!(mine.unwrap().1[0], "knots = [loop end]");
        assert!(
            unparsed
                .unwrap_err()
                .ends_with(":7: this case is not tried, as its `knots` cannot be parsed")
        );
        assert!(
            partial
                .unwrap_err()
                .ends_with(":10: this case is not tried, as it needs one line `n = …`")
        );
        assert_eq!(added, wanted[0]);
        assert!(std::fs::read_to_string(&kept.0).unwrap().starts_with(typed));
    }
}
