//! `rules!`: relations and their inference rules.

mod above;
mod analysis;
mod check;
mod facts;
mod indices;
mod labels;
mod mutation;
mod parse;
mod pattern;
mod premise;
mod reading;

use crate::template::Template;
pub use analysis::{Analysis, Nature};
pub use facts::{Facts, polarity};
pub(crate) use indices::indexed;
pub use indices::{EACH, as_written, item_of, list_of};
pub(crate) use parse::{entries, is_punct, lone_premises, within};
pub use pattern::{Each, Pattern, Segment};
pub use premise::{ForEach, Membership, Premise, Threaded};
use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Ident, Path, Result, Type, Visibility};

/// The contents of one `rules!`.
#[derive(Clone)]
pub struct Rules {
    /// The relations that it declares.
    pub relations: Vec<Relation>,
    /// The rules, as written.
    pub rules: Vec<Rule>,
    /// The same rules as they run: components are ordinary inputs and outputs, and each premise
    /// comes after those that it depends on.
    pub plain: Vec<Rule>,
}

/// The declaration of a relation.
#[derive(Clone)]
pub struct Relation {
    /// Its doc comments and other attributes.
    pub attrs: Vec<Attribute>,
    /// The visibility of its function.
    pub vis: Visibility,
    /// Its name.
    pub name: Ident,
    /// The types of its inputs.
    pub inputs: Vec<Type>,
    /// The type of its output. A predicate has none.
    pub output: Option<Type>,
    /// How a judgment is written. The holes index [`Relation::operands`].
    pub template: Option<Template>,
    /// Whether some syntactic forms have no rule on purpose.
    pub partial: bool,
    /// Whether its results are kept in tables, so that cycles end.
    pub tabled: bool,
    /// Whether the author claims that no input has two results.
    pub deterministic: bool,
    /// The components of its labels.
    pub components: Vec<Component>,
    /// The operands that the author leaves out on purpose.
    pub omitted: Vec<usize>,
}

/// What a hole of a relation's template stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// An input.
    Input(usize),
    /// The output, where it is no tuple.
    Output,
    /// A part of the output tuple.
    OutputPart(usize),
    /// A component on the way in: `{env}` or `{store}`.
    Before(usize),
    /// A component on the way out: `{store'}` or `{out}`.
    After(usize),
}

/// A component of a relation's labels.
#[derive(Clone)]
pub struct Component {
    /// How rules may use it.
    pub access: Access,
    /// Whether it is `fixed`: read-only, the same throughout a derivation, and left out of judgments.
    /// A rule that uses it has the label `[name = name]` in its conclusion, which the author does not write.
    pub is_fixed: bool,
    /// Its name.
    pub name: Ident,
    /// Its type; for an output component, that of one item.
    pub ty: Type,
}

/// The three kinds of component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Read-only.
    Reads,
    /// Read-write.
    Updates,
    /// Output.
    Writes,
}

/// An inference rule or axiom.
#[derive(Clone)]
pub struct Rule {
    /// The name beside the bar, with `_` for each hyphen.
    pub name: Ident,
    /// That name as it is written.
    pub title: String,
    /// The indices of its sequences.
    pub indices: Vec<Ident>,
    /// What stands above the bar.
    pub premises: Vec<Premise>,
    /// What stands below it.
    pub conclusion: Conclusion,
    /// The rule's first token.
    pub start: Span,
}

/// The judgment below the bar.
#[derive(Clone)]
pub struct Conclusion {
    /// The index of its relation in [`Rules::relations`].
    pub relation: usize,
    /// What the inputs must match.
    pub inputs: Vec<Pattern>,
    /// The components that it mentions.
    pub labels: Vec<Label>,
    /// The output.
    pub output: Option<Expr>,
}

/// A judgment above the bar.
#[derive(Clone)]
pub struct Judgment {
    /// The relation, which may belong to another `rules!`.
    pub relation: Path,
    /// The inputs.
    pub inputs: Vec<Expr>,
    /// The components that it mentions.
    pub labels: Vec<Label>,
    /// `=>*`: steps are taken until no rule applies.
    pub closure: bool,
    /// `step*(c)`: any number of steps are taken.
    pub reflexive: bool,
    /// `not step(c)`: it has no derivation.
    pub negated: bool,
    /// What the output must match.
    pub output: Option<Pattern>,
    /// In a plain rule, how components pass to a relation of another `rules!`.
    pub passing: Option<Passing>,
}

