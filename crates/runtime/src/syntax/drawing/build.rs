//! Builds a phrase for one place in a case, from what lies near that place and from what other cases have shown.

use super::edit::{Editor, Specimen};
use super::parts::{Hole, name_of};
use super::{Generator, Sketch};
use crate::Random;
use crate::syntax::Tree;
use crate::syntax::binding::is_injection;
use crate::syntax::grammar::{Category, Form, Shape, Sort};

pub(super) struct Builder<'a> {
    pub editor: &'a mut Editor,
    pub case: &'a Specimen,
    /// The choices that stay the same while one intent is tried again.
    pub steady: fastrand::Rng,
    /// The names that binders round the place offer.
    scope: Vec<Tree>,
    /// Phrases that should be used if there is a place for them.
    pub gifts: Vec<Tree>,
    /// The name that the next binder should bind.
    pub wanted: Option<Tree>,
    is_binder: bool,
}

fn is_variable(form: &Form) -> bool {
    form.exports.is_empty()
        && (form.variable
            || is_injection(form) && matches!((form.fields[0].sort)(), Sort::Name | Sort::Named(_)))
}

/// The variable forms of a sort, each with the sort of its name.
pub(super) fn variables(sort: Sort) -> impl Iterator<Item = (&'static Category, usize, Sort)> {
    let category = if let Sort::Category(own) = sort { Some(own) } else { None };
    category.into_iter().flat_map(|category| {
        let forms = category.forms.iter().enumerate();
        let own = forms.filter(|(_, form)| {
            form.weight > 0 && is_variable(form) && form.fields[0].shape == Shape::One
        });
        own.map(move |(number, form)| (category, number, (form.fields[0].sort)()))
    })
}

/// The form of a sort that a sketch begins with.
pub(super) fn form_of(
    generator: &Generator,
    sort: Sort,
    sketch: &Sketch,
) -> Option<(&'static Category, usize)> {
    let Sort::Category(category) = sort else { return None };
    let mut forms = generator.forms(category).iter().filter(|_| category.generator.is_none());
    forms
        .find(|(number, _)| category.forms[*number].name == sketch.0)
        .map(|(number, _)| (category, *number))
}

/// Adds the names that a binder's field offers.
pub(super) fn offer(tree: &Tree, is_offered: bool, scope: &mut Vec<Tree>) {
    match tree.opened() {
        Tree::Node(node, _) => node
            .children
            .iter()
            .enumerate()
            .for_each(|(at, own)| offer(own, node.form().exports.contains(&at), scope)),
        Tree::Many(items) => items.iter().for_each(|own| offer(own, is_offered, scope)),
        leaf => scope.extend(name_of(leaf).filter(|_| is_offered).map(|_| leaf.clone())),
    }
}

/// Adds the names that are bound in one field, as far as the other fields are known.
fn enter<'a>(
    form: &Form,
    field: usize,
    other: impl Fn(usize) -> Option<&'a Tree>,
    scope: &mut Vec<Tree>,
) {
    let binders = form.binds.iter().filter(|(_, body)| *body == field).map(|(binder, _)| *binder);
    binders.filter_map(other).for_each(|own| offer(own, true, scope));
}

impl<'a> Builder<'a> {
    pub fn at(editor: &'a mut Editor, case: &'a Specimen, place: usize, seed: u64) -> Self {
        let (all, mut scope) = (&case.parts.all, Vec::new());
        for part in std::iter::successors(Some(&all[place]), |own| Some(&all[own.parent?])) {
            if let Some(Tree::Node(node, _)) = part.parent.map(|parent| all[parent].tree.opened()) {
                enter(node.form(), part.at, |at| node.children.get(at), &mut scope);
            }
        }
        Builder {
            editor,
            case,
            steady: fastrand::Rng::with_seed(seed),
            scope,
            gifts: Vec::new(),
            wanted: None,
            is_binder: false,
        }
    }

