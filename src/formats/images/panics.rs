//! Keeps a panic in another crate's decoder from reaching the caller, or standard error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::damaged;
use crate::error::Result;

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `decode`, and makes an error of any panic in it.
///
/// `decode` must not use rayon: while it waited, this thread would run other work, whose panics
/// would then go unreported.
pub(super) fn contain<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch(decode).unwrap_or_else(|| Err(damaged()))
}

/// As [`contain`], for a decoder of anything. A panic gives `None`.
pub(in crate::formats) fn catch<T>(decode: impl FnOnce() -> T) -> Option<T> {
    silence_contained_panics();
    let before = IS_CONTAINED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_CONTAINED.set(before);
    result.ok()
}

/// A panic's message is printed by the process's hook, before any unwinding. This wraps that hook
/// once, and passes it every panic but those that [`contain`] is about to catch.
fn silence_contained_panics() {
    static WRAP: Once = Once::new();
    // A thread that is panicking may not change the hook, and an abort needs its explanation.
    if std::thread::panicking() || cfg!(panic = "abort") {
        return;
    }
    WRAP.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CONTAINED.get() {
                hook(panic);
            }
        }));
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn a_panic_becomes_an_error_and_later_ones_are_reported_again() {
        let error = contain::<()>(|| panic!("out of bounds")).unwrap_err();
        assert_eq!((error.kind(), IS_CONTAINED.get()), (ErrorKind::Invalid, false));
    }
}
