use crate::model::inputs::{AT_ONCE, Inputs};
use crate::support::components::strong_components;
use crate::support::disjoint_sets::DisjointSets;
use crate::support::interrupt::{checkpoint, checkpoint_at};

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
            checkpoint_at(node);
            for &parent in self.parents(node) {
                parts.join(parent, node as u32);
            }
        }
        (1..self.nodes()).find(|&node| !parts.together(0, node as u32)).map(|node| (0, node))
    }

    pub(crate) fn strong_components(&self) -> Vec<u32> {
        strong_components(self.nodes(), |node| self.parents(node))
    }

    /// The first node without a path to node 0.
    fn first_non_ancestor(&self) -> Option<usize> {
        let mut seen = vec![false; self.nodes()];
        seen[0] = true;
        let (mut queue, mut done, mut end) = (vec![0; self.nodes() + 1], 0, 1);
        while done < end {
            checkpoint();
            let batch = done..end.min(done + AT_ONCE);
            self.prefetch(&queue[batch.clone()]);
            done = batch.end;
            for place in batch {
                for &parent in self.parents(queue[place] as usize) {
                    queue[end] = parent;
                    end += usize::from(!std::mem::replace(&mut seen[parent as usize], true));
                }
            }
        }
        seen.iter().position(|&seen| !seen)
    }
}
