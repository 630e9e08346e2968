//! Weak connectivity of a directed expansion.
//!
//! An edge outside a spanning forest is spare: moving its source to another component joins the
//! two. That needs its sending cluster to be spread over several components. When no spare edge
//! has such a cluster, spare edges move at random, which closes other cycles and frees other edges.

use super::Draft;
use crate::disjoint_sets::DisjointSets;
use crate::{Error, Quotient};

/// The search gives up after this many rounds, or more if the network is small.
const LEAST_ROUNDS: usize = 60;
const EDGES_PER_SEARCH: usize = 100_000_000;
const MOST_ROUNDS: usize = 20_000;

pub(super) fn repair(draft: &mut Draft, quotient: &Quotient, sizes: &[u64]) -> Result<(), Error> {
    let mut edges = draft.shuffled_edges();
    let mut spread = vec![true; sizes.len()];
    // The clusters that have sent spare edges since the last two components were joined.
    let mut wasteful = vec![false; sizes.len()];
    for _ in 0..(EDGES_PER_SEARCH / edges.len().max(1)).clamp(LEAST_ROUNDS, MOST_ROUNDS) {
        // Edges that could join components enter the forest last, so that they are the spare ones.
        let mut parts = DisjointSets::new(draft.clusters.len());
        let mut spare = Vec::new();
        for last in [false, true] {
            for edge in edges.iter().map(|&edge| edge as usize) {
                if spread[draft.sending_cluster(edge)] == last
                    && !parts.join(draft.inputs.sources[edge], draft.targets[edge])
                {
                    spare.push(edge as u32);
                }
            }
        }
        let before = parts.count();
        spare.retain({
            let mut members = Members::new(draft);
            let (draft, parts) = (&mut *draft, &mut parts);
            move |&edge| !members.join_by(edge as usize, draft, parts)
        });
        if parts.count() == 1 {
            return Ok(());
        }
        if parts.count() < before {
            wasteful.fill(false);
        }
        for (cluster, spread) in spread.iter_mut().enumerate() {
            let first = draft.members(cluster).start as u32;
            *spread = draft.members(cluster).any(|node| !parts.together(first, node as u32));
        }
        for edge in spare.into_iter().map(|edge| edge as usize) {
            wasteful[draft.sending_cluster(edge)] = true;
            move_at_random(draft, edge);
        }
        rule_out(quotient, sizes, &wasteful)?;
        draft.stream.shuffle(&mut edges);
    }
    Err(Error::GaveUp)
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

/// An upper bound on any spanning forest, for any set of clusters: their edges can at best span
/// the clusters they touch, and every other edge adds one.
fn rule_out(quotient: &Quotient, sizes: &[u64], chosen: &[bool]) -> Result<(), Error> {
    let mut groups = DisjointSets::new(sizes.len());
    let mut touched = vec![false; sizes.len()];
    let mut other_edges = 0;
    for link in quotient.links() {
        if chosen[link.from] {
            groups.join(link.from as u32, link.to as u32);
            (touched[link.from], touched[link.to]) = (true, true);
        } else {
            other_edges += sizes[link.to] * link.count;
        }
    }
    let untouched = (0..sizes.len()).filter(|&cluster| !touched[cluster]);
    let pieces = groups.count() as u64 + untouched.map(|cluster| sizes[cluster] - 1).sum::<u64>();
    if other_edges + 1 >= pieces {
        return Ok(());
    }
    let mut names: Vec<_> =
        (0..sizes.len()).filter(|&k| chosen[k]).take(9).map(|k| quotient.name(k)).collect();
    if let Some(ninth) = names.get_mut(8) {
        *ninth = "…".into();
    }
    Err(Error::NotConnectable(format!(
        "the edges sent by {} {} leave at least {pieces} pieces, and the other {other_edges} edges \
         are too few to join them",
        if names.len() == 1 { "cluster" } else { "clusters" },
        names.join(", "),
    )))
}
