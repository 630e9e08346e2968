use std::borrow::Cow;
use std::ops::Range;

use crate::support::shared_sort;
use crate::{
    ColoredGraph, Description, Direction, Edges, Error, Member, Network, Partition, Quotient,
};

/// The top of the input trees of some nodes: each root, under it its parents, and so on.
///
/// As a [`Network`], the roots come first and the other nodes level by level, with the labels and
/// clusters of the nodes they stand for.
#[derive(Clone, Debug)]
pub struct InputTree<'a> {
    network: &'a ColoredGraph,
    nodes: Vec<TreeNode<'a>>,
    roots: usize,
    /// Whether the nodes below one are those that it sends to.
    is_outward: bool,
}

/// What a node of an [`InputTree`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unfolded {
    /// The node of the network. Several nodes of the tree may stand for it.
    pub original: u64,
    /// The number of nodes that an uncut tree would have right below it.
    pub branches: u64,
    /// Whether those are its targets, in place of its inputs.
    pub is_outward: bool,
}

#[derive(Clone, Debug)]
struct TreeNode<'a> {
    original: u32,
    name: Cow<'a, str>,
    /// The type of the edge to the node above.
    kind: u32,
    weight: f64,
    above: usize,
    rank: u64,
    depth: usize,
    below: Range<usize>,
    hidden: u64,
    branches: u64,
    x: f64,
}

impl<'a> InputTree<'a> {
    /// Unfolds `depth` levels below `roots`, but stops at `most_nodes` nodes.
    pub fn new(
        network: &'a ColoredGraph,
        roots: &[u64],
        depth: usize,
        most_nodes: usize,
    ) -> Result<Self, Error> {
        InputTree::unfold(network, roots, depth, most_nodes, false)
    }

    /// The same for any clusters. With [`Direction::Out`], the trees unfold what nodes send to.
    pub fn of_partition(
        network: &'a Partition,
        roots: &[u64],
        depth: usize,
        most_nodes: usize,
        direction: Direction,
    ) -> Result<Self, Error> {
        let is_outward = direction == Direction::Out && network.is_directed();
        InputTree::unfold(&network.colored, roots, depth, most_nodes, is_outward)
    }

    fn unfold(
        network: &'a ColoredGraph,
        roots: &[u64],
        depth: usize,
        most_nodes: usize,
        is_outward: bool,
    ) -> Result<Self, Error> {
        let graph = network.graph();
        let inputs =
            if is_outward { Cow::Owned(graph.stored.transposed()) } else { graph.inputs() };
        let tree_node = |original: u32, kind, depth| {
            let name = graph.name(u64::from(original));
            TreeNode {
                original,
                name,
                kind,
                weight: 1.0,
                above: 0,
                rank: 0,
                depth,
                below: 0..0,
                hidden: 0,
                branches: inputs.row(original as usize).len() as u64,
                x: 0.0,
            }
        };
        let root = |&node: &u64| Ok(tree_node(graph.index_of(node)? as u32, 0, 0));
        let mut nodes = roots.iter().map(root).collect::<Result<Vec<_>, Error>>()?;
        if nodes.is_empty() {
            return Err(Error::Empty("nodes"));
        }
        let mut next = 0;
        while let Some(&TreeNode { original, depth: level, .. }) = nodes.get(next) {
            let mut row: Vec<usize> = Vec::new();
            if level < depth {
                row.extend(inputs.row(original as usize));
                // Sorted by cluster, isomorphic trees also look alike.
                let cluster = |edge: usize| network.member(inputs.sources[edge].into()).cluster;
                shared_sort::by_key(&mut row, |&edge| (cluster(edge), inputs.kind(edge)));
            }
            let (start, shown) =
                (nodes.len(), row.len().min(most_nodes.saturating_sub(nodes.len())));
            let parent = |&edge: &usize| TreeNode {
                weight: inputs.weight(edge),
                above: next,
                ..tree_node(inputs.sources[edge], inputs.kind(edge), level + 1)
            };
            nodes.extend(row[..shown].iter().map(parent));
            (nodes[next].below, nodes[next].hidden) =
                (start..start + shown, (row.len() - shown) as u64);
            next += 1;
        }
        let mut earlier = foldhash::HashMap::<usize, u64>::default();
        for node in &mut nodes {
            let count = earlier.entry(network.member(node.original.into()).cluster).or_default();
            node.rank = std::mem::replace(count, *count + 1);
        }
        let mut tree = InputTree { network, nodes, roots: roots.len(), is_outward };
        tree.place();
        Ok(tree)
    }

