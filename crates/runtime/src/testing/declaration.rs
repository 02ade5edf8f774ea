//! What `#[property]` says of a property's parameters and hypothesis. Authors do not name these.

use crate::syntax::drawing::Hole;
use crate::syntax::{Phrase, Tree, item, shallow};
use crate::{Case, Property, Random, Shown};
use std::marker::PhantomData;

pub struct Declaration {
    pub property: &'static Property,
    /// The folder of the package.
    pub root: Option<&'static str>,
    pub has_hypothesis: bool,
    /// The names of what it calls.
    pub calls: &'static [&'static str],
    /// Those that are drawn. One that has a generator of the author's, or is no phrase, has no description.
    pub parameters: fn() -> Vec<(&'static str, Option<Untyped>)>,
    pub draw: fn(&mut Draw) -> Drawn,
}

inventory::collect!(&'static Declaration);

/// Values for the parameters that are drawn.
pub struct Drawn {
    pub values: Vec<(&'static str, Shown)>,
    /// A case for each result of the hypothesis. It is told whether it only is to be watched.
    pub cases: Box<dyn Fn(bool) -> Vec<Case>>,
}

/// Where those values come from.
pub struct Draw<'a> {
    pub(super) random: &'a mut Random,
    /// Whether each parameter is known by its tree, and not by the choices that draw it.
    pub(super) are_trees: &'a [bool],
    /// Trees for those, unless they too are to be drawn.
    pub(super) supplied: &'a [Tree],
    pub(super) trees: Vec<Tree>,
    /// The choices that drew the others.
    pub(super) choices: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct Untyped {
    pub(super) hole: Hole,
    pub(super) read: fn(&str) -> Option<Tree>,
}

pub struct Conversions<T> {
    pub untyped: Untyped,
    to: fn(&T) -> Tree,
    from: fn(&Tree) -> T,
}

/// Tells whether a type is a phrase.
pub struct Typed<T>(PhantomData<T>);

impl<T> Typed<T> {
    pub const NEW: Self = Typed(PhantomData);
}

impl<T: Phrase> Typed<T> {
    pub fn phrase(self) -> Option<Conversions<T>> {
        let untyped = Untyped { hole: Hole::new(T::sort(), T::SHAPE), read: item::<T> };
        Some(Conversions { untyped, to: shallow, from: T::from_tree })
    }
}

pub trait Unphrased<T>: Sized {
    fn phrase(self) -> Option<Conversions<T>> {
        None
    }
}

impl<T> Unphrased<T> for Typed<T> {}

impl<'a> Draw<'a> {
    pub(super) fn new(random: &'a mut Random, are_trees: &'a [bool], supplied: &'a [Tree]) -> Self {
        Draw { random, are_trees, supplied, trees: Vec::new(), choices: Vec::new() }
    }

    pub fn parameter<T>(
        &mut self,
        label: &'static str,
        phrase: Option<Conversions<T>>,
        generator: impl FnOnce(&mut Random) -> T,
    ) -> T {
        let (is_tree, before) =
            (self.are_trees.split_off_first() == Some(&true), self.random.choices().len());
        let Some(phrase) = phrase.filter(|_| is_tree) else {
            let value = self.random.part(label, generator);
            self.choices.extend(&self.random.choices()[before..]);
            return value;
        };
        let value = self
            .supplied
            .split_off_first()
            .map_or_else(|| self.random.part(label, generator), phrase.from);
        self.trees.push((phrase.to)(&value));
        value
    }
}

impl Declaration {
    /// A property that was written without the macro has none.
    pub(super) fn of(property: &Property) -> Option<&'static Declaration> {
        inventory::iter::<&Declaration>
            .into_iter()
            .copied()
            .find(|own| std::ptr::eq(own.property, property))
    }

    /// A case from the generators alone, which is vacuous if the hypothesis does not hold.
    pub fn case(&self, random: &mut Random) -> Case {
        let Drawn { values, cases } = (self.draw)(&mut Draw::new(random, &[], &[]));
        let vacuous = || {
            crate::assume(false);
            true
        };
        cases(false).into_iter().next().unwrap_or(Case { values, holds: Box::new(vacuous) })
    }
}
