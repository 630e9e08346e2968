//! Why balanced colourings matter: oscillators on an expansion, started equal within clusters,
//! follow the small system of the quotient, however its total weights are split. One edge from the wrong cluster ends that.
//!
//! Run it with `cargo run -p fiberlift-core --example oscillators`.

use fiberlift_core::{Edges, Error, Expansion, Network, Quotient, Split, Weighted};

const COUPLING: f64 = 0.4;
/// Without a lag, Kuramoto oscillators would all fall into one phase and hide the clusters.
const LAG: f64 = 1.0;
const STEP: f64 = 0.01;
const STEPS: usize = 1000;

/// Sender, receiver and weight.
type Coupling = (usize, usize, f64);

/// One Euler step of the Kuramoto-Sakaguchi model.
fn advance(phases: &mut [f64], couplings: &[Coupling]) {
    let mut speeds = vec![1.0; phases.len()];
    for &(from, to, weight) in couplings {
        speeds[to] += COUPLING * weight * (phases[from] - phases[to] - LAG).sin();
    }
    phases.iter_mut().zip(speeds).for_each(|(phase, speed)| *phase += STEP * speed);
}

/// The farthest that any node strays from its cluster's phase in the quotient's system.
fn largest_gap(expansion: &dyn Network, couplings: &[Coupling]) -> f64 {
    let links: Vec<Coupling> = expansion
        .quotient()
        .links()
        .map(|link| (link.from, link.to, link.total_weight()))
        .collect();
    let clusters: Vec<usize> =
        (0..expansion.node_count()).map(|node| expansion.member(node).cluster).collect();
    let mut of_clusters: Vec<f64> =
        (0..expansion.sizes().len()).map(|cluster| cluster as f64).collect();
    let mut of_nodes: Vec<f64> = clusters.iter().map(|&cluster| of_clusters[cluster]).collect();
    let mut largest = 0.0;
    for _ in 0..STEPS {
        advance(&mut of_clusters, &links);
        advance(&mut of_nodes, couplings);
        let gaps = of_nodes
            .iter()
            .zip(&clusters)
            .map(|(phase, &cluster)| (phase - of_clusters[cluster]).abs());
        largest = gaps.fold(largest, f64::max);
    }
    largest
}

fn couplings(network: &dyn Network) -> Vec<Coupling> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    edges.iter().map(|edge| (edge.source as usize, edge.target as usize, edge.weight())).collect()
}

/// The largest gap on an expansion, on the same with random weights, and with one edge moved.
fn gaps(seed: u64) -> Result<[f64; 3], Error> {
    let mut builder = Quotient::builder(3);
    for (from, to, count, total) in
        [(1, 0, 3, 1.5), (2, 0, 2, -0.8), (0, 1, 2, 2.5), (2, 1, 1, 0.3), (1, 2, 1, 1.2)]
    {
        builder.weighted_link(from, to, count, "", total);
    }
    let quotient = builder.build()?;
    let expansion = Expansion::new(&quotient, &[20, 30, 20], seed)?;
    let (equal, random) = (
        Weighted::new(&expansion, Split::Equal, seed)?,
        Weighted::new(&expansion, Split::Random, seed)?,
    );

    // The last node hears the second cluster; now it hears the first.
    let mut moved = couplings(&equal);
    let last = moved.len() - 1;
    moved[last].0 = 0;
    Ok([couplings(&equal), couplings(&random), moved]
        .map(|couplings| largest_gap(&expansion, &couplings)))
}

fn main() -> Result<(), Error> {
    let [equal, random, moved] = gaps(7)?;
    println!("Largest gap between a node and its cluster in the quotient, in radians:");
    println!("  with equal weights     {equal:.1e}");
    println!("  with random weights    {random:.1e}");
    println!("  with one edge moved    {moved:.1e}");
    Ok(())
}

#[test]
fn clusters_follow_the_quotient_until_an_edge_moves() {
    for seed in 0..5 {
        let [equal, random, moved] = gaps(seed).unwrap();
        assert!(equal < 1e-9 && random < 1e-9 && moved > 0.1, "{equal} {random} {moved}");
    }
}
