//! The arguments of our attributes: strings, flags, `key = value` and `key(…)`.

use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Error, Expr, Ident, LitInt, LitStr, Meta, Result, Token};

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `left = n`
    Left,
    /// `right = n`
    Right,
    /// `none = n`: two operators of the level need parentheses.
    None,
    /// `prec = n`: the level of a form that is not infix.
    Prefix,
}

/// The precedence of a form or template. A higher number binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    /// The level as written.
    pub number: u8,
    /// The option that gave it.
    pub associativity: Associativity,
}

const HIGHEST_LEVEL: u8 = 200;
pub(crate) const LEVELS: [&str; 4] = ["left", "right", "none", "prec"];

enum OptionValue {
    Flag,
    Assigned(TokenStream),
    Listed(TokenStream),
}

pub(crate) struct OptionList {
    pub strings: Vec<LitStr>,
    named: Vec<(Ident, OptionValue)>,
}

impl Parse for OptionList {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut options = OptionList { strings: Vec::new(), named: Vec::new() };
        while !input.is_empty() {
            if input.peek(LitStr) {
                options.strings.push(input.parse()?);
            } else if input.peek(Ident::peek_any) {
                let key = Ident::parse_any(input)?;
                let value = if input.parse::<Option<Token![=]>>()?.is_some() {
                    OptionValue::Assigned(quote::ToTokens::into_token_stream(
                        input.parse::<Expr>()?,
                    ))
                } else if input.peek(syn::token::Paren) {
                    let inside;
                    syn::parenthesized!(inside in input);
                    OptionValue::Listed(inside.parse()?)
                } else {
                    OptionValue::Flag
                };
                if options.named.iter().any(|(seen, _)| *seen == key) && key != "binds" {
                    return Err(Error::new(
                        key.span(),
                        format!("`{key}` is given twice; remove one"),
                    ));
                }
                options.named.push((key, value));
            } else {
                return Err(input.error("expected a quoted string or the name of an option"));
            }
            if !input.is_empty() && input.parse::<Token![,]>().is_err() {
                return Err(input.error("write a comma between options"));
            }
        }
        Ok(options)
    }
}

impl OptionList {
    /// Parses the arguments of `#[attribute(…)]`, which may use only the `known` keys.
    pub fn new(arguments: TokenStream, attribute: &str, known: &[&[&str]]) -> Result<Self> {
        let options: OptionList = syn::parse2(arguments)?;
        let known = known.concat();
        match options.named.iter().find(|(key, _)| !known.iter().any(|k| key == k)) {
            None => Ok(options),
            Some((key, _)) => {
                let advice = choices(&key.to_string(), known.iter().copied());
                Err(Error::new(
                    key.span(),
                    format!("`#[{attribute}]` has no option `{key}`; {advice}"),
                ))
            }
        }
    }

    fn find(&self, name: &str) -> Option<&(Ident, OptionValue)> {
        self.named.iter().find(|(key, _)| key == name)
    }

    pub fn span(&self, name: &str) -> Span {
        self.find(name).map_or_else(Span::call_site, |(key, _)| key.span())
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        match self.find(name) {
            None => Ok(false),
            Some((_, OptionValue::Flag)) => Ok(true),
            Some((key, _)) => {
                Err(Error::new(key.span(), format!("`{name}` takes no value; write just `{name}`")))
            }
        }
    }

    /// The value of `name = …`; `sample` is a right value for the message.
    pub fn value<T: Parse>(&self, name: &str, sample: &str) -> Result<Option<T>> {
        let Some((key, value)) = self.find(name) else { return Ok(None) };
        let parsed = match value {
            OptionValue::Assigned(tokens) => syn::parse2(tokens.clone()).ok(),
            _ => None,
        };
        parsed.map(Some).ok_or_else(|| {
            Error::new(key.span(), format!("write this option as `{name} = {sample}`"))
        })
    }

