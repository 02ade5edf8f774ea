//! Walks over expressions and patterns, and finds what evaluating them may do.

use crate::expr::{
    Entry, Exit, Expr, Indexed, Matcher, Node, Pattern, Qualifier, Segment, Tag, Variable,
};
use crate::item::{
    Alternative, Body, Clause, Each, Item, Judgment, Local, Premise, Proposition, Rule,
};
use crate::program::Id;

/// An expression or a pattern.
pub(crate) enum Child<E, P> {
    Expr(E),
    Pattern(P),
}

/// Writes a walk over the parts of each kind of thing twice: to read them, and to change them.
macro_rules! walks {
    ($name:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Qualifier {
            pub(crate) fn $name<'a>(&'a $($mutable)? self, visit: &mut impl FnMut(Child<&'a $($mutable)? Expr, &'a $($mutable)? Pattern>)) {
                match self {
                    Qualifier::Test(expr) => visit(Child::Expr(expr)),
                    Qualifier::Matches(pattern, expr) | Qualifier::Generator(pattern, expr) => {
                        visit(Child::Expr(expr));
                        visit(Child::Pattern(pattern));
                    }
                }
            }
        }

        impl Pattern {
            pub(crate) fn $name<'a>(&'a $($mutable)? self, visit: &mut impl FnMut(Child<&'a $($mutable)? Expr, &'a $($mutable)? Pattern>)) {
                match &$($mutable)? self.matcher {
                    Matcher::Any | Matcher::Hole | Matcher::Variable(_, None) => {}
                    Matcher::Variable(_, Some(inner)) | Matcher::Within(_, inner) => visit(Child::Pattern(inner)),
                    Matcher::Plugged(context, focus) => {
                        visit(Child::Pattern(context));
                        visit(Child::Pattern(focus));
                    }
                    Matcher::Split(segments) => {
                        for Segment::Item(own) | Segment::Run(own) | Segment::Each(_, own) in segments {
                            visit(Child::Pattern(own));
                        }
                    }
                    Matcher::Construct(_, parts) | Matcher::Or(parts) | Matcher::List(parts, None) => {
                        parts.$iter().map(Child::Pattern).for_each(visit)
                    }
                    Matcher::List(first, Some((middle, last))) => {
                        let all = first.$iter().chain([&$($mutable)? **middle]).chain(last);
                        all.map(Child::Pattern).for_each(visit)
                    }
                    Matcher::Equal(expr) | Matcher::Among(expr) => visit(Child::Expr(expr)),
                }
            }
        }

        impl Expr {
            pub(crate) fn $name<'a>(&'a $($mutable)? self, visit: &mut impl FnMut(Child<&'a $($mutable)? Expr, &'a $($mutable)? Pattern>)) {
                match &$($mutable)? self.node {
                    Node::Variable(_) | Node::Literal(_) | Node::Global(_) | Node::Listing(_) | Node::Positions(_) | Node::Bottom(_) | Node::Abort(_) => {}
                    Node::Call(_, all) | Node::Results(_, all) | Node::Derivable(_, all) | Node::Primitive(_, all) | Node::Construct(_, all) => {
                        all.$iter().map(Child::Expr).for_each(visit)
                    }
                    Node::Field(only, _)
                    | Node::Instance(_, only)
                    | Node::Convert(only)
                    | Node::Strict(_, only)
                    | Node::Scope(_, only)
                    | Node::Unopened(only)
                    | Node::At(_, only)
                    | Node::Return(_, only) => visit(Child::Expr(only)),
                    Node::Update(record, changes) => {
                        visit(Child::Expr(record));
                        changes.$iter().for_each(|(_, value)| visit(Child::Expr(value)));
                    }
                    Node::Collection(entries) => {
                        for Entry::Item(expr) | Entry::Spread(expr) in entries {
                            visit(Child::Expr(expr));
                        }
                    }
                    Node::Comprehension(qualifiers, last) | Node::Quantified(_, qualifiers, last) => {
                        qualifiers.$iter().for_each(|own| own.$name(visit));
                        visit(Child::Expr(last));
                    }
                    Node::Holds(qualifiers) => qualifiers.$iter().for_each(|own| own.$name(visit)),
                    Node::Either(first, second) | Node::Otherwise(first, second) | Node::Assume(first, second) => {
                        visit(Child::Expr(first));
                        visit(Child::Expr(second));
                    }
                    Node::Lambda(_, parameters, body) => {
                        parameters.$iter().for_each(|own| visit(Child::Pattern(own)));
                        visit(Child::Expr(body));
                    }
                    Node::Apply(function, operands) => {
                        visit(Child::Expr(function));
                        operands.$iter().map(Child::Expr).for_each(visit);
                    }
                    Node::Let(pattern, value, body) => {
                        visit(Child::Expr(value));
                        visit(Child::Pattern(pattern));
                        visit(Child::Expr(body));
                    }
                    Node::If(qualifiers, then, otherwise) => {
                        qualifiers.$iter().for_each(|own| own.$name(visit));
                        visit(Child::Expr(then));
                        visit(Child::Expr(otherwise));
                    }
                    Node::Match(subject, arms) => {
                        visit(Child::Expr(subject));
                        for arm in arms {
                            visit(Child::Pattern(&$($mutable)? arm.pattern));
                            arm.guard.$iter().for_each(|own| own.$name(visit));
                            visit(Child::Expr(&$($mutable)? arm.body));
                        }
                    }
                }
            }
        }

        impl Clause {
            pub(crate) fn $name<'a>(&'a $($mutable)? self, visit: &mut impl FnMut(Child<&'a $($mutable)? Expr, &'a $($mutable)? Pattern>)) {
                let matched = self.matched.$iter().map(|(_, pattern)| pattern);
                self.parameters.$iter().chain(matched).for_each(|own| visit(Child::Pattern(own)));
                self.guard.$iter().for_each(|own| own.$name(visit));
                visit(Child::Expr(&$($mutable)? self.body));
            }
        }

        impl<In, Out> Judgment<In, Out> {
            fn $name<'a, T>(
                &'a $($mutable)? self,
                incoming: impl Fn(&'a $($mutable)? In) -> T,
                outgoing: impl Fn(&'a $($mutable)? Out) -> T,
                visit: &mut impl FnMut(T),
            ) {
                self.inputs.$iter().for_each(|own| visit(incoming(own)));
                self.output.$iter().for_each(|own| visit(outgoing(own)));
                for component in &$($mutable)? self.components {
                    component.before.$iter().for_each(|own| visit(incoming(own)));
                    component.after.$iter().for_each(|own| visit(outgoing(own)));
                }
            }
        }

        impl Rule {
            pub(crate) fn $name<'a>(&'a $($mutable)? self, visit: &mut impl FnMut(Child<&'a $($mutable)? Expr, &'a $($mutable)? Pattern>)) {
                self.conclusion.$name(Child::Pattern, Child::Expr, visit);
                self.premises.$iter().for_each(|own| own.$name(visit));
            }
        }

        impl Premise {
            pub(crate) fn $name<'a>(&'a $($mutable)? self, visit: &mut impl FnMut(Child<&'a $($mutable)? Expr, &'a $($mutable)? Pattern>)) {
                match self {
                    Premise::Judgment(own, _) => own.$name(Child::Expr, Child::Pattern, visit),
                    Premise::Condition(qualifiers) => qualifiers.$iter().for_each(|own| own.$name(visit)),
                    Premise::Binding(pattern, value) | Premise::Member(pattern, value) | Premise::Absent(pattern, value) => {
                        visit(Child::Expr(value));
                        visit(Child::Pattern(pattern));
                    }
                    Premise::Fresh(name) => visit(Child::Pattern(name)),
                    Premise::Each(each) => each.premises.$iter().for_each(|own| own.$name(visit)),
                }
            }
        }
    };
}

