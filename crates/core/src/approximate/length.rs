//! The length of a description of the network by its clusters, in nats.
//!
//! All blocks start from one background density for each type. A block may pay for a density of
//! its own, for a sharp law of its counts, and for its own shares of the weights. A cluster may pay
//! for its own law of out-degrees, so that hubs need no clusters of their own.
//!
//! For N nodes in K clusters of sizes n, and T types of edges, the length is
//!
//! ```text
//!   Σ clusters  ln N − n ln(n / N) − (degree gain)
//! + Σ types     ρ N² − E ln ρ
//! − Σ blocks    max(0, e ln(e / ρp) − e + ρp + (law gain) − ln(K T) − ln(1 + e) − 1)
//! − Σ blocks    (weight gain)
//! ```
//!
//! The first line names each cluster's size and members. The second is the negative Poisson
//! log-likelihood of a type's E edges at its background density ρ. In the third, a block has e edges
//! among p pairs of nodes: it saves the log-likelihood ratio of its own density e / p, as in the
//! Poisson block model (Karrer and Newman, Phys. Rev. E 83, 016107, 2011), and pays for naming its
//! sender, its type and e. Terms that are the same for all clusters are left out. An undirected edge
//! is in two blocks, so there the terms of densities and weights count half.

use libm::lgamma;

use super::census::{Block, Cluster};
use super::law::{Counts, Sharp};
use super::observed::{Observed, degree_bin_width};
use crate::support::shared_sort;

/// How many observations the network's own shares count for, beside a block's or a cluster's.
/// A link's weights often lie in one bin, while out-degrees spread over many.
pub(super) const WEIGHT_PRIOR: f64 = 2.0;
pub(super) const DEGREE_PRIOR: f64 = 8.0;
/// The weights into one node are tied by their total, so two of them tell less than twice one.
const WEIGHT_EVIDENCE: f64 = 0.5;
/// The nats for saying that a part has a law of its own, so that no law is taken on a tie.
const CHOICE_PRICE: f64 = 1.0;
/// A block with fewer edges than one for so many members has no planted count to find.
const MEMBERS_PER_EDGE: u64 = 8;
/// The background density starts from the blocks below these multiples of the mean density, for
/// much noise, some, and next to none.
const BACKGROUND_THRESHOLDS: [f64; 3] = [1.0, 0.3, 0.01];
/// It also starts from the sparsest quarter of the blocks, and those up to this factor denser.
const QUARTILE_MARGIN: f64 = 1.3;
/// The density and the blocks that share it are fitted in turn so often.
const BACKGROUND_ROUNDS: usize = 2;
/// Half an edge is added to the background's, as by Jeffreys' prior, so that its density is not 0.
const PRIOR_EDGES: f64 = 0.5;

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
///
/// It is the log ratio of a Dirichlet-multinomial likelihood to a multinomial one. For t of T
/// observations in a bin of the usual share s, and a prior worth α observations:
///
/// ```text
/// ln Γ(α) − ln Γ(T + α) + Σ bins [ln Γ(t + α s) − ln Γ(α s) − t ln s]
/// ```
fn own_shares_gain(histogram: &[u32], shares: &[f64], prior: f64) -> f64 {
    let mut total = 0.0;
    let mut gain = 0.0;
    for (&times, &share) in histogram.iter().zip(shares).filter(|(times, _)| **times > 0) {
        let times = f64::from(times);
        total += times;
        gain = gain + lgamma(times + prior * share) - lgamma(prior * share) - times * share.ln();
    }
    gain + lgamma(prior) - lgamma(total + prior)
}

