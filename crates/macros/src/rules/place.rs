//! Gives generated code the place of what it comes from, so that no error of rustc's spans a whole `rules!`.

use proc_macro2::Span;
use std::cell::Cell;

thread_local! {
    static CURRENT: Cell<Option<Span>> = const { Cell::new(None) };
}

/// Until this is dropped, [`code`] and [`temporary`] have another place.
#[must_use]
pub struct Place(Option<Span>);

pub fn at(span: Span) -> Place {
    Place(CURRENT.replace(Some(Span::call_site().located_at(span))))
}

impl Drop for Place {
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

pub fn current() -> Span {
    CURRENT.get().unwrap_or_else(Span::call_site)
}

/// As `quote!`.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(crate::rules::place::current()=> $($tokens)*) };
}

/// As `format_ident!`.
macro_rules! temporary {
    ($($format:tt)*) => { syn::Ident::new(&format!($($format)*), crate::rules::place::current()) };
}

pub(crate) use {code, temporary};
