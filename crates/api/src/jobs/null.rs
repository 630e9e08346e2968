//! The fibers of a network against those of its rewirings.

use std::collections::BTreeMap;

use fiberlift_core::{Control, Fiber, Graph, Partition, Refinement, Rewiring};
use serde::Serialize;

use crate::request::samples::seed_or_fresh;
use crate::{Coloring, Context, Result};

/// How the fibers compare with those of rewirings that keep the degrees.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Null {
    /// The number of rewirings.
    pub samples: u64,
    /// Their seed.
    pub seed: u64,
    /// The number of all fibers.
    #[serde(flatten)]
    pub fibers: Chance,
    /// The number of each building block that the network or any rewiring has, by n and l.
    pub blocks: Vec<BlockChance>,
}

/// One count, in the network and in its rewirings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chance {
    /// The count in the network.
    pub observed: u64,
    /// Its mean in the rewirings.
    pub mean: f64,
    /// Its sample standard deviation there; 0 for one sample.
    pub sd: f64,
    /// The share with at least as many, among the rewirings and the network itself.
    pub p: f64,
}

/// The [`Chance`] of one building block.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BlockChance {
    /// The branching.
    pub n: f64,
    /// The number of regulating clusters.
    pub l: usize,
    /// How many fibers have these.
    #[serde(flatten)]
    pub chance: Chance,
}

/// The number of fibers under `None`, and under the bits of n with l that of each building block.
/// Numbers that are not negative sort as their bits do.
type Census = BTreeMap<Option<(u64, usize)>, u64>;

fn census(fibers: &[Fiber]) -> Census {
    let mut census = Census::from([(None, fibers.len() as u64)]);
    for block in fibers.iter().filter_map(|fiber| fiber.block) {
        *census.entry(Some((block.n.to_bits(), block.l))).or_default() += 1;
    }
    census
}

pub(super) fn compare(
    network: &Partition,
    fibers: &[Fiber],
    (coloring, rules): (&Coloring, &Refinement),
    (samples, seed): (u64, Option<u64>),
    context: &Context,
) -> Result<Null> {
    let (seed, graph) = (seed_or_fresh(seed)?, network.graph().bare());
    let measure = |graph: Graph, control: &Control| {
        let partition = if coloring.approximate {
            graph.approximate(coloring.clusters, 1, control)
        } else {
            graph.partition(rules, 1)
        };
        Ok(census(&partition?.fibers(control)?))
    };
    let drawn = Rewiring::keeping_degrees(&graph).sample(
        samples as u32,
        seed,
        (context.threads, &context.control),
        measure,
    )?;
    let mut observed = census(fibers);
    drawn.iter().flat_map(Census::keys).for_each(|&key| _ = observed.entry(key).or_default());
    let chance = |key| {
        let counts = drawn.iter().map(|census| census.get(key).copied().unwrap_or(0));
        Chance::new(observed[key], &counts.collect::<Vec<_>>())
    };
    // Clusters that may be unbalanced have building blocks in some samples only.
    let has_blocks = |key: &Option<_>| {
        key.filter(|_| rules.depth.is_none() && rules.direction != fiberlift_core::Direction::Out)
    };
    let block = |key| {
        has_blocks(key).map(|(n, l)| BlockChance { n: f64::from_bits(n), l, chance: chance(key) })
    };
    Ok(Null {
        samples,
        seed,
        fibers: chance(&None),
        blocks: observed.keys().filter_map(block).collect(),
    })
}

impl Chance {
    fn new(observed: u64, counts: &[u64]) -> Self {
        let samples = counts.len() as f64;
        let mean = counts.iter().sum::<u64>() as f64 / samples;
        let squares: f64 = counts.iter().map(|&count| (count as f64 - mean).powi(2)).sum();
        let as_many = counts.iter().filter(|&&count| count >= observed).count() as f64;
        Self {
            observed,
            mean,
            sd: (squares / (samples - 1.0).max(1.0)).sqrt(),
            p: (as_many + 1.0) / (samples + 1.0),
        }
    }
}
