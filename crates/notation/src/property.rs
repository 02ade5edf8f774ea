//! `#[property]`: a proposition that is tested on random cases.

use crate::options::{self, OptionList};
use proc_macro2::TokenStream;
use syn::{Error, Expr, FnArg, Ident, ItemFn, Pat, Result, ReturnType, Type};

/// A tested proposition.
#[derive(Clone)]
pub struct Property {
    /// What it says, in words.
    pub title: String,
    /// Whether it is declared false.
    pub refuted: bool,
    /// The step limit of one case.
    pub steps: Option<u64>,
    /// The variables that it holds for.
    pub variables: Vec<Quantified>,
    /// The function, less our attributes. Its body is the proposition.
    pub item: ItemFn,
}

/// A universally quantified variable.
#[derive(Clone)]
pub struct Quantified {
    /// Its name.
    pub name: Ident,
    /// Its type, without the `&`.
    pub ty: Type,
    /// Whether the parameter is a reference.
    pub borrowed: bool,
    /// The generator in `#[from(…)]`.
    pub from: Option<Expr>,
}

impl Property {
    /// Reads `#[property(arguments)] item`.
    pub fn parse(arguments: TokenStream, mut item: ItemFn) -> Result<Self> {
        let options = OptionList::new(arguments, "property", &[&["refuted", "steps"]])?;
        let name = item.sig.ident.span();
        let Some(title) = options.single_string()? else {
            return Err(Error::new(
                name,
                r#"say what the property claims; write `#[property("…")]`"#,
            ));
        };
        if !matches!(&item.sig.output, ReturnType::Type(_, ty) if crate::type_name(ty).is_some_and(|ty| ty == "bool"))
        {
            return Err(Error::new(name, "a property is true or false; write `-> bool`"));
        }
        if !item.sig.generics.params.is_empty() {
            return Err(Error::new_spanned(
                &item.sig.generics,
                "a property has no type parameters; remove them",
            ));
        }
        let variables = item.sig.inputs.iter_mut().map(Quantified::parse).collect::<Result<_>>()?;
        let (refuted, steps) = (options.flag("refuted")?, options.number("steps", u64::MAX)?);
        Ok(Property { title: title.value(), refuted, steps, variables, item })
    }
}

impl Quantified {
    fn parse(argument: &mut FnArg) -> Result<Self> {
        let advice =
            Error::new_spanned(&*argument, "write a name and a type here, such as `e: &Term<Exp>`");
        let FnArg::Typed(typed) = argument else { return Err(advice) };
        let Pat::Ident(pattern) = &*typed.pat else { return Err(advice) };
        let generator = |tokens| {
            syn::parse2(tokens).map_err(|_| {
                Error::new(pattern.ident.span(), "name a generator, as in `#[from(states)]`")
            })
        };
        let from = options::take(&mut typed.attrs, "from")?.map(generator).transpose()?;
        let (ty, borrowed) = match &*typed.ty {
            Type::Reference(reference) => ((*reference.elem).clone(), true),
            ty => (ty.clone(), false),
        };
        Ok(Quantified { name: pattern.ident.clone(), ty, borrowed, from })
    }
}
