//! The steps that a search is made of.

use std::sync::atomic::{AtomicU64, Ordering};

use super::census::{self, Detail};
use super::labels::Labels;
use super::length::{Code, Described};
use super::merge::{self, Merge};
use super::model::Model;
use super::observed::Observed;
use super::scale::{LARGE, MEDIUM};
use super::split::{Cut, Splitter};
use super::sweep::Sweeper;
use crate::limits::APPROXIMATED;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{Control, Error};

/// Sweeps end once fewer than one node in so many moves. Some nodes are in doubt for ever.
const CALM: usize = 2000;
/// Polishing sweeps until nothing moves, which takes a few.
const SETTLING: usize = 6;
/// The hot sweeps with which polishing leaves a local optimum. From a medium volume on they are
/// dear, and single nodes matter less.
const SHAKES: usize = 20;
const SHAKES_IF_MEDIUM: usize = 3;
/// The samples of a vote. They give a node's chances to about a fifteenth.
const VOTES: usize = 61;

/// At most so many hot sweeps, and then at most so many cold ones.
#[derive(Clone, Copy)]
pub(super) struct Sweeps {
    pub hot: usize,
    pub cold: usize,
}

impl Sweeps {
    pub const fn cold(cold: usize) -> Self {
        Sweeps { hot: 0, cold }
    }
}

pub(super) struct Search<'a> {
    pub observed: &'a Observed<'a>,
    /// Whether sweeps must leave a node in every cluster.
    pub keeps_clusters: bool,
    threads: usize,
    control: &'a Control,
    stream: Stream,
    /// The steps of all searches so far, which are their progress.
    steps: &'a AtomicU64,
}

impl<'a> Search<'a> {
    /// Each `run` has random numbers of its own.
    pub fn new(
        observed: &'a Observed<'a>,
        run: u64,
        steps: &'a AtomicU64,
        threads: usize,
        control: &'a Control,
    ) -> Self {
        let threads = if observed.volume() < MEDIUM { 1 } else { threads };
        Search {
            observed,
            keeps_clusters: false,
            threads,
            control,
            stream: Streams::new(0, Purpose::Search).get(run),
            steps,
        }
    }

    pub fn one_cluster(&self) -> Labels {
        Labels { of_node: vec![0; self.observed.nodes()], clusters: 1 }
    }

    fn step(&mut self) -> Result<(), Error> {
        let done = 1 + self.steps.fetch_add(1, Ordering::Relaxed);
        self.control.report("searching", done, None);
        self.control.check()
    }

