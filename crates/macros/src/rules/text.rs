//! Premises as text, for traces and explanations.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote;
use strachey_notation::{EACH, Pattern, Premise, Rule, Rules, as_written};

/// The premises in the order that they run, less the components left unsaid, and then the conclusion's output.
pub fn premises(all: &Rules, rule: &Rule) -> Vec<String> {
    let tidy = |tokens| self::written(tokens, &rule.indices);
    let written = all.rules.iter().find(|other| {
        other.name == rule.name && other.conclusion.relation == rule.conclusion.relation
    });
    let output = written.and_then(|written| written.conclusion.output.as_ref());
    let conclusion = output.map_or_else(
        || "the conclusion".to_owned(),
        |output| format!("the result {}", tidy(quote!(#output))),
    );
    rule.premises.iter().map(|own| premise(all, own, &rule.indices)).chain([conclusion]).collect()
}

pub fn premise(all: &Rules, premise: &Premise, indices: &[Ident]) -> String {
    let tidy = |tokens| written(tokens, indices);
    match premise {
        Premise::Condition(condition) => format!("if {}", tidy(quote!(#condition))),
        Premise::Binding(pattern, value) => {
            format!("let {} = {}", tidy(quote!(#pattern)), tidy(quote!(#value)))
        }
        Premise::Member(own) => {
            let (pattern, collection) = (&own.pattern, &own.collection);
            format!(
                "{}{} in {}",
                if own.negated { "not " } else { "" },
                tidy(quote!(#pattern)),
                tidy(quote!(#collection))
            )
        }
        Premise::Fresh(name, _) => format!("fresh {}", tidy(quote!(#name))),
        Premise::Each(each) => format!(
            "for {}: {}",
            each.index,
            each.premises
                .iter()
                .map(|own| self::premise(all, own, indices))
                .collect::<Vec<_>>()
                .join(", ")
        ),
        Premise::Judgment(judgment) => {
            let (name, relation) = (&judgment.relation, all.relation(&judgment.relation));
            let offered = judgment.passing.as_ref().map_or(0, |own| own.given.len());
            let inputs = &judgment.inputs[..relation
                .map_or(judgment.inputs.len() - offered, |relation| relation.inputs.len())];
            let has_output = match &judgment.passing {
                Some(own) => Some(own.parts > 0),
                None => relation
                    .filter(|own| own.outgoing().next().is_some())
                    .map(|own| own.output.is_some()),
            };
            let output = match (&judgment.output, has_output) {
                (_, Some(false)) => None,
                (Some(Pattern::Tuple(parts)), Some(_)) => parts.first(),
                (output, _) => output.as_ref(),
            };
            let sign = |is_there: bool, sign| if is_there { sign } else { "" };
            let output = output.map(|output| {
                format!(" =>{} {}", sign(judgment.closure, "*"), tidy(quote!(#output)))
            });
            let (not, star) = (sign(judgment.negated, "not "), sign(judgment.reflexive, "*"));
            format!(
                "{not}{}{star}({}){}",
                tidy(quote!(#name)),
                tidy(quote!(#(#inputs),*)),
                output.unwrap_or_default()
            )
        }
    }
}

/// A part of a rule.
pub fn written(tokens: TokenStream, indices: &[Ident]) -> String {
    tidy(unindexed(tokens, indices))
}

/// Tokens with their sequences as the author wrote them.
fn unindexed(tokens: TokenStream, indices: &[Ident]) -> TokenStream {
    let (tokens, mut out) = (Vec::from_iter(tokens), TokenStream::new());
    let mut rest = &tokens[..];
    while let [token, after @ ..] = rest {
        rest = after;
        out.extend(match (token, after) {
            (_, [_, TokenTree::Ident(word), _, TokenTree::Group(group), after @ ..])
                if word == EACH =>
            {
                rest = after;
                unindexed(group.stream(), indices)
            }
            (TokenTree::Group(group), _) => {
                TokenTree::from(Group::new(group.delimiter(), unindexed(group.stream(), indices)))
                    .into()
            }
            (TokenTree::Ident(name), _) => as_written(name, indices).parse().unwrap_or_default(),
            _ => token.clone().into(),
        });
    }
    out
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
