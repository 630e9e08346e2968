//! Verification without given clusters: network and quotient are refined together. In an
//! expansion, every node keeps the colour of its cluster in every round.

use super::{Comparison, Verdict, no};
use crate::coloring::refine::refine;
use crate::coloring::rounds::Rounds;
use crate::coloring::{color_count, totals};
use crate::model::inputs::Inputs;
use crate::model::weight::{TOLERANCE, Totals, Weight, total_at};

/// The cluster of each node. `in_order` is the guess that nodes come cluster by cluster.
pub(super) fn find_clusters(
    comparison: &Comparison,
    in_order: Vec<u32>,
) -> Result<Vec<u32>, Verdict> {
    let misfits = comparison.unbalanced(&in_order).take(3).count();
    if misfits == 0 {
        return Ok(in_order);
    }
    if comparison.is_laplacian {
        let reason = "the network does not say which node is in which cluster, and without the edges \
                      inside clusters its structure cannot tell";
        return Err(Verdict::Open(reason.into()));
    }
    let matched = match_by_refinement(comparison);
    if matched.is_err()
        && comparison.graph.is_weighted()
        && let Some(outcome) = match_own_clusters(comparison)
    {
        return outcome;
    }
    match matched {
        // Where the guess nearly fits, it names the faulty node most plainly.
        Err(Verdict::No { .. }) if misfits < 3 && in_order.len() > 2 * misfits => {
            comparison.require_balanced(&in_order).map(|()| in_order)
        }
        other => other,
    }
}

/// Colours the network alone, and tries those clusters. Near-equality is not transitive, so the
/// quotient's totals can change which of the network's are chained when both are refined together.
fn match_own_clusters(comparison: &Comparison) -> Option<Result<Vec<u32>, Verdict>> {
    let Comparison { inputs, sizes, graph, .. } = *comparison;
    let fits = |clusters: &[u32]| {
        comparison.require_sizes(clusters).is_ok() && comparison.require_balanced(clusters).is_ok()
    };
    let (own, _) = refine(inputs, vec![0; inputs.nodes()], graph.tolerance(), 1);
    if color_count(&own) != sizes.len() {
        return None;
    }
    if fits(&own) {
        return Some(Ok(own));
    }
    // The quotient may number the same clusters in another order. Their sizes help to pair them.
    let members = Inputs::members(&own, sizes.len());
    let own_sizes = (0..sizes.len()).map(|cluster| members.row(cluster).len() as u32);
    let by_size = own_sizes.chain(sizes.iter().map(|&size| size as u32)).collect();
    let union = comparison.union(&totals::rows(inputs, &own, sizes.len(), graph.tolerance()));
    let (colors, _) = refine(&union, by_size, graph.tolerance().min(TOLERANCE), 1);
    let (own_colors, claimed_colors) = colors.split_at(sizes.len());
    let mut unpaired = vec![Vec::new(); union.nodes()];
    for (cluster, &color) in (0..).zip(claimed_colors) {
        unpaired[color as usize].push(cluster);
    }
    let alike = unpaired.iter().find(|group| group.len() > 1).cloned();
    let partners: Vec<usize> =
        own_colors.iter().map(|&color| unpaired[color as usize].pop()).collect::<Option<_>>()?;
    let clusters: Vec<u32> = own.iter().map(|&cluster| partners[cluster as usize] as u32).collect();
    if fits(&clusters) {
        return Some(Ok(clusters));
    }
    // Another pairing of the clusters that are alike might fit.
    alike.map(|group| Err(not_minimal(comparison, &group)))
}

fn not_minimal(comparison: &Comparison, alike: &[usize]) -> Verdict {
    Verdict::Open(format!(
        "the minimum quotients agree, but the quotient is not minimal (clusters {} are alike) and the \
         network does not say which node is in which cluster",
        comparison.joined(alike, ", "),
    ))
}

fn match_by_refinement(comparison: &Comparison) -> Result<Vec<u32>, Verdict> {
    let (union, nodes) = (comparison.union(comparison.inputs), comparison.inputs.nodes());
    let mut rounds = Rounds::new(&union, vec![0; union.nodes()], comparison.graph.tolerance());
    let mut cluster_counts = vec![comparison.sizes.len()];
    while rounds.advance() {
        for color in rounds.new_colors() {
            let clusters = rounds.members(color).iter().filter(|&&m| m as usize >= nodes).count();
            cluster_counts.push(clusters);
            cluster_counts[rounds.earlier(color) as usize] -= clusters;
        }
        let mut changed = rounds.new_colors().flat_map(|color| [color, rounds.earlier(color)]);
        if let Some(color) = changed.find(|&color| cluster_counts[color as usize] == 0) {
            return Err(stray_node(comparison, &union, &rounds, color));
        }
    }
    let (node_colors, cluster_colors) = rounds.colors().split_at(nodes);
    let mut groups = vec![Vec::new(); color_count(rounds.colors())];
    (0..).zip(cluster_colors).for_each(|(cluster, &color)| groups[color as usize].push(cluster));
    for (color, group) in (0..).zip(&groups) {
        let found = (rounds.members(color).len() - group.len()) as u64;
        if found != group.iter().map(|&cluster: &usize| comparison.sizes[cluster]).sum() {
            return Err(comparison.wrong_size(group, found));
        }
    }
    if let Some(group) = groups.iter().find(|group| group.len() > 1) {
        return Err(not_minimal(comparison, group));
    }
    let clusters: Vec<u32> =
        node_colors.iter().map(|&color| groups[color as usize][0] as u32).collect();
    if comparison.graph.is_weighted() {
        // A chain of near-equal totals may lead far from the quotient's.
        comparison.require_balanced(&clusters)?;
    }
    Ok(clusters)
}

/// Describes a node of a colour that no cluster has, next to the cluster that it most resembles.
fn stray_node(comparison: &Comparison, union: &Inputs, rounds: &Rounds, color: u32) -> Verdict {
    let nodes = comparison.inputs.nodes();
    let node = rounds.members(color).iter().min().map_or(0, |&node| node as usize);
    let earlier: Vec<u32> = rounds.colors().iter().map(|&color| rounds.earlier(color)).collect();
    let clusters_of = |color: u32| -> Vec<usize> {
        (0..comparison.sizes.len()).filter(|cluster| earlier[nodes + cluster] == color).collect()
    };
    let tally_of = |member: usize| {
        let mut tally = Totals::new();
        union.totals(member, &earlier, &mut tally);
        tally
    };
    let received = tally_of(node);
    let distance = |&cluster: &usize| {
        // What the node receives beside the cluster's links counts in full, so only those are gone through.
        let gaps = tally_of(nodes + cluster).into_iter().map(|(key, expected)| {
            let found = total_at(&received, key).value();
            (found - expected.value()).abs() - found.abs()
        });
        Weight(gaps.sum::<f64>() + 0.0)
    };
    let nearest = clusters_of(earlier[node]).into_iter().min_by_key(distance).unwrap_or(0);
    let expected = tally_of(nodes + nearest);
    let name = |color: u32| comparison.names(&clusters_of(color));
    let reason = format!(
        "node {} receives {}, which fits no cluster; as a node of {} it should receive {}",
        comparison.graph.name(node as u64),
        comparison.describe(&received, &expected, name),
        comparison.names(&[nearest]),
        comparison.describe(&expected, &received, name),
    );
    no(Some(node), reason)
}
