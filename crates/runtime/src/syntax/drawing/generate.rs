//! Random phrases from a category's table.

use super::Hole;
use crate::random::by_weight;
use crate::syntax::Tree;
use crate::syntax::binding::Atom;
use crate::syntax::grammar::{Category, Form, Shape, Sort, reachable};
use crate::syntax::lexer::Lexicon;
use crate::syntax::spelling::pool;
use crate::{Name, Random, Real, int, name, text};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::ops::Neg;
use std::rc::Rc;

const ENDLESS: usize = usize::MAX / 4;
const LONGEST_LIST: usize = 4;

/// A category, the number of one of its forms, and a field of that.
type Holder = (&'static Category, usize, usize);

thread_local! {
    static GENERATORS: RefCell<FxHashMap<Vec<Sort>, Rc<Generator>>> = RefCell::default();
}

pub(crate) fn generate(random: &mut Random, sort: Sort, shape: Shape) -> Tree {
    Generator::of(vec![sort]).field(random, Hole::new(sort, shape), true)
}

/// What can be drawn of the grammar that some sorts reach.
pub(crate) struct Generator {
    lexicon: Rc<Lexicon>,
    /// The fewest nodes that a phrase of each category has.
    least: Vec<(&'static Category, usize)>,
    /// The forms that can be drawn, for each of those categories.
    forms: Vec<Vec<(usize, usize)>>,
    names: RefCell<FxHashMap<Sort, Rc<[Tree]>>>,
    holders: RefCell<FxHashMap<[Sort; 2], Rc<[Holder]>>>,
}

impl Generator {
    pub fn of(sorts: Vec<Sort>) -> Rc<Generator> {
        GENERATORS.with_borrow_mut(|all| {
            all.entry(sorts).or_insert_with_key(|sorts| Rc::new(Generator::new(sorts))).clone()
        })
    }

    fn new(sorts: &[Sort]) -> Generator {
        let mut least = Vec::new();
        for category in sorts.iter().flat_map(|sort| reachable(*sort)) {
            least.extend((!least.contains(&(category, ENDLESS))).then_some((category, ENDLESS)));
        }
        let lexicon = match sorts {
            [only] => Lexicon::of(*only),
            _ => Rc::new(Lexicon::gather(&Vec::from_iter(least.iter().map(|(own, _)| *own)), None)),
        };
        let (forms, names, holders) = Default::default();
        let mut generator = Generator { lexicon, least, forms, names, holders };
        generator.measure();
        let forms = |(category, _): &(&'static Category, usize)| {
            let all = usable(category).map(|(number, form)| (number, generator.least_of(form)));
            let mut all = Vec::from_iter(
                all.filter(|(_, least)| *least < ENDLESS && category.parser.is_none()),
            );
            all.sort_by_key(|(number, least)| (*least, *number));
            all
        };
        generator.forms = generator.least.iter().map(forms).collect();
        generator
    }

    /// The forms that can be drawn, with their fewest nodes. The smallest come first, so that the simplest choices end a recursion.
    pub(super) fn forms(&self, category: &'static Category) -> &[(usize, usize)] {
        self.least.iter().position(|(own, _)| *own == category).map_or(&[], |at| &self.forms[at])
    }

    pub fn is_finite(&self, sort: Sort) -> bool {
        self.least_of_sort(sort) < ENDLESS
    }

    /// Whether some category has a generator of the author's, or else a parser or printer.
    pub fn is_plugged(&self) -> [bool; 2] {
        let drawn = || self.least.iter().filter(|(_, least)| *least < ENDLESS).map(|(own, _)| own);
        [
            drawn().any(|own| own.generator.is_some()),
            drawn().any(|own| own.parser.is_some() || own.printer.is_some()),
        ]
    }

    /// The fields that hold a sort, in forms that are of the sort `outer` or can stand directly in one.
    pub(super) fn holders(&self, inner: Sort, outer: Sort) -> Rc<[Holder]> {
        let all = |inner: Sort| {
            let categories =
                self.least.iter().map(|(own, _)| *own).filter(|own| own.generator.is_none());
            let forms = categories
                .flat_map(|own| self.forms(own).iter().map(move |(number, _)| (own, *number)));
            let fields = forms.flat_map(|(own, number)| {
                (0..own.forms[number].fields.len()).map(move |at| (own, number, at))
            });
            fields.filter(move |(own, number, at)| (own.forms[*number].fields[*at].sort)() == inner)
        };
        let leads_on = |(own, ..): &Holder| {
            Sort::Category(own) == outer
                || all(Sort::Category(own)).any(|(next, ..)| Sort::Category(next) == outer)
        };
        self.holders
            .borrow_mut()
            .entry([inner, outer])
            .or_insert_with(|| all(inner).filter(leads_on).collect())
            .clone()
    }

    /// A few names, if this is a sort of names.
    pub(super) fn names(&self, sort: Sort) -> Rc<[Tree]> {
        let all = || {
            let own = if let Sort::Named(own) = sort { Some(own) } else { None };
            let names = pool(own, &self.lexicon, &["x", "y", "z", "u", "v", "w"].map(name));
            names.into_iter().filter_map(|name| Generator::named(sort, name)).collect()
        };
        self.names.borrow_mut().entry(sort).or_insert_with(all).clone()
    }

    pub(super) fn named(sort: Sort, name: Name) -> Option<Tree> {
        match sort {
            Sort::Name => Some(Tree::Name(name)),
            Sort::Named(sort) => Some(Tree::Atom(Atom::new(sort, name))),
            _ => None,
        }
    }

    /// Whether a tree fits a hole, and has only what a program may have.
    pub(crate) fn admits(&self, hole: Hole, tree: &Tree) -> bool {
        let (tree, inside) = (tree.opened(), tree.opened().inside());
        let is_own = match tree {
            Tree::Many(items) => {
                items.len() >= usize::from(hole.is_needed)
                    && (hole.shape == Shape::Many
                        || hole.shape == Shape::Optional && items.len() <= 1)
            }
            _ if hole.shape != Shape::One
                || Hole::of(tree).sort != hole.sort
                || hole.is_sealed() =>
            {
                false
            }
            Tree::Node(node, _) => {
                self.forms(node.category).iter().any(|(number, _)| *number == node.number)
            }
            Tree::Int(own) => *own >= int(0),
            Tree::Real(own) => *own >= Real::from(0.0),
            Tree::Name(own) => self.lexicon.is_name(None, own.as_str()),
            Tree::Atom(own) => {
                own.is_as_written() && self.lexicon.is_name(Some(own.sort()), own.name().as_str())
            }
            Tree::Opaque(..) | Tree::Handle(_) => false,
            Tree::Text(_) | Tree::Char(_) | Tree::Bool(_) => true,
        };
        is_own
            && inside
                .iter()
                .enumerate()
                .all(|(at, own)| crate::limits::deep(|| self.admits(hole.inner(tree, at), own)))
    }

    fn measure(&mut self) {
        for _ in 0..self.least.len() {
            for at in 0..self.least.len() {
                let category = self.least[at].0;
                self.least[at].1 = match (category.generator, category.parser) {
                    (Some(_), _) => 1,
                    (None, Some(_)) => ENDLESS,
                    (None, None) => usable(category)
                        .map(|(_, form)| self.least_of(form))
                        .min()
                        .unwrap_or(ENDLESS),
                };
            }
        }
    }

    fn least_of(&self, form: &Form) -> usize {
        let holes = (0..form.fields.len()).map(|at| Hole::of_field(form, at));
        let required = holes.filter(|hole| hole.shape == Shape::One || hole.is_needed);
        required.fold(1, |sum, hole| (sum + self.least_of_sort(hole.sort)).min(ENDLESS))
    }

    fn least_of_sort(&self, sort: Sort) -> usize {
        self.least
            .iter()
            .find(|(category, _)| sort == Sort::Category(category))
            .map_or(0, |(_, least)| *least)
    }

    /// Numbers are `signed` if they stand alone. In a phrase they are numerals, as programs write them.
    fn field(&self, random: &mut Random, hole: Hole, signed: bool) -> Tree {
        let Hole { sort, shape, is_needed } = hole;
        if shape == Shape::One {
            return self.phrase(random, sort, signed);
        }
        let most = match shape {
            _ if self.least_of_sort(sort) == ENDLESS => 0,
            Shape::Many => LONGEST_LIST,
            _ => 1,
        };
        let size = if shape == Shape::Many { random.size() / 2 } else { random.size() };
        let odds = if random.size() > 0 { 60 } else { 0 };
        let mut items = Vec::new();
        while let Some(item) = random.part("item", |random| {
            let wanted =
                (is_needed && items.is_empty()) || (items.len() < most && random.chance(odds));
            wanted.then(|| random.sized(size, |random| self.phrase(random, sort, signed)))
        }) {
            items.push(item);
        }
        Tree::Many(items.into())
    }

    pub(super) fn phrase(&self, random: &mut Random, sort: Sort, signed: bool) -> Tree {
        match sort {
            Sort::Int => {
                let magnitude = random.magnitude(if signed { 20 } else { 8 });
                Tree::Int(with_sign(random, magnitude, signed))
            }
            Sort::Real => {
                let magnitude = match random.weighted(&[3, 6, 1]) {
                    0 => Real::from(random.natural()),
                    1 => Real::from(random.below(1000) as f64 / 100.0),
                    _ => Real::from(random.pick(&[0.1, 2.5e3, 1e-7, 1e16, 6.02e23, 1e-300])),
                };
                Tree::Real(with_sign(random, magnitude, signed))
            }
            Sort::Bool => Tree::Bool(random.chance(50)),
            Sort::Name => Tree::Name(random.pick(&pool(None, &self.lexicon, random.names()))),
            Sort::Named(sort) => Tree::Atom(Atom::new(
                sort,
                random.pick(&pool(Some(sort), &self.lexicon, random.names())),
            )),
            Sort::Char => Tree::Char(
                random.pick(&['a', 'b', 'Z', '0', ' ', '\'', '"', '\\', '\n', 'λ', '\u{7f}']),
            ),
            Sort::Text => Tree::Text(text(random.pick(&["", "a", "b c", "\"\\\n", "é -- ü"]))),
            Sort::Category(category) => {
                random.part(category.name, |random| match category.generator {
                    Some(plugged) => plugged(random),
                    None => self.node(random, category),
                })
            }
        }
    }

    fn node(&self, random: &mut Random, category: &'static Category) -> Tree {
        let name = category.name;
        assert!(
            self.least_of_sort(Sort::Category(category)) < ENDLESS,
            "no finite `{name}` can be drawn; give its `#[syntax]` a `generator`"
        );
        let (forms, size) = (self.forms(category), random.size());
        let weight = |&(number, least): &(usize, usize)| match category.forms[number].weight {
            weight if least == forms[0].1 => weight,
            _ if least > size => 0,
            weight => weight * (1 + size.min(12) as u32 / 4),
        };
        let weights: Vec<u32> = forms.iter().map(weight).collect();
        let (number, _) = forms[random.choose(forms.len(), |source| by_weight(source, &weights))];
        let form = &category.forms[number];
        let branches =
            form.fields.iter().filter(|field| self.least_of_sort((field.sort)()) > 0).count();
        let children = random.sized(size.saturating_sub(1) / branches.max(1), |random| {
            (0..form.fields.len())
                .map(|at| self.field(random, Hole::of_field(form, at), false))
                .collect()
        });
        Tree::node(category, number, children)
    }
}

fn usable(category: &'static Category) -> impl Iterator<Item = (usize, &'static Form)> {
    category.forms.iter().enumerate().filter(|(_, form)| form.weight > 0)
}

fn with_sign<N: Neg<Output = N>>(random: &mut Random, magnitude: N, signed: bool) -> N {
    if signed && random.chance(25) { -magnitude } else { magnitude }
}
