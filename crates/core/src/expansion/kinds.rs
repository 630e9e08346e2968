//! The types of an expansion's edges, and their order within a row.

use super::block::Block;
use crate::Edges;

/// Gives types to the rows that have none yet, and interleaves types that share a sender.
pub(super) fn add_kinds(edges: &mut Edges, blocks: &[Block], degree: usize, keys: &mut Vec<u128>) {
    let kinds: Vec<u32> =
        blocks.iter().flat_map(|block| std::iter::repeat_n(block.kind, block.count)).collect();
    let first = edges.kinds.len();
    (first..edges.sources.len())
        .step_by(degree.max(1))
        .for_each(|_| edges.kinds.extend_from_slice(&kinds));
    let mut offset = 0;
    for same in blocks.chunk_by(|a, b| a.first == b.first) {
        let count: usize = same.iter().map(|block| block.count).sum();
        let rows = edges.sources[first..]
            .chunks_mut(LANES * degree)
            .zip(edges.kinds[first..].chunks_mut(LANES * degree));
        for (sources, row_kinds) in rows.take_while(|_| same.len() > 1) {
            let (sources, row_kinds) = (&mut sources[offset..], &mut row_kinds[offset..]);
            if count <= MOST_MERGED && same[0].pool < (1 << 31) / MOST_MERGED as u64 - 1 {
                merge(&same[0], &kinds[offset..][..count], degree, sources, row_kinds);
                continue;
            }
            for (sources, kinds) in sources.chunks_mut(degree).zip(row_kinds.chunks_mut(degree)) {
                sort_typed(&mut sources[..count], &mut kinds[..count], keys);
            }
        }
        offset += count;
    }
}

/// Up to so many edges a node are merged, for so many nodes at once.
const MOST_MERGED: usize = 16;
const LANES: usize = 32;

/// Sorts the first edges of several rows, which come from one small cluster and have these `types`.
/// Those of `block` lead, and are in order. All rows take the same steps, so they run as vectors.
fn merge(block: &Block, types: &[u32], degree: usize, sources: &mut [u64], kinds: &mut [u32]) {
    let mut keys = [[0i32; LANES]; MOST_MERGED];
    let keys = &mut keys[..types.len()];
    for (lane, row) in (0..LANES).zip(sources.chunks(degree)) {
        for (place, (keys, source)) in keys.iter_mut().zip(row).enumerate() {
            keys[lane] = ((source - block.first) as usize * MOST_MERGED + place) as i32;
        }
    }
    for place in (block.count..types.len()).flat_map(|new| (0..new).rev()) {
        let (low, high) = keys.split_at_mut(place + 1);
        for (low, high) in low[place].iter_mut().zip(&mut high[0]) {
            (*low, *high) = ((*low).min(*high), (*low).max(*high));
        }
    }
    for (lane, (sources, kinds)) in
        (0..LANES).zip(sources.chunks_mut(degree).zip(kinds.chunks_mut(degree)))
    {
        for ((keys, source), kind) in keys.iter().zip(sources).zip(kinds) {
            let key = keys[lane] as u32 as usize;
            (*source, *kind) = (block.first + (key / MOST_MERGED) as u64, types[key % MOST_MERGED]);
        }
    }
}

/// Sorts edges by source, then type.
pub(super) fn sort_typed(sources: &mut [u64], kinds: &mut [u32], keys: &mut Vec<u128>) {
    keys.clear();
    keys.extend(
        sources
            .iter()
            .zip(&*kinds)
            .map(|(&source, &kind)| u128::from(source) << 32 | u128::from(kind)),
    );
    keys.sort();
    for ((source, kind), &key) in sources.iter_mut().zip(kinds).zip(&*keys) {
        (*source, *kind) = ((key >> 32) as u64, key as u32);
    }
}
