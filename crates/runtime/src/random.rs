//! Random values, drawn through a recorded sequence of choices.
//!
//! Every generator takes its decisions from [`Random`], and 0 is always the simplest choice. A
//! counterexample is therefore shrunk by editing its choices and generating again, which keeps
//! whatever the generator guarantees, such as that a program is well typed.

use crate::limits::guarded;
use crate::syntax::Phrase;
use crate::{Int, Map, Name, Set, int, name};
use std::ops::Range;

const NAMES: &[&str] = &["x", "y", "z"];

/// A source of choices.
#[derive(Debug)]
pub struct Random {
    /// Fresh choices come from here, unless old ones are being replayed.
    source: Option<fastrand::Rng>,
    replayed: std::vec::IntoIter<u32>,
    choices: Vec<u32>,
    spans: Vec<Span>,
    size: usize,
    names: Vec<Name>,
}

/// The choices that made one part of a value. A shrinker may put a span in place of an enclosing one with the same label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// What kind of part it is.
    pub label: &'static str,
    /// Its choices.
    pub choices: Range<usize>,
}

/// A type whose values can be drawn at random.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no random generator",
    label = "name one with `#[from(generator)]`"
)]
pub trait Arbitrary: Sized {
    /// Draws a value.
    fn arbitrary(random: &mut Random) -> Self;
}

impl Random {
    /// Fresh choices from a seed, for phrases of about `size` nodes at most.
    pub fn new(seed: u64, size: usize) -> Self {
        Random { source: Some(fastrand::Rng::with_seed(seed)), ..Random::replay(Vec::new(), size) }
    }

    /// The given choices, and then the simplest ones.
    pub fn replay(choices: Vec<u32>, size: usize) -> Self {
        let names = NAMES.iter().map(|text| name(text)).collect();
        Random {
            source: None,
            replayed: choices.into_iter(),
            choices: Vec::new(),
            spans: Vec::new(),
            size,
            names,
        }
    }

    /// The choices made so far.
    pub fn choices(&self) -> &[u32] {
        &self.choices
    }

    /// The parts made so far, each after those inside it.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// About how many nodes the value being drawn may have.
    pub fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn choose(
        &mut self,
        count: usize,
        fresh: impl FnOnce(&mut fastrand::Rng) -> usize,
    ) -> usize {
        let choice = match &mut self.source {
            Some(source) => fresh(source),
            None => self.replayed.next().unwrap_or(0) as usize,
        };
        let choice = choice.min(count.saturating_sub(1));
        self.choices.push(choice as u32);
        choice
    }

