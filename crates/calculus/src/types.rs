//! Types, without the references and handles that only say how a value is held.

use std::sync::Arc;

use syn::ext::IdentExt;
use syn::{GenericArgument, PathArguments, ReturnType, TypeParamBound};

use crate::program::Id;

/// A type: a head applied to arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    /// What kind of type it is.
    pub head: Head,
    arguments: Option<Arc<[Type]>>,
}

/// The outermost part of a [`Type`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A type that nothing has settled, such as that of the items of an empty list.
    Unknown(u32),
    /// The integers, of any size.
    Int,
    /// `usize`: counts and positions.
    Natural,
    /// A machine's integer: whether it is signed, and its bits.
    Word(bool, u8),
    /// A floating-point number of so many bits.
    Float(u8),
    /// The runtime's reals.
    Real,
    /// The truth values.
    Bool,
    /// The characters.
    Char,
    /// The identifiers.
    Name,
    /// The runtime's strings, which are printed in quotes.
    Text,
    /// Rust's strings, which are not. In all else the two are one type.
    Str,
    /// The type of ⊥ itself.
    Bottom,
    /// A value or an error. It is a lifted domain if the error is [`Head::Bottom`].
    Result,
    /// A value or none.
    Option,
    /// A list, vector, slice or array.
    List,
    /// A list whose items are computed as they are asked for.
    Iterator,
    /// A list with an index: its keys and its items.
    Net,
    /// A finite set.
    Set(Family),
    /// A finite map: its keys and its values.
    Map(Family),
    /// A product.
    Tuple,
    /// The parameters, and last the result.
    Function,
    /// Its argument, but compared by identity.
    Shared,
    /// A type or trait of the book.
    Defined(Id),
    /// A type parameter.
    Parameter(Arc<str>),
    /// A type that only rustc knows: a trait's associated type, or an `impl` of a trait from outside the book.
    Carrier(Arc<str>),
    /// A type of which only the path is known.
    Foreign(Arc<str>),
}

/// Whose set or map it is. Their methods differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// The runtime's.
    Runtime,
    /// `BTreeMap` and `BTreeSet`.
    Ordered,
    /// `HashMap` and `HashSet`, whose order is left to chance.
    Hashed,
}

impl From<Head> for Type {
    fn from(head: Head) -> Type {
        Type { head, arguments: None }
    }
}

/// `_`, which stands for a new unknown wherever it is used.
pub(crate) static BLANK: Type = Type { head: Head::Unknown(u32::MAX), arguments: None };

impl Head {
    /// The type with these arguments.
    pub fn of(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        let mut arguments = arguments.into_iter().peekable();
        Type { head: self, arguments: arguments.peek().is_some().then(|| arguments.collect()) }
    }

    /// Whether subtraction can leave it.
    pub fn is_unsigned(&self) -> bool {
        matches!(self, Head::Natural | Head::Word(false, _))
    }

    /// Whether its values are names or strings.
    pub fn is_textual(&self) -> bool {
        matches!(self, Head::Name | Head::Text | Head::Str)
    }

    /// Whether its values are whole numbers.
    pub fn is_integer(&self) -> bool {
        matches!(self, Head::Int | Head::Natural | Head::Word(..))
    }

    /// Whether each of its values is the same number in `other`. A count is taken to fit in 63 bits.
    pub fn fits_in(&self, other: &Head) -> bool {
        match (self, other) {
            (_, Head::Int) => self.is_integer(),
            (Head::Natural, Head::Word(_, bits)) => *bits >= 64,
            (Head::Word(false, bits), Head::Natural) => *bits <= 32,
            (Head::Word(signed, from), Head::Word(also, to)) => from < to && (*also || !signed),
            _ => false,
        }
    }
}

impl Type {
    /// Its arguments.
    pub fn arguments(&self) -> &[Type] {
        self.arguments.as_deref().unwrap_or_default()
    }

    /// One argument, which is unknown if there are too few.
    pub fn argument(&self, index: usize) -> &Type {
        self.arguments().get(index).unwrap_or(&BLANK)
    }

    /// The domain with ⊥.
    pub fn lifted(self) -> Type {
        Head::Result.of([self, Head::Bottom.into()])
    }

    /// Whether it is a domain with ⊥, as it stands. See [`Program::unfold`](crate::Program::unfold).
    pub fn is_lifted(&self) -> bool {
        self.head == Head::Result && self.argument(1).head == Head::Bottom
    }

    /// The parameters and the result of a function.
    pub fn signature(&self) -> (&[Type], &Type) {
        self.arguments().split_last().map_or((&[], &BLANK), |(result, others)| (others, result))
    }

    /// The type of the items of a collection, or of the value of an option or result.
    pub fn item(&self) -> Option<Type> {
        match self.head {
            Head::List | Head::Iterator | Head::Set(_) | Head::Option | Head::Result => {
                Some(self.argument(0).clone())
            }
            Head::Net => Some(self.argument(1).clone()),
            Head::Map(_) => Some(Head::Tuple.of(self.arguments().iter().cloned())),
            _ => None,
        }
    }

    /// Whether this or any type within it passes a test.
    pub fn any(&self, test: &mut impl FnMut(&Type) -> bool) -> bool {
        test(self) || self.arguments().iter().any(|argument| argument.any(test))
    }

    /// The same, with each part replaced for which `change` has something.
    pub(crate) fn replaced(&self, change: &mut impl FnMut(&Type) -> Option<Type>) -> Type {
        change(self).unwrap_or_else(|| {
            self.head.clone().of(self.arguments().iter().map(|argument| argument.replaced(change)))
        })
    }

