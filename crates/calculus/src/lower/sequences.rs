//! The three places of `for i`: in patterns, in comprehensions and before premises.

use strachey_notation::{ForEach, item_of, list_of};
use syn::Ident;
use syn::ext::IdentExt;

use super::Lowerer;
use crate::expr::{Indexed, Matcher, Node, Qualifier, Segment, Variable};
use crate::item::{Each, Local};
use crate::program::Component;
use crate::refusal::{Attempt, unsure};
use crate::types::{Head, Type};

impl Lowerer<'_> {
    fn named(&self, name: &Ident) -> Attempt<Variable> {
        let name = name.unraw().to_string();
        self.local(&name, 0)
            .map_or_else(|| unsure(format!("`{name}` is not known"), "bind it first"), Ok)
    }

    /// Brings the items of some lists into scope.
    fn open(&mut self, index: &Ident, lists: &[Ident]) -> Attempt<Indexed> {
        let name = index.unraw().to_string();
        let known = self.indices.iter().copied().find(|own| self.locals[own.0].name == name);
        let variable = known.unwrap_or_else(|| {
            self.locals.push(Local { name, ty: Head::Natural.into(), item_of: None });
            *self.indices.push_mut(Variable(self.locals.len() - 1))
        });
        let mut indexed = Indexed { index: variable, lists: Vec::new() };
        for name in lists {
            let list = *indexed.lists.push_mut(self.named(name)?);
            let ty = self.locals[list.0].ty.clone();
            self.known(&ty, || format!("`{name}`"))?;
            let Some(ty) = self.unifier.shape(&ty).item() else {
                return unsure(format!("`{name}` has no items"), "index a list");
            };
            let item = self.bind(item_of(name, index).unraw().to_string(), &ty);
            self.locals[item.0].item_of = Some((list, variable));
        }
        Ok(indexed)
    }

    /// Lowers what uses the items of the `sources` and binds those of the `collected` lists, which stay in scope.
    fn under<T>(
        &mut self,
        index: &Ident,
        (sources, collected): (&[Ident], &[Ident]),
        work: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<(Indexed, T)> {
        let (mut indexed, inside, items) = self.nested(|this| {
            let (indexed, inside) = (this.open(index, sources)?, work(this)?);
            let items = collected.iter().map(|list| this.named(&item_of(list, index)));
            Ok((indexed, inside, items.collect::<Attempt<Vec<_>>>()?))
        })?;
        for (name, item) in collected.iter().zip(items) {
            let ty = Head::List.of([self.locals[item.0].ty.clone()]);
            let list =
                self.named(name).unwrap_or_else(|_| self.bind(name.unraw().to_string(), &ty));
            self.expect(&self.locals[list.0].ty.clone(), &ty)?;
            self.locals[item.0].item_of = Some((list, indexed.index));
            indexed.lists.push(list);
        }
        Ok((indexed, inside))
    }

    /// `for i` in a comprehension.
    pub(super) fn positions(&mut self, index: &Ident, lists: &[Ident]) -> Attempt<Qualifier> {
        let (indexed, ty) = (self.open(index, lists)?, Type::from(Head::Natural));
        let index = Matcher::Variable(indexed.index, None).of(&ty);
        Ok(Qualifier::Generator(index, Node::Positions(indexed).of(Head::Iterator.of([ty]))))
    }

    pub(super) fn each(
        &mut self,
        each: &ForEach,
        of: &[Component],
        measured: &[Ident],
    ) -> Attempt<Each> {
        let (indexed, (premises, order)) =
            self.under(&each.index, (&each.sources(), &each.collected()), |this| {
                this.premises(&each.premises, of, measured.to_vec())
            })?;
        Ok(Each { indexed, premises, order })
    }

    pub(super) fn split(
        &mut self,
        segments: &[strachey_notation::Segment],
        ty: &Type,
    ) -> Attempt<Matcher> {
        use strachey_notation::Segment as Written;
        let item = self.unifier.fresh();
        self.expect(&Head::List.of([item.clone()]), ty)?;
        let segment = |segment: &Written| match segment {
            Written::Item(own) => self.rule_pattern(own, &item).map(Segment::Item),
            Written::Run(own) => self.rule_pattern(own, ty).map(Segment::Run),
            Written::Each(own) => {
                let compared =
                    own.item.uses().into_iter().filter_map(|name| list_of(&name, &own.index));
                let compared: Vec<Ident> =
                    compared.filter(|list| !own.lists.contains(list)).collect();
                self.under(&own.index, (&compared, &own.lists), |this| {
                    this.rule_pattern(&own.item, &item)
                })
                .map(|(indexed, item)| Segment::Each(indexed, item))
            }
        };
        segments.iter().map(segment).collect::<Attempt<_>>().map(Matcher::Split)
    }
}
