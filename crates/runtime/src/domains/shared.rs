//! Handles that are compared by identity.

use crate::limits::Deep;
use crate::{Printer, Show};
use std::rc::Rc;

/// A value that equals only its own clones, so that comparing and hashing it take constant time.
/// It suits a large, fixed argument of a cached function.
pub struct Shared<T>(Rc<Deep<T>>);

/// A new handle on a value.
pub fn shared<T>(value: T) -> Shared<T> {
    Shared(Rc::new(Deep::new(value)))
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T: Default> Default for Shared<T> {
    fn default() -> Self {
        shared(T::default())
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Show> Show for Shared<T> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        if names.is_new(Rc::as_ptr(&self.0)) {
            names.of(&**self);
        }
    }

    fn show(&self, out: &mut Printer) {
        out.show(&**self);
    }
}

super::compare_by!([T] Shared<T>, |this| Rc::as_ptr(&this.0).addr());
crate::display_by_show!([T: Show] Shared<T>);
