//! Sorts a chapter's items into the kinds of the model.

use crate::options::take;
use crate::{Category, Domain, Function, NameSort, Property, Role, Rules, Subset};
use proc_macro2::TokenStream;
use syn::{Item, Result};

/// An item of a chapter, as the macros understand it.
#[derive(Clone)]
pub enum Definition {
    /// `#[syntax]`
    Category(Box<Category>),
    /// `#[name]`
    Names(Box<NameSort>),
    /// `subsets! { … }`
    Subsets(Vec<Subset>),
    /// `#[domain]`
    Domain(Box<Domain>),
    /// Any free function that is not a property. [`Function::role`] tells which attribute it has.
    Function(Box<Function>),
    /// `rules! { … }`
    Rules(Rules),
    /// `#[property]`
    Property(Box<Property>),
    /// Plain Rust.
    Other(Box<Item>),
}

impl Definition {
    /// Reads an item with its attributes, exactly as the macros would.
    pub fn parse(mut item: Item) -> Result<Self> {
        let attributes = match &mut item {
            Item::Enum(item) => &mut item.attrs,
            Item::Struct(item) => &mut item.attrs,
            Item::Type(item) => &mut item.attrs,
            Item::Macro(call) if is_call_of(call, "rules") => {
                return Rules::parse(call.mac.tokens.clone()).map(Definition::Rules);
            }
            Item::Macro(call) if is_call_of(call, "subsets") => {
                return Subset::parse_all(call.mac.tokens.clone()).map(Definition::Subsets);
            }
            _ => &mut Vec::new(),
        };
        Ok(if let Some(arguments) = take(attributes, "syntax")? {
            Definition::Category(Box::new(Category::parse(arguments, item)?))
        } else if let Some(arguments) = take(attributes, "name")? {
            Definition::Names(Box::new(NameSort::parse(arguments, item)?))
        } else if let Some(arguments) = take(attributes, "domain")? {
            Definition::Domain(Box::new(Domain::parse(arguments, item)?))
        } else if let Item::Fn(mut function) = item {
            match take(&mut function.attrs, "property")? {
                Some(arguments) => {
                    Definition::Property(Box::new(Property::parse(arguments, function)?))
                }
                None => Definition::Function(Box::new(Function::of_item(function)?)),
            }
        } else {
            Definition::Other(Box::new(item))
        })
    }
}

fn is_call_of(call: &syn::ItemMacro, name: &str) -> bool {
    call.mac.path.segments.last().is_some_and(|segment| segment.ident == name)
}

impl Function {
    /// Reads a function or method that still has its attribute, or has none.
    pub fn of_item(mut item: syn::ItemFn) -> Result<Self> {
        for (attribute, role) in [("denotation", Role::Denotation), ("auxiliary", Role::Auxiliary)]
        {
            if let Some(arguments) = take(&mut item.attrs, attribute)? {
                return Function::parse(role, arguments, item);
            }
        }
        Function::parse(Role::Plain, TokenStream::new(), item)
    }
}
