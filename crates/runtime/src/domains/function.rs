//! Function values and their least fixed points.

use crate::limits::{Deep, guarded};
use crate::{Lift, Lifted, Printer, Show};
use std::cell::{OnceCell, RefCell};
use std::rc::{Rc, Weak};

/// A function from `A` to `B` lifted. Functions are equal only to their own clones.
pub struct Fun<A, B>(Rc<Closure<A, B>>);

type Functional<A, B> = dyn Fn(Fun<A, B>) -> Fun<A, B>;
type Closure<A, B> = dyn Fn(A) -> Lifted<Next<B>>;

/// A result, or the tail call that will give it.
pub enum Next<B> {
    /// The result.
    Done(B),
    /// The call, to be made once the caller's frame is gone.
    Call(Box<dyn FnOnce() -> Lifted<Next<B>>>),
}

/// A function value. Inside a semantic function, its tail calls take no stack.
pub fn fun<A: 'static, B: 'static>(body: impl Fn(A) -> Lifted<B> + 'static) -> Fun<A, B> {
    Fun::with_tail_calls(move |argument| body(argument).map(Next::Done))
}

/// The least fixed point of a functional.
pub fn fix<A: 'static, B: 'static>(
    functional: impl Fn(Fun<A, B>) -> Fun<A, B> + 'static,
) -> Fun<A, B> {
    let knot = Rc::new(Knot { functional: Box::new(functional), unfolded: RefCell::new(None) });
    let kept = OnceCell::new();
    Fun::with_tail_calls(move |argument| kept.get_or_init(|| knot.unfold()).tail_call(argument))
}

/// `fix F = F (fix F)`, unfolded once and then reused. The link back is weak, so that the cycle is freed.
struct Knot<A, B> {
    functional: Box<Functional<A, B>>,
    unfolded: RefCell<Option<Weak<Closure<A, B>>>>,
}

impl<A: 'static, B: 'static> Knot<A, B> {
    fn unfold(self: &Rc<Self>) -> Fun<A, B> {
        let alive = self.unfolded.borrow().as_ref().and_then(Weak::upgrade);
        alive.map(Fun).unwrap_or_else(|| {
            let knot = self.clone();
            let function = (self.functional)(Fun::with_tail_calls(move |argument| {
                knot.unfold().tail_call(argument)
            }));
            self.unfolded.replace(Some(Rc::downgrade(&function.0)));
            function
        })
    }
}

impl<A: 'static, B: 'static> Fun<A, B> {
    /// Applies the function.
    pub fn apply(&self, argument: impl Lift<A>) -> Lifted<B> {
        let mut next = guarded(|| (self.0)(argument.lift()))?;
        loop {
            match next {
                Next::Done(result) => return Ok(result),
                Next::Call(call) => next = guarded(call)?,
            }
        }
    }

    #[doc(hidden)]
    pub fn with_tail_calls(body: impl Fn(A) -> Lifted<Next<B>> + 'static) -> Self {
        let body = Deep::new(body);
        #[allow(clippy::redundant_closure, reason = "the closure owns the `Deep`")]
        Fun(Rc::new(move |argument| body(argument)))
    }

    #[doc(hidden)]
    pub fn tail_call(&self, argument: impl Lift<A>) -> Lifted<Next<B>> {
        let (function, argument) = (self.0.clone(), argument.lift());
        Ok(Next::Call(Box::new(move || function(argument))))
    }
}

impl<A, B> Clone for Fun<A, B> {
    fn clone(&self) -> Self {
        Fun(self.0.clone())
    }
}

impl<A, B> Show for Fun<A, B> {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        names.add_unknown();
    }

    fn show(&self, out: &mut Printer) {
        out.push(crate::Kind::Text, "<function>");
    }
}

super::compare_by!([A, B] Fun<A, B>, |this| Rc::as_ptr(&this.0).addr());
crate::display_by_show!([A, B] Fun<A, B>);
