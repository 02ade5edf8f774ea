//! The patterns of rules. Unlike Rust's, they see through handles and may hold expressions.

use crate::{free_variables, list_of};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Lit, Member, Path};

/// What an input of a conclusion, or the output of a premise, must look like.
#[derive(Clone)]
pub enum Pattern {
    /// `_`
    Any,
    /// `x`, or `x @ pattern`.
    Variable(Ident, Option<Box<Pattern>>),
    /// `C`, `C(p, q)` or `C { a: p, .. }`.
    Constructor {
        /// The constructor.
        path: Path,
        /// Its fields, numbered or named.
        fields: Vec<(Member, Pattern)>,
        /// Whether `..` stands for the other fields.
        open: bool,
    },
    /// `(p, q)`
    Tuple(Vec<Pattern>),
    /// `[p, q]`, or with a pattern for the tail, `[p, rest @ ..]`.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    /// A number, truth value or string.
    Literal(Lit),
    /// An expression, which is evaluated and compared.
    Equal(Box<Expr>),
    /// Any other list: `[before @ .., p, ..]` or `[Field(ls[i], ts[i]) for i]`.
    Split(Vec<Segment>),
    /// `p: Value`: a member of a subset.
    Within(Path, Box<Pattern>),
    /// `k: Eval[p]`: a context with something in its hole.
    Plugged {
        /// A variable for the context, or `_`.
        context: Box<Pattern>,
        /// The grammar of contexts.
        grammar: Path,
        /// What fills the hole.
        focus: Box<Pattern>,
    },
    /// `hole`, in a grammar of contexts.
    Hole(Span),
}

/// A stretch of a list.
#[derive(Clone)]
pub enum Segment {
    /// One item.
    Item(Pattern),
    /// `xs @ ..` or `..`: any number of items, as a variable or `_`.
    Run(Pattern),
    /// `p for i`: any number of items that match.
    Each(Each),
}

/// A pattern for each of some items. All that a rule writes with one index have one length.
#[derive(Clone)]
pub struct Each {
    /// The index.
    pub index: Ident,
    /// The pattern, whose variables are [items](crate::item_of) of the `lists`.
    pub item: Pattern,
    /// The variables that it binds.
    pub lists: Vec<Ident>,
}

impl Segment {
    /// Its pattern.
    pub fn pattern(&self) -> &Pattern {
        let (Segment::Item(own) | Segment::Run(own) | Segment::Each(Each { item: own, .. })) = self;
        own
    }
}

