//! The length of a description of the network by its clusters, in nats.
//!
//! All blocks start from one background density for each type. A block may pay for a density of
//! its own, for a sharp law of its counts, and for its own shares of the weights. A cluster may pay
//! for its own law of out-degrees, so that hubs need no clusters of their own.

use libm::lgamma;

use super::census::{Block, Cluster};
use super::law::{Counts, Sharp};
use super::observed::{Observed, degree_bin_width};

/// How many observations the network's own shares count for, beside a block's or a cluster's.
pub(super) const WEIGHT_PRIOR: f64 = 2.0;
pub(super) const DEGREE_PRIOR: f64 = 8.0;
/// The weights into one node are tied by their total, so two of them tell less than twice one.
const WEIGHT_EVIDENCE: f64 = 0.5;

/// Whether descriptions may use sharp laws. Without them, half-found clusters already pay.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Code {
    Poisson,
    Sharp,
}

/// Prices the parts of a description.
pub(super) struct Coder<'a> {
    pub observed: &'a Observed<'a>,
    pub code: Code,
    /// The background density of each type.
    pub densities: Vec<f64>,
    log_clusters: f64,
}

/// A census with the length of its description.
pub(super) struct Described<'a> {
    pub coder: Coder<'a>,
    pub census: Vec<Cluster>,
    /// For each block, its sharp law if that pays.
    pub laws: Vec<Vec<Option<Sharp>>>,
    pub length: f64,
}

/// The sizes of the clusters at a block's ends.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub receivers: u32,
    pub senders: u32,
    pub is_inner: bool,
}

impl Ends {
    pub fn pairs(self) -> f64 {
        f64::from(self.receivers) * f64::from(self.senders)
    }
}

/// What a histogram saves by shares of its own, against the given ones.
fn own_shares_gain(histogram: &[u32], shares: &[f64], prior: f64) -> f64 {
    let seen = histogram
        .iter()
        .zip(shares)
        .filter(|(times, _)| **times > 0)
        .map(|(&times, &share)| (f64::from(times), share));
    let (total, gain) = seen.fold((0.0, 0.0), |(total, gain), (times, share)| {
        (
            total + times,
            gain + lgamma(times + prior * share) - lgamma(prior * share) - times * share.ln(),
        )
    });
    gain + lgamma(prior) - lgamma(total + prior)
}

impl Coder<'_> {
    /// What naming the cluster and its members costs, less what its out-degrees save.
    pub fn members_length(&self, cluster: &Cluster) -> f64 {
        let (size, nodes) = (f64::from(cluster.size), self.observed.nodes() as f64);
        nodes.ln() - size * (size / nodes).ln() - self.degree_gain(cluster)
    }

    /// What a law of its own saves against Poisson out-degrees.
    pub fn degree_gain(&self, cluster: &Cluster) -> f64 {
        let (shares, sent) = (&self.observed.degree_shares, f64::from(cluster.sent));
        if !self.observed.is_directed() || sent == 0.0 {
            return 0.0;
        }
        let poisson = sent * (sent / f64::from(cluster.size)).ln() - sent - cluster.degree_orders;
        let binned = cluster.degrees.iter().enumerate().filter(|(_, times)| **times > 0);
        let usual: f64 = binned
            .map(|(bin, &times)| f64::from(times) * (shares[bin].ln() - degree_bin_width(bin)))
            .sum();
        (usual + own_shares_gain(&cluster.degrees, shares, DEGREE_PRIOR) - poisson - 1.0).max(0.0)
    }

    pub fn weight_gain(&self, weights: &[u32]) -> f64 {
        if weights.is_empty() {
            return 0.0;
        }
        let share = WEIGHT_EVIDENCE * self.observed.edge_share();
        share
            * (own_shares_gain(weights, &self.observed.weight_shares, WEIGHT_PRIOR) - 1.0).max(0.0)
    }

    /// The sharp law of a block, with its price taken off its gain.
    pub fn law(&self, counts: Counts, edges: u32, ends: Ends) -> Option<Sharp> {
        if self.code == Code::Poisson || 8 * u64::from(edges) < ends.receivers.into() {
            return None;
        }
        let pool =
            self.observed.is_simple.then(|| f64::from(ends.senders - u32::from(ends.is_inner)));
        let mut sharp = Sharp::fit(counts, pool)?;
        sharp.gain *= f64::from(ends.receivers) / f64::from(counts.members);
        sharp.gain -= 0.5 * f64::from(ends.receivers).ln() + 1.0;
        (sharp.gain > 0.0).then_some(sharp)
    }

    /// What a density of its own saves for a block, before its price.
    pub fn density_gain(&self, key: usize, edges: u32, ends: Ends) -> f64 {
        let (edges, expected) =
            (f64::from(edges), self.densities[key % self.observed.types] * ends.pairs());
        self.observed.edge_share() * (edges * (edges / expected).ln() - edges + expected)
    }

    /// What a block's own density and law save; 0 if they do not pay.
    pub fn saving(&self, key: usize, edges: u32, ends: Ends, law_gain: f64) -> f64 {
        let price =
            self.observed.edge_share() * (self.log_clusters + f64::from(edges).ln_1p() + 1.0);
        (self.density_gain(key, edges, ends) + law_gain - price).max(0.0)
    }
}

