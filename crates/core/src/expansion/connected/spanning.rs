//! A spanning tree that an expansion can contain, or the proof that there is none.
//!
//! Each edge that a node must receive is a slot, which any node of the sending cluster may fill.
//! A largest forest of filled slots is a matroid intersection, found by augmenting paths. Two
//! copies of the largest forest at half the sizes leave only a few such paths to find.

use super::bottleneck::Bottleneck;
use super::draft::Draft;
use crate::Quotient;
use crate::coloring::colored::clusters_in_order;
use crate::expansion::first_nodes;
use crate::model::inputs::Inputs;
use crate::support::disjoint_sets::DisjointSets;
use crate::support::interrupt::checkpoint;

const NONE: u32 = u32::MAX;

pub(super) struct Forest<'a> {
    quotient: &'a Quotient,
    /// A node's slots in the order of its links. A free slot has the source `NONE`.
    slots: Inputs,
    targets: Vec<u32>,
    /// The cluster that may fill each slot.
    senders: Vec<u32>,
    first_nodes: Vec<u64>,
    parts: DisjointSets,
    /// How many of each cluster's first members are known to be connected.
    together: Vec<u32>,
    /// The senders that the latest search reached.
    reached: Vec<bool>,
}

impl<'a> Forest<'a> {
    pub fn spanning(quotient: &'a Quotient, sizes: &[u64]) -> Result<Self, Bottleneck> {
        let forest = Forest::largest(quotient, sizes);
        if forest.parts.count() > 1 {
            return Err(Bottleneck::new(quotient, sizes, &forest.reached));
        }
        Ok(forest)
    }

    fn largest(quotient: &'a Quotient, sizes: &[u64]) -> Self {
        let halves: Vec<u64> = sizes.iter().map(|size| size.div_ceil(2)).collect();
        let half = (halves != sizes).then(|| Forest::largest(quotient, &halves));
        let mut forest = Forest::empty(quotient, sizes);
        half.into_iter().for_each(|half| forest.copy_twice(&half, &halves, sizes));
        for slot in 0..forest.targets.len() {
            if forest.slots.sources[slot] == NONE {
                forest.join_by(slot);
            }
        }
        while forest.parts.count() > 1 && forest.augment() {
            checkpoint();
        }
        forest
    }

    fn empty(quotient: &'a Quotient, sizes: &[u64]) -> Self {
        let (mut slots, mut senders) = (Inputs::new(), Vec::new());
        for cluster in clusters_in_order(sizes) {
            for link in quotient.links_into(cluster as usize) {
                senders.resize(senders.len() + link.count as usize, link.from as u32);
            }
            slots.sources.resize(senders.len(), NONE);
            slots.end_row();
        }
        Forest {
            quotient,
            targets: slots.targets(),
            parts: DisjointSets::new(slots.nodes()),
            slots,
            senders,
            first_nodes: first_nodes(sizes),
            together: vec![1; sizes.len()],
            reached: vec![false; sizes.len()],
        }
    }

    /// The copies share the middle node of a cluster of odd size.
    fn copy_twice(&mut self, half: &Forest, halves: &[u64], sizes: &[u64]) {
        let clusters = clusters_in_order(halves);
        for copy in [0, 1] {
            let image = |node: u32| {
                let cluster = clusters[node as usize] as usize;
                let start = self.first_nodes[cluster] + copy * (sizes[cluster] - halves[cluster]);
                node + (start - half.first_nodes[cluster]) as u32
            };
            for (slot, (&source, &target)) in
                half.slots.sources.iter().zip(&half.targets).enumerate()
            {
                let offset = slot - half.slots.row(target as usize).start;
                let slot = self.slots.row(image(target) as usize).start + offset;
                if source != NONE
                    && self.slots.sources[slot] == NONE
                    && self.parts.join(image(source), image(target))
                {
                    self.slots.sources[slot] = image(source);
                }
            }
        }
    }

