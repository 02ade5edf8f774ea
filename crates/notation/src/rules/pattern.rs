//! The patterns of rules. Unlike Rust's, they see through handles and may hold expressions.

use crate::{EACH, free_variables, is_variable, list_of};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident, Lit, Member, Path, Result, Token, token};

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

/// Why what begins with a function is no structured pattern. It is then read as an expression.
const CALL: &str = "a call";

impl Parse for Pattern {
    fn parse(input: ParseStream) -> Result<Self> {
        let attempt = input.fork();
        let mistake = match structured(&attempt).and_then(|pattern| restricted(pattern, &attempt)) {
            Ok(pattern) if at_end(&attempt) => {
                input.advance_to(&attempt);
                return Ok(pattern);
            }
            Ok(_) if attempt.peek(Token![|]) && !attempt.peek(Token![||]) => {
                return Err(
                    attempt.error("a rule's pattern has no alternatives; write one rule for each")
                );
            }
            Err(error) if input.peek(token::Bracket) || is_no_expression(input) => {
                return Err(error);
            }
            other => other.err().filter(|error| error.to_string() != CALL),
        };
        // The expression ends where a `let` premise goes on with `=`.
        let mut tokens = TokenStream::new();
        while !at_end(input) {
            let mut token = input.parse::<proc_macro2::TokenTree>()?;
            while matches!(&token, proc_macro2::TokenTree::Punct(p) if p.spacing() == proc_macro2::Spacing::Joint && "=<>!".contains(p.as_char()))
            {
                tokens.extend([std::mem::replace(&mut token, input.parse()?)]);
            }
            tokens.extend([token]);
        }
        if tokens.is_empty() {
            return Err(input.error("a pattern is missing here; write a variable, or `_`"));
        }
        Ok(Pattern::Equal(Box::new(
            match syn::parse2(tokens).map_err(|error| mistake.unwrap_or(error))? {
                Expr::Block(ref block)
                    if let [syn::Stmt::Expr(only, None)] = &block.block.stmts[..] =>
                {
                    only.clone()
                }
                expression => expression,
            },
        )))
    }
}

fn at_end(input: ParseStream) -> bool {
    input.is_empty()
        || input.peek(Token![,])
        || input.peek(Token![=>])
        || input.peek(Token![for])
        || input.peek(Token![in])
        || (input.peek(Token![=]) && !input.peek(Token![==]))
}

/// Whether the pattern ahead is a constructor with a `for` in it. With a mistake it would pass as an expression.
fn is_no_expression(input: ParseStream) -> bool {
    let ahead = input.fork();
    ahead.parse::<Ident>().is_ok_and(|name| !is_variable(&name))
        && ahead.parse::<proc_macro2::Group>().is_ok_and(|inside| inside.to_string().contains(EACH))
        && at_end(&ahead)
}

/// A pattern with the `: Value` or `: Eval[p]` that may follow it.
fn restricted(pattern: Pattern, input: ParseStream) -> Result<Pattern> {
    if !input.peek(Token![:]) || input.peek(Token![::]) {
        return Ok(pattern);
    }
    let colon = input.parse::<Token![:]>()?;
    let advice = |_| {
        Error::new(
            colon.span,
            "write a subset after the colon, as in `v: Value`, or a context, as in `k: Eval[e]`",
        )
    };
    let grammar = Path::parse_mod_style(input).map_err(advice)?;
    if !input.peek(token::Bracket) {
        return Ok(Pattern::Within(grammar, Box::new(pattern)));
    }
    if !matches!(pattern, Pattern::Any | Pattern::Variable(_, None)) {
        return Err(Error::new(
            colon.span,
            "a context cannot be taken apart; write a variable or `_` before the colon",
        ));
    }
    let inside;
    syn::bracketed!(inside in input);
    Ok(Pattern::Plugged { context: Box::new(pattern), grammar, focus: inside.parse()? })
}

