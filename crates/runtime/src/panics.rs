//! Catches panics in the chapters' code, and names the chapter's line.

use crate::limits::Finally;
use crate::site::chapter_path;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// What ended a call.
pub(crate) enum Unwound {
    /// An assumption of a property does not hold.
    Vacuous,
    /// A panic, described with its place.
    Panic(String),
}

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static MESSAGE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Makes a call. A panic in it prints nothing, unless `RUST_BACKTRACE` is `full`.
pub(crate) fn catch<R>(call: impl FnOnce() -> R) -> Result<R, Unwound> {
    if cfg!(target_family = "wasm") {
        // Nothing unwinds, and the driver's own hook tells the page.
        return Ok(call());
    }
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let outer = CATCHING.replace(true);
    let _restore = Finally(|| CATCHING.set(outer));
    panic::catch_unwind(AssertUnwindSafe(call)).map_err(|payload| {
        if payload.is::<crate::Vacuous>() {
            return Unwound::Vacuous;
        }
        let unheard = || format!("the semantics panicked: {}", text_of(&*payload));
        Unwound::Panic(MESSAGE.take().unwrap_or_else(unheard))
    })
}

fn install_hook() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if CATCHING.get() {
            MESSAGE.set(Some(describe(info)));
        }
        if !CATCHING.get()
            || std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value == "full")
        {
            previous(info);
        }
    }));
}

pub(crate) fn describe(info: &panic::PanicHookInfo) -> String {
    let place = |at: &panic::Location| {
        format!(" at {}:{}:{}", chapter_path(at.file()), at.line(), at.column())
    };
    let place = info.location().map(place).unwrap_or_default();
    format!("the semantics panicked{place}: {}", text_of(info.payload()))
}

fn text_of(payload: &dyn Any) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
