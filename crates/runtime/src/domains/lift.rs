//! The conversions that mathematics leaves unsaid.

use crate::fitting::Nothing;
use crate::{Int, List, Name, Real, Shared, Term, Text};

/// A value that can stand where a `T` is wanted: the value itself, a reference to it, or what a handle would hold.
#[diagnostic::on_unimplemented(
    message = "expected `{T}`, found `{Self}`",
    label = "this is not a `{T}`"
)]
pub trait Lift<T> {
    /// Converts.
    fn lift(self) -> T;
}

macro_rules! lifts {
    ($([$($generics:tt)*] $from:ty => $to:ty, |$value:ident| $conversion:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Lift<$to> for $from {
            #[inline(always)]
            fn lift(self) -> $to {
                let $value = self;
                $conversion
            }
        }
    )*};
}

lifts! {
    [T] T => T, |value| value;
    [T: Clone] &T => T, |value| value.clone();
    [T] T => Term<T>, |form| crate::term(form);
    [T: Clone] &T => Term<T>, |form| crate::term(form.clone());
    [T: Clone] Term<T> => T, |term| term.form().clone();
    [T: Clone] &Term<T> => T, |term| term.form().clone();
    [T] T => Shared<T>, |value| crate::shared(value);
    [T] T => Box<T>, |value| Box::new(value);
    [T: Clone] &[T] => Vec<T>, |items| items.to_vec();
    [T: Clone] &[T] => List<T>, |items| items.iter().cloned().collect();
    [T: Clone] &Vec<T> => List<T>, |items| items.iter().cloned().collect();
    [T: Clone] &List<T> => Vec<T>, |items| items.iter().cloned().collect();
    [T] Vec<T> => Vec<Term<T>>, |items| items.into_iter().map(crate::term).collect();
    [T, U: Lift<T>] Vec<U> => List<T>, |items| items.into_iter().map(U::lift).collect();
    [T, U: Lift<T> + Clone] List<U> => Vec<T>, |items| items.iter().cloned().map(U::lift).collect();
    [T, U: Lift<T>, const N: usize] [U; N] => Vec<T>, |items| items.into_iter().map(U::lift).collect();
    [T, U: Lift<T>, const N: usize] [U; N] => List<T>, |items| items.into_iter().map(U::lift).collect();
    [T] Nothing => Vec<T>, |_none| Vec::new();
    [T] Nothing => List<T>, |_none| List::new();
    [] i64 => Int, |number| crate::int(number);
    [] i32 => Int, |number| number.into();
    [] usize => Int, |number| number.into();
    [] f64 => Real, |number| number.into();
    [] &str => Name, |text| crate::name(text);
    [] &str => Text, |text| crate::text(text);
}
