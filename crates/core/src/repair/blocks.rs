//! How far each block of a partition is from balance.

use foldhash::HashMap;

use crate::coloring::color_count;
use crate::model::inputs::{Inputs, Tally};

/// The edges of one type into the members of `to` from those of `from`.
pub(crate) struct Block {
    pub to: u32,
    pub from: u32,
    pub kind: u32,
    /// The members by the number of edges that they receive. It ends with one that occurs.
    pub histogram: Vec<u32>,
}

impl Block {
    pub fn edges(&self) -> u64 {
        self.edits(0)
    }

    /// The place among sorted `blocks` of the one that runs against this.
    pub fn reverse_in(&self, blocks: &[Block]) -> Option<usize> {
        let key = (self.from, self.to, self.kind);
        blocks.binary_search_by_key(&key, |other| (other.to, other.from, other.kind)).ok()
    }

    /// The edits that bring every member to this count.
    pub fn edits(&self, count: usize) -> u64 {
        self.histogram
            .iter()
            .enumerate()
            .map(|(own, &members)| own.abs_diff(count) as u64 * u64::from(members))
            .sum()
    }

    /// The least count that needs the fewest edits.
    pub fn median(&self) -> usize {
        let (members, mut below) =
            (self.histogram.iter().map(|&members| u64::from(members)).sum(), 0);
        let is_half = |&more: &u32| {
            below += u64::from(more);
            2 * below >= members
        };
        self.histogram.iter().position(is_half).unwrap_or(0)
    }
}

/// The blocks that have edges, by receiver, sender and type.
pub(crate) fn blocks(inputs: &Inputs, clusters: &[u32]) -> Vec<Block> {
    let members = Inputs::members(clusters, color_count(clusters));
    let into = |to| blocks_into(inputs, clusters, members.parents(to));
    let mut blocks: Vec<Block> = (0..members.nodes()).flat_map(into).collect();
    blocks.sort_unstable_by_key(|block| (block.to, block.from, block.kind));
    blocks
}

/// The edits that bring every node to the medians of its cluster.
pub(crate) fn fewest_edits(inputs: &Inputs, clusters: &[u32]) -> u64 {
    let members = Inputs::members(clusters, color_count(clusters));
    let shared = (0..members.nodes()).map(|to| members.parents(to)).filter(|all| all.len() > 1);
    let blocks = shared.flat_map(|members| blocks_into(inputs, clusters, members));
    blocks.map(|block| block.edits(block.median())).sum()
}

fn blocks_into(inputs: &Inputs, clusters: &[u32], members: &[u32]) -> impl Iterator<Item = Block> {
    let (mut histograms, mut tally) = (HashMap::<_, Vec<u32>>::default(), Tally::new());
    for &node in members {
        inputs.tally(node as usize, clusters, &mut tally);
        for &(key, count) in &tally {
            let histogram = histograms.entry(key).or_default();
            histogram.resize(histogram.len().max(count as usize + 1), 0);
            histogram[count as usize] += 1;
        }
    }
    histograms.into_iter().map(|((from, kind), mut histogram)| {
        histogram[0] = members.len() as u32 - histogram.iter().sum::<u32>();
        Block { to: clusters[members[0] as usize], from, kind, histogram }
    })
}