    pub fn text(&self, name: &str, sample: &str) -> Result<Option<String>> {
        match self.value::<LitStr>(name, &format!("{sample:?}"))? {
            Some(text) if text.value().trim().is_empty() => Err(Error::new(
                text.span(),
                format!("`{name}` cannot be empty; write `{name} = {sample:?}`"),
            )),
            text => Ok(text.map(|text| text.value())),
        }
    }

    pub fn number(&self, name: &str, most: u64) -> Result<Option<u64>> {
        let Some(literal) = self.value::<LitInt>(name, "1")? else { return Ok(None) };
        let number = literal.base10_parse().ok().filter(|number| *number <= most);
        number
            .map(Some)
            .ok_or_else(|| Error::new(literal.span(), format!("write a number from 0 to {most}")))
    }

    /// Each `name(…)`, read by `parser`.
    pub fn lists<T>(
        &self,
        name: &str,
        sample: &str,
        parser: fn(ParseStream) -> Result<T>,
    ) -> Result<Vec<T>> {
        let uses = self.named.iter().filter(|(key, _)| key == name);
        uses.map(|(key, value)| {
            let parsed = match value {
                OptionValue::Listed(tokens) => parser.parse2(tokens.clone()).ok(),
                _ => None,
            };
            parsed.ok_or_else(|| {
                Error::new(key.span(), format!("write this option as `{name}({sample})`"))
            })
        })
        .collect()
    }

    pub fn omitted(&self) -> Result<Vec<syn::Member>> {
        Ok(self.lists("omits", "x, y", members)?.concat())
    }

    pub fn level(&self) -> Result<Option<Level>> {
        use Associativity as A;
        let mut level = None;
        for (name, associativity) in LEVELS.into_iter().zip([A::Left, A::Right, A::None, A::Prefix])
        {
            let Some(number) = self.number(name, HIGHEST_LEVEL.into())? else { continue };
            if level.replace(Level { number: number as u8, associativity }).is_some() {
                return Err(Error::new(
                    self.span(name),
                    "keep only one of `left`, `right`, `none` and `prec`",
                ));
            }
        }
        Ok(level)
    }

    pub fn single_string(&self) -> Result<Option<&LitStr>> {
        match self.strings.get(1) {
            Some(second) => {
                Err(Error::new(second.span(), "only one string is expected here; remove this one"))
            }
            None => Ok(self.strings.first()),
        }
    }
}

pub(crate) fn members(input: ParseStream) -> Result<Vec<syn::Member>> {
    Ok(input.parse_terminated(syn::Member::parse, Token![,])?.into_iter().collect())
}

/// Whether the attribute is `#[name]`, under any path.
pub(crate) fn is_named(attribute: &Attribute, name: &str) -> bool {
    attribute.path().segments.last().is_some_and(|segment| segment.ident == name)
}

/// Removes the attribute `#[name(…)]` and gives its arguments.
pub(crate) fn take(attributes: &mut Vec<Attribute>, name: &str) -> Result<Option<TokenStream>> {
    let mut found = attributes
        .extract_if(.., |attribute| is_named(attribute, name))
        .collect::<Vec<_>>()
        .into_iter();
    let (first, second) = (found.next(), found.next());
    if let Some(second) = second {
        return Err(Error::new_spanned(
            second,
            format!("write one `#[{name}]`, with all its options"),
        ));
    }
    match first.map(|attribute| attribute.meta) {
        None => Ok(None),
        Some(Meta::Path(_)) => Ok(Some(TokenStream::new())),
        Some(Meta::List(list)) => Ok(Some(list.tokens)),
        Some(other) => {
            Err(Error::new_spanned(other, format!("write `#[{name}(…)]`, with parentheses")))
        }
    }
}

/// Advice for an unknown word: the nearest known one, or all of them.
pub(crate) fn choices<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let nearest = known.iter().map(|k| (strsim::damerau_levenshtein(word, k), k)).min();
    match nearest {
        Some((distance, near)) if distance <= 2 && distance < word.chars().count() => {
            format!("write `{near}`")
        }
        Some(_) => format!("write one of `{}`", known.join("`, `")),
        None => "there is none to name, so remove it".to_owned(),
    }
}
