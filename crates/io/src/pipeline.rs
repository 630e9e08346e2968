//! Workers encode chunks side by side, and the chunks are appended strictly in order.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};

use fiberlift_core::lock;

use crate::{Error, Result};

/// Runs `encode` on every task and `append` on every result, in the order of the tasks.
///
/// Whichever worker finishes the oldest chunk appends it, so two cores lose nothing to a thread
/// that only writes. At most `threads + 1` chunks exist at a time, and their buffers are reused.
pub fn run<Task: Send, Scratch: Default, Chunk: Default + Send>(
    threads: usize,
    mut tasks: impl Iterator<Item = Task> + Send,
    encode: impl Fn(Task, &mut Scratch, &mut Chunk) -> Result<()> + Sync,
    mut append: impl FnMut(&mut Chunk) -> Result<()> + Send,
) -> Result<()> {
    let threads = threads.clamp(1, 1024);
    // A small file starts no more threads than it has chunks.
    let first: Vec<Task> = tasks.by_ref().take(threads).collect();
    if first.len() < 2 {
        let (mut scratch, mut chunk) = Default::default();
        return first.into_iter().chain(tasks).try_for_each(|task| {
            encode(task, &mut scratch, &mut chunk)?;
            append(&mut chunk)
        });
    }
    let helpers = 1..first.len();
    let shared = Shared {
        tasks: Mutex::new(first.into_iter().chain(tasks)),
        queue: Mutex::new(Queue {
            appended: 0,
            pending: VecDeque::new(),
            spare: Vec::new(),
            failure: None,
        }),
        progressed: Condvar::new(),
        window: threads + 1,
    };
    let append = Mutex::new(append);
    let work = || {
        let _guard = WakeOnPanic(&shared);
        let mut scratch = Scratch::default();
        while let Some((number, task, mut chunk)) = shared.take() {
            let done = encode(task, &mut scratch, &mut chunk)
                .and_then(|()| shared.deliver(number, chunk, |chunk| lock(&append)(chunk)));
            if let Err(error) = done {
                shared.fail(error);
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in helpers {
            // If the system has no thread to spare, those that run do the work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    lock(&shared.queue).failure.take().map_or(Ok(()), Err)
}

struct Shared<Tasks, Chunk> {
    /// Apart from the queue, since making a task may mean reading it.
    tasks: Mutex<Tasks>,
    queue: Mutex<Queue<Chunk>>,
    progressed: Condvar,
    window: usize,
}

struct Queue<Chunk> {
    appended: usize,
    /// One slot per chunk under way, oldest first. It is empty while a worker holds the chunk.
    pending: VecDeque<Option<Chunk>>,
    spare: Vec<Chunk>,
    failure: Option<Error>,
}

impl<Tasks: Iterator, Chunk: Default> Shared<Tasks, Chunk> {
    fn take(&self) -> Option<(usize, Tasks::Item, Chunk)> {
        let is_full =
            |queue: &mut Queue<_>| queue.pending.len() >= self.window && queue.failure.is_none();
        let mut tasks = lock(&self.tasks);
        if self.progressed.wait_while(lock(&self.queue), is_full).ok()?.failure.is_some() {
            return None;
        }
        let task = tasks.next()?;
        let mut queue = lock(&self.queue);
        let number = queue.appended + queue.pending.len();
        queue.pending.push_back(None);
        Some((number, task, queue.spare.pop().unwrap_or_default()))
    }

    fn deliver(
        &self,
        number: usize,
        chunk: Chunk,
        append: impl Fn(&mut Chunk) -> Result<()>,
    ) -> Result<()> {
        let mut queue = lock(&self.queue);
        let slot = number - queue.appended;
        queue.pending[slot] = Some(chunk);
        while let Some(mut oldest) = queue.pending.front_mut().and_then(Option::take) {
            drop(queue);
            append(&mut oldest)?;
            queue = lock(&self.queue);
            queue.pending.pop_front();
            queue.appended += 1;
            queue.spare.push(oldest);
            self.progressed.notify_all();
        }
        Ok(())
    }
}

impl<Tasks, Chunk> Shared<Tasks, Chunk> {
    fn fail(&self, error: Error) {
        lock(&self.queue).failure.get_or_insert(error);
        self.progressed.notify_all();
    }
}

/// Without this, the others would wait for ever for the chunk of an exporter that panicked.
struct WakeOnPanic<'a, Tasks, Chunk>(&'a Shared<Tasks, Chunk>);

impl<Tasks, Chunk> Drop for WakeOnPanic<'_, Tasks, Chunk> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.fail(Error::Refused("an exporter panicked".into()));
        }
    }
}
