//! Which letters range over which types.

use strachey_calculus::{Head, Type};
use strachey_math::Math;
use strachey_math::symbols::variable;

use crate::stock::Stock;

/// The letter of a variable, without its index and primes.
pub fn stem(variable: &Math) -> String {
    variable.text().chars().take_while(|c| !matches!(c, '₀'..='₉' | '′'..='‴' | '_')).collect()
}

impl Stock<'_> {
    /// The name of a variable for a type.
    pub fn metavariable(&self, ty: &Type) -> String {
        let initial = |name: &str| name.chars().take(1).flat_map(char::to_lowercase).collect();
        match &ty.head {
            Head::Int | Head::Natural | Head::Word(..) => "n".into(),
            Head::Float(_) => "r".into(),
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

    /// Whether a letter is declared to range over a type.
    fn is_declared(&self, letter: &str, ty: &Type) -> bool {
        let var =
            |id| self.program[id].var.as_deref().is_some_and(|var| variable(var).text() == letter);
        match ty.head {
            Head::Defined(id) if var(id) => true,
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

    /// Whether a letter says that it stands for a list of such items.
    pub fn is_plural(&self, letter: &str, item: &Type) -> bool {
        letter.chars().count() > 1 && letter.ends_with('s')
            || self.has_alias(letter, &Head::List.of([item.clone()]))
    }
}
