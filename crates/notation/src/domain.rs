//! `#[domain]`: a semantic domain.

use crate::options::{self, LEVELS, OptionList};
use crate::shape::Field;
use crate::template::Template;
use proc_macro2::TokenStream;
use syn::{Attribute, Error, Fields, Generics, Ident, Item, Path, Result, Type};

/// A semantic domain: a sum, a product or another name for a domain.
#[derive(Clone)]
pub struct Domain {
    /// The type's name.
    pub name: Ident,
    /// The symbol that stands for the domain itself. Its holes are the type's parameters.
    pub symbol: Option<Template>,
    /// The metavariable that ranges over it.
    pub var: Option<String>,
    /// What it is.
    pub body: DomainBody,
    /// Its type parameters.
    pub generics: Generics,
    /// Whether its variants stay out of scope.
    pub qualified: bool,
    /// A printer that replaces the derived one.
    pub printer: Option<Path>,
    /// The type's declaration, less our attributes.
    pub item: Item,
}

/// The right side of a domain equation.
#[derive(Clone)]
pub enum DomainBody {
    /// An enum.
    Sum(Vec<Summand>),
    /// A struct.
    Product(Summand),
    /// A type alias.
    Alias(Box<Type>),
}

/// A variant of an enum, or the whole of a struct.
#[derive(Clone)]
pub struct Summand {
    /// The constructor's name.
    pub name: Ident,
    /// Its fields.
    pub fields: Vec<Field>,
    /// How its elements are written. The holes are the fields.
    pub template: Option<Template>,
}

impl Domain {
    /// Reads `#[domain(arguments)] item`.
    pub fn parse(arguments: TokenStream, mut item: Item) -> Result<Self> {
        let options =
            OptionList::new(arguments, "domain", &[&["var", "qualified", "printer", "omits"]])?;
        let (name, generics, body) = match &mut item {
            Item::Enum(e) => {
                let summands = e
                    .variants
                    .iter_mut()
                    .map(|v| Summand::parse(&v.ident, &mut v.attrs, &v.fields));
                (&e.ident, &e.generics, DomainBody::Sum(summands.collect::<Result<_>>()?))
            }
            Item::Struct(s) => (
                &s.ident,
                &s.generics,
                DomainBody::Product(Summand::parse(&s.ident, &mut s.attrs, &s.fields)?),
            ),
            Item::Type(t) => (&t.ident, &t.generics, DomainBody::Alias(t.ty.clone())),
            other => {
                return Err(Error::new_spanned(
                    other,
                    "put `#[domain]` on an enum, a struct or a `type`",
                ));
            }
        };
        let parameters: Vec<String> =
            generics.type_params().map(|parameter| parameter.ident.to_string()).collect();
        Ok(Domain {
            name: name.clone(),
            generics: generics.clone(),
            symbol: Template::of_options(&options, &parameters)?,
            var: options.text("var", "v")?,
            qualified: options.flag("qualified")?,
            printer: options.value("printer", "function_name")?,
            body,
            item,
        })
    }

    /// The constructors: none for an alias.
    pub fn summands(&self) -> &[Summand] {
        match &self.body {
            DomainBody::Sum(summands) => summands,
            DomainBody::Product(summand) => std::slice::from_ref(summand),
            DomainBody::Alias(_) => &[],
        }
    }
}

impl Summand {
    fn parse(name: &Ident, attrs: &mut Vec<Attribute>, fields: &Fields) -> Result<Self> {
        let options = OptionList::new(
            options::take(attrs, "form")?.unwrap_or_default(),
            "form",
            &[&LEVELS, &["omits"]],
        )?;
        let fields = Field::all(fields);
        Ok(Summand {
            name: name.clone(),
            template: Template::of_options(&options, &Field::names(&fields))?,
            fields,
        })
    }
}
