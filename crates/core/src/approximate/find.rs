//! Cuts every cluster in two, lets the nodes move, merges back, and keeps what is shorter.

use super::labels::Labels;
use super::length::Code;
use super::review;
use super::search::{LARGE, Search};
use super::split::Cut::{self, Both, Inputs, Neighbours};
use crate::Error;

/// Networks below these volumes get several searches, longer sweeps, and no early end.
const TINY: usize = 20_000;
const SMALL: usize = 50_000;
const MEDIUM: usize = 100_000;
/// Clusters that receive alike are merged at up to so many nats a member, and an edge of hubs.
const NATS_PER_MEMBER: f64 = 0.4;
const NATS_PER_HUB_EDGE: f64 = 0.3;

enum Outcome {
    Stuck(Labels),
    /// One noisy quotient fits, so the search is over.
    Explained(Labels),
}

impl Search<'_> {
    pub fn find(&mut self) -> Result<Labels, Error> {
        let mut rivals = vec![self.one_cluster()];
        for _ in 0..if self.observed.volume() < TINY { 3 } else { 1 } {
            match self.improve(
                self.one_cluster(),
                Code::Poisson,
                &[&[Both], &[Neighbours], &[Both, Neighbours], &[Neighbours, Neighbours, Both]],
            )? {
                Outcome::Explained(labels) => {
                    return self.reassign(
                        labels,
                        Code::Sharp,
                        0,
                        if self.observed.volume() < LARGE { 3 } else { 1 },
                    );
                }
                Outcome::Stuck(labels) => rivals.push(self.sharpen(labels)?),
            }
        }
        self.shortest(rivals)
    }

    /// Goes on with sharp laws.
    fn sharpen(&mut self, labels: Labels) -> Result<Labels, Error> {
        let labels = self.reassign(labels, Code::Sharp, 4, 2)?;
        let labels = self.merge(labels, Code::Sharp)?;
        let moves: [&[Cut]; 5] =
            [&[Inputs], &[Both], &[Inputs; 2], &[Inputs; 3], &[Neighbours, Inputs]];
        let moves = &moves[..if labels.clusters < 8 { 5 } else { 2 }];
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
        let (mut best, mut failures, mut turn) = (self.describe(&labels, code)?.length, 0, 0);
        // Counts that fit do not show whether weights would still tell nodes apart.
        let patience = if self.observed.bins() > 1 { 2 } else { 0 };
        while failures < moves.len() {
            if failures == patience
                && self.observed.volume() >= MEDIUM
                && let Some(explained) = self.explained(&labels)?
            {
                return Ok(Outcome::Explained(explained));
            }
            let (cuts, mut is_progress) = (moves[turn % moves.len()], false);
            if labels.clusters << cuts.len() <= (2 * labels.clusters).max(64) {
                let trial = self.cycle(labels.clone(), code, cuts, turn == 0)?;
                let length = self.describe(&trial, code)?.length;
                let margin = if trial.clusters == labels.clusters { 0.01 } else { 0.0005 };
                is_progress = length < best - margin * self.observed.volume() as f64;
                if length < best {
                    (best, labels) = (length, trial);
                }
            }
            (failures, turn) = if is_progress { (0, turn) } else { (failures + 1, turn + 1) };
        }
        Ok(Outcome::Stuck(labels))
    }

    fn cycle(
        &mut self,
        mut labels: Labels,
        code: Code,
        cuts: &[Cut],
        is_first_try: bool,
    ) -> Result<Labels, Error> {
        // Sweeps after a cut, hot and cold, and after the merges.
        let (hot, cold, again) = match self.observed.volume() {
            ..SMALL if code == Code::Sharp => (12, 1, 2),
            LARGE.. if code == Code::Poisson && is_first_try => (2, 0, 0),
            _ => (5, 1, 2),
        };
        for &cut in cuts {
            labels = self.split(&labels, cut)?;
            labels = self.reassign(labels, code, hot, cold)?;
        }
        labels = self.merge(labels, code)?;
        self.reassign(labels, code, again, again.max(1))
    }

    /// These clusters, if they explain all counts, at once or after their last nodes have moved.
    fn explained(&mut self, labels: &Labels) -> Result<Option<Labels>, Error> {
        let (mut labels, mut misfit) =
            (labels.clone(), review::misfit(&self.describe(labels, Code::Sharp)?));
        if (1.0..8.0).contains(&misfit) {
            labels = self.reassign(labels, Code::Sharp, 0, 1)?;
            misfit = review::misfit(&self.describe(&labels, Code::Sharp)?);
        }
        Ok((misfit < 1.0).then_some(labels))
    }

    /// Merges the clusters that receive alike, unless what they send sets them well apart.
    fn minimise(&mut self, labels: Labels) -> Result<Labels, Error> {
        let (first, mut merges) = self.price(&labels, Code::Sharp, None)?;
        let (mut trial, mut last) = (labels.clone(), None);
        loop {
            merges
                .retain(|&(_, pair)| review::receive_alike(last.as_ref().unwrap_or(&first), pair));
            if merges.is_empty() {
                break;
            }
            trial = trial.merged(&merges, usize::MAX);
            let (described, next) = self.price(&trial, Code::Sharp, None)?;
            (last, merges) = (Some(described), next);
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
        self.reassign(trial, Code::Sharp, 0, 3)
    }
}
