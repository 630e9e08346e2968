//! Sizes at which clusters can be automorphism orbits: the size of a sender must divide the
//! number of edges in each of its links. The least such sizes are an integer program, so they
//! are searched for with a budget.

use num_integer::Integer;

use crate::model::inputs::Inputs;
use crate::{Quotient, Violation};

/// Steps of branch and bound that all parts of a quotient share.
const SHARED_STEPS: usize = 3_000_000;
/// Steps that each cluster adds, so that small parts are still solved after a hard one.
const STEPS_PER_CLUSTER: usize = 50;
const UNSET: u64 = 0;

pub(super) fn violations(quotient: &Quotient, sizes: &[u64]) -> Vec<Violation> {
    quotient
        .links()
        .filter(|link| !divides(sizes[link.from], sizes[link.to], link.count))
        .map(|link| Violation::Indivisible {
            cluster: quotient.name(link.from).into_owned(),
            size: sizes[link.from],
            receiver: quotient.name(link.to).into_owned(),
            receiver_size: sizes[link.to],
            count: link.count,
            edge_type: quotient.named_type(link),
        })
        .collect()
}

fn divides(senders: u64, receivers: u64, count: u64) -> bool {
    (u128::from(receivers) * u128::from(count)).is_multiple_of(u128::from(senders))
}

/// Feasible sizes not below `floor`, and whether their total is proved least.
pub(super) fn least(quotient: &Quotient, floor: &[u64]) -> (Vec<u64>, bool) {
    let inputs = &quotient.inputs;
    let sizes = vec![UNSET; floor.len()];
    let mut search =
        Search { inputs, outputs: inputs.transposed(), floor, sizes, steps: SHARED_STEPS };
    let mut proved = true;
    for root in 0..floor.len() {
        if search.sizes[root] == UNSET {
            let part = search.part(root);
            proved &= search.solve(&part);
        }
    }
    (search.sizes, proved)
}

struct Search<'a> {
    inputs: &'a Inputs,
    outputs: Inputs,
    floor: &'a [u64],
    sizes: Vec<u64>,
    steps: usize,
}

impl Search<'_> {
    /// The clusters connected to `root` in breadth-first order, their sizes set to the floor.
    fn part(&mut self, root: usize) -> Vec<usize> {
        self.sizes[root] = self.floor[root];
        let (mut part, mut visited) = (vec![root], 0);
        while let Some(&cluster) = part.get(visited) {
            visited += 1;
            for &next in self.inputs.parents(cluster).iter().chain(self.outputs.parents(cluster)) {
                if self.sizes[next as usize] == UNSET {
                    self.sizes[next as usize] = self.floor[next as usize];
                    part.push(next as usize);
                }
            }
        }
        part
    }

    fn solve(&mut self, part: &[usize]) -> bool {
        self.steps += STEPS_PER_CLUSTER * part.len();
        if part.iter().all(|&cluster| self.serves_receivers(cluster, self.sizes[cluster])) {
            return true;
        }
        // Equal sizes always work; each cluster then shrinks as far as its neighbours allow.
        let equal = part.iter().map(|&cluster| self.floor[cluster]).max().unwrap_or(1);
        part.iter().for_each(|&cluster| self.sizes[cluster] = equal);
        for &cluster in part.iter().chain(part.iter().rev()) {
            let (least, most) = (self.floor[cluster], self.sizes[cluster]);
            let mut tries = STEPS_PER_CLUSTER;
            self.sizes[cluster] = self.next_size(cluster, least, most, &mut tries).unwrap_or(most);
        }
        self.branch_and_bound(part)
    }

    /// Improves on the sizes in place, and says whether the search ran to its end.
    fn branch_and_bound(&mut self, part: &[usize]) -> bool {
        let mut best: Vec<u64> = part.iter().map(|&k| std::mem::take(&mut self.sizes[k])).collect();
        let above_floor = |(&k, &size): (&usize, &u64)| u128::from(size - self.floor[k]);
        let mut best_excess: u128 = part.iter().zip(&best).map(above_floor).sum();
        let (mut depth, mut excess, mut steps) = (0, 0, self.steps);
        let finished = loop {
            let (cluster, floor) = (part[depth], self.floor[part[depth]]);
            let previous = std::mem::take(&mut self.sizes[cluster]);
            excess -= u128::from(previous.saturating_sub(floor));
            let most = (u128::from(floor) + best_excess).saturating_sub(excess + 1);
            let most = most.min(u128::from(u64::MAX / 2)) as u64;
            match self.next_size(cluster, floor.max(previous + 1), most, &mut steps) {
                None if steps == 0 => break false,
                None if depth == 0 => break true,
                None => depth -= 1,
                Some(size) => {
                    self.sizes[cluster] = size;
                    excess += u128::from(size - floor);
                    if depth + 1 < part.len() {
                        depth += 1;
                    } else {
                        best = part.iter().map(|&cluster| self.sizes[cluster]).collect();
                        best_excess = excess;
                        steps = steps.saturating_sub(part.len());
                    }
                }
            }
        };
        self.steps = steps;
        part.iter().zip(best).for_each(|(&cluster, size)| self.sizes[cluster] = size);
        finished
    }

    /// The least size in `least..=most` that agrees with all neighbours that have one.
    fn next_size(&self, cluster: usize, least: u64, most: u64, steps: &mut usize) -> Option<u64> {
        let mut stride = 1u128;
        for (senders, count) in self.sized_neighbours(self.inputs, cluster) {
            stride = stride.lcm(&u128::from(senders / senders.gcd(&count)));
            if stride > u128::from(most) {
                return None;
            }
        }
        let cost = 1 + (self.inputs.row(cluster).len() + self.outputs.row(cluster).len()) / 8;
        let mut size = least.next_multiple_of(stride as u64);
        while size <= most && *steps > 0 {
            *steps = steps.saturating_sub(cost);
            if self.serves_receivers(cluster, size) {
                return Some(size);
            }
            size += stride as u64;
        }
        None
    }

    fn serves_receivers(&self, cluster: usize, size: u64) -> bool {
        self.sized_neighbours(&self.outputs, cluster)
            .all(|(receivers, count)| divides(size, receivers, count))
    }

    /// The size and the link's count for each other cluster in a row that has a size.
    fn sized_neighbours(&self, rows: &Inputs, cluster: usize) -> impl Iterator<Item = (u64, u64)> {
        rows.row(cluster)
            .filter(move |&entry| rows.sources[entry] as usize != cluster)
            .map(|entry| (self.sizes[rows.sources[entry] as usize], u64::from(rows.count(entry))))
            .filter(|&(size, _)| size != UNSET)
    }
}