    fn members(&self, cluster: usize) -> std::ops::Range<u32> {
        self.first_nodes[cluster] as u32..self.first_nodes[cluster + 1] as u32
    }

    /// Gives a slot a source in another component, if its cluster has one.
    fn join_by(&mut self, slot: usize) -> bool {
        let (cluster, target) = (self.senders[slot] as usize, self.targets[slot]);
        let members = self.members(cluster);
        let mut next = members.start + self.together[cluster];
        while next < members.end && self.parts.together(members.start, next) {
            next += 1;
        }
        self.together[cluster] = next - members.start;
        let source = if self.parts.together(members.start, target) { next } else { next - 1 };
        let joins = source < members.end && self.parts.join(source, target);
        if joins {
            self.slots.sources[slot] = source;
        }
        joins
    }

    /// Searches from every free slot for exchanges that end by joining two components.
    fn augment(&mut self) -> bool {
        let (mut trees, before) = (Trees::of(self), self.parts.count());
        // For a slot whose edge may go: the slot that would replace it, and with which source.
        let mut replacements = vec![(NONE, NONE); self.targets.len()];
        let mut queue = Vec::new();
        self.reached.fill(false);
        for free in 0..self.targets.len() {
            queue.clear();
            queue.extend((self.slots.sources[free] == NONE).then_some(free));
            let mut visited = 0;
            while let Some(&slot) = queue.get(visited) {
                visited += 1;
                if self.join_by(slot) {
                    let mut step = replacements[slot];
                    while step.0 != NONE {
                        self.slots.sources[step.0 as usize] = step.1;
                        step = replacements[step.0 as usize];
                    }
                    break;
                }
                let cluster = self.senders[slot] as usize;
                let is_known = std::mem::replace(&mut self.reached[cluster], true);
                for source in self.members(cluster).take(if is_known { 1 } else { usize::MAX }) {
                    trees.contract(source, self.targets[slot], |on_cycle| {
                        replacements[on_cycle] = (slot as u32, source);
                        queue.push(on_cycle);
                    });
                }
            }
        }
        self.parts.count() < before
    }

    /// Makes the draft contain this tree, with each cluster's nodes shuffled. Free slots keep
    /// sources of the draft.
    pub fn graft_onto(self, draft: &mut Draft) {
        let mut images: Vec<u32> = (0..draft.clusters.len() as u32).collect();
        for cluster in 0..draft.cluster_count() {
            let members = draft.members(cluster);
            draft.stream.shuffle(&mut images[members]);
        }
        let (mut drawn, mut chosen) = (Vec::new(), Vec::new());
        for (node, &image) in images.iter().enumerate() {
            let (inputs, clusters) = (&mut draft.inputs, &draft.clusters);
            drawn.clear();
            drawn.extend(inputs.row(image as usize).map(|edge| {
                (clusters[inputs.sources[edge] as usize], inputs.kind(edge), inputs.sources[edge])
            }));
            drawn.sort_unstable();
            let (mut edges, mut done) = (inputs.row(image as usize), 0);
            for link in self.quotient.links_into(clusters[node] as usize) {
                let span = done..done + link.count as usize;
                done = span.end;
                let filled =
                    self.slots.parents(node)[span.clone()].iter().filter(|&&source| source != NONE);
                chosen.clear();
                chosen.extend(filled.map(|&source| images[source as usize]));
                chosen.sort_unstable();
                let kept = drawn[span]
                    .iter()
                    .map(|entry| entry.2)
                    .filter(|source| chosen.binary_search(source).is_err());
                let sources = chosen.iter().copied().chain(kept).take(link.count as usize);
                for (source, edge) in sources.zip(&mut edges) {
                    inputs.sources[edge] = source;
                    inputs
                        .kinds
                        .get_mut(edge)
                        .into_iter()
                        .for_each(|kind| *kind = link.kind as u32);
                }
            }
        }
    }
}

