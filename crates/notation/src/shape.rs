//! Fields, and what their types mean to a grammar.

use syn::ext::IdentExt;
use syn::{Fields, GenericArgument, Ident, Member, PathArguments, Type};

/// A field of a form or of a domain's summand.
#[derive(Clone)]
pub struct Field {
    /// Its name or number.
    pub member: Member,
    /// Its type as written.
    pub ty: Type,
}

/// How many phrases a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Exactly one.
    One,
    /// An `Option`.
    Optional,
    /// A `Vec` or `List`.
    Many,
}

impl Field {
    pub(crate) fn all(fields: &Fields) -> Vec<Field> {
        fields
            .members()
            .zip(fields)
            .map(|(member, field)| Field { member, ty: field.ty.clone() })
            .collect()
    }

    pub(crate) fn names(fields: &[Field]) -> Vec<String> {
        fields.iter().map(Field::name).collect()
    }

    /// The name or number by which a hole refers to the field.
    pub fn name(&self) -> String {
        member_name(&self.member)
    }

    /// How many phrases the field holds.
    pub fn shape(&self) -> Shape {
        shape(&self.ty).0
    }

    /// The type of each phrase, without `Vec`, `Option` or `Term`.
    pub fn phrase(&self) -> &Type {
        shape(&self.ty).1
    }
}

/// A field's name or number, as holes and the tables of forms spell it.
pub fn member_name(member: &Member) -> String {
    match member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(number) => number.index.to_string(),
    }
}

pub(crate) fn shape(ty: &Type) -> (Shape, &Type) {
    let ty = without_handles(ty);
    let many = match ty {
        Type::Slice(slice) => Some(&*slice.elem),
        _ => type_argument(ty, "Vec").or_else(|| type_argument(ty, "List")),
    };
    match (many, type_argument(ty, "Option")) {
        (Some(item), _) => (Shape::Many, without_handles(item)),
        (_, Some(item)) => (Shape::Optional, without_handles(item)),
        _ => (Shape::One, ty),
    }
}

/// The last name of a type's path.
pub fn type_name(ty: &Type) -> Option<&Ident> {
    match ty {
        Type::Path(path) => path.path.segments.last().map(|segment| &segment.ident),
        Type::Group(group) => type_name(&group.elem),
        _ => None,
    }
}

/// `T`, if the type is `wrapper<T>`.
pub fn type_argument<'a>(ty: &'a Type, wrapper: &str) -> Option<&'a Type> {
    let Type::Path(path) = ty else { return None };
    let segment = path.path.segments.last().filter(|segment| segment.ident == wrapper)?;
    let PathArguments::AngleBracketed(brackets) = &segment.arguments else { return None };
    match brackets.args.first() {
        Some(GenericArgument::Type(argument)) if brackets.args.len() == 1 => Some(argument),
        _ => None,
    }
}

/// The type inside any references, `Term`s and other pointers.
pub fn without_handles(mut ty: &Type) -> &Type {
    loop {
        ty = match ty {
            Type::Reference(reference) => &reference.elem,
            Type::Paren(paren) => &paren.elem,
            _ => match ["Term", "Shared", "Box", "Rc"]
                .iter()
                .find_map(|handle| type_argument(ty, handle))
            {
                Some(inside) => inside,
                None => return ty,
            },
        }
    }
}
