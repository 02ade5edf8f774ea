//! Reads the text of a `rules!`. Bars are found among the raw tokens first, since Rust would read them as minus signs.

use super::above::premises;
use super::indices::{indexed, indices};
use super::{Access, Component, Conclusion, Label, Pattern, Premise, Relation, Rule};
use crate::options::{choices, members};
use crate::template::{Template, member_index};
use crate::{Operand, free_variables, is_variable};
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Error, Ident, LitStr, Result, Token, Type, token};

const SHORTEST_BAR: usize = 3;

pub(super) fn rules(tokens: TokenStream) -> Result<(Vec<Relation>, Vec<Rule>)> {
    let entries = entries(tokens);
    let mut relations: Vec<Relation> = Vec::new();
    for entry in entries.iter().filter(|entry| bar(entry).is_none()) {
        let relation = within(entry, entry[0].span(), relation)?;
        if relations.iter().any(|earlier| earlier.name == relation.name) {
            return Err(Error::new(
                relation.name.span(),
                format!("`{}` is declared twice; rename one", relation.name),
            ));
        }
        relations.push(relation);
    }
    let mut rules: Vec<Rule> = Vec::new();
    for entry in &entries {
        let tokens = indexed(entry);
        let Some(bar) = bar(&tokens) else { continue };
        let rule = Rule { indices: indices(entry), ..rule(&tokens, bar, &relations)? };
        if rules.iter().any(|earlier| {
            earlier.name == rule.name && earlier.conclusion.relation == rule.conclusion.relation
        }) {
            return Err(Error::new(
                rule.name.span(),
                format!("there is already a rule `{}`; rename one", rule.title),
            ));
        }
        rules.push(rule);
    }
    Ok((relations, rules))
}

/// Reads premises that stand above no bar.
pub(crate) fn lone_premises(tokens: TokenStream, end: Span) -> Result<Vec<Premise>> {
    within(&indexed(&Vec::from_iter(tokens)), end, |input| premises(input, &[], &[]))
}

pub(super) fn declarations(tokens: TokenStream) -> Vec<Relation> {
    let head = |input: ParseStream| {
        let mut relation = signature(input)?;
        // What follows may hold the mistake, and the signature is still worth a stub.
        let _ = notation(input, &mut relation);
        input.parse::<TokenStream>()?;
        Ok(relation)
    };
    let mut relations: Vec<Relation> = Vec::new();
    for entry in entries(tokens) {
        match head.parse2(entry.into_iter().collect()) {
            Ok(relation) if relations.iter().all(|earlier| earlier.name != relation.name) => {
                relations.push(relation)
            }
            _ => {}
        }
    }
    relations
}

pub(crate) fn is_punct(token: &TokenTree, c: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == c)
}

pub(crate) fn entries(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    tokens
        .split(|token| is_punct(token, ';'))
        .filter(|entry| !entry.is_empty())
        .map(<[_]>::to_vec)
        .collect()
}

fn bar(tokens: &[TokenTree]) -> Option<std::ops::Range<usize>> {
    let start = tokens
        .windows(SHORTEST_BAR)
        .position(|run| run.iter().all(|token| is_punct(token, '-')))?;
    Some(start..start + tokens[start..].iter().take_while(|token| is_punct(token, '-')).count())
}

/// Parses tokens so that an early end is reported at `end`, not at the whole macro call.
pub(crate) fn within<T>(
    tokens: &[TokenTree],
    end: Span,
    parser: impl FnOnce(ParseStream) -> Result<T>,
) -> Result<T> {
    let mut group = proc_macro2::Group::new(
        proc_macro2::Delimiter::Parenthesis,
        tokens.iter().cloned().collect(),
    );
    group.set_span(tokens.last().map_or(end, TokenTree::span));
    let outer = |input: ParseStream| {
        let inside;
        syn::parenthesized!(inside in input);
        parser(&inside)
    };
    outer.parse2(TokenTree::Group(group).into())
}