    /// A type as it is written, with each name [`Head::Foreign`] until it is resolved.
    pub(crate) fn written(ty: &syn::Type) -> Type {
        match ty {
            syn::Type::Reference(inner) => Type::written(&inner.elem),
            syn::Type::Paren(inner) => Type::written(&inner.elem),
            syn::Type::Group(inner) => Type::written(&inner.elem),
            syn::Type::Slice(inner) => Head::List.of([Type::written(&inner.elem)]),
            syn::Type::Array(inner) => Head::List.of([Type::written(&inner.elem)]),
            syn::Type::Tuple(tuple) => Head::Tuple.of(tuple.elems.iter().map(Type::written)),
            syn::Type::FnPtr(function) => {
                Type::function(function.inputs.iter().map(|input| &input.ty), &function.output)
            }
            syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | syn::Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => {
                Head::Carrier("impl".into()).of(Type::bounds(bounds).take(1))
            }
            syn::Type::Path(path) if path.qself.is_none() => Type::named(path.path.segments.iter()),
            syn::Type::Infer(_) | syn::Type::Never(_) => BLANK.clone(),
            other => {
                Head::Foreign(quote::quote!(#other).to_string().replace([' ', ':'], "").into())
                    .into()
            }
        }
    }

    pub(crate) fn result(output: &ReturnType) -> Type {
        match output {
            ReturnType::Default => Head::Tuple.into(),
            ReturnType::Type(_, ty) => Type::written(ty),
        }
    }

    fn function<'a>(inputs: impl Iterator<Item = &'a syn::Type>, output: &ReturnType) -> Type {
        Head::Function.of(inputs.map(Type::written).chain([Type::result(output)]))
    }

    pub(crate) fn bounds<'a>(
        bounds: impl IntoIterator<Item = &'a TypeParamBound>,
    ) -> impl Iterator<Item = Type> {
        bounds.into_iter().filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) => Some(Type::named(bound.path.segments.iter())),
            _ => None,
        })
    }

    pub(crate) fn named<'a>(segments: impl Iterator<Item = &'a syn::PathSegment>) -> Type {
        let (mut path, mut arguments) = (String::new(), &PathArguments::None);
        for segment in segments {
            if !path.is_empty() {
                path += "::";
            }
            path += &segment.ident.unraw().to_string();
            arguments = &segment.arguments;
        }
        let head = Head::Foreign(path.into());
        match arguments {
            PathArguments::None => head.into(),
            PathArguments::Parenthesized(function) => {
                Type::function(function.inputs.iter().map(|input| &input.ty), &function.output)
            }
            PathArguments::AngleBracketed(list) => head.of(Type::given(list)),
        }
    }

    /// The types between angle brackets.
    pub(crate) fn given(list: &syn::AngleBracketedGenericArguments) -> impl Iterator<Item = Type> {
        list.args.iter().filter_map(|argument| match argument {
            GenericArgument::Type(ty) => Some(Type::written(ty)),
            GenericArgument::AssocType(binding) if binding.ident == "Item" => {
                Some(Type::written(&binding.ty))
            }
            _ => None,
        })
    }

    /// A type or trait of Rust or of the runtime, by its name.
    pub(crate) fn standard(name: &str, arguments: &[Type]) -> Type {
        let argument = |index: usize| arguments.get(index).unwrap_or(&BLANK).clone();
        let with = |head: Head, count: usize| head.of((0..count).map(argument));
        let bits = |prefix: char| {
            name.strip_prefix(prefix)?
                .parse()
                .ok()
                .filter(|bits| [8, 16, 32, 64, 128].contains(bits))
        };
        match name {
            "Int" => Head::Int.into(),
            "Real" => Head::Real.into(),
            "usize" => Head::Natural.into(),
            "isize" => Head::Word(true, 64).into(),
            _ if let Some(bits) = bits('i') => Head::Word(true, bits).into(),
            _ if let Some(bits) = bits('u') => Head::Word(false, bits).into(),
            _ if let Some(bits) = bits('f') => Head::Float(bits).into(),
            "bool" => Head::Bool.into(),
            "char" => Head::Char.into(),
            "Name" => Head::Name.into(),
            "Text" => Head::Text.into(),
            "String" | "str" => Head::Str.into(),
            "Bottom" => Head::Bottom.into(),
            "Term" | "Box" | "Rc" | "Arc" | "Cow" | "AsRef" | "Borrow" | "Into" | "Lift" => {
                argument(0)
            }
            "Shared" => with(Head::Shared, 1),
            "Lifted" => argument(0).lifted(),
            "Result" => with(Head::Result, 2),
            "Option" => with(Head::Option, 1),
            "Vec" | "List" | "VecDeque" => with(Head::List, 1),
            "Iterator" | "IntoIterator" | "DoubleEndedIterator" | "Range" | "RangeInclusive" => {
                with(Head::Iterator, 1)
            }
            "Net" => with(Head::Net, 2),
            "Set" => with(Head::Set(Family::Runtime), 1),
            "BTreeSet" => with(Head::Set(Family::Ordered), 1),
            "HashSet" => with(Head::Set(Family::Hashed), 1),
            "Map" | "Env" | "Index" | "Assoc" => with(Head::Map(Family::Runtime), 2),
            "BTreeMap" => with(Head::Map(Family::Ordered), 2),
            "HashMap" => with(Head::Map(Family::Hashed), 2),
            "Fun" => Head::Function.of([argument(0), argument(1).lifted()]),
            _ => Head::Foreign(name.into()).of(arguments.iter().cloned()),
        }
    }
}
