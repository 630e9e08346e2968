//! A test that waits for a process, a pipe or a thread must not wait for ever.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

/// Many times what the slowest test takes on a busy machine.
const PATIENCE: Duration = Duration::from_secs(600);

/// Fails the whole run unless it is dropped in time, since a blocked thread cannot be failed alone.
pub struct Deadline {
    _alive: Sender<()>,
}

impl Deadline {
    pub fn new() -> Self {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let (alive, watched) = mpsc::channel();
        std::thread::spawn(move || {
            if watched.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                // The harness would capture what `eprintln!` prints.
                let _ = writeln!(std::io::stderr(), "{test} did not end within {PATIENCE:?}");
                std::process::exit(101);
            }
        });
        Self { _alive: alive }
    }
}
