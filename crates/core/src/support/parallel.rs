use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::interrupt::{self, checkpoint};
use crate::support::sync::lock;

/// One plain pass over so many numbers is worth a task.
pub(crate) const PIECE: usize = 1 << 18;

/// Runs `work` on every item, in no fixed order, on this thread and up to `threads - 1` others.
pub(crate) fn for_each<T>(
    threads: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
) {
    let helpers = threads.min(items.len()).saturating_sub(1);
    let items = Mutex::new(items);
    let next = || lock(&items).next();
    let drain = || {
        while let Some(item) = next() {
            checkpoint();
            work(item);
        }
    };
    // Even an empty scope of threads allocates, which small networks would feel.
    if helpers == 0 {
        drain();
    } else {
        run_on_threads(helpers, &drain);
    }
    // A helper that was interrupted has left its item undone.
    checkpoint();
}

/// Not generic, so that the code which starts threads is compiled once.
fn run_on_threads(helpers: usize, drain: &(dyn Fn() + Sync)) {
    let control = interrupt::current();
    let help = || match &control {
        Some(control) => drop(control.interrupting(drain)),
        None => drain(),
    };
    std::thread::scope(|scope| {
        // A thread that cannot start just leaves its share to the others.
        (0..helpers).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, help)));
        drain();
    });
}

/// What `work` gives for each item, in the order of the items.
pub(crate) fn map<T, R: Send>(
    threads: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<Option<R>> = (0..items.len()).map(|_| None).collect();
    for_each(threads, items.zip(&mut results), |(item, result)| *result = Some(work(item)));
    results.into_iter().flatten().collect()
}

/// Whether any item passes the test. Once one has, no further test starts.
pub(crate) fn any<T>(
    threads: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    test: impl Fn(T) -> bool + Sync,
) -> bool {
    let found = AtomicBool::new(false);
    for_each(threads, items, |item| {
        if !found.load(Ordering::Relaxed) && test(item) {
            found.store(true, Ordering::Relaxed);
        }
    });
    found.into_inner()
}
