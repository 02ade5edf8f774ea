//! Random phrases from a category's table.

use super::Tree;
use super::grammar::{Category, Element, Form, Shape, Slot, Sort, reachable};
use super::lexer::Lexicon;
use crate::random::by_weight;
use crate::{Random, text};
use std::rc::Rc;

const ENDLESS: usize = usize::MAX / 4;
const LONGEST_LIST: usize = 4;

pub(crate) fn generate(random: &mut Random, sort: Sort, shape: Shape) -> Tree {
    if (sort, shape) == (Sort::Int, Shape::One) {
        let magnitude = random.natural();
        return Tree::Int(if random.chance(25) { -magnitude } else { magnitude });
    }
    let mut generator = Generator {
        lexicon: Lexicon::of(sort),
        least: reachable(sort).into_iter().map(|c| (c, ENDLESS)).collect(),
    };
    generator.measure();
    generator.field(random, sort, shape, false)
}

struct Generator {
    lexicon: Rc<Lexicon>,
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
            Sort::Int => Tree::Int(random.natural()),
            Sort::Bool => Tree::Bool(random.chance(50)),
            Sort::Name => {
                Tree::Name(random.name().fresh(|name| self.lexicon.is_reserved(name.as_str())))
            }
            Sort::Named(sort) => Tree::Atom(super::binding::Atom::new(
                sort,
                random.name().fresh(|name| self.lexicon.is_reserved(name.as_str())),
            )),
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
