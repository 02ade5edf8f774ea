//! A chapter, lowered.

use std::ops::Range;

use crate::expr::{Exit, Expr, Indexed, Pattern, Qualifier, Variable};
use crate::program::Id;
use crate::refusal::Refusal;
use crate::site::Site;
use crate::types::Type;

/// The Rust of one chapter.
#[derive(Debug, Default)]
pub struct Lowered {
    /// Its items and their members, in order, but for those that lie wholly in one block that is not typeset.
    pub items: Vec<Item>,
    /// The lines that are not whole items.
    pub unread: Vec<Range<usize>>,
}

/// An item, or a member of a trait or an `impl`.
#[derive(Debug)]
pub struct Item {
    /// The declarations that it makes.
    pub declares: Vec<Id>,
    /// Where it begins.
    pub start: Site,
    /// Where it ends.
    pub end: Site,
    /// What it says, beyond its declarations.
    pub body: Body,
}

/// The kinds of [`Item`].
#[derive(Debug)]
pub enum Body {
    /// A type or the head of a trait, of which the declaration says all.
    Declared,
    /// A function's clauses, of which the first that applies is taken. A trait's method may have none.
    Function(Vec<Result<Clause, Refusal>>),
    /// A constant's value, as a clause without parameters.
    Constant(Option<Clause>),
    /// A property.
    Property(Proposition),
    /// The rules of some relations.
    Rules(Vec<(Id, Result<Rule, Refusal>)>),
    /// The alternatives of some subsets and grammars of contexts.
    Subsets(Vec<(Id, Result<Vec<Alternative>, Refusal>)>),
    /// A type, and a trait that it implements.
    Implementation(Type, Type),
    /// An associated type, and what it is.
    Carrier(String, Option<Type>),
    /// A definition that cannot be lowered.
    Refused(Refusal),
    /// Rust that defines no mathematics, such as a test: its name, and what it is.
    Other(String, &'static str),
    /// A declaration that the macros reject too: the line, and the message.
    Mistake(u32, String),
}

/// A variable of a clause or rule.
#[derive(Clone, Debug)]
pub struct Local {
    /// Its name in Rust. It is empty for one that lowering brought in.
    pub name: String,
    /// Its type, with its aliases.
    pub ty: Type,
    /// For `ts[i]`, the list and the index.
    pub item_of: Option<(Variable, Variable)>,
}

/// An alternative of a subset, which has the phrases that match any of them, and no others.
#[derive(Debug)]
pub struct Alternative {
    /// Its indices.
    pub locals: Vec<Local>,
    /// Its pattern, which binds nothing.
    pub pattern: Pattern,
}

/// One equation of a function.
#[derive(Debug)]
pub struct Clause {
    /// Where it begins.
    pub site: Site,
    /// Its variables.
    pub locals: Vec<Local>,
    /// The function's parameters.
    pub parameters: Vec<Pattern>,
    /// The indices of the parameters that it matches, and the pattern, which is for their tuple if there are several.
    pub matched: Option<(Vec<usize>, Pattern)>,
    /// What must hold besides.
    pub guard: Vec<Qualifier>,
    /// The right side.
    pub body: Expr,
}

/// A tested proposition.
#[derive(Debug)]
pub struct Proposition {
    /// Whether it is declared false.
    pub refuted: bool,
    /// For each parameter, the generator that it is drawn from.
    pub generators: Vec<Option<Expr>>,
    /// The premises of its hypothesis, as they are written. They have the variables of the claim, and match a parameter
    /// by comparing it. Where a strict use finds nothing, they do not hold.
    pub premises: Vec<Premise>,
    /// Their indices, in an order in which each has the variables that it needs.
    pub order: Vec<usize>,
    /// The claim, for all parameters that satisfy the hypothesis.
    pub claim: Clause,
}

/// An inference rule. Where a strict use finds nothing, it does not apply.
#[derive(Debug)]
pub struct Rule {
    /// Where it begins.
    pub site: Site,
    /// Its variables.
    pub locals: Vec<Local>,
    /// The premises, as they are written.
    pub premises: Vec<Premise>,
    /// Their indices, in the order in which they run.
    pub order: Vec<usize>,
    /// The conclusion, which matches its inputs and computes its output.
    pub conclusion: Judgment<Pattern, Expr>,
}

/// What a rule requires.
#[derive(Debug)]
pub enum Premise {
    /// A judgment, which computes its inputs and matches its output.
    Judgment(Judgment<Expr, Pattern>, Claim),
    /// A side condition.
    Condition(Vec<Qualifier>),
    /// A value matches a pattern.
    Binding(Pattern, Expr),
    /// Some item of a collection matches a pattern.
    Member(Pattern, Expr),
    /// None does.
    Absent(Pattern, Expr),
    /// A variable, for a name of its sort that occurs nowhere in the judgment.
    Fresh(Pattern),
    /// Premises hold for each value of an index.
    Each(Each),
}

/// Premises for each value of an index. Their variables are their own, but for the lists of the items that they bind.
///
/// Components pass from one value of the index to the next, as they do from premise to premise.
#[derive(Debug)]
pub struct Each {
    /// The index, and the lists that are gone through or collected.
    pub indexed: Indexed,
    /// The premises, as they are written.
    pub premises: Vec<Premise>,
    /// Their indices, in the order in which they run.
    pub order: Vec<usize>,
}

/// What a premise says of its judgment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Claim {
    /// How often the relation is applied.
    pub iteration: Iteration,
    /// Whether it has no derivation.
    pub negated: bool,
}

/// How often a relation is applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Iteration {
    /// Once.
    #[default]
    Once,
    /// Any number of times.
    Any,
    /// Until no rule applies.
    Normal,
}

/// A relation with what goes in and what comes out.
#[derive(Debug)]
pub struct Judgment<In, Out> {
    /// The relation.
    pub relation: Id,
    /// Its inputs.
    pub inputs: Vec<In>,
    /// Its output.
    pub output: Option<Out>,
    /// What the rule says of each of its components.
    pub components: Vec<Supplied<In, Out>>,
}

/// A component in a judgment. Where the rule says nothing of it, it is passed on.
#[derive(Debug)]
pub struct Supplied<In, Out> {
    /// On the way in.
    pub before: Option<In>,
    /// On the way out.
    pub after: Option<Out>,
}

impl Exit {
    /// The clause or rule itself.
    pub const OUTERMOST: Exit = Exit(0);
}

impl Premise {
    /// Itself, and the premises within it at any depth.
    pub fn all(&self) -> Vec<&Premise> {
        let inner = if let Premise::Each(own) = self { &own.premises[..] } else { &[] };
        [self].into_iter().chain(inner.iter().flat_map(Premise::all)).collect()
    }

    /// Its judgments, at any depth.
    pub fn judgments(&self) -> impl Iterator<Item = &Judgment<Expr, Pattern>> {
        self.all().into_iter().filter_map(|own| match own {
            Premise::Judgment(own, _) => Some(own),
            _ => None,
        })
    }
}

impl Clause {
    /// Whether its guard or its right side uses a variable.
    pub fn uses(&self, variable: Variable) -> bool {
        self.guard.iter().map(Qualifier::expr).chain([&self.body]).any(|own| own.uses(variable) > 0)
    }
}
