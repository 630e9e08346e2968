//! What happens when the system has no more memory to give. Rust itself would abort.

use std::cell::Cell;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Room for a handler to start a thread, remove files and word a message. It is never touched, so
/// it takes only addresses.
const RESERVE_BYTES: usize = 8 << 20;

static HANDLER: OnceLock<extern "C" fn(usize)> = OnceLock::new();
static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());

thread_local!(static IS_HANDLING: Cell<bool> = const { Cell::new(false) });

/// Has `handler` called with the size of any block that cannot be had, and sets some memory aside
/// for it. If it returns, the allocation fails as usual. Only the first handler is kept.
///
/// An allocator must not unwind, and a function of this kind cannot.
pub fn on_failure(handler: extern "C" fn(usize)) {
    HANDLER.get_or_init(|| handler);
    IS_HANDLING.set(true);
    // Without the reserve, the handler just has less of a chance.
    let _ = RESERVE.lock().unwrap_or_else(PoisonError::into_inner).try_reserve(RESERVE_BYTES);
    IS_HANDLING.set(false);
}

#[cold]
pub(crate) fn report(size: usize) {
    let Some(handler) = HANDLER.get() else { return };
    if IS_HANDLING.replace(true) {
        return;
    }
    *RESERVE.lock().unwrap_or_else(PoisonError::into_inner) = Vec::new();
    handler(size);
    IS_HANDLING.set(false);
}
