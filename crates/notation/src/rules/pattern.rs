//! The patterns of rules. Unlike Rust's, they see through handles and may hold expressions.

use crate::is_variable;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, Lit, Member, Path, Result, Token, token};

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
            Pattern::Any | Pattern::Literal(_) | Pattern::Equal(_) => Vec::new(),
        }
    }

    /// The variables that it binds, each as often as it occurs.
    pub fn variables(&self) -> Vec<&Ident> {
        let own = if let Pattern::Variable(name, _) = self { Some(name) } else { None };
        own.into_iter().chain(self.parts().into_iter().flat_map(Pattern::variables)).collect()
    }

    /// The expressions that it compares with.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Pattern::Equal(expression) => vec![expression],
            _ => self.parts().into_iter().flat_map(Pattern::expressions).collect(),
        }
    }

    /// The pattern without any `x @` before it.
    pub fn unnamed(&self) -> &Pattern {
        match self {
            Pattern::Variable(_, Some(inner)) => inner.unnamed(),
            Pattern::Variable(_, None) => &Pattern::Any,
            pattern => pattern,
        }
    }
}

impl Parse for Pattern {
    fn parse(input: ParseStream) -> Result<Self> {
        let attempt = input.fork();
        match structured(&attempt) {
            Ok(pattern) if at_end(&attempt) => {
                input.advance_to(&attempt);
                return Ok(pattern);
            }
            Ok(_) if attempt.peek(Token![|]) && !attempt.peek(Token![||]) => {
                return Err(
                    attempt.error("a rule's pattern has no alternatives; write one rule for each")
                );
            }
            Err(error) if input.peek(token::Bracket) => return Err(error),
            _ => {}
        }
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
        Ok(Pattern::Equal(Box::new(match syn::parse2(tokens)? {
            Expr::Block(ref block)
                if let [syn::Stmt::Expr(only, None)] = &block.block.stmts[..] =>
            {
                only.clone()
            }
            expression => expression,
        })))
    }
}

fn at_end(input: ParseStream) -> bool {
    input.is_empty()
        || input.peek(Token![,])
        || input.peek(Token![=>])
        || (input.peek(Token![=]) && !input.peek(Token![==]))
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
                Err(input.error("a call"))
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
    let mut items = Vec::new();
    while !input.is_empty() {
        let rest = if input.peek(Ident) && input.peek2(Token![@]) && input.peek3(Token![..]) {
            let (name, _, _): (Ident, Token![@], Token![..]) =
                (input.parse()?, input.parse()?, input.parse()?);
            Pattern::Variable(name, None)
        } else if input.parse::<Option<Token![..]>>()?.is_some() {
            input
                .parse::<Option<Ident>>()?
                .map_or(Pattern::Any, |name| Pattern::Variable(name, None))
        } else {
            items.push(input.parse()?);
            input.parse::<Option<Token![,]>>()?;
            continue;
        };
        input.parse::<Option<Token![,]>>()?;
        if !input.is_empty() {
            return Err(input.error("the rest of a list comes last; write `[first, rest @ ..]`"));
        }
        return Ok(Pattern::List(items, Some(Box::new(rest))));
    }
    Ok(Pattern::List(items, None))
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
            Pattern::Literal(literal) => quote!(#literal),
            Pattern::Equal(expression) => quote!({ #expression }),
        });
    }
}