fn structured(input: ParseStream) -> Result<Pattern> {
    let inside;
    if input.parse::<Option<Token![_]>>()?.is_some() {
        Ok(Pattern::Any)
    } else if input.peek(Lit) {
        input.parse().map(Pattern::Literal)
    } else if input.peek(token::Paren) {
        syn::parenthesized!(inside in input);
        let mut parts =
            inside.parse_terminated(Pattern::parse, Token![,])?.into_iter().collect::<Vec<_>>();
        Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Tuple(parts) })
    } else if input.peek(token::Bracket) {
        syn::bracketed!(inside in input);
        list(&inside)
    } else {
        let path = Path::parse_mod_style(input)?;
        match path.get_ident() {
            Some(name) if is_variable(name) => {
                let inner =
                    input.parse::<Option<Token![@]>>()?.map(|_| input.parse()).transpose()?;
                Ok(Pattern::Variable(name.clone(), inner))
            }
            _ if path.segments.last().is_some_and(|last| is_variable(&last.ident)) => {
                Err(input.error(CALL))
            }
            _ => constructor(path, input),
        }
    }
}

fn constructor(path: Path, input: ParseStream) -> Result<Pattern> {
    let (named, mut fields) = (input.peek(token::Brace), Vec::new());
    let inside;
    if named {
        syn::braced!(inside in input);
    } else if input.peek(token::Paren) {
        syn::parenthesized!(inside in input);
    } else {
        return Ok(Pattern::Constructor { path, fields, open: false });
    }
    while !inside.is_empty() && !inside.peek(Token![..]) {
        fields.push(if !named {
            (Member::from(fields.len()), inside.parse()?)
        } else {
            let name: Ident = inside.parse()?;
            let given = inside.parse::<Option<Token![:]>>()?.map(|_| inside.parse()).transpose()?;
            (Member::Named(name.clone()), given.unwrap_or(Pattern::Variable(name, None)))
        });
        if !inside.is_empty() {
            inside.parse::<Token![,]>()?;
        }
    }
    Ok(Pattern::Constructor { path, fields, open: inside.parse::<Option<Token![..]>>()?.is_some() })
}

fn list(input: ParseStream) -> Result<Pattern> {
    let mut segments = Vec::new();
    while !input.is_empty() {
        segments.push(if input.peek(Ident) && input.peek2(Token![@]) && input.peek3(Token![..]) {
            let (name, _, _): (Ident, Token![@], Token![..]) =
                (input.parse()?, input.parse()?, input.parse()?);
            Segment::Run(Pattern::Variable(name, None))
        } else if input.parse::<Option<Token![..]>>()?.is_some() {
            match input.parse::<Option<Ident>>()? {
                Some(name) if name == EACH => Segment::Each(each(input)?),
                name => {
                    Segment::Run(name.map_or(Pattern::Any, |name| Pattern::Variable(name, None)))
                }
            }
        } else {
            Segment::Item(input.parse()?)
        });
        input.parse::<Option<Token![,]>>()?;
    }
    let count = segments.iter().take_while(|own| matches!(own, Segment::Item(_))).count();
    let items = segments[..count].iter().map(|own| own.pattern().clone()).collect();
    Ok(match &segments[count..] {
        [] => Pattern::List(items, None),
        [Segment::Run(rest)] => Pattern::List(items, Some(Box::new(rest.clone()))),
        _ => Pattern::Split(segments),
    })
}

fn each(input: ParseStream) -> Result<Each> {
    let inside;
    input.parse::<Token![!]>()?;
    syn::bracketed!(inside in input);
    let (item, _, index): (Pattern, Token![for], Ident) =
        (inside.parse()?, inside.parse()?, inside.parse()?);
    if !inside.is_empty() {
        return Err(inside.error(format!(
            "a pattern ends with its `for {index}`; say more in a premise `for {index}: …`"
        )));
    }
    if item.is_choice() {
        let message = format!(
            "a pattern under `for {index}` must match in one way; name the item, and match it in a premise `for {index}: let …`"
        );
        return Err(Error::new(index.span(), message));
    }
    let mut lists: Vec<Ident> = Vec::new();
    for name in item.variables() {
        let advice = || {
            Error::new(
                name.span(),
                format!(
                    "`{name}` is bound once for each item; write `{name}[{index}]`, or `{{{name}}}` to compare with it"
                ),
            )
        };
        let list = list_of(name, &index).ok_or_else(advice)?;
        lists.extend((!lists.contains(&list)).then_some(list));
    }
    Ok(Each { index, item, lists })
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
