//! All that is known of the book, and what each output says in the same words.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use strachey_chapters::{Block, Book, Chapter, Command, Diagnostic, Example};

use crate::bibliography::Work;
use crate::config::{Config, listed};
use crate::formulas::{BlockId, Formulas};
use crate::math::{Formula, Rendered};
use crate::outline::{Outline, Page};
use crate::prose::{self, Fence, Prose, ProseNode};
use crate::report::{self, Outcome, Property, Report, Request};
use crate::typeset::{Definition, DefinitionId};
use crate::{Input, url};

/// The most judgments of one derivation that are printed.
const LARGEST_PRINTED: usize = 120;

/// The whole book.
pub struct Edition<'a> {
    pub input: &'a Input<'a>,
    pub book: &'a Book,
    pub config: &'a Config,
    pub prose: &'a [Arc<Prose>],
    pub outline: &'a Outline,
    pub formulas: &'a Formulas,
}

/// The book as one chapter sees it.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub edition: &'a Edition<'a>,
    pub index: usize,
    pub chapter: &'a Chapter,
    pub prose: &'a Prose,
    pub page: &'a Page,
}

impl<'a> Edition<'a> {
    pub fn scope(&'a self, index: usize) -> Scope<'a> {
        let (chapter, prose) = (&self.book.chapters[index], &self.prose[index]);
        Scope { edition: self, index, chapter, prose, page: &self.outline.pages[index] }
    }

    pub fn scopes(&'a self) -> impl Iterator<Item = Scope<'a>> {
        (0..self.prose.len()).map(|index| self.scope(index))
    }

    pub fn definition(&self, id: DefinitionId) -> &'a Definition {
        &self.formulas.glossary()[id]
    }

    pub fn title(&self) -> String {
        let heading = self.book.heading.as_ref().filter(|h| !h.eq_ignore_ascii_case("summary"));
        let first = self.outline.pages.first().map(|page| prose::plain(&page.label));
        let titles = [Some(self.config.book.title.clone()), heading.cloned(), first];
        titles.into_iter().flatten().find(|title| !title.is_empty()).unwrap_or("Contents".into())
    }

    pub fn language(&self) -> &str {
        Some(self.config.book.language.as_str()).filter(|code| !code.is_empty()).unwrap_or("en")
    }

    pub fn report(&self) -> Option<&'a Report> {
        self.input.report
    }

    pub fn outcome(&self, request: &Request) -> Option<&'a Outcome> {
        self.report()?.outcomes.get(request)
    }

    pub fn spoken(&self, language: &str) -> Option<&'a report::Language> {
        self.report()?.languages.iter().find(|known| known.name == language)
    }

    /// The works that are cited, by author and year.
    pub fn bibliography(&self) -> Vec<(&'a str, &'a Work)> {
        let cited: BTreeSet<&String> = self.prose.iter().flat_map(|prose| &prose.cited).collect();
        let known = cited.into_iter().filter_map(|key| self.config.bibliography.get_key_value(key));
        let mut works: Vec<_> = known.map(|(key, work)| (key.as_str(), work)).collect();
        works.sort_by_cached_key(|(_, work)| {
            (work.cited_as().to_lowercase(), work.year.as_ref().map(ToString::to_string))
        });
        works
    }
}

