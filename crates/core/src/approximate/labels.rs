//! The clusters that a search holds.

use super::merge::Merge;

/// The cluster of each node. Clusters are numbered from 0, and none is empty.
#[derive(Clone, Default)]
pub(super) struct Labels {
    pub of_node: Vec<u16>,
    pub clusters: usize,
}

impl Labels {
    /// Closes the gaps that empty clusters leave.
    pub fn new(mut of_node: Vec<u16>) -> Self {
        let mut numbers = vec![0; of_node.iter().max().map_or(0, |&last| usize::from(last) + 1)];
        of_node.iter().for_each(|&label| numbers[usize::from(label)] = 1);
        let mut clusters = 0;
        numbers.iter_mut().for_each(|number| clusters += std::mem::replace(number, clusters));
        if usize::from(clusters) < numbers.len() {
            of_node.iter_mut().for_each(|label| *label = numbers[usize::from(*label)]);
        }
        Labels { of_node, clusters: clusters.into() }
    }

    /// For each of these clusters, the one of `coarser` that holds it.
    pub fn within(&self, coarser: &Labels) -> Vec<usize> {
        let mut wholes = vec![0; self.clusters];
        self.of_node
            .iter()
            .zip(&coarser.of_node)
            .for_each(|(&part, &whole)| wholes[usize::from(part)] = whole.into());
        wholes
    }

    /// Makes up to `most` of the merges. A cluster whose best partner is taken waits.
    pub fn merged(mut self, merges: &[Merge], most: usize) -> Self {
        let mut targets: Vec<u16> = (0..self.clusters as u16).collect();
        let mut is_met = vec![false; self.clusters];
        let is_free = |&&(_, pair): &&Merge| {
            pair.map(|cluster| std::mem::replace(&mut is_met[cluster], true)) == [false; 2]
        };
        merges
            .iter()
            .filter(is_free)
            .take(most)
            .for_each(|&(_, [one, other])| targets[other] = one as u16);
        self.of_node.iter_mut().for_each(|label| *label = targets[usize::from(*label)]);
        Labels::new(self.of_node)
    }

    /// Gives nodes clusters of their own, the last first, until there are enough.
    pub fn peeled(mut self, wanted: usize) -> Self {
        let mut sizes = vec![0; self.clusters];
        self.of_node.iter().for_each(|&label| sizes[usize::from(label)] += 1);
        for label in self.of_node.iter_mut().rev() {
            if self.clusters < wanted && sizes[usize::from(*label)] > 1 {
                sizes[usize::from(*label)] -= 1;
                *label = self.clusters as u16;
                self.clusters += 1;
            }
        }
        self
    }
}
