//! How often a list of edges holds both directions of a pair.

use crate::Graph;

/// A sample of so many edges tells a share of nine in ten from one of seven in ten.
const SAMPLE: usize = 128;
const LEAST_IN_SAMPLE: f64 = 0.7;

impl Graph {
    /// The edges that have a partner, and all edges but the loops. A directed edge's partner is its
    /// reverse, and an undirected edge's a repeat of it. `None` where a sample shows that many lack one.
    #[doc(hidden)]
    pub fn paired_edges(&self) -> Option<(u64, u64)> {
        let rows = &self.stored;
        let step = rows.sources.len().div_ceil(SAMPLE).max(1);
        let target_of =
            |edge: usize| rows.starts.partition_point(|&start| start as usize <= edge) - 1;
        let sample = (0..rows.sources.len()).step_by(step).map(|edge| (target_of(edge), edge));
        let (paired, all) = self.count_paired(sample);
        if (paired as f64) < LEAST_IN_SAMPLE * all as f64 {
            return None;
        }
        let edges = (0..rows.nodes()).flat_map(|node| rows.row(node).map(move |edge| (node, edge)));
        Some(self.count_paired(edges))
    }

    fn count_paired(&self, edges: impl Iterator<Item = (usize, usize)>) -> (u64, u64) {
        let rows = &self.stored;
        let (mut paired, mut all) = (0, 0);
        for (target, edge) in edges {
            let source = rows.sources[edge] as usize;
            if source == target {
                continue;
            }
            let (row, end) = if self.is_directed() { (source, target) } else { (target, source) };
            let parents = rows.parents(row);
            let first =
                rows.row(row).start + parents.partition_point(|&parent| (parent as usize) < end);
            let mut alike =
                (first..rows.row(row).end).take_while(|&other| rows.sources[other] as usize == end);
            all += 1;
            paired +=
                u64::from(alike.any(|other| other != edge && rows.kind(other) == rows.kind(edge)));
        }
        (paired, all)
    }
}
