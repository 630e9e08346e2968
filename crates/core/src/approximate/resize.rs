//! Forces the number of clusters.

use super::labels::Labels;
use super::length::Code;
use super::search::{Search, Sweeps};
use super::split::Cut;
use crate::Error;
use crate::support::shared_sort;

/// With fewer members to a cluster on average, sweeps would fit chance.
const MEMBERS_FOR_SWEEPS: usize = 20;
/// Among small clusters, one of so many times the mean size is cut first.
const OUTSIZED: usize = 8;
/// Prices go stale as clusters change, so a step makes only one in so many of the merges that are
/// left, and cuts only one in so many clusters.
const MERGED_ONE_IN: usize = 3;
const CUT_ONE_IN: usize = 12;
/// Forced clusters differ little, so their nodes move no more than it takes to price them.
const AFTER_CUT: Sweeps = Sweeps { hot: 5, cold: 2 };
const AFTER_MERGES: Sweeps = Sweeps::cold(2);

fn are_large(labels: &Labels) -> bool {
    labels.of_node.len() >= MEMBERS_FOR_SWEEPS * labels.clusters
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
            let most = (labels.clusters - wanted).div_ceil(MERGED_ONE_IN);
            // Merges that share a cluster exclude each other, so twice as many are offered.
            let offered = &merges[..merges.len().min(2 * most)];
            labels = self.reassign(labels.merged(offered, most), Code::Sharp, AFTER_MERGES)?;
        }
        if are_large(&labels) { self.polish(labels) } else { Ok(labels) }
    }

    /// Cuts all clusters, and takes back all cuts but those that do the description most good.
    fn cut_cheapest(&mut self, labels: Labels, wanted: usize) -> Result<Labels, Error> {
        let mut finer = self.split(&labels, Cut::Both)?;
        if finer.clusters == labels.clusters {
            return Ok(finer.peeled(wanted));
        }
        let halves = finer.within(&labels).into_iter().enumerate().skip(labels.clusters);
        let pairs = halves.map(|(part, whole)| [whole, part]).collect();
        if are_large(&finer) {
            finer = self.reassign(finer, Code::Sharp, AFTER_CUT)?;
        }
        // The merges that come last are not made.
        let (described, mut merges) = self.price(&finer, Code::Sharp, Some(pairs))?;
        if !are_large(&finer) {
            let size = |pair: [usize; 2]| {
                pair.iter().map(|&part| described.census[part].size as usize).sum::<usize>()
            };
            shared_sort::by_key(&mut merges, |&(_, pair)| {
                size(pair) * wanted > OUTSIZED * finer.of_node.len()
            });
        }
        let cuts = (wanted - labels.clusters).min(labels.clusters.div_ceil(CUT_ONE_IN));
        Ok(finer.merged(&merges[..merges.len().saturating_sub(cuts)], usize::MAX))
    }
}
