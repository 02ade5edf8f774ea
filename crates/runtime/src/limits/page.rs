//! What limits need of a web page's worker.
//!
//! Nothing unwinds in WebAssembly. So evaluations are numbered as they begin, and one that reaches a limit ends the
//! instance. The worker puts the same question to a new instance, in which that evaluation fails at once. It does
//! the same when the browser's own stack runs out, which the module cannot foresee.

#![allow(unsafe_code)]

use super::{Exceeded, Limit};
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::time::Duration;

#[link(wasm_import_module = "strachey")]
unsafe extern "C" {
    /// Milliseconds.
    safe fn now() -> f64;
    /// Tells the number of the innermost evaluation.
    safe fn evaluating(number: u32);
    /// Gives the question's length, and copies it if there is room.
    fn read(start: *mut u8, room: usize) -> usize;
    /// Takes the instance's last words, and throws.
    fn finish(start: *const u8, length: usize) -> !;
}

thread_local! {
    static BEGUN: Cell<u32> = const { Cell::new(0) };
    static INNERMOST: Cell<u32> = const { Cell::new(0) };
    static CUT: RefCell<Vec<(u32, Exceeded)>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone, Copy)]
pub(super) struct Instant(f64);

impl Instant {
    pub fn now() -> Self {
        Instant(now())
    }
}

impl std::ops::Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_millis((self.0 - earlier.0) as u64)
    }
}

pub(crate) fn question() -> Vec<u8> {
    // SAFETY: the worker writes no more than there is room for.
    unsafe {
        let mut bytes = vec![0; read(std::ptr::null_mut(), 0)];
        read(bytes.as_mut_ptr(), bytes.len());
        bytes
    }
}

pub(crate) fn end(words: &Value) -> ! {
    let text = words.to_string();
    // SAFETY: the worker only reads these bytes, and never enters this instance again.
    unsafe { finish(text.as_ptr(), text.len()) }
}

/// Sets the evaluations that are known to reach a limit.
pub(crate) fn replay(cut: Vec<(u32, Exceeded)>) {
    CUT.set(cut);
}

pub(super) fn memory() -> usize {
    core::arch::wasm32::memory_size(0).saturating_mul(1 << 16)
}

/// The linker puts the stack first, so that it ends at address 0.
pub(super) fn remaining_stack() -> Option<usize> {
    let marker = 0_u8;
    Some((&raw const marker).addr())
}

/// There is no other stack.
pub(super) fn on_stack<R>(_size: usize, _call: impl FnOnce() -> R) -> R {
    cut(Exceeded { limit: Limit::Stack(0), notes: Vec::new() })
}

pub(super) fn attempt<R>(evaluate: impl FnOnce() -> R) -> Result<R, Exceeded> {
    let number = BEGUN.replace(BEGUN.get() + 1);
    if let Some((_, known)) = CUT.with_borrow(|all| all.iter().find(|own| own.0 == number).cloned())
    {
        return Err(known);
    }
    let outer = INNERMOST.replace(number);
    evaluating(number);
    let result = evaluate();
    INNERMOST.set(outer);
    evaluating(outer);
    Ok(result)
}

pub(super) fn cut(exceeded: Exceeded) -> ! {
    end(&json!({"exceeded": exceeded}))
}
