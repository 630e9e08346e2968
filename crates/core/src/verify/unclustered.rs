//! Verification without given clusters: network and quotient are refined together. In an
//! expansion, every node keeps the colour of its cluster in every round.

use super::{Comparison, Verdict, no};
use crate::coloring::color_count;
use crate::coloring::rounds::Rounds;
use crate::model::inputs::Inputs;
use crate::model::weight::{Totals, Weight, total_at};

/// The cluster of each node. `in_order` is the guess that nodes come cluster by cluster.
pub(super) fn find_clusters(
    comparison: &Comparison,
    in_order: Vec<u32>,
) -> Result<Vec<u32>, Verdict> {
    let misfits = comparison.unbalanced(&in_order).take(3).count();
    if misfits == 0 {
        return Ok(in_order);
    }
    match match_by_refinement(comparison) {
        // Where the guess nearly fits, it names the faulty node most plainly.
        Err(Verdict::No { .. }) if misfits < 3 && in_order.len() > 2 * misfits => {
            comparison.require_balanced(&in_order).map(|()| in_order)
        }
        other => other,
    }
}

fn match_by_refinement(comparison: &Comparison) -> Result<Vec<u32>, Verdict> {
    let (union, nodes) = (comparison.union(), comparison.inputs.nodes());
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
        return Err(Verdict::Open(format!(
            "the minimum quotients agree, but the quotient is not minimal (clusters {} are alike) and the \
             network does not say which node is in which cluster",
            comparison.joined(group, ", "),
        )));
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
