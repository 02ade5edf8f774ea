//! What a rule tests, in terms that do not depend on its variables' names.
//!
//! Every value in a rule has a path: an input, a premise's result, or a part of either. Two rules
//! share a premise if it has the same path, and exclude each other if they test one path differently.

use super::{Judgment, Pattern, Premise, Rule, Rules, Segment};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::{BinOp, Expr, Ident, UnOp};

/// What one of the [plain](Rules::plain) rules tests.
///
/// What it says of a premise's result holds where the premise has no other.
#[derive(Default)]
pub struct Facts {
    /// The path of each variable.
    paths: HashMap<String, String>,
    /// The path of each premise's result.
    pub premises: Vec<String>,
    tests: Vec<Discriminant>,
    /// The rule's name, and how many paths it has that no other rule shares.
    own: (String, usize),
    /// Whether the places of a repeated variable may hold different values.
    is_mutable: bool,
}

#[derive(Clone)]
struct Discriminant {
    path: String,
    /// The constructors or literals of which one must be there.
    heads: Vec<String>,
    /// How many premises have been evaluated by then.
    stage: usize,
}

impl Discriminant {
    fn excludes(&self, other: &Discriminant) -> bool {
        self.path == other.path && !self.heads.iter().any(|head| other.heads.contains(head))
    }
}

fn head(constructor: &syn::Path) -> String {
    constructor.segments.last().map(|last| last.ident.to_string()).unwrap_or_default()
}

/// Whether a pattern matches all values of its type.
fn is_total(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Tuple(parts) => parts.iter().all(is_total),
        other => matches!(other, Pattern::Any),
    }
}

impl Facts {
    pub(super) fn of(all: &Rules, rule: &Rule) -> Facts {
        Facts::gather(all, rule, false)
    }

    pub(super) fn of_mutable(all: &Rules, rule: &Rule) -> Facts {
        Facts::gather(all, rule, true)
    }

