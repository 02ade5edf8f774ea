//! The conversions that mathematics leaves unsaid.

use crate::{Int, Name, Shared, Term, Text};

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
    [] i64 => Int, |number| crate::int(number);
    [] i32 => Int, |number| number.into();
    [] usize => Int, |number| number.into();
    [] &str => Name, |text| crate::name(text);
    [] &str => Text, |text| crate::text(text);
}
