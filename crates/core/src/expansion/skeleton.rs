use std::borrow::Cow;
use std::ops::Range;

use super::block::Block;
use super::kinds::add_kinds;
use super::{first_nodes, running_totals};
use crate::{Edges, Member, Quotient};

/// What streamed expansions share: nodes numbered cluster by cluster, and where their edges begin.
#[derive(Clone, Debug)]
pub(super) struct Skeleton<'a> {
    pub quotient: Cow<'a, Quotient>,
    pub sizes: Vec<u64>,
    pub first_nodes: Vec<u64>,
    first_edges: Vec<u64>,
}

impl<'a> Skeleton<'a> {
    /// For feasible sizes, and edges that belong to their receivers.
    pub fn directed(quotient: &'a Quotient, sizes: &[u64]) -> Self {
        Skeleton::new(quotient, sizes, |cluster| sizes[cluster] * quotient.in_degree(cluster))
    }

    pub fn new(quotient: &'a Quotient, sizes: &[u64], edges_of: impl Fn(usize) -> u64) -> Self {
        let first_edges = running_totals((0..sizes.len()).map(edges_of));
        Skeleton {
            quotient: Cow::Borrowed(quotient),
            sizes: sizes.to_vec(),
            first_nodes: first_nodes(sizes),
            first_edges,
        }
    }

    pub fn into_owned(self) -> Skeleton<'static> {
        let Skeleton { quotient, sizes, first_nodes, first_edges } = self;
        Skeleton { quotient: Cow::Owned(quotient.into_owned()), sizes, first_nodes, first_edges }
    }

    pub fn node_count(&self) -> u64 {
        self.first_nodes[self.sizes.len()]
    }

    /// A node past the last is placed just after the last cluster's members.
    pub fn member(&self, node: u64) -> Member {
        let node = node.min(self.node_count());
        let cluster = self.first_nodes[1..self.sizes.len()].partition_point(|&first| first <= node);
        Member { cluster, rank: node - self.first_nodes[cluster] }
    }

    pub fn first_edge(&self, cluster: usize) -> u64 {
        self.first_edges[cluster]
    }

    /// For edges that belong to their receivers.
    pub fn edges_before(&self, node: u64) -> u64 {
        let Member { cluster, rank } = self.member(node);
        let edges = self.first_edges[cluster + 1] - self.first_edges[cluster];
        self.first_edges[cluster] + rank * (edges / self.sizes[cluster])
    }

    /// Cuts `nodes` into its runs within one cluster.
    pub fn runs(&self, nodes: Range<u64>) -> impl Iterator<Item = (usize, Range<u64>)> {
        (self.member(nodes.start).cluster..self.sizes.len())
            .map(move |cluster| {
                let (first, end) = (self.first_nodes[cluster], self.first_nodes[cluster + 1]);
                (cluster, first.max(nodes.start)..end.min(nodes.end))
            })
            .take_while(|(_, run)| !run.is_empty())
    }

    /// Fills `edges` for `nodes`. For each node, `begin` makes a state, and `choose` then fills
    /// each block with ascending numbers below the block's pool.
    #[inline(always)]
    pub fn fill<State>(
        &self,
        nodes: Range<u64>,
        edges: &mut Edges,
        begin: impl Fn(u64) -> State,
        mut choose: impl FnMut(&mut State, &Block, &mut [u64]),
    ) {
        edges.restart(nodes.start);
        let (mut blocks, mut keys) = (Vec::new(), Vec::new());
        for (cluster, run) in self.runs(nodes) {
            blocks.clear();
            blocks.extend(self.blocks(cluster));
            let degree: usize = blocks.iter().map(|block| block.count).sum();
            let (start, members) = (edges.sources.len(), (run.end - run.start) as usize);
            edges.sources.resize(start + members * degree, 0);
            edges.ends.extend((1..members + 1).map(|done| start + done * degree));
            let rows = edges.sources[start..].chunks_exact_mut(degree.max(1));
            for (node, mut row) in run.zip(rows) {
                let mut state = begin(node);
                for block in &blocks {
                    let picks;
                    (picks, row) = row.split_at_mut(block.count);
                    choose(&mut state, block, picks);
                    block.to_nodes(picks, node);
                }
            }
            if !self.quotient.edge_types().is_empty() {
                add_kinds(edges, &blocks, degree, &mut keys);
            }
        }
    }

    pub fn blocks(&self, cluster: usize) -> impl Iterator<Item = Block> {
        self.quotient.links_into(cluster).map(|link| {
            let (first, own) = (self.first_nodes[link.from], link.from == link.to);
            let pool = self.first_nodes[link.from + 1] - first - u64::from(own);
            Block { first, pool, count: link.count as usize, kind: link.kind as u32, own }
        })
    }
}

/// The methods of [`Network`](crate::Network) that `self.skeleton` answers for every expansion.
macro_rules! skeleton_methods {
    () => {
        fn node_count(&self) -> u64 {
            self.skeleton.node_count()
        }

        fn quotient(&self) -> &$crate::Quotient {
            &self.skeleton.quotient
        }

        fn sizes(&self) -> &[u64] {
            &self.skeleton.sizes
        }

        fn member(&self, node: u64) -> $crate::Member {
            self.skeleton.member(node)
        }

        fn is_simple(&self) -> bool {
            true
        }
    };
}
pub(super) use skeleton_methods;