impl Coder<'_> {
    /// What naming the cluster and its members costs, less what its out-degrees save.
    pub fn members_length(&self, cluster: &Cluster) -> f64 {
        let size = f64::from(cluster.size);
        let nodes = self.observed.nodes() as f64;
        nodes.ln() - size * (size / nodes).ln() - self.degree_gain(cluster)
    }

    /// What a law of its own saves against Poisson out-degrees: the log-likelihood of the members'
    /// degrees by a histogram, uniform within each bin, less that by Poisson(their mean).
    pub fn degree_gain(&self, cluster: &Cluster) -> f64 {
        let shares = &self.observed.degree_shares;
        let sent = f64::from(cluster.sent);
        if !self.observed.is_directed() || sent == 0.0 {
            return 0.0;
        }
        let poisson = sent * (sent / f64::from(cluster.size)).ln() - sent - cluster.degree_orders;
        let binned = cluster.degrees.iter().enumerate().filter(|(_, times)| **times > 0);
        let usual: f64 = binned
            .map(|(bin, &times)| f64::from(times) * (shares[bin].ln() - degree_bin_width(bin)))
            .sum();
        (usual + own_shares_gain(&cluster.degrees, shares, DEGREE_PRIOR) - poisson - CHOICE_PRICE)
            .max(0.0)
    }

    /// What a block saves by its own shares of the bins of weights; 0 if they do not pay.
    pub fn weight_gain(&self, weights: &[u32]) -> f64 {
        if weights.is_empty() {
            return 0.0;
        }
        let share = WEIGHT_EVIDENCE * self.observed.edge_share();
        share
            * (own_shares_gain(weights, &self.observed.weight_shares, WEIGHT_PRIOR) - CHOICE_PRICE)
                .max(0.0)
    }

    /// The sharp law of a block, with its price taken off its gain.
    pub fn law(&self, counts: Counts, edges: u32, ends: Ends) -> Option<Sharp> {
        if self.code == Code::Poisson || MEMBERS_PER_EDGE * u64::from(edges) < ends.receivers.into()
        {
            return None;
        }
        let pool =
            self.observed.is_simple.then(|| f64::from(ends.senders - u32::from(ends.is_inner)));
        let mut sharp = Sharp::fit(counts, pool)?;
        sharp.gain *= f64::from(ends.receivers) / f64::from(counts.members);
        // One more parameter, fitted to n observations, costs ½ ln n (Schwarz, Ann. Stat. 6, 1978).
        sharp.gain -= 0.5 * f64::from(ends.receivers).ln() + CHOICE_PRICE;
        (sharp.gain > 0.0).then_some(sharp)
    }

    /// What a density of its own saves for a block, before its price: e ln(e / ρp) − e + ρp.
    pub fn density_gain(&self, key: usize, edges: u32, ends: Ends) -> f64 {
        let edges = f64::from(edges);
        let expected = self.densities[key % self.observed.types] * ends.pairs();
        self.observed.edge_share() * (edges * (edges / expected).ln() - edges + expected)
    }

    /// What a block's own density and law save; 0 if they do not pay.
    pub fn saving(&self, key: usize, edges: u32, ends: Ends, law_gain: f64) -> f64 {
        let price = self.observed.edge_share()
            * (self.log_clusters + f64::from(edges).ln_1p() + CHOICE_PRICE);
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
    /// Each block comes as its edges, its ends and the gain of its sharp law.
    fn fit_background(&mut self, kind: usize, blocks: &[(u32, Ends, f64)]) -> f64 {
        let pairs = (self.observed.nodes() as f64).powi(2);
        let edges: f64 = blocks.iter().map(|block| f64::from(block.0)).sum();
        let density = |(own_edges, own_pairs): (f64, f64)| {
            (edges - own_edges + PRIOR_EDGES) / ((pairs - own_pairs).max(0.0) + 1.0)
        };
        let add = |sum: (f64, f64), block: &(u32, Ends, f64)| {
            (sum.0 + f64::from(block.0), sum.1 + block.1.pairs())
        };
        let mut best = (f64::INFINITY, 0.0);
        let mut densities: Vec<f64> =
            blocks.iter().map(|block| f64::from(block.0) / block.1.pairs()).collect();
        shared_sort::by(&mut densities, f64::total_cmp);
        let quartile = densities
            .get(densities.len() / 4)
            .map_or(0.0, |density| QUARTILE_MARGIN * density * pairs / edges);
        for threshold in BACKGROUND_THRESHOLDS.into_iter().chain([quartile]) {
            let dense = blocks
                .iter()
                .filter(|block| f64::from(block.0) > threshold * block.1.pairs() * edges / pairs);
            let mut background = density(dense.fold((0.0, 0.0), add));
            for _ in 0..BACKGROUND_ROUNDS {
                background = background.min((edges + PRIOR_EDGES) / pairs);
                self.densities[kind] = background;
                let mut length =
                    self.observed.edge_share() * (background * pairs - edges * background.ln());
                // The edges and pairs of the blocks that leave the background.
                let mut own = (0.0, 0.0);
                for block @ &(block_edges, ends, law_gain) in blocks {
                    let saving = self.saving(kind, block_edges, ends, law_gain);
                    length -= saving;
                    if saving > 0.0 {
                        own = add(own, block);
                    }
                }
                if length < best.0 {
                    best = (length, background);
                }
                background = density(own);
            }
        }
        self.densities[kind] = best.1;
        best.0
    }
}
