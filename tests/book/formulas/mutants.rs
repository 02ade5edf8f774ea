//! Small changes to the Rust of a chapter's definitions.

use std::ops::Range;

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use strachey_chapters::Chapter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    AddStrict,
    DropStrict,
    SwapOperands,
    Operator,
    Method,
    Variable,
    Constructor,
    Literal,
    DropGuard,
    DropPremise,
}

/// A change to the tangled text.
#[derive(Clone, Debug)]
pub struct Mutant {
    pub change: Change,
    /// The number of its function or `rules!`.
    pub item: usize,
    pub bytes: Range<usize>,
    pub text: String,
    /// The call whose operands it lies directly within, and the index of its operand.
    pub operand_of: Option<(String, usize)>,
}

/// Each of these stands for the others in its row.
const OPERATORS: &[&[&str]] = &[
    &["&&", "&", "||"],
    &["||", "|"],
    &["==", "!="],
    &["<", "<=", ">"],
    &[">", ">="],
    &["+", "-", "*"],
];
const METHODS: &[&[&str]] = &[
    &["get", "find", "has"],
    &["at", "find"],
    &["with", "without"],
    &["union", "intersection", "difference"],
    &["all", "any"],
    &["find", "filter", "any"],
    &["map", "flat_map", "filter_map", "and_then"],
    &["find_map", "filter_map"],
    &["fold", "try_fold", "rfold"],
    &["is_ok", "is_err"],
    &["is_some", "is_none"],
    &["is_some_and", "is_none_or"],
    &["unwrap_or", "or"],
    &["quotient", "remainder", "pow", "gcd"],
    &["first", "last"],
    &["take", "skip"],
    &["min", "max"],
    &["keys", "values", "iter"],
    &["len", "is_empty"],
    &["cons", "append"],
    &["vector", "set"],
    &["list", "set"],
];
const KEYWORDS: &[&str] = &[
    "as", "else", "fn", "for", "if", "in", "let", "match", "move", "pub", "ref", "return", "self",
    "use",
];

pub fn mutants(chapter: &Chapter) -> Vec<Mutant> {
    let text = chapter.tangled.text();
    let mut finder = Finder {
        text,
        found: Vec::new(),
        item: 0,
        variables: Vec::new(),
        constructors: Vec::new(),
    };
    finder.items(text.parse().unwrap());
    let is_typeset = |offset: usize| {
        let block =
            chapter.block_at(chapter.tangled.to_source(offset)).map(|at| &chapter.blocks[at]);
        block.filter(|block| !block.flags.hidden && !block.flags.code).map(|block| block.line)
    };
    let in_one_block = |own: &Mutant| {
        let first = is_typeset(own.bytes.start);
        first.is_some() && first == is_typeset(own.bytes.end.max(own.bytes.start + 1) - 1)
    };
    finder
        .found
        .into_iter()
        .filter(|own| in_one_block(own) && text[own.bytes.clone()] != own.text)
        .collect()
}

struct Finder<'a> {
    text: &'a str,
    found: Vec<Mutant>,
    item: usize,
    /// Those of the definition in hand.
    variables: Vec<String>,
    constructors: Vec<String>,
}

fn bytes(tokens: &[TokenTree]) -> Range<usize> {
    tokens[0].span().byte_range().start..tokens[tokens.len() - 1].span().byte_range().end
}

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

fn group(token: Option<&TokenTree>, delimiter: Delimiter) -> Option<&Group> {
    if let Some(TokenTree::Group(own)) = token {
        Some(own).filter(|own| own.delimiter() == delimiter)
    } else {
        None
    }
}

/// Whether the word at a position is a variable, rather than a function, macro, field or keyword.
fn is_variable(tokens: &[TokenTree], at: usize) -> bool {
    let (word, before, after) = (tokens[at].to_string(), tokens[..at].last(), tokens.get(at + 1));
    let is_field = is(before, ".") && !is(tokens[..at - 1].last(), ".");
    matches!(tokens[at], TokenTree::Ident(_))
        && word.starts_with(char::is_lowercase)
        && !KEYWORDS.contains(&word.as_str())
        && !["true", "false"].contains(&word.as_str())
        && !is_field
        && !is(after, ":")
        && group(after, Delimiter::Parenthesis).is_none()
        && !(is(after, "!") && group(tokens.get(at + 2), Delimiter::Bracket).is_some())
}

