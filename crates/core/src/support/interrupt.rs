//! Cancels work that takes no [`Control`] and returns no error, such as refinement.
//!
//! Its loops pass a [`checkpoint`] now and then, which unwinds the stack once the work is cancelled.
//! So no function ever returns half a result, and outside [`Control::interrupting`] nothing changes.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};

use crate::{Control, Error};

/// So many cheap steps take about a millisecond, which a checkpoint does not slow.
const STEPS_PER_CHECKPOINT: usize = 1 << 16;

thread_local!(static CURRENT: RefCell<Option<Control>> = const { RefCell::new(None) });

struct Interrupted;

impl Control {
    /// Runs `work`, and abandons it soon after this handle is cancelled. That reaches into
    /// colouring, verifying and the expansions that are built in memory.
    ///
    /// ```
    /// use fiberlift_core::{Control, Error, Quotient, undirected_expansion};
    ///
    /// let cubic = Quotient::from_matrix(&[[3]])?;
    /// let control = Control::default();
    /// let outcome = control.interrupting(|| {
    ///     control.cancel();
    ///     undirected_expansion(&cubic, &[100_000_000], 1)
    /// });
    /// assert_eq!(outcome.err(), Some(Error::Cancelled));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn interrupting<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        match outcome {
            Ok(result) => Ok(result),
            Err(payload) if payload.is::<Interrupted>() => Err(Error::Cancelled),
            Err(payload) => panic::resume_unwind(payload),
        }
    }
}

/// The handle that interrupts this thread's work, for the threads that help with it.
pub(crate) fn current() -> Option<Control> {
    CURRENT.with_borrow(Option::clone)
}

/// Leaves the work here if it is cancelled. A program that aborts on panic cannot, and works on.
pub(crate) fn checkpoint() {
    let is_cancelled =
        CURRENT.with_borrow(|control| control.as_ref().is_some_and(|own| own.check().is_err()));
    if is_cancelled && cfg!(panic = "unwind") {
        panic::resume_unwind(Box::new(Interrupted));
    }
}

/// A [`checkpoint`] at every so many steps of a tight loop.
#[inline]
pub(crate) fn checkpoint_at(step: usize) {
    if step.is_multiple_of(STEPS_PER_CHECKPOINT) {
        checkpoint();
    }
}
