//! Types, as far as typesetting needs them: to show a signature, and to tell a set's `has` from a map's.

use std::sync::Arc;

use syn::ext::IdentExt;
use syn::{GenericArgument, PathArguments, ReturnType, Type, TypeParamBound};

use super::glossary::DefinitionId;
use super::meaning::Meaning;
use super::names::Wanted;
use super::read;
use super::setter::Setter;
use super::term::{ATOM, CALL, Grouping, PRODUCT, RELATION, SUM, Term};
use strachey_math::symbols::{greek, italic, roman, symbol};
use strachey_math::{Mark, Math, Style};

/// A type, without references and handles.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Ty {
    #[default]
    Unknown,
    Int,
    Natural,
    Bool,
    Name,
    Text,
    Defined(DefinitionId, Arc<[Ty]>),
    /// A type parameter, or a type from outside the book.
    Other(Arc<str>, Arc<[Ty]>),
    Lifted(Arc<Ty>),
    Option(Arc<Ty>),
    List(Arc<Ty>),
    Set(Arc<Ty>),
    Map(Arc<Ty>, Arc<Ty>),
    Tuple(Arc<[Ty]>),
    Function(Arc<[Ty]>, Arc<Ty>),
}

impl Ty {
    pub fn list(item: Ty) -> Ty {
        Ty::List(Arc::new(item))
    }

    pub fn option(item: Ty) -> Ty {
        Ty::Option(Arc::new(item))
    }

    pub fn defined(id: DefinitionId) -> Ty {
        Ty::Defined(id, Arc::new([]))
    }

    /// This, unless it is unknown.
    pub fn or(&self, other: &Ty) -> Ty {
        if *self == Ty::Unknown { other.clone() } else { self.clone() }
    }
}

/// The types of Rust and of the runtime, by name.
fn standard(name: &str, arguments: &[Ty]) -> Option<Ty> {
    let argument = |index: usize| Arc::new(arguments.get(index).cloned().unwrap_or_default());
    Some(match name {
        "Int" | "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => Ty::Int,
        "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => Ty::Natural,
        "bool" => Ty::Bool,
        "Name" => Ty::Name,
        "Text" | "String" | "str" => Ty::Text,
        "Term" | "Shared" | "Box" | "Rc" | "Arc" | "Cow" if !arguments.is_empty() => {
            arguments[0].clone()
        }
        "Lifted" => Ty::Lifted(argument(0)),
        "Option" => Ty::Option(argument(0)),
        "Vec" | "List" | "VecDeque" | "Iterator" | "IntoIterator" => Ty::List(argument(0)),
        "Net" => Ty::List(argument(1)),
        "Set" | "HashSet" | "BTreeSet" => Ty::Set(argument(0)),
        "Map" | "Env" | "Index" | "Assoc" | "HashMap" | "BTreeMap" => {
            Ty::Map(argument(0), argument(1))
        }
        "Fun" => Ty::Function(
            arguments.iter().take(1).cloned().collect(),
            Arc::new(Ty::Lifted(argument(1))),
        ),
        "Into" | "AsRef" | "Borrow" if !arguments.is_empty() => arguments[0].clone(),
        _ => return None,
    })
}