/// The components that a rule offers to a relation whose declaration it cannot see, which takes those that it has.
///
/// The judgment's pattern is then a tuple of the written one and those of the `kept` components.
#[derive(Clone)]
pub struct Passing {
    /// The components whose values are the judgment's last inputs.
    pub given: Vec<Ident>,
    /// Those that a label names, which the relation must have.
    pub named: Vec<Ident>,
    /// Those that may come back, each with the rule's own component of that name, and its value so far.
    pub kept: Vec<(Ident, Option<Component>, Option<Ident>)>,
    /// How many parts the written pattern has.
    pub parts: usize,
}

impl Judgment {
    /// Whether it takes any number of steps.
    pub fn iterates(&self) -> bool {
        self.closure || self.reflexive
    }

    /// The name of the relation's function that finds its results.
    pub fn method(&self) -> &'static str {
        match (self.closure, self.reflexive) {
            (true, _) => "closure",
            (_, true) => "reach",
            _ => "solve",
        }
    }

    /// How many parts its pattern has.
    pub fn parts(&self) -> usize {
        match &self.output {
            Some(Pattern::Tuple(parts)) => parts.len(),
            other => usize::from(other.is_some()),
        }
    }

    /// What to say if it is negated in a rule of a relation on which it depends.
    pub fn unstratified(&self, relation: &Ident) -> String {
        let name =
            self.relation.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
        format!(
            "negation through recursion: `{name}` depends on `{relation}`, so it cannot be negated in a rule of `{relation}`; negate a relation that is defined without it"
        )
    }
}

/// A component as a rule mentions it. In a conclusion the pattern comes in and the expression
/// goes out; in a premise the expression goes in and the pattern comes out.
#[derive(Clone)]
pub struct Label {
    /// The component's name.
    pub component: Ident,
    /// The value that the rule supplies.
    pub expression: Option<Expr>,
    /// What the value that the rule receives must match.
    pub pattern: Option<Pattern>,
}

impl Rules {
    /// Reads and checks the contents of a `rules!`.
    pub fn parse(tokens: TokenStream) -> Result<Self> {
        let (relations, rules) = parse::rules(tokens)?;
        let plain = rules
            .iter()
            .map(|rule| check::ordered(labels::eliminate(rule, &relations)?))
            .collect::<Result<_>>()?;
        let all = Rules { relations, rules, plain };
        all.check()?;
        Ok(all)
    }

    /// Only the declarations that can be read, for stubs after a mistake elsewhere.
    pub fn declarations(tokens: TokenStream) -> Vec<Relation> {
        parse::declarations(tokens)
    }

    /// The relation that a premise names, if this `rules!` declares it.
    pub fn relation(&self, path: &Path) -> Option<&Relation> {
        declared(&self.relations, path)
    }

    /// Its index.
    pub fn number(&self, path: &Path) -> Option<usize> {
        self.relations.iter().position(|relation| path.is_ident(&relation.name))
    }
}

fn declared<'a>(relations: &'a [Relation], path: &Path) -> Option<&'a Relation> {
    relations.iter().find(|relation| path.is_ident(&relation.name))
}

impl Relation {
    /// What the template's holes stand for, by index.
    pub fn operands(&self) -> Vec<Operand> {
        let mut operands: Vec<Operand> = (0..self.inputs.len()).map(Operand::Input).collect();
        match &self.output {
            Some(Type::Tuple(tuple)) => {
                operands.extend((0..tuple.elems.len()).map(Operand::OutputPart))
            }
            Some(_) => operands.push(Operand::Output),
            None => {}
        }
        operands.extend(self.incoming().map(|(number, _)| Operand::Before(number)));
        operands.extend(self.outgoing().map(|(number, _)| Operand::After(number)));
        operands
    }

    /// Whether nothing comes out of it.
    pub fn is_predicate(&self) -> bool {
        self.output.is_none() && self.outgoing().next().is_none()
    }

    /// The components that are passed in, with their indices.
    pub fn incoming(&self) -> impl Iterator<Item = (usize, &Component)> {
        self.components
            .iter()
            .enumerate()
            .filter(|(_, component)| component.access != Access::Writes)
    }

    /// The components that are given back, with their indices.
    pub fn outgoing(&self) -> impl Iterator<Item = (usize, &Component)> {
        self.components
            .iter()
            .enumerate()
            .filter(|(_, component)| component.access != Access::Reads)
    }
}
