//! The fibers of a network against those of its rewirings.

use std::collections::BTreeMap;

use fiberlift_core::{Control, Direction, Fiber, Graph, Refinement, Rewiring};
use serde::Serialize;

use crate::context::Run;
use crate::memory::costs;
use crate::request::samples::seed_or_fresh;
use crate::{Coloring, Result};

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

/// Rewirings as `rewire` draws them when it keeps the degrees, coloured as the network is.
pub(super) struct NullModel<'a> {
    pub(super) coloring: &'a Coloring,
    pub(super) rules: &'a Refinement,
    pub(super) samples: u64,
    pub(super) seed: Option<u64>,
}

impl NullModel<'_> {
    pub(super) fn compare(&self, run: &mut Run, graph: &Graph, fibers: &[Fiber]) -> Result<Null> {
        let seed = seed_or_fresh(self.seed)?;
        let drawn = self.sample(run, graph, seed)?;
        let mut observed = census(fibers);
        for &key in drawn.iter().flat_map(Census::keys) {
            observed.entry(key).or_default();
        }
        let chance = |key: &Option<_>| {
            let counts = drawn.iter().map(|census| census.get(key).copied().unwrap_or(0));
            Chance::new(observed[key], &counts.collect::<Vec<_>>())
        };
        let block = |key: &Option<_>| {
            key.map(|(n, l)| BlockChance { n: f64::from_bits(n), l, chance: chance(key) })
        };
        let mut blocks = Vec::new();
        if self.rules.depth.is_none()
            && self.rules.direction != Direction::Out
            && !self.rules.laplacian
        {
            blocks.extend(observed.keys().filter_map(block));
        } else {
            run.note("under `depth`, `direction=out` or `laplacian` only some rewirings have building blocks, so only the number of fibers is compared");
        }
        Ok(Null { samples: self.samples, seed, fibers: chance(&None), blocks })
    }

    fn sample(&self, run: &mut Run, graph: &Graph, seed: u64) -> Result<Vec<Census>> {
        let Self { coloring, rules, samples, .. } = *self;
        let context = run.context;
        let at_once = samples.min(context.threads.max(1) as u64);
        run.require_memory("the rewirings", costs::null_model(graph, coloring, rules, at_once))?;
        if rules.start.is_some() {
            run.note(
                "in the rewirings each node keeps its number of edges from each colour of `start`",
            );
        }
        let measure = |graph: Graph, control: &Control| {
            let partition = if coloring.approximate {
                graph.approximate(coloring.clusters, 1, control)
            } else {
                graph.partition(rules, 1)
            };
            Ok(census(&partition?.fibers(control)?))
        };
        let graph = graph.bare();
        let rewiring = Rewiring::keeping_start(&graph, rules)?;
        Ok(rewiring.sample(samples as u32, seed, (context.threads, &context.control), measure)?)
    }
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
