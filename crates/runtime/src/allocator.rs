//! The allocator that prototypes use.

#![allow(unsafe_code)]

use libmimalloc_sys::{
    mi_free, mi_malloc, mi_malloc_aligned, mi_realloc_aligned, mi_zalloc_aligned,
};
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr::null_mut;

/// mimalloc, behind a shelf of freed blocks for each small size.
///
/// Evaluation mostly frees a small block and asks for one of the same size at once. Taking it from
/// a shelf is a few instructions, which the compiler inlines. A thread that ends abandons its
/// shelves, which hold 300 KiB at most.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: strachey_runtime::Allocator = strachey_runtime::Allocator;
/// # fn main() { assert_eq!(vec![7_u8; 100].len(), 100) }
/// ```
pub struct Allocator;

/// Small blocks have a multiple of this size, and mimalloc aligns them to it.
const GRAIN: usize = 16;
const SIZES: usize = 12;
/// How many blocks a shelf holds.
const ROOM: usize = 240;

/// Free blocks of one size. Each begins with the address of the next.
struct Shelf {
    top: Cell<*mut u8>,
    room: Cell<usize>,
}

thread_local! {
    // With no destructor, this is there for as long as the thread is, and allocates nothing.
    static SHELVES: [Shelf; SIZES] =
        const { [const { Shelf { top: Cell::new(null_mut()), room: Cell::new(ROOM) } }; SIZES] };
}

/// The number of the shelf for such blocks, if they have one.
#[inline(always)]
fn shelf_for(layout: Layout) -> Option<usize> {
    let number = layout.size().wrapping_sub(1) / GRAIN;
    (number < SIZES && layout.align() <= GRAIN).then_some(number)
}

/// The size to ask mimalloc for, so that the block can later serve any request to its shelf.
#[inline(always)]
fn padded(size: usize) -> usize {
    size.next_multiple_of(GRAIN)
}

// SAFETY: every block comes from mimalloc. A small one has a padded size and is aligned to `GRAIN`, so
// it suits every layout of its shelf. A block on a shelf belongs to nobody else.
unsafe impl GlobalAlloc for Allocator {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(number) = shelf_for(layout) else {
            return unsafe { mi_malloc_aligned(layout.size(), layout.align()).cast() };
        };
        let block = SHELVES.with(|shelves| {
            let Shelf { top, room } = &shelves[number];
            let block = top.get();
            if !block.is_null() {
                top.set(unsafe { block.cast::<*mut u8>().read() });
                room.set(room.get() + 1);
            }
            block
        });
        if block.is_null() { unsafe { mi_malloc(padded(layout.size())).cast() } } else { block }
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let shelve = |number: usize| {
            SHELVES.with(|shelves| {
                let Shelf { top, room } = &shelves[number];
                let Some(left) = room.get().checked_sub(1) else { return false };
                room.set(left);
                unsafe { block.cast::<*mut u8>().write(top.replace(block)) };
                true
            })
        };
        if !shelf_for(layout).is_some_and(shelve) {
            unsafe { mi_free(block.cast()) }
        }
    }

    #[inline(always)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if shelf_for(layout).is_none() {
            return unsafe { mi_zalloc_aligned(layout.size(), layout.align()).cast() };
        }
        let block = unsafe { self.alloc(layout) };
        if !block.is_null() {
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { mi_realloc_aligned(block.cast(), padded(size), layout.align().max(GRAIN)).cast() }
    }
}
