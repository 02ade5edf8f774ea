//! The arguments of the expression macros: `list!`, `vector!`, `set!`, `map!`, `bottom!` and `matches!`.

use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, LitStr, Macro, Pat, Result, Token};

/// What stands between the brackets of `list!`, `vector!`, `set!` or `map!`.
#[derive(Clone)]
pub struct Collection {
    /// The entries. A comprehension has exactly one.
    pub entries: Vec<Entry>,
    /// The generators and conditions of a comprehension, in order.
    pub qualifiers: Vec<Qualifier>,
}

/// An entry of a collection.
#[derive(Clone)]
pub enum Entry {
    /// `x`
    Item(Expr),
    /// `..xs`: every item of another collection.
    Spread(Expr),
    /// `k => v`
    Pair(Box<Expr>, Expr),
}

/// A clause of a comprehension.
#[derive(Clone)]
pub enum Qualifier {
    /// `for pattern in collection`. Items that do not match are passed over.
    Generator(Box<Pat>, Expr),
    /// `if condition`, which may be an `if let`.
    Condition(Expr),
    /// `for i`, in a rule: the items of the lists that are written with this index, in step.
    Index(Ident),
}

/// The arguments of `bottom!`.
#[derive(Clone)]
pub struct Failure {
    /// The phrase at fault.
    pub place: Option<Expr>,
    /// The cause, a format string.
    pub cause: LitStr,
    /// The format's further arguments.
    pub arguments: Vec<Expr>,
}

/// The arguments of `matches!`.
#[derive(Clone)]
pub struct Matches {
    /// The value tested.
    pub subject: Expr,
    /// The pattern.
    pub pattern: Pat,
    /// The guard.
    pub guard: Option<Expr>,
}

impl Collection {
    /// The collection that a macro call builds, if it is one of ours and well formed.
    pub fn of(call: &Macro) -> Option<Self> {
        let name = &call.path.segments.last()?.ident;
        ["list", "vector", "set", "map", crate::EACH]
            .iter()
            .any(|ours| name == ours)
            .then(|| call.parse_body().ok())?
    }
}

impl Parse for Collection {
    fn parse(input: ParseStream) -> Result<Self> {
        let (mut entries, mut qualifiers) = (Vec::new(), Vec::new());
        while !input.is_empty() {
            entries.push(input.parse()?);
            if entries.len() == 1 && input.peek(Token![for]) {
                while !input.is_empty() {
                    qualifiers.push(input.parse()?);
                }
            } else if !input.is_empty() && input.parse::<Token![,]>().is_err() {
                return Err(input
                    .error("write a comma between entries, or `for x in xs` after a single one"));
            }
        }
        Ok(Collection { entries, qualifiers })
    }
}

impl Parse for Entry {
    fn parse(input: ParseStream) -> Result<Self> {
        if input.parse::<Option<Token![..]>>()?.is_some() {
            return Ok(Entry::Spread(input.parse()?));
        }
        let first = input.parse()?;
        Ok(match input.parse::<Option<Token![=>]>>()? {
            Some(_) => Entry::Pair(Box::new(first), input.parse()?),
            None => Entry::Item(first),
        })
    }
}

impl Parse for Qualifier {
    fn parse(input: ParseStream) -> Result<Self> {
        if input.parse::<Option<Token![if]>>()?.is_some() {
            return Ok(Qualifier::Condition(input.parse()?));
        }
        input
            .parse::<Token![for]>()
            .map_err(|_| input.error("write `for x in xs` or `if condition` here"))?;
        let pattern = Pat::parse_multi(input)?;
        if let Pat::Ident(index) = &pattern
            && (input.is_empty() || input.peek(Token![if]) || input.peek(Token![for]))
        {
            return Ok(Qualifier::Index(index.ident.clone()));
        }
        input.parse::<Token![in]>()?;
        Ok(Qualifier::Generator(Box::new(pattern), input.parse()?))
    }
}

impl Parse for Failure {
    fn parse(input: ParseStream) -> Result<Self> {
        let advice = input.error(r#"write `bottom!(place, "cause")` or `bottom!("cause")`"#);
        let mut parts = input
            .parse_terminated(Expr::parse, Token![,])
            .map_err(|_| advice.clone())?
            .into_iter()
            .peekable();
        let place = parts.next_if(|first| !matches!(first, Expr::Lit(_)));
        match parts.next() {
            Some(Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(cause), .. })) => {
                Ok(Failure { place, cause, arguments: parts.collect() })
            }
            _ => Err(advice),
        }
    }
}

impl Parse for Matches {
    fn parse(input: ParseStream) -> Result<Self> {
        let subject = input.parse()?;
        input.parse::<Token![,]>()?;
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
        input.parse::<Option<Token![,]>>()?;
        Ok(Matches { subject, pattern, guard })
    }
}
