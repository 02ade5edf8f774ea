//! Borrows, clones and wraps the arguments of a function that a rule calls.
//!
//! A macro does not know the function, so rustc is asked. For `f(a)` it writes `(&…&slot.of(&a)).fit(a).get()`, where
//! `slot` has the type of the parameter. Each trait below serves one reference fewer, and the first that applies is
//! taken. The last leaves the argument to Rust's own coercions and messages.

use crate::{Lift, List};
use std::marker::PhantomData;
use std::ops::Deref;

/// A function that is called with `N` arguments.
pub struct Callee<'a, F, const N: usize>(pub &'a F);
/// A parameter.
pub struct Slot<A>(PhantomData<A>);
/// A parameter and its argument.
pub struct Pair<A, V>(PhantomData<(A, V)>);
/// An argument.
pub struct Moved<V>(V);
/// What an argument borrows.
pub struct Held<V>(V);
/// The parameter of a function that takes another number.
pub enum Unknown {}
/// `[]`
pub struct Nothing;

pub trait Takes<Slots> {
    fn slots(self) -> Slots;
}

pub trait Miscounted<Slots> {
    fn slots(self) -> Slots;
}

macro_rules! arities {
    ($($count:literal: $($ty:ident)*;)*) => {$(
        impl<F: FnOnce($($ty),*) -> R, R, $($ty),*> Takes<($(Slot<$ty>,)*)> for Callee<'_, F, $count> {
            #[inline(always)]
            fn slots(self) -> ($(Slot<$ty>,)*) {
                ($(Slot::<$ty>(PhantomData),)*)
            }
        }
        impl<F> Miscounted<($(arities!(@unknown $ty),)*)> for &Callee<'_, F, $count> {
            fn slots(self) -> ($(arities!(@unknown $ty),)*) {
                ($(<arities!(@unknown $ty)>::NEW,)*)
            }
        }
    )*};
    (@unknown $ty:ident) => { Slot<Unknown> };
}
arities!(1: A; 2: A B; 3: A B C; 4: A B C D; 5: A B C D E; 6: A B C D E G; 7: A B C D E G H; 8: A B C D E G H I;);

impl<A> Slot<A> {
    const NEW: Self = Slot(PhantomData);

    #[inline(always)]
    pub fn of<V>(self, _: &V) -> Pair<A, V> {
        Pair(PhantomData)
    }
}

impl<V> Moved<V> {
    #[inline(always)]
    pub fn get(self) -> V {
        self.0
    }
}

impl<V> Held<V> {
    #[inline(always)]
    pub fn get(&self) -> &V {
        &self.0
    }
}

macro_rules! ways {
    ($($name:ident [$($generics:tt)*] $pair:ty, |$value:ident: $from:ty| -> $to:ty { $fitted:expr })*) => {
        $(
            pub trait $name<V, Fitted> {
                fn fit(self, value: V) -> Fitted;
            }
            impl<$($generics)*> $name<$from, $to> for $pair {
                #[inline(always)]
                fn fit(self, $value: $from) -> $to {
                    $fitted
                }
            }
        )*
        pub mod ways {
            pub use super::{Unfitted as _, Miscounted as _, Takes as _, $($name as _),*};
        }
    };
}
ways! {
    Exact [A] &&&&&&&&Pair<A, A>, |value: A| -> Moved<A> { Moved(value) }
    Seen ['a, A: ?Sized, V: Deref<Target = A>] &&&&&&&Pair<&A, &'a V>, |value: &'a V| -> Moved<&'a V> { Moved(value) }
    Borrowed [V] &&&&&&Pair<&V, V>, |value: V| -> Held<V> { Held(value) }
    Sliced [A] &&&&&Pair<&[A], Vec<A>>, |value: Vec<A>| -> Held<Vec<A>> { Held(value) }
    Gathered [A: Clone] &&&&Pair<&[A], List<A>>, |value: List<A>| -> Held<Vec<A>> { Held(value.iter().cloned().collect()) }
    Converted [A, V: Lift<A>] &&&Pair<A, V>, |value: V| -> Moved<A> { Moved(value.lift()) }
    Wrapped [A, V: Lift<A>] &&Pair<&A, V>, |value: V| -> Held<A> { Held(value.lift()) }
    Listed [A, V: Lift<Vec<A>>] &Pair<&[A], V>, |value: V| -> Held<Vec<A>> { Held(value.lift()) }
}

pub trait Unfitted<V> {
    fn fit(self, value: V) -> Moved<V>;
}

impl<A, V> Unfitted<V> for Pair<A, V> {
    #[inline(always)]
    fn fit(self, value: V) -> Moved<V> {
        Moved(value)
    }
}

impl<A, V> Clone for Pair<A, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A, V> Copy for Pair<A, V> {}