    /// Something for a hole, with about so many new nodes.
    pub fn fill(&mut self, hole: Hole, size: usize) -> Tree {
        if hole.shape == Shape::One {
            return self.phrase(hole.sort, size);
        }
        let most = match hole.shape {
            _ if !self.editor.generator.is_finite(hole.sort) => 0,
            Shape::Many => 4,
            _ => 1,
        };
        let mut items = Vec::new();
        while items.len() < most
            && (hole.is_needed && items.is_empty()
                || self.editor.chance(if size > 0 { 45 } else { 25 }))
        {
            items.push(self.phrase(hole.sort, size / 2));
        }
        Tree::Many(items.into())
    }

    pub fn phrase(&mut self, sort: Sort, size: usize) -> Tree {
        if let Some(at) =
            self.gifts.iter().position(|own| Hole::of(own) == Hole::new(sort, Shape::One))
            && self.editor.chance(85)
        {
            return self.gifts.remove(at);
        }
        let Sort::Category(category) = sort else { return self.leaf(sort) };
        let known = match self.editor.rng.usize(..100) {
            _ if self.is_binder => None,
            _ if self.editor.chance(35)
                && let Some(own) = self.variable(sort) =>
            {
                Some(own)
            }
            share if share < 30 => self.near(sort),
            share if share < 60 => self.editor.stocked(sort),
            _ => None,
        };
        known.unwrap_or_else(|| self.fresh(category, size))
    }

    /// A new node.
    pub fn fresh(&mut self, category: &'static Category, size: usize) -> Tree {
        if let Some(plugged) = category.generator {
            return plugged(&mut Random::new(self.editor.rng.u64(..), size.max(1)));
        }
        let generator = self.editor.generator.clone();
        let forms = generator.forms(category);
        let weights = Vec::from_iter(forms.iter().map(|(number, least)| {
            let weight = category.forms[*number].weight;
            match *least {
                least if least == forms[0].1 => weight,
                least if least > size => 0,
                _ => 2 * weight,
            }
        }));
        let number = forms[crate::random::by_weight(&mut self.editor.rng, &weights)].0;
        self.node(category, number, size, None, &[])
    }

    /// A new node whose form is steady, so that a form that is hard to fill is not rarer for that.
    pub fn steadily(&mut self, category: &'static Category, size: usize) -> Tree {
        let generator = self.editor.generator.clone();
        let forms = generator.forms(category);
        let weight = |(number, least): &(usize, usize)| {
            category.forms[*number].weight * if *least > 1 { 3 } else { 1 }
        };
        match forms.get(crate::random::by_weight(
            &mut self.steady,
            &Vec::from_iter(forms.iter().map(weight)),
        )) {
            Some((number, _)) if category.generator.is_none() => {
                self.node(category, *number, size, None, &[])
            }
            _ => self.fresh(category, size),
        }
    }

    pub fn sketched(&mut self, sort: Sort, sketch: &Sketch) -> Option<Tree> {
        let ((category, number), size) =
            (form_of(&self.editor.generator, sort, sketch)?, self.editor.rng.usize(2..8));
        Some(self.node(category, number, size, None, sketch.1))
    }

    /// A node of this form, which may be given a phrase for one field, and sketches for some.
    pub fn node(
        &mut self,
        category: &'static Category,
        number: usize,
        size: usize,
        mut given: Option<(usize, Tree)>,
        sketches: &[(&str, Sketch)],
    ) -> Tree {
        let form = &category.forms[number];
        let holes = Vec::from_iter((0..form.fields.len()).map(|at| Hole::of_field(form, at)));
        let branches = holes.iter().filter(|own| matches!(own.sort, Sort::Category(_))).count();
        let size = size.saturating_sub(1) / branches.max(1);
        let is_binder = |at: &usize| form.binds.iter().any(|(binder, _)| binder == at);
        let (binders, others): (Vec<usize>, Vec<usize>) = (0..holes.len()).partition(is_binder);
        let mut fields: Vec<Option<Tree>> = vec![None; holes.len()];
        for at in binders.into_iter().chain(others) {
            let (outer, was_binder) = (self.scope.len(), self.is_binder);
            enter(form, at, |other| fields[other].as_ref(), &mut self.scope);
            self.is_binder = self.wanted.is_some()
                && (is_binder(&at)
                    || form.exports.contains(&at)
                    || was_binder && form.exports.is_empty());
            let sketch = sketches.iter().find(|(field, _)| *field == form.fields[at].name);
            let own = given.take_if(|(field, _)| *field == at).map(|(_, own)| own);
            let own = own.or_else(|| self.sketched(holes[at].sort, &sketch?.1));
            fields[at] = Some(match (own, holes[at].shape) {
                (Some(own), Shape::One) => own,
                (Some(own), Shape::Optional) => Tree::Many([own].into()),
                (Some(own), Shape::Many) => {
                    let mut items =
                        self.fill(Hole { is_needed: false, ..holes[at] }, size).items().to_vec();
                    items.insert(self.editor.rng.usize(..=items.len()), own);
                    Tree::Many(items.into())
                }
                (None, Shape::One)
                    if is_variable(form)
                        && self.editor.chance(80)
                        && let Some(own) = self.bound(holes[at].sort) =>
                {
                    own
                }
                (None, _) => self.fill(holes[at], size),
            });
            self.scope.truncate(outer);
            self.is_binder = was_binder;
        }
        Tree::node(category, number, fields.into_iter().flatten().collect())
    }