fn signature(input: ParseStream) -> Result<Relation> {
    let start = input.span();
    let advice = || {
        Error::new(
            start,
            "expected a relation, as in `pub eval(Term<Exp>) -> Value;`, or a rule with a bar `--- name` above its conclusion",
        )
    };
    let (attrs, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
    let name: Ident = input.parse().map_err(|_| advice())?;
    if !input.peek(token::Paren) {
        return Err(advice());
    }
    let inside;
    syn::parenthesized!(inside in input);
    let inputs: Vec<Type> = inside
        .parse_terminated(Type::parse, Token![,])
        .map_err(|_| advice())?
        .into_iter()
        .collect();
    let lower_case = |ty: &Type| {
        crate::type_name(ty).is_some_and(|name| {
            is_variable(name) && name.to_string().len() <= 2 && name != "u8" && name != "i8"
        })
    };
    if input.peek(Token![=>]) || input.peek(token::Bracket) || inputs.iter().any(lower_case) {
        return Err(advice());
    }
    if let Some(reference) = inputs.iter().find(|ty| matches!(ty, Type::Reference(_))) {
        return Err(Error::new_spanned(
            reference,
            "inputs are always borrowed; write the type without `&`",
        ));
    }
    let output = input.parse::<Option<Token![->]>>()?.map(|_| input.parse()).transpose()?;
    Ok(Relation {
        attrs,
        vis,
        name,
        inputs,
        output,
        template: None,
        partial: false,
        tabled: false,
        deterministic: false,
        components: Vec::new(),
        omitted: Vec::new(),
    })
}

fn relation(input: ParseStream) -> Result<Relation> {
    let mut relation = signature(input)?;
    notation(input, &mut relation)?;
    Ok(relation)
}

fn notation(input: ParseStream, relation: &mut Relation) -> Result<()> {
    let text: Option<LitStr> =
        input.parse::<Option<Token![as]>>()?.map(|_| input.parse()).transpose()?;
    let mut omitted = Vec::new();
    while !input.is_empty() {
        input
            .parse::<Token![,]>()
            .map_err(|_| input.error("end the declaration with `;` before this"))?;
        let word: Ident = input.parse()?;
        let access = match word.to_string().as_str() {
            "partial" => {
                relation.partial = true;
                continue;
            }
            "tabled" => {
                relation.tabled = true;
                continue;
            }
            "deterministic" => {
                relation.deterministic = true;
                continue;
            }
            "omits" => {
                let inside;
                syn::parenthesized!(inside in input);
                omitted.extend(members(&inside)?);
                continue;
            }
            "reads" | "fixed" => Access::Reads,
            "updates" => Access::Updates,
            "writes" => Access::Writes,
            other => {
                let advice = choices(
                    other,
                    [
                        "partial",
                        "tabled",
                        "deterministic",
                        "omits",
                        "fixed",
                        "reads",
                        "updates",
                        "writes",
                    ],
                );
                return Err(Error::new(
                    word.span(),
                    format!("a relation has no option `{other}`; {advice}"),
                ));
            }
        };
        let advice =
            |_| Error::new(word.span(), format!("write a component as `{word} name: Type`"));
        let (name, _): (Ident, Token![:]) =
            (input.parse().map_err(advice)?, input.parse().map_err(advice)?);
        if relation.components.iter().any(|earlier| earlier.name == name) {
            return Err(Error::new(
                name.span(),
                format!("the component `{name}` is declared twice; rename one"),
            ));
        }
        relation.components.push(Component {
            access,
            is_fixed: word == "fixed",
            name,
            ty: input.parse()?,
        });
    }
    let Some(text) = text else { return Ok(()) };
    let name = |(number, operand): (usize, &Operand)| match *operand {
        Operand::After(c) if relation.components[c].access == Access::Updates => {
            format!("{}'", relation.components[c].name)
        }
        Operand::Before(c) | Operand::After(c) => relation.components[c].name.to_string(),
        _ => number.to_string(),
    };
    let operands = relation.operands();
    let names: Vec<String> = operands.iter().enumerate().map(name).collect();
    let template = Template::parse(&text, &names)?;
    relation.omitted =
        omitted.iter().map(|member| member_index(member, &names)).collect::<Result<_>>()?;
    // Components that the template does not place are shown on the arrow.
    let positional = operands
        .iter()
        .take_while(|operand| !matches!(operand, Operand::Before(_) | Operand::After(_)))
        .count();
    template.require(text.span(), &names[..positional], &omitted)?;
    relation.template = Some(template);
    Ok(())
}

fn rule(
    tokens: &[TokenTree],
    line: std::ops::Range<usize>,
    relations: &[Relation],
) -> Result<Rule> {
    let end_of_bar = tokens[line.end - 1].span();
    let (name, title, below) = match title(&tokens[line.end..]) {
        Some((name, title, below @ [TokenTree::Ident(_), ..])) => (name, title, below),
        Some((name, _, [])) => {
            return Err(Error::new(name.span(), "write the rule's conclusion below its bar"));
        }
        _ => {
            return Err(Error::new(
                end_of_bar,
                "write the rule's name after its bar, as in `----- name`",
            ));
        }
    };
    if bar(below).is_some() {
        return Err(Error::new(below[0].span(), "end this conclusion with `;`"));
    }
    let above = &tokens[..line.start];
    if above
        .windows(2)
        .any(|pair| matches!(pair, [TokenTree::Ident(word), TokenTree::Literal(_)] if word == "as"))
    {
        return Err(Error::new(above[0].span(), "end this declaration with `;`"));
    }
    let conclusion = within(below, name.span(), |input| conclusion(input, relations));
    let own = conclusion.as_ref().map_or(&[][..], |own| &relations[own.relation].components);
    let premises = within(above, end_of_bar, |input| premises(input, relations, own))?;
    let mut conclusion = conclusion?;
    for component in own.iter().filter(|own| own.is_fixed) {
        if let Some(Label { component, .. }) =
            conclusion.labels.iter().find(|label| label.component == component.name)
        {
            return Err(Error::new(
                component.span(),
                format!(
                    "`{component}` is fixed, and every rule knows it by that name; remove this label"
                ),
            ));
        }
        let given = conclusion.labels.iter().filter_map(|label| label.expression.as_ref());
        let mut used = premises
            .iter()
            .flat_map(Premise::uses)
            .chain(conclusion.output.iter().chain(given).flat_map(free_variables))
            .chain(conclusion.inputs.iter().flat_map(Pattern::uses));
        let label = used.find(|name| *name == component.name).map(|name| Label {
            component: name.clone(),
            expression: None,
            pattern: Some(Pattern::Variable(name, None)),
        });
        drop(used);
        conclusion.labels.extend(label);
    }
    Ok(Rule { premises, conclusion, start: tokens[0].span(), name, title, indices: Vec::new() })
}

/// A rule's name, which may have hyphens, as an identifier and as text; and what follows it.
fn title(tokens: &[TokenTree]) -> Option<(Ident, String, &[TokenTree])> {
    let [TokenTree::Ident(first), rest @ ..] = tokens else { return None };
    let (mut title, mut rest) = (first.unraw().to_string(), rest);
    while let [hyphen, word, after @ ..] = rest
        && is_punct(hyphen, '-')
        && word.to_string().chars().all(|c| c.is_alphanumeric() || c == '_')
    {
        (title, rest) = (format!("{title}-{word}"), after);
    }
    let mut name = if title.contains('-') {
        syn::parse_str(&title.replace('-', "_")).ok()?
    } else {
        first.clone()
    };
    name.set_span(first.span());
    Some((name, title, rest))
}

fn conclusion(input: ParseStream, relations: &[Relation]) -> Result<Conclusion> {
    let name: Ident = input.parse()?;
    let Some(number) = relations.iter().position(|relation| relation.name == name) else {
        let names: Vec<String> =
            relations.iter().map(|relation| relation.name.to_string()).collect();
        let advice = match names.is_empty() {
            true => format!("declare it first, as in `{name}(Term<Exp>) -> Value;`"),
            false => choices(&name.to_string(), names.iter().map(String::as_str)),
        };
        return Err(Error::new(
            name.span(),
            format!("this `rules!` declares no relation `{name}`; {advice}"),
        ));
    };
    let inputs = arguments::<Pattern>(input)?;
    let labels = labels(input, Some(&relations[number]), &[], true)?;
    let output = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse()).transpose()?;
    if !input.is_empty() {
        return Err(input.error(if output.is_some() {
            "end the conclusion with `;` before this"
        } else {
            "write `=>` before the output"
        }));
    }
    fits(&relations[number], name.span(), inputs.len(), output.is_some())?;
    Ok(Conclusion { relation: number, inputs, labels, output })
}

