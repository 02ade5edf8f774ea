//! Interned identifiers.

use crate::{Place, Printer, Show};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::marker::PhantomData;

/// An identifier, with the place where a program wrote it.
///
/// Equality takes constant time and ignores the place. Order is that of the text.
#[derive(Clone, Copy)]
pub struct Name {
    symbol: u32,
    start: u32,
    /// The table of symbols belongs to one thread.
    local: PhantomData<*const ()>,
}

#[derive(Default)]
struct Symbols {
    texts: Vec<&'static str>,
    numbers: FxHashMap<&'static str, u32>,
}

thread_local! {
    static SYMBOLS: RefCell<Symbols> = RefCell::default();
}

/// The name with this text, and no place.
pub fn name(text: &str) -> Name {
    let symbol = SYMBOLS.with_borrow_mut(|symbols| {
        symbols.numbers.get(text).copied().unwrap_or_else(|| {
            let (text, symbol) = (&*Box::leak(text.into()), symbols.texts.len() as u32);
            symbols.texts.push(text);
            symbols.numbers.insert(text, symbol);
            symbol
        })
    });
    Name { symbol, start: 0, local: PhantomData }
}

impl Name {
    /// The text.
    pub fn as_str(&self) -> &'static str {
        SYMBOLS.with_borrow(|symbols| symbols.texts[self.symbol as usize])
    }

    /// The same name, written at a place.
    pub fn at(self, place: Place) -> Name {
        Name { start: place.start(), ..self }
    }

    /// Where a program wrote it.
    pub fn place(&self) -> Place {
        Place::spanning(self.start, self.as_str().len())
    }

    /// A small number that equal names share, to index tables by.
    #[inline(always)]
    pub fn index(&self) -> usize {
        self.symbol as usize
    }

    /// This name, with as many primes as it takes for `taken` not to hold of it.
    pub fn fresh(mut self, taken: impl Fn(&Name) -> bool) -> Name {
        while taken(&self) {
            self = name(&format!("{self}'"));
        }
        self
    }
}

impl PartialEq for Name {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.symbol == other.symbol
    }
}

impl Eq for Name {}

impl PartialEq<str> for Name {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl std::hash::Hash for Name {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u32(self.symbol);
    }
}

impl Show for Name {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        if !names.takes(|| crate::syntax::Tree::Name(*self)) {
            names.add_word(*self);
        }
    }

    fn show(&self, out: &mut Printer) {
        out.name(self.as_str());
    }

    fn place(&self) -> Place {
        Name::place(self)
    }
}

crate::display_by_show!([] Name);
