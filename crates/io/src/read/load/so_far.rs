//! What a reader may ask about the nodes and edges that it has passed on, to judge what follows.

use foldhash::HashSet;

use super::ids::{FIRST_NAME, plain_integer};
use crate::Loader;

impl Loader<'_> {
    /// Whether a node or an edge so far has this id, which is not a plain integer.
    pub fn has_name(&self, id: &str) -> bool {
        self.ids.has_name(id) || self.waiting.has(id) && plain_integer(id).is_none()
    }

    /// The number of edges so far, and the least and greatest of their ids if all are integers.
    pub fn edges_so_far(&self) -> (u64, Option<(u64, u64)>) {
        let ids = || self.edges.sources.iter().chain(&self.edges.targets).copied();
        let span = ids().min().zip(ids().max()).filter(|&(_, most)| most < FIRST_NAME);
        (self.edges.sources.len() as u64, span.map(|(least, most)| (least.into(), most.into())))
    }

    /// Whether any id so far is not a plain integer.
    pub(crate) fn has_any_name(&self) -> bool {
        self.ids.name_count() > 0 || !self.waiting.is_empty()
    }

    /// How many of these ids are plain integers that an edge has named.
    pub(crate) fn count_integer_ends(&self, ids: &[&str]) -> usize {
        let mut integers: HashSet<u32> = ids.iter().filter_map(|id| plain_integer(id)).collect();
        let ends = self.edges.sources.iter().chain(&self.edges.targets);
        ends.filter(|&&end| end < FIRST_NAME && integers.remove(&end)).count()
    }
}