    /// A phrase of a sort that holds this one, within at least so many nodes of that sort.
    pub fn around(&mut self, mut tree: Tree, sort: Sort, mut layers: usize) -> Option<Tree> {
        let generator = self.editor.generator.clone();
        for _ in 0..layers + 2 {
            let holders = generator.holders(Hole::of(&tree).sort, sort);
            // A binder round a phrase that was made without it is seldom of use.
            let weight = |(category, number, field): &(&'static Category, usize, usize)| {
                match category.forms[*number].binds.iter().any(|(_, body)| body == field) {
                    true => 1,
                    false if self.wanted.is_some() => 0,
                    false => 3,
                }
            };
            let weights = Vec::from_iter(holders.iter().map(weight));
            let chosen = crate::random::by_weight(&mut self.steady, &weights);
            let (category, number, field) = *holders.get(chosen).filter(|_| weights[chosen] > 0)?;
            let size = self.editor.rng.usize(2..8);
            tree = self.node(category, number, size, Some((field, tree)), &[]);
            self.wanted = None;
            layers -= usize::from(Sort::Category(category) == sort);
            if layers == 0 {
                return Some(tree);
            }
        }
        None
    }

    fn bound(&mut self, sort: Sort) -> Option<Tree> {
        let names = Vec::from_iter(self.scope.iter().filter(|own| Hole::of(own).sort == sort));
        self.editor.rng.choice(names).cloned()
    }

    /// A variable that is in scope.
    pub fn variable(&mut self, sort: Sort) -> Option<Tree> {
        variables(sort).find_map(|(category, number, names)| {
            Some(Tree::node(category, number, vec![self.bound(names)?]))
        })
    }

    /// A part of the case or of its results, more often a small one.
    pub fn near(&mut self, sort: Sort) -> Option<Tree> {
        let hole = Hole::new(sort, Shape::One);
        let from = if self.editor.chance(50) {
            [&self.case.results, &self.case.parts]
        } else {
            [&self.case.parts, &self.case.results]
        };
        from.into_iter().find_map(|parts| {
            let all = Vec::from_iter(parts.all.iter().filter(|own| own.hole == hole));
            let drawn =
                (0..self.editor.rng.usize(1..4)).filter_map(|_| self.editor.rng.choice(&all));
            Some(drawn.min_by_key(|own| own.size)?.tree.clone())
        })
    }

    pub fn leaf(&mut self, sort: Sort) -> Tree {
        if let Some(own) =
            self.wanted.as_ref().filter(|own| self.is_binder && Hole::of(own).sort == sort)
        {
            return own.clone();
        }
        let near = self
            .editor
            .chance(if self.editor.stock.has_met(sort) { 30 } else { 60 })
            .then(|| self.near(sort))
            .flatten();
        let known = near.or_else(|| {
            self.editor.chance(if self.editor.stock.has_met(sort) { 70 } else { 25 }).then(
                || self.editor.stock.literal(sort, &self.editor.generator, &mut self.editor.rng),
            )?
        });
        known.unwrap_or_else(|| self.editor.leaf(sort))
    }
}
