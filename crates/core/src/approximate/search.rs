//! The steps that a search is made of.

use super::census::{self, Detail};
use super::labels::Labels;
use super::length::{Code, Described};
use super::merge::{self, Merge};
use super::model::Model;
use super::observed::Observed;
use super::split::{Cut, Splitter};
use super::sweep::{BATCHED, Sweeper};
use crate::limits::APPROXIMATED;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{Control, Error};

/// From this volume on, so many nodes agree that fewer sweeps do.
pub(super) const LARGE: usize = 1_000_000;
/// Sweeps end once fewer than one node in so many moves.
const CALM: usize = 2000;

pub(super) struct Search<'a> {
    pub observed: &'a Observed<'a>,
    /// Whether sweeps must leave a node in every cluster.
    pub keeps_clusters: bool,
    threads: usize,
    control: &'a Control,
    stream: Stream,
    steps: u64,
}

impl<'a> Search<'a> {
    pub fn new(observed: &'a Observed<'a>, threads: usize, control: &'a Control) -> Self {
        let threads = if observed.volume() < BATCHED { 1 } else { threads };
        Search {
            observed,
            keeps_clusters: false,
            threads,
            control,
            stream: Streams::new(0, Purpose::Search).get(0),
            steps: 0,
        }
    }

    pub fn one_cluster(&self) -> Labels {
        Labels { of_node: vec![0; self.observed.nodes()], clusters: 1 }
    }

    fn step(&mut self) -> Result<(), Error> {
        self.steps += 1;
        self.control.report("searching", self.steps, None);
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

    /// Sweeps at random up to `hot` times, then greedily up to `cold` times.
    pub fn reassign(
        &mut self,
        mut labels: Labels,
        code: Code,
        hot: usize,
        cold: usize,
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
            turn = match (moved <= labels.of_node.len() / CALM, seed) {
                (true, Some(_)) if moved > 0 => hot,
                (true, _) => break,
                (false, _) => turn + 1,
            };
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
            labels = self.reassign(labels, code, 0, usize::from(self.observed.volume() < LARGE))?;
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

    pub fn polish(&mut self, labels: Labels) -> Result<Labels, Error> {
        let shakes = if self.observed.volume() < BATCHED { 20 } else { 3 };
        let greedy = self.reassign(labels.clone(), Code::Sharp, 0, 6)?;
        let shaken = self.reassign(greedy.clone(), Code::Sharp, shakes, 6)?;
        self.shortest([labels, greedy, shaken])
    }
}
