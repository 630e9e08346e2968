//! When an allocation fails in spite of the estimates, the run ends as after any other error.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use crate::signals;

const SMALL_STACK: usize = 256 << 10;
/// Removing files takes far less, unless the thread that failed holds their lock.
const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) extern "C" fn give_up(size: usize) {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    if IS_ENDING.swap(true, Ordering::Relaxed) {
        // The thread that failed first is ending the process.
        loop {
            std::thread::sleep(PATIENCE);
        }
    }
    let (done, waiting) = mpsc::channel();
    let discard_files = move || {
        signals::cancel_for_good();
        let _ = done.send(());
    };
    if std::thread::Builder::new().stack_size(SMALL_STACK).spawn(discard_files).is_ok() {
        let _ = waiting.recv_timeout(PATIENCE);
    }
    let size = fiberlift_io::bytes(size as f64);
    let _ = writeln!(std::io::stderr(), "error: out of memory: the system refused {size} more");
    std::process::exit(2);
}
