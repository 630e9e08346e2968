//! On SIGINT, SIGTERM or SIGHUP, the work is cancelled, which discards unfinished files, before the process ends.

use std::sync::Mutex;

use fiberlift_api::Control;
use fiberlift_core::lock;

static WATCHED: Mutex<Vec<Control>> = Mutex::new(Vec::new());

/// Keeps a run under watch.
pub(crate) struct Watch;

impl Watch {
    pub(crate) fn new(control: Control) -> Self {
        lock(&WATCHED).push(control);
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

/// Cancels every run, and keeps each from returning. The caller must end the process.
pub(crate) fn cancel_for_good() {
    let runs = lock(&WATCHED);
    runs.iter().for_each(Control::cancel);
    std::mem::forget(runs);
}

#[cfg(unix)]
fn listen() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    // With SIGXFSZ caught, a file past `ulimit -f` fails like one on a full disk.
    let caught =
        [SIGINT, SIGTERM, SIGHUP, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    let wait = move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            cancel_for_good();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}

/// A shell has its background jobs ignore SIGINT, as nohup does SIGHUP, and that must hold. Only Linux tells of it
/// without `unsafe`.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