    fn describe_in(
        &mut self,
        labels: &Labels,
        code: Code,
        detail: Detail,
    ) -> Result<Described<'a>, Error> {
        self.step()?;
        let census =
            census::take(self.observed, &labels.of_node, labels.clusters, detail, self.threads);
        Ok(Described::new(self.observed, census, code))
    }

    pub fn describe(&mut self, labels: &Labels, code: Code) -> Result<Described<'a>, Error> {
        self.describe_in(
            labels,
            code,
            if code == Code::Sharp { Detail::Histograms } else { Detail::Sums },
        )
    }

    /// The description, and what merging these pairs would cost, or else likely pairs.
    pub fn price(
        &mut self,
        labels: &Labels,
        code: Code,
        pairs: Option<Vec<[usize; 2]>>,
    ) -> Result<(Described<'a>, Vec<Merge>), Error> {
        let described = self.describe_in(
            labels,
            code,
            if code == Code::Sharp { Detail::Samples } else { Detail::RoughSums },
        )?;
        let merges = merge::priced(&described, pairs);
        Ok((described, merges))
    }

    /// Sweeps, and fits the description anew before each.
    pub fn reassign(
        &mut self,
        mut labels: Labels,
        code: Code,
        Sweeps { hot, cold }: Sweeps,
    ) -> Result<Labels, Error> {
        let mut turn = 0;
        while turn < hot + cold && labels.clusters > 1 {
            let detail = if code == Code::Sharp { Detail::Histograms } else { Detail::RoughSums };
            let model = Model::new(&self.describe_in(&labels, code, detail)?);
            let seed = (turn < hot).then(|| self.stream.below(u64::MAX));
            let moved =
                Sweeper::new(&model, &mut labels.of_node, self.keeps_clusters.into(), self.threads)
                    .sweep(seed);
            labels = Labels::new(labels.of_node);
            if moved > labels.of_node.len() / CALM {
                turn += 1;
            } else if moved > 0 && turn < hot {
                turn = hot;
            } else {
                break;
            }
        }
        Ok(labels)
    }

    /// Cuts every cluster in two. The new clusters are numbered after the old.
    pub fn split(&mut self, labels: &Labels, cut: Cut) -> Result<Labels, Error> {
        self.step()?;
        let Labels { of_node, clusters } = labels;
        let splitter = Splitter {
            observed: self.observed,
            labels: of_node,
            clusters: *clusters,
            threads: self.threads,
        };
        Ok(Labels::new(splitter.split(2 * APPROXIMATED as usize - clusters, cut, &mut self.stream)))
    }

    /// Merges while that shortens the description, or there are too many clusters.
    pub fn merge(&mut self, mut labels: Labels, code: Code) -> Result<Labels, Error> {
        loop {
            let (_, merges) = self.price(&labels, code, None)?;
            let paying = merges
                .partition_point(|merge| merge.0 < 0.0)
                .max(labels.clusters.saturating_sub(APPROXIMATED as usize));
            if paying == 0 {
                return Ok(labels);
            }
            labels = labels.merged(&merges[..paying], usize::MAX);
            if self.observed.volume() < LARGE {
                labels = self.reassign(labels, code, Sweeps::cold(1))?;
            }
        }
    }

    /// The first of those with the shortest description.
    pub fn shortest(&mut self, rivals: impl IntoIterator<Item = Labels>) -> Result<Labels, Error> {
        let mut best: Option<(f64, Labels)> = None;
        for rival in rivals {
            let length = self.describe(&rival, Code::Sharp)?.length;
            if best.as_ref().is_none_or(|best| length < best.0) {
                best = Some((length, rival));
            }
        }
        Ok(best.map_or_else(|| self.one_cluster(), |best| best.1))
    }

    /// Gives each node the cluster that it is in most often over some hot sweeps. The shortest
    /// description settles all doubtful nodes in whatever way suits it, while this is each one's
    /// likeliest cluster by itself, and so right more often.
    pub fn vote(&mut self, labels: Labels) -> Result<Labels, Error> {
        self.keeps_clusters = true;
        let mut samples = vec![labels];
        for _ in 1..VOTES {
            let last = samples[samples.len() - 1].clone();
            samples.push(self.reassign(last, Code::Sharp, Sweeps { hot: 1, cold: 0 })?);
        }
        let commonest = |node: usize| {
            let mut votes: [u16; VOTES] = std::array::from_fn(|vote| samples[vote].of_node[node]);
            votes.sort_unstable();
            votes.chunk_by(u16::eq).max_by_key(|same| same.len()).map_or(0, |same| same[0])
        };
        Ok(Labels::new((0..self.observed.nodes()).map(commonest).collect()))
    }

    /// The shortest of these clusters as they are, settled, and shaken and settled again.
    pub fn polish(&mut self, labels: Labels) -> Result<Labels, Error> {
        let shakes = if self.observed.volume() < MEDIUM { SHAKES } else { SHAKES_IF_MEDIUM };
        let greedy = self.reassign(labels.clone(), Code::Sharp, Sweeps::cold(SETTLING))?;
        let shaken =
            self.reassign(greedy.clone(), Code::Sharp, Sweeps { hot: shakes, cold: SETTLING })?;
        self.shortest([labels, greedy, shaken])
    }
}