impl Pattern {
    /// The patterns directly inside.
    pub fn parts(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Variable(_, inner) => inner.as_deref().into_iter().collect(),
            Pattern::Constructor { fields, .. } => {
                fields.iter().map(|(_, pattern)| pattern).collect()
            }
            Pattern::Tuple(parts) => parts.iter().collect(),
            Pattern::List(items, rest) => items.iter().chain(rest.as_deref()).collect(),
            Pattern::Split(segments) => segments.iter().map(Segment::pattern).collect(),
            Pattern::Within(_, inner) => vec![inner],
            Pattern::Plugged { context, focus, .. } => vec![context, focus],
            Pattern::Any | Pattern::Literal(_) | Pattern::Equal(_) | Pattern::Hole(_) => Vec::new(),
        }
    }

    /// The same, to be changed.
    pub fn parts_mut(&mut self) -> Vec<&mut Pattern> {
        match self {
            Pattern::Variable(_, inner) => inner.as_deref_mut().into_iter().collect(),
            Pattern::Constructor { fields, .. } => {
                fields.iter_mut().map(|(_, pattern)| pattern).collect()
            }
            Pattern::Tuple(parts) => parts.iter_mut().collect(),
            Pattern::List(items, rest) => items.iter_mut().chain(rest.as_deref_mut()).collect(),
            Pattern::Split(segments) => segments
                .iter_mut()
                .map(
                    |(Segment::Item(own)
                     | Segment::Run(own)
                     | Segment::Each(Each { item: own, .. }))| own,
                )
                .collect(),
            Pattern::Within(_, inner) => vec![inner],
            Pattern::Plugged { context, focus, .. } => vec![context, focus],
            Pattern::Any | Pattern::Literal(_) | Pattern::Equal(_) | Pattern::Hole(_) => Vec::new(),
        }
    }

    /// Itself, and the patterns inside it at any depth.
    pub fn all_parts(&self) -> Vec<&Pattern> {
        std::iter::once(self).chain(self.parts().into_iter().flat_map(Pattern::all_parts)).collect()
    }

    /// Where its first word stands. Brackets and `_` have no place of their own.
    pub fn start(&self) -> Option<Span> {
        self.all_parts().into_iter().find_map(|own| match own {
            Pattern::Variable(name, _) => {
                Some(name.span()).filter(|_| !name.to_string().starts_with("__"))
            }
            Pattern::Constructor { path, .. }
            | Pattern::Within(path, _)
            | Pattern::Plugged { grammar: path, .. } => Some(path.span()),
            Pattern::Literal(literal) => Some(literal.span()),
            Pattern::Equal(value) => Some(value.span()),
            Pattern::Hole(span) => Some(*span),
            Pattern::Any | Pattern::Tuple(_) | Pattern::List(..) | Pattern::Split(_) => None,
        })
    }

    /// Whether a context's hole lies in it.
    pub fn has_hole(&self) -> bool {
        self.all_parts().iter().any(|own| matches!(own, Pattern::Hole(_)))
    }

    /// Whether it may match one value in several ways.
    pub fn is_choice(&self) -> bool {
        self.all_parts().iter().any(|own| match own {
            Pattern::Split(segments) => {
                segments.iter().filter(|own| !matches!(own, Segment::Item(_))).count() > 1
            }
            own => matches!(own, Pattern::Plugged { .. }),
        })
    }

    /// Gathers over its parts, but for those under a `for`, which `each` is given whole.
    fn gather<'a, T>(
        &'a self,
        own: &impl Fn(&'a Pattern) -> Vec<T>,
        each: &impl Fn(&'a Each) -> Vec<T>,
    ) -> Vec<T> {
        let mut all = own(self);
        match self {
            Pattern::Split(segments) => {
                all.extend(segments.iter().flat_map(|segment| match segment {
                    Segment::Each(segment) => each(segment),
                    other => other.pattern().gather(own, each),
                }))
            }
            _ => all.extend(self.parts().into_iter().flat_map(|part| part.gather(own, each))),
        }
        all
    }

    /// The variables that it binds, each as often as it occurs.
    pub fn variables(&self) -> Vec<&Ident> {
        self.gather(
            &|own| if let Pattern::Variable(name, _) = own { vec![name] } else { Vec::new() },
            &|each| each.lists.iter().collect(),
        )
    }

    /// The indices whose length it settles.
    pub fn indices(&self) -> Vec<&Ident> {
        self.gather(&|_| Vec::new(), &|each| vec![&each.index])
    }

    /// The variables that its comparisons use.
    pub fn uses(&self) -> Vec<Ident> {
        self.gather(
            &|own| if let Pattern::Equal(value) = own { free_variables(value) } else { Vec::new() },
            &|each| {
                each.item
                    .uses()
                    .into_iter()
                    .map(|name| list_of(&name, &each.index).unwrap_or(name))
                    .collect()
            },
        )
    }

    /// The expressions that it compares with.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Pattern::Equal(expression) => vec![expression],
            _ => self.parts().into_iter().flat_map(Pattern::expressions).collect(),
        }
    }

    /// The pattern without any `x @` before it, or `: Value` after it.
    pub fn unnamed(&self) -> &Pattern {
        match self {
            Pattern::Variable(_, Some(inner)) | Pattern::Within(_, inner) => inner.unnamed(),
            Pattern::Variable(_, None) => &Pattern::Any,
            pattern => pattern,
        }
    }
}

impl ToTokens for Pattern {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Pattern::Any => quote!(_),
            Pattern::Variable(name, None) => quote!(#name),
            Pattern::Variable(name, Some(inner)) => quote!(#name @ #inner),
            Pattern::Constructor { path, fields, open } => {
                let rest = open.then(|| quote!(..));
                let parts = fields.iter().map(|(member, pattern)| match member {
                    Member::Named(name) => quote!(#name: #pattern),
                    Member::Unnamed(_) => quote!(#pattern),
                });
                let parts = parts.chain(rest);
                match fields.first() {
                    None if !open => quote!(#path),
                    Some((Member::Unnamed(_), _)) => quote!(#path(#(#parts),*)),
                    _ => quote!(#path { #(#parts),* }),
                }
            }
            Pattern::Tuple(parts) => quote!((#(#parts),*)),
            Pattern::List(items, None) => quote!([#(#items),*]),
            Pattern::List(items, Some(rest)) => quote!([#(#items,)* #rest @ ..]),
            Pattern::Split(segments) => {
                let segments = segments.iter().map(|segment| match segment {
                    Segment::Item(item) => quote!(#item),
                    Segment::Run(Pattern::Any) => quote!(..),
                    Segment::Run(name) => quote!(#name @ ..),
                    Segment::Each(Each { index, item, .. }) => quote!(#item for #index),
                });
                quote!([#(#segments),*])
            }
            Pattern::Within(subset, inner) if matches!(**inner, Pattern::Any) => {
                quote::quote_spanned!(subset.span()=> _: #subset)
            }
            Pattern::Within(subset, inner) => quote!(#inner: #subset),
            Pattern::Plugged { context, grammar, focus } if matches!(**context, Pattern::Any) => {
                quote::quote_spanned!(grammar.span()=> _: #grammar[#focus])
            }
            Pattern::Plugged { context, grammar, focus } => quote!(#context: #grammar[#focus]),
            Pattern::Hole(span) => quote::quote_spanned!(*span=> hole),
            Pattern::Literal(literal) => quote!(#literal),
            Pattern::Equal(expression) => quote!({ #expression }),
        });
    }
}