    fn gather(all: &Rules, rule: &Rule, is_mutable: bool) -> Facts {
        let mut facts = Facts { own: (rule.title.clone(), 0), is_mutable, ..Facts::default() };
        for (at, pattern) in rule.conclusion.inputs.iter().enumerate() {
            facts.pattern(pattern, format!("#{at}#"));
        }
        for premise in &rule.premises {
            let stem = match premise {
                Premise::Judgment(judgment) => {
                    let (relation, inputs) = (&judgment.relation, &judgment.inputs);
                    let given = judgment.passing.iter().flat_map(|own| &own.given);
                    let inputs = facts.path(quote!((#(#inputs),*)));
                    let given: Vec<String> = given.map(Ident::to_string).collect();
                    format!("{}::{}{inputs}{given:?}", quote!(#relation), judgment.method())
                }
                Premise::Condition(condition) => {
                    facts.path(polarity(condition).0.to_token_stream())
                }
                Premise::Binding(_, value) => facts.path(value.to_token_stream()),
                Premise::Member(_) | Premise::Fresh(..) | Premise::Each(_) => String::new(),
            };
            // What goes through an index depends on a length, which has no path.
            let stem = match stem.is_empty()
                || !premise.ranges().is_empty()
                || premise.is_negated() && premise.patterns().any(|own| !own.indices().is_empty())
            {
                true => facts.unshared(),
                false => stem,
            };
            let mut path = match premise {
                Premise::Judgment(own) if own.negated => {
                    format!("(not {stem} {})", facts.path(own.output.to_token_stream()))
                }
                _ => format!("({stem})"),
            };
            // Two uses of one premise choose their results apart.
            while facts.premises.contains(&path) {
                path.insert(path.len() - 1, '′');
            }
            facts.premises.push(path.clone());
            match premise {
                Premise::Condition(condition) => {
                    let (test, wanted) = polarity(condition);
                    facts.test(path, wanted.to_string());
                    facts.comparison(&test, wanted);
                }
                Premise::Binding(pattern, _) | Premise::Fresh(pattern, _) => {
                    facts.pattern(pattern, path)
                }
                Premise::Member(own) => facts.pattern(&own.pattern, path),
                Premise::Each(_) => {
                    for inner in premise.all_parts() {
                        inner.patterns().for_each(|pattern| facts.pattern(pattern, path.clone()));
                        for name in inner.variables() {
                            facts.paths.entry(name.to_string()).or_insert(format!("{path}.{name}"));
                        }
                    }
                }
                Premise::Judgment(own) if own.negated => {
                    if own.output.iter().all(is_total) {
                        facts.test(stem, false.to_string());
                    }
                }
                Premise::Judgment(own) => {
                    facts.test(stem, true.to_string());
                    facts.inputs(all, own);
                    own.output.iter().for_each(|pattern| facts.pattern(pattern, path.clone()));
                }
            }
        }
        facts
    }

    /// Whether the other rule cannot apply once this one has got through `stage` premises.
    pub fn excludes(&self, other: &Facts, stage: usize) -> bool {
        let mut own = self.tests.iter().filter(|test| test.stage <= stage);
        own.any(|own| other.tests.iter().any(|theirs| own.excludes(theirs)))
    }

    /// The tests that are left if a premise tests nothing.
    pub fn without(&self, premise: usize) -> Facts {
        let tests = self.tests.iter().filter(|test| test.stage != premise + 1);
        Facts { tests: tests.cloned().collect(), ..Facts::default() }
    }

    /// Whether no input has the constructors that both conclusions ask for.
    pub fn is_apart(&self, other: &Facts) -> bool {
        let early = |test: &&Discriminant| test.stage == 0;
        self.tests
            .iter()
            .filter(early)
            .any(|own| other.tests.iter().filter(early).any(|theirs| own.excludes(theirs)))
    }

    /// Whether both rules may come to evaluate this rule's premise.
    pub fn shares(&self, premise: usize, other: &Facts) -> bool {
        other.premises.contains(&self.premises[premise]) && !self.is_apart(other)
    }

    /// Whether a premise is computed from the result of an earlier one.
    pub fn depends(&self, premise: usize, on: usize) -> bool {
        self.premises[premise].contains(&self.premises[on])
    }

    /// Whether a variable stands for a part of an input, or for the whole.
    pub fn within_input(&self, variable: &Ident, input: usize) -> bool {
        self.paths
            .get(&variable.to_string())
            .is_some_and(|path| path.starts_with(&format!("#{input}#")))
    }

    /// Whether a variable stands for the rest of a list.
    pub fn is_rest(&self, variable: &Ident) -> bool {
        self.paths.get(&variable.to_string()).is_some_and(|path| path.ends_with(".tail"))
    }

    /// A path that is like no other, and that depends on all that has come before.
    fn unshared(&mut self) -> String {
        self.own.1 += 1;
        format!("<{} {} {}>", self.own.0, self.own.1, self.premises.concat())
    }

    fn test(&mut self, path: String, head: String) {
        self.among(path, vec![head]);
    }

    fn among(&mut self, path: String, heads: Vec<String>) {
        self.tests.push(Discriminant { path, heads, stage: self.premises.len() });
    }

    /// A judgment holds only of the constructors that its relation has rules for.
    fn inputs(&mut self, all: &Rules, judgment: &Judgment) {
        let Some(number) = all.number(&judgment.relation).filter(|_| !judgment.iterates()) else {
            return;
        };
        for (at, input) in
            judgment.inputs.iter().enumerate().filter(|(_, own)| matches!(own, Expr::Path(_)))
        {
            let rules = all.plain.iter().filter(|rule| rule.conclusion.relation == number);
            let heads = rules.map(|rule| match rule.conclusion.inputs[at].unnamed() {
                Pattern::Constructor { path, .. } => Some(head(path)),
                _ => None,
            });
            if let Some(heads) = heads.collect() {
                self.among(self.path(input.to_token_stream()), heads);
            }
        }
    }

    /// How two values may be ordered, given that a comparison of them has a truth value.
    fn comparison(&mut self, test: &Expr, truth: bool) {
        let Expr::Binary(test) = test else { return };
        let admitted = match test.op {
            BinOp::Lt(_) => "<",
            BinOp::Le(_) => "<=",
            BinOp::Eq(_) => "=",
            BinOp::Ge(_) => ">=",
            BinOp::Gt(_) => ">",
            _ => return,
        };
        let [left, right] = [&test.left, &test.right].map(|side| self.path(side.to_token_stream()));
        for (path, orders) in
            [(format!("{left} ? {right}"), "<=>?"), (format!("{right} ? {left}"), ">=<?")]
        {
            let heads = "<=>?"
                .chars()
                .zip(orders.chars())
                .filter(|(own, _)| admitted.contains(*own) == truth);
            self.among(path, heads.map(|(_, order)| order.to_string()).collect());
        }
    }

    fn bind(&mut self, name: &Ident, path: &str) {
        let path = match self.paths.remove(&name.to_string()) {
            Some(first) if self.is_mutable => self.unshared() + &first,
            first => first.unwrap_or_else(|| path.to_owned()),
        };
        self.paths.insert(name.to_string(), path);
    }

    fn pattern(&mut self, pattern: &Pattern, mut path: String) {
        match pattern {
            Pattern::Any | Pattern::Equal(_) | Pattern::Hole(_) => {}
            Pattern::Within(_, inner) => self.pattern(inner, path),
            Pattern::Plugged { .. } => {
                for part in pattern.parts() {
                    let path = self.unshared();
                    self.pattern(part, path);
                }
            }
            Pattern::Split(segments) => {
                for segment in segments {
                    let path = self.unshared();
                    match segment {
                        Segment::Item(item) => self.pattern(item, path),
                        Segment::Run(run) => self.pattern(run, format!("{path}.tail")),
                        Segment::Each(each) => self.paths.extend(
                            each.lists
                                .iter()
                                .map(|list| (list.to_string(), format!("{path}.{list}.list"))),
                        ),
                    }
                }
            }
            Pattern::Variable(name, inner) => {
                self.bind(name, &path);
                inner.iter().for_each(|inner| self.pattern(inner, path.clone()));
            }
            Pattern::Literal(syn::Lit::Int(number)) => {
                self.test(path, number.base10_digits().to_owned())
            }
            Pattern::Literal(literal) => self.test(path, literal.to_token_stream().to_string()),
            Pattern::Tuple(parts) => parts
                .iter()
                .enumerate()
                .for_each(|(at, part)| self.pattern(part, format!("{path}.{at}"))),
            Pattern::Constructor { path: constructor, fields, .. } => {
                let head = head(constructor);
                self.test(path.clone(), head.clone());
                fields.iter().for_each(|(member, field)| {
                    self.pattern(field, format!("{path}.{head}.{}", member.to_token_stream()))
                });
            }
            Pattern::List(items, rest) => {
                for item in items {
                    self.test(path.clone(), ":".to_owned());
                    self.pattern(item, format!("{path}.head"));
                    path.push_str(".tail");
                }
                match rest {
                    Some(rest) => self.pattern(rest, path),
                    None => self.test(path, "[]".to_owned()),
                }
            }
        }
    }

    /// An expression's text, with paths for its variables.
    fn path(&self, expression: TokenStream) -> String {
        let tokens: Vec<TokenTree> = expression.into_iter().collect();
        let is = |at: Option<usize>, c: char| matches!(at.and_then(|at| tokens.get(at)), Some(TokenTree::Punct(p)) if p.as_char() == c);
        let piece = |(at, token): (usize, &TokenTree)| {
            let is_qualified = is(at.checked_sub(1), ':') && is(at.checked_sub(2), ':');
            let is_member = is(at.checked_sub(1), '.') && !is(at.checked_sub(2), '.');
            match token {
                TokenTree::Group(group) => {
                    format!("{:?}<{}>", group.delimiter(), self.path(group.stream()))
                }
                TokenTree::Ident(name) if !is_member && !is(Some(at + 1), ':') && !is_qualified => {
                    self.paths.get(&name.to_string()).cloned().unwrap_or_else(|| name.to_string())
                }
                // A format string may name variables, so its text says too little.
                TokenTree::Literal(literal) if literal.to_string().contains('{') => {
                    format!("{:?}{}", literal.span().start(), self.premises.concat())
                }
                other => other.to_string(),
            }
        };
        tokens.iter().enumerate().map(piece).collect::<Vec<_>>().join(" ")
    }
}

/// A condition without its negations, and the value that it must have.
pub fn polarity(condition: &Expr) -> (Expr, bool) {
    match condition {
        Expr::Paren(inner) => polarity(&inner.expr),
        Expr::Unary(negation) if matches!(negation.op, UnOp::Not(_)) => {
            let (inner, wanted) = polarity(&negation.expr);
            (inner, !wanted)
        }
        Expr::Binary(test) if let BinOp::Ne(sign) = &test.op => (
            Expr::Binary(syn::ExprBinary {
                op: BinOp::Eq(syn::token::EqEq(sign.spans)),
                ..test.clone()
            }),
            false,
        ),
        other => (other.clone(), true),
    }
}
