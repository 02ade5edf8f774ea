//! `#[property]`: a proposition that is tested on random cases.

use crate::options::{self, OptionList};
use crate::rules::{Premise, Rules, as_written, lone_premises};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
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
    /// Its hypothesis, `#[given(…)]`, as the one rule of a relation from the drawn variables to a tuple of the computed ones.
    pub given: Option<Rules>,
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
    /// Whether a pattern of the hypothesis binds it, so that it is not drawn.
    pub is_computed: bool,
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
        let mut variables: Vec<Quantified> =
            item.sig.inputs.iter_mut().map(Quantified::parse).collect::<Result<_>>()?;
        let place = item.attrs.iter().find(|own| own.path().is_ident("given"));
        let place = place.map_or(name, |own| own.path().span());
        let given = options::take(&mut item.attrs, "given")?
            .map(|premises| hypothesis(&item.sig.ident, premises, place, &mut variables))
            .transpose()?;
        let (refuted, steps) = (options.flag("refuted")?, options.number("steps", u64::MAX)?);
        Ok(Property { title: title.value(), refuted, steps, variables, given, item })
    }
}

fn hypothesis(
    property: &Ident,
    tokens: TokenStream,
    place: Span,
    variables: &mut [Quantified],
) -> Result<Rules> {
    let premises = lone_premises(tokens.clone(), place)?;
    if premises.is_empty() {
        let message =
            "write the hypothesis as a rule's premises, as in `#[given(typed(map![], e) => _)]`";
        return Err(Error::new(place, message));
    }
    let bound: Vec<Ident> = premises.iter().flat_map(Premise::variables).collect();
    let is_known =
        |name: &Ident| bound.contains(name) || variables.iter().any(|own| own.name == *name);
    if let Some(name) = premises.iter().flat_map(Premise::uses).find(|name| !is_known(name)) {
        let written = as_written(&name, &[]);
        let message = format!("nothing binds `{written}`; make it a parameter of the property");
        return Err(Error::new(name.span(), message));
    }
    for own in variables.iter_mut() {
        let Some(binder) = bound.iter().find(|name| **name == own.name) else { continue };
        let is_circular = |premise: &Premise| {
            premise.variables().contains(binder) && premise.uses().contains(binder)
        };
        if own.from.is_some() || premises.iter().any(is_circular) {
            let message = format!(
                "this pattern binds `{binder}`, which is drawn; write `{{{binder}}}` to compare with it"
            );
            return Err(Error::new(binder.span(), message));
        }
        own.is_computed = true;
    }
    let (computed, drawn): (Vec<&Quantified>, Vec<&Quantified>) =
        variables.iter().partition(|own| own.is_computed);
    // A variable that only the claim uses gets no name in the rule, where it would be unused.
    let is_used = |name: &Ident| premises.iter().any(|own| own.uses().contains(name));
    let inputs =
        drawn.iter().map(
            |Quantified { name, .. }| {
                if is_used(name) { name.clone() } else { Ident::new("_", name.span()) }
            },
        );
    let (types, relation) = (
        drawn.iter().map(|own| &own.ty),
        format_ident!("__given_{}", property.unraw(), span = place),
    );
    let (results, outputs) =
        (computed.iter().map(|own| own.owned()), computed.iter().map(|own| &own.name));
    let (result, output) = match computed.is_empty() {
        true => Default::default(),
        false => {
            (quote_spanned!(place=> -> (#(#results,)*)), quote_spanned!(place=> => (#(#outputs,)*)))
        }
    };
    Rules::parse(quote_spanned! {place=>
        #relation(#(#types),*) #result, partial;
        #tokens
        --- given
        #relation(#(#inputs),*) #output;
    })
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
        Ok(Quantified { name: pattern.ident.clone(), ty, borrowed, from, is_computed: false })
    }

    fn owned(&self) -> Type {
        match &self.ty {
            Type::Slice(syn::TypeSlice { elem, .. }) => syn::parse_quote!(Vec<#elem>),
            ty => ty.clone(),
        }
    }
}
