//! Random edits of a case's phrases.

use super::build::{Builder, form_of, variables};
use super::pair::Pair;
use super::parts::{Parts, mix, name_of};
use super::stock::{self, Stock};
use super::{Generator, Hints};
use crate::Random;
use crate::random::by_weight;
use crate::syntax::Tree;
use crate::syntax::grammar::{Shape, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A case to be edited.
pub(crate) struct Specimen {
    pub parts: Parts,
    /// The phrases that rules computed from it, such as the types of its parts.
    pub results: Parts,
}

pub(crate) struct Editor {
    pub rng: fastrand::Rng,
    pub(super) generator: Rc<Generator>,
    pub(super) stock: Stock,
    /// For each setting, how often an edit there was tried and how often that gave a new case.
    fortunes: FxHashMap<u64, [u32; 2]>,
}

/// What an edit is to do. It may be tried several times, with the same outermost forms and other details.
pub(crate) struct Intent {
    change: Change,
    seed: u64,
    /// A hash of the form and field in which the place stands.
    pub setting: u64,
}

enum Change {
    One(usize, Edit),
    Two(Pair),
}

/// Gives the new tree for a place, if the edit suits it.
type Edit = fn(&mut Builder, usize) -> Option<Tree>;

impl Editor {
    pub fn new(generator: Rc<Generator>, hints: Vec<&'static Hints>, seed: u64) -> Editor {
        let mut stock = Stock::default();
        stock.hints = hints;
        Editor {
            rng: fastrand::Rng::with_seed(seed),
            generator,
            stock,
            fortunes: FxHashMap::default(),
        }
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.rng.usize(..100) < percent
    }

    /// The phrases that can be written, each once.
    pub fn usable(&self, phrases: &[Tree]) -> Parts {
        let all = Parts::of(phrases.to_vec());
        let mut seen = FxHashSet::default();
        let roots = all.all.iter().filter(|own| {
            own.parent.is_none() && own.size <= stock::LARGEST && seen.insert(own.hash)
        });
        Parts::of(
            roots
                .filter(|own| self.generator.admits(own.hole, &own.tree))
                .map(|own| own.tree.clone())
                .collect(),
        )
    }

    /// Keeps parts for other cases.
    pub fn keep(&mut self, case: &Specimen) {
        self.stock.add(&case.parts, &mut self.rng);
        self.stock.add(&case.results, &mut self.rng);
    }

    /// Keeps the names in what rules were given beside a case, such as a table of classes that is not drawn.
    pub fn meet(&mut self, inputs: &Parts) {
        for name in inputs.all.iter().filter(|own| name_of(&own.tree).is_some()) {
            self.stock.add_name(&name.tree, &self.generator);
        }
    }

    pub(super) fn stocked(&mut self, sort: Sort) -> Option<Tree> {
        self.stock.part(sort, &mut self.rng)
    }

    pub(super) fn leaf(&mut self, sort: Sort) -> Tree {
        let names = self.generator.names(sort);
        // Few names make shadowing and capture common.
        let most = names.len().min(if self.chance(90) { 3 } else { usize::MAX });
        match self.rng.choice(&names[..most]) {
            Some(name) => name.clone(),
            None => self.generator.phrase(&mut Random::new(self.rng.u64(..), 1), sort, false),
        }
    }

    /// Learns whether an edit in a setting gave a new case.
    pub fn learn(&mut self, setting: u64, is_new: bool) {
        let [tries, successes] = self.fortunes.entry(setting).or_default();
        (*tries, *successes) = (tries.saturating_add(1), successes.saturating_add(is_new.into()));
    }

    pub fn intent(&mut self, parts: &Parts) -> Option<Intent> {
        if self.chance(15)
            && let Some(pair) = self.pair(parts)
        {
            let [first, second] = pair.map(|(place, _)| parts.setting(&parts.all[place]));
            let (change, setting) = (Change::Two(pair), mix(first, second));
            return Some(Intent { change, seed: self.rng.u64(..), setting });
        }
        let place = self.place(parts)?;
        let part = &parts.all[place];
        let (edits, weights): (&[Edit], &[u32]) = match (part.hole.shape, part.hole.sort) {
            (Shape::One, Sort::Category(_)) if part.hole.is_sealed() => {
                (&[replace, renew], &[1, 1])
            }
            (Shape::One, Sort::Category(_)) => (
                &[replace, renew, wrap, abstract_over, hoist, reform, instantiate],
                &[30, 20, 30, 10, 4, 6, 40],
            ),
            (Shape::One, _) => (&[respell], &[1]),
            _ => (&[insert, repeat, delete, swap], &[10, 3, 3, 1]),
        };
        let change = Change::One(place, edits[by_weight(&mut self.rng, weights)]);
        Some(Intent { change, seed: self.rng.u64(..), setting: parts.setting(part) })
    }

    /// The phrases of a case after an edit, and the first part that was replaced.
    pub fn edit(&mut self, case: &Specimen, intent: &Intent) -> Option<(Vec<Tree>, usize)> {
        let (parts, place, edit) = match intent.change {
            Change::One(place, edit) => (&case.parts, place, edit),
            Change::Two(pair) => {
                return Some((self.edit_pair(case, pair, intent.seed)?, pair[0].0.min(pair[1].0)));
            }
        };
        let mut builder = Builder::at(self, case, place, intent.seed);
        let are_all = builder.steady.usize(..100) < 15;
        let new = edit(&mut builder, place)?;
        // Two uses of a name or of a type often must change together.
        let places = if are_all { parts.equal(place, 0..parts.all.len()) } else { vec![place] };
        Some((parts.with(&places, &new), *places.first()?))
    }

    /// A setting in which edits hardly ever succeed, such as one that a rule computes, gets few.
    fn place(&mut self, parts: &Parts) -> Option<usize> {
        let weight = |own: &super::parts::Part| match (own.hole.shape, own.hole.sort) {
            _ if own.is_fixed => 0,
            (Shape::One, _) if own.parent.is_none() => 20,
            (Shape::One, Sort::Category(_)) => 4,
            (Shape::One, _) => 1,
            _ => 3,
        };
        let luck = |own: &super::parts::Part| {
            let [tries, successes] =
                self.fortunes.get(&parts.setting(own)).copied().unwrap_or_default().map(u64::from);
            (400 * (successes + 1) / (tries + 1)).clamp(1, 20) as u32
        };
        // Each parameter gets its share, however small it is.
        let root = self.rng.choice(Vec::from_iter(
            (0..parts.all.len()).filter(|at| parts.all[*at].parent.is_none()),
        ))?;
        let weights = Vec::from_iter(
            parts.all[root..parts.all[root].end].iter().map(|own| weight(own) * luck(own)),
        );
        Some(root + by_weight(&mut self.rng, &weights))
    }
}

fn replace(builder: &mut Builder, place: usize) -> Option<Tree> {
    let sort = builder.case.parts.all[place].hole.sort;
    let variable = (builder.steady.u8(..100) < 25).then(|| builder.variable(sort)).flatten();
    variable.or_else(|| {
        if builder.editor.chance(40) { builder.near(sort) } else { builder.editor.stocked(sort) }
    })
}

fn renew(builder: &mut Builder, place: usize) -> Option<Tree> {
    let Sort::Category(category) = builder.case.parts.all[place].hole.sort else { return None };
    let size = builder.editor.rng.usize(1..9);
    Some(builder.steadily(category, size))
}

/// Puts one or two nodes round a phrase.
fn wrap(builder: &mut Builder, place: usize) -> Option<Tree> {
    let part = &builder.case.parts.all[place];
    builder.gifts.extend(builder.editor.chance(10).then(|| part.tree.clone()));
    let layers = 1 + usize::from(builder.steady.usize(..100) < 35);
    builder.around(part.tree.clone(), part.hole.sort, layers)
}

/// Puts a variable for a part, a binder of it round the whole, and the part beside that: a β-expansion, in any grammar.
fn abstract_over(builder: &mut Builder, place: usize) -> Option<Tree> {
    let parts = &builder.case.parts;
    let is_phrase = |at: &usize| {
        let own = &parts.all[*at];
        own.hole.shape == Shape::One && !own.is_fixed && variables(own.hole.sort).next().is_some()
    };
    let inner =
        builder.steady.choice(Vec::from_iter((place..parts.all[place].end).filter(is_phrase)))?;
    let (category, number, names) = variables(parts.all[inner].hole.sort).next()?;
    let name = builder.editor.leaf(names);
    let places = if builder.editor.chance(70) {
        parts.equal(inner, place..parts.all[place].end)
    } else {
        vec![inner]
    };
    let body = parts.rebuilt(place, &places, &Tree::node(category, number, vec![name.clone()]));
    builder.wanted = Some(name);
    let sort = parts.all[place].hole.sort;
    if builder.steady.u8(..100) < 30 {
        builder.gifts.push(parts.all[inner].tree.clone());
        return builder.around(body, sort, 1);
    }
    let binder = builder.around(body, sort, 1)?;
    builder.gifts.push(parts.all[inner].tree.clone());
    builder.around(binder, sort, 1)
}

/// Puts in a phrase of a shape that some rule looks for.
fn instantiate(builder: &mut Builder, place: usize) -> Option<Tree> {
    let part = &builder.case.parts.all[place];
    let all = builder.editor.stock.hints.iter().flat_map(|own| own.sketches);
    let fitting = Vec::from_iter(
        all.filter(|own| form_of(&builder.editor.generator, part.hole.sort, own).is_some()),
    );
    let sketch = builder.steady.choice(fitting)?;
    builder.gifts.extend(builder.editor.chance(40).then(|| part.tree.clone()));
    builder.sketched(part.hole.sort, sketch)
}

fn hoist(builder: &mut Builder, place: usize) -> Option<Tree> {
    let parts = &builder.case.parts;
    let inner =
        parts.all[parts.within(place)].iter().filter(|own| own.hole == parts.all[place].hole);
    builder.editor.rng.choice(Vec::from_iter(inner)).map(|own| own.tree.clone())
}

/// Gives a node another form, over the same fields where they fit.
fn reform(builder: &mut Builder, place: usize) -> Option<Tree> {
    let Tree::Node(node, _) = builder.case.parts.all[place].tree.opened() else { return None };
    builder.gifts.extend(node.children.iter().flat_map(Tree::items).cloned());
    Some(builder.steadily(node.category, 4))
}

fn respell(builder: &mut Builder, place: usize) -> Option<Tree> {
    let part = &builder.case.parts.all[place];
    let Tree::Int(old) = &part.tree else { return Some(builder.leaf(part.hole.sort)) };
    let holder = part.parent.map(|parent| &builder.case.parts.all[parent]);
    let is_signed = holder.is_none_or(|own| own.hole.shape != Shape::One && own.parent.is_none());
    let new = match builder.editor.rng.u8(..10) {
        0..4 => {
            let width = builder.editor.rng.u32(..8);
            Tree::Int(old.clone() + crate::int(builder.editor.rng.i64(-(1 << width)..=1 << width)))
        }
        4..7 => builder.editor.generator.phrase(
            &mut Random::new(builder.editor.rng.u64(..), 1),
            Sort::Int,
            is_signed,
        ),
        _ => builder.leaf(Sort::Int),
    };
    (is_signed || builder.editor.generator.admits(part.hole, &new)).then_some(new)
}

fn relist(
    builder: &mut Builder,
    place: usize,
    change: impl FnOnce(&mut Builder, &mut Vec<Tree>) -> Option<()>,
) -> Option<Tree> {
    let part = &builder.case.parts.all[place];
    let mut items = part.tree.items().to_vec();
    change(builder, &mut items)?;
    let fits = items.len() >= usize::from(part.hole.is_needed)
        && (part.hole.shape == Shape::Many || items.len() <= 1);
    fits.then(|| Tree::Many(items.into()))
}

fn insert(builder: &mut Builder, place: usize) -> Option<Tree> {
    let sort = builder.case.parts.all[place].hole.sort;
    relist(builder, place, |builder, items| {
        builder.editor.generator.is_finite(sort).then_some(())?;
        let size = builder.editor.rng.usize(1..8);
        let item = builder.phrase(sort, size);
        items.insert(builder.editor.rng.usize(..=items.len()), item);
        Some(())
    })
}

/// Adds a copy of a like item with one thing changed, as a class is to its subclass.
fn repeat(builder: &mut Builder, place: usize) -> Option<Tree> {
    let sort = builder.case.parts.all[place].hole.sort;
    relist(builder, place, |builder, items| {
        let copy = Parts::of(vec![builder.near(sort)?]);
        let at = builder.editor.place(&copy)?;
        let new = builder.fill(copy.all[at].hole, 2);
        items.insert(
            builder.editor.rng.usize(..=items.len()),
            copy.rebuilt(0, &copy.equal(at, 0..copy.all.len()), &new),
        );
        Some(())
    })
}

fn delete(builder: &mut Builder, place: usize) -> Option<Tree> {
    relist(builder, place, |builder, items| {
        builder.editor.rng.choice(0..items.len()).map(|at| _ = items.remove(at))
    })
}

fn swap(builder: &mut Builder, place: usize) -> Option<Tree> {
    relist(builder, place, |builder, items| {
        (items.len() > 1).then(|| builder.editor.rng.shuffle(items))
    })
}
