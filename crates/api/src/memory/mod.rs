//! Refuses work that will not fit in memory, before the system ends the process for it.
//!
//! Each stage of a job asks for what it will take on top of all that is held by then, and that
//! is compared with what is free at that moment.

pub(crate) mod costs;
mod free;

use std::ops::{Add, Mul};

use fiberlift_core::limits::FREE_MEMORY;
use fiberlift_io::{MemoryGuard, Pending, bytes};

/// Less than this is not worth a look at the system, which costs as much as a small job.
const HARMLESS: u64 = 4 << 20;

/// The bytes that a stage takes at its peak.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cost {
    per_node: u64,
    per_edge: u64,
}

impl Cost {
    pub(crate) fn of(self, nodes: u64, edges: u64) -> u64 {
        nodes.saturating_mul(self.per_node).saturating_add(edges.saturating_mul(self.per_edge))
    }

    /// This cost where it applies, and else none.
    pub(crate) fn when(self, applies: bool) -> Self {
        if applies { self } else { Self::default() }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { per_node: self.per_node + other.per_node, per_edge: self.per_edge + other.per_edge }
    }
}

impl Mul<u64> for Cost {
    type Output = Self;

    fn mul(self, factor: u64) -> Self {
        Self { per_node: self.per_node * factor, per_edge: self.per_edge * factor }
    }
}

/// The memory that a job may take.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Budget {
    /// Whatever the system leaves.
    Free,
    /// So many bytes more than the process held at the start.
    Given { bytes: u64, held_at_start: u64 },
}

impl Budget {
    pub(crate) fn new(given: Option<u64>) -> Self {
        given.map_or(Self::Free, |bytes| Self::Given { bytes, held_at_start: free::resident() })
    }

    fn left(self) -> Option<u64> {
        match self {
            Self::Free => free::free_memory(),
            Self::Given { bytes, held_at_start } => {
                Some(bytes.saturating_sub(free::resident().saturating_sub(held_at_start)))
            }
        }
    }

    /// `stage` says what needs so many more bytes, as in `colouring`.
    pub(crate) fn require(self, stage: &str, needed: u64) -> fiberlift_io::Result<()> {
        self.require_or(stage, needed, " (an estimate; `memory` sets the limit)")
    }

    fn require_or(self, stage: &str, needed: u64, advice: &str) -> fiberlift_io::Result<()> {
        if needed < HARMLESS && matches!(self, Self::Free) {
            return Ok(());
        }
        let Some(limit) = self.left().filter(|&left| needed > left) else { return Ok(()) };
        let error = fiberlift_core::Error::TooLarge { what: FREE_MEMORY, limit };
        let place = format!("{stage} needs about {} more{advice}", bytes(needed as f64));
        Err(fiberlift_io::Error::from(error).at(place))
    }
}

impl MemoryGuard for Budget {
    fn allow(&self, pending: &Pending) -> fiberlift_io::Result<()> {
        self.require("reading", costs::reading(pending))
    }
}

/// The same guard for what a front end makes itself.
pub fn require_memory(what: &str, bytes: u64) -> crate::Result<()> {
    Ok(Budget::Free.require_or(what, bytes, "")?)
}
