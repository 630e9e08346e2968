//! The length of the shortest cycle through each of many nodes.
//!
//! A search from one node is quick where its cycle is short, but covers the whole component where
//! it is long. Long cycles tend to pass through narrow places, so a component whose searches grow
//! costly is dissected at a separator: a set of nodes whose removal breaks it up. A cycle through
//! `v` either meets a node `s` of the separator, and then has at least `d(v, s) + d(s, v)` links,
//! or lies within one of the smaller components that remain.
//!
//! A component is dissected only once its searches have cost as much as the dissection will. So
//! this is never much slower than searching alone, and with separators of `w` nodes it takes
//! O(w m log n) time for `n` nodes and `m` links. Every length is exact.

use crate::model::inputs::Inputs;
use crate::support::disjoint_sets::DisjointSets;
use crate::{Control, Error};

/// The length of a cycle that is not known, and the distance of a node that is not reached.
const UNKNOWN: u32 = u32::MAX;

/// For each of the `wanted` nodes, the links of its shortest cycle through other nodes, if any.
pub(super) fn shortest_cycles(
    links: &Inputs,
    wanted: &[usize],
    control: &Control,
) -> Result<Vec<Option<u32>>, Error> {
    let all: Vec<u32> = (0..links.nodes() as u32).collect();
    let mut pending = strong_components(links, &all);
    let mut stretches = stretches(&pending, links.nodes());
    let standing_in: Vec<u32> = wanted.iter().map(|&node| stretches.find(node as u32)).collect();
    let mut cycles = Cycles { lengths: vec![UNKNOWN; all.len()], is_open: vec![false; all.len()] };
    standing_in.iter().for_each(|&node| cycles.is_open[node as usize] = true);
    while let Some(component) = pending.pop() {
        if let Some(separator) = cycles.search(&component, control)? {
            cycles.pass_through(&component, &separator, control)?;
            pending.extend(component.without(&separator));
        }
    }
    let length =
        |&node: &u32| Some(cycles.lengths[node as usize]).filter(|&found| found != UNKNOWN);
    Ok(standing_in.iter().map(length).collect())
}

/// Nodes in one unbranched stretch lie on the same cycles, so one of them stands in for all.
fn stretches(components: &[Component], nodes: usize) -> DisjointSets {
    let mut stretches = DisjointSets::new(nodes);
    for Component { nodes, ways: [backwards, forwards] } in components {
        for (to, &node) in nodes.iter().enumerate() {
            if let &[from] = backwards.parents(to)
                && forwards.row(from as usize).len() == 1
            {
                stretches.join(nodes[from as usize], node);
            }
        }
    }
    stretches
}

/// What is known so far, by the nodes of the whole graph.
struct Cycles {
    /// The shortest cycle that was found.
    lengths: Vec<u32>,
    /// Whether a node is wanted, and may still have a shorter one.
    is_open: Vec<bool>,
}

impl Cycles {
    /// Searches from each open node, or stops at a separator that costs less than was spent.
    fn search(
        &mut self,
        component: &Component,
        control: &Control,
    ) -> Result<Option<Vec<u32>>, Error> {
        let mut search = TwoWaySearch::new(component);
        let mut separator: Option<Vec<u32>> = None;
        for (place, &node) in (0..).zip(&component.nodes) {
            if !self.is_open[node as usize] {
                continue;
            }
            control.check()?;
            // Finding a separator takes a pass each way, and so does each of its nodes.
            let passes = 2 * (1 + separator.as_ref().map_or(0, Vec::len));
            if search.links_followed > passes as u64 * component.link_count() {
                if separator.is_some() {
                    return Ok(separator);
                }
                separator = Some(component.separator(place));
            }
            let length = &mut self.lengths[node as usize];
            *length = search.shortest_cycle(place, *length);
            self.is_open[node as usize] = false;
        }
        Ok(None)
    }

    /// Takes account of all cycles that meet the separator.
    fn pass_through(
        &mut self,
        component: &Component,
        separator: &[u32],
        control: &Control,
    ) -> Result<(), Error> {
        for &crossing in separator {
            control.check()?;
            let [to_crossing, from_crossing] =
                component.ways.each_ref().map(|way| distances(way, crossing));
            for (place, &node) in component.nodes.iter().enumerate() {
                // The crossing's own cycles come back from one of its parents.
                let round_trip = if place == crossing as usize {
                    let parents = component.ways[0].parents(place).iter();
                    parents
                        .map(|&parent| from_crossing[parent as usize] + 1)
                        .fold(UNKNOWN, u32::min)
                } else {
                    to_crossing[place] + from_crossing[place]
                };
                let length = &mut self.lengths[node as usize];
                *length = round_trip.min(*length);
            }
        }
        Ok(())
    }
}

/// A strongly connected set of several nodes, which are known within it by their places.
struct Component {
    /// The node of the whole graph at each place.
    nodes: Vec<u32>,
    /// Each place's parents, and its children, without loops or repeats.
    ways: [Inputs; 2],
}

