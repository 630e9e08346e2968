use crate::model::inputs::Inputs;
use crate::support::disjoint_sets::DisjointSets;

/// How well a network hangs together. For an undirected network the two are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connectivity {
    /// Any two nodes are joined by a path if directions are ignored.
    Weak,
    /// There is a directed path from every node to every other.
    Strong,
}

impl Inputs {
    /// Two nodes with no path from the first to the second, if there are any.
    pub(crate) fn separated_pair(&self, connectivity: Connectivity) -> Option<(usize, usize)> {
        if connectivity == Connectivity::Strong {
            let cannot_reach_first = self.first_non_ancestor().map(|node| (node, 0));
            return cannot_reach_first
                .or_else(|| self.transposed().first_non_ancestor().map(|node| (0, node)));
        }
        let mut parts = DisjointSets::new(self.nodes());
        for node in 0..self.nodes() {
            for &parent in self.parents(node) {
                parts.join(parent, node as u32);
            }
        }
        (1..self.nodes()).find(|&node| !parts.together(0, node as u32)).map(|node| (0, node))
    }

    /// The first node without a path to node 0.
    fn first_non_ancestor(&self) -> Option<usize> {
        let mut seen = vec![false; self.nodes()];
        seen[0] = true;
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            let fresh = |&&parent: &&u32| !std::mem::replace(&mut seen[parent as usize], true);
            pending.extend(self.parents(node as usize).iter().filter(fresh));
        }
        seen.iter().position(|&seen| !seen)
    }
}
