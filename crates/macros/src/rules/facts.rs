//! What a rule tests, in terms that do not depend on its variables' names.
//!
//! Every value in a rule has a path: an input, a premise's result, or a part of either. Two rules
//! share a premise if it has the same path, and exclude each other if they test one path differently.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use strachey_notation::{Pattern, Premise, Rule};
use syn::{BinOp, Expr, UnOp};

#[derive(Default)]
pub struct Facts {
    /// The path of each variable.
    paths: HashMap<String, String>,
    /// The path of each premise's result.
    pub premises: Vec<String>,
    tests: Vec<Discriminant>,
}

struct Discriminant {
    path: String,
    /// The constructor or literal that must be there.
    head: String,
    /// How many premises have been evaluated by then.
    stage: usize,
}

impl Facts {
    pub fn of(rule: &Rule) -> Facts {
        let mut facts = Facts::default();
        rule.conclusion
            .inputs
            .iter()
            .enumerate()
            .for_each(|(at, pattern)| facts.pattern(pattern, format!("#{at}#")));
        for premise in &rule.premises {
            let path = match premise {
                Premise::Judgment(judgment) => {
                    let (relation, inputs) = (&judgment.relation, &judgment.inputs);
                    format!(
                        "{}{}{}",
                        quote!(#relation),
                        if judgment.closure { "*" } else { "!" },
                        facts.path(quote!((#(#inputs),*)))
                    )
                }
                Premise::Condition(condition) => {
                    facts.path(polarity(condition).0.to_token_stream())
                }
                Premise::Binding(_, value) => facts.path(value.to_token_stream()),
            };
            let path = format!("({path})");
            facts.premises.push(path.clone());
            match (premise, premise.pattern()) {
                (Premise::Condition(condition), _) => {
                    facts.test(path, polarity(condition).1.to_string())
                }
                (_, Some(pattern)) => facts.pattern(pattern, path),
                (_, None) => {}
            }
        }
        facts
    }

    /// Whether the other rule cannot apply once this one has got through `stage` premises.
    pub fn excludes(&self, other: &Facts, stage: usize) -> bool {
        let mut own = self.tests.iter().filter(|test| test.stage <= stage);
        own.any(|own| {
            other.tests.iter().any(|theirs| theirs.path == own.path && theirs.head != own.head)
        })
    }

    /// Whether both rules may come to evaluate this rule's premise.
    pub fn shares(&self, premise: usize, other: &Facts) -> bool {
        let conflict = |own: &Discriminant| {
            other.tests.iter().any(|theirs| {
                theirs.stage == 0 && theirs.path == own.path && theirs.head != own.head
            })
        };
        other.premises.contains(&self.premises[premise]) && !self.tests.iter().any(conflict)
    }

    /// Whether a variable stands for a part of an input, or for the whole.
    pub fn within_input(&self, variable: &syn::Ident, input: usize) -> bool {
        self.paths
            .get(&variable.to_string())
            .is_some_and(|path| path.starts_with(&format!("#{input}#")))
    }

    fn test(&mut self, path: String, head: String) {
        self.tests.push(Discriminant { path, head, stage: self.premises.len() });
    }

    fn pattern(&mut self, pattern: &Pattern, mut path: String) {
        match pattern {
            Pattern::Any | Pattern::Equal(_) => {}
            Pattern::Variable(name, inner) => {
                self.paths.entry(name.to_string()).or_insert(path.clone());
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
                let head = constructor
                    .segments
                    .last()
                    .map(|last| last.ident.to_string())
                    .unwrap_or_default();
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
            let is_member = is(at.checked_sub(1), '.') && !is(at.checked_sub(2), '.');
            let is_called = matches!(tokens.get(at + 1), Some(TokenTree::Group(g)) if g.delimiter() == proc_macro2::Delimiter::Parenthesis);
            match token {
                TokenTree::Group(group) => {
                    format!("{:?}<{}>", group.delimiter(), self.path(group.stream()))
                }
                TokenTree::Ident(name) if !is_member && !is_called && !is(Some(at + 1), ':') => {
                    self.paths.get(&name.to_string()).cloned().unwrap_or_else(|| name.to_string())
                }
                // A format string may name variables, so its text says too little.
                TokenTree::Literal(literal) if literal.to_string().contains('{') => {
                    format!("{:?}", literal.span().start())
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
