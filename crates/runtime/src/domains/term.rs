//! Shared handles on trees.

use crate::limits::{Deep, deep};
use crate::{Place, Printer, Show};
use std::cell::Cell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A phrase or other tree, with the place where a program wrote it.
///
/// Cloning takes constant time. So does comparing or hashing a term a second time, which keeps
/// terms with much sharing cheap. The place plays no part in either.
pub struct Term<T>(Rc<Node<T>>);

struct Node<T> {
    form: Deep<T>,
    place: Place,
    /// The structural hash, or 0 until it is needed.
    hash: Cell<u64>,
    /// Terms that were found equal get the same number here, which is never 0.
    class: Cell<u64>,
}

thread_local! {
    static LAST_CLASS: Cell<u64> = const { Cell::new(0) };
}

/// A term with no place.
#[inline]
pub fn term<T>(form: T) -> Term<T> {
    Term::at(Place::NONE, form)
}

impl<T> Term<T> {
    /// A term with a place.
    #[inline]
    pub fn at(place: Place, form: T) -> Self {
        Term(Rc::new(Node {
            form: Deep::new(form),
            place,
            hash: Cell::new(0),
            class: Cell::new(0),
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
        Rc::ptr_eq(&self.0, &other.0)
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
        if self.known_equal(other) {
            return true;
        }
        let (a, b) = (self.0.hash.get(), other.0.hash.get());
        let equal = (a == b || a == 0 || b == 0) && deep(|| self.form() == other.form());
        if equal {
            self.remember_equal(other);
        }
        equal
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
        if self.0.hash.get() == 0 {
            let mut hasher = rustc_hash::FxHasher::default();
            deep(|| self.form().hash(&mut hasher));
            self.0.hash.set(hasher.finish().max(1));
        }
        state.write_u64(self.0.hash.get());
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
}

crate::display_by_show!([T: Show] Term<T>);
