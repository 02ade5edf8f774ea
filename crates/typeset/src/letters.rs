//! Which letters range over which types.

use strachey_calculus::{Head, Id, Kind, Local, Program, Type, Writing};
use strachey_math::Math;
use strachey_math::symbols::variable;

use crate::domains::phrase_type;
use crate::sequences::Spelt;
use crate::stock::Stock;

/// The letter of a variable, without its bar, index and primes.
pub fn stem(variable: &Math) -> String {
    variable
        .text()
        .chars()
        .take_while(|c| !matches!(c, '₀'..='₉' | '′'..='‴' | '_' | '\u{304}'))
        .collect()
}

/// A name without so many plural endings, but with its number and primes.
pub fn singular(name: &str, count: usize) -> Option<String> {
    let (word, rest) =
        name.split_at(name.trim_end_matches(|c: char| c == '_' || c.is_ascii_digit()).len());
    let word = word.strip_suffix(&"s".repeat(count))?;
    (!word.is_empty() && !word.ends_with('_')).then(|| format!("{word}{rest}"))
}

/// The plural of a letter as that letter under a bar for each list that it lies in, and the type of the items.
pub fn plural(program: &Program, name: &str, ty: &Type) -> (Spelt, Type) {
    let item = |ty: &Type| Some(program.unfold(ty)).filter(|own| own.head == Head::List)?.item();
    let items: Vec<Type> = std::iter::successors(item(ty), item).take(3).collect();
    let barred = items.into_iter().enumerate().rev().find_map(|(at, item)| {
        let letter =
            singular(name, at + 1).filter(|own| stem(&variable(own)).chars().count() == 1)?;
        Some((Spelt { bars: at + 1, ..Spelt::plain(&letter) }, item))
    });
    barred.unwrap_or_else(|| (Spelt::plain(name), ty.clone()))
}

