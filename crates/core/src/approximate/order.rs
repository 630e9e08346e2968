//! An order of the nodes that does not depend on how they were numbered.
//!
//! The search visits, samples and draws by node number, and a reader numbers nodes as they come in
//! the file. So the search runs on a copy in another order. Nodes are sorted by a hash of their
//! surroundings, as in the Weisfeiler-Leman test, and those that it does not tell apart by a hash of
//! their labels. Only nodes that are alike in both keep their order.
//!
//! A large network is spared the passes over its edges where that leaves no choice to the order of
//! a file: if its labels all differ, or if it has none, so that the numbers are the nodes' names.
//! Edge types need no such care, since they are numbered by their names.

use std::borrow::Cow;

use super::scale::LARGE;
use crate::model::inputs::Inputs;
use crate::support::parallel;
use crate::support::random::mix;
use crate::{Control, Error, Graph};

/// A hash reaches at most so many edges far. In a noisy network two or three tell nodes apart,
/// while a long path would take a pass over the network for every node.
const MOST_ROUNDS: usize = 8;
/// Enough work to outweigh handing it to a thread.
const NODES_PER_TASK: usize = 4096;

/// The nodes in the order in which the search numbers them, and their inputs under those numbers.
pub(super) fn in_search_order<'a>(
    graph: &'a Graph,
    threads: usize,
    control: &Control,
) -> Result<(Vec<u32>, Cow<'a, Inputs>), Error> {
    let inputs = graph.inputs();
    let nodes = 0..inputs.nodes() as u32;
    let is_large = inputs.nodes() + inputs.sources.len() >= LARGE;
    if is_large && graph.label(0).is_none() {
        return Ok((nodes.collect(), inputs));
    }
    let label = |node: u32| graph.label(node.into()).map_or(0, hash_of_text);
    let mut by_label: Vec<(u64, u32)> = nodes.map(|node| (label(node), node)).collect();
    by_label.sort_unstable();
    let labels_repeat = by_label.windows(2).any(|pair| pair[0].0 == pair[1].0);
    let mut order: Vec<u32> = by_label.into_iter().map(|(_, node)| node).collect();
    if !is_large || labels_repeat {
        let hashes = surroundings(&inputs, threads, control)?;
        // This sort is stable, so labels decide its ties.
        order.sort_by_cached_key(|&node| hashes[node as usize]);
    }
    let inputs = reordered(&inputs, &order, threads);
    Ok((order, Cow::Owned(inputs)))
}

/// A hash for each node of what it receives and sends, and so on for its neighbours.
fn surroundings(inputs: &Inputs, threads: usize, control: &Control) -> Result<Vec<u64>, Error> {
    let mut hashes = vec![1; inputs.nodes()];
    let mut sent = vec![0u64; inputs.nodes()];
    let mut distinct = 1;
    for _ in 0..MOST_ROUNDS {
        control.check()?;
        // A sum of hashes is the same in any order of the edges.
        let term = |edge: usize, other: usize| {
            let weight = inputs.weights.get(edge).map_or(0, |weight| mix(weight.0.to_bits()));
            mix(hashes[other] ^ weight ^ u64::from(inputs.kind(edge)) << 32)
        };
        for node in 0..inputs.nodes() {
            for edge in inputs.row(node) {
                let sum = &mut sent[inputs.sources[edge] as usize];
                *sum = sum.wrapping_add(term(edge, node));
            }
        }
        parallel::for_each(threads, sent.chunks_mut(NODES_PER_TASK).enumerate(), |(task, sums)| {
            for (node, sum) in (task * NODES_PER_TASK..).zip(sums) {
                let terms = inputs.row(node).map(|edge| term(edge, inputs.sources[edge] as usize));
                *sum = mix(terms.fold(mix(*sum ^ hashes[node]), u64::wrapping_add));
            }
        });
        hashes.copy_from_slice(&sent);
        sent.sort_unstable();
        let before = std::mem::replace(&mut distinct, sent.chunk_by(u64::eq).count());
        if distinct <= before || distinct == hashes.len() {
            break;
        }
        sent.fill(0);
    }
    Ok(hashes)
}

/// Unlike a hash table's hasher, it is the same on every machine and in every run.
fn hash_of_text(text: &str) -> u64 {
    text.bytes().fold(text.len() as u64, |hash, byte| mix(hash ^ u64::from(byte)))
}

/// The place of each number in `order`, which holds each of `0..order.len()` once.
pub(super) fn places(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &node)| places[node as usize] = place);
    places
}

/// The same rows, sorted, with each node numbered by its place in `order`.
pub(super) fn reordered(rows: &Inputs, order: &[u32], threads: usize) -> Inputs {
    let places = places(order);
    let mut reordered = Inputs::new();
    reordered.sources.reserve_exact(rows.sources.len());
    for &node in order {
        let row = rows.row(node as usize);
        reordered.sources.extend_from_slice(rows.parents(node as usize));
        reordered.kinds.extend_from_slice(rows.kinds.get(row.clone()).unwrap_or_default());
        reordered.counts.extend_from_slice(rows.counts.get(row.clone()).unwrap_or_default());
        reordered.weights.extend_from_slice(rows.weights.get(row).unwrap_or_default());
        reordered.end_row();
    }
    parallel::for_each(threads, reordered.sources.chunks_mut(parallel::PIECE), |sources| {
        sources.iter_mut().for_each(|source| *source = places[*source as usize]);
    });
    reordered.sorted(threads)
}
