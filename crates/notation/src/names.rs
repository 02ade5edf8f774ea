//! `#[name]`: a sort of names.

use crate::options::OptionList;
use proc_macro2::TokenStream;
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
        Ok(NameSort {
            name: item.ident.clone(),
            var: options.text("var", "x")?,
            pattern: options.value("pattern", r#""[A-Z]\\w*""#)?,
            item,
        })
    }
}
