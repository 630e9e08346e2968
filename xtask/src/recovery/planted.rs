//! Networks with planted clusters, and kinds of noise that `expand` does not make.

use std::collections::HashSet;

use anyhow::Result;
use fiberlift_core::{
    EdgeList, Edges, Expansion, Graph, Network, Noisy, Quotient, Split, undirected_expansion,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    Plain,
    Undirected,
    OnlyLost,
    OnlyAdded,
    /// Each link has a weight of its own between 1 and 8, which varies by a fifth.
    Weighted,
    /// Senders are chosen by a popularity whose tail has the exponent 2.5.
    Hubs,
}

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.0.next_u64() % bound
    }

    /// Above 0, and at most 1.
    fn fraction(&mut self) -> f64 {
        (self.below(1 << 53) + 1) as f64 / (1u64 << 53) as f64
    }
}

fn pairs(network: &dyn Network) -> Vec<(u64, u64)> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    edges.iter().map(|edge| (edge.source, edge.target)).collect()
}

/// The network with its nodes shuffled, and the cluster of each.
pub fn plant(
    quotient: &Quotient,
    sizes: &[u64],
    variant: Variant,
    noise: f64,
    seed: u64,
) -> Result<(Graph, Vec<usize>)> {
    let clean: Box<dyn Network> = match variant {
        Variant::Undirected => Box::new(undirected_expansion(quotient, sizes, seed)?),
        _ => Box::new(Expansion::new(quotient, sizes, seed)?),
    };
    let (mut dice, planted) = (Dice::new(seed), HashSet::<_>::from_iter(pairs(&*clean)));
    let (mut edges, added): (Vec<_>, Vec<_>) =
        pairs(&Noisy::new(&*clean, noise, Split::Equal, seed)?)
            .into_iter()
            .partition(|pair| planted.contains(pair));
    match variant {
        Variant::OnlyAdded => edges = pairs(&*clean),
        Variant::Hubs => favour_hubs(&*clean, &mut edges, &mut dice),
        _ => {}
    }
    let cluster = |node: u64| clean.member(node).cluster;
    let mut weights = Vec::new();
    if variant == Variant::Weighted {
        let of_links: Vec<f64> =
            (0..sizes.len().pow(2)).map(|_| 8f64.powf(dice.fraction())).collect();
        for &(source, target) in &edges {
            let normal = (-2.0 * dice.fraction().ln()).sqrt()
                * (std::f64::consts::TAU * dice.fraction()).cos();
            weights.push(
                of_links[cluster(target) * sizes.len() + cluster(source)] * (0.2 * normal).exp(),
            );
        }
        added.iter().for_each(|_| weights.push(weights[dice.below(edges.len() as u64) as usize]));
    }
    edges.extend(added.into_iter().filter(|_| variant != Variant::OnlyLost));

    let mut ids: Vec<u32> = (0..clean.node_count() as u32).collect();
    (1..ids.len()).for_each(|last| ids.swap(last, dice.below(last as u64 + 1) as usize));
    let mut truth = vec![0; ids.len()];
    (0..).zip(&ids).for_each(|(node, &id)| truth[id as usize] = cluster(node));
    let mut list: EdgeList = edges
        .into_iter()
        .map(|(source, target)| (ids[source as usize], ids[target as usize]))
        .collect();
    list.weights = weights;
    Ok((
        if clean.is_directed() {
            Graph::directed(ids.len(), list)
        } else {
            Graph::undirected(ids.len(), list)
        }?,
        truth,
    ))
}

/// Draws each edge's sender again from its cluster, without loops or repeats.
fn favour_hubs(clean: &dyn Network, edges: &mut [(u64, u64)], dice: &mut Dice) {
    let mut before = vec![0.0];
    (0..clean.node_count() as usize)
        .for_each(|node| before.push(before[node] + dice.fraction().powf(-1.0 / 1.5)));
    let mut taken = HashSet::new();
    for (source, target) in edges {
        let member = clean.member(*source);
        let first = (*source - member.rank) as usize;
        let (low, high) = (before[first], before[first + clean.sizes()[member.cluster] as usize]);
        *source = *target;
        while source == target || !taken.insert((*source, *target)) {
            let point = low + (high - low) * dice.fraction();
            *source = before.partition_point(|&sum| sum < point) as u64 - 1;
        }
    }
}
