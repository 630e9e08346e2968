//! A decoder's panic on a damaged file becomes an error, and must not also print a crash report.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, Once};

static HELD_BACK: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Runs `work`, and prints the messages of panics only if one gets this far.
pub(crate) fn reported<T>(work: impl FnOnce() -> T) -> T {
    thread_local!(static IS_WORKING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match HELD_BACK.lock() {
            Ok(mut held) if IS_WORKING.get() => held.push(info.to_string()),
            _ => usual(info),
        }));
    });
    IS_WORKING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_WORKING.set(false);
    outcome.unwrap_or_else(|payload| {
        HELD_BACK
            .lock()
            .iter()
            .flat_map(|held| held.last())
            .for_each(|message| eprintln!("fiberlift {message}"));
        panic::resume_unwind(payload)
    })
}
