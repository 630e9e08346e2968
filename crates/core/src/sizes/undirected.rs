//! Sizes of undirected expansions. The counts fix the ratios within each connected part of the
//! quotient, so all feasible sizes of a part are multiples of one smallest list.

use num_integer::Integer;

use crate::limits::{self, within};
use crate::{Error, Link, Quotient, Violation};

/// A connected part: its clusters and their smallest sizes in the right ratios.
type Part = Vec<(usize, u64)>;

pub(super) fn least(quotient: &Quotient, floor: &[u64]) -> Result<Vec<u64>, Error> {
    let mut sizes = vec![0; floor.len()];
    for part in parts(quotient)? {
        let needed = part.iter().map(|&(cluster, base)| floor[cluster].div_ceil(base));
        let mut factor = needed.max().unwrap_or(1);
        let odd = |&(cluster, base): &(usize, u64)| {
            quotient.links_into(cluster).any(|link| has_odd_ends(link, base))
        };
        if part.iter().any(odd) {
            factor = factor.next_multiple_of(2);
        }
        for (cluster, base) in part {
            sizes[cluster] = nodes(u128::from(base) * u128::from(factor))?;
        }
    }
    Ok(sizes)
}

pub(super) fn violations(quotient: &Quotient, sizes: &[u64]) -> Result<Vec<Violation>, Error> {
    match parts(quotient) {
        Err(Error::Infeasible(at_any_size)) => return Ok(at_any_size),
        other => drop(other?),
    }
    let name = |cluster| quotient.name(cluster).into_owned();
    let broken = quotient.links().filter_map(|link| {
        let (size, count) = (sizes[link.to], link.count);
        if has_odd_ends(link, size) {
            let edge_type = quotient.named_type(link);
            return Some(Violation::Odd { cluster: name(link.to), size, count, edge_type });
        }
        let back = quotient.reverse_count(link);
        let ends = |size: u64, count: u64| u128::from(size) * u128::from(count);
        (link.to < link.from && ends(size, count) != ends(sizes[link.from], back)).then(|| {
            Violation::Unbalanced {
                clusters: [name(link.to), name(link.from)],
                sizes: [size, sizes[link.from]],
                counts: [count, back],
                edge_type: quotient.named_type(link),
            }
        })
    });
    Ok(broken.collect())
}

fn has_odd_ends(link: Link, size: u64) -> bool {
    link.from == link.to && size.is_odd() && link.count.is_odd()
}

fn nodes(value: u128) -> Result<u64, Error> {
    within("nodes", value, limits::STREAMED)
}

fn parts(quotient: &Quotient) -> Result<Vec<Part>, Error> {
    let mut at_any_size: Vec<Violation> = quotient
        .links()
        .filter(|&link| quotient.reverse_of(link).is_none())
        .map(|link| Violation::OneWay {
            cluster: quotient.name(link.from).into_owned(),
            receiver: quotient.name(link.to).into_owned(),
            edge_type: quotient.named_type(link),
        })
        .collect();
    at_any_size.extend(quotient.links().filter(|link| link.to < link.from).filter_map(|link| {
        let theirs = quotient.other_reverse_weight(link)?;
        Some(Violation::UnequalWeights {
            clusters: [link.to, link.from].map(|cluster| quotient.name(cluster).into_owned()),
            weights: [link.mean_weight(), theirs].map(|weight| format!("{weight:?}")),
            edge_type: quotient.named_type(link),
        })
    }));
    if !at_any_size.is_empty() {
        return Err(Error::Infeasible(at_any_size));
    }
    let clusters = quotient.cluster_count();
    let mut search =
        Search { quotient, ratios: vec![UNSEEN; clusters], parents: vec![0; clusters] };
    let mut parts = Vec::new();
    for root in 0..clusters {
        if search.ratios[root] == UNSEEN {
            parts.push(search.part(root)?);
        }
    }
    Ok(parts)
}

const UNSEEN: (u128, u128) = (0, 0);

/// A breadth-first search that gives each cluster its size as a fraction of the root's.
struct Search<'a> {
    quotient: &'a Quotient,
    ratios: Vec<(u128, u128)>,
    parents: Vec<usize>,
}

impl Search<'_> {
    fn part(&mut self, root: usize) -> Result<Part, Error> {
        (self.ratios[root], self.parents[root]) = ((1, 1), root);
        let (mut members, mut visited, mut root_size) = (vec![root], 0, 1);
        while let Some(&cluster) = members.get(visited) {
            visited += 1;
            for link in self.quotient.links_into(cluster) {
                let above = self.ratios[cluster].0 * u128::from(link.count);
                let below = self.ratios[cluster].1 * u128::from(self.quotient.reverse_count(link));
                let common = above.gcd(&below);
                let ratio = (above / common, below / common);
                if self.ratios[link.from] == UNSEEN {
                    nodes(ratio.0.max(ratio.1))?;
                    root_size = u128::from(nodes(ratio.1.lcm(&root_size))?);
                    (self.ratios[link.from], self.parents[link.from]) = (ratio, cluster);
                    members.push(link.from);
                } else if self.ratios[link.from] != ratio {
                    return Err(Error::Infeasible(vec![self.cycle(cluster, link.from)]));
                }
            }
        }
        let base = |(above, below): (u128, u128)| nodes(above * (root_size / below));
        members.into_iter().map(|cluster| Ok((cluster, base(self.ratios[cluster])?))).collect()
    }

    /// The cycle that a link between `one` and `other` closes in the search tree.
    fn cycle(&self, one: usize, other: usize) -> Violation {
        let from_root = |cluster: usize| {
            let up = |&child: &usize| Some(self.parents[child]).filter(|&parent| parent != child);
            let mut path: Vec<usize> = std::iter::successors(Some(cluster), up).collect();
            path.reverse();
            path
        };
        let (left, right) = (from_root(one), from_root(other));
        let shared = left.iter().zip(&right).take_while(|(a, b)| a == b).count();
        let cycle = left[shared - 1..].iter().chain(right[shared..].iter().rev());
        Violation::Cycle { clusters: cycle.map(|&k| self.quotient.name(k).into_owned()).collect() }
    }
}