impl Finder<'_> {
    fn add(
        &mut self,
        change: Change,
        bytes: Range<usize>,
        text: &str,
        operand_of: &Option<(String, usize)>,
    ) {
        self.found.push(Mutant {
            change,
            item: self.item,
            bytes,
            text: text.to_owned(),
            operand_of: operand_of.clone(),
        });
    }

    /// Finds the bodies of functions, the subsets and the rules.
    fn items(&mut self, tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for at in 0..tokens.len() {
            let Some(body) = group(tokens.get(at), Delimiter::Brace) else { continue };
            let head = tokens[..at]
                .rsplit(|own| is(Some(own), ";") || group(Some(own), Delimiter::Brace).is_some());
            let head: Vec<String> = head.take(1).flatten().map(ToString::to_string).collect();
            let inner: Vec<TokenTree> = body.stream().into_iter().collect();
            self.item += 1;
            if head.iter().any(|word| word == "fn" || word == "subsets") {
                self.definition(&inner);
            } else if head.iter().any(|word| word == "rules") {
                inner.split(|own| is(Some(own), ";")).for_each(|own| self.rule(own));
            } else if head.iter().any(|word| word == "mod" || word == "impl") {
                self.items(body.stream());
            }
        }
    }

    fn rule(&mut self, tokens: &[TokenTree]) {
        let is_bar = |three: &[TokenTree]| three.iter().all(|own| is(Some(own), "-"));
        let Some(bar) = tokens.windows(3).position(is_bar) else { return };
        let mut name = bar + tokens[bar..].iter().take_while(|own| is(Some(own), "-")).count();
        while is(tokens.get(name + 1), "-") {
            name += 2;
        }
        let premises: Vec<&[TokenTree]> =
            tokens[..bar].split(|own| is(Some(own), ",")).filter(|own| !own.is_empty()).collect();
        for dropped in 0..premises.len() {
            let kept = premises
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != dropped)
                .map(|(_, own)| &self.text[bytes(own)]);
            self.add(
                Change::DropPremise,
                bytes(&tokens[..bar]),
                &kept.collect::<Vec<_>>().join(", "),
                &None,
            );
        }
        self.definition(&[&tokens[..bar], &tokens[name + 1..]].concat());
    }

    fn definition(&mut self, tokens: &[TokenTree]) {
        (self.variables, self.constructors) = Default::default();
        self.vocabulary(tokens);
        self.walk(tokens, &None);
    }

    fn vocabulary(&mut self, tokens: &[TokenTree]) {
        for (at, token) in tokens.iter().enumerate() {
            let words = match token {
                TokenTree::Group(inner) => {
                    self.vocabulary(&Vec::from_iter(inner.stream()));
                    continue;
                }
                TokenTree::Ident(word) if word.to_string().starts_with(char::is_uppercase) => {
                    &mut self.constructors
                }
                _ if is_variable(tokens, at) => &mut self.variables,
                _ => continue,
            };
            words.extend(Some(token.to_string()).filter(|word| !words.contains(word)));
        }
    }

    fn walk(&mut self, tokens: &[TokenTree], within: &Option<(String, usize)>) {
        for (at, token) in tokens.iter().enumerate() {
            let (before, after, own) =
                (tokens[..at].last(), tokens.get(at + 1), token.span().byte_range());
            let word = if matches!(token, TokenTree::Group(_)) {
                String::new()
            } else {
                token.to_string()
            };
            let mut others = |change, others: Vec<String>| {
                others.iter().for_each(|other| self.add(change, own.clone(), other, within))
            };
            let neighbours = || {
                METHODS
                    .iter()
                    .filter(|row| row.contains(&word.as_str()))
                    .flat_map(|row| row.iter().map(ToString::to_string))
                    .collect()
            };
            match token {
                // The cause of a ⊥ is no part of its meaning.
                TokenTree::Group(_) if is(before, "!") && is(tokens[..at - 1].last(), "bottom") => {
                }
                TokenTree::Group(inner) => self.enclosed(inner, before),
                TokenTree::Literal(_) if word == "0" || word == "1" => {
                    others(Change::Literal, vec!["0".into(), "1".into()])
                }
                TokenTree::Literal(_) if word.starts_with('"') => {
                    others(Change::Literal, vec![word.replacen('"', "\"x", 1)])
                }
                TokenTree::Ident(_) if word == "true" || word == "false" => {
                    others(Change::Literal, vec!["true".into(), "false".into()])
                }
                TokenTree::Ident(_) if word == "if" => self.guard(&tokens[at..]),
                TokenTree::Ident(_) if word.starts_with(char::is_uppercase) => self
                    .constructors
                    .clone()
                    .iter()
                    .for_each(|other| self.add(Change::Constructor, own.clone(), other, within)),
                TokenTree::Ident(_) if is_variable(tokens, at) => self
                    .variables
                    .clone()
                    .iter()
                    .for_each(|other| self.add(Change::Variable, own.clone(), other, within)),
                TokenTree::Ident(_) if is(before, ".") || is(after, "!") => {
                    others(Change::Method, neighbours())
                }
                TokenTree::Punct(_) if word == "?" => {
                    others(Change::DropStrict, vec![String::new()])
                }
                TokenTree::Punct(_) if !matches!(before, Some(TokenTree::Punct(own)) if own.spacing() == Spacing::Joint && own.as_char() != '?') => {
                    self.operator(tokens, at, within)
                }
                _ => {}
            }
            let ends_operand =
                group(Some(token), Delimiter::Parenthesis).is_some() || is_variable(tokens, at);
            if ends_operand && !is(after, "?") {
                self.add(Change::AddStrict, own.end..own.end, "?", within);
            }
        }
    }

    fn enclosed(&mut self, inner: &Group, before: Option<&TokenTree>) {
        let tokens = Vec::from_iter(inner.stream());
        if inner.delimiter() == Delimiter::Brace {
            return self.walk(&tokens, &None);
        }
        let parts: Vec<&[TokenTree]> =
            tokens.split(|own| is(Some(own), ",")).filter(|own| !own.is_empty()).collect();
        let callee =
            before.filter(|own| matches!(own, TokenTree::Ident(_))).map(ToString::to_string);
        for (at, part) in parts.iter().enumerate() {
            let within = callee.clone().map(|callee| (callee, at));
            self.walk(part, &within);
            if let Some(next) = parts.get(at + 1) {
                self.swap(part, next, &within);
            }
        }
    }

    fn swap(&mut self, left: &[TokenTree], right: &[TokenTree], within: &Option<(String, usize)>) {
        let (left, right) = (bytes(left), bytes(right));
        let swapped = [right.clone(), left.end..right.start, left.clone()]
            .map(|own| &self.text[own])
            .concat();
        self.add(Change::SwapOperands, left.start..right.end, &swapped, within);
    }

    /// A binary operator, which has a space on each side.
    fn operator(&mut self, tokens: &[TokenTree], at: usize, within: &Option<(String, usize)>) {
        let start = tokens[at].span().byte_range().start;
        let sign = self.text[start..].split([' ', '\n']).next().unwrap_or_default();
        if !self.text[..start].ends_with(' ') {
            return;
        }
        for row in OPERATORS.iter().filter(|row| row.contains(&sign)) {
            row.iter().for_each(|other| {
                self.add(Change::Operator, start..start + sign.len(), other, within)
            });
            let is_operand = |own: &&TokenTree| match own {
                TokenTree::Punct(own) => ".?".contains(own.as_char()),
                TokenTree::Group(own) => own.delimiter() != Delimiter::Brace,
                _ => !KEYWORDS.contains(&own.to_string().as_str()),
            };
            let (left, right) = (&tokens[..at], &tokens[at + sign.len()..]);
            let left = &left[at - left.iter().rev().take_while(is_operand).count()..];
            let right = &right[..right.iter().take_while(is_operand).count()];
            if !left.is_empty() && !right.is_empty() {
                self.swap(left, right, within);
            }
        }
    }

    /// The `if` of an arm or of a comprehension.
    fn guard(&mut self, tokens: &[TokenTree]) {
        let arrow =
            tokens.windows(2).position(|pair| is(pair.first(), "=") && is(pair.get(1), ">"));
        let next =
            tokens.iter().skip(1).position(|own| is(Some(own), "for") || is(Some(own), "if"));
        let end = [arrow, next.map(|at| at + 1), Some(tokens.len())]
            .into_iter()
            .flatten()
            .min()
            .unwrap_or(1);
        if !tokens[..end].iter().any(|own| group(Some(own), Delimiter::Brace).is_some()) {
            self.add(Change::DropGuard, bytes(&tokens[..end]), "", &None);
        }
    }
}
