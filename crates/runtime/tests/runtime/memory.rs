//! The allocator, on which all these tests run, and the freeing of terms.

use std::alloc::{GlobalAlloc, Layout};
use std::rc::Rc;
use strachey_runtime::Allocator;
use strachey_runtime::prelude::*;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[test]
#[allow(unsafe_code)]
fn blocks_are_aligned_and_keep_their_bytes() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut live: Vec<(*mut u8, Layout, u8)> = Vec::new();
    let holds = |block: *mut u8, size: usize, byte: u8| {
        unsafe { std::slice::from_raw_parts(block, size) }.iter().all(|it| *it == byte)
    };
    for round in 0..60_000 {
        // Long stretches of taking and of giving back make shelves run empty and overflow.
        let (size, grows) = (random.usize(1..260), round / 10_000 % 2 == 0);
        let (block, layout) = if live.is_empty() || random.u8(..10) < if grows { 9 } else { 1 } {
            let layout = Layout::from_size_align(size, 1 << random.u8(..7)).unwrap();
            if random.bool() {
                (unsafe { Allocator.alloc(layout) }, layout)
            } else {
                let block = unsafe { Allocator.alloc_zeroed(layout) };
                assert!(holds(block, size, 0));
                (block, layout)
            }
        } else {
            let (block, layout, byte) = live.swap_remove(random.usize(..live.len()));
            assert!(holds(block, layout.size(), byte));
            if random.u8(..4) > 0 {
                unsafe { Allocator.dealloc(block, layout) };
                continue;
            }
            let block = unsafe { Allocator.realloc(block, layout, size) };
            assert!(holds(block, size.min(layout.size()), byte));
            (block, Layout::from_size_align(size, layout.align()).unwrap())
        };
        assert!(block.addr().is_multiple_of(layout.align()));
        let byte = random.u8(1..);
        unsafe { block.write_bytes(byte, size) };
        live.push((block, layout, byte));
    }
}

#[test]
fn a_term_drops_its_form_once_with_its_last_handle() {
    let witness = Rc::new(());
    let first = term((7_u8, witness.clone(), [1_u128; 40]));
    let second = first.clone();
    drop(first);
    assert_eq!((second.0, Rc::strong_count(&witness), second.2), (7, 2, [1; 40]));
    drop(second);
    assert_eq!(Rc::strong_count(&witness), 1);
}
