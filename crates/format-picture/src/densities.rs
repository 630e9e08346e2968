//! The adjacency matrix of a large network, as the share of pairs with an edge between bands of nodes.

use fiberlift_core::{Edges, Member, Network};
use fiberlift_io::{Job, Result, Table};

use crate::sample::spread;

/// Up to here each cluster is a band. More clusters are cut into [`BANDS`] equal ones.
const MOST_CLUSTERS: usize = 40;
const BANDS: u64 = 120;
/// An expansion with more edges is sampled, by so many nodes of each band.
const MOST_READ: u64 = 20_000_000;
const ROWS_SAMPLED: u64 = 256;
const ROWS_AT_ONCE: u64 = 1 << 16;

pub(crate) struct Densities {
    /// Where each band begins among the nodes in their order, and then their number.
    pub(crate) starts: Vec<u64>,
    pub(crate) is_by_cluster: bool,
    /// Row after row.
    pub(crate) values: Vec<f64>,
    pub(crate) is_sampled: bool,
}

impl Densities {
    /// `firsts` holds the place of each cluster's first member in that order.
    pub(crate) fn new(job: &Job, firsts: &[u64]) -> Result<Self> {
        let (network, nodes) = (job.network(), job.network().node_count());
        let is_by_cluster = firsts.len() <= MOST_CLUSTERS && !network.is_quotient();
        let mut starts = firsts.to_vec();
        if !is_by_cluster {
            starts = (0..BANDS)
                .map(|band| (u128::from(nodes) * u128::from(band) / u128::from(BANDS)) as u64)
                .collect();
        }
        starts.sort_unstable();
        starts.push(nodes);
        let bands = starts.len() - 1;
        let band_of = |node: u64| {
            let Member { cluster, rank } = network.member(node);
            starts.partition_point(|&start| start <= firsts[cluster] + rank) - 1
        };

        let is_sampled = network.is_simple() && network.edge_count() > MOST_READ;
        let mut counts = vec![0.0; bands * bands];
        let mut rows_read = vec![0.0; bands];
        let mut edges = Edges::default();
        for rows in rows_to_read(network, &starts, is_sampled) {
            job.writing().control.check()?;
            network.edges(rows, &mut edges);
            for parents in edges.by_node() {
                let row = band_of(parents.target);
                rows_read[row] += 1.0;
                parents
                    .sources
                    .iter()
                    .for_each(|&source| counts[row * bands + band_of(source)] += 1.0);
            }
        }
        let size = |band: usize| (starts[band + 1] - starts[band]) as f64;
        let density = |row: usize, column: usize| {
            // Nodes without edges may have been passed over, unless the rows were picked one by one.
            let rows = if is_sampled { f64::max(rows_read[row], 1.0) } else { size(row) };
            counts[row * bands + column] / rows / size(column)
        };
        let value = |cell: usize| {
            let (row, column) = (cell / bands, cell % bands);
            density(row, column) + if network.is_directed() { 0.0 } else { density(column, row) }
        };
        let values = (0..bands * bands).map(value).collect();
        Ok(Self { starts, is_by_cluster, values, is_sampled })
    }
}

fn rows_to_read(
    network: &dyn Network,
    starts: &[u64],
    is_sampled: bool,
) -> Vec<std::ops::Range<u64>> {
    let mut rest = 0..network.node_count();
    if !is_sampled {
        return std::iter::from_fn(|| Table::Edges.take_chunk(network, &mut rest, ROWS_AT_ONCE))
            .collect();
    }
    // The first nodes of a shuffled network are a fair sample, and others are in the order of the bands.
    if network.is_shuffled() {
        return (0..rest.end.min(BANDS * ROWS_SAMPLED)).map(|node| node..node + 1).collect();
    }
    let of_band = |ends: &[u64]| {
        let first = ends[0];
        spread(ends[1] - first, ROWS_SAMPLED).map(move |place| first + place..first + place + 1)
    };
    starts.windows(2).flat_map(of_band).collect()
}
