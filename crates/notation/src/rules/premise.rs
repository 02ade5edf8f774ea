//! What stands above a bar.

use super::{Component, Judgment, Pattern, list_of};
use crate::{free_variables, ranges};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Type};

/// What a rule requires.
#[derive(Clone)]
pub enum Premise {
    /// A judgment that must be derived.
    Judgment(Box<Judgment>),
    /// `if condition`
    Condition(Box<Expr>),
    /// `let pattern = expression`
    Binding(Pattern, Box<Expr>),
    /// `pattern in collection`
    Member(Box<Membership>),
    /// `fresh x: Sort`. The pattern is that variable.
    Fresh(Pattern, Box<Type>),
    /// `for i: premise` or `for i: { premise, premise }`
    Each(Box<ForEach>),
}

/// An item of a list or set, or an entry of a map as a pair, matches a pattern.
#[derive(Clone)]
pub struct Membership {
    /// The pattern.
    pub pattern: Pattern,
    /// The collection.
    pub collection: Expr,
    /// `not p in xs`: none does.
    pub negated: bool,
}

/// Premises that hold for each value of an index, in order.
#[derive(Clone)]
pub struct ForEach {
    /// The index.
    pub index: Ident,
    /// The premises. The [items](crate::item_of) that they bind are collected, and their other variables are local.
    pub premises: Vec<Premise>,
    /// In a plain rule, the components that pass from each item to the next.
    pub threads: Vec<Threaded>,
    /// In a plain rule, where it goes through no list: one that the rule writes with the same index.
    pub guide: Option<Ident>,
}

/// A component on its way through the items.
#[derive(Clone)]
pub struct Threaded {
    /// The component.
    pub component: Component,
    /// Its value before the first item. An output component starts empty.
    pub start: Option<Ident>,
    /// The variable for its value before an item.
    pub before: Ident,
    /// Its value after that item.
    pub after: Expr,
    /// The variable for its value after the last.
    pub end: Ident,
}

impl ForEach {
    /// The variables that its premises bind, items as such.
    pub fn locals(&self) -> Vec<Ident> {
        let before = self.threads.iter().map(|own| own.before.clone());
        distinct(self.premises.iter().flat_map(Premise::variables).chain(before))
    }

    /// The lists that it binds.
    pub fn collected(&self) -> Vec<Ident> {
        self.locals().iter().filter_map(|name| list_of(name, &self.index)).collect()
    }

    /// What its premises use and do not bind, items as such.
    fn outer(&self) -> Vec<Ident> {
        let locals = self.locals();
        distinct(self.premises.iter().flat_map(Premise::uses).filter(|name| !locals.contains(name)))
    }

    /// The lists that it goes through.
    pub fn sources(&self) -> Vec<Ident> {
        self.outer().iter().filter_map(|name| list_of(name, &self.index)).collect()
    }
}

fn distinct(names: impl Iterator<Item = Ident>) -> Vec<Ident> {
    names.fold(Vec::new(), |mut all, name| {
        all.extend((!all.contains(&name)).then_some(name));
        all
    })
}

impl Premise {
    /// The expressions that the premise evaluates, but for those inside its pattern or under a `for`.
    pub fn expressions(&self) -> &[Expr] {
        match self {
            Premise::Judgment(judgment) => &judgment.inputs,
            Premise::Condition(expression) | Premise::Binding(_, expression) => {
                std::slice::from_ref(expression)
            }
            Premise::Member(own) => std::slice::from_ref(&own.collection),
            Premise::Fresh(..) | Premise::Each(_) => &[],
        }
    }

    /// Where it stands.
    pub fn span(&self) -> proc_macro2::Span {
        match self {
            Premise::Judgment(own) => own.relation.span(),
            Premise::Condition(value) | Premise::Binding(_, value) => value.span(),
            Premise::Member(own) => own.collection.span(),
            Premise::Fresh(name, _) => name.span(),
            Premise::Each(own) => own.index.span(),
        }
    }

    /// The pattern that its result must match.
    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Premise::Judgment(judgment) => judgment.output.as_ref(),
            Premise::Condition(_) | Premise::Each(_) => None,
            Premise::Binding(pattern, _) | Premise::Fresh(pattern, _) => Some(pattern),
            Premise::Member(own) => Some(&own.pattern),
        }
    }

    fn labels(&self) -> &[super::Label] {
        if let Premise::Judgment(own) = self { &own.labels } else { &[] }
    }

    /// That pattern, and those of its labels.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.pattern()
            .into_iter()
            .chain(self.labels().iter().filter_map(|label| label.pattern.as_ref()))
    }

    fn inputs(&self) -> impl Iterator<Item = &Expr> {
        self.expressions()
            .iter()
            .chain(self.labels().iter().filter_map(|label| label.expression.as_ref()))
    }

    /// The variables that it binds, each once.
    pub fn variables(&self) -> Vec<Ident> {
        match self {
            Premise::Each(own) => own
                .collected()
                .into_iter()
                .chain(own.threads.iter().map(|own| own.end.clone()))
                .collect(),
            _ => distinct(self.patterns().flat_map(Pattern::variables).cloned()),
        }
    }

    /// The variables that must be known first. A pattern's comparisons may also use what that pattern binds.
    pub fn uses(&self) -> Vec<Ident> {
        if let Premise::Each(own) = self {
            let lists =
                own.outer().into_iter().map(|name| list_of(&name, &own.index).unwrap_or(name));
            return distinct(
                lists
                    .chain(own.threads.iter().filter_map(|own| own.start.clone()))
                    .chain(own.guide.clone()),
            );
        }
        let own = self.variables();
        let compared = self.patterns().flat_map(Pattern::uses).filter(|name| !own.contains(name));
        distinct(self.inputs().flat_map(free_variables).chain(compared))
    }

    /// The indices that it goes through before any pattern is matched, each with its lists.
    pub fn ranges(&self) -> Vec<(Ident, Vec<Ident>)> {
        match self {
            Premise::Each(own) => vec![(
                own.index.clone(),
                own.sources().into_iter().chain(own.guide.clone()).collect(),
            )],
            _ => self.inputs().flat_map(ranges).collect(),
        }
    }

    /// The indices whose length is known after it.
    pub fn indices(&self) -> Vec<Ident> {
        let matched =
            self.patterns().flat_map(Pattern::indices).filter(|_| !self.is_negated()).cloned();
        distinct(self.ranges().into_iter().map(|(index, _)| index).chain(matched))
    }

    /// Whether it says that there is no derivation, or no such item.
    pub fn is_negated(&self) -> bool {
        match self {
            Premise::Judgment(own) => own.negated,
            Premise::Member(own) => own.negated,
            _ => false,
        }
    }

    /// Whether its pattern may match one result in several ways.
    pub fn branches(&self) -> bool {
        !self.is_negated()
            && (matches!(self, Premise::Member(_)) || self.patterns().any(Pattern::is_choice))
    }

    /// Itself, and the premises under its `for` at any depth.
    pub fn all_parts(&self) -> Vec<&Premise> {
        let inner = if let Premise::Each(own) = self { &own.premises[..] } else { &[] };
        std::iter::once(self).chain(inner.iter().flat_map(Premise::all_parts)).collect()
    }
}
