//! Progress in thousandths, so that a watcher is not called for every step.

use fiberlift_core::Control;

const PARTS: u64 = 1000;

pub(crate) struct Meter<'a> {
    control: &'a Control,
    stage: &'static str,
    reported: Option<u64>,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control, stage: &'static str) -> Self {
        Meter { control, stage, reported: None }
    }

    pub fn show(&mut self, share: f64) {
        let done = PARTS.min((share * PARTS as f64) as u64);
        if self.reported.replace(done) != Some(done) {
            self.control.report(self.stage, done, Some(PARTS));
        }
    }
}
