//! Strong connectivity, for a strongly connected quotient whose clusters send at least as many
//! edges as they have nodes. This always succeeds.
//!
//! Once every node sends an edge, each lies on a path from one cycle to another. It then suffices
//! to merge the strong components that have cycles. Two merge when an edge inside each, both
//! sent by the same cluster, trade their sources.

use super::draft::Draft;
use crate::Connectivity;

/// Returns whether a search has found the draft, as it is left, to be strongly connected.
pub(super) fn repair(draft: &mut Draft) -> bool {
    let is_connected = |draft: &Draft| draft.inputs.separated_pair(Connectivity::Strong).is_none();
    let mut children = vec![0u32; draft.clusters.len()];
    draft.inputs.sources.iter().for_each(|&source| children[source as usize] += 1);
    if !children.contains(&0) && is_connected(draft) {
        return true;
    }
    let edges = draft.shuffled_edges();
    give_every_node_a_child(draft, children, &edges);
    // That is usually enough, and a check costs less than finding the components.
    if is_connected(draft) {
        return true;
    }
    let components = draft.inputs.strong_components();
    // Component 0 holds all its ancestors, so each cluster sends an edge inside it.
    let mut inside_merged = vec![Vec::new(); draft.cluster_count()];
    let mut seen = vec![false; components.len()];
    let mut one_per_component = Vec::new();
    for edge in edges.into_iter().map(|edge| edge as usize) {
        let component = components[draft.targets[edge] as usize];
        if component != components[draft.inputs.sources[edge] as usize] {
            continue;
        }
        if component == 0 {
            inside_merged[draft.sending_cluster(edge)].push(edge as u32);
        } else if !std::mem::replace(&mut seen[component as usize], true) {
            one_per_component.push(edge);
        }
    }
    for edge in one_per_component {
        let partners = &mut inside_merged[draft.sending_cluster(edge)];
        let partner = partners[draft.stream.index(partners.len())] as usize;
        let (mine, theirs) = (draft.inputs.sources[edge], draft.inputs.sources[partner]);
        // A move that is refused asks for an edge that is there already, which serves as well.
        draft.try_move(edge, theirs);
        draft.try_move(partner, mine);
        partners.push(edge as u32);
    }
    false
}

fn give_every_node_a_child(draft: &mut Draft, mut children: Vec<u32>, shuffled_edges: &[u32]) {
    let mut childless = vec![Vec::new(); draft.cluster_count()];
    for node in (0..children.len()).filter(|&node| children[node] == 0) {
        childless[draft.clusters[node] as usize].push(node as u32);
    }
    let mut left: usize = childless.iter().map(Vec::len).sum();
    for edge in shuffled_edges.iter().map(|&edge| edge as usize) {
        if left == 0 {
            return;
        }
        let source = draft.inputs.sources[edge] as usize;
        let waiting = &mut childless[draft.clusters[source] as usize];
        if children[source] > 1
            && let Some(place) = waiting.iter().rposition(|&node| node != draft.targets[edge])
        {
            (children[source], left) = (children[source] - 1, left - 1);
            draft.inputs.sources[edge] = waiting.swap_remove(place);
        }
    }
}
