//! Whole-number counts that describe a network as it is.
//!
//! Rounding each block's mean count by itself would lose the many faint blocks, and with them much
//! of a real network. So edges are apportioned by largest remainders, as seats are in an election:
//! all means are rounded down, and those that lost most are rounded up while edges are left.

use crate::repair::blocks::Block;
use crate::support::shared_sort;

/// An undirected cluster of an odd size can only have even counts within itself. From this size on,
/// a node more or fewer matters less than that.
const EVEN_FROM: u64 = 10;
/// An undirected quotient's size is at most this factor from the cluster's. The next multiple of
/// any smaller size is always that near.
const SIZE_FACTOR: u64 = 2;

/// Whether a count must leave room for an expansion without loops and repeated edges.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Room {
    Simple,
    Unlimited,
}

impl Room {
    /// The largest count of a block that has so many senders.
    pub fn most(self, block: &Block, senders: u64) -> u64 {
        match self {
            Room::Simple => senders - u64::from(block.from == block.to),
            Room::Unlimited => crate::limits::IN_DEGREE,
        }
    }
}

/// Edges that can only be had in units of several.
struct Share {
    edges: f64,
    edges_per_unit: f64,
    most_units: u64,
}

/// The units of each share, so that all have about `total` edges; and the edges that are left over.
fn apportion(shares: &[Share], total: f64) -> (Vec<u64>, f64) {
    let quota = |share: &Share| (share.edges / share.edges_per_unit).min(share.most_units as f64);
    let mut units: Vec<u64> = shares.iter().map(|share| quota(share) as u64).collect();
    let given =
        shares.iter().zip(&units).map(|(share, &units)| units as f64 * share.edges_per_unit);
    let mut left = total - given.sum::<f64>();
    let remainder = |place: usize| quota(&shares[place]).fract();
    let mut order: Vec<usize> = (0..shares.len()).filter(|&place| remainder(place) > 0.0).collect();
    shared_sort::by(&mut order, |&a, &b| remainder(b).total_cmp(&remainder(a)));
    for place in order {
        let unit = shares[place].edges_per_unit;
        if left > unit / 2.0 {
            units[place] += 1;
            left -= unit;
        }
    }
    (units, left)
}

/// A count for each block, such that each cluster's in-degree is its mean, rounded up or down.
/// What rounding takes from the larger clusters decides which way the smaller ones go.
pub(super) fn directed(blocks: &[Block], sizes: &[u64], room: Room) -> Vec<u64> {
    let mut counts = vec![0; blocks.len()];
    let mut rest = &mut counts[..];
    let mut rows = Vec::new();
    for row in blocks.chunk_by(|a, b| a.to == b.to) {
        let counts = rest.split_off_mut(..row.len()).unwrap_or_default();
        rows.push((sizes[row[0].to as usize], row, counts));
    }
    shared_sort::by_key(&mut rows, |&(size, ..)| std::cmp::Reverse(size));
    let mut owed = 0.0;
    for (size, row, counts) in rows {
        let size = size as f64;
        let share = |block: &Block| Share {
            edges: block.edges() as f64,
            edges_per_unit: size,
            most_units: room.most(block, sizes[block.from as usize]),
        };
        let shares: Vec<Share> = row.iter().map(share).collect();
        let edges: f64 = shares.iter().map(|share| share.edges).sum();
        let mean = edges / size;
        let total = (edges + owed).clamp(mean.floor() * size, mean.ceil() * size);
        let (units, left) = apportion(&shares, total);
        owed += edges - (total - left);
        counts.copy_from_slice(&units);
    }
    counts
}

