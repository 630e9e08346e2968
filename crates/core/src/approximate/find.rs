//! One search: cuts every cluster in two, lets the nodes move, merges back, and keeps what is shorter.
//!
//! It first goes as far as it can with Poisson counts, under which a cut that is half right already
//! pays. Sharp laws come second, since they pay only once nearly all members of a cluster agree.

use super::labels::Labels;
use super::length::Code;
use super::review::{self, EXPLAINED};
use super::scale::{LARGE, MEDIUM, SMALL};
use super::search::{Search, Sweeps};
use super::split::Cut::{self, Both, Inputs, Neighbours};
use crate::Error;

/// The moves that are tried in turn, the cheapest first. A move of several cuts finds structure
/// that no single cut shows.
const POISSON_MOVES: [&[Cut]; 4] =
    [&[Both], &[Neighbours], &[Both, Neighbours], &[Neighbours, Neighbours, Both]];
const SHARP_MOVES: [&[Cut]; 5] =
    [&[Inputs], &[Both], &[Inputs; 2], &[Inputs; 3], &[Neighbours, Inputs]];
/// From so many clusters on, one cut has enough to go by, and only the sharp moves of one are tried.
const MANY_CLUSTERS: usize = 8;
const SINGLE_SHARP_MOVES: usize = 2;
/// A move of several cuts may make at most so many clusters, since a sweep scores each for each node.
const MOST_PIECES: usize = 64;

/// The nats for each unit of volume that a move must save to be tried again. Moving nodes among
/// the same clusters always saves a little, so it must save more than a new cluster does.
const PROGRESS_BY_SWEEPS: f64 = 0.01;
const PROGRESS_BY_CLUSTERS: f64 = 0.0005;
/// Counts that fit do not show whether weights would still tell nodes apart, so with weights so
/// many moves must fail before the search may end early.
const FAILURES_WITH_WEIGHTS: usize = 2;
/// A misfit below this may be the work of a few nodes that one more sweep moves.
const NEARLY_EXPLAINED: f64 = 8.0;

/// After a cut, hot sweeps let the halves find their members, and a cold one settles them.
const AFTER_CUT: Sweeps = Sweeps { hot: 5, cold: 1 };
/// Few nodes give sharp laws little to go by, so the halves drift longer before they part.
const AFTER_CUT_IF_SMALL: Sweeps = Sweeps { hot: 12, cold: 1 };
/// In a large network the first cuts are plain, and the next cycle mends what is left.
const AFTER_CUT_IF_LARGE: Sweeps = Sweeps { hot: 2, cold: 0 };
/// A merge leaves only the nodes near a border to move.
const AFTER_MERGES: Sweeps = Sweeps { hot: 2, cold: 2 };
/// Sharp laws move the nodes that densities alone had left in doubt.
const ON_SHARPENING: Sweeps = Sweeps { hot: 4, cold: 2 };
/// The last sweeps of a search, after which hardly a node moves.
const FINAL: Sweeps = Sweeps::cold(3);

/// A colouring goes by inputs alone, but a description also gains from what nodes send. Clusters
/// that receive alike are merged if that costs at most so many nats for each member, which is less
/// than the ln 2 of naming its half, and for each edge that hubs send, since hubs differ by chance.
const NATS_PER_MEMBER: f64 = 0.4;
const NATS_PER_HUB_EDGE: f64 = 0.3;

enum Outcome {
    Stuck(Labels),
    /// One noisy quotient fits, so the search is over.
    Explained(Labels),
}

