//! Indices: `ts[i]` under `for i`.
//!
//! Rust has no such syntax, so a rule's tokens are rewritten before they are parsed. The item `ts[i]` becomes a variable
//! of its own, `ts__i`, and the entry `e for i` of a list becomes `..__each![e for i]`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{format_ident, quote_spanned};
use syn::Ident;
use syn::ext::IdentExt;

/// The macro that stands for a repeated entry of a list.
pub const EACH: &str = "__each";

/// The variable for an item of a list.
pub fn item_of(list: &Ident, index: &Ident) -> Ident {
    format_ident!("{list}__{index}", span = list.span())
}

/// The list of which a variable is the item at this index.
pub fn list_of(item: &Ident, index: &Ident) -> Option<Ident> {
    let name = item.to_string();
    let name =
        name.strip_suffix(&format!("__{}", index.unraw())).filter(|name| !name.is_empty())?;
    let mut list: Ident =
        syn::parse_str(name).or_else(|_| syn::parse_str(&format!("r#{name}"))).ok()?;
    list.set_span(item.span());
    Some(list)
}

/// A variable as the author wrote it, in a rule with these indices.
pub fn as_written(name: &Ident, indices: &[Ident]) -> String {
    let item = indices.iter().find_map(|index| {
        Some(format!("{}[{index}]", as_written(&list_of(name, index)?, indices)))
    });
    item.unwrap_or_else(|| name.to_string())
}

fn is_punct(token: Option<&TokenTree>, c: char) -> bool {
    token.is_some_and(|token| super::is_punct(token, c))
}

/// The index, if these tokens begin with `for i` and are no generator.
fn index(tokens: &[TokenTree]) -> Option<&Ident> {
    let [TokenTree::Ident(word), TokenTree::Ident(index), rest @ ..] = tokens else { return None };
    let ends = match rest {
        [] => true,
        [TokenTree::Ident(next), ..] => next == "if" || next == "for",
        _ => {
            is_punct(rest.first(), ',')
                || is_punct(rest.first(), ':') && !is_punct(rest.get(1), ':')
        }
    };
    (word == "for" && ends).then_some(index)
}

/// The indices among some tokens, each once.
pub(crate) fn indices(tokens: &[TokenTree]) -> Vec<Ident> {
    let mut all: Vec<Ident> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let found = match token {
            TokenTree::Group(group) => indices(&Vec::from_iter(group.stream())),
            _ => index(&tokens[at..]).cloned().into_iter().collect(),
        };
        for index in found {
            all.extend((!all.contains(&index)).then_some(index));
        }
    }
    all
}

/// The tokens of a rule in a form that syn can read.
pub(crate) fn indexed(tokens: &[TokenTree]) -> Vec<TokenTree> {
    match &indices(tokens)[..] {
        [] => tokens.to_vec(),
        indices => rewritten(tokens, indices),
    }
}

fn rewritten(tokens: &[TokenTree], indices: &[Ident]) -> Vec<TokenTree> {
    let mut out: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let TokenTree::Group(group) = token else {
            out.push(token.clone());
            continue;
        };
        let inside = Vec::from_iter(group.stream());
        let back = |count: usize| out.len().checked_sub(count).map(|at| &out[at]);
        let is_list = group.delimiter() == Delimiter::Bracket;
        let is_field = is_punct(back(2), '.') && !is_punct(back(3), '.');
        if let (true, [TokenTree::Ident(index)], Some(TokenTree::Ident(list))) =
            (is_list && !is_field, &inside[..], back(1))
            && indices.contains(index)
            && crate::is_variable(list)
            && list != "in"
        {
            let item = item_of(list, index);
            out.pop();
            out.push(item.into());
            continue;
        }
        let is_macro = is_punct(back(1), '!')
            && matches!(back(2), Some(TokenTree::Ident(word)) if word != "if");
        let inside = rewritten(&inside, indices);
        let mut new = Group::new(
            group.delimiter(),
            if is_list && !is_macro { entries(&inside) } else { inside.into_iter().collect() },
        );
        new.set_span(group.span());
        out.push(new.into());
    }
    out
}

fn entries(tokens: &[TokenTree]) -> TokenStream {
    let mut out = TokenStream::new();
    for entry in tokens.split_inclusive(|token| is_punct(Some(token), ',')) {
        let (entry, comma) = entry.split_at(entry.len() - usize::from(is_punct(entry.last(), ',')));
        match (0..entry.len()).find_map(|at| index(&entry[at..])) {
            Some(index) => {
                let (span, each) = (entry[0].span(), Ident::new(EACH, index.span()));
                out.extend(quote_spanned!(span=> ..#each![#(#entry)*]));
            }
            None => out.extend(entry.iter().cloned()),
        }
        out.extend(comma.iter().cloned());
    }
    out
}
