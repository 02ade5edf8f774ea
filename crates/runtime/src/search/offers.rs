//! The components that a rule offers to a relation of another `rules!`, as a list whose type names them.

use std::marker::PhantomData;

/// Says whether a call is watched, where no type argument can be written.
pub struct Watched<const WATCHED: bool>;

pub struct Offered<'a, const NAME: u64, T>(pub &'a T);

/// `At` says where in the list it is, and is inferred.
#[diagnostic::on_unimplemented(
    message = "this relation has a component that the rule cannot pass on, or keep the result of",
    label = "it needs a component of the type `{T}`",
    note = "declare the component for the rule's own relation too, or write `[name = …]` in this premise"
)]
pub trait Offers<const NAME: u64, T, At> {
    fn get(&self) -> &T;
}

pub struct Here;
pub struct Further<At>(PhantomData<At>);

#[diagnostic::do_not_recommend]
impl<const NAME: u64, T, Others> Offers<NAME, T, Here> for (Offered<'_, NAME, T>, Others) {
    #[inline(always)]
    fn get(&self) -> &T {
        self.0.0
    }
}

#[diagnostic::do_not_recommend]
impl<const NAME: u64, T, At, First, Others: Offers<NAME, T, At>> Offers<NAME, T, Further<At>>
    for (First, Others)
{
    #[inline(always)]
    fn get(&self) -> &T {
        self.1.get()
    }
}

/// A result that the rule's pattern matches whole.
pub struct Whole<'a, T>(pub &'a T);

impl<'a, T> Whole<'a, T> {
    #[inline(always)]
    pub fn output(&self) -> &'a T {
        self.0
    }
}