impl<'a> Scope<'a> {
    pub fn title(&self) -> &'a [ProseNode] {
        self.prose.title.map_or(&self.page.label, |title| &self.prose.headings[title].content)
    }

    pub fn error(&self, range: &Range<usize>, message: String) -> Diagnostic {
        Diagnostic::error(message).at(&self.chapter.source, range.clone())
    }

    pub fn typed(&self, range: &Range<usize>) -> &'a str {
        self.chapter.text().get(range.clone()).unwrap_or_default()
    }

    /// The block that a fence of the prose is. Indented code is none.
    pub fn block(&self, fence: &Fence) -> Option<(usize, &'a Block)> {
        self.chapter.block_at(fence.offset).map(|index| (index, &self.chapter.blocks[index]))
    }

    /// The example that begins with a block, with its number.
    pub fn example(&self, block: usize) -> Option<(String, &'a Example)> {
        let examples = &self.chapter.examples;
        let at = examples.binary_search_by_key(&block, |example| example.block).ok()?;
        Some((self.page.qualify(&(at + 1).to_string()), &examples[at]))
    }

    /// Whether a block is shown as part of the example before it.
    pub fn is_result(&self, block: usize) -> bool {
        let before = block.checked_sub(1).and_then(|before| self.example(before));
        before.is_some_and(|(_, example)| example.result == Some(block))
    }

    /// What the prototype made of an example, or else what the chapter claims.
    pub fn outcome(&self, example: &Example) -> Cow<'a, Outcome> {
        match self.edition.outcome(&Request::example(example)) {
            Some(outcome) if example.command == Command::Check && outcome.text.is_empty() => {
                Cow::Owned(Outcome { text: "(no errors)".into(), ..outcome.clone() })
            }
            Some(outcome) => Cow::Borrowed(outcome),
            None => Cow::Owned(Outcome {
                text: example.expected.clone().unwrap_or_default(),
                ..Outcome::default()
            }),
        }
    }

    /// How an example is run, in words: `While, natural semantics, y = 3`.
    pub fn describe(&self, example: &Example) -> String {
        let language =
            self.edition.spoken(&example.language).filter(|known| !known.title.is_empty());
        let mut words = vec![language.map_or(&example.language, |known| &known.title).clone()];
        let mut args = example.args.iter();
        while let Some(arg) = args.next() {
            let (option, joined) =
                arg.split_once('=').map_or((&**arg, None), |(o, v)| (o, Some(v)));
            let mut value =
                || joined.or_else(|| args.next().map(String::as_str)).unwrap_or_default();
            words.push(match option {
                "--by" => format!("{} semantics", value()),
                "--set" => value().replacen('=', "\u{a0}=\u{a0}", 1),
                "--states" => format!("at most {} configurations", value()),
                "--steps" => format!("at most {} steps", value()),
                _ => arg.clone(),
            });
        }
        words
            .extend((!example.with.is_empty()).then(|| format!("after {}", listed(&example.with))));
        words.extend((example.command == Command::Check).then(|| "checked only".to_owned()));
        words.join(", ")
    }

    /// A derivation for paper, where nothing folds, unless it would fill many pages.
    pub fn printed_derivation(&self, outcome: &Outcome) -> Option<Formula> {
        let fits = (1..=LARGEST_PRINTED).contains(&outcome.judgments());
        fits.then(|| Formula::derivation(&outcome.derivation, &|node| self.rule(node)))
    }

    /// The rule or function that justifies a judgment.
    pub fn rule(&self, node: &report::Node) -> Option<DefinitionId> {
        let path = node.place.rsplit_once(':').map_or("", |(path, _)| path);
        let within = path.strip_prefix(&self.edition.book.prefix).unwrap_or(path);
        let chapter = self
            .edition
            .outline
            .find(within.trim_start_matches('/'))
            .filter(|_| !path.is_empty())?;
        self.edition.formulas.glossary().resolve(chapter, &node.rule)
    }

    pub fn property(&self, id: DefinitionId) -> Option<&'a Property> {
        let name = &self.edition.definition(id).name;
        let mut properties = self.edition.report()?.properties.iter();
        properties.find(|p| p.name == *name && p.file == self.chapter.source.path())
    }

    /// The heading of a property: `Proposition 4.1`.
    pub fn proposition(&self, id: DefinitionId, refuted: bool) -> String {
        let number = self.page.qualify(&self.edition.formulas.proposition_number(id).to_string());
        format!("{} {number}", if refuted { "False claim" } else { "Proposition" })
    }

    /// What testing made of a property, and the counterexample if it found one.
    pub fn verdict(&self, id: DefinitionId, refuted: bool) -> (String, Option<Formula>) {
        match self.property(id) {
            Some(Property { counterexample: Some(case), .. }) => {
                let pairs: Vec<_> = case.iter().map(|b| (b.name.as_str(), &b.tokens[..])).collect();
                (
                    "Testing refutes it with this counterexample:".into(),
                    Some(Formula::bindings(&pairs)),
                )
            }
            Some(property) if refuted || !property.passed => {
                ("Testing did not settle it.".into(), None)
            }
            Some(&Property { cases, undecided, vacuous, .. }) => {
                let counts = [
                    (vacuous, "outside its assumptions"),
                    (undecided, "undecided within the step limit"),
                ];
                let aside: Vec<_> = counts
                    .iter()
                    .filter(|(n, _)| *n > 0)
                    .map(|(n, why)| format!("{n} {why}"))
                    .collect();
                let aside = if aside.is_empty() {
                    String::new()
                } else {
                    format!(" ({})", aside.join(", "))
                };
                (format!("Tested on {cases} random cases{aside}, not proved."), None)
            }
            None if refuted => ("Stated for testing to refute.".into(), None),
            None => ("Stated for testing, not proved.".into(), None),
        }
    }

    /// Where a line that was typeset is now.
    pub fn line_now(&self, line: u32) -> usize {
        self.edition.formulas.moved(self.edition.book, self.index, line).1
    }

    /// The Rust of some typeset lines, less its common indentation, and its first line now.
    pub fn rust_of(&self, lines: &RangeInclusive<u32>) -> (String, usize) {
        let (index, first) =
            self.edition.formulas.moved(self.edition.book, self.index, *lines.start());
        let Some(block) = self.chapter.blocks.get(index) else { return (String::new(), first) };
        let skipped = first.saturating_sub(block.line + 1);
        let lines: Vec<_> = block.text.lines().skip(skipped).take(lines.clone().count()).collect();
        (dedent(&lines), first.max(block.line + 1))
    }

    /// The text of a formula, with a warning if it is too wide for `medium`.
    pub fn fitted(
        &self,
        rendered: Rendered,
        line: usize,
        medium: &str,
        out: &mut Vec<Diagnostic>,
    ) -> String {
        if let Some(excess) = rendered.overflow {
            let message = format!("this formula is {excess:.1} em too wide for {medium}");
            let hint = "name a part of it, or give its functions a shorter notation";
            out.push(Diagnostic::warning(message).at_line(&self.chapter.source, line).hint(hint));
        }
        rendered.text
    }

    /// The number and the title of the section in which a block stands.
    pub fn section_of(&self, (chapter, block): BlockId) -> (String, String) {
        let there = self.edition.scope(chapter);
        let offset = there.chapter.blocks.get(block).map_or(0, |block| block.range.start);
        match there.prose.section_at(offset) {
            Some(heading) => (
                there.page.number_of(&there.prose.anchors[heading.anchor]),
                prose::plain(&heading.content),
            ),
            None => (there.page.number.clone(), prose::plain(&there.page.label)),
        }
    }

    /// The URL of a line in the book's repository, if it has one.
    pub fn in_repository(&self, path: &str, line: usize) -> Option<String> {
        let pattern = self.edition.config.book.source.as_ref()?;
        Some(pattern.replace("{line}", &line.to_string()).replace("{path}", &url::encode(path)))
    }
}

/// Joins lines, less the indentation that they all have.
pub fn dedent(lines: &[&str]) -> String {
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    lines.iter().flat_map(|line| [line.get(common..).unwrap_or_default(), "\n"]).collect()
}
