//! Weak connectivity of a directed expansion.
//!
//! An edge outside a spanning forest is spare: moving its source to another component joins the
//! two. That needs its sending cluster to be spread over several components. When no spare edge
//! has such a cluster, spare edges move at random, which closes other cycles and frees other edges.
//! Where that search stalls, an exact spanning tree decides.

use super::bottleneck::Bottleneck;
use super::draft::Draft;
use super::spanning::Forest;
use crate::support::disjoint_sets::DisjointSets;
use crate::support::interrupt::checkpoint_at;
use crate::{Error, Quotient};

/// The search ends after this many rounds, or more if the network is small. These numbers decide
/// which network a seed gives.
const LEAST_ROUNDS: usize = 60;
const EDGES_PER_SEARCH: usize = 100_000_000;
const MOST_ROUNDS: usize = 20_000;
/// Most draws are mended by then, and the others should not search for what does not exist.
const ROUNDS_BEFORE_DECIDING: usize = 4;

pub(super) fn repair(draft: &mut Draft, quotient: &Quotient, sizes: &[u64]) -> Result<(), Error> {
    let mut edges = draft.shuffled_edges();
    let mut spread = vec![true; sizes.len()];
    let mut tree = None;
    for round in 0..(EDGES_PER_SEARCH / edges.len().max(1)).clamp(LEAST_ROUNDS, MOST_ROUNDS) {
        // Edges that could join components enter the forest last, so that they are the spare ones.
        let mut parts = DisjointSets::new(draft.clusters.len());
        let mut spare = Vec::new();
        for last in [false, true] {
            for (step, edge) in edges.iter().map(|&edge| edge as usize).enumerate() {
                checkpoint_at(step);
                if spread[draft.sending_cluster(edge)] == last
                    && !parts.join(draft.inputs.sources[edge], draft.targets[edge])
                {
                    spare.push(edge as u32);
                }
            }
        }
        spare.retain({
            let mut members = Members::new(draft);
            let (draft, parts) = (&mut *draft, &mut parts);
            move |&edge| !members.join_by(edge as usize, draft, parts)
        });
        if parts.count() == 1 {
            return Ok(());
        }
        for (cluster, spread) in spread.iter_mut().enumerate() {
            let first = draft.members(cluster).start as u32;
            *spread = draft.members(cluster).any(|node| !parts.together(first, node as u32));
        }
        for edge in spare.into_iter().map(|edge| edge as usize) {
            move_at_random(draft, edge);
        }
        if round == ROUNDS_BEFORE_DECIDING {
            tree = Some(Forest::spanning(quotient, sizes).map_err(Bottleneck::into_error)?);
        }
        draft.stream.shuffle(&mut edges);
    }
    tree.into_iter().for_each(|tree| tree.graft_onto(draft));
    Ok(())
}

fn move_at_random(draft: &mut Draft, edge: usize) {
    // A move scans the row, so long rows move only a few of their edges.
    let degree = draft.inputs.row(draft.targets[edge] as usize).len();
    if draft.stream.index(degree) < 8 {
        let members = draft.members(draft.sending_cluster(edge));
        let source = members.start + draft.stream.index(members.len());
        draft.try_move(edge, source as u32);
    }
}

/// Each cluster's nodes in random order, and how many of the first are known to be connected.
struct Members {
    order: Vec<u32>,
    together: Vec<usize>,
}

impl Members {
    fn new(draft: &mut Draft) -> Self {
        let mut order: Vec<u32> = (0..draft.clusters.len() as u32).collect();
        for cluster in 0..draft.cluster_count() {
            let members = draft.members(cluster);
            draft.stream.shuffle(&mut order[members]);
        }
        Members { order, together: vec![1; draft.cluster_count()] }
    }

    /// Moves the source of a spare edge into another component, if its cluster reaches one.
    fn join_by(&mut self, edge: usize, draft: &mut Draft, parts: &mut DisjointSets) -> bool {
        let (cluster, target) = (draft.sending_cluster(edge), draft.targets[edge]);
        let (members, together) =
            (&self.order[draft.members(cluster)], &mut self.together[cluster]);
        while members.get(*together).is_some_and(|&next| parts.together(members[0], next)) {
            *together += 1;
        }
        let place = if parts.together(members[0], target) {
            *together
        } else {
            draft.stream.index(*together)
        };
        let Some(&source) = members.get(place) else { return false };
        draft.inputs.sources[edge] = source;
        parts.join(source, target)
    }
}
