//! Connectivity of an undirected expansion with a connected quotient and at least n - 1 edges.
//! This always succeeds.
//!
//! Every component has edges in every block. An edge on a cycle and any edge of the same block in
//! another component can trade ends, which joins the two and uses up one cycle.

use crate::EdgeList;
use crate::support::disjoint_sets::DisjointSets;
use crate::support::random::Stream;
use crate::support::shared_sort;

#[derive(Clone, Default)]
struct Component {
    edges: Vec<u32>,
    /// The edges outside a spanning tree.
    spare: Vec<u32>,
}

pub(super) fn repair(edges: &mut EdgeList, clusters: &[u32], mut stream: Stream) {
    let mut components = components(edges, clusters.len(), &mut stream);
    // Trees come last: they use up a cycle and bring none.
    shared_sort::by_key(&mut components, |component| component.spare.is_empty());
    let mut components = components.into_iter();
    let mut spare = components.next().unwrap_or_default().spare;
    for component in components {
        let block = |edge: u32| {
            let ends = [edges.sources[edge as usize], edges.targets[edge as usize]];
            (ends.map(|end| clusters[end as usize]), edges.kinds.get(edge as usize))
        };
        if spare.is_empty() {
            return;
        }
        let mine = spare.swap_remove(stream.index(spare.len()));
        let Some(&theirs) = component.edges.iter().find(|&&edge| block(edge) == block(mine)) else {
            return;
        };
        edges.sources.swap(mine as usize, theirs as usize);
        spare.extend(component.spare);
    }
    for (low, high) in edges.sources.iter_mut().zip(&mut edges.targets) {
        (*low, *high) = ((*low).min(*high), (*low).max(*high));
    }
}

fn components(edges: &EdgeList, nodes: usize, stream: &mut Stream) -> Vec<Component> {
    let mut order: Vec<u32> = (0..edges.sources.len() as u32).collect();
    stream.shuffle(&mut order);
    let mut parts = DisjointSets::new(nodes);
    let closes_cycle =
        |&edge: &u32| !parts.join(edges.sources[edge as usize], edges.targets[edge as usize]);
    let spare: Vec<bool> = order.iter().map(closes_cycle).collect();
    if parts.count() == 1 {
        return Vec::new();
    }
    let (mut components, mut numbers) = (Vec::<Component>::new(), vec![u32::MAX; nodes]);
    for (edge, spare) in order.into_iter().zip(spare) {
        let number = &mut numbers[parts.find(edges.sources[edge as usize]) as usize];
        if *number == u32::MAX {
            *number = components.len() as u32;
            components.push(Component::default());
        }
        let component = &mut components[*number as usize];
        component.edges.push(edge);
        component.spare.extend(spare.then_some(edge));
    }
    components
}
