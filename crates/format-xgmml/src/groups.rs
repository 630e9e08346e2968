//! Cytoscape lists an edge within a group twice: in the group's own graph, and in the outer one.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;

/// Tells the copies of an edge in several graphs from parallel edges in one.
#[derive(Default)]
pub(crate) struct Copies {
    /// The hashes of the outer edges, as long as no group has any. Most files need no more.
    outer: Vec<u64>,
    /// How often each graph lists an edge.
    listed: HashMap<(usize, u64), u32>,
    /// How often it is loaded, which is the most that any one graph lists it.
    loaded: HashMap<u64, u32>,
    pub(crate) count: u64,
}

impl Copies {
    /// Records an edge of the graph with this number, the outer one being 0.
    pub(crate) fn is_copy(&mut self, graph: usize, edge: impl Hash) -> bool {
        let edge = FixedState::default().hash_one(edge);
        if graph == 0 && self.listed.is_empty() {
            self.outer.push(edge);
            return false;
        }
        for earlier in std::mem::take(&mut self.outer) {
            self.record(0, earlier);
        }
        self.record(graph, edge)
    }

    fn record(&mut self, graph: usize, edge: u64) -> bool {
        let listed = self.listed.entry((graph, edge)).or_default();
        let loaded = self.loaded.entry(edge).or_default();
        *listed += 1;
        let is_copy = *listed <= *loaded;
        *loaded = (*loaded).max(*listed);
        self.count += u64::from(is_copy);
        is_copy
    }
}