    /// How many parents of a node of the tree were left out to keep the tree small.
    pub fn hidden_parents(&self, node: u64) -> u64 {
        self.get(node).map_or(0, |node| node.hidden)
    }

    /// The nodes of the tree that stand right below one.
    pub fn below(&self, node: u64) -> Range<u64> {
        self.get(node).map_or(0..0, |node| node.below.start as u64..node.below.end as u64)
    }

    /// The type and the weight of the edge between a node of the tree and the one above it.
    pub fn edge_above(&self, node: u64) -> Option<(&str, f64)> {
        let node = self.get(node).filter(|node| node.depth > 0)?;
        Some((self.quotient().edge_type(node.kind as usize), node.weight))
    }

    fn get(&self, node: u64) -> Option<&TreeNode<'a>> {
        self.nodes.get(usize::try_from(node).ok()?)
    }

    /// Leaves stand side by side, and every other node above the middle of its parents.
    fn place(&mut self) {
        let mut x = 0.0;
        for root in 0..self.roots {
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                if self.nodes[node].below.is_empty() {
                    self.nodes[node].x = x;
                    x += 1.0;
                }
                pending.extend(self.nodes[node].below.clone().rev());
            }
            x += 1.0;
        }
        for node in (0..self.nodes.len()).rev() {
            let below = self.nodes[node].below.clone();
            if !below.is_empty() {
                self.nodes[node].x =
                    (self.nodes[below.start].x + self.nodes[below.end - 1].x) / 2.0;
            }
        }
    }
}

impl Network for InputTree<'_> {
    fn node_count(&self) -> u64 {
        self.nodes.len() as u64
    }

    fn edges_before(&self, node: u64) -> u64 {
        if self.is_outward {
            return node.min(self.node_count()).saturating_sub(self.roots as u64);
        }
        (self.get(node).map_or(self.nodes.len(), |node| node.below.start) - self.roots) as u64
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        edges.restart(nodes.start);
        let typed = !self.quotient().edge_types().is_empty();
        for node in nodes.map_while(|node| self.get(node)) {
            // The lower end of an edge holds its type and weight.
            let mut senders: Vec<(usize, &TreeNode)> = Vec::new();
            if !self.is_outward {
                senders.extend(node.below.clone().map(|below| (below, &self.nodes[below])));
            } else if node.depth > 0 {
                senders.push((node.above, node));
            }
            edges.push_node(
                senders.iter().map(|&(sender, lower)| (sender as u64, typed.then_some(lower.kind))),
            );
            if self.is_weighted() {
                edges.weights.extend(senders.iter().map(|(_, lower)| lower.weight));
            }
        }
    }

    fn is_weighted(&self) -> bool {
        self.network.is_weighted()
    }

    fn quotient(&self) -> &Quotient {
        self.network.quotient()
    }

    fn sizes(&self) -> &[u64] {
        self.network.sizes()
    }

    fn member(&self, node: u64) -> Member {
        let cluster = |node: &TreeNode| self.network.member(node.original.into()).cluster;
        self.get(node)
            .map(|node| Member { cluster: cluster(node), rank: node.rank })
            .unwrap_or_default()
    }

    fn is_simple(&self) -> bool {
        true
    }

    fn label(&self, node: u64) -> Option<&str> {
        self.get(node).map(|node| &*node.name)
    }

    fn position(&self, node: u64) -> Option<[f64; 2]> {
        // A wide tree needs taller levels, or its edges would lie flat.
        let level_height = (self.nodes.len() as f64).sqrt().max(4.0) / 2.5;
        self.get(node).map(|node| [node.x, -(node.depth as f64) * level_height])
    }

    fn description(&self) -> Option<&Description> {
        self.network.description()
    }

    fn unfolded(&self, node: u64) -> Option<Unfolded> {
        let &TreeNode { original, branches, .. } = self.get(node)?;
        Some(Unfolded { original: original.into(), branches, is_outward: self.is_outward })
    }
}