walks!(children, iter);
walks!(children_mut, iter_mut, mut);

impl<'a> Child<&'a Expr, &'a Pattern> {
    /// Visits this and everything within it.
    pub(crate) fn descend(self, visit: &mut impl FnMut(&Self)) {
        visit(&self);
        match self {
            Child::Expr(expr) => expr.children(&mut |child| child.descend(visit)),
            Child::Pattern(pattern) => pattern.children(&mut |child| child.descend(visit)),
        }
    }

    fn uses(self, found: &mut Uses<'a>) {
        self.descend(&mut |child| match child {
            Child::Expr(Expr { node: Node::Construct(Tag::Defined(id), _), .. })
            | Child::Pattern(Pattern {
                matcher: Matcher::Construct(Tag::Defined(id), _), ..
            })
            | Child::Expr(Expr { node: Node::Global(id) | Node::Call(id, _), .. }) => {
                found.named.push(*id)
            }
            Child::Expr(Expr { node: Node::Results(id, _) | Node::Derivable(id, _), .. }) => {
                found.judged.push(*id)
            }
            Child::Expr(expr @ Expr { node: Node::Primitive(..), .. }) => {
                found.primitives.push(expr)
            }
            Child::Expr(
                whole @ Expr {
                    node: Node::Comprehension(qualifiers, _) | Node::Quantified(_, qualifiers, _),
                    ..
                },
            ) => {
                for qualifier in qualifiers {
                    if let Node::Positions(indexed) = &qualifier.expr().node {
                        found.repeated.push((indexed, Repeated::Comprehension(whole)));
                    }
                }
            }
            Child::Pattern(Pattern { matcher: Matcher::Split(segments), .. }) => {
                for segment in segments {
                    match segment {
                        Segment::Item(_) => {}
                        Segment::Run(own) => found.runs.push(own),
                        Segment::Each(indexed, own) => {
                            found.repeated.push((indexed, Repeated::Pattern(own)))
                        }
                    }
                }
            }
            _ => {}
        });
    }
}

