//! Forces the number of clusters.

use super::labels::Labels;
use super::length::Code;
use super::search::Search;
use super::split::Cut;
use crate::Error;

/// With fewer members to a cluster on average, sweeps would fit chance.
const LARGE: usize = 20;
/// Among small clusters, one of so many times the mean size is cut first.
const OUTSIZED: usize = 8;

fn are_large(labels: &Labels) -> bool {
    labels.of_node.len() >= LARGE * labels.clusters
}

impl Search<'_> {
    /// Makes the cuts or merges that lengthen the description least, a few at a time.
    pub fn resize(&mut self, mut labels: Labels, wanted: usize) -> Result<Labels, Error> {
        if labels.clusters == wanted {
            return Ok(labels);
        }
        self.keeps_clusters = true;
        while labels.clusters < wanted {
            labels = self.cut_cheapest(labels, wanted)?;
        }
        while labels.clusters > wanted {
            let (_, merges) = self.price(&labels, Code::Sharp, None)?;
            let most = (labels.clusters - wanted).div_ceil(3);
            labels = self.reassign(
                labels.merged(&merges[..merges.len().min(2 * most)], most),
                Code::Sharp,
                0,
                2,
            )?;
        }
        if are_large(&labels) { self.polish(labels) } else { Ok(labels) }
    }

    fn cut_cheapest(&mut self, labels: Labels, wanted: usize) -> Result<Labels, Error> {
        let mut finer = self.split(&labels, Cut::Both)?;
        if finer.clusters == labels.clusters {
            return Ok(finer.peeled(wanted));
        }
        let halves = finer.within(&labels).into_iter().enumerate().skip(labels.clusters);
        let pairs = halves.map(|(part, whole)| [whole, part]).collect();
        if are_large(&finer) {
            finer = self.reassign(finer, Code::Sharp, 5, 2)?;
        }
        // The merges that come last are not made.
        let (described, mut merges) = self.price(&finer, Code::Sharp, Some(pairs))?;
        if !are_large(&finer) {
            let size = |pair: [usize; 2]| {
                pair.iter().map(|&part| described.census[part].size as usize).sum::<usize>()
            };
            merges.sort_by_key(|&(_, pair)| size(pair) * wanted > OUTSIZED * finer.of_node.len());
        }
        let cuts = (wanted - labels.clusters).min(labels.clusters.div_ceil(12));
        Ok(finer.merged(&merges[..merges.len().saturating_sub(cuts)], usize::MAX))
    }
}
