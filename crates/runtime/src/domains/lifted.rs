//! Lifted domains, and a ⊥ that remembers why.

use crate::{Place, Printer, Show};
use std::fmt;
use std::rc::Rc;

/// A domain with ⊥ added. `?` is a strict use.
pub type Lifted<T> = Result<T, Bottom>;

/// The least element. It carries a cause and a place for the reader, but all ⊥ are equal.
#[derive(Clone, Debug)]
pub struct Bottom(Rc<Cause>);

#[derive(Clone, Debug)]
struct Cause {
    message: String,
    place: Place,
    notes: Vec<Note>,
}

/// A further line of explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// What it says.
    pub text: String,
    /// The place in a program that it speaks of, if any.
    pub place: Place,
}

impl Bottom {
    /// ⊥ with a cause and no place yet.
    #[cold]
    pub fn new(cause: impl Into<String>) -> Self {
        Bottom(Rc::new(Cause { message: cause.into(), place: Place::NONE, notes: Vec::new() }))
    }

    /// Gives it a place, unless it has one.
    #[cold]
    pub fn at(mut self, place: Place) -> Self {
        if !self.0.place.is_known() && place.is_known() {
            Rc::make_mut(&mut self.0).place = place;
        }
        self
    }

    /// Adds a line of explanation.
    pub fn note(mut self, text: impl Into<String>, place: Place) -> Self {
        Rc::make_mut(&mut self.0).notes.push(Note { text: text.into(), place });
        self
    }

    /// Why there is no meaning.
    pub fn cause(&self) -> &str {
        &self.0.message
    }

    /// The phrase at fault.
    pub fn place(&self) -> Place {
        self.0.place
    }

    /// The further explanation.
    pub fn notes(&self) -> &[Note] {
        &self.0.notes
    }

    #[cold]
    pub(crate) fn unbound(key: &dyn Show) -> Self {
        Bottom::new(format!("`{}` is not bound", key.abridged(80))).at(key.place())
    }
}

impl fmt::Display for Bottom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.place().is_known() {
            write!(f, "{}: ", self.place())?;
        }
        f.write_str(self.cause())
    }
}

impl std::error::Error for Bottom {}

impl<T: Show> Show for Lifted<T> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        self.iter().for_each(|value| _ = names.of(value));
    }

    fn show(&self, out: &mut Printer) {
        match self {
            Ok(value) => out.show(value),
            Err(_) => out.symbol("⊥"),
        };
    }
}

super::compare_by!([] Bottom, |_this| 0_u8);
