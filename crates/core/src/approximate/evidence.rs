//! What each sort of edge says for each cluster.

use super::observed::Observed;
use crate::model::inputs::Inputs;

/// Scores are added for a group of so many clusters at once, which fill one cache line.
pub(super) const LANES: usize = 16;
/// A table is kept whole up to so many groups of clusters, beyond which most of its entries are 0,
/// and so many entries, 512 KiB, beyond which it leaves the cache.
const MOST_DENSE_GROUPS: usize = 4;
const MOST_DENSE_ENTRIES: usize = 8192;

type Group = [f32; LANES];

/// A log-likelihood for each cluster.
pub(super) type Scores = [Group];

pub(super) enum Evidence {
    /// By group, then by sort. Sums over it stay in registers.
    Dense(Vec<Vec<Group>>),
    /// By sort, the groups that it says anything of, so that it is no larger than the quotient.
    Sparse(Vec<Vec<(usize, Group)>>),
}

#[inline(always)]
fn plus(sums: Group, sign: f32, terms: &Group) -> Group {
    std::array::from_fn(|lane| sums[lane] + sign * terms[lane])
}

impl Evidence {
    pub fn new(sorts: usize, clusters: usize) -> Self {
        match clusters.div_ceil(LANES) {
            groups if groups <= MOST_DENSE_GROUPS && groups * sorts <= MOST_DENSE_ENTRIES => {
                Self::Dense(vec![vec![[0.0; LANES]; sorts]; groups])
            }
            _ => Self::Sparse(vec![Vec::new(); sorts]),
        }
    }

    pub fn set(&mut self, sort: usize, cluster: usize, score: f64) {
        let group = match self {
            Self::Dense(groups) => &mut groups[cluster / LANES][sort],
            Self::Sparse(rows) => {
                let row = &mut rows[sort];
                let place = row.partition_point(|entry| entry.0 < cluster / LANES);
                if row.get(place).is_none_or(|entry| entry.0 != cluster / LANES) {
                    row.insert(place, (cluster / LANES, [0.0; LANES]));
                }
                &mut row[place].1
            }
        };
        group[cluster % LANES] = score as f32;
    }

    #[inline]
    pub fn add(&self, sort: usize, sign: f32, scores: &mut Scores) {
        match self {
            Self::Dense(groups) => scores
                .iter_mut()
                .zip(groups)
                .for_each(|(sums, terms)| *sums = plus(*sums, sign, &terms[sort])),
            Self::Sparse(rows) => rows[sort]
                .iter()
                .for_each(|(group, terms)| scores[*group] = plus(scores[*group], sign, terms)),
        }
    }

    /// Adds every edge of a node's row.
    #[inline(always)]
    pub fn add_row(
        &self,
        observed: &Observed,
        rows: &Inputs,
        node: usize,
        labels: &[u16],
        scores: &mut Scores,
    ) {
        let Self::Dense(groups) = self else {
            return observed.visit(rows, node, labels, |sort| self.add(sort, 1.0, scores));
        };
        for (scores, terms) in scores.iter_mut().zip(groups) {
            let mut sums = *scores;
            observed.visit(rows, node, labels, |sort| sums = plus(sums, 1.0, &terms[sort]));
            *scores = sums;
        }
    }
}
