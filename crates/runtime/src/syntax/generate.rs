//! Random phrases from a category's table.

use super::Tree;
use super::binding::Atom;
use super::grammar::{Category, Element, Form, NameSort, Shape, Slot, Sort, reachable};
use super::lexer::Lexicon;
use super::spelling::pool;
use crate::random::by_weight;
use crate::{Name, Random, Real, text};
use std::ops::Neg;
use std::rc::Rc;

const ENDLESS: usize = usize::MAX / 4;
const LONGEST_LIST: usize = 4;

pub(crate) fn generate(random: &mut Random, sort: Sort, shape: Shape) -> Tree {
    let mut generator = Generator {
        lexicon: Lexicon::of(sort),
        is_signed: !matches!(sort, Sort::Category(_)),
        least: reachable(sort).into_iter().map(|c| (c, ENDLESS)).collect(),
    };
    generator.measure();
    generator.field(random, sort, shape, false)
}

struct Generator {
    lexicon: Rc<Lexicon>,
    /// Whether numbers stand alone. In a phrase they are numerals, as programs write them.
    is_signed: bool,
    /// The fewest nodes that a phrase of each category has.
    least: Vec<(&'static Category, usize)>,
}

impl Generator {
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
        let required = slots(form.spellings[0])
            .filter(|slot| form.shape(slot) == Shape::One || slot.at_least_one);
        required.fold(1, |sum, slot| (sum + self.least_of_sort(form.sort(slot))).min(ENDLESS))
    }

    fn least_of_sort(&self, sort: Sort) -> usize {
        self.least
            .iter()
            .find(|(category, _)| sort == Sort::Category(category))
            .map_or(0, |(_, least)| *least)
    }

    fn field(&self, random: &mut Random, sort: Sort, shape: Shape, at_least_one: bool) -> Tree {
        if shape == Shape::One {
            return self.phrase(random, sort);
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
                (at_least_one && items.is_empty()) || (items.len() < most && random.chance(odds));
            wanted.then(|| random.sized(size, |random| self.phrase(random, sort)))
        }) {
            items.push(item);
        }
        Tree::Many(items.into())
    }

    fn phrase(&self, random: &mut Random, sort: Sort) -> Tree {
        match sort {
            Sort::Int => {
                let magnitude = random.magnitude(if self.is_signed { 20 } else { 8 });
                Tree::Int(self.signed(random, magnitude))
            }
            Sort::Real => {
                let magnitude = match random.weighted(&[3, 6, 1]) {
                    0 => Real::from(random.natural()),
                    1 => Real::from(random.below(1000) as f64 / 100.0),
                    _ => Real::from(random.pick(&[0.1, 2.5e3, 1e-7, 1e16, 6.02e23, 1e-300])),
                };
                Tree::Real(self.signed(random, magnitude))
            }
            Sort::Bool => Tree::Bool(random.chance(50)),
            Sort::Name => Tree::Name(self.name(random, None)),
            Sort::Named(sort) => Tree::Atom(Atom::new(sort, self.name(random, Some(sort)))),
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

    fn signed<N: Neg<Output = N>>(&self, random: &mut Random, magnitude: N) -> N {
        if self.is_signed && random.chance(25) { -magnitude } else { magnitude }
    }

    fn name(&self, random: &mut Random, sort: Option<&'static NameSort>) -> Name {
        let names = pool(sort, &self.lexicon, random.names());
        random.pick(&names)
    }

    fn node(&self, random: &mut Random, category: &'static Category) -> Tree {
        let name = category.name;
        assert!(
            self.least_of_sort(Sort::Category(category)) < ENDLESS,
            "no finite `{name}` can be drawn; give its `#[syntax]` a `generator`"
        );
        // The smallest form comes first, so that the simplest choices end the recursion.
        let mut forms: Vec<(usize, usize, &Form)> =
            usable(category).map(|(number, form)| (self.least_of(form), number, form)).collect();
        forms.retain(|(least, ..)| *least < ENDLESS);
        forms.sort_by_key(|(least, number, _)| (*least, *number));
        let (size, smallest) = (random.size(), forms[0].0);
        let weight = |&(least, _, form): &(usize, usize, &Form)| match least {
            _ if least == smallest => form.weight,
            _ if least > size => 0,
            _ => form.weight * (1 + size.min(12) as u32 / 4),
        };
        let weights: Vec<u32> = forms.iter().map(weight).collect();
        let (_, number, form) =
            forms[random.choose(forms.len(), |source| by_weight(source, &weights))];
        let branches =
            form.fields.iter().filter(|field| self.least_of_sort((field.sort)()) > 0).count();
        let children = random.sized(size.saturating_sub(1) / branches.max(1), |random| {
            let child = |(at, field): (usize, &super::grammar::Field)| {
                let at_least_one =
                    slots(form.spellings[0]).any(|slot| slot.field == at && slot.at_least_one);
                self.field(random, (field.sort)(), field.shape, at_least_one)
            };
            form.fields.iter().enumerate().map(child).collect()
        });
        Tree::node(category, number, children)
    }
}

fn usable(category: &'static Category) -> impl Iterator<Item = (usize, &'static Form)> {
    category.forms.iter().enumerate().filter(|(_, form)| form.weight > 0)
}

/// The slots outside optional parts.
fn slots(elements: &[Element]) -> impl Iterator<Item = &Slot> {
    elements
        .iter()
        .filter_map(|element| if let Element::Field(slot) = element { Some(slot) } else { None })
}
