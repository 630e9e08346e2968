//! Colour refinement: the coarsest balanced colouring that refines a given one.
//!
//! A few parallel rounds of hashing settle most networks. Hashes can only fail to split, so a
//! result that an exact check finds balanced is the coarsest. Otherwise [`Rounds`] takes over,
//! which uses no hashes and needs O((n + m) log n) time.

use std::borrow::Cow;

use foldhash::HashMap;

use super::rounds::Rounds;
use super::{color_count, hashing, number_by_first_node};
use crate::model::inputs::Inputs;
use crate::model::weight::TOLERANCE;
use crate::{ColoredGraph, Error, Graph, Quotient};

/// How refinement treats nodes that receive nothing from other nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SourceRule {
    /// All nodes without inputs share a colour, as in the paper.
    #[default]
    Merged,
    /// Each node without inputs has a colour of its own.
    Distinct,
    /// As `Distinct`; and a node whose only inputs are its own loops sends edges, the loops too,
    /// that no other node's edges can match.
    Autonomous,
}

impl Graph {
    /// Finds the minimum balanced colouring, exactly, in O((n + m) log n) time.
    ///
    /// A loop is an input, a repeated edge counts each time, and an undirected edge counts for
    /// both ends. With weights, totals are compared in place of counts. The result does not depend on `threads`.
    pub fn color(self, rule: SourceRule, threads: usize) -> ColoredGraph {
        let mut inputs = self.inputs();
        let mut colors = vec![0; inputs.nodes()];
        if rule != SourceRule::Merged {
            let sources = (0..inputs.nodes()).filter(|&node| inputs.row(node).is_empty());
            sources.for_each(|node| colors[node] = node as u32 + 1);
        }
        if rule == SourceRule::Autonomous {
            give_private_types(&mut inputs, self.types.len().max(1) as u32);
        }
        let (clusters, is_stretched) = refine(&inputs, colors, self.tolerance(), threads);
        drop(inputs);
        let mut colored = ColoredGraph::new(self, clusters);
        colored.is_stretched = is_stretched;
        colored
    }

    /// The first level at which the input trees of two nodes differ, or `None` if they are
    /// isomorphic. A node is at level 1 of its tree, and its parents at level 2.
    pub fn first_differing_level(&self, one: u64, other: u64) -> Result<Option<u64>, Error> {
        let (one, other) = (self.index_of(one)?, self.index_of(other)?);
        let inputs = self.inputs();
        let mut rounds = Rounds::new(&inputs, vec![0; inputs.nodes()], self.tolerance());
        let mut level = 1;
        while rounds.advance() {
            level += 1;
            if rounds.colors()[one] != rounds.colors()[other] {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }
}

impl Quotient {
    /// The groups of clusters that merge in the minimum balanced colouring of every expansion.
    /// If there are none, the clusters are that colouring, whatever the sizes and the seed.
    /// With weights, the totals decide.
    ///
    /// ```
    /// let ring = fiberlift_core::Quotient::from_matrix(&[[0, 0, 1], [1, 0, 0], [0, 1, 0]])?;
    /// assert_eq!(ring.merged_clusters(), [[0, 1, 2]]);
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn merged_clusters(&self) -> Vec<Vec<usize>> {
        let (colors, _) = refine(&self.inputs, vec![0; self.cluster_count()], TOLERANCE, 1);
        let mut groups = vec![Vec::new(); color_count(&colors)];
        if groups.len() < colors.len() {
            (0..).zip(colors).for_each(|(cluster, color)| groups[color as usize].push(cluster));
        }
        groups.retain(|group| group.len() > 1);
        groups
    }
}

fn give_private_types(inputs: &mut Cow<'_, Inputs>, public_types: u32) {
    let only_loops = |node: usize| {
        let parents = inputs.parents(node);
        !parents.is_empty() && parents.iter().all(|&parent| parent as usize == node)
    };
    let autonomous: Vec<bool> = (0..inputs.nodes()).map(only_loops).collect();
    // The edge's own type is kept apart too, or the result would not be balanced per type.
    let mut private = HashMap::default();
    let kind_of = |(edge, &source): (usize, &u32)| {
        if !autonomous[source as usize] {
            return inputs.kind(edge);
        }
        let fresh = public_types + private.len() as u32;
        *private.entry((source, inputs.kind(edge))).or_insert(fresh)
    };
    let kinds = inputs.sources.iter().enumerate().map(kind_of).collect();
    inputs.to_mut().kinds = kinds;
}

/// The coarsest balanced refinement of `colors`, numbered by first node, and whether a chain of
/// near-equal totals stretches far beyond the tolerance.
pub(crate) fn refine(
    inputs: &Inputs,
    mut colors: Vec<u32>,
    tolerance: f64,
    threads: usize,
) -> (Vec<u32>, bool) {
    number_by_first_node(&mut colors);
    let mut is_stretched = false;
    // Near-equal totals have no common hash.
    if !inputs.weights.is_empty() || !hashing::settle(inputs, &mut colors, threads) {
        let mut rounds = Rounds::new(inputs, colors, tolerance);
        while rounds.advance() {}
        is_stretched = rounds.is_stretched();
        colors = rounds.into_colors();
    }
    number_by_first_node(&mut colors);
    (colors, is_stretched)
}
