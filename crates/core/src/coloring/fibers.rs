use std::cmp::Reverse;

use super::branching::branchings;
use crate::model::inputs::Inputs;
use crate::support::shared_sort;
use crate::{Control, Error, Network, Partition};

/// A cluster of more than one node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fiber {
    /// Its number.
    pub cluster: usize,
    /// Its nodes, ascending.
    pub members: Vec<u32>,
    /// The nodes of other clusters that send to it, ascending. Where there is a quotient, these are
    /// from the clusters that it names.
    pub regulators: Vec<u32>,
    /// Its building block, if the clusters have a quotient.
    pub block: Option<BuildingBlock>,
}

/// The class of a fiber (Morone, Leifer and Makse, 2020), read off the quotient with its edge
/// types added up.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub struct BuildingBlock {
    /// The branching of its input tree: the edges that a member receives from the fiber itself, or,
    /// if a shortest cycle through other clusters has `d` links, the largest root of x^d = x^(d-1) + 1.
    pub n: f64,
    /// The number of other clusters that send to it.
    pub l: usize,
}

impl Partition {
    /// The clusters of more than one node, largest first.
    ///
    /// ```
    /// use fiberlift_core::{Control, Graph, Refinement};
    ///
    /// let star = Graph::directed(3, [(0, 1), (0, 2)].into_iter().collect())?;
    /// let fibers = star.partition(&Refinement::default(), 1)?.fibers(&Control::default())?;
    /// assert_eq!((&fibers[0].members[..], &fibers[0].regulators[..]), (&[1, 2][..], &[0][..]));
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn fibers(&self, control: &Control) -> Result<Vec<Fiber>, Error> {
        let sizes = self.sizes();
        let mut shared: Vec<usize> =
            (0..sizes.len()).filter(|&cluster| sizes[cluster] > 1).collect();
        shared_sort::by_key(&mut shared, |&cluster| Reverse(sizes[cluster]));
        self.describe_clusters(shared, control)
    }

    /// The cluster of a node as a fiber, even if the node is alone.
    #[doc(hidden)]
    pub fn fiber_of(&self, node: u64, control: &Control) -> Result<Fiber, Error> {
        let cluster = self.colored.clusters()[self.graph().index_of(node)?] as usize;
        Ok(self.describe_clusters(vec![cluster], control)?.remove(0))
    }

    fn describe_clusters(
        &self,
        shared: Vec<usize>,
        control: &Control,
    ) -> Result<Vec<Fiber>, Error> {
        let (clusters, sizes, inputs) =
            (self.colored.clusters(), self.sizes(), self.graph().inputs());
        let members = Inputs::members(clusters, sizes.len());
        let links = (self.has_quotient && !shared.is_empty()).then(|| &*self.quotient().inputs);
        let branchings = links.map(|links| branchings(links, &shared, control)).transpose()?;
        // The fiber that each node was last seen to send to.
        let mut sends_to = vec![u32::MAX; clusters.len()];
        let fiber = |(place, cluster): (usize, usize)| {
            control.check()?;
            let (own, members) = (cluster as u32, members.parents(cluster).to_vec());
            let senders = links.map(|links| links.parents(cluster));
            let is_new_regulator = |&parent: &u32| {
                let from = clusters[parent as usize];
                from != own
                    && std::mem::replace(&mut sends_to[parent as usize], own) != own
                    && senders.is_none_or(|senders| senders.binary_search(&from).is_ok())
            };
            let parents = members.iter().flat_map(|&member| inputs.parents(member as usize));
            let mut regulators: Vec<u32> = parents.copied().filter(is_new_regulator).collect();
            regulators.sort_unstable();
            let block =
                senders.zip(branchings.as_ref()).map(|(senders, branchings)| BuildingBlock {
                    n: branchings[place],
                    l: senders.chunk_by(u32::eq).filter(|same| same[0] != own).count(),
                });
            Ok(Fiber { cluster, members, regulators, block })
        };
        shared.into_iter().enumerate().map(fiber).collect()
    }
}
