//! Cluster sizes: which are feasible, which are least, and arithmetic on them.

mod count;
mod orbits;
mod undirected;
mod violation;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub use count::ExpansionCount;
pub use violation::Violation;

use crate::limits::{self, within};
use crate::support::shared_sort;
use crate::{Error, Link, Quotient};

/// The kind of expansion that sizes must allow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// The paper's directed expansions.
    #[default]
    Directed,
    /// Undirected expansions, with or without clusters that are orbits: the conditions agree.
    Undirected,
    /// Directed expansions whose clusters are automorphism orbits.
    Orbits,
}

/// Small feasible sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeastSizes {
    /// One size per cluster.
    pub sizes: Vec<u64>,
    /// Whether no smaller total is feasible. Only [`Mode::Orbits`] can leave that unproved.
    pub proved_least: bool,
}

impl Quotient {
    /// The feasible sizes with the fewest nodes: the paper's Case I.
    ///
    /// Fails with [`Error::Infeasible`] if no sizes allow an undirected expansion.
    pub fn minimal_sizes(&self, mode: Mode) -> Result<LeastSizes, Error> {
        self.grow_sizes(&vec![1; self.cluster_count()], mode)
    }

    /// The feasible sizes with the fewest nodes that are nowhere below `sizes`.
    pub fn grow_sizes(&self, sizes: &[u64], mode: Mode) -> Result<LeastSizes, Error> {
        self.check_sizes(sizes)?;
        let mut floor = sizes.to_vec();
        for link in self.links() {
            floor[link.from] = floor[link.from].max(link.least_senders());
        }
        let (sizes, proved_least) = match mode {
            Mode::Directed => (floor, true),
            Mode::Undirected => (undirected::least(self, &floor)?, true),
            Mode::Orbits => orbits::least(self, &floor),
        };
        self.check_sizes(&sizes)?;
        Ok(LeastSizes { sizes, proved_least })
    }

    /// Every condition that `sizes` break; none if an expansion exists (the paper's Case II).
    pub fn violations(&self, sizes: &[u64], mode: Mode) -> Result<Vec<Violation>, Error> {
        self.check_sizes(sizes)?;
        let mut violations = self.too_small(sizes);
        match mode {
            Mode::Directed => {}
            Mode::Undirected => violations.extend(undirected::violations(self, sizes)?),
            Mode::Orbits => violations.extend(orbits::violations(self, sizes)),
        }
        Ok(violations)
    }

    /// The number of nodes and of edges that an expansion with these sizes has.
    pub fn totals(&self, sizes: &[u64], mode: Mode) -> Result<(u64, u64), Error> {
        let nodes = self.check_sizes(sizes)?;
        let ends = self.links().map(|link| u128::from(sizes[link.to]) * u128::from(link.count));
        let edges = ends.sum::<u128>() / if mode == Mode::Undirected { 2 } else { 1 };
        Ok((nodes, within("edges", edges, limits::STREAMED)?))
    }

    pub(crate) fn require_feasible(&self, sizes: &[u64], mode: Mode) -> Result<(), Error> {
        let violations = self.violations(sizes, mode)?;
        if !violations.is_empty() {
            return Err(Error::Infeasible(violations));
        }
        self.totals(sizes, mode).map(drop)
    }

    /// Checks that there is one positive size per cluster, and returns the total.
    pub(crate) fn check_sizes(&self, sizes: &[u64]) -> Result<u64, Error> {
        let (expected, found) = (self.cluster_count(), sizes.len());
        if found != expected {
            return Err(Error::WrongLength { what: "sizes, one per cluster", expected, found });
        }
        if let Some(cluster) = sizes.iter().position(|&size| size == 0) {
            return Err(Error::ZeroSize(self.name(cluster).into_owned()));
        }
        total(sizes)
    }

    fn too_small(&self, sizes: &[u64]) -> Vec<Violation> {
        let mut links: Vec<Link> =
            self.links().filter(|link| link.least_senders() > sizes[link.from]).collect();
        shared_sort::by_key(&mut links, |link| (link.from, Reverse(link.least_senders())));
        links.dedup_by_key(|link| link.from);
        let violation = |link: Link| Violation::TooSmall {
            cluster: self.name(link.from).into_owned(),
            size: sizes[link.from],
            least: link.least_senders(),
            receiver: self.name(link.to).into_owned(),
            count: link.count,
            edge_type: self.named_type(link),
        };
        links.into_iter().map(violation).collect()
    }

    fn named_type(&self, link: Link) -> Option<String> {
        Some(self.edge_type(link.kind).to_owned()).filter(|name| !name.is_empty())
    }
}

impl Link {
    /// A node cannot choose itself, so a cluster that feeds itself needs one node more.
    fn least_senders(self) -> u64 {
        self.count + u64::from(self.from == self.to)
    }
}

fn total(sizes: &[u64]) -> Result<u64, Error> {
    within("nodes", sizes.iter().copied().map(u128::from).sum(), limits::STREAMED)
}

/// Every size multiplied by `factor`.
pub fn scale_sizes(sizes: &[u64], factor: u64) -> Result<Vec<u64>, Error> {
    within("nodes", u128::from(total(sizes)?) * u128::from(factor), limits::STREAMED)?;
    Ok(sizes.iter().map(|size| size * factor).collect())
}

/// Sizes in the proportions of `sizes` that add up to exactly `nodes`, each at least 1.
///
/// ```
/// assert_eq!(fiberlift_core::fit_sizes(&[2, 3, 2], 100)?, [29, 43, 28]);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
pub fn fit_sizes(sizes: &[u64], nodes: u64) -> Result<Vec<u64>, Error> {
    within("nodes", u128::from(nodes), limits::STREAMED)?;
    let whole = u128::from(total(sizes)?);
    if whole == 0 {
        return Err(Error::Empty("nodes"));
    }
    if nodes < sizes.len() as u64 {
        return Err(Error::TooFewNodes { nodes, clusters: sizes.len() });
    }
    let share = |cluster: usize| u128::from(sizes[cluster]) * u128::from(nodes);
    let mut clusters: Vec<usize> = (0..sizes.len()).collect();
    let mut fitted: Vec<u64> = clusters.iter().map(|&k| (share(k) / whole) as u64).collect();
    let left_over = (nodes - fitted.iter().sum::<u64>()) as usize;
    shared_sort::by_key(&mut clusters, |&cluster| Reverse(share(cluster) % whole));
    clusters[..left_over].iter().for_each(|&cluster| fitted[cluster] += 1);

    // A cluster that rounds to nothing takes its one node from the largest.
    let mut donors: BinaryHeap<(u64, usize)> = fitted.iter().copied().zip(0..).collect();
    for cluster in 0..fitted.len() {
        if fitted[cluster] == 0
            && let Some(mut largest) = donors.peek_mut()
        {
            largest.0 -= 1;
            fitted[largest.1] -= 1;
            fitted[cluster] = 1;
        }
    }
    Ok(fitted)
}