impl Stock<'_> {
    /// The name of a variable for a type.
    pub fn metavariable(&self, ty: &Type) -> String {
        let initial = |name: &str| name.chars().take(1).flat_map(char::to_lowercase).collect();
        match &ty.head {
            Head::Int | Head::Natural | Head::Word(..) => "n".into(),
            Head::Float(_) | Head::Real => "r".into(),
            Head::Bool => "b".into(),
            Head::Char => "c".into(),
            Head::Text | Head::Str => "t".into(),
            Head::Defined(id) => {
                self.program[*id].var.clone().unwrap_or_else(|| initial(&self.program[*id].name))
            }
            Head::Parameter(name) | Head::Carrier(name) | Head::Foreign(name)
                if name.starts_with(char::is_alphabetic) =>
            {
                initial(name)
            }
            Head::Result | Head::Option | Head::Shared => self.metavariable(ty.argument(0)),
            Head::List | Head::Iterator | Head::Set(_) => self.metavariable(ty.argument(0)) + "s",
            Head::Map(_) => "m".into(),
            Head::Function => "f".into(),
            _ => "x".into(),
        }
    }

    /// The same in a grammar, which shows a type by its name unless a letter is declared or customary.
    pub fn in_grammar(&self, ty: &Type) -> Option<String> {
        match ty.head {
            Head::Defined(id) => self.program[id].var.clone(),
            Head::Bool | Head::Text | Head::Char => None,
            _ => Some(self.metavariable(ty)),
        }
    }

    /// Whether a letter is declared to range over a type.
    fn is_declared(&self, letter: &str, ty: &Type) -> bool {
        let var =
            |id| self.program[id].var.as_deref().is_some_and(|var| variable(var).text() == letter);
        match ty.head {
            Head::Defined(id) if var(id) || self.letters(id).iter().any(|own| own == letter) => {
                true
            }
            Head::Shared => self.is_declared(letter, ty.argument(0)),
            Head::List => {
                letter.strip_suffix('s').is_some_and(|one| self.ranges_over(one, ty.argument(0)))
            }
            _ => false,
        }
    }

    /// Whether it does by custom.
    fn is_customary(&self, letter: &str, ty: &Type) -> bool {
        let letters: &[&str] = match self.program.unfold(ty).head {
            Head::Int | Head::Natural | Head::Word(..) => &["n", "m", "i", "j", "k"],
            Head::Name => &["x", "y", "z", "I"],
            Head::Bool => &["b", "t"],
            Head::Real => &["r"],
            _ => &[],
        };
        letters.contains(&letter)
    }

    fn ranges_over(&self, letter: &str, ty: &Type) -> bool {
        self.is_declared(letter, ty) || self.is_customary(letter, ty)
    }

    /// The types that a reader takes a letter to range over, where it stands for an element of `whole`.
    pub fn readings(&self, letter: &str, whole: &Type) -> Vec<Type> {
        let mut all = self.summands(whole);
        if all.iter().any(|ty| self.is_declared(letter, ty)) {
            all.retain(|ty| self.is_declared(letter, ty));
        } else {
            all.retain(|ty| self.is_customary(letter, ty));
        }
        all
    }

    /// The subsets that a letter ranges over, where it stands for an element of `whole` or for a list of those.
    pub fn subsets(&self, letter: &str, whole: &Type) -> Vec<Id> {
        let (letter, whole) = match self.program.unfold(whole) {
            list if list.head == Head::List => {
                (letter.strip_suffix('s').unwrap_or(letter), list.argument(0).clone())
            }
            whole => (letter, whole),
        };
        let is_within = |id: &Id| {
            self.program.subset(*id).is_some_and(|own| {
                own.hole.is_none()
                    && self
                        .summands(&whole)
                        .iter()
                        .any(|ty| self.program.unfold(ty) == self.program.unfold(&own.whole))
            })
        };
        self.with_letter(letter).iter().copied().filter(is_within).collect()
    }

    /// Whether neither a type of a chapter nor a field of its grammar has a letter.
    fn is_free(&self, letter: &str, chapter: usize) -> bool {
        let program = self.program;
        let forms = program.of_chapter(chapter).filter_map(|id| program.constructor(id));
        let mut fields =
            forms.filter(|own| matches!(own.writing, Writing::Form(_))).flat_map(|own| &own.fields);
        let has_letter =
            |ty: &Type| self.in_grammar(ty).is_some_and(|own| variable(&own).text() == letter);
        self.with_letter(letter).iter().all(|id| program[*id].chapter != chapter)
            && !fields.any(|(_, ty)| has_letter(phrase_type(ty)))
    }

    /// The metavariable of a sort, and as many of the next letters as one form needs, if those are free.
    pub fn successive(&self, id: Id) -> Vec<String> {
        let (program, own) = (self.program, &self.program[id]);
        let Some(first) = own.var.as_deref().map(|var| variable(var).text()) else {
            return Vec::new();
        };
        let forms = program.of_chapter(own.chapter).filter_map(|id| program.constructor(id));
        let counts = forms
            .map(|form| form.fields.iter().filter(|(_, ty)| ty.head == Head::Defined(id)).count());
        let is_letter = |c: &char| c.is_ascii_alphabetic() || ('α'..='ρ').contains(c);
        let next = |c: &char| char::from_u32(*c as u32 + 1).filter(is_letter);
        let all = std::iter::successors(first.parse().ok().filter(is_letter), next)
            .skip(1)
            .map(String::from);
        let more = all.take_while(|letter| self.is_free(letter, own.chapter));
        [first].into_iter().chain(more).take(counts.max().unwrap_or(0).max(1)).collect()
    }

    /// The further letters that a chapter uses for one of its own sorts, and for nothing else.
    pub fn adopted(&self, chapter: usize, locals: &[&Local]) -> Vec<(String, Id)> {
        let program = self.program;
        if program.of_chapter(chapter).all(|id| program[id].kind != Kind::Sort) {
            return Vec::new();
        }
        let mut all: Vec<(String, Option<Id>)> =
            (locals.iter().filter(|own| own.item_of.is_none()))
                .map(|own| plural(program, &own.name, &own.ty))
                .map(|(spelt, ty)| (stem(&spelt.math()), program.sort(&ty)))
                .collect();
        all.sort_unstable();
        all.dedup();
        let adopted = |uses: &[(String, Option<Id>)]| match uses {
            [(letter, Some(id))]
                if program[*id].chapter == chapter && letter.chars().count() == 1 =>
            {
                let is_taken =
                    program.of_chapter(chapter).any(|id| self.letters(id).contains(letter));
                (!is_taken && self.is_free(letter, chapter)).then(|| (letter.clone(), *id))
            }
            _ => None,
        };
        all.chunk_by(|a, b| a.0 == b.0).filter_map(adopted).collect()
    }

    /// Whether a letter says that it stands for a list of such items.
    pub fn is_plural(&self, letter: &str, item: &Type) -> bool {
        letter.chars().count() > 1 && letter.ends_with('s')
            || self.has_alias(letter, &Head::List.of([item.clone()]))
    }
}
