//! Groups of intertwined clusters, and what lies upstream of each cluster.
//!
//! Cluster `k` *hears* `l` if its members do not all have the same weighted parents in `l`. Only
//! then do offsets in `l` pull them apart. The groups are the strong components of that relation.

use super::classes::{Classes, ROUNDING};
use crate::System;
use crate::coincide::number_in_order;
use crate::network::Adjacency;

/// The group of each cluster, numbered in the order of their first clusters.
pub(super) fn groups(
    system: &System,
    layers: &[&Adjacency],
    cluster_at: &[u32],
    uneven_gains: &[bool],
) -> Vec<u32> {
    let mut hears = Adjacency::default();
    let mut last_listener = vec![usize::MAX; system.cluster_count()];
    for (cluster, &is_uneven) in uneven_gains.iter().enumerate() {
        let mut hear = |parent: u32| {
            let sender = cluster_at[parent as usize];
            if std::mem::replace(&mut last_listener[sender as usize], cluster) != cluster {
                hears.sources.push(sender);
            }
        };
        let members = system.members(cluster);
        for layer in layers {
            if is_uneven {
                layer.parents(members.start).iter().copied().for_each(&mut hear);
            }
            for place in members.clone().skip(1) {
                for_each_difference(layer, [members.start, place], system.tolerance, &mut hear);
            }
        }
        hears.end_row();
    }
    let mut groups = hears.strong_components();
    number_in_order(&mut groups);
    groups
}

/// Visits the parents from which two nodes receive different weights.
fn for_each_difference(
    layer: &Adjacency,
    nodes: [usize; 2],
    tolerance: f64,
    mut visit: impl FnMut(u32),
) {
    let mut rows = nodes.map(|node| layer.row(node));
    let next = |row: &std::ops::Range<usize>| layer.sources[row.clone()].first().copied();
    while let Some(parent) = rows.iter().filter_map(next).min() {
        let mut weights = [0.0_f64; 2];
        for (row, weight) in rows.iter_mut().zip(&mut weights) {
            while next(row) == Some(parent) {
                *weight += layer.weight(row.start);
                row.start += 1;
            }
        }
        let size = weights[0].abs().max(weights[1].abs());
        if (weights[0] - weights[1]).abs() > (2.0 * tolerance + ROUNDING) * size {
            visit(parent);
        }
    }
}

/// Which clusters reach which in the quotient.
pub(super) struct Upstream {
    /// The strong component of each cluster. Ancestors have lower numbers.
    components: Vec<u32>,
    /// (receiver, sender) of the links between components, sorted.
    links: Vec<(u32, u32)>,
}

impl Upstream {
    pub fn new(classes: &Classes, clusters: usize) -> Self {
        let mut links = Vec::new();
        for layer in &classes.layers {
            for (class, &cluster) in classes.clusters.iter().enumerate() {
                links.extend(layer.parents(class).iter().map(|&sender| (cluster, sender)));
            }
        }
        links.sort_unstable();
        links.dedup();
        let end = |cluster| links.partition_point(|link| (link.0 as usize) < cluster) as u32;
        let starts = (0..=clusters).map(end).collect();
        let sources = links.iter().map(|link| link.1).collect();
        let components = Adjacency::new(starts, sources, Vec::new()).strong_components();
        for link in &mut links {
            *link = (components[link.0 as usize], components[link.1 as usize]);
        }
        links.retain(|link| link.0 != link.1);
        links.sort_unstable();
        Upstream { components, links }
    }

    /// For each cluster, the largest value of any cluster that reaches it, itself included.
    pub fn largest(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut largest = vec![f64::NEG_INFINITY; self.components.len()];
        for (cluster, &component) in self.components.iter().enumerate() {
            largest[component as usize] = largest[component as usize].max(value(cluster));
        }
        for &(receiver, sender) in &self.links {
            largest[receiver as usize] = largest[receiver as usize].max(largest[sender as usize]);
        }
        self.components.iter().map(|&component| largest[component as usize]).collect()
    }
}
