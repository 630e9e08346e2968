//! On SIGINT or SIGTERM, unfinished files are discarded before the process ends.

use std::sync::{Mutex, PoisonError};

use fiberlift_io::Abort;

static WATCHED: Mutex<Vec<Abort>> = Mutex::new(Vec::new());

/// Keeps a batch under watch.
pub(crate) struct Watch;

impl Watch {
    pub(crate) fn new(batch: Abort) -> Self {
        WATCHED.lock().unwrap_or_else(PoisonError::into_inner).push(batch);
        #[cfg(unix)]
        {
            static LISTENING: std::sync::Once = std::sync::Once::new();
            // Without a listener, a signal still ends the run and leaves no half-written output.
            LISTENING.call_once(|| drop(listen()));
        }
        Self
    }
}

impl Drop for Watch {
    /// After a signal this waits for ever, so the process dies of the signal and not of its effects.
    fn drop(&mut self) {
        drop(WATCHED.lock());
    }
}

#[cfg(unix)]
fn listen() -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    // With SIGXFSZ caught, a file past `ulimit -f` fails like one on a full disk.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    let wait = move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let batches = WATCHED.lock().unwrap_or_else(PoisonError::into_inner);
            batches.iter().for_each(Abort::abort);
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}