/// What a clause, rule or item uses, each as often as it does.
#[derive(Default)]
pub struct Uses<'a> {
    /// The constructors, constants and functions, and the relations that are called as functions.
    pub named: Vec<Id>,
    /// The relations of its judgments.
    pub judged: Vec<Id>,
    /// The primitives, with their operands.
    pub primitives: Vec<&'a Expr>,
    /// Each `for i`, with what it repeats.
    pub repeated: Vec<(&'a Indexed, Repeated<'a>)>,
    /// The patterns for stretches of any length, in lists that are split.
    pub runs: Vec<&'a Pattern>,
    /// The variables.
    pub locals: Vec<&'a Local>,
}

/// What stands under a `for i`.
#[derive(Clone, Copy)]
pub enum Repeated<'a> {
    /// The pattern of each item.
    Pattern(&'a Pattern),
    /// The rest of this comprehension or quantifier.
    Comprehension(&'a Expr),
    /// Premises.
    Premises(&'a Each),
}

impl<'a> Uses<'a> {
    /// Adds what a clause uses.
    pub fn add_clause(&mut self, clause: &'a Clause) {
        self.locals.extend(&clause.locals);
        clause.children(&mut |child| child.uses(self));
    }

    /// Adds what an alternative of a subset uses.
    pub fn add_alternative(&mut self, alternative: &'a Alternative) {
        Child::Pattern(&alternative.pattern).uses(self);
    }

    /// Adds what a rule uses.
    pub fn add_rule(&mut self, rule: &'a Rule) {
        self.judged.push(rule.conclusion.relation);
        self.locals.extend(&rule.locals);
        self.add_judged(&rule.premises);
        rule.children(&mut |child| child.uses(self));
    }

    /// Adds what a proposition uses.
    pub fn add_proposition(&mut self, proposition: &'a Proposition) {
        self.add_judged(&proposition.premises);
        proposition.premises.iter().for_each(|own| own.children(&mut |child| child.uses(self)));
        self.add_clause(&proposition.claim);
    }

    /// Adds the relations and indices of some premises.
    fn add_judged(&mut self, premises: &'a [Premise]) {
        for premise in premises.iter().flat_map(Premise::all) {
            match premise {
                Premise::Judgment(own, _) => self.judged.push(own.relation),
                Premise::Each(own) => self.repeated.push((&own.indexed, Repeated::Premises(own))),
                _ => {}
            }
        }
    }

    /// Adds what an item uses.
    pub fn add_item(&mut self, item: &'a Item) {
        match &item.body {
            Body::Function(clauses) => {
                clauses.iter().flatten().for_each(|own| self.add_clause(own))
            }
            Body::Constant(Some(own)) => self.add_clause(own),
            Body::Property(own) => self.add_proposition(own),
            Body::Rules(rules) => {
                rules.iter().flat_map(|(_, own)| own).for_each(|own| self.add_rule(own))
            }
            Body::Subsets(all) => all
                .iter()
                .flat_map(|(_, own)| own)
                .flatten()
                .for_each(|own| self.add_alternative(own)),
            _ => {}
        }
    }
}

/// What evaluating an expression may do, besides giving a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// A strict use within it may leave it.
    pub exits: bool,
    /// It may stop the program.
    pub aborts: bool,
    /// It calls a function, which may never end.
    pub calls: bool,
}

impl Effects {
    /// Whether it may exit or abort.
    pub fn fails(self) -> bool {
        self.exits || self.aborts
    }

    /// Whether it matters if the expression is evaluated.
    pub fn matter(self) -> bool {
        self != Effects::default()
    }
}

impl Expr {
    /// What evaluating it may do.
    pub fn effects(&self) -> Effects {
        let mut effects = Effects::default();
        self.add_effects(&mut Vec::new(), false, &mut effects);
        effects
    }

    /// A λ does nothing until it is applied, as it is where it is `applied`.
    fn add_effects(&self, inside: &mut Vec<Exit>, applied: bool, effects: &mut Effects) {
        match &self.node {
            Node::Lambda(..) if !applied => return,
            Node::Lambda(exit, ..) | Node::Scope(exit, _) => inside.push(*exit),
            Node::Strict(exit, _) | Node::Return(exit, _) => {
                effects.exits |= !inside.contains(exit)
            }
            Node::Abort(_) => effects.aborts = true,
            Node::Call(..) | Node::Results(..) | Node::Derivable(..) | Node::Apply(..) => {
                effects.calls = true
            }
            Node::Global(_) => effects.calls |= applied && self.ty.head == crate::Head::Function,
            Node::Primitive(primitive, _) => effects.aborts |= primitive.may_abort(&self.ty),
            _ => {}
        }
        let applies = matches!(self.node, Node::Primitive(..) | Node::Apply(..));
        self.children(&mut |child| {
            if let Child::Expr(child) = child {
                child.add_effects(inside, applies, effects);
            }
        });
    }

    /// How often it uses a variable.
    pub fn uses(&self, variable: Variable) -> usize {
        self.count(|expr| match &expr.node {
            Node::Variable(own) => *own == variable,
            Node::Positions(own) => own.lists.contains(&variable),
            _ => false,
        })
    }

    /// Whether it needs the value of a variable, whichever way it goes.
    pub fn demands(&self, variable: Variable) -> bool {
        let demands = |own: &Expr| own.demands(variable);
        let first =
            |qualifiers: &[Qualifier]| qualifiers.first().map(Qualifier::expr).is_some_and(demands);
        match &self.node {
            Node::Variable(own) => *own == variable,
            Node::Lambda(..) => false,
            Node::If(holds, then, otherwise) => first(holds) || demands(then) && demands(otherwise),
            Node::Match(subject, arms) => {
                demands(subject) || arms.iter().all(|arm| demands(&arm.body))
            }
            Node::Comprehension(all, _) | Node::Quantified(_, all, _) | Node::Holds(all) => {
                first(all)
            }
            Node::Either(first, _) | Node::Otherwise(first, _) => demands(first),
            _ => {
                let mut found = false;
                self.children(&mut |child| {
                    found = found || matches!(child, Child::Expr(own) if demands(own))
                });
                found
            }
        }
    }

    /// How many expressions within it pass a test.
    pub(crate) fn count(&self, test: impl Fn(&Expr) -> bool) -> usize {
        let mut count = 0;
        Child::Expr(self).descend(&mut |child| {
            count += usize::from(matches!(child, Child::Expr(own) if test(own)))
        });
        count
    }
}

impl Rule {
    /// How often its expressions use a variable, or go through it.
    pub fn uses(&self, variable: Variable) -> usize {
        let mut count = self
            .locals
            .iter()
            .filter(|own| own.item_of.is_some_and(|(list, _)| list == variable))
            .count();
        let is_use = |own: &Child<&Expr, &Pattern>| matches!(own, Child::Expr(Expr { node: Node::Variable(own), .. }) if *own == variable);
        self.children(&mut |child| child.descend(&mut |own| count += usize::from(is_use(own))));
        count
    }
}

impl Pattern {
    /// Whether this or any pattern within it passes a test.
    pub fn any(&self, test: &impl Fn(&Matcher) -> bool) -> bool {
        let mut found = test(&self.matcher);
        self.children(&mut |child| {
            found = found || matches!(child, Child::Pattern(own) if own.any(test))
        });
        found
    }

    /// Its variables, each as often as it occurs.
    pub fn variables(&self) -> Vec<Variable> {
        let mut all = match &self.matcher {
            Matcher::Variable(variable, _) => vec![*variable],
            Matcher::Split(segments) => (segments.iter())
                .flat_map(|own| if let Segment::Each(own, _) = own { &own.lists[..] } else { &[] })
                .copied()
                .collect(),
            _ => Vec::new(),
        };
        self.children(&mut |child| {
            if let Child::Pattern(own) = child {
                all.extend(own.variables());
            }
        });
        all
    }
}
