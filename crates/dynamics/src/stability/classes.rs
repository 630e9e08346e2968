//! The quotient that the equations are evaluated on.
//!
//! A *class* is the members of one cluster that receive the same total weight from each cluster.
//! A balanced cluster is one class. A cluster of a Laplacian colouring has one for each degree
//! inside it: they share a trajectory, but not their derivatives.

use foldhash::HashMap;

use crate::network::Adjacency;
use crate::{Error, Model, System};

/// Sums of weights in another order differ by less than this share.
pub(super) const ROUNDING: f64 = 1e-12;

/// What a node receives from one cluster in one layer.
#[derive(Clone, Copy)]
struct Total {
    /// The layer and the cluster.
    key: (usize, u32),
    weight: f64,
    absolute: f64,
}

/// The class of each cluster's first member has that cluster's number.
pub(super) struct Classes {
    /// The class at each place.
    pub of_place: Vec<u32>,
    /// The cluster of each class.
    pub clusters: Vec<u32>,
    /// The place of one member of each class.
    pub examples: Vec<usize>,
    /// Rows are classes and sources are clusters. An entry is a *link*.
    pub layers: Vec<Adjacency>,
    /// Each parameter's value in each class, where they differ.
    pub parameters: Vec<Vec<f64>>,
}

impl Classes {
    pub fn new(
        system: &System,
        model: &Model,
        layers: &[&Adjacency],
        cluster_at: &[u32],
    ) -> Result<Self, Error> {
        let mut classes = Classes {
            of_place: cluster_at.to_vec(),
            clusters: Vec::new(),
            examples: Vec::new(),
            layers: vec![Adjacency::default(); layers.len()],
            parameters: Vec::new(),
        };
        let mut first = Vec::new();
        let mut totals = Vec::new();
        for cluster in 0..system.cluster_count() {
            let place = system.members(cluster).start;
            add_up(layers, cluster_at, place, &mut first);
            classes.push(cluster, place, &first);
        }
        // A colouring keeps totals within twice its tolerance of each other.
        let tolerance = 2.0 * system.tolerance + ROUNDING;
        for cluster in 0..system.cluster_count() {
            add_up(layers, cluster_at, system.members(cluster).start, &mut first);
            let mut known = HashMap::<Vec<_>, u32>::default();
            for place in system.members(cluster).skip(1) {
                add_up(layers, cluster_at, place, &mut totals);
                if align(&mut totals, &first, tolerance) {
                    continue;
                }
                let key = totals.iter().map(|total| (total.key, total.weight.to_bits())).collect();
                let class =
                    *known.entry(key).or_insert_with(|| classes.push(cluster, place, &totals));
                classes.of_place[place] = class;
            }
        }
        for (column, (name, _)) in system.parameters(model)?.iter().zip(model.parameters()) {
            let first_member = |place: usize| classes.examples[cluster_at[place] as usize];
            if let Some(place) =
                (0..column.len()).find(|&at| column[at] != column[first_member(at)])
            {
                let reason = format!("differ in the parameter {name:?}");
                return Err(not_kept(system, cluster_at[place] as usize, place, reason));
            }
            let values = classes.examples.iter().filter_map(|&place| column.get(place).copied());
            classes.parameters.push(values.collect());
        }
        Ok(classes)
    }

    pub fn len(&self) -> usize {
        self.clusters.len()
    }

    fn push(&mut self, cluster: usize, place: usize, totals: &[Total]) -> u32 {
        for &Total { key: (layer, sender), weight, .. } in totals {
            self.layers[layer].sources.push(sender);
            self.layers[layer].weights.push(weight);
        }
        self.layers.iter_mut().for_each(Adjacency::end_row);
        self.clusters.push(cluster as u32);
        self.examples.push(place);
        self.len() as u32 - 1
    }

    /// The link over which a class hears a cluster.
    pub fn link(&self, layer: usize, class: usize, sender: u32) -> Option<usize> {
        let layer = &self.layers[layer];
        Some(layer.row(class).start + layer.parents(class).binary_search(&sender).ok()?)
    }

    /// The error for a class that leaves the trajectory of its cluster's first member.
    pub fn refusal(&self, system: &System, model: &Model, class: usize) -> Error {
        let cluster = self.clusters[class] as usize;
        let mut differences = Vec::new();
        for (index, layer) in self.layers.iter().enumerate() {
            for &sender in layer.parents(cluster).iter().chain(layer.parents(class)) {
                let total =
                    |class| self.link(index, class, sender).map_or(0.0, |link| layer.weight(link));
                if total(cluster) != total(class) {
                    differences.push((sender as usize, index, total(cluster), total(class)));
                }
            }
        }
        // No coupling forgives a difference between clusters, so that is the better reason.
        let between = differences.iter().find(|difference| difference.0 != cluster);
        let Some(&(sender, layer, first, second)) = between.or(differences.first()) else {
            return not_kept(system, cluster, self.examples[class], "get different inputs".into());
        };
        let mut reason = format!("receive {first} and {second}");
        if let Some(name) = &model.layers[layer] {
            reason += &format!(" over edges of type {name:?}");
        }
        if sender == cluster {
            reason +=
                " from their own cluster, and the coupling does not vanish between equal states";
        } else {
            let example = system.nodes[self.examples[sender]] + 1;
            reason += &format!(" from cluster {} (that of node {example})", sender + 1);
        }
        not_kept(system, cluster, self.examples[class], reason)
    }
}

fn not_kept(system: &System, cluster: usize, place: usize, reason: String) -> Error {
    let nodes = [system.members(cluster).start, place].map(|place| system.nodes[place].into());
    Error::NotKept { cluster, nodes, reason }
}

/// A node's totals, sorted by key.
fn add_up(layers: &[&Adjacency], cluster_at: &[u32], place: usize, totals: &mut Vec<Total>) {
    totals.clear();
    for (index, layer) in layers.iter().enumerate() {
        for edge in layer.row(place) {
            let key = (index, cluster_at[layer.sources[edge] as usize]);
            let weight = layer.weight(edge);
            match totals.last_mut().filter(|last| last.key == key) {
                Some(last) => {
                    last.weight += weight;
                    last.absolute += weight.abs();
                }
                None => totals.push(Total { key, weight, absolute: weight.abs() }),
            }
        }
    }
}

/// Makes the totals that are near those of `first` equal to them. Returns whether all were.
fn align(totals: &mut [Total], first: &[Total], tolerance: f64) -> bool {
    let mut matched = 0;
    let mut others = first.iter().peekable();
    for total in totals.iter_mut() {
        while others.next_if(|other| other.key < total.key).is_some() {}
        if let Some(other) = others.next_if(|other| other.key == total.key)
            && (total.weight - other.weight).abs() <= tolerance * total.absolute.max(other.absolute)
        {
            total.weight = other.weight;
            matched += 1;
        }
    }
    matched == totals.len() && matched == first.len()
}
