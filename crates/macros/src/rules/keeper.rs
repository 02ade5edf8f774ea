//! Keeps the results of a premise, so that it is evaluated only once.

use super::place::{code, temporary};
use super::rule::Compiler;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use strachey_notation::{Pattern, Premise};
use syn::Expr;

/// Where a premise's results are kept, so that it is evaluated only once.
#[derive(Clone, Copy)]
pub struct Keeper {
    pub key: usize,
    /// Whether it holds results for each choice of earlier premises, and not just one value.
    pub is_memo: bool,
    /// Whether another rule has the premise too.
    pub is_shared: bool,
}

impl Compiler<'_> {
    /// A premise is kept if another rule has it too, or if the rule may come back to it with nothing changed.
    pub fn keeper(&self, at: usize, kept: &mut Vec<String>) -> Option<Keeper> {
        let (own, premise) = (self.facts[self.number], &self.rule.premises[at]);
        // The ways in which a pattern matches are not numbered, so nothing after one is kept.
        if self.rule.conclusion.inputs.iter().any(Pattern::is_choice)
            || self.rule.premises[..at].iter().any(Premise::branches)
            || matches!(premise, Premise::Member(_) | Premise::Fresh(..) | Premise::Each(_))
        {
            return None;
        }
        let is_shared = self
            .facts
            .iter()
            .enumerate()
            .any(|(number, other)| number != self.number && own.shares(at, other));
        let is_dependent = self.choices(at).any(|choice| own.depends(at, choice));
        let is_repeated = self.choices(at).any(|choice| !own.depends(at, choice));
        let is_memo = match premise {
            _ if !is_shared && !is_repeated => return None,
            Premise::Judgment(own) if !own.negated => {
                !is_shared || is_dependent || self.choices(at + 1).any(|own| own == at)
            }
            _ if is_dependent => return None,
            // The two copies of a closure would have two types.
            Premise::Binding(_, value)
                if self.choices(at).next().is_some() && may_hold_closure(value) =>
            {
                return None;
            }
            _ => false,
        };
        if self.is_mutable() && !self.may_keep(at, is_memo) {
            return None;
        }
        let path =
            if is_shared { own.premises[at].clone() } else { format!("{} {at}", self.number) };
        let key = kept.iter().position(|other| *other == path).unwrap_or_else(|| {
            kept.push(path);
            kept.len() - 1
        });
        Some(Keeper { key, is_memo, is_shared })
    }
}

impl Keeper {
    fn empty(&self) -> TokenStream {
        if self.is_memo {
            code!(__search::Memo::new())
        } else {
            code!(::std::cell::OnceCell::new())
        }
    }

    pub fn declare(&self) -> TokenStream {
        let (cell, empty) = (temporary!("__memo{}", self.key), self.empty());
        code!(let #cell = #empty;)
    }

    /// Comes before a use. Once a binder has been renamed, what was kept may be about another name, and is passed over.
    pub fn choose(&self) -> TokenStream {
        let (cell, empty) = (temporary!("__memo{}", self.key), self.empty());
        code!(let __unkept; let #cell = if __copies.count() == __copied { &#cell } else { __unkept = #empty; &__unkept };)
    }
}

fn may_hold_closure(value: &Expr) -> bool {
    fn has_bar(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => has_bar(group.stream()),
            token => matches!(token, TokenTree::Punct(sign) if sign.as_char() == '|'),
        })
    }
    !matches!(value, Expr::Macro(_) | Expr::Try(_)) && has_bar(value.to_token_stream())
}
