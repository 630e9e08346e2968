//! The fast start of refinement: split colours by hashes of inputs, and check the result exactly.
//! Gain: 4.5× on `quotient` of ten clusters.

use super::split::Splitter;
use crate::model::inputs::{Inputs, Tally};
use crate::support::parallel;
use crate::support::random::mix;

/// Hashing may cost this many passes over the network, which keeps it linear.
pub(super) const PASSES: usize = 10;
pub(super) const NODES_PER_TASK: usize = 8192;

/// Refines `colors`, never past the coarsest balanced colouring, and says whether it got there or
/// used up the `depth`. That counts down for each round, which must then be exact by itself.
pub(super) fn settle(
    inputs: &Inputs,
    colors: &mut [u32],
    depth: &mut Option<usize>,
    threads: usize,
) -> bool {
    let mut splitter = Splitter::new(colors);
    // A node that is alone in its colour is settled for good.
    let mut open: Vec<u32> = (0..colors.len() as u32).collect();
    let mut pass = inputs.nodes() + inputs.sources.len();
    let (mut budget, mut scratch) = (PASSES * pass, Vec::new());
    while *depth != Some(0) {
        if splitter.has_singles() {
            open.retain(|&node| splitter.is_shared(colors[node as usize]));
            pass = open.iter().map(|&node| 1 + inputs.row(node as usize).len()).sum();
        }
        let cost = pass + splitter.color_count() / 8;
        scratch.resize(open.len(), 0);
        let round =
            Round { inputs, colors, color_count: splitter.color_count(), open: &open, threads };
        // Looking up the colours of parents is most of the work, so the table is kept small.
        // Gain: 1.2× on `quotient` of ten clusters.
        let is_balanced = match round.color_count {
            1 => round.check_or_hash(|_| 0, &mut scratch),
            ..=256 => {
                let narrow: Vec<u8> = colors.iter().map(|&color| color as u8).collect();
                round.check_or_hash(|node| narrow[node as usize].into(), &mut scratch)
            }
            _ => round.check_or_hash(|node| colors[node as usize], &mut scratch),
        };
        match budget.checked_sub(cost) {
            Some(rest) if !is_balanced => budget = rest,
            _ => return is_balanced,
        }
        let before = depth.map(|_| colors.to_vec());
        splitter.split(colors, &open, &scratch);
        if let Some((before, depth)) = before.zip(depth.as_mut()) {
            let round = Round {
                inputs,
                colors: &before,
                color_count: splitter.color_count(),
                open: &open,
                threads,
            };
            if !round.receive_alike_within(colors, &|node| before[node as usize], &mut scratch) {
                colors.copy_from_slice(&before);
                return false;
            }
            *depth -= 1;
        }
    }
    true
}

#[inline]
fn hash_inputs(inputs: &Inputs, color_of: &impl Fn(u32) -> u32, node: usize) -> u64 {
    let token =
        |source: u32, kind: u32| mix((u64::from(kind) << 32 | u64::from(color_of(source))) + 1);
    if inputs.kinds.is_empty() && inputs.counts.is_empty() {
        return inputs
            .parents(node)
            .iter()
            .fold(0, |sum, &parent| sum.wrapping_add(token(parent, 0)));
    }
    inputs.row(node).fold(0, |sum, edge| {
        let count = u64::from(inputs.count(edge));
        sum.wrapping_add(token(inputs.sources[edge], inputs.kind(edge)).wrapping_mul(count))
    })
}

struct Round<'a> {
    inputs: &'a Inputs,
    colors: &'a [u32],
    color_count: usize,
    /// The nodes that share their colour.
    open: &'a [u32],
    threads: usize,
}

impl Round<'_> {
    /// Says whether the colouring is balanced, and if not, hashes the inputs of the open nodes.
    fn check_or_hash(&self, color_of: impl Fn(u32) -> u32 + Sync, hashes: &mut [u64]) -> bool {
        // The first few nodes mostly show that it is not.
        let mut is_balanced = |nodes| {
            Round { open: &self.open[..nodes], ..*self }.receive_alike_within(
                self.colors,
                &color_of,
                hashes,
            )
        };
        if is_balanced(self.open.len() / 32) && is_balanced(self.open.len()) {
            return true;
        }
        let tasks = self.open.chunks(NODES_PER_TASK).zip(hashes.chunks_mut(NODES_PER_TASK));
        parallel::for_each(self.threads, tasks, |(nodes, hashes)| {
            for (&node, hash) in nodes.iter().zip(hashes) {
                *hash = hash_inputs(self.inputs, &color_of, node as usize);
            }
        });
        false
    }

    /// Compares each node, without hashes, with the previous node of its group.
    fn receive_alike_within(
        &self,
        groups: &[u32],
        color_of: &(impl Fn(u32) -> u32 + Sync),
        previous: &mut [u64],
    ) -> bool {
        let mut latest = vec![u32::MAX; self.color_count];
        for (&node, previous) in self.open.iter().zip(&mut *previous) {
            let latest = &mut latest[groups[node as usize] as usize];
            *previous = u64::from(std::mem::replace(latest, node).min(node));
        }
        let tasks = self.open.chunks(NODES_PER_TASK).zip(previous.chunks(NODES_PER_TASK));
        !parallel::any(self.threads, tasks, |(nodes, previous)| {
            let mut tallies = Default::default();
            nodes.iter().zip(previous).any(|(&node, &other)| {
                !self.receive_alike(color_of, [node as usize, other as usize], &mut tallies)
            })
        })
    }

    #[inline]
    fn receive_alike(
        &self,
        color_of: &impl Fn(u32) -> u32,
        [one, other]: [usize; 2],
        [left, right]: &mut [Tally; 2],
    ) -> bool {
        let inputs = self.inputs;
        let same_column = |column: &[u32]| {
            column.is_empty() || column[inputs.row(one)] == column[inputs.row(other)]
        };
        let (mine, theirs) = (inputs.parents(one), inputs.parents(other));
        let in_step = mine.len() == theirs.len()
            && mine.iter().zip(theirs).all(|(&a, &b)| color_of(a) == color_of(b))
            && same_column(&inputs.kinds)
            && same_column(&inputs.counts);
        in_step || {
            inputs.tally(one, self.colors, left);
            inputs.tally(other, self.colors, right);
            left == right
        }
    }
}
