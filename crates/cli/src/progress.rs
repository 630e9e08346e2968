use std::sync::Mutex;
use std::time::{Duration, Instant};

use fiberlift_api::Progress;
use fiberlift_core::lock;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);

/// A progress bar that appears once a run has taken a while, if standard error is a terminal.
pub(crate) struct Bar {
    start: Instant,
    shown: Mutex<Option<(&'static str, ProgressBar)>>,
}

impl Bar {
    pub(crate) fn new() -> Self {
        Self { start: Instant::now(), shown: Mutex::default() }
    }

    pub(crate) fn show(&self, Progress { stage, done, total, .. }: Progress) {
        if self.start.elapsed() < PATIENCE {
            return;
        }
        let mut shown = lock(&self.shown);
        shown.take_if(|(earlier, _)| *earlier != stage);
        let (_, bar) = shown.get_or_insert_with(|| {
            let template = if total.is_some() {
                "{msg} {bar:40} {percent}%, {eta} left"
            } else {
                "{spinner} {msg}: step {pos}, {elapsed}"
            };
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr());
            (stage, bar.with_style(style).with_message(stage).with_position(done))
        });
        bar.set_position(done);
    }

    /// A bar clears its line when it is dropped.
    pub(crate) fn clear(&self) {
        lock(&self.shown).take();
    }
}
