//! Premises as text, for traces and explanations.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::quote;
use strachey_notation::{Pattern, Premise, Rule, Rules};

/// The premises in the order that they run, less the components left unsaid, and then the conclusion's output.
pub fn premises(all: &Rules, rule: &Rule) -> Vec<String> {
    let premise = |premise: &Premise| match premise {
        Premise::Condition(condition) => format!("if {}", tidy(quote!(#condition))),
        Premise::Binding(pattern, value) => {
            format!("let {} = {}", tidy(quote!(#pattern)), tidy(quote!(#value)))
        }
        Premise::Judgment(judgment) => {
            let (name, relation) = (&judgment.relation, all.relation(&judgment.relation));
            let inputs = &judgment.inputs
                [..relation.map_or(judgment.inputs.len(), |relation| relation.inputs.len())];
            let output = match (
                &judgment.output,
                relation.filter(|relation| relation.outgoing().next().is_some()),
            ) {
                (_, Some(relation)) if relation.output.is_none() => None,
                (Some(Pattern::Tuple(parts)), Some(_)) => parts.first(),
                (output, _) => output.as_ref(),
            };
            let output = output.map(|output| {
                format!(" =>{} {}", if judgment.closure { "*" } else { "" }, tidy(quote!(#output)))
            });
            tidy(quote!(#name(#(#inputs),*))) + &output.unwrap_or_default()
        }
    };
    let written = all.rules.iter().find(|other| {
        other.name == rule.name && other.conclusion.relation == rule.conclusion.relation
    });
    let output = written.and_then(|written| written.conclusion.output.as_ref());
    let conclusion = output.map_or_else(
        || "the conclusion".to_owned(),
        |output| format!("the result {}", tidy(quote!(#output))),
    );
    rule.premises.iter().map(premise).chain([conclusion]).collect()
}

/// Tokens spaced about as rustfmt would.
pub fn tidy(tokens: TokenStream) -> String {
    let (mut text, mut after_operand, mut glued) = (String::new(), false, true);
    let mut tokens = tokens.into_iter();
    while let Some(token) = tokens.next() {
        let (piece, glues_left, glues_right, is_operand) = match token {
            TokenTree::Group(group) => {
                let inside = tidy(group.stream());
                match group.delimiter() {
                    Delimiter::Parenthesis => (format!("({inside})"), after_operand, false, true),
                    Delimiter::Bracket => (format!("[{inside}]"), after_operand, false, true),
                    Delimiter::Brace => (format!("{{ {inside} }}"), false, false, true),
                    Delimiter::None => (inside, false, false, true),
                }
            }
            TokenTree::Punct(mut punct) => {
                let mut sign = punct.to_string();
                while punct.spacing() == Spacing::Joint
                    && let Some(TokenTree::Punct(next)) = tokens.next()
                {
                    sign.push(next.as_char());
                    punct = next;
                }
                let (left, right) = match sign.as_str() {
                    "." | "::" => (true, true),
                    "," | ";" | ":" | "?" => (true, false),
                    "!" => (after_operand, true),
                    "&" | "*" | "-" | ".." => (false, !after_operand),
                    _ => (false, false),
                };
                let is_operand = sign == "?";
                (sign, left, right, is_operand)
            }
            word => {
                let word = word.to_string();
                let is_operand = !["if", "in", "for", "else", "match"].contains(&word.as_str());
                (word, false, false, is_operand)
            }
        };
        if !glued && !glues_left {
            text.push(' ');
        }
        text.push_str(&piece);
        (glued, after_operand) = (glues_right, is_operand);
    }
    text
}
