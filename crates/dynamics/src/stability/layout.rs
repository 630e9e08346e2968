//! What all runs on one system share: its classes, its groups, and the network of the offsets.

use std::ops::Range;
use std::sync::OnceLock;

use fiberlift_core::{Control, shared_sort};

use super::classes::Classes;
use super::groups::{Upstream, groups};
use super::keeping::Keeping;
use crate::network::Adjacency;
use crate::{Error, Model, System};

pub(super) struct Layout<'a> {
    pub system: &'a System,
    pub model: &'a Model,
    pub classes: Classes,
    pub upstream: Upstream,
    /// The group of each cluster.
    pub groups: Vec<u32>,
    /// For each group, the nodes of each of its clusters among the offsets. A single node has no
    /// offset, so its group is empty.
    pub members: Vec<Vec<Range<usize>>>,
    /// The class of each of those nodes.
    pub class_at: Vec<u32>,
    /// Their edges within a group. The system is block triangular in the groups, so dropping the
    /// others leaves each group with its own exponent.
    pub layers: Vec<Adjacency>,
    links: Vec<OnceLock<Vec<u32>>>,
}

impl<'a> Layout<'a> {
    /// Refuses clusters that the model does not keep under one of the `probes` of a parameter.
    pub fn new(
        system: &'a System,
        model: &'a Model,
        probes: &[Option<(usize, f64)>],
        control: &Control,
    ) -> Result<Self, Error> {
        let layers = system.layers(model)?;
        let layers: Vec<&Adjacency> = layers.iter().map(AsRef::as_ref).collect();
        let cluster_at = system.clusters();
        let classes = Classes::new(system, model, &layers, &cluster_at)?;
        let mut uneven_gains = vec![false; system.cluster_count()];
        for &swept in probes {
            control.check()?;
            if let Some(mut keeping) = Keeping::new(system, model, &classes, swept) {
                keeping.probe(&mut uneven_gains)?;
            }
        }
        let groups = groups(system, &layers, &cluster_at, &uneven_gains);
        control.check()?;

        let mut order: Vec<usize> = (0..system.cluster_count()).collect();
        order.retain(|&cluster| system.members(cluster).len() > 1);
        shared_sort::by_key(&mut order, |&cluster| groups[cluster]);
        let group_count = groups.iter().max().map_or(0, |&last| last as usize + 1);
        let mut members = vec![Vec::new(); group_count];
        let mut class_at = Vec::new();
        let mut renumbered = vec![0; system.node_count()];
        for &cluster in &order {
            let first = class_at.len();
            for place in system.members(cluster) {
                renumbered[place] = class_at.len() as u32;
                class_at.push(classes.of_place[place]);
            }
            members[groups[cluster] as usize].push(first..class_at.len());
        }
        let group_at = |place: usize| groups[cluster_at[place] as usize];
        let within_groups = |layer: &&Adjacency| {
            let mut kept = Adjacency::default();
            for place in order.iter().flat_map(|&cluster| system.members(cluster)) {
                for (edge, &source) in layer.row(place).zip(layer.parents(place)) {
                    if group_at(source as usize) == group_at(place) {
                        kept.push_edge(renumbered[source as usize], layer, edge);
                    }
                }
                kept.end_row();
            }
            kept
        };
        Ok(Layout {
            system,
            model,
            upstream: Upstream::new(&classes, system.cluster_count()),
            layers: layers.iter().map(within_groups).collect(),
            links: vec![OnceLock::new(); layers.len()],
            classes,
            groups,
            members,
            class_at,
        })
    }

    /// The link of each edge of a layer. Linear coupling never asks for it.
    pub fn links(&self, layer: usize) -> &[u32] {
        self.links[layer].get_or_init(|| {
            let mut links = Vec::with_capacity(self.layers[layer].sources.len());
            for (node, &class) in self.class_at.iter().enumerate() {
                for &source in self.layers[layer].parents(node) {
                    let sender = self.classes.clusters[self.class_at[source as usize] as usize];
                    let link = self.classes.link(layer, class as usize, sender);
                    links.push(link.expect("a class has the links of its members") as u32);
                }
            }
            links
        })
    }
}
