//! The work that a search may do. It is counted and not timed, so every machine gives one result.

use std::cell::Cell;

/// The usual steps of arithmetic, which take a minute or so.
const USUAL: f64 = 1e11;
/// Once a list is full, coarser patterns are looked for as long again, and for this share more.
const AFTERWARDS: f64 = 0.02;

pub(super) struct Effort {
    spent: Cell<u64>,
    allowed: Cell<u64>,
}

impl Effort {
    pub fn new(multiple: f64) -> Self {
        Effort { spent: Cell::new(0), allowed: Cell::new((multiple * USUAL) as u64) }
    }

    pub fn spend(&self, steps: usize) {
        self.spent.set(self.spent.get().saturating_add(steps as u64));
    }

    pub fn is_spent(&self) -> bool {
        self.spent.get() > self.allowed.get()
    }

    pub fn wind_down(&self) {
        let more = (AFTERWARDS * self.allowed.get() as f64) as u64;
        let end = self.spent.get().saturating_mul(2).saturating_add(more);
        self.allowed.set(self.allowed.get().min(end));
    }
}