impl<'a> Described<'a> {
    pub fn new(observed: &'a Observed<'a>, census: Vec<Cluster>, code: Code) -> Self {
        let log_clusters = ((census.len() * observed.types) as f64).ln();
        let coder = Coder { observed, code, densities: vec![0.0; observed.types], log_clusters };
        let mut described = Described { coder, census, laws: Vec::new(), length: 0.0 };
        let laws_of = |(to, cluster): (usize, &Cluster)| {
            let law = |block: &Block| {
                let counts = Counts { histogram: &block.histogram, members: cluster.size };
                described.coder.law(counts, block.edges, described.ends(to, block.key))
            };
            cluster.blocks.iter().map(law).collect()
        };
        described.laws = described.census.iter().enumerate().map(laws_of).collect();
        let mut of_types = vec![Vec::new(); observed.types];
        for (to, block, law) in described.blocks() {
            let gain = law.map_or(0.0, |law| law.gain);
            of_types[block.key % observed.types].push((
                block.edges,
                described.ends(to, block.key),
                gain,
            ));
        }
        let edges: f64 = of_types
            .iter()
            .enumerate()
            .map(|(kind, blocks)| described.coder.fit_background(kind, blocks))
            .sum();
        let coder = &described.coder;
        let members: f64 =
            described.census.iter().map(|cluster| coder.members_length(cluster)).sum();
        let weights: f64 =
            described.blocks().map(|(_, block, _)| coder.weight_gain(&block.weights)).sum();
        Described { length: members + edges - weights, ..described }
    }

    pub fn ends(&self, to: usize, key: usize) -> Ends {
        let from = key / self.coder.observed.types;
        Ends {
            receivers: self.census[to].size,
            senders: self.census[from].size,
            is_inner: from == to,
        }
    }

    /// The blocks into two clusters, sorted, each with the key that it has once the second is part
    /// of the first, and with its receiver's place in the pair.
    pub fn joint_blocks(&self, pair @ [one, other]: [usize; 2]) -> Vec<(usize, usize, &Block)> {
        let types = self.coder.observed.types;
        let joint = |key: usize| if key / types == other { one * types + key % types } else { key };
        let mut blocks = Vec::new();
        for (side, to) in pair.into_iter().enumerate() {
            blocks
                .extend(self.census[to].blocks.iter().map(|block| (joint(block.key), side, block)));
        }
        blocks.sort_by_key(|&(key, side, _)| (key, side));
        blocks
    }

    /// Every block with its receiving cluster and its law.
    pub fn blocks(&self) -> impl Iterator<Item = (usize, &Block, Option<&Sharp>)> {
        self.census.iter().zip(&self.laws).enumerate().flat_map(|(to, (cluster, laws))| {
            cluster.blocks.iter().zip(laws).map(move |(block, law)| (to, block, law.as_ref()))
        })
    }
}

impl Coder<'_> {
    /// Sets the background density of a type, and returns the length of that type's edges.
    /// The density has local optima, so it starts from the blocks below several thresholds.
    fn fit_background(&mut self, kind: usize, blocks: &[(u32, Ends, f64)]) -> f64 {
        let pairs = (self.observed.nodes() as f64).powi(2);
        let edges: f64 = blocks.iter().map(|block| f64::from(block.0)).sum();
        let density = |(own_edges, own_pairs): (f64, f64)| {
            (edges - own_edges + 0.5) / ((pairs - own_pairs).max(0.0) + 1.0)
        };
        let add = |sum: (f64, f64), block: &(u32, Ends, f64)| {
            (sum.0 + f64::from(block.0), sum.1 + block.1.pairs())
        };
        let mut best = (f64::INFINITY, 0.0);
        let mut densities: Vec<f64> =
            blocks.iter().map(|block| f64::from(block.0) / block.1.pairs()).collect();
        densities.sort_unstable_by(f64::total_cmp);
        let quartile =
            densities.get(densities.len() / 4).map_or(0.0, |density| 1.3 * density * pairs / edges);
        for threshold in [1.0, 0.3, 0.01, quartile] {
            let dense = blocks
                .iter()
                .filter(|block| f64::from(block.0) > threshold * block.1.pairs() * edges / pairs);
            let mut background = density(dense.fold((0.0, 0.0), add));
            for _ in 0..2 {
                self.densities[kind] = background.min((edges + 0.5) / pairs);
                let background_now = self.densities[kind];
                let (mut length, mut own) = (
                    self.observed.edge_share()
                        * (background_now * pairs - edges * background_now.ln()),
                    (0.0, 0.0),
                );
                for block in blocks {
                    let saving = self.saving(kind, block.0, block.1, block.2);
                    length -= saving;
                    own = if saving > 0.0 { add(own, block) } else { own };
                }
                best = if length < best.0 { (length, background_now) } else { best };
                background = density(own);
            }
        }
        self.densities[kind] = best.1;
        best.0
    }
}
