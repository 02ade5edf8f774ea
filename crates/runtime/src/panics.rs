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
    static PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Makes a call. A panic in it prints nothing, unless `RUST_BACKTRACE` is `full`.
pub(crate) fn catch<R>(call: impl FnOnce() -> R) -> Result<R, Unwound> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let outer = CATCHING.replace(true);
    let _restore = Finally(|| CATCHING.set(outer));
    panic::catch_unwind(AssertUnwindSafe(call)).map_err(|payload| {
        if payload.is::<crate::Vacuous>() {
            return Unwound::Vacuous;
        }
        let place = PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
        Unwound::Panic(format!("the semantics panicked{place}: {}", text_of(&*payload)))
    })
}

fn install_hook() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let place = |at: &panic::Location| {
            format!("{}:{}:{}", chapter_path(at.file()), at.line(), at.column())
        };
        if CATCHING.get() {
            PLACE.set(info.location().map(place));
        }
        if !CATCHING.get()
            || std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value == "full")
        {
            previous(info);
        }
    }));
}

fn text_of(payload: &dyn Any) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
