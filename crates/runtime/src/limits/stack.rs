//! A stack that grows in segments.

use super::{Finally, Limit, Limits, RUN, exceed, host, step};
use std::cell::Cell;
use std::mem::ManuallyDrop;

/// Stack kept free for code that does not check.
const RED_ZONE: usize = 256 << 10;
/// Large, because each crossing into a new segment maps fresh memory.
const SEGMENT: usize = 256 << 20;

thread_local! {
    /// The lowest safe stack address. The first check on a thread fails, and finds the true one.
    static FLOOR: Cell<usize> = const { Cell::new(usize::MAX) };
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
}

/// Reads the register where it can, since taking a local's address keeps the compiler from making tail calls.
#[inline(always)]
#[allow(unsafe_code)]
fn stack_pointer() -> usize {
    let pointer: usize;
    // SAFETY: each instruction only copies the stack pointer into its output.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        let marker = std::mem::MaybeUninit::<u8>::uninit();
        pointer = (&raw const marker).addr();
    }
    pointer
}

/// Whether there is stack for another call. If not, make the call through [`grow`].
#[inline(always)]
pub fn has_room() -> bool {
    stack_pointer() > FLOOR.get()
}

/// Makes a call for which there is [no room](has_room) on a new segment, within the limit on depth.
#[cold]
#[inline(never)]
pub fn grow<R>(call: impl FnOnce() -> R) -> R {
    let limit = RUN.get().map_or(Limits::default().stack, |run| run.limits.stack);
    if SEGMENTS.get() >= limit.div_ceil(SEGMENT).max(1) {
        exceed(Limit::Stack(limit));
    }
    grow_freely(call)
}

/// Makes a call that follows the structure of an existing value, however deep. It is never cut short.
#[inline(always)]
pub fn deep<R>(call: impl FnOnce() -> R) -> R {
    if has_room() { call() } else { grow_freely(call) }
}

/// Counts a step and makes a call, within the limits.
#[inline(always)]
pub fn guarded<R>(call: impl FnOnce() -> R) -> R {
    step();
    if has_room() { call() } else { grow(call) }
}

/// Makes a call on a segment of ours, so that an evaluation does not begin near the end of the thread's own stack.
pub(super) fn roomy<R>(call: impl FnOnce() -> R) -> R {
    if SEGMENTS.get() == 0 && !cfg!(target_family = "wasm") { new_segment(call) } else { call() }
}

#[cold]
#[inline(never)]
fn grow_freely<R>(call: impl FnOnce() -> R) -> R {
    // Only a floor that was unknown is worth a second look. The caller's frame may be gone after a
    // tail call, and if that made room here, `call` would find none and come back for ever.
    if FLOOR.get() == usize::MAX {
        find_floor();
        if has_room() {
            return call();
        }
    }
    new_segment(call)
}

fn find_floor() {
    let end = host::remaining_stack().map(|left| stack_pointer().saturating_sub(left));
    FLOOR.set(end.map_or(usize::MAX - 1, |end| end + RED_ZONE));
}

fn new_segment<R>(call: impl FnOnce() -> R) -> R {
    let (floor, segments) = (FLOOR.get(), SEGMENTS.replace(SEGMENTS.get() + 1));
    let _restore = Finally(|| {
        FLOOR.set(floor);
        SEGMENTS.set(segments);
    });
    host::on_stack(SEGMENT, || {
        FLOOR.set(stack_pointer().saturating_sub(SEGMENT) + RED_ZONE);
        #[cfg(target_os = "linux")]
        prefer_large_pages(FLOOR.get()..stack_pointer());
        call()
    })
}

/// Deep recursion would otherwise fault on every 4 KiB. The top of the stack is left out, so a short run stays small.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_large_pages(stack: std::ops::Range<usize>) {
    const LARGE: usize = 2 << 20;
    let start = stack.start.next_multiple_of(LARGE);
    let length = stack.end.saturating_sub(start + LARGE / 2) / LARGE * LARGE;
    // SAFETY: the range lies within this stack's mapping, and the advice changes none of its contents.
    unsafe { libc::madvise(std::ptr::without_provenance_mut(start), length, libc::MADV_HUGEPAGE) };
}

/// A value that is dropped through [`deep`], so that a long chain of handles cannot overflow the stack.
#[derive(Clone)]
pub(crate) struct Deep<T>(ManuallyDrop<T>);

impl<T> Deep<T> {
    pub const fn new(value: T) -> Self {
        Deep(ManuallyDrop::new(value))
    }
}

impl<T> std::ops::Deref for Deep<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Drop for Deep<T> {
    #[inline]
    #[allow(unsafe_code)]
    fn drop(&mut self) {
        // SAFETY: the value is dropped once, here, and `self` is not used afterwards.
        deep(|| unsafe { ManuallyDrop::drop(&mut self.0) })
    }
}

/// Does work that calls [`Limits::run`] many times. Each outermost call would map a stack of its own.
pub(crate) fn on_large_stack<R>(work: impl FnOnce() -> R) -> R {
    let unbounded = Limits { steps: u64::MAX, time: None, memory: usize::MAX, ..Limits::default() };
    unbounded.run(work).unwrap_or_else(|exceeded| exceed(exceeded.limit))
}