impl Search<'_> {
    /// One search, from one cluster.
    pub fn find(&mut self) -> Result<Labels, Error> {
        match self.improve(self.one_cluster(), Code::Poisson, &POISSON_MOVES)? {
            Outcome::Explained(labels) => {
                let sweeps = if self.observed.volume() < LARGE { FINAL } else { Sweeps::cold(1) };
                self.reassign(labels, Code::Sharp, sweeps)
            }
            Outcome::Stuck(labels) => {
                let sharpened = self.sharpen(labels)?;
                self.shortest([self.one_cluster(), sharpened])
            }
        }
    }

    /// Goes on with sharp laws.
    fn sharpen(&mut self, labels: Labels) -> Result<Labels, Error> {
        let labels = self.reassign(labels, Code::Sharp, ON_SHARPENING)?;
        let labels = self.merge(labels, Code::Sharp)?;
        let has_many = labels.clusters >= MANY_CLUSTERS;
        let moves = if has_many { &SHARP_MOVES[..SINGLE_SHARP_MOVES] } else { &SHARP_MOVES };
        let (Outcome::Stuck(labels) | Outcome::Explained(labels)) =
            self.improve(labels, Code::Sharp, moves)?;
        let labels = self.polish(labels)?;
        self.minimise(labels)
    }

    /// Repeats a move while it helps, until all moves have failed in a row.
    fn improve(
        &mut self,
        mut labels: Labels,
        code: Code,
        moves: &[&[Cut]],
    ) -> Result<Outcome, Error> {
        let mut best = self.describe(&labels, code)?.length;
        let mut failures = 0;
        let mut turn = 0;
        let patience = if self.observed.bins() > 1 { FAILURES_WITH_WEIGHTS } else { 0 };
        while failures < moves.len() {
            if failures == patience
                && self.observed.volume() >= MEDIUM
                && let Some(explained) = self.explained(&labels)?
            {
                return Ok(Outcome::Explained(explained));
            }
            let cuts = moves[turn % moves.len()];
            let mut is_progress = false;
            if cuts.len() == 1 || labels.clusters << cuts.len() <= MOST_PIECES {
                let trial = self.cycle(labels.clone(), code, cuts, turn == 0)?;
                let length = self.describe(&trial, code)?.length;
                let has_same_clusters = trial.clusters == labels.clusters;
                let margin =
                    if has_same_clusters { PROGRESS_BY_SWEEPS } else { PROGRESS_BY_CLUSTERS };
                is_progress = length < best - margin * self.observed.volume() as f64;
                if length < best {
                    best = length;
                    labels = trial;
                }
            }
            if is_progress {
                failures = 0;
            } else {
                failures += 1;
                turn += 1;
            }
        }
        Ok(Outcome::Stuck(labels))
    }

    /// One move: its cuts, each followed by sweeps, and then the merges that pay.
    fn cycle(
        &mut self,
        mut labels: Labels,
        code: Code,
        cuts: &[Cut],
        is_first_try: bool,
    ) -> Result<Labels, Error> {
        let (after_cut, after_merges) = match self.observed.volume() {
            ..SMALL if code == Code::Sharp => (AFTER_CUT_IF_SMALL, AFTER_MERGES),
            LARGE.. if code == Code::Poisson && is_first_try => {
                (AFTER_CUT_IF_LARGE, Sweeps::cold(1))
            }
            _ => (AFTER_CUT, AFTER_MERGES),
        };
        for &cut in cuts {
            labels = self.split(&labels, cut)?;
            labels = self.reassign(labels, code, after_cut)?;
        }
        labels = self.merge(labels, code)?;
        self.reassign(labels, code, after_merges)
    }

    /// These clusters, if they explain all counts, at once or after their last nodes have moved.
    fn explained(&mut self, labels: &Labels) -> Result<Option<Labels>, Error> {
        let mut misfit = review::misfit(&self.describe(labels, Code::Sharp)?);
        let mut labels = labels.clone();
        if (EXPLAINED..NEARLY_EXPLAINED).contains(&misfit) {
            labels = self.reassign(labels, Code::Sharp, Sweeps::cold(1))?;
            misfit = review::misfit(&self.describe(&labels, Code::Sharp)?);
        }
        Ok((misfit < EXPLAINED).then_some(labels))
    }

    /// Merges the clusters that receive alike, unless what they send sets them well apart.
    fn minimise(&mut self, labels: Labels) -> Result<Labels, Error> {
        let (first, mut merges) = self.price(&labels, Code::Sharp, None)?;
        let mut trial = labels.clone();
        let mut last = None;
        loop {
            merges
                .retain(|&(_, pair)| review::receive_alike(last.as_ref().unwrap_or(&first), pair));
            if merges.is_empty() {
                break;
            }
            trial = trial.merged(&merges, usize::MAX);
            let (described, next) = self.price(&trial, Code::Sharp, None)?;
            last = Some(described);
            merges = next;
        }
        let Some(last) = last else { return Ok(labels) };
        let mut parts = vec![Vec::new(); trial.clusters];
        labels
            .within(&trial)
            .into_iter()
            .zip(&first.census)
            .for_each(|(whole, part)| parts[whole].push(part));
        let allowances = parts.iter().zip(&last.census).filter(|(parts, _)| parts.len() > 1).map(
            |(parts, whole)| {
                let has_hubs = parts.iter().any(|part| first.coder.degree_gain(part) > 0.0);
                NATS_PER_MEMBER * f64::from(whole.size)
                    + if has_hubs { NATS_PER_HUB_EDGE * f64::from(whole.sent) } else { 0.0 }
            },
        );
        if last.length - first.length > allowances.sum() {
            return Ok(labels);
        }
        self.reassign(trial, Code::Sharp, FINAL)
    }
}