pub(super) fn arguments<T: Parse>(input: ParseStream) -> Result<Vec<T>> {
    let inside;
    syn::parenthesized!(inside in input);
    Ok(inside.parse_terminated(T::parse, Token![,])?.into_iter().collect())
}

pub(super) fn fits(relation: &Relation, span: Span, inputs: usize, has_output: bool) -> Result<()> {
    let (name, wanted) = (&relation.name, relation.inputs.len());
    let message = match (has_output, relation.output.is_some()) {
        _ if inputs != wanted => format!(
            "`{name}` takes {wanted} input{}, not {inputs}; write one for each type in its declaration",
            if wanted == 1 { "" } else { "s" }
        ),
        (false, true) => {
            format!("`{name}` has an output; write `=>` and the output after this judgment")
        }
        (true, false) => format!(
            "`{name}` is declared without an output; remove the `=>`, or declare one with `->`"
        ),
        _ => return Ok(()),
    };
    Err(Error::new(span, message))
}

/// A component of a relation in another `rules!` is taken to be used as the rule's `own` of that name is.
pub(super) fn labels(
    input: ParseStream,
    relation: Option<&Relation>,
    own: &[Component],
    in_conclusion: bool,
) -> Result<Vec<Label>> {
    let mut labels: Vec<Label> = Vec::new();
    if !input.peek(token::Bracket) {
        return Ok(labels);
    }
    let inside;
    syn::bracketed!(inside in input);
    while !inside.is_empty() {
        let component: Ident = inside.parse()?;
        let known = relation.map_or(own, |relation| &relation.components);
        let access = match (known.iter().find(|known| known.name == component), relation) {
            (Some(known), _) => known.access,
            (None, None) => Access::Updates,
            (None, Some(relation)) => {
                let names: Vec<String> = known.iter().map(|known| known.name.to_string()).collect();
                let advice = choices(&component.to_string(), names.iter().map(String::as_str));
                return Err(Error::new(
                    component.span(),
                    format!("`{}` has no component `{component}`; {advice}", relation.name),
                ));
            }
        };
        if labels.iter().any(|earlier| earlier.component == component) {
            return Err(Error::new(
                component.span(),
                format!("`{component}` is mentioned twice; remove one"),
            ));
        }
        inside.parse::<Token![=]>()?;
        let mut label = Label { component, expression: None, pattern: None };
        let mut read = |as_pattern: bool| -> Result<()> {
            if as_pattern {
                label.pattern = Some(inside.parse()?);
            } else {
                label.expression = Some(inside.parse()?);
            }
            Ok(())
        };
        read(in_conclusion != (access == Access::Writes))?;
        if let Some(arrow) = inside.parse::<Option<Token![=>]>>()? {
            if access != Access::Updates {
                return Err(Error::new(
                    arrow.spans[0],
                    "only an `updates` component changes; remove the `=>`",
                ));
            }
            read(!in_conclusion)?;
        }
        labels.push(label);
        if !inside.is_empty() {
            inside.parse::<Token![,]>()?;
        }
    }
    Ok(labels)
}
