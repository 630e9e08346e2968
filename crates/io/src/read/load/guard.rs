//! Asking, as a network is read, whether the rest of it will fit in memory.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::atomic::Ordering;

use fiberlift_core::limits::{FREE_MEMORY, LOADED};

use crate::{Loader, Result};

/// The guard is asked again after so many nodes and edges, which take a few megabytes.
const ROWS_PER_QUESTION: u64 = 1 << 15;

/// Knows how much memory is left.
pub trait MemoryGuard: Debug + Send + Sync + RefUnwindSafe {
    /// Fails unless there is room for the work that is pending.
    fn allow(&self, pending: &Pending) -> Result<()>;
}

/// What a loader has yet to turn into a network.
#[derive(Clone, Copy, Debug)]
pub struct Pending {
    /// The nodes that are known of.
    pub nodes: u64,
    /// The edges that are known of.
    pub edges: u64,
    /// How many of those nodes are not collected yet.
    pub announced_nodes: u64,
    /// How many of those edges are not.
    pub announced_edges: u64,
    /// Whether edges have weights.
    pub is_weighted: bool,
    /// The memory of the names and attributes so far.
    pub text_bytes: u64,
}

impl Loader<'_> {
    /// Fails if the reading is cancelled, or so many more nodes and edges would not fit.
    #[inline]
    pub fn expect(&self, nodes: u64, edges: u64) -> Result<()> {
        self.reading().control.check()?;
        let all_nodes = nodes.saturating_add(self.nodes.declared.len() as u64);
        let all_edges = edges.saturating_add(self.edges.sources.len() as u64);
        if all_nodes.max(all_edges) > LOADED {
            let what = if all_edges > LOADED { "edges" } else { "nodes" };
            return Err(fiberlift_core::Error::TooLarge { what, limit: LOADED }.into());
        }
        if all_nodes + all_edges < self.next_question.load(Ordering::Relaxed) {
            return Ok(());
        }
        self.next_question.store(all_nodes + all_edges + ROWS_PER_QUESTION, Ordering::Relaxed);
        self.require_room(all_nodes.max(self.ids.name_count() as u64), nodes, edges)
    }

    /// `nodes` includes the announced ones.
    #[cold]
    pub(super) fn require_room(
        &self,
        nodes: u64,
        announced_nodes: u64,
        announced_edges: u64,
    ) -> Result<()> {
        let edges = self.edges.sources.len() as u64 + announced_edges;
        let names = self.ids.text_bytes() + self.nodes.labels.bytes();
        let pending = Pending {
            nodes,
            edges,
            announced_nodes,
            announced_edges,
            is_weighted: self.is_weighted,
            text_bytes: names + self.nodes.kept.bytes() + self.edges.kept.bytes(),
        };
        match (&self.reading().guard, self.reading().memory) {
            (Some(guard), _) => guard.allow(&pending),
            (None, Some(limit)) if roughly(&pending) > limit => {
                Err(fiberlift_core::Error::TooLarge { what: FREE_MEMORY, limit }.into())
            }
            (None, _) => Ok(()),
        }
    }
}

/// The bytes of reading and plain colouring, for callers that give a limit and no guard.
fn roughly(pending: &Pending) -> u64 {
    64 * pending.nodes + 20 * pending.edges
}