/// The strong components of several nodes. `nodes` names the rows of `links`, which are sorted.
fn strong_components(links: &Inputs, nodes: &[u32]) -> Vec<Component> {
    let component_of = links.strong_components();
    let members = Inputs::members(&component_of, super::color_count(&component_of));
    let mut places = vec![0; nodes.len()];
    let mut components = Vec::new();
    for members in (0..members.nodes()).map(|component| members.parents(component)) {
        if members.len() < 2 {
            continue;
        }
        (0..).zip(members).for_each(|(place, &member)| places[member as usize] = place);
        let mut parents = Inputs::new();
        for &to in members {
            let senders = links.parents(to as usize).chunk_by(u32::eq).map(|same| same[0]);
            let inside = senders.filter(|&from| {
                from != to && component_of[from as usize] == component_of[to as usize]
            });
            parents.sources.extend(inside.map(|from| places[from as usize]));
            parents.end_row();
        }
        let children = parents.transposed();
        let nodes = members.iter().map(|&member| nodes[member as usize]).collect();
        components.push(Component { nodes, ways: [parents, children] });
    }
    components
}

impl Component {
    fn link_count(&self) -> u64 {
        self.ways[0].sources.len() as u64
    }

    /// The places at one distance from or to `root`. No path skips a distance, so no cycle that
    /// avoids them has both nearer and farther places. Of all distances it takes the one that cuts
    /// off most places for each of its own.
    fn separator(&self, root: u32) -> Vec<u32> {
        let mut best = (0.0, vec![root]);
        for way in &self.ways {
            let distances = distances(way, root);
            let levels = Inputs::members(&distances, super::color_count(&distances));
            let worth = |level: usize| {
                let places = levels.row(level);
                let cut_off = places.start.min(self.nodes.len() - places.end);
                cut_off as f64 / places.len() as f64
            };
            let level = (0..levels.nodes()).max_by(|&a, &b| worth(a).total_cmp(&worth(b)));
            if let Some(level) = level.filter(|&level| worth(level) > best.0) {
                best = (worth(level), levels.parents(level).to_vec());
            }
        }
        best.1
    }

    /// The components that remain without some places.
    fn without(&self, removed: &[u32]) -> Vec<Component> {
        let mut is_removed = vec![false; self.nodes.len()];
        removed.iter().for_each(|&place| is_removed[place as usize] = true);
        // A place without parents is on no cycle.
        let mut parents = Inputs::new();
        for (place, is_removed) in is_removed.into_iter().enumerate() {
            if !is_removed {
                parents.sources.extend(self.ways[0].parents(place));
            }
            parents.end_row();
        }
        strong_components(&parents, &self.nodes)
    }
}

/// The steps along `way` from `root` to each place, by breadth-first search.
fn distances(way: &Inputs, root: u32) -> Vec<u32> {
    let mut distances = vec![UNKNOWN; way.nodes()];
    distances[root as usize] = 0;
    let mut queue = vec![root];
    let mut done = 0;
    while let Some(&place) = queue.get(done) {
        done += 1;
        for &next in way.parents(place as usize) {
            if distances[next as usize] == UNKNOWN {
                distances[next as usize] = distances[place as usize] + 1;
                queue.push(next);
            }
        }
    }
    distances
}

/// Searches backwards and forwards from a place, until the two searches meet.
struct TwoWaySearch<'a> {
    ways: &'a [Inputs; 2],
    /// For each way, the start of the search that last reached a place, and in how many steps.
    reached: [Vec<(u32, u32)>; 2],
    /// What all searches so far have cost.
    links_followed: u64,
}

impl<'a> TwoWaySearch<'a> {
    fn new(component: &'a Component) -> Self {
        let reached = [(); 2].map(|()| vec![(UNKNOWN, 0); component.nodes.len()]);
        TwoWaySearch { ways: &component.ways, reached, links_followed: 0 }
    }

    /// The length of the shortest cycle through `start`, or `known` if none is shorter.
    fn shortest_cycle(&mut self, start: u32, known: u32) -> u32 {
        let mut fronts = [vec![start], vec![start]];
        let mut steps = [0, 0];
        let mut next_front = Vec::new();
        self.reached.iter_mut().for_each(|reached| reached[start as usize] = (start, 0));
        let mut shortest = known;
        // All cycles of up to so many links as the two ways have taken steps are found.
        while steps[0] + steps[1] + 1 < shortest {
            // Each way takes a first step, and then the one with the smaller front goes on.
            let cost = |way: usize| (steps[way] > 0, fronts[way].len());
            let way = usize::from(cost(1) < cost(0));
            steps[way] += 1;
            for place in fronts[way].drain(..) {
                let neighbours = self.ways[way].parents(place as usize);
                self.links_followed += neighbours.len() as u64;
                for &next in neighbours {
                    let (search, rest) = self.reached[1 - way][next as usize];
                    if search == start {
                        shortest = shortest.min(steps[way] + rest);
                    }
                    if self.reached[way][next as usize].0 != start {
                        self.reached[way][next as usize] = (start, steps[way]);
                        next_front.push(next);
                    }
                }
            }
            std::mem::swap(&mut fronts[way], &mut next_front);
        }
        shortest
    }
}
