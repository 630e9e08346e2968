use std::ops::Range;

use crate::{Description, Edges, Error, Member, Network, Partition, Quotient};

/// A quotient drawn as a graph: a node per cluster, and an edge with a count per link.
#[derive(Clone, Copy, Debug)]
pub struct QuotientGraph<'a> {
    quotient: &'a Quotient,
    sizes: &'a [u64],
    description: Option<&'a Description>,
    whole: Option<&'a Partition>,
}

impl<'a> QuotientGraph<'a> {
    /// The sizes need not be feasible: those of a real network often are not.
    pub fn new(quotient: &'a Quotient, sizes: &'a [u64]) -> Result<Self, Error> {
        quotient.check_sizes(sizes)?;
        Ok(QuotientGraph { quotient, sizes, description: None, whole: None })
    }

    /// The quotient of a network, which knows the members of its clusters.
    #[doc(hidden)]
    pub fn of_partition(whole: &'a Partition, sizes: &'a [u64]) -> Result<Self, Error> {
        let graph = QuotientGraph::new(whole.quotient(), sizes)?.described(whole.description());
        Ok(QuotientGraph { whole: Some(whole), ..graph })
    }

    /// Sets the answer to [`Network::description`].
    #[doc(hidden)]
    pub fn described(self, description: Option<&'a Description>) -> Self {
        QuotientGraph { description, ..self }
    }
}

impl Network for QuotientGraph<'_> {
    fn node_count(&self) -> u64 {
        self.sizes.len() as u64
    }

    fn edges_before(&self, node: u64) -> u64 {
        u64::from(self.quotient.inputs.starts[node.min(self.node_count()) as usize])
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        edges.copy_rows(&self.quotient.inputs, nodes);
    }

    fn quotient(&self) -> &Quotient {
        self.quotient
    }

    fn sizes(&self) -> &[u64] {
        self.sizes
    }

    fn member(&self, node: u64) -> Member {
        Member { cluster: node as usize, rank: 0 }
    }

    fn is_weighted(&self) -> bool {
        self.quotient.is_weighted()
    }

    fn is_quotient(&self) -> bool {
        true
    }

    fn label(&self, node: u64) -> Option<&str> {
        self.quotient.names()?.get(node as usize).map(String::as_str)
    }

    fn description(&self) -> Option<&Description> {
        self.description
    }

    fn whole(&self) -> Option<&dyn Network> {
        Some(self.whole?)
    }
}