/// The forest with roots. An edge that a search has reached is contracted; exchanges among such
/// edges leave the rest of the forest as it is.
struct Trees {
    places: Vec<Place>,
    /// Leads from a node to the highest node that it is contracted with.
    tops: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Place {
    root: u32,
    depth: u32,
    parent: u32,
    slot: u32,
}

impl Trees {
    fn of(forest: &Forest) -> Self {
        let (nodes, sources) = (forest.slots.nodes(), &forest.slots.sources);
        let filled: Vec<u32> =
            (0..sources.len() as u32).filter(|&slot| sources[slot as usize] != NONE).collect();
        let ends =
            |column: &[u32]| filled.iter().map(|&slot| column[slot as usize]).collect::<Vec<_>>();
        let (from, to) = (ends(sources), ends(&forest.targets));
        let neighbours = Inputs::group(
            nodes,
            &[&to[..], &from].concat(),
            [[from, to].concat(), Vec::new(), filled.repeat(2)],
        );
        let mut places = vec![Place { root: NONE, depth: 0, parent: NONE, slot: NONE }; nodes];
        let mut pending = Vec::new();
        for root in 0..nodes as u32 {
            if places[root as usize].root == NONE {
                places[root as usize].root = root;
                pending.push(root);
            }
            while let Some(parent) = pending.pop() {
                let depth = places[parent as usize].depth + 1;
                for edge in neighbours.row(parent as usize) {
                    let (node, slot) = (neighbours.sources[edge], neighbours.counts[edge]);
                    if places[node as usize].root == NONE {
                        places[node as usize] = Place { root, depth, parent, slot };
                        pending.push(node);
                    }
                }
            }
        }
        Trees { places, tops: (0..nodes as u32).collect() }
    }

    fn top(&mut self, mut node: u32) -> usize {
        while self.tops[node as usize] != node {
            self.tops[node as usize] = self.tops[self.tops[node as usize] as usize];
            node = self.tops[node as usize];
        }
        node as usize
    }

    /// Contracts the path between two nodes of one tree, and visits the slots that are new on it.
    fn contract(&mut self, one: u32, other: u32, mut visit: impl FnMut(usize)) {
        let (mut low, mut high) = (self.top(one), self.top(other));
        while low != high && self.places[low].root == self.places[high].root {
            if self.places[low].depth < self.places[high].depth {
                std::mem::swap(&mut low, &mut high);
            }
            let Place { parent, slot, .. } = self.places[low];
            visit(slot as usize);
            self.tops[low] = parent;
            low = self.top(parent);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::{Purpose, Streams};
    use crate::{Claim, Connectivity, Expansion, Graph, Mode, Verdict};

    /// The random search mends most draws first, so this grafts every tree that there is.
    #[test]
    fn a_grafted_tree_makes_a_connected_expansion() {
        let mut grafted = 0;
        for case in 0..600 {
            let mut stream = Streams::new(case, Purpose::Connecting).get(0);
            let mut builder = Quotient::builder(4);
            for _ in 0..5 {
                builder.link(
                    stream.index(4),
                    stream.index(4),
                    1 + stream.below(2),
                    ["a", "b"][stream.index(2)],
                );
            }
            let quotient = builder.build().unwrap();
            let sizes = quotient
                .grow_sizes(&[(); 4].map(|()| 1 + stream.below(20)), Mode::Directed)
                .unwrap()
                .sizes;
            let Ok(tree) = Forest::spanning(&quotient, &sizes) else { continue };
            let plain =
                Graph::from_network(&Expansion::new(&quotient, &sizes, case).unwrap()).unwrap();
            let mut draft = Draft::new(plain.stored, &sizes, stream);
            tree.graft_onto(&mut draft);
            let graph = Graph::from_rows(draft.inputs, plain.types, true);
            assert_eq!(
                Claim::new(&quotient, &sizes).connected(Connectivity::Weak).verify(&graph),
                Ok(Verdict::Yes)
            );
            grafted += 1;
        }
        assert!(grafted > 100);
    }
}
