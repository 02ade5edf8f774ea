//! Reads a pattern. What is no structured pattern is an expression.

use super::{Each, Pattern, Segment};
use crate::{EACH, is_variable, list_of};
use proc_macro2::TokenStream;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, Lit, Member, Path, Result, Token, token};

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
