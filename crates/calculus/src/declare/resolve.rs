//! Resolves the names in types.

use std::sync::Arc;

use crate::names::{Names, Referent, Space, Vantage};
use crate::program::{Declaration, Generic, Id, Kind, Meaning, Within};
use crate::types::{Head, Type};

/// Resolves the types that are written in one place.
#[derive(Clone, Copy)]
pub(crate) struct Resolver<'a> {
    names: &'a Names,
    scope: Vantage<'a>,
    within: Option<&'a Within>,
    generics: &'a [Generic],
    /// How many more times a name may lead to another type. Bounds and carriers may be cyclic.
    fuel: u8,
}

impl<'a> Resolver<'a> {
    pub fn new(
        names: &'a Names,
        scope: Vantage<'a>,
        within: Option<&'a Within>,
        generics: &'a [Generic],
    ) -> Self {
        Resolver { names, scope, within, generics, fuel: 3 }
    }

    pub fn ty(&self, ty: &Type) -> Type {
        ty.replaced(&mut |ty| match &ty.head {
            Head::Foreign(path) => {
                let arguments: Vec<Type> = ty.arguments().iter().map(|own| self.ty(own)).collect();
                Some(self.named(path, arguments))
            }
            Head::Carrier(_) if let [bound] = ty.arguments() => Some(match self.ty(bound) {
                Type { head: Head::Foreign(name), .. } => Head::Carrier(name).into(),
                known => known,
            }),
            _ => None,
        })
    }

    fn then(&self, ty: &Type) -> Option<Type> {
        Some(Resolver { fuel: self.fuel.checked_sub(1)?, ..*self }.ty(ty))
    }

    fn named(&self, written: &Arc<str>, arguments: Vec<Type>) -> Type {
        let path: Vec<String> = written.split("::").map(str::to_owned).collect();
        let generics = self.within.iter().flat_map(|within| &within.generics);
        let generic = self.generics.iter().chain(generics).find(|own| *own.name == path[0]);
        let own = self.within.filter(|_| path[0] == "Self");
        match (&path[1..], generic, own) {
            ([], Some(generic), _) => {
                // All that can be done with such a parameter is what its bound says.
                let mut bounds = generic.bounds.iter().filter_map(|bound| self.then(bound));
                return (bounds
                    .find(|bound| matches!(bound.head, Head::Function | Head::Iterator)))
                .unwrap_or_else(|| Head::Parameter(generic.name.clone()).into());
            }
            ([], _, Some(within)) if let Some(ty) = self.then(&within.ty) => return ty,
            ([name], _, Some(within))
                if let Some((_, ty)) = within.carriers.iter().find(|(own, _)| own == name)
                    && let Some(ty) = self.then(ty) =>
            {
                return ty;
            }
            ([name], ..) if generic.is_some() || own.is_some() => {
                return Head::Carrier(name.as_str().into()).into();
            }
            _ => {}
        }
        match self.names.resolve(self.scope, &path, Space::Types) {
            Some(Referent::Declaration(id)) => Head::Defined(id).of(arguments),
            Some(ref named) if let Some([.., name]) = named.standard() => {
                Type::standard(name, &arguments)
            }
            Some(Referent::Outside(path)) => Head::Foreign(path.join("::").into()).of(arguments),
            _ => Head::Foreign(written.clone()).of(arguments),
        }
    }
}

impl Declaration {
    pub(super) fn resolve(&mut self, id: Id, names: &Names) {
        let scope = Vantage { module: self.module, imports: &[] };
        let written = std::mem::take(&mut self.generics);
        let is_type =
            matches!(self.kind, Kind::Category | Kind::Form | Kind::Domain | Kind::Constructor);
        let own = is_type.then(|| Within {
            name: String::new(),
            ty: Head::Defined(self.parent.unwrap_or(id))
                .of(written.iter().map(|own| Head::Parameter(own.name.clone()).into())),
            generics: Vec::new(),
            implements: None,
            carriers: Vec::new(),
        });
        let resolver =
            Resolver::new(names, scope, self.within.as_deref().or(own.as_ref()), &written);
        let mut resolve = |ty: &mut Type| *ty = resolver.ty(ty);
        match &mut self.meaning {
            Meaning::Nothing | Meaning::Sum(_) | Meaning::Sort(_) => {}
            Meaning::Subset(own) => own.hole.iter_mut().chain([&mut own.whole]).for_each(resolve),
            Meaning::Alias(ty) | Meaning::Constant(ty) => resolve(ty),
            Meaning::Trait(extended) => extended.iter_mut().for_each(resolve),
            Meaning::Constructor(own) => own.fields.iter_mut().for_each(|(_, ty)| resolve(ty)),
            Meaning::Function(own) | Meaning::Property(_, own) => own
                .parameters
                .iter_mut()
                .map(|(_, ty)| ty)
                .chain([&mut own.result])
                .for_each(resolve),
            Meaning::Relation(own) => {
                let components = own.components.iter_mut().map(|component| &mut component.ty);
                own.inputs
                    .iter_mut()
                    .chain(&mut own.output)
                    .chain(components)
                    .for_each(&mut resolve)
            }
        }
        let generic = |own: &Generic| Generic {
            name: own.name.clone(),
            default: own.default.as_ref().map(|ty| resolver.ty(ty)),
            bounds: own.bounds.iter().map(|bound| resolver.ty(bound)).collect(),
        };
        let outer = self.within.iter().flat_map(|within| &within.generics);
        self.generics = written.iter().chain(outer).map(generic).collect();
        self.within = self
            .within
            .as_deref()
            .map(|within| Arc::new(Within { ty: resolver.ty(&within.ty), ..within.clone() }));
    }
}
