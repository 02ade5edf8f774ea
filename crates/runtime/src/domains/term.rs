//! Shared handles on trees.

use super::counted::Counted;
use crate::limits::{deep, has_room};
use crate::syntax::binding::{Names, Summary};
use crate::syntax::context::Finding;
use crate::{Place, Printer, Show};
use rustc_hash::FxHasher;
use std::cell::{Cell, OnceCell, RefCell};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A phrase or other tree, with the place where a program wrote it.
///
/// Cloning takes constant time. So does comparing or hashing a term a second time, which keeps
/// terms with much sharing cheap. The place plays no part in either.
pub struct Term<T>(Counted<TermCell<T>>);

/// The fields that are used most come first, to share a cache line with the count.
#[repr(C)]
struct TermCell<T> {
    /// The structural hash, or 0 until it is needed.
    hash: Cell<u64>,
    form: T,
    place: Place,
    /// Terms that were found equal get the same number here, which is never 0.
    class: Cell<u64>,
    notes: OnceCell<Box<Notes>>,
}

/// What has been found out about a term.
#[doc(hidden)]
#[derive(Default)]
pub struct Notes {
    pub(crate) summary: OnceCell<Rc<Summary>>,
    pub(crate) findings: RefCell<Vec<Finding>>,
}

thread_local! {
    static LAST_CLASS: Cell<u64> = const { Cell::new(0) };
}

/// Hashes a form twice at once: all of it, and what is left without its numbers, strings and subterms.
#[derive(Default)]
struct Digest {
    whole: FxHasher,
    kind: FxHasher,
}

impl Hasher for Digest {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        self.whole.write(bytes);
    }

    #[inline(always)]
    fn write_u64(&mut self, number: u64) {
        self.whole.write_u64(number);
    }

    /// A name.
    #[inline(always)]
    fn write_u32(&mut self, number: u32) {
        self.whole.write_u32(number);
        self.kind.write_u32(number);
    }

    /// A constructor or a length.
    #[inline(always)]
    fn write_usize(&mut self, number: usize) {
        self.whole.write_usize(number);
        self.kind.write_usize(number);
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        // Each bit that is kept must depend on all, or the hashes in a deep term soon repeat.
        let product = u128::from(self.whole.finish()) * 0x9e37_79b9_7f4a_7c15;
        let (whole, never_zero) = ((product >> 64) as u64 ^ product as u64, 1 << 31);
        whole & !0xff | self.kind.finish() & 0xff | never_zero
    }
}

/// A term with no place.
#[inline(always)]
pub fn term<T>(form: T) -> Term<T> {
    Term::at(Place::NONE, form)
}

impl<T> Term<T> {
    /// A term with a place.
    #[inline(always)]
    pub fn at(place: Place, form: T) -> Self {
        Term(Counted::new(TermCell {
            form,
            place,
            hash: Cell::new(0),
            class: Cell::new(0),
            notes: OnceCell::new(),
        }))
    }

    /// What the handle holds, to be matched.
    #[inline(always)]
    pub fn form(&self) -> &T {
        &self.0.form
    }

    /// Where a program wrote it.
    #[inline]
    pub fn place(&self) -> Place {
        self.0.place
    }

    /// Whether the two are one handle, and not merely equal.
    #[inline(always)]
    pub fn is_same(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }

    pub(crate) fn notes(&self) -> &Notes {
        self.0.notes.get_or_init(Box::default)
    }

    /// Stands for a cached function, with its other arguments, that is known to leave this term as it is.
    #[inline(always)]
    pub(crate) fn mark(&self) -> &Cell<u32> {
        self.0.spare()
    }

    /// The structural hash. Its lowest byte depends only on the outermost constructor and its names.
    #[inline(always)]
    pub(crate) fn digest(&self) -> u64
    where
        T: Hash,
    {
        match self.0.hash.get() {
            0 => self.find_digest(),
            known => known,
        }
    }

    /// The same, with no call for the outermost form.
    #[inline(always)]
    pub(crate) fn digest_here(&self) -> u64
    where
        T: Hash,
    {
        if self.0.hash.get() == 0 {
            let mut hasher = Digest::default();
            self.form().hash(&mut hasher);
            self.0.hash.set(hasher.finish());
        }
        self.0.hash.get()
    }

    #[inline(never)]
    fn find_digest(&self) -> u64
    where
        T: Hash,
    {
        if !has_room() {
            return deep(|| self.find_digest());
        }
        self.digest_here()
    }

    #[inline(never)]
    fn has_equal_form(&self, other: &Self) -> bool
    where
        T: PartialEq,
    {
        if self.known_equal(other) {
            return true;
        }
        let equal = deep(|| self.form() == other.form());
        if equal {
            self.remember_equal(other);
        }
        equal
    }

    #[inline]
    fn known_equal(&self, other: &Self) -> bool {
        self.is_same(other) || (self.0.class.get() != 0 && self.0.class == other.0.class)
    }

    fn remember_equal(&self, other: &Self) {
        let class = match (self.0.class.get(), other.0.class.get()) {
            (0, 0) => {
                LAST_CLASS.set(LAST_CLASS.get() + 1);
                LAST_CLASS.get()
            }
            (0, class) | (class, 0) => class,
            (a, b) => a.min(b),
        };
        self.0.class.set(class);
        other.0.class.set(class);
    }
}

impl<T> Clone for Term<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Term(self.0.clone())
    }
}

impl<T> std::ops::Deref for Term<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.form()
    }
}

impl<T> From<T> for Term<T> {
    fn from(form: T) -> Self {
        term(form)
    }
}

impl<T: PartialEq> PartialEq for Term<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.0.hash.get(), other.0.hash.get());
        self.is_same(other) || ((a == b || a == 0 || b == 0) && self.has_equal_form(other))
    }
}

impl<T: Eq> Eq for Term<T> {}

impl<T: Ord> PartialOrd for Term<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ord> Ord for Term<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.known_equal(other) {
            return Ordering::Equal;
        }
        let order = deep(|| self.form().cmp(other.form()));
        if order.is_eq() {
            self.remember_equal(other);
        }
        order
    }
}

impl<T: Hash> Hash for Term<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl<T: Show> Show for Term<T> {
    fn show(&self, out: &mut Printer) {
        out.show(self.form());
    }

    fn place(&self) -> Place {
        self.0.place
    }

    fn level(&self) -> u8 {
        self.form().level()
    }

    fn __names(&self, names: &mut Names) {
        match self.0.notes.get().and_then(|notes| notes.summary.get()) {
            _ if names.wants_phrases() => _ = names.of(self.form()),
            Some(known) => names.add_all(known),
            None if names.is_new(&raw const self.0.hash) => _ = names.of(self.form()),
            None => {}
        }
    }
}

crate::display_by_show!([T: Show] Term<T>);
