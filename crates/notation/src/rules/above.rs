//! Reads the premises of a rule.

use super::parse::{arguments, fits, labels};
use super::{Component, ForEach, Judgment, Membership, Pattern, Premise, Relation, declared};
use crate::is_variable;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident, Path, Result, Token, token};

pub(super) fn premises(
    input: ParseStream,
    relations: &[Relation],
    own: &[Component],
) -> Result<Vec<Premise>> {
    let mut premises = Vec::new();
    while !input.is_empty() {
        premises.push(premise(input, relations, own)?);
        if !input.is_empty() && input.parse::<Token![,]>().is_err() {
            return Err(
                input.error("write a comma between premises, and `if` before a side condition")
            );
        }
    }
    Ok(premises)
}

fn premise(input: ParseStream, relations: &[Relation], own: &[Component]) -> Result<Premise> {
    let begins = |word: &str| input.cursor().ident().is_some_and(|(own, _)| own == word);
    Ok(if input.parse::<Option<Token![if]>>()?.is_some() {
        if input.peek(Token![let]) {
            return Err(input.error("a `let` premise may fail already; remove the `if`"));
        }
        Premise::Condition(input.parse()?)
    } else if input.parse::<Option<Token![let]>>()?.is_some() {
        let (pattern, _): (Pattern, Token![=]) = (input.parse()?, input.parse()?);
        Premise::Binding(pattern, input.parse()?)
    } else if let Some(word) = input.parse::<Option<Token![for]>>()? {
        let advice = |_| {
            Error::new(
                word.span,
                "write a premise for each item as `for i: typed(ts[i]) => taus[i]`",
            )
        };
        let (index, _): (Ident, Token![:]) =
            (input.parse().map_err(advice)?, input.parse().map_err(advice)?);
        let premises = if input.peek(token::Brace) && !input.peek2(Token![in]) {
            let inside;
            syn::braced!(inside in input);
            premises(&inside, relations, own)?
        } else {
            vec![premise(input, relations, own)?]
        };
        Premise::Each(Box::new(ForEach { index, premises, threads: Vec::new(), guide: None }))
    } else if begins("fresh") && input.peek2(Ident) {
        let (_, name): (Ident, Ident) = (input.parse()?, input.parse()?);
        if !is_variable(&name) {
            return Err(Error::new(
                name.span(),
                format!("write a variable after `fresh`, as in `fresh x: {name}`"),
            ));
        }
        let advice =
            |_| Error::new(name.span(), "say of which sort this name is, as in `fresh x: TermVar`");
        let sort = input.parse::<Token![:]>().and_then(|_| input.parse()).map_err(advice)?;
        Premise::Fresh(Pattern::Variable(name, None), sort)
    } else if is_membership(input) {
        let negated = begins("not") && !input.peek2(Token![in]) && input.parse::<Ident>().is_ok();
        let (pattern, _): (Pattern, Token![in]) = (input.parse()?, input.parse()?);
        if negated {
            binds_nothing(&pattern)?;
        }
        Premise::Member(Box::new(Membership { pattern, collection: input.parse()?, negated }))
    } else {
        Premise::Judgment(Box::new(judgment(input, relations, own)?))
    })
}

/// Whether `in` comes before the premise's end.
fn is_membership(input: ParseStream) -> bool {
    let ahead = input.fork();
    while !ahead.peek(Token![in]) {
        if ahead.peek(Token![,])
            || ahead.peek(Token![=>])
            || ahead.parse::<proc_macro2::TokenTree>().is_err()
        {
            return false;
        }
    }
    true
}

fn binds_nothing(pattern: &Pattern) -> Result<()> {
    let Some(name) = pattern.variables().first().copied() else { return Ok(()) };
    Err(Error::new(
        name.span(),
        format!("a negated premise binds nothing; write `_`, or `{{{name}}}` to compare with it"),
    ))
}

fn judgment(input: ParseStream, relations: &[Relation], own: &[Component]) -> Result<Judgment> {
    let advice = input.error("write a premise as `relation(inputs) => output`, `if condition`, `let pattern = expression`, `pattern in list`, `fresh x: Sort` or `for i: premise`");
    let mut path = Path::parse_mod_style(input).map_err(|_| advice.clone())?;
    let negated = path.is_ident("not") && !input.peek(token::Paren) && !input.peek(Token![*]);
    if negated {
        path = Path::parse_mod_style(input).map_err(|_| advice.clone())?;
    }
    let reflexive = input.parse::<Option<Token![*]>>()?.is_some();
    if !input.peek(token::Paren) {
        return Err(advice);
    }
    let inputs = arguments::<Expr>(input)?;
    let relation = declared(relations, &path);
    let labels = labels(input, relation, own, false)?;
    let has_output = input.parse::<Option<Token![=>]>>()?.is_some();
    let closure = has_output && input.parse::<Option<Token![*]>>()?.is_some();
    let start = input.span();
    let mut output = has_output.then(|| input.parse::<Pattern>()).transpose().map_err(|error| {
        match error.to_string().as_str() {
            "unexpected token" => {
                Error::new(start, "write a comma after this output, before the next premise")
            }
            _ => error,
        }
    })?;
    if closure && reflexive {
        return Err(Error::new(
            path.span(),
            "write `step*(c) => d` for any number of steps, or `step(c) =>* d` for as many as there are",
        ));
    }
    if negated {
        output
            .iter()
            .chain(labels.iter().filter_map(|label| label.pattern.as_ref()))
            .try_for_each(binds_nothing)?;
    }
    if let Some(relation) = relation {
        output = output.or((negated && relation.output.is_some()).then_some(Pattern::Any));
        fits(relation, path.span(), inputs.len(), output.is_some())?;
    }
    Ok(Judgment {
        relation: path,
        inputs,
        labels,
        closure,
        reflexive,
        negated,
        output,
        passing: None,
    })
}
