//! `#[name]`: a sort of names.

use crate::options::OptionList;
use proc_macro2::TokenStream;
use regex_syntax::hir::{Hir, HirKind};
use syn::{Error, Fields, Ident, Item, ItemStruct, LitStr, Result};

/// A sort of names, which has a name space of its own.
#[derive(Clone)]
pub struct NameSort {
    /// The type's name.
    pub name: Ident,
    /// The metavariable that ranges over it.
    pub var: Option<String>,
    /// The regular expression that its names match.
    pub pattern: Option<LitStr>,
    /// The type's declaration, less our attribute.
    pub item: ItemStruct,
}

impl NameSort {
    /// Reads `#[name(arguments)] item`.
    pub fn parse(arguments: TokenStream, item: Item) -> Result<Self> {
        let options = OptionList::new(arguments, "name", &[&["var", "pattern"]])?;
        if let Some(text) = options.strings.first() {
            let message = format!("write `var = {:?}` to name the metavariable", text.value());
            return Err(Error::new(text.span(), message));
        }
        let item = match item {
            Item::Struct(item)
                if matches!(item.fields, Fields::Unit) && item.generics.params.is_empty() =>
            {
                item
            }
            other => {
                return Err(Error::new_spanned(
                    other,
                    "a sort of names has no fields; write `pub struct TermVar;`",
                ));
            }
        };
        let pattern: Option<LitStr> = options.value("pattern", r#""[A-Z]\\w*""#)?;
        if let Some(pattern) = &pattern {
            check_pattern(&pattern.value()).map_err(|why| Error::new(pattern.span(), why))?;
        }
        Ok(NameSort { name: item.ident.clone(), var: options.text("var", "x")?, pattern, item })
    }
}

/// The most characters and classes in a pattern, with its counted repetitions written out.
const LARGEST: usize = 500;

fn check_pattern(pattern: &str) -> std::result::Result<(), String> {
    let expression = regex_syntax::parse(pattern).map_err(|error| {
        let why = match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        };
        format!("this is no regular expression: {why}")
    })?;
    let properties = expression.properties();
    Err(match properties.minimum_len() {
        _ if !properties.look_set().is_empty() => {
            r"a pattern matches a whole name, and has no `^`, `$` or `\b`; write `[$]` for a dollar sign"
        }
        Some(0) => "this pattern matches the empty text; make it ask for a character, as `[a-z]+` does",
        None => "this pattern matches nothing",
        _ if size(&expression) > LARGEST => "this pattern is too large; write `+` for a long repetition",
        _ => return Ok(()),
    }
    .to_owned())
}

fn size(expression: &Hir) -> usize {
    let inside = expression.kind().subs().iter().map(size).fold(0, usize::saturating_add);
    match expression.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(repeated) => {
            inside.saturating_mul(repeated.max.unwrap_or(repeated.min.saturating_add(1)) as usize)
        }
        _ => inside.max(1),
    }
}
