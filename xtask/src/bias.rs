//! How far connected expansions are from uniform, on cases small enough to list.

use std::collections::HashMap;

use anyhow::Result;
use fiberlift_core::{
    AllExpansions, Claim, Connectivity, Edges, Graph, Network, Quotient, Verdict,
    connected_expansion,
};

const DRAWS_PER_NETWORK: u64 = 2000;

fn sources(network: &dyn Network) -> Vec<u64> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    edges.sources().into()
}

pub fn run() -> Result<()> {
    println!(
        "| Quotient | Sizes | Kind | Networks | Distance | Likeliest / rarest |\n|---|---|---|---|---|---|"
    );
    measure(&[&[1]], &[5], Connectivity::Weak)?;
    measure(&[&[0, 0], &[2, 0]], &[4, 3], Connectivity::Weak)?;
    measure(&[&[0, 1], &[1, 0]], &[3, 3], Connectivity::Weak)?;
    measure(&[&[2]], &[4], Connectivity::Strong)?;
    measure(&[&[0, 2], &[1, 0]], &[3, 3], Connectivity::Strong)
}

fn measure(matrix: &[&[u64]], sizes: &[u64], kind: Connectivity) -> Result<()> {
    let quotient = Quotient::from_matrix(matrix)?;
    let mut counts = HashMap::new();
    for network in AllExpansions::new(&quotient, sizes)?.iter() {
        if Claim::new(&quotient, sizes).connected(kind).verify(&Graph::from_network(&network)?)?
            == Verdict::Yes
        {
            counts.insert(sources(&network), 0u64);
        }
    }
    let draws = DRAWS_PER_NETWORK * counts.len() as u64;
    for seed in 0..draws {
        *counts
            .entry(sources(&connected_expansion(&quotient, sizes, seed, kind, true)?))
            .or_default() += 1;
    }
    let distance = counts.values().map(|count| count.abs_diff(DRAWS_PER_NETWORK)).sum::<u64>()
        as f64
        / (2 * draws) as f64;
    let (least, most) = counts
        .values()
        .fold((u64::MAX, 0), |(least, most), &count| (least.min(count), most.max(count)));
    println!(
        "| {matrix:?} | {sizes:?} | {kind:?} | {} | {distance:.3} | {:.1} |",
        counts.len(),
        most as f64 / least as f64
    );
    Ok(())
}
