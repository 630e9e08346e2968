//! The number n of a building block, from the shortest cycle of the quotient through its cluster.

use foldhash::HashMap;

use crate::model::inputs::Inputs;
use crate::support::disjoint_sets::DisjointSets;

pub(super) struct Branching<'a> {
    links: &'a Inputs,
    /// Backwards and forwards, the links that lie on cycles of several clusters.
    ways: [Inputs; 2],
    /// Clusters in one unbranched stretch lie on the same cycles, so a ring is searched once.
    stretches: DisjointSets,
    known: HashMap<u32, f64>,
    /// For each way, the search that last reached a cluster, and in how many steps.
    reached: [Vec<(u32, u32)>; 2],
}

impl<'a> Branching<'a> {
    pub fn new(links: &'a Inputs) -> Self {
        let (components, mut back) = (links.strong_components(), Inputs::new());
        for to in 0..links.nodes() {
            let senders = links.parents(to).chunk_by(u32::eq).map(|same| same[0]);
            back.sources.extend(senders.filter(|&from| {
                from as usize != to && components[from as usize] == components[to]
            }));
            back.end_row();
        }
        let (forth, mut stretches) = (back.transposed(), DisjointSets::new(links.nodes()));
        for to in 0..links.nodes() {
            if let &[from] = back.parents(to)
                && forth.row(from as usize).len() == 1
            {
                stretches.join(from, to as u32);
            }
        }
        let reached = [(); 2].map(|()| vec![(u32::MAX, 0); links.nodes()]);
        Branching { links, ways: [back, forth], stretches, known: HashMap::default(), reached }
    }

    pub fn of(&mut self, cluster: usize) -> f64 {
        if self.ways[0].row(cluster).is_empty() {
            let own = self
                .links
                .row(cluster)
                .filter(|&link| self.links.sources[link] as usize == cluster);
            return own.map(|link| self.links.count(link)).sum::<u32>().into();
        }
        let stretch = self.stretches.find(cluster as u32);
        if !self.known.contains_key(&stretch) {
            let growth = growth(self.shortest_cycle(cluster as u32));
            self.known.insert(stretch, growth);
        }
        self.known[&stretch]
    }

    /// Searches both ways, a level of the smaller front at a time, until they meet.
    fn shortest_cycle(&mut self, cluster: u32) -> u32 {
        let (mut fronts, mut steps) = ([vec![cluster], vec![cluster]], [0, 0]);
        self.reached.iter_mut().for_each(|reached| reached[cluster as usize] = (cluster, 0));
        let mut shortest = u32::MAX;
        while shortest == u32::MAX {
            let way =
                usize::from((steps[1] > 0, fronts[1].len()) < (steps[0] > 0, fronts[0].len()));
            steps[way] += 1;
            for earlier in std::mem::take(&mut fronts[way]) {
                for &next in self.ways[way].parents(earlier as usize) {
                    let (search, rest) = self.reached[1 - way][next as usize];
                    if search == cluster {
                        shortest = shortest.min(steps[way] + rest);
                    }
                    if self.reached[way][next as usize].0 != cluster {
                        self.reached[way][next as usize] = (cluster, steps[way]);
                        fronts[way].push(next);
                    }
                }
            }
        }
        shortest
    }
}

/// The largest root of x^d = x^(d-1) + 1, by bisection.
fn growth(cycle: u32) -> f64 {
    let (mut low, mut high) = (1.0, 2.0);
    for _ in 0..52 {
        let middle = (low + high) / 2.0;
        let is_above = libm::pow(middle, f64::from(cycle - 1)) * (middle - 1.0) >= 1.0;
        *(if is_above { &mut high } else { &mut low }) = middle;
    }
    high
}