/// A count for each block, such that an undirected expansion with the `divisible` sizes exists and
/// has about so many `edges`. A block and its reverse are one share, whose unit is an edge for each
/// node of the larger cluster.
pub(super) fn undirected(
    blocks: &[Block],
    sizes: &[u64],
    divisible: &[u64],
    edges: u64,
    room: Room,
) -> Vec<u64> {
    let size = |cluster: u32| divisible[cluster as usize];
    // An edge has two ends, so an odd number of nodes takes them two at a time.
    let count_per_unit = |block: &Block| {
        if block.from == block.to {
            return 1 + size(block.to) % 2;
        }
        (size(block.from) / size(block.to)).max(1)
    };
    let most_units = |block: &Block| {
        let senders = size(block.from).min(sizes[block.from as usize]);
        room.most(block, senders) / count_per_unit(block)
    };
    let mut pairs = Vec::new();
    let mut shares = Vec::new();
    for (place, block) in blocks.iter().enumerate().filter(|(_, block)| block.from <= block.to) {
        let reverse = block.reverse_in(blocks).unwrap_or(place);
        let per_end = if block.from == block.to { 0.5 } else { 1.0 };
        pairs.push([place, reverse]);
        shares.push(Share {
            edges: per_end * block.edges() as f64,
            edges_per_unit: per_end * (count_per_unit(block) * size(block.to)) as f64,
            most_units: most_units(block).min(most_units(&blocks[reverse])),
        });
    }
    // A loop is one edge with only one end here.
    let seen: f64 = shares.iter().map(|share| share.edges).sum();
    shares.iter_mut().for_each(|share| share.edges *= edges as f64 / seen);
    let mut counts = vec![0; blocks.len()];
    for (pair, units) in pairs.into_iter().zip(apportion(&shares, edges as f64).0) {
        pair.into_iter().for_each(|place| counts[place] = units * count_per_unit(&blocks[place]));
    }
    counts
}

/// Sizes near the given ones, of which each divides all larger ones. Any two clusters can then be
/// linked: n[k] Q[k][l] = n[l] Q[l][k] has a solution in which the larger one's count is 1.
///
/// They have the least sum of (new − old)² / old, by dynamic programming from the smallest up.
pub(super) fn divisible_sizes(sizes: &[u64]) -> Vec<u64> {
    /// The cheapest choice for all clusters so far in which the last has some size.
    #[derive(Clone, Copy)]
    struct Choice {
        cost: f64,
        size_before: u64,
    }

    let mut order: Vec<usize> = (0..sizes.len()).collect();
    shared_sort::by_key(&mut order, |&cluster| sizes[cluster]);
    // For each cluster in turn, the choices by its size. The first table starts them all from 1.
    let mut tables = vec![vec![None, Some(Choice { cost: 0.0, size_before: 1 })]];
    for old in order.iter().map(|&cluster| sizes[cluster]) {
        let mut table: Vec<Option<Choice>> = vec![None; (SIZE_FACTOR * old + 1) as usize];
        for (size_before, before) in (0u64..).zip(&tables[tables.len() - 1]) {
            let Some(before) = before else { continue };
            let least = old.div_ceil(SIZE_FACTOR).next_multiple_of(size_before);
            let multiples = (least..=SIZE_FACTOR * old).step_by(size_before as usize);
            for new in multiples.filter(|new| old < EVEN_FROM || new % 2 == 0) {
                let cost = before.cost + (new.abs_diff(old) as f64).powi(2) / old as f64;
                if table[new as usize].is_none_or(|known| cost < known.cost) {
                    table[new as usize] = Some(Choice { cost, size_before });
                }
            }
        }
        tables.push(table);
    }

    let last =
        (0..).zip(&tables[sizes.len()]).filter_map(|(size, choice)| Some((size, (*choice)?)));
    let mut size = last.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost)).map_or(1, |(size, _)| size);
    let mut divisible = vec![0; sizes.len()];
    for (&cluster, table) in order.iter().zip(&tables[1..]).rev() {
        divisible[cluster] = size;
        size = table[size as usize].map_or(1, |choice| choice.size_before);
    }
    divisible
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_move_little_to_divide_each_other() {
        assert_eq!(divisible_sizes(&[40, 1, 20, 120]), [40, 1, 20, 120]);
        assert_eq!(divisible_sizes(&[99, 201, 50]), [100, 200, 50]);
        assert_eq!(divisible_sizes(&[7]), [7]);
    }
}
