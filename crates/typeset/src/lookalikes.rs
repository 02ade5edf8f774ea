//! Which values and declarations a reader could take for one another.

use rustc_hash::FxHashMap;
use strachey_calculus::{Constructor, Element, Head, Id, Meaning, Type, Writing};

use crate::stock::{Face, Stock};

/// The types of one shape have literals in common, whatever their items are: `[ ]`, `∅`, `none` or `(_, _)`.
#[derive(PartialEq)]
pub enum Silhouette {
    List,
    Set,
    Option,
    Tuple(usize),
    /// Its values are written as those of its content, and as ⊥.
    Lifted,
}

impl Silhouette {
    /// That of the literals which have a face.
    pub fn written(face: &str) -> Option<Silhouette> {
        match face {
            "[]" | "[□]" | "[□,□]" => Some(Silhouette::List),
            "∅" | "{□}" | "{□,□}" => Some(Silhouette::Set),
            "(□,□)" => Some(Silhouette::Tuple(2)),
            "(□,□,□)" => Some(Silhouette::Tuple(3)),
            _ => None,
        }
    }

    pub fn of(ty: &Type) -> Option<Silhouette> {
        match ty.head {
            Head::List | Head::Net => Some(Silhouette::List),
            Head::Set(_) | Head::Map(_) => Some(Silhouette::Set),
            Head::Option => Some(Silhouette::Option),
            Head::Tuple => Some(Silhouette::Tuple(ty.arguments().len())),
            _ => ty.is_lifted().then_some(Silhouette::Lifted),
        }
    }
}

impl<'a> Stock<'a> {
    /// The type of the one field that a constructor is written as, if it has no sign.
    fn unsigned(&self, id: Id) -> Option<&'a Type> {
        let Constructor { fields, writing, .. } = self.program.constructor(id)?;
        let is_list = matches!(writing, Writing::Form(own) if !matches!(&own.elements[..], [Element::Field(slot)] if slot.repetition.is_none()));
        match (&fields[..], self.of(id).faces.first()) {
            ([(_, ty)], Some(face)) if face.text == "□" && !is_list => Some(ty),
            _ => None,
        }
    }

    /// The same, unless it has been given a tag.
    pub fn injected(&self, id: Id) -> Option<&'a Type> {
        self.unsigned(id).filter(|_| !self.of(id).has_twin)
    }

    /// The constructors of a type, if it has any.
    pub fn constructors(&self, ty: &Type) -> Vec<Id> {
        let Head::Defined(id) = self.program.unfold(ty).head else { return Vec::new() };
        self.program.constructors(id).map(|(id, _)| id).collect()
    }

    /// A type, and all that are written as elements of it with no sign.
    pub fn summands(&self, ty: &Type) -> Vec<Type> {
        let (mut all, mut next) = (vec![ty.clone()], 0);
        while let Some(ty) = all.get(next) {
            for inner in self.constructors(ty).into_iter().filter_map(|id| self.unsigned(id)) {
                if !all.contains(inner) {
                    all.push(inner.clone());
                }
            }
            next += 1;
        }
        all
    }

    /// Whether a value of one type can look like a value of the other.
    pub fn confusable(&self, one: &Type, other: &Type) -> bool {
        let others = self.summands(other);
        let alike = |one: &Type, other: &Type| {
            let [a, b] = [one, other].map(|ty| self.program.unfold(ty));
            let is_list = |ty: &Type| matches!(ty.head, Head::List | Head::Iterator);
            a.head.is_integer() && b.head.is_integer()
                || is_list(&a) && is_list(&b) && self.program.overlap(a.argument(0), b.argument(0))
                || self.program.overlap(&a, &b)
        };
        self.summands(one).iter().any(|one| others.iter().any(|other| alike(one, other)))
    }

    /// Whether a reader could take one face for the other.
    pub fn clash(&self, one: &Face, other: &Face) -> bool {
        one.text == other.text
            && one.operands.len() == other.operands.len()
            && one
                .operands
                .iter()
                .zip(&other.operands)
                .all(|(one, other)| self.confusable(one, other))
    }

    /// The constructors of a type that make values which look like another's.
    pub fn twins(&self, of: Id) -> Vec<Id> {
        if !matches!(self.program[of].meaning, Meaning::Sum(_)) {
            return Vec::new();
        }
        // Each constructor with the faces of its values: its own, or those of what it holds.
        let mut by_text = FxHashMap::<&str, Vec<(Id, &Face)>>::default();
        for (id, _) in self.program.constructors(of) {
            let within = self.unsigned(id).into_iter().flat_map(|ty| self.summands(ty));
            let within = within
                .flat_map(|ty| self.constructors(&ty))
                .filter(|own| self.unsigned(*own).is_none());
            for face in [id].into_iter().chain(within).filter_map(|own| self.of(own).faces.first())
            {
                by_text.entry(&face.text).or_default().push((id, face));
            }
        }
        let shapes: Vec<(Id, Vec<Silhouette>)> = self
            .program
            .constructors(of)
            .map(|(id, _)| {
                let within = self.unsigned(id).into_iter().flat_map(|ty| self.summands(ty));
                (id, within.filter_map(|ty| Silhouette::of(&self.program.unfold(&ty))).collect())
            })
            .filter(|(_, all): &(Id, Vec<Silhouette>)| !all.is_empty())
            .collect();
        let is_shared = |(id, own): &&(Id, Vec<Silhouette>)| {
            own.contains(&Silhouette::Lifted)
                || shapes
                    .iter()
                    .any(|(other, its)| other != id && own.iter().any(|shape| its.contains(shape)))
        };
        let mut twins: Vec<Id> = shapes.iter().filter(is_shared).map(|(id, _)| *id).collect();
        for (id, _) in self.program.constructors(of) {
            let Some(own) =
                self.of(id).faces.first().and_then(|face| Silhouette::written(&face.text))
            else {
                continue;
            };
            let others = shapes.iter().filter(|(_, its)| its.contains(&own));
            twins.extend(others.flat_map(|(other, _)| [id, *other]));
        }
        for all in by_text.values() {
            let has_twin = |(id, face): &&(Id, &Face)| {
                all.iter().any(|(other, its)| other != id && self.clash(face, its))
            };
            twins.extend(all.iter().filter(has_twin).map(|(id, _)| *id));
        }
        twins
    }
}