    /// A number below `count`, or 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.choose(count, |source| source.usize(..count.max(1)))
    }

    /// An index, drawn in proportion to the weights. List the simplest alternative first.
    /// Shrinking may choose an alternative whose weight is 0, so leave out those that are impossible.
    pub fn weighted(&mut self, weights: &[u32]) -> usize {
        self.choose(weights.len(), |source| by_weight(source, weights))
    }

    /// True about `percent` times in a hundred.
    pub fn chance(&mut self, percent: u32) -> bool {
        self.weighted(&[100_u32.saturating_sub(percent), percent]) == 1
    }

    /// One of the items, of which there must be some.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// A natural number, mostly small.
    pub fn natural(&mut self) -> Int {
        int(self.choose(1000, |source| {
            if source.u8(..10) == 0 { source.usize(..1000) } else { source.usize(..4) }
        }) as i64)
    }

    /// A natural number that is large about `percent` times in a hundred, and then mostly at the edge of a machine word.
    pub(crate) fn magnitude(&mut self, percent: u8) -> Int {
        const PLAIN: usize = 1 << 20;
        const WIDTHS: [u32; 4] = [31, 32, 63, 64];
        let edges = WIDTHS.len() * 3;
        let choice = self.choose(PLAIN + edges + 1, |source| match source.u8(..100) {
            share if share >= percent && source.u8(..10) > 0 => source.usize(..4),
            share if share >= percent => source.usize(..1000),
            _ => match source.u8(..10) {
                0 => (1 << [7, 8, 15, 16][source.usize(..4)]) - 1 + source.usize(..3),
                1 => source.usize(..PLAIN),
                2 => PLAIN + edges,
                _ => PLAIN + source.usize(..edges),
            },
        });
        match choice.checked_sub(PLAIN) {
            None => Int::from(choice),
            Some(edge) if edge < edges => {
                Int::from(u64::MAX >> (64 - WIDTHS[edge / 3])) + Int::from(edge % 3)
            }
            Some(_) => (0..=self.below(5))
                .fold(int(1), |high, _| high * (1 << 30) + Int::from(self.below(1 << 30))),
        }
    }

    pub(crate) fn names(&self) -> &[Name] {
        &self.names
    }

    /// A name from a small pool, so that programs reuse their variables.
    pub fn name(&mut self) -> Name {
        let at = self.below(self.names.len());
        self.names[at]
    }

    /// A value of any type that has a generator.
    pub fn any<T: Arbitrary>(&mut self) -> T {
        T::arbitrary(self)
    }

    /// Up to `most` values.
    pub fn several<T>(&mut self, most: usize, mut item: impl FnMut(&mut Random) -> T) -> Vec<T> {
        let mut items = Vec::new();
        while items.len() < most
            && let Some(next) = self.part("item", |random| random.chance(65).then(|| item(random)))
        {
            items.push(next);
        }
        items
    }

    /// Draws one part of a value, so that shrinking can remove it or lift it out.
    pub fn part<T>(&mut self, label: &'static str, draw: impl FnOnce(&mut Random) -> T) -> T {
        let start = self.choices.len();
        let value = guarded(|| draw(self));
        self.spans.push(Span { label, choices: start..self.choices.len() });
        value
    }

    /// Draws with another size.
    pub fn sized<T>(&mut self, size: usize, draw: impl FnOnce(&mut Random) -> T) -> T {
        let outer = std::mem::replace(&mut self.size, size);
        let value = draw(self);
        self.size = outer;
        value
    }

    /// Draws with another pool of names, if that is not empty.
    pub fn with_names<T>(&mut self, names: &[&str], draw: impl FnOnce(&mut Random) -> T) -> T {
        let pool = if names.is_empty() {
            self.names.clone()
        } else {
            names.iter().map(|text| name(text)).collect()
        };
        let outer = std::mem::replace(&mut self.names, pool);
        let value = draw(self);
        self.names = outer;
        value
    }
}

pub(crate) fn by_weight(source: &mut fastrand::Rng, weights: &[u32]) -> usize {
    let mut left =
        source.u64(..weights.iter().map(|weight| u64::from(*weight)).sum::<u64>().max(1));
    let falls_in =
        |weight: &u32| left.checked_sub(u64::from(*weight)).inspect(|rest| left = *rest).is_none();
    weights.iter().position(falls_in).unwrap_or(0)
}

/// Phrases, and the numbers, names, strings and lists that they hold. An integer drawn alone may be negative.
impl<T: Phrase> Arbitrary for T {
    fn arbitrary(random: &mut Random) -> Self {
        T::from_tree(&crate::syntax::generate(random, T::sort(), T::SHAPE))
    }
}

impl<K: Arbitrary + Ord + Clone, V: Arbitrary + Clone> Arbitrary for Map<K, V> {
    fn arbitrary(random: &mut Random) -> Self {
        random.several(6, |random| (random.any(), random.any())).into_iter().collect()
    }
}

impl<T: Arbitrary + Ord + Clone> Arbitrary for Set<T> {
    fn arbitrary(random: &mut Random) -> Self {
        random.several(6, T::arbitrary).into_iter().collect()
    }
}

impl<A: Arbitrary, B: Arbitrary> Arbitrary for (A, B) {
    fn arbitrary(random: &mut Random) -> Self {
        (random.any(), random.any())
    }
}
