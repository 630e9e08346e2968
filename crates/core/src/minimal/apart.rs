//! Few clusters that, once each has a colour of its own, let refinement separate all the others.

use foldhash::HashMap;

use crate::Quotient;
use crate::coloring::color_count;
use crate::coloring::refine::refine;
use crate::coloring::rounds::Rounds;
use crate::model::inputs::Inputs;
use crate::model::weight::{TOLERANCE, Weight};
use crate::support::shared_sort;

/// The clusters and links that trying all smaller sets may visit.
const SEARCH_BUDGET: usize = 2_000_000;

pub(super) struct Apart {
    pub clusters: Vec<u32>,
    /// No smaller set serves.
    pub at_least: usize,
}

impl Apart {
    pub fn find(quotient: &Quotient) -> Self {
        let links = &*quotient.inputs;
        let merged: Vec<u32> = quotient
            .merged_clusters()
            .into_iter()
            .flatten()
            .map(|cluster| cluster as u32)
            .collect();
        let at_least = twins(links, &merged).max(usize::from(!merged.is_empty()));
        let mut apart = Apart { clusters: upstream_first(links, &merged), at_least };
        apart.try_smaller_sets(links, &merged);
        apart
    }

    fn try_smaller_sets(&mut self, links: &Inputs, merged: &[u32]) {
        let mut tries = SEARCH_BUDGET / (links.nodes() + links.sources.len() + 32);
        while self.at_least < self.clusters.len() {
            let mut places: Vec<usize> = (0..self.at_least).collect();
            loop {
                let Some(left) = tries.checked_sub(1) else { return };
                tries = left;
                let mut colors = vec![0; links.nodes()];
                places
                    .iter()
                    .zip(1..)
                    .for_each(|(&place, own)| colors[merged[place] as usize] = own);
                if color_count(&refine(links, colors, TOLERANCE, 1).0) == links.nodes() {
                    self.clusters = places.into_iter().map(|place| merged[place]).collect();
                    return;
                }
                if !next_subset(&mut places, merged.len()) {
                    break;
                }
            }
            self.at_least += 1;
        }
    }
}

/// Singles out each cluster that still shares its colour, senders before their receivers.
fn upstream_first(links: &Inputs, merged: &[u32]) -> Vec<u32> {
    let (components, mut order) = (links.strong_components(), merged.to_vec());
    shared_sort::by_key(&mut order, |&cluster| components[cluster as usize]);
    let mut rounds = Rounds::new(links, vec![0; links.nodes()], TOLERANCE);
    while rounds.advance() {}
    order.retain(|&cluster| rounds.single_out(cluster));
    order
}

/// Of clusters with the same row, all but one must change. So must those whose rows are the same
/// but that each hears itself.
fn twins(links: &Inputs, merged: &[u32]) -> usize {
    let (mut rest, mut twins) = (merged.to_vec(), 0);
    for hears_itself in [false, true] {
        let mut groups = HashMap::<_, Vec<u32>>::default();
        for cluster in rest.drain(..) {
            let entry = |link: usize| {
                let from =
                    Some(links.sources[link]).filter(|&from| !hears_itself || from != cluster);
                (from, links.kind(link), Weight(links.weight(link)))
            };
            let mut row: Vec<_> = links.row(cluster as usize).map(entry).collect();
            row.sort_unstable();
            groups.entry(row).or_default().push(cluster);
        }
        for group in groups.into_values() {
            twins += group.len() - 1;
            rest.extend(group.first().filter(|_| group.len() == 1));
        }
    }
    twins
}

/// Steps ascending numbers below `pool` to the next such list, if there is one.
fn next_subset(places: &mut [usize], pool: usize) -> bool {
    let slack = pool - places.len();
    let Some(last) = (0..places.len()).rfind(|&index| places[index] < slack + index) else {
        return false;
    };
    let next = places[last] + 1;
    places[last..].iter_mut().zip(next..).for_each(|(place, value)| *place = value);
    true
}
