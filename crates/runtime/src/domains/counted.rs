//! The reference-counted pointer under a term.

#![allow(unsafe_code)]

use crate::limits::deep;
use std::alloc::{Layout, alloc, handle_alloc_error};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

/// Like `Rc`, but it has no weak count, it builds the value in place, and dropping a long chain
/// cannot overflow the stack. `Rc::new` builds on the stack and then copies, which stalls the processor.
pub struct Counted<T>(NonNull<Allocation<T>>, PhantomData<Allocation<T>>);

type Word = MaybeUninit<usize>;

#[repr(C, align(8))]
struct Allocation<T> {
    count: Cell<u32>,
    /// For the owner's use. It lies in what would be padding.
    spare: Cell<u32>,
    value: T,
}

impl<T> Counted<T> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        let new = MaybeUninit::new(Allocation { count: Cell::new(1), spare: Cell::new(0), value });
        let layout = Layout::new::<Allocation<T>>();
        // SAFETY: the counts give the layout a size.
        let block = NonNull::new(unsafe { alloc(layout) }.cast::<Word>());
        let block = block.unwrap_or_else(|| handle_alloc_error(layout));
        // The value's words were just written one by one, and reading two at once would stall the
        // processor. Volatile writes keep the compiler from pairing them.
        for at in 0..size_of::<Allocation<T>>() / size_of::<Word>() {
            // SAFETY: both sides have a block's layout, which is a whole number of aligned words.
            unsafe { block.add(at).write_volatile(new.as_ptr().cast::<Word>().add(at).read()) };
        }
        Counted(block.cast(), PhantomData)
    }

    #[inline(always)]
    fn block(&self) -> &Allocation<T> {
        // SAFETY: the block lives while this pointer counts, and is never borrowed mutably.
        unsafe { self.0.as_ref() }
    }

    /// A number beside the value, which is 0 at first.
    #[inline(always)]
    pub fn spare(&self) -> &Cell<u32> {
        &self.block().spare
    }

    #[inline(always)]
    pub fn is_same(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> std::ops::Deref for Counted<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.block().value
    }
}

impl<T> Clone for Counted<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        let count = self.block().count.get().wrapping_add(1);
        self.block().count.set(count);
        // So many pointers take 32 GiB, far beyond the limit on memory.
        if count == 0 {
            std::process::abort();
        }
        Counted(self.0, PhantomData)
    }
}

impl<T> Drop for Counted<T> {
    #[inline(always)]
    fn drop(&mut self) {
        let count = self.block().count.get() - 1;
        self.block().count.set(count);
        if count == 0 {
            // SAFETY: this was the last pointer to the block.
            unsafe { free(self.0) }
        }
    }
}

/// As a C function it cannot unwind, so its callers need no code for that.
///
/// # Safety
///
/// The block must come from [`Counted::new`], and never be used again.
#[inline(never)]
unsafe extern "C" fn free<T>(block: NonNull<Allocation<T>>) {
    // SAFETY: a `Box` has the same allocator and layout.
    deep(move || drop(unsafe { Box::from_raw(block.as_ptr()) }));
}
