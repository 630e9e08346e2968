//! Feasibility in every mode against a search through all small networks.

use std::collections::BTreeMap;

use fiberlift_core::{Connectivity, Error, Mode, Quotient, connected_expansion};

use crate::support::{Arc, clusters_of, is_connected};

type Matrix = Vec<Vec<u64>>;

/// What some expansion of a quotient achieves.
#[derive(Default, Clone, Copy, Debug, PartialEq)]
struct Achieved {
    exists: bool,
    weak: bool,
    strong: bool,
    orbits: bool,
}

/// A network is one bit mask of parents for each node.
struct Search {
    clusters: Vec<usize>,
    directed: bool,
    found: BTreeMap<Matrix, Achieved>,
}

impl Search {
    fn run(sizes: &[u64], directed: bool) -> BTreeMap<Matrix, Achieved> {
        let mut search = Self { clusters: clusters_of(sizes), directed, found: BTreeMap::new() };
        search.extend(&mut Vec::new());
        search.found
    }

    fn row(&self, parents: u32) -> Vec<u64> {
        let mut row = vec![0; self.clusters[self.clusters.len() - 1] + 1];
        self.clusters
            .iter()
            .enumerate()
            .for_each(|(node, &cluster)| row[cluster] += u64::from(parents >> node & 1));
        row
    }

    fn extend(&mut self, network: &mut Vec<u32>) {
        let node = network.len();
        if node == self.clusters.len() {
            return self.record(network);
        }
        for parents in (0..1u32 << self.clusters.len()).filter(|parents| parents >> node & 1 == 0) {
            let is_mutual = self.directed
                || (0..node).all(|other| parents >> other & 1 == network[other] >> node & 1);
            let is_first = node == 0 || self.clusters[node - 1] != self.clusters[node];
            if is_mutual && (is_first || self.row(parents) == self.row(network[node - 1])) {
                network.push(parents);
                self.extend(network);
                network.pop();
            }
        }
    }

    fn record(&mut self, network: &[u32]) {
        let nodes = network.len();
        let firsts =
            (0..nodes).filter(|&node| node == 0 || self.clusters[node - 1] != self.clusters[node]);
        let matrix: Matrix = firsts.map(|node| self.row(network[node])).collect();
        let pairs = (0..nodes).flat_map(|target| (0..nodes).map(move |source| (source, target)));
        let arcs: Vec<Arc> = pairs
            .filter(|&(source, target)| network[target] >> source & 1 == 1)
            .map(|(source, target)| (source as u64, target as u64, 0))
            .collect();
        let known = self.found.get(&matrix).copied().unwrap_or_default();
        let achieved = Achieved {
            exists: true,
            weak: known.weak || is_connected(nodes as u64, &arcs, false),
            strong: known.strong || is_connected(nodes as u64, &arcs, true),
            orbits: known.orbits
                || (1..nodes).all(|node| {
                    self.clusters[node - 1] != self.clusters[node]
                        || self.maps(network, &mut Vec::new(), node)
                }),
        };
        self.found.insert(matrix, achieved);
    }

    /// Whether `images` extends to an automorphism that maps `moved` to the node before it.
    fn maps(&self, network: &[u32], images: &mut Vec<usize>, moved: usize) -> bool {
        let node = images.len();
        let has = |source: usize, target: usize| network[target] >> source & 1;
        node == network.len()
            || (0..network.len()).any(|image| {
                let keeps = |(other, &its): (usize, &usize)| {
                    its != image
                        && has(other, node) == has(its, image)
                        && has(node, other) == has(image, its)
                };
                let fits = self.clusters[image] == self.clusters[node]
                    && (node != moved || image == moved - 1)
                    && images.iter().enumerate().all(keeps);
                images.push(image);
                let extends = fits && self.maps(network, images, moved);
                images.pop();
                extends
            })
    }
}

/// Every matrix whose entries are at most `most`.
fn all_matrices(size: usize, most: u64) -> impl Iterator<Item = Matrix> {
    let entry = move |code: u64, place: usize| code / (most + 1).pow(place as u32) % (most + 1);
    (0..(most + 1).pow((size * size) as u32)).map(move |code| {
        (0..size)
            .map(|row| (0..size).map(|column| entry(code, row * size + column)).collect())
            .collect()
    })
}

fn compare(sizes: &[u64], most: u64, directed: bool) {
    let found = Search::run(sizes, directed);
    for matrix in all_matrices(sizes.len(), most) {
        let quotient = Quotient::from_matrix(&matrix).unwrap();
        let allows = |mode| {
            quotient
                .violations(sizes, if directed { mode } else { Mode::Undirected })
                .unwrap()
                .is_empty()
        };
        let connects = |kind| match connected_expansion(&quotient, sizes, 1, kind, directed) {
            Err(Error::NotConnectable(_) | Error::Infeasible(_)) => false,
            other => other
                .map(|_| true)
                .unwrap_or_else(|error| panic!("{matrix:?} at {sizes:?}: {error}")),
        };
        let claimed = Achieved {
            exists: allows(Mode::Directed),
            weak: connects(Connectivity::Weak),
            strong: connects(Connectivity::Strong),
            orbits: allows(Mode::Orbits),
        };
        assert_eq!(
            claimed,
            found.get(&matrix).copied().unwrap_or_default(),
            "{matrix:?} at {sizes:?}"
        );
    }
}

#[test]
fn directed_feasibility() {
    for sizes in [&[1][..], &[2], &[4], &[1, 1], &[1, 3], &[2, 2], &[3, 2], &[1, 4]] {
        compare(sizes, 4, true);
    }
    compare(&[2, 1, 2], 2, true);
}

#[test]
fn undirected_feasibility() {
    for sizes in [&[1][..], &[5], &[6], &[1, 3], &[2, 2], &[2, 4], &[3, 3], &[3, 4], &[1, 5]] {
        compare(sizes, 5, false);
    }
    compare(&[2, 2, 2], 2, false);
    compare(&[1, 2, 3], 2, false);
}

#[test]
fn least_sizes_are_least() {
    for matrix in all_matrices(2, 4).chain(all_matrices(3, 2).step_by(97)) {
        let (quotient, clusters) = (Quotient::from_matrix(&matrix).unwrap(), matrix.len() as u32);
        let most = if clusters == 2 { 24u64 } else { 12 };
        for mode in [Mode::Directed, Mode::Undirected, Mode::Orbits] {
            let candidates = (0..most.pow(clusters)).map(|code| {
                (0..clusters).map(|place| code / most.pow(place) % most + 1).collect::<Vec<_>>()
            });
            let total = |sizes: &[u64]| sizes.iter().sum::<u64>();
            let works = |sizes: &Vec<u64>| quotient.violations(sizes, mode).unwrap().is_empty();
            let least = quotient.minimal_sizes(mode).ok();
            assert!(
                least.iter().all(|least| least.proved_least && works(&least.sizes)),
                "{matrix:?}"
            );
            let bound = least.map_or(16, |least| total(&least.sizes));
            assert_eq!(
                candidates.filter(|sizes| total(sizes) < bound).find(works),
                None,
                "{matrix:?} {mode:?}"
            );
        }
    }
}
