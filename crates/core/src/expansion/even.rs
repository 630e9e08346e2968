use super::{first_nodes, require_holdable};
use crate::coloring::colored::clusters_in_order;
use crate::support::interrupt::checkpoint_at;
use crate::support::random::{Purpose, Streams};
use crate::{ColoredGraph, Control, Direction, EdgeList, Error, Graph, Mode, Quotient, Rewiring};

/// A directed expansion in which the members of a cluster send equally many edges, to within one.
///
/// The members take turns to send, and a [`Rewiring`] then mixes the edges. It is built in memory,
/// and does not depend on `threads`.
pub fn even_expansion(
    quotient: &Quotient,
    sizes: &[u64],
    seed: u64,
    threads: usize,
    control: &Control,
) -> Result<ColoredGraph, Error> {
    require_holdable(quotient, sizes, Mode::Directed)?;
    let clusters = clusters_in_order(sizes);
    let in_turns = Graph::directed(clusters.len(), take_turns(quotient, sizes, seed))?;
    let mixed = Rewiring::new(&in_turns, Some(&clusters), Direction::In, threads)
        .draw(seed, threads, control)?;
    Ok(ColoredGraph::expansion(mixed.graph, quotient, sizes))
}

fn take_turns(quotient: &Quotient, sizes: &[u64], seed: u64) -> EdgeList {
    let (firsts, mut stream) = (first_nodes(sizes), Streams::new(seed, Purpose::EvenOrder).get(0));
    // The order decides who sends one more.
    let mut order: Vec<u32> = (0..firsts[sizes.len()] as u32).collect();
    firsts
        .windows(2)
        .for_each(|ends| stream.shuffle(&mut order[ends[0] as usize..ends[1] as usize]));
    let member =
        |cluster: usize, turn: u64| order[(firsts[cluster] + turn % sizes[cluster]) as usize];
    let mut turns = vec![0; sizes.len()];
    let mut edges = EdgeList { types: quotient.edge_types().to_vec(), ..EdgeList::default() };
    for link in quotient.links() {
        for rank in 0..sizes[link.to] {
            checkpoint_at(rank as usize);
            // Inside a cluster each hears those after it, which is even by itself and makes no loop.
            let first =
                if link.from == link.to { rank + 1 } else { turns[link.from] + rank * link.count };
            edges.sources.extend((first..first + link.count).map(|turn| member(link.from, turn)));
            edges.targets.resize(edges.sources.len(), member(link.to, rank));
        }
        turns[link.from] += sizes[link.to] * link.count;
        if !edges.types.is_empty() {
            edges.kinds.resize(edges.sources.len(), link.kind as u32);
        }
    }
    edges
}
