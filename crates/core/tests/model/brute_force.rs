//! Feasibility in every mode against a search through all small networks.

use std::collections::BTreeMap;

use fiberlift_core::{Connectivity, Error, Mode, Quotient, connected_expansion};

use crate::support::{Arc, Matrices, clusters_of, is_connected, quotient_of};

/// A row has the counts of the first edge type, then those of the second.
type Matrix = Vec<Vec<u64>>;

/// What some expansion of a quotient achieves.
#[derive(Default, Clone, Copy, Debug, PartialEq)]
struct Achieved {
    exists: bool,
    weak: bool,
    strong: bool,
    orbits: bool,
}

/// A network is one bit mask of parents for each node, with a stretch of bits for each type.
struct Search {
    clusters: Vec<usize>,
    types: usize,
    directed: bool,
    found: BTreeMap<Matrix, Achieved>,
}

impl Search {
    fn run(sizes: &[u64], types: usize, directed: bool) -> BTreeMap<Matrix, Achieved> {
        let mut search =
            Self { clusters: clusters_of(sizes), types, directed, found: BTreeMap::new() };
        search.extend(&mut Vec::new());
        search.found
    }

    fn row(&self, parents: u32) -> Vec<u64> {
        let (nodes, width) = (self.clusters.len(), self.clusters[self.clusters.len() - 1] + 1);
        let mut row = vec![0; width * self.types];
        for bit in 0..nodes * self.types {
            row[bit / nodes * width + self.clusters[bit % nodes]] += u64::from(parents >> bit & 1);
        }
        row
    }

    /// The types of the edges from `source`, as bits.
    fn from(&self, parents: u32, source: usize) -> u32 {
        (0..self.types)
            .map(|kind| (parents >> (kind * self.clusters.len() + source) & 1) << kind)
            .sum()
    }

    fn extend(&mut self, network: &mut Vec<u32>) {
        let node = network.len();
        if node == self.clusters.len() {
            return self.record(network);
        }
        for parents in 0..1u32 << (self.clusters.len() * self.types) {
            if self.from(parents, node) != 0 {
                continue;
            }
            let is_mutual = self.directed
                || (0..node)
                    .all(|other| self.from(parents, other) == self.from(network[other], node));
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
            .filter(|&(source, target)| self.from(network[target], source) != 0)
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
        let has = |source: usize, target: usize| self.from(network[target], source);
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

/// Every matrix for so many clusters and types whose entries are at most `most`.
fn all_matrices(size: usize, types: usize, most: u64) -> impl Iterator<Item = Matrix> {
    let width = size * types;
    let entry = move |code: u64, place: usize| code / (most + 1).pow(place as u32) % (most + 1);
    (0..(most + 1).pow((size * width) as u32)).map(move |code| {
        (0..size)
            .map(|row| (0..width).map(|column| entry(code, row * width + column)).collect())
            .collect()
    })
}

fn compare(sizes: &[u64], types: usize, most: u64, directed: bool) {
    let found = Search::run(sizes, types, directed);
    for matrix in all_matrices(sizes.len(), types, most) {
        let of_type = |kind| {
            matrix.iter().map(|row| row[kind * sizes.len()..][..sizes.len()].to_vec()).collect()
        };
        let quotient = quotient_of(&(0..types).map(of_type).collect::<Matrices>());
        let allows = |mode| {
            quotient
                .violations(sizes, if directed { mode } else { Mode::Undirected })
                .unwrap()
                .is_empty()
        };
        let connects = |kind| {
            let built = connected_expansion(&quotient, sizes, 1, kind, directed).map(drop);
            assert_eq!(
                built,
                quotient.require_connectable(sizes, kind, directed),
                "{matrix:?} at {sizes:?}"
            );
            assert_ne!(built, Err(Error::GaveUp), "{matrix:?} at {sizes:?}");
            built.is_ok()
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
        compare(sizes, 1, 4, true);
    }
    compare(&[2, 1, 2], 1, 2, true);
}

#[test]
fn undirected_feasibility() {
    for sizes in [&[1][..], &[5], &[6], &[1, 3], &[2, 2], &[2, 4], &[3, 3], &[3, 4], &[1, 5]] {
        compare(sizes, 1, 5, false);
    }
    compare(&[2, 2, 2], 1, 2, false);
    compare(&[1, 2, 3], 1, 2, false);
}

#[test]
fn feasibility_with_edge_types() {
    for directed in [true, false] {
        for sizes in [&[3][..], &[4], &[1, 2], &[2, 2], &[3, 1]] {
            compare(sizes, 2, if sizes.len() == 1 { 4 } else { 2 }, directed);
        }
    }
}

#[test]
fn least_sizes_are_least() {
    for matrix in all_matrices(2, 1, 4).chain(all_matrices(3, 1, 2).step_by(97)) {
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