impl Setter<'_> {
    pub(super) fn ty(&self, ty: &Type) -> Ty {
        match ty {
            Type::Reference(inner) => self.ty(&inner.elem),
            Type::Paren(inner) => self.ty(&inner.elem),
            Type::Group(inner) => self.ty(&inner.elem),
            Type::Ptr(inner) => self.ty(&inner.elem),
            Type::Slice(inner) => Ty::list(self.ty(&inner.elem)),
            Type::Array(inner) => Ty::list(self.ty(&inner.elem)),
            Type::Tuple(tuple) => Ty::Tuple(tuple.elems.iter().map(|ty| self.ty(ty)).collect()),
            Type::FnPtr(function) => {
                let parameters = function.inputs.iter().map(|input| self.ty(&input.ty));
                Ty::Function(parameters.collect(), Arc::new(self.result_ty(&function.output)))
            }
            Type::ImplTrait(ty) => self.bounded(&ty.bounds),
            Type::TraitObject(ty) => self.bounded(&ty.bounds),
            Type::Path(path) => self.named_ty(&path.path),
            _ => Ty::Unknown,
        }
    }

    pub(super) fn result_ty(&self, output: &ReturnType) -> Ty {
        match output {
            ReturnType::Default => Ty::Tuple(Arc::new([])),
            ReturnType::Type(_, ty) => self.ty(ty),
        }
    }

    /// The type of whatever has the first of these traits.
    pub(super) fn bounded<'b>(&self, bounds: impl IntoIterator<Item = &'b TypeParamBound>) -> Ty {
        let first = bounds.into_iter().find_map(|bound| match bound {
            TypeParamBound::Trait(bound) => Some(self.named_ty(&bound.path)),
            _ => None,
        });
        first.unwrap_or_default()
    }

    pub(super) fn named_ty(&self, path: &syn::Path) -> Ty {
        let Some(last) = path.segments.last() else { return Ty::Unknown };
        let arguments: Vec<Ty> = match &last.arguments {
            PathArguments::None => Vec::new(),
            PathArguments::Parenthesized(function) => {
                let parameters = function.inputs.iter().map(|input| self.ty(&input.ty));
                return Ty::Function(
                    parameters.collect(),
                    Arc::new(self.result_ty(&function.output)),
                );
            }
            PathArguments::AngleBracketed(list) => (list.args.iter())
                .filter_map(|argument| match argument {
                    GenericArgument::Type(ty) => Some(self.ty(ty)),
                    GenericArgument::AssocType(binding) if binding.ident == "Item" => {
                        Some(self.ty(&binding.ty))
                    }
                    _ => None,
                })
                .collect(),
        };
        let (names, name) = (read::names(path), last.ident.unraw().to_string());
        let parameter = self.generics.iter().find(|(parameter, _)| *parameter == names[0]);
        match (names.as_slice(), parameter) {
            ([_], Some((_, bound @ (Ty::Function(..) | Ty::List(_))))) => return bound.clone(),
            ([_], None) if name == "Self" => return self.self_ty(),
            (_, Some(_)) => return Ty::Other(name.into(), arguments.into()),
            ([first, _], None) if first == "Self" => {
                return Ty::Other(name.into(), arguments.into());
            }
            _ => {}
        }
        let standard = standard(&name, &arguments);
        match self.glossary.lookup(self.scope, &names, Wanted::Type, standard.is_none()) {
            // An alias may have the name of what it is made from, as in `type Env = runtime::Env<Name, Int>`.
            Some(id) if standard.is_none() || Some(id) != self.defining || arguments.is_empty() => {
                Ty::Defined(id, arguments.into())
            }
            _ => standard.unwrap_or_else(|| Ty::Other(name.into(), arguments.into())),
        }
    }

    pub(super) fn self_ty(&self) -> Ty {
        let Some(owner) = self.owner else { return self.defining.map_or(Ty::Unknown, Ty::defined) };
        match self.glossary.lookup(self.scope, &[owner.to_owned()], Wanted::Type, true) {
            Some(id) => Ty::defined(id),
            None => standard(owner, &[]).unwrap_or_else(|| Ty::Other(owner.into(), Arc::new([]))),
        }
    }

    /// What a type is, seen through aliases and lifting.
    pub(super) fn unfold(&self, ty: &Ty) -> Ty {
        let mut ty = ty.clone();
        // Aliases may be cyclic in a chapter that does not compile.
        for _ in 0..16 {
            ty = match &ty {
                Ty::Lifted(inner) => Ty::clone(inner),
                Ty::Defined(id, _)
                    if let Meaning::Alias(alias) = &self.glossary.entry(*id).meaning =>
                {
                    alias.clone()
                }
                _ => break,
            };
        }
        ty
    }

    /// The type of a collection's items, or of an option's.
    pub(super) fn item_ty(&self, ty: &Ty) -> Ty {
        match self.unfold(ty) {
            Ty::List(item) | Ty::Set(item) | Ty::Option(item) => Ty::clone(&item),
            Ty::Map(key, value) => Ty::Tuple([Ty::clone(&key), Ty::clone(&value)].into()),
            _ => Ty::Unknown,
        }
    }

    pub(super) fn part_ty(&self, ty: &Ty, index: usize) -> Ty {
        match self.unfold(ty) {
            Ty::Tuple(parts) => parts.get(index).cloned().unwrap_or_default(),
            _ => Ty::Unknown,
        }
    }

    /// The name of the variable that ranges over a type by convention.
    pub(super) fn metavariable(&self, ty: &Ty) -> String {
        let initial = |name: &str| name.chars().take(1).flat_map(char::to_lowercase).collect();
        match ty {
            Ty::Int | Ty::Natural => "n".into(),
            Ty::Bool | Ty::Text => "t".into(),
            Ty::Defined(id, _) => self
                .glossary
                .entry(*id)
                .var
                .clone()
                .unwrap_or_else(|| initial(&self.glossary[*id].name)),
            Ty::Other(name, _) => initial(name),
            Ty::Lifted(inner) | Ty::Option(inner) => self.metavariable(inner),
            Ty::List(item) | Ty::Set(item) => self.metavariable(item) + "s",
            Ty::Map(..) => "m".into(),
            Ty::Function(..) => "f".into(),
            Ty::Name | Ty::Tuple(_) | Ty::Unknown => "x".into(),
        }
    }

    /// A type as a domain.
    pub(super) fn domain(&self, ty: &Ty) -> Term {
        let atom = |math: Math| Term::new(math, ATOM);
        let hinted = |math: Math, hint: &str| atom(math.marked(&Mark::Hint(hint.into())));
        let all = |types: &[Ty]| -> Vec<Term> { types.iter().map(|ty| self.domain(ty)).collect() };
        let applied = |name: Math, arguments: &[Ty]| match arguments {
            [] => atom(name),
            _ => Term::call(name, &all(arguments)),
        };
        match ty {
            Ty::Unknown => atom(symbol("_")),
            Ty::Int => hinted(symbol("ℤ"), "the integers"),
            Ty::Natural => hinted(symbol("ℕ"), "the natural numbers"),
            Ty::Bool => hinted(symbol("𝔹"), "the truth values"),
            Ty::Name => hinted(roman("Name"), "identifiers"),
            Ty::Text => hinted(roman("Text"), "strings"),
            Ty::Defined(id, arguments) => match &self.glossary.entry(*id).symbol {
                Some(notation) => notation.apply(&all(arguments), *id),
                None => applied(
                    roman(self.glossary[*id].name.clone()).marked(&Mark::Definition(*id)),
                    arguments,
                ),
            },
            Ty::Other(name, arguments) if greek(name).chars().count() == 1 => {
                applied(italic(greek(name)), arguments)
            }
            Ty::Other(name, arguments) => applied(roman(name.to_string()), arguments),
            Ty::Lifted(inner) => Term::new(
                self.domain(inner)
                    .at(if matches!(**inner, Ty::Set(_)) { CALL } else { ATOM })
                    .sub(symbol("⊥")),
                CALL,
            ),
            Ty::Option(inner) => Term::new(self.domain(inner).at(ATOM).sup(symbol("?")), CALL),
            Ty::List(inner) => Term::new(self.domain(inner).at(ATOM).sup(symbol("∗")), CALL),
            Ty::Set(inner) => Term::call(symbol("𝒫"), &[self.domain(inner)]),
            Ty::Map(key, value) => arrow(self.domain(key), "⇀", self.domain(value)),
            Ty::Tuple(parts) => product(all(parts)),
            Ty::Function(parameters, result) => {
                arrow(product(all(parameters)), "→", self.domain(result))
            }
        }
    }
}

pub fn arrow(from: Term, sign: &'static str, to: Term) -> Term {
    Term::operation(from, symbol(sign), RELATION, Grouping::Right, to)
}

pub fn product(factors: Vec<Term>) -> Term {
    Term::series(factors, "×", PRODUCT)
        .unwrap_or_else(|| Term::new(Math::atom(Style::Keyword, "1"), ATOM))
}

/// A summand, in brackets if it would not be seen as one.
pub fn summand(term: &Term) -> Math {
    term.at(SUM + 1)
}
