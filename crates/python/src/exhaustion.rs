//! When an allocation fails in spite of the estimates, the job is given up and Python lives on.
//!
//! The thread that failed can neither go on nor unwind, so it sleeps for good with what it holds.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

static WAITING: AtomicUsize = AtomicUsize::new(0);
static FAILURES: AtomicUsize = AtomicUsize::new(0);

thread_local!(static IS_PYTHON: Cell<bool> = const { Cell::new(false) });

/// Kept by a thread of Python's while it waits for a job.
pub(crate) struct Watch {
    earlier_failures: usize,
}

impl Watch {
    pub(crate) fn new() -> Self {
        fiberlift_allocator::on_failure(give_up);
        IS_PYTHON.set(true);
        WAITING.fetch_add(1, Ordering::Relaxed);
        Self { earlier_failures: FAILURES.load(Ordering::Relaxed) }
    }

    /// It is not known whose thread failed, so all jobs that run at that time end.
    pub(crate) fn has_run_out(&self) -> bool {
        FAILURES.load(Ordering::Relaxed) != self.earlier_failures
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        WAITING.fetch_sub(1, Ordering::Relaxed);
    }
}

extern "C" fn give_up(_size: usize) {
    if IS_PYTHON.get() || WAITING.load(Ordering::Relaxed) == 0 {
        return;
    }
    FAILURES.fetch_add(1, Ordering::Relaxed);
    loop {
        std::thread::sleep(std::time::Duration::MAX);
    }
}
