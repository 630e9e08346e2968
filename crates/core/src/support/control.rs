use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use crate::Error;
use crate::support::sync::lock;

type Hook = dyn Fn() + Send + Sync;

/// How far a piece of work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, as in `writing`.
    pub stage: &'static str,
    /// The steps that are done.
    pub done: u64,
    /// All steps of this stage, if they are known.
    pub total: Option<u64>,
}

/// A handle through which long work reports its progress and is cancelled. Clones share both.
///
/// ```
/// let control = fiberlift_core::Control::watched(|progress| println!("{}", progress.done));
/// control.clone().cancel();
/// assert_eq!(control.check(), Err(fiberlift_core::Error::Cancelled));
/// ```
#[derive(Clone, Default)]
pub struct Control(Arc<Shared>);

#[derive(Default)]
struct Shared {
    is_cancelled: AtomicBool,
    watcher: Option<Box<dyn Fn(Progress) + Send + Sync>>,
    hooks: Mutex<Vec<Weak<Hook>>>,
}

impl Control {
    /// A handle whose progress goes to `watcher`, from any thread.
    pub fn watched(watcher: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Control(Arc::new(Shared { watcher: Some(Box::new(watcher)), ..Shared::default() }))
    }

    /// Makes the work end soon with [`Error::Cancelled`]. Unfinished files and child processes
    /// are gone when this returns.
    pub fn cancel(&self) {
        let hooks = lock(&self.0.hooks);
        self.0.is_cancelled.store(true, Ordering::Relaxed);
        hooks.iter().filter_map(Weak::upgrade).for_each(|hook| hook());
    }

    /// Fails once the work is cancelled.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        if self.0.is_cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Tells the watcher of progress.
    pub fn report(&self, stage: &'static str, done: u64, total: Option<u64>) {
        self.0.watcher.iter().for_each(|watcher| watcher(Progress { stage, done, total }));
    }

    /// Runs `clean_up` on cancellation, for as long as the result is kept.
    #[must_use]
    pub fn on_cancel<F: Fn() + Send + Sync + 'static>(&self, clean_up: F) -> impl Send + use<F> {
        let hook: Arc<Hook> = Arc::new(clean_up);
        let mut hooks = lock(&self.0.hooks);
        hooks.retain(|hook| hook.strong_count() > 0);
        hooks.push(Arc::downgrade(&hook));
        if self.check().is_err() {
            hook();
        }
        hook
    }
}

// A panic in a watcher or a hook leaves the flag and the list whole.
impl UnwindSafe for Control {}
impl RefUnwindSafe for Control {}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("is_cancelled", &self.0.is_cancelled).finish()
    }
}
