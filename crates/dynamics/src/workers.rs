//! Threads that stay alive through a run, since a stage is too short to start new ones for.

use std::sync::Mutex;

use fiberlift_core::lock;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// A stage with fewer nodes and edges than this for each thread is not worth sharing.
pub(crate) const WORK_PER_THREAD: usize = 50_000;
const MOST_THREADS: usize = 256;

/// The calling thread and its helpers, each with memory of its own.
pub(crate) struct Workers<Memory> {
    helpers: Option<ThreadPool>,
    memories: Vec<Memory>,
}

impl<Memory: Default + Send> Workers<Memory> {
    /// If helpers cannot start, the calling thread does all the work.
    pub fn new(threads: usize) -> Self {
        let threads = threads.clamp(1, MOST_THREADS);
        let start = || ThreadPoolBuilder::new().num_threads(threads - 1).build().ok();
        Workers {
            helpers: (threads > 1).then(start).flatten(),
            memories: (0..threads).map(|_| Memory::default()).collect(),
        }
    }

    /// As many of `threads` as stages of this much work keep busy.
    pub fn for_work(threads: usize, work: usize) -> Self {
        Workers::new(threads.min(work / WORK_PER_THREAD))
    }

    /// The calling thread's memory.
    pub fn memory(&mut self) -> &mut Memory {
        &mut self.memories[0]
    }

    /// Runs `work` on every item, in no fixed order.
    #[inline]
    pub fn for_each<T>(
        &mut self,
        items: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(T, &mut Memory) + Sync,
    ) {
        let (own, others) = self.memories.split_at_mut(1);
        let Some(helpers) = self.helpers.as_ref().filter(|_| items.len() > 1) else {
            return items.for_each(|item| work(item, &mut own[0]));
        };
        let items = Mutex::new(items);
        let next = || lock(&items).next();
        let drain: &(dyn Fn(&mut Memory) + Sync) =
            &|memory| std::iter::from_fn(next).for_each(|item| work(item, memory));
        helpers.in_place_scope(|scope| {
            for memory in others {
                scope.spawn(move |_| drain(memory));
            }
            drain(&mut own[0]);
        });
    }
}
